"""The result of ``compare``: its words, tables, JSON and plot."""

import math
from typing import TYPE_CHECKING, Any

from outsample.analysis.breakdown import FEW_PERIODS, SHARED_SHOCKS, UNSEEN_SHOCKS, skill
from outsample.analysis.comparing.losses import Losses
from outsample.analysis.display import (
    Block,
    TextTable,
    counted,
    format_interval,
    format_pvalue,
    format_share,
)
from outsample.analysis.more_data import more_data, multiple_needed
from outsample.analysis.result import Result
from outsample.analysis.style import colour, short
from outsample.inference.comparison import Comparison, in_words, lowest_of
from outsample.inference.diebold_mariano import DMResult
from outsample.reading.source import Input, named

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_DRAWN = 30


def _warnings(test: DMResult) -> list[str]:
    undefined = [f"The test is undefined: {test.undefined}."] if test.undefined else []
    return [*undefined, *test.warnings]


class ForecastComparison(Result):
    """What :func:`outsample.compare` found. Across series, ``comparison`` is of scaled losses."""

    def __init__(
        self,
        losses: Losses,
        comparison: Comparison,
        intervals: dict[str, tuple[float, float]],
        across: str,
        horizon_reason: str,
        doubts: list[str],
    ) -> None:
        self.comparison, self.across, self.horizon_reason = comparison, across, horizon_reason
        self.mean_losses, self.breakdown = losses.means, losses.breakdown()
        self._losses, self._intervals = losses, intervals
        self._first = next(iter(comparison.tests.values()))
        self._ranking = sorted(comparison.mean_losses, key=comparison.mean_losses.__getitem__)
        concerned: dict[str, list[str]] = {}
        for model, test in comparison.tests.items():
            for warning in _warnings(test):
                concerned.setdefault(warning, []).append(model)
        self.warnings = [f"{named(models)}: {text}" for text, models in concerned.items()] + doubts
        self.notes = []
        if across == "series" and losses.periods_of_a_series() <= FEW_PERIODS:
            self.warnings.append(UNSEEN_SHOCKS)
        if across == "time" and (largest := self.breakdown.dominant()):
            self.warnings.append(
                f"{largest} --loss smape or --across series gives all an equal say."
            )

    def _multiple(self, model: str) -> float:
        """How many times the data would settle a test that found no clear difference."""
        comparison = self.comparison
        if comparison.finding(model) != "no clear difference":
            return math.nan
        return multiple_needed(comparison.gains[model], comparison.level / len(comparison.tests))

    @property
    def verdict(self) -> str:
        """The findings in a few sentences, one to a line."""
        comparison, lowest = self.comparison, lowest_of(self.mean_losses)
        sentences = [f"Lowest mean loss: {in_words(lowest)}."]
        if comparison.lowest != lowest:
            sentences.append(f"Lowest scaled loss, which is tested: {in_words(comparison.lowest)}.")
        sentences += comparison.conclusions()
        rival = next(name for name in self._ranking if name != comparison.benchmark)
        if not math.isnan(multiple := self._multiple(rival)):
            pair = sorted((rival, comparison.benchmark), key=self._ranking.index)
            unit = "series" if self.across == "series" else "periods"
            lead = f"The lead of {pair[0]} over {pair[1]}"
            sentences.append(more_data(multiple, lead, self._first.nobs, unit))
        return "\n".join(sentences)

    def _accuracy(self) -> dict[str, dict[str, float]]:
        base = self.mean_losses[self.comparison.benchmark]
        return {
            name: {"rmse": rmse, "mae": mae, "skill": skill(self.mean_losses[name], base)}
            for name, (rmse, mae) in self._losses.errors().items()
        }

    def _test_fields(self, model: str) -> dict[str, Any]:
        comparison, test = self.comparison, self.comparison.tests[model]
        scaled = self.across == "series"
        return {
            "model": model,
            "benchmark": comparison.benchmark,
            "statistic": test.statistic,
            "pvalue": test.pvalue,
            "holm_pvalue": comparison.adjusted_pvalues[model],
            "adjusted_pvalue": comparison.deciding_pvalues[model],
            "mean_differential": self.mean_losses[comparison.benchmark] - self.mean_losses[model],
            "interval": self._intervals[model],
            "scaled_differential": test.mean if scaled else None,
            "scaled_interval": test.interval if scaled else None,
            "win_rate": self.breakdown.win_rate(model, comparison.benchmark),
            "finding": comparison.finding(model),
            "data_needed": self._multiple(model),
            "persistence": test.persistence,
            "undefined": test.undefined,
            "warnings": _warnings(test),
        }

    def _fields(self) -> dict[str, Any]:
        comparison, first = self.comparison, self._first
        best = comparison.confidence_set
        return {
            "actual": self._losses.table.actual_name,
            "benchmark": comparison.benchmark,
            "loss": self._losses.name,
            "nobs": self._losses.by_period[0].size,
            "horizon": first.horizon,
            "horizon_reason": self.horizon_reason,
            "across": self.across,
            "assumption": SHARED_SHOCKS if self.across == "series" else None,
            "variance": first.variance,
            "bandwidth": first.bandwidth,
            "distribution": first.distribution,
            "level": comparison.level,
            "mean_losses": self.mean_losses,
            "accuracy": self._accuracy(),
            "tests": [self._test_fields(model) for model in comparison.tests],
            "confidence_set": {"included": best.included, "pvalues": best.pvalues},
            **self.breakdown.fields(),
            "skipped": [{"name": k, "reason": v} for k, v in self._losses.table.skipped.items()],
            "verdict": self.verdict,
        }

    def _model_rows(self) -> dict[str, dict[str, Any]]:
        best, rates = self.comparison.confidence_set, self.breakdown.win_rates()
        rows = {}
        for name, accuracy in self._accuracy().items():
            test = self._test_fields(name) if name in self.comparison.tests else {}
            rows[name] = {
                "mean_loss": self.mean_losses[name],
                **accuracy,
                **({"win_rate": rates[name]} if self.breakdown.is_panel else {}),
                "finding": test.get("finding", "benchmark"),
                **{key: test.get(key, math.nan) for key in ("pvalue", "adjusted_pvalue")},
                "in_confidence_set": best.pvalues[name] >= best.level,
                "set_pvalue": best.pvalues[name],
            }
        return rows

    def _test_blocks(self, confidence: str) -> list[Block]:
        comparison, first = self.comparison, self._first
        if all(math.isnan(test.pvalue) for test in comparison.tests.values()):
            return []
        if self.across == "series":
            heading = (
                f"Tests across the series against {comparison.benchmark}, with each series' "
                f"losses divided by their mean\n{SHARED_SHOCKS}\n"
                "The gain is the benchmark's scaled loss minus the forecast's. Findings go by\n"
                "the p-values adjusted for the number of tests."
            )
        else:
            heading = (
                f"Diebold-Mariano tests against {comparison.benchmark} ({first.variance} variance, "
                f"bandwidth {first.bandwidth}, {first.distribution} p-values)\n"
                "The gain is the benchmark's mean loss minus the forecast's. Findings go by the\n"
                "p-values adjusted for dependence in a short sample and for the number of tests."
            )
        header = ["forecast", "finding", "gain", f"{confidence} interval", "statistic", "p-value"]
        is_panel = self.breakdown.is_panel
        rows = [
            [
                *(model, comparison.finding(model), test.mean),
                *(format_interval(comparison.interval(model)), test.statistic),
                *map(format_pvalue, (test.pvalue, comparison.deciding_pvalues[model])),
                *[format_share(self.breakdown.win_rate(model, comparison.benchmark))] * is_panel,
            ]
            for model, test in comparison.tests.items()
        ]
        return [
            "",
            heading,
            "",
            TextTable([*header, "adjusted", *["wins"] * is_panel], rows, left=2),
        ]

    def blocks(self) -> list[Block]:
        table, best, accuracy = self._losses.table, self.comparison.confidence_set, self._accuracy()
        confidence = f"{100 * self._first.confidence:g}%"
        subject = "Forecasts of " if table.input == Input.FORECASTS else "Forecasts' "
        series = f"{len(table.series_names):,} series, " * self.breakdown.is_panel
        header = ["forecast", f"mean {self._losses.name} loss", "RMSE", "MAE", "skill"]
        rows = [
            [
                *(name, self.mean_losses[name], accuracy[name]["rmse"], accuracy[name]["mae"]),
                format_share(accuracy[name]["skill"]),
                *("yes" if best.pvalues[name] >= best.level else "no", f"{best.pvalues[name]:.3f}"),
            ]
            for name in sorted(self.mean_losses, key=self.mean_losses.__getitem__)
        ]
        return [
            f"{subject}{table.actual_name}: {series}"
            f"{counted(self._losses.by_period[0].size, 'period')}, horizon {self._first.horizon} "
            f"({self.horizon_reason})",
            "",
            TextTable([*header, f"in {confidence} confidence set", "set p-value"], rows),
            *self.breakdown.blocks(self._ranking),
            *self._test_blocks(confidence),
            "",
            self.verdict,
        ]

    def _draw(self, figure: "Figure") -> None:
        """The running total of each forecast's gain, above its mean gain with the interval."""
        comparison, names, parts = self.comparison, self._losses.names, self.breakdown
        models = [name for name in comparison.tests if name in self._ranking[:_MOST_DRAWN]]
        labels = [short(model) for model in models]
        heights = [2.8, 0.5 + 0.25 * len(models), *[2.6] * bool(parts.panels)]
        figure.set_size_inches(8, sum(heights) + 1.2)
        upper, *lower = figure.subfigures(
            len(heights) - 1, height_ratios=[sum(heights[:2]) + 1, *heights[2:]], squeeze=False
        ).flat
        history, means = upper.subplots(2, height_ratios=heights[:2])
        times, by_period = self._losses.by_period
        base = by_period[names.index(comparison.benchmark)]
        for row, model in enumerate(models):
            test, own = comparison.tests[model], colour(names.index(model))
            history.plot(times, (base - by_period[names.index(model)]).cumsum(), color=own)
            style = ":" if test.too_dependent else "-"
            means.plot(comparison.interval(model), (row, row), color=own, linestyle=style)
            means.plot(test.mean, row, "o", color=own)
        if len(models) <= 10:  # beyond that, colours repeat
            history.legend(history.lines, labels, loc="upper left", bbox_to_anchor=(1, 1))
        history.axhline(0, color="grey", linewidth=0.6)
        best = f", for the best {len(models)}" * (len(models) < len(comparison.tests))
        title = f"Gain over {short(comparison.benchmark)} in {self._losses.name} loss{best}"
        history.set_title(title, loc="left")
        history.set(xlabel="Period", ylabel="Running total")
        means.axvline(0, color="grey", linewidth=0.6)
        means.set_yticks(range(len(models)), labels)
        means.set_ylim(len(models) - 0.5, -0.5)
        means.set_xlabel(
            f"Mean {'scaled ' * (self.across == 'series')}gain\nwith its "
            f"{100 * (1 - comparison.level):g}% interval (dotted if unreliable)"
        )
        for below in lower:
            axes = below.subplots(1, parts.panels, squeeze=False)[0]
            parts.draw(axes, self._ranking, self._losses.name)
