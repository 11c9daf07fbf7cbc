"""The numbers of one series, or of a panel as a whole: by model, by pair, and the choice."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from outsample.analysis.breakdown import skill
from outsample.analysis.judging import Judge, deciding_question
from outsample.analysis.losses import Losses
from outsample.analysis.selecting.backtests import SeriesResult
from outsample.analysis.selecting.paper import pooled
from outsample.analysis.standings import Standings, data_needed, duel_fields
from outsample.inference.student import holm, mean_over_time
from outsample.numerics.arrays import Array

_OPPOSITE = {"better": "worse", "worse": "better"}
# The optimal estimate must lie within the conventional one's interval at this level.
_GUARD_LEVEL = 0.01


def _joined(parts: Sequence[Losses]) -> Losses:
    """The series' losses as one panel, in which each has an equal say."""
    if len(parts) == 1:
        return parts[0]
    tables, names = [part.table for part in parts], parts[0].names
    fields = ("times", "rows", "actual", "cutoffs", "steps")
    joined: dict[str, Any] = {k: np.concatenate([getattr(x, k) for x in tables]) for k in fields}
    table = replace(
        tables[0],
        forecasts={name: np.concatenate([x.forecasts[name] for x in tables]) for name in names},
        series_names=tuple(x.series_names[0] for x in tables),
        series=np.repeat(np.arange(len(tables)), [x.actual.size for x in tables]),
        **joined,
    )
    return Losses(table, parts[0].name, np.hstack([part.values for part in parts]), True)


def _intervals(losses: Losses, level: float) -> Array:
    """The ends of each mean loss's interval, which go below zero only if a loss does."""
    pooled = losses.pooled(losses.values)
    if pooled.shape[1] == 1:
        return np.full((2, len(pooled)), np.nan)
    ends = np.array(mean_over_time(pooled, losses.table.horizon).interval(level))
    return np.maximum(ends, 0) if losses.values.min() >= 0 else ends


def _is_credible(optimal: Array, losses: Losses) -> bool:
    """Whether a series' optimal estimates are known, and near enough for stationary losses."""
    low, high = _intervals(losses, _GUARD_LEVEL)
    rounding = 1e-9 * np.abs(high)
    is_far = (optimal < low - rounding) | (optimal > high + rounding)  # never, with no interval
    return bool(np.all(~is_far & (optimal >= (0 if losses.values.min() >= 0 else -np.inf))))


def misleads(optimal: Array, losses: Losses) -> bool:
    """Whether the optimal estimates favour another model than the backtest, and not credibly."""
    differs = np.isfinite(optimal).all() and optimal.argmin() != losses.by_series.argmin()
    return bool(differs) and not _is_credible(optimal, losses)


def judge_backtests(losses: Losses, level: float) -> Judge:
    table = losses.table
    obstacle = None
    if np.unique(np.asarray(table.cutoffs)).size == 1 or losses.periods.size == 1:
        obstacle = "a single forecast origin gives no standard error"
    return Judge(losses, table.horizon, level, deciding_question(losses, table.horizon), obstacle)


class Summary:
    """The ``leader`` has the lowest loss in the backtest, and the ``standings`` test its rivals.

    The ``choice`` has the lowest estimate among the leader and the rivals that it does not beat.
    ``estimator`` says which estimate that is: optimal, conventional, or in a panel mixed.
    """

    def __init__(self, results: Sequence[SeriesResult], level: float) -> None:
        self._results = results
        self._losses = losses = _joined([one.losses for one in results])
        self._judge = judge = judge_backtests(losses, level)
        self.leader = min(judge.tested.means, key=judge.tested.means.__getitem__)
        self.standings = Standings(judge, self.leader)
        self._paper_models, self._paper_tests = pooled([one.paper for one in results])

        optimal = np.array([[model.optimal for model in one.paper.models] for one in results])
        credible = list(map(_is_credible, optimal, (one.losses for one in results)))
        self.set_aside = credible.count(False)
        self.is_misled = len(results) == 1 and misleads(optimal[0], losses)
        self.estimator = (
            "optimal" if all(credible) else "mixed" if any(credible) else "conventional"
        )
        self._estimates = np.where(credible, optimal.T, losses.by_series)
        units = losses.units if judge.across == "series" else 1.0
        expected = dict(zip(losses.names, (self._estimates / units).mean(axis=1), strict=True))
        unbeaten = [model for model, duel in self.standings.duels.items() if not duel.is_decided]
        self.choice = min([self.leader, *unbeaten], key=expected.__getitem__)

    def models(self) -> list[dict[str, Any]]:
        losses, judge = self._losses, self._judge
        accuracy, intervals = losses.accuracy(), _intervals(losses, judge.level).T.tolist()
        naive = float(np.mean([one.naive_loss for one in self._results]))
        return [
            asdict(paper)
            | {
                "estimate": float(self._estimates[i].mean()),
                "interval": tuple(intervals[i]),
                "scaled": judge.tested.means[paper.model] if judge.across == "series" else None,
                **accuracy[paper.model],
                "skill": skill(paper.conventional, naive),
            }
            for i, paper in enumerate(self._paper_models)
        ]

    def tests(self) -> list[dict[str, Any]]:
        """Each pair, tested as the better of the two is against all its rivals."""
        ranking, rows = self.standings.ranking, []
        questions = {model: self._judge.questions(model) for model in ranking[1:-1]}
        questions[self.leader] = self.standings.questions
        of_adm = holm(np.array([test.adm.pvalue for test in self._paper_tests]))
        for paper, holm_pvalue in zip(self._paper_tests, of_adm.tolist(), strict=True):
            ahead, behind = sorted((paper.first, paper.second), key=ranking.index)
            answers = {}
            for across, duels in questions[ahead].items():
                answers[across] = fields = duel_fields(duels[behind], reverse=behind == paper.first)
                if ahead == paper.first:
                    fields["finding"] = _OPPOSITE.get(fields["finding"], fields["finding"])
            duel = questions[ahead][self._judge.across][behind]
            rows.append(
                asdict(paper)
                | {"holm_pvalue": holm_pvalue, **answers[self._judge.across]}
                | {
                    "data_needed": data_needed(duel),
                    "forecasts_won": self._losses.wins(paper.first, paper.second),
                    "over_time": answers["time"],
                    "across_series": answers.get("series"),
                    "warnings": duel.warnings,
                }
            )
        return rows
