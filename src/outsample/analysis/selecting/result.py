"""The result of ``evaluate``: its words, tables, JSON and plot."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from outsample.analysis.breakdown import FEW_PERIODS, SHARED_SHOCKS, UNSEEN_SHOCKS
from outsample.analysis.display import (
    Block,
    TextTable,
    format_interval,
    format_pvalue,
    format_range,
    format_share,
)
from outsample.analysis.result import Result
from outsample.analysis.selecting.backtests import SeriesResult, Skipped
from outsample.analysis.selecting.design import Design
from outsample.analysis.selecting.doubts import gather_warnings, stationarity_warning
from outsample.analysis.selecting.next_values import next_values
from outsample.analysis.selecting.summary import Summary
from outsample.analysis.style import colour, short
from outsample.inference.differential import require_choice
from outsample.numerics.arrays import as_count
from outsample.reading.source import quoted
from outsample.reading.timeline import Series

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

# An interval may reach this many times the largest estimate before the plot cuts it off.
_WIDEST_PLOT = 3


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
        summary = Summary(results, design, level)
        self._findings, self._across_series = summary.findings, summary.across_series
        self.choice, self.level = summary.findings.choice, level
        self.models, self.breakdown = summary.models(), summary.breakdown()
        self.tests: list[dict[str, Any]] = [
            test | {"win_rate": self.breakdown.win_rate(test["first"], test["second"])}
            for test in summary.tests()
        ]
        self.warnings, self.notes = gather_warnings(results, skipped), []
        if self._across_series and np.median([one.fits - 1 for one in results]) <= FEW_PERIODS:
            self.warnings.append(UNSEEN_SHOCKS)
        has_units = design.loss not in ("smape", "mase") and not self._across_series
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
    def _estimator(self) -> str:
        """Which estimate decides: optimal, conventional, or in a panel both."""
        kinds = {bool(one.evidence.stationary) for one in self._results}
        return "mixed" if len(kinds) > 1 else "optimal" if kinds.pop() else "conventional"

    @property
    def verdict(self) -> str:
        """Which model to choose, and how firm the evidence is."""
        if len(self.models) == 1:
            return (
                f"The expected loss of {self.choice} is estimated at "
                f"{self.models[0]['estimate']:.4g}. Give another model to compare it with."
            )
        if self._across_series:
            sentences = self._findings.sentences("scaled loss", len(self._results), "series")
        else:
            measure = f"{self._estimator} estimate of the loss".removeprefix("mixed ")
            length = int(np.median([one.nobs for one in self._results]))
            sentences = self._findings.sentences(measure, length, "observations")
        losses = {model["model"]: model["conventional"] for model in self.models}
        if min(losses.values()) < losses[self.choice]:
            plain = min(losses, key=losses.__getitem__)
            sentences.append(f"The conventional estimate would choose {plain}.")
        return " ".join(sentences)

    def _series_fields(self, one: SeriesResult) -> dict[str, Any]:
        own = Summary([one], self._design, self.level)
        shift = stationarity_warning([one])
        return {
            **{
                k: getattr(one, k) for k in ("name", "nobs", "season", "window", "fits", "left_out")
            },
            "estimator": "conventional" if shift else "optimal",
            "choice": own.findings.choice,
            "models": own.models(),
            "tests": own.tests(),
            "warnings": [*one.warnings, *([shift] if shift else [])],
        }

    def _fields(self) -> dict[str, Any]:
        design = self._design
        windows, seasons = {r.window for r in self._results}, {r.season for r in self._results}
        return {
            "loss": design.loss_name,
            "horizon": design.horizon,
            "step": design.step,
            "window": windows.pop() if len(windows) == 1 else None,
            "season": seasons.pop() if len(seasons) == 1 else None,
            "level": self.level,
            "estimator": self._estimator,
            "across": "series" if self._across_series else "time",
            "assumption": SHARED_SHOCKS if self._across_series else None,
            "models": self.models,
            "tests": self.tests,
            "choice": self.choice,
            "verdict": self.verdict,
            **self.breakdown.fields(),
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
                **({"scaled": row["scaled"]} if self._across_series else {}),
                **({"win_rate": rates[row["model"]]} if self.breakdown.is_panel else {}),
                "chosen": row["model"] == self.choice,
            }
            for row in self.models
        }

    @property
    def _subject(self) -> str:
        first, *others = self._results
        return (
            f"Mean of {len(self._results):,} series" if others else f"Series {quoted(first.name)}"
        )

    def _test_blocks(self, interval: str) -> list[Block]:
        is_panel = self.breakdown.is_panel
        header = ["first", "second", "first is", "difference", interval, "p-value", "adjusted"]
        rows = [
            [
                *(test[key] for key in ("first", "second", "finding", "estimate")),
                format_interval(test["interval"]),
                *(format_pvalue(test[key]) for key in ("pvalue", "adjusted_pvalue")),
                *[format_share(test["win_rate"])] * is_panel,
            ]
            for test in self.tests
        ]
        blocks: list[Block] = ["", TextTable([*header, *["first wins"] * is_panel], rows, left=3)]
        blocks.append("A positive difference means that the first model's loss is larger.")
        if self._across_series:
            blocks.append(
                "The tests are across the series, with each series' losses divided by their mean.\n"
                + SHARED_SHOCKS
            )
        elif is_panel:
            blocks.append("The tests are over time, and allow for series that move together.")
        return blocks

    def blocks(self) -> list[Block]:
        design, interval = self._design, f"{100 * (1 - self.level):g}% interval"
        nobs, season, fits, window = (
            format_range([getattr(one, key) for one in self._results])
            for key in ("nobs", "season", "fits", "window")
        )
        ahead = "1 step" if design.horizon == 1 else f"1 to {design.horizon} steps"
        estimate = "optimal" if self._estimator == "optimal" else "estimate"
        header = ["model", "conventional", estimate, interval, "RMSE", "MAE", "skill"]
        rows = [
            [
                *(row["model"], row["conventional"], row["estimate"]),
                *(format_interval(row["interval"]), row["rmse"], row["mae"]),
                *(format_share(row["skill"]), *[row["scaled"]] * self._across_series),
            ]
            for row in self.models
        ]
        return [
            f"{self._subject}: {nobs} observations, season {season}.\n{fits} windows of {window}, "
            f"step {design.step}; {design.loss_name} loss, {ahead} ahead.",
            "",
            TextTable([*header, *["scaled"] * self._across_series], rows),
            "Skill is the share of the naive forecast's loss that a model saves.",
            *self.breakdown.blocks(self._findings.ranking),
            *(self._test_blocks(interval) if self.tests else []),
            "",
            self.verdict,
        ]

    def _draw(self, figure: "Figure") -> None:
        """Each model's loss with its interval, above the losses by horizon and by series."""
        count, parts = len(self.models), self.breakdown
        heights = [1.4 + 0.35 * count, *[3.0] * bool(parts.panels)]
        figure.set_size_inches(8, sum(heights))
        upper, *lower = figure.subfigures(len(heights), height_ratios=heights, squeeze=False).flat
        axes = upper.subplots()
        for i, row in enumerate(self.models):
            axes.plot(row["interval"], (i, i), color=colour(i))
            axes.plot(row["estimate"], i, "o", color=colour(i))
            (cross,) = axes.plot(row["conventional"], i, "kx")
        values = [row[key] for row in self.models for key in ("estimate", "conventional")]
        cut = ""
        if 0 < _WIDEST_PLOT * max(values) < axes.get_xlim()[1] and min(values) >= 0:
            axes.set_xlim(0, _WIDEST_PLOT * max(values))
            cut = " (wide intervals are cut off)"
        axes.set_yticks(range(count), [short(row["model"]) for row in self.models])
        axes.set_ylim(count - 0.5, -0.5)
        axes.set_xlabel(f"Out-of-sample {self._design.loss_name} loss{cut}")
        axes.set_title(self._subject, loc="left")
        (dot,) = axes.plot([], [], "ko-")
        labels = [f"estimate, with {100 * (1 - self.level):g}% interval", "conventional"]
        axes.legend([dot, cross], labels, loc="lower right", bbox_to_anchor=(1, 1), ncols=2)
        for below in lower:
            panels = below.subplots(1, parts.panels, squeeze=False)[0]
            parts.draw(panels, self._findings.ranking, self._design.loss_name)
