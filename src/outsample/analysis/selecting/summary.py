"""The numbers of one series, or of a panel as a whole, by model and by pair of models."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from outsample.analysis.breakdown import Breakdown, skill
from outsample.analysis.selecting.backtests import SeriesResult
from outsample.analysis.selecting.design import Design
from outsample.analysis.selecting.findings import Findings
from outsample.analysis.selecting.paper import pooled
from outsample.inference.backtest_evidence import pool
from outsample.inference.small_sample import holm


class Summary:
    """``models`` and ``tests`` are the rows of the JSON. ``findings`` may be of scaled losses."""

    def __init__(self, results: Sequence[SeriesResult], design: Design, level: float) -> None:
        self._results, names = results, list(design.models)
        self._losses, tested, self.across_series = pool(
            [one.evidence for one in results],
            [one.first_window for one in results],
            [one.paper.origins for one in results],
            horizon=design.horizon,
            step=design.step,
            models=len(names),
        )
        self.findings = Findings(names, tested, level)
        self._paper_models, self._paper_tests = pooled([one.paper for one in results])

    def breakdown(self) -> Breakdown:
        losses = np.array([[own.by_horizon for own in one.accuracy] for one in self._results])
        counts = np.sum(~np.isnan(losses[:, 0]), axis=0)
        sums = np.nansum(losses, axis=0)
        return Breakdown(
            list(self.findings.models),
            {int(h) + 1: sums[:, h] / counts[h] for h in np.flatnonzero(counts)},
            {
                one.name: np.array([model.conventional for model in one.paper.models])
                for one in self._results
            },
        )

    def models(self) -> list[dict[str, Any]]:
        results, findings = self._results, self.findings
        can_be_negative = any(one.has_negative_loss for one in results)
        interval = self._losses.interval if can_be_negative else self._losses.loss_interval
        low, high = interval(findings.level)
        naive = float(np.mean([one.naive_loss for one in results]))
        return [
            asdict(paper)
            | {
                "estimate": float(self._losses.value[i]),
                "interval": (float(low[i]), float(high[i])),
                "scaled": float(findings.estimates.value[i]) if self.across_series else None,
                "rmse": float(np.hypot.reduce([one.accuracy[i].rmse for one in results]))
                / len(results) ** 0.5,
                "mae": float(np.mean([one.accuracy[i].mae for one in results])),
                "skill": skill(paper.conventional, naive),
            }
            for i, paper in enumerate(self._paper_models)
        ]

    def tests(self) -> list[dict[str, Any]]:
        findings, gaps = self.findings, self.findings.differences
        of_adm = holm(np.array([test.adm.pvalue for test in self._paper_tests]))
        (low, high), pvalues = gaps.interval(findings.level), gaps.pvalue
        return [
            asdict(paper)
            | {
                "holm_pvalue": float(of_adm[k]),
                "estimate": float(gaps.value[k]),
                "interval": (float(low[k]), float(high[k])),
                "df": float(gaps.df[k]),
                "pvalue": float(pvalues[k]),
                "adjusted_pvalue": float(findings.adjusted_pvalues[k]),
                "finding": findings.finding(paper.first, paper.second),
                "data_needed": findings.multiple(paper.first, paper.second),
            }
            for k, paper in enumerate(self._paper_tests)
        ]
