"""The result of ``compare``: its words, tables, JSON and plot."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from outsample.analysis.breakdown import skill
from outsample.analysis.comparing.bounds import bounds_blocks, crossing_warnings, score_bounds
from outsample.analysis.comparing.diagnostics import diagnose, diagnostics_blocks
from outsample.analysis.comparing.scoring import percentage_errors
from outsample.analysis.display import (
    Block,
    TextTable,
    format_number,
    format_pvalue,
    format_share,
)
from outsample.analysis.judging import Judge
from outsample.analysis.result import Result
from outsample.analysis.standings import Standings, data_needed, duel_fields
from outsample.analysis.style import colour, short
from outsample.inference.comparison import assemble, in_words, lowest_of
from outsample.inference.contest import AcrossSeries
from outsample.inference.diebold_mariano import HORIZONS_TO_TELL, Variance
from outsample.reading.source import Input, named
from outsample.words import counted

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_DRAWN = 30
_STRONG_AUTOCORRELATION = 0.5
DEFAULT_VARIANCE = ("bartlett", None)


class ForecastComparison(Result):
    """What :func:`outsample.compare` found. Across series, ``comparison`` is of scaled losses."""

    def __init__(
        self,
        judge: Judge,
        benchmark: str,
        horizon_reason: str,
        variance: tuple[Variance, int | None],
        with_diagnostics: bool,
    ) -> None:
        super().__init__(Standings(judge, benchmark), benchmark)
        duels = self._standings.duels
        self._losses, self._shows_dm = judge.losses, variance != DEFAULT_VARIANCE
        self.comparison = assemble(
            judge.contest, benchmark, duels, judge.horizon, judge.level, *variance
        )
        self.across, self.horizon_reason = judge.across, horizon_reason
        self.mean_losses = judge.losses.means
        self._diagnostics = diagnose(judge, benchmark) if with_diagnostics else None
        for why in dict.fromkeys(duel.undefined for duel in duels.values() if duel.undefined):
            models = [model for model, duel in duels.items() if duel.undefined == why]
            self.warnings.append(f"{named(models)}: The test is undefined: {why}.")
        self.warnings += crossing_warnings(judge.losses.table)
        if self.across == "time" and (largest := self.breakdown.dominant()):
            self.warnings.append(
                f"{largest} --loss smape or --across series gives all an equal say."
            )

    @property
    def dependent_by_overlap(self) -> list[str]:
        """The forecasts with no clear difference, whose dependence may be more than overlap."""
        return [
            model
            for model, test in self.comparison.tests.items()
            if self.comparison.finding(model) == "no clear difference"
            and 1 < test.horizon > test.nobs / HORIZONS_TO_TELL
            and test.persistence
            and test.persistence.autocorrelation > _STRONG_AUTOCORRELATION
        ]

    @property
    def verdict(self) -> str:
        """The findings in a few sentences, one to a line."""
        comparison, lowest = self.comparison, lowest_of(self.mean_losses)
        sentences = [f"Lowest mean loss: {in_words(lowest)}."]
        if comparison.lowest != lowest:
            sentences.append(f"Lowest scaled loss, which is tested: {in_words(comparison.lowest)}.")
        sentences += comparison.conclusions()
        contest = self._standings.judge.contest
        if not contest.df and self.horizons.has_tests:
            sentences.append("Single horizons can be tested, and the table by horizon does so.")
        unit = "series" if self.across == "series" else "periods"
        return "\n".join([*sentences, *self._standings.remarks(contest.nobs, unit)])

    def _accuracy(self) -> dict[str, dict[str, float]]:
        base = self.mean_losses[self.comparison.benchmark]
        return {
            name: accuracy
            | percentage_errors(self._losses.table, name)
            | {"skill": skill(self.mean_losses[name], base)}
            for name, accuracy in self._losses.accuracy().items()
        }

    def _all_rows(self) -> dict[str, Any] | None:
        """A lone forecast's accuracy, if it has more rows than its naive benchmark."""
        table = self._losses.table
        if (errors := table.lone_errors) is None or errors.size == table.actual.size:
            return None
        return {
            "model": self._losses.names[-1],
            "forecasts": errors.size,
            "mse": float(np.mean(errors**2)),
            "mae": float(np.mean(np.abs(errors))),
        }

    def _all_rows_blocks(self) -> list[Block]:
        if (own := self._all_rows()) is None:
            return []
        return [
            "",
            f"The table has the {self._losses.table.actual.size:,} rows that "
            f"{self._losses.names[0]} can forecast too. In all its {own['forecasts']:,} rows,\n"
            f"{own['model']} has a mean squared error of {format_number(own['mse'])} and an MAE of "
            f"{format_number(own['mae'])}.",
        ]

    def _intervals(self) -> dict[str, tuple[float, float]]:
        """For the gains in the losses' own units. Each holds zero unless there is a finding."""
        losses, comparison = self._losses, self.comparison
        if self.across == "time":
            return {model: duel.interval for model, duel in comparison.duels.items()}
        sizes = np.array([own.size for own in losses.entries])
        plain = AcrossSeries(losses.names, losses.by_series * sizes / sizes.mean())
        intervals = {}
        for model, duel in plain.duels(comparison.benchmark, comparison.level).items():
            (low, high), is_decided = duel.interval, comparison.duels[model].is_decided
            intervals[model] = (low, high) if is_decided else (min(low, 0.0), max(high, 0.0))
        return intervals

    def _tests(self) -> dict[str, dict[str, Any]]:
        comparison, benchmark, rows = self.comparison, self.comparison.benchmark, {}
        scaled = self.across == "series"
        for model, interval in self._intervals().items():
            test, duel = comparison.tests[model], comparison.duels[model]
            undefined = [f"The test is undefined: {duel.undefined}."] if duel.undefined else []
            rows[model] = {
                "model": model,
                "benchmark": benchmark,
                "statistic": test.statistic,
                "pvalue": test.pvalue,
                "holm_pvalue": comparison.adjusted_pvalues[model],
                "adjusted_pvalue": duel.adjusted_pvalue,
                "mean_differential": self.mean_losses[benchmark] - self.mean_losses[model],
                "interval": interval,
                "scaled_differential": test.mean if scaled else None,
                "scaled_interval": duel.interval if scaled else None,
                "win_rate": self.breakdown.win_rate(model, benchmark),
                "forecasts_won": self._losses.wins(model, benchmark),
                "finding": duel.finding,
                "data_needed": data_needed(duel),
                **{
                    key: duel_fields(duels[model]) if duels else None
                    for key, duels in (
                        ("over_time", self._standings.questions.get("time")),
                        ("across_series", self._standings.questions.get("series")),
                    )
                },
                "persistence": test.persistence,
                "undefined": test.undefined,
                "warnings": [*undefined, *duel.warnings],
                "dm_warnings": test.warnings,
            }
        return rows

    def _fields(self) -> dict[str, Any]:
        comparison, table = self.comparison, self._losses.table
        best, first = comparison.confidence_set, next(iter(comparison.tests.values()))
        return {
            "actual": table.actual_name,
            "benchmark": comparison.benchmark,
            "loss": self._losses.name,
            "nobs": self._losses.periods.size,
            "forecasts": table.actual.size,
            "horizon": first.horizon,
            "horizon_reason": self.horizon_reason,
            "variance": first.variance,
            "bandwidth": first.bandwidth,
            "distribution": first.distribution,
            "mean_losses": self.mean_losses,
            "accuracy": self._accuracy(),
            "all_rows": self._all_rows(),
            "tests": list(self._tests().values()),
            "confidence_set": {"included": best.included, "pvalues": best.pvalues},
            **score_bounds(table),
            "diagnostics": self._diagnostics,
            "skipped": [{"name": k, "reason": v} for k, v in table.skipped.items()],
        }

    def _model_rows(self) -> dict[str, dict[str, Any]]:
        best, rates = self.comparison.confidence_set, self.breakdown.win_rates()
        tests, included, rows = self._tests(), set(best.included), {}
        for name, accuracy in self._accuracy().items():
            test = tests.get(name, {})
            rows[name] = {
                "mean_loss": self.mean_losses[name],
                **accuracy,
                **({"win_rate": rates[name]} if self.breakdown.is_panel else {}),
                "finding": test.get("finding", "benchmark"),
                **{key: test.get(key, math.nan) for key in ("pvalue", "adjusted_pvalue")},
                "in_confidence_set": name in included,
                "set_pvalue": best.pvalues[name],
            }
        return rows

    def _dm_blocks(self) -> list[Block]:
        """The Diebold-Mariano tests, for a user who chose their variance."""
        tests = self.comparison.tests
        first = next(iter(tests.values()))
        if not (self._shows_dm and first.bandwidth):
            return []
        rows = [
            [model, test.statistic, *map(format_pvalue, (test.pvalue, adjusted))]
            for (model, test), adjusted in zip(
                tests.items(), self.comparison.adjusted_pvalues.values(), strict=True
            )
        ]
        return [
            "",
            f"Diebold-Mariano tests ({first.variance} variance, bandwidth {first.bandwidth}, "
            f"{first.distribution} p-values)",
            "",
            TextTable(["model", "statistic", "p-value", "adjusted"], rows),
            *(f"{model}: {text}" for model, test in tests.items() for text in test.warnings),
        ]

    def _accuracy_table(self) -> TextTable:
        best, accuracy = self.comparison.confidence_set, self._accuracy()
        header = ["forecast", f"mean {self._losses.name} loss", "RMSE", "MAE", "WAPE", "skill"]
        rows: dict[str, list[object]] = {
            name: [
                *(name, self.mean_losses[name], own["rmse"], own["mae"]),
                *(format_share(own["wape"] / 100, 1), format_share(own["skill"])),
            ]
            for name, own in accuracy.items()
        }
        if self._standings.judge.contest.df:
            header += [f"in {100 * (1 - best.level):g}% confidence set", "set p-value"]
            for name, pvalue in best.pvalues.items():
                rows[str(name)] += ["no" if pvalue < best.level else "yes", f"{pvalue:.3f}"]
        return TextTable(header, [rows[x] for x in sorted(rows, key=self.mean_losses.__getitem__)])

    def blocks(self) -> list[Block]:
        table, judge = self._losses.table, self._standings.judge
        subject = "Forecasts of " if table.input == Input.FORECASTS else "Forecasts' "
        series = f"{len(table.series_names):,} series, " if self.breakdown.is_panel else ""
        periods = counted(self._losses.periods.size, "period")
        blocks: list[Block] = [
            f"{subject}{table.actual_name}: {series}{periods}, horizon {judge.horizon} "
            f"({self.horizon_reason})",
            "",
            self._accuracy_table(),
            *self._all_rows_blocks(),
            *bounds_blocks(score_bounds(table)),
            *self._test_blocks(),
            *self._dm_blocks(),
        ]
        if self._diagnostics is not None:
            blocks += diagnostics_blocks(self._diagnostics, self.comparison.benchmark)
        return [*blocks, "", self.verdict]

    def _draw(self, figure: "Figure") -> None:
        """The running total of each forecast's gain, above the mean gains."""
        losses, benchmark, ranking = (
            self._losses,
            self.comparison.benchmark,
            self._standings.ranking,
        )
        models = [name for name in self.comparison.duels if name in ranking[:_MOST_DRAWN]]
        history = self._draw_tests(figure, 3.0, models).subplots()
        base, at = losses.values[losses.names.index(benchmark)], losses.table.times
        at = losses.periods.searchsorted(at)
        for i in map(losses.names.index, models):
            total = np.bincount(at, base - losses.values[i]).cumsum()
            history.plot(losses.periods, total, color=colour(i))
        if len(models) <= 10:  # beyond that, colours repeat
            labels = [short(model) for model in models]
            history.legend(history.lines, labels, loc="upper left", bbox_to_anchor=(1, 1))
        history.axhline(0, color="grey", linewidth=0.6)
        best = f", for the best {len(models)}" if len(models) < len(ranking) - 1 else ""
        history.set_title(f"Gain over {short(benchmark)} in {losses.name} loss{best}", loc="left")
        history.set(xlabel="Period", ylabel="Running total")
