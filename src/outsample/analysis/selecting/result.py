"""The result of ``evaluate``: its tables, JSON and plot."""

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from outsample.analysis.calendar import later_times
from outsample.analysis.display import Block, TextTable, format_range, format_share
from outsample.analysis.result import Result
from outsample.analysis.selecting.backtests import SeriesResult, Skipped
from outsample.analysis.selecting.design import Design
from outsample.analysis.selecting.doubts import NOT_STATIONARY, gather_warnings
from outsample.analysis.selecting.next_values import next_values
from outsample.analysis.selecting.summary import Summary
from outsample.analysis.selecting.verdict import verdict
from outsample.analysis.style import colour, short
from outsample.inference.differential import require_choice
from outsample.numerics.arrays import as_count
from outsample.reading.source import quoted
from outsample.reading.timeline import Series

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SERIES_DRAWN, _MODELS_DRAWN = 3, 3
# The plot of a series goes back this many times the span of its backtest.
_SPANS_DRAWN = 3


class Evaluation(Result):
    """What :func:`outsample.evaluate` found. ``models`` and ``tests`` are as in the JSON."""

    def __init__(
        self,
        panel: Sequence[Series],
        results: Sequence[SeriesResult],
        skipped: Sequence[Skipped],
        design: Design,
        level: float,
    ) -> None:
        self._panel, self._results, self._skipped, self._design = panel, results, skipped, design
        self._summary = summary = Summary(results, level)
        super().__init__(summary.standings, next(iter(design.models)))
        self._is_scaled = summary.standings.judge.across == "series"
        self.choice, self.level, self.models = summary.choice, level, summary.models()
        self.tests: list[dict[str, Any]] = [
            test | {"win_rate": self.breakdown.win_rate(test["first"], test["second"])}
            for test in summary.tests()
        ]
        self.warnings[:0] = gather_warnings(results, skipped)
        if summary.is_misled:
            self.warnings.insert(0, NOT_STATIONARY)
        has_units = design.loss not in ("smape", "mase") and not self._is_scaled
        if has_units and (largest := self.breakdown.dominant()):
            self.warnings.append(f"{largest} --loss mase or smape gives all an equal say.")

    def forecast(self, horizon: int | None = None, model: str | None = None) -> "pd.DataFrame":
        """Each series' next values, by default from the chosen model and to the horizon tested.

        The model is fitted to the whole series. The columns are ``series``, ``time`` (missing if
        the dates follow no calendar), ``horizon``, ``model`` and ``forecast``.
        """
        require_choice(model or self.choice, "model", self._design.models)
        steps = self._design.horizon if horizon is None else as_count(horizon, "horizon")
        return next_values(self._panel, self._design, model or self.choice, steps)

    @property
    def verdict(self) -> str:
        """Which model to choose, and how firm the evidence is."""
        return verdict(self._summary, int(np.median([one.nobs for one in self._results])))

    def _series_fields(self, one: SeriesResult) -> dict[str, Any]:
        own = Summary([one], self.level)
        return {
            **{
                k: getattr(one, k) for k in ("name", "nobs", "season", "window", "fits", "left_out")
            },
            "estimator": own.estimator,
            "choice": own.choice,
            "models": own.models(),
            "tests": own.tests(),
            "warnings": [*one.warnings, NOT_STATIONARY] if own.is_misled else one.warnings,
        }

    def _fields(self) -> dict[str, Any]:
        design = self._design
        windows, seasons = {r.window for r in self._results}, {r.season for r in self._results}
        return {
            "loss": design.loss_name,
            "horizon": design.horizon,
            "step": design.step,
            "window": windows.pop() if len(windows) == 1 else None,
            "expanding": design.expanding,
            "season": seasons.pop() if len(seasons) == 1 else None,
            "estimator": self._summary.estimator,
            "models": self.models,
            "tests": self.tests,
            "leader": self._summary.leader,
            "choice": self.choice,
            "skipped": self._skipped,
            "series": [self._series_fields(one) for one in self._results],
        }

    def _model_rows(self) -> dict[str, dict[str, Any]]:
        rates = self.breakdown.win_rates()
        return {
            row["model"]: {
                "estimate": row["estimate"],
                **dict(zip(("lower", "upper"), row["interval"], strict=True)),
                **{k: row[k] for k in ("conventional", "optimal", "rmse", "mae", "skill")},
                **({"scaled": row["scaled"]} if self._is_scaled else {}),
                **({"win_rate": rates[row["model"]]} if self.breakdown.is_panel else {}),
                "chosen": row["model"] == self.choice,
            }
            for row in self.models
        }

    def _heading(self) -> str:
        design, (first, *others) = self._design, self._results
        subject = (
            f"Mean of {1 + len(others):,} series" if others else f"Series {quoted(first.name)}"
        )
        nobs, season, origins, window = (
            format_range([getattr(one, key) for one in self._results])
            for key in ("nobs", "season", "origins", "window")
        )
        ahead = "1 step" if design.horizon == 1 else f"1 to {design.horizon} steps"
        kind = "a window that expands from" if design.expanding else "a moving window of"
        return (
            f"{subject}: {nobs} observations, season {season}.\n{origins} origins, step "
            f"{design.step}, with {kind} {window}; {design.loss_name} loss, {ahead} ahead."
        )

    def blocks(self) -> list[Block]:
        summary, columns = self._summary, {"conventional": "conventional"}
        notes = ["Skill is the share of the naive forecast's loss that a model saves."]
        if summary.estimator != "conventional":
            columns["optimal"] = "estimate"
        if summary.set_aside and not np.isnan([row["optimal"] for row in self.models]).any():
            where = f" in {summary.set_aside:,} series" if self.breakdown.is_panel else ""
            notes.append(f"The optimal estimate is set aside{where}, as too far from the backtest.")
        columns |= {"scaled": "scaled"} if self._is_scaled else {}
        columns |= {"RMSE": "rmse", "MAE": "mae"}
        rows = [
            [row["model"], *(row[key] for key in columns.values()), format_share(row["skill"])]
            for row in self.models
        ]
        table = TextTable(["model", *columns, "skill"], rows)
        return [self._heading(), "", table, *notes, *self._test_blocks(), "", self.verdict]

    def _draw_series(self, axes: "Axes", series: Series, result: SeriesResult) -> None:
        """The data, the best models' latest forecasts in the backtest, and their next values."""
        design, table = self._design, result.losses.table
        start = max(0, result.nobs - _SPANS_DRAWN * (result.nobs - result.window))
        later = later_times(series, design.horizon)
        times = series.times
        if later is None:  # the dates follow no calendar, so periods are counted
            times, later = np.split(np.arange(1, result.nobs + design.horizon + 1), [result.nobs])
        y = np.where(series.filled, np.nan, series.values)
        lines = axes.plot(times[start:], y[start:], "k", linewidth=1.2, zorder=3)
        best = list(dict.fromkeys([self.choice, *self._standings.ranking]))[:_MODELS_DRAWN]
        nearest = np.asarray(table.steps) <= design.step
        for rank, model in enumerate(best):
            own = colour(result.losses.names.index(model))
            style: dict[str, Any] = {"color": own, "linewidth": 0.9, "zorder": 2 - rank / 10}
            lines += axes.plot(times[table.rows[nearest]], table.forecasts[model][nearest], **style)
            with warnings.catch_warnings(action="ignore"):  # forecast() gives them
                ahead = next_values([series], design, model, design.horizon)
            if ahead["model"][0] == model:
                axes.plot(later, ahead["forecast"], ".-", markersize=4, **style)
        axes.axvline(times[-1], color="grey", linewidth=0.6)
        axes.set_title(short(series.name), loc="left")
        axes.legend(lines, ["data", *map(short, best)], loc="upper left", bbox_to_anchor=(1, 1))

    def _draw(self, figure: "Figure") -> None:
        """The first few series with their forecasts, above the leader's tests."""
        count = min(len(self._panel), _SERIES_DRAWN)
        top = self._draw_tests(figure, 1.2 + 1.8 * count, list(self._standings.duels))
        some = f", in {count} of {len(self._panel):,} series" if count < len(self._panel) else ""
        top.suptitle(f"Forecasts in the backtest (lines) and after the data (dots){some}")
        panels = top.subplots(count, squeeze=False)[:, 0]
        for axes, series, result in zip(panels, self._panel, self._results, strict=False):
            self._draw_series(axes, series, result)
