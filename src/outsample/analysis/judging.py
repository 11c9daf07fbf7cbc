"""How ``evaluate`` and ``compare`` test losses: over time and, in a panel, across the series."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from outsample.analysis.losses import Losses
from outsample.errors import InputError
from outsample.inference.contest import AcrossSeries, Contest, Duel, OverTime, Untested
from outsample.inference.differential import FEWEST_OBSERVATIONS
from outsample.inference.doubts import move_together
from outsample.inference.student import FEW_TERMS, cosine_count
from outsample.words import counted

Across = Literal["time", "series"]

FEWEST_SERIES = 5
_FEW_PERIODS = 3
_FEWEST_DEMANDS = 30
# So many series show well enough whether a panel moves together.
_SERIES_LOOKED_AT = 500

UNSEEN_SHOCKS = (
    f"{_FEW_PERIODS} periods or fewer cannot show shocks that the series share. If such a shock "
    "favoured one forecast, the significant result holds for this period alone."
)
SHARED_SHOCKS = (
    "The series' errors move together, and the test over time does not confirm the result. It "
    "holds for this period, but may come from a shock that the series share."
)
INTERMITTENT = (
    f"Most actual values are zero, and a series has fewer than {_FEWEST_DEMANDS} others. A few "
    "demands then decide, and the test favours low forecasts, so the result may be spurious."
)


def too_few(periods: int, horizon: int) -> str | None:
    """Why a test over time is not worth making, if it is not."""
    if periods >= (needed := max(FEWEST_OBSERVATIONS, 2 * horizon)):
        return None
    return (
        f"at horizon {horizon} it needs at least {needed} periods, and has "
        f"{counted(periods, 'period')}"
    )


def deciding_question(losses: Losses, horizon: int) -> Across:
    """Time, unless the series are several and their periods give few degrees of freedom."""
    is_short = cosine_count(losses.periods_of_a_series, horizon) <= FEW_TERMS
    return "series" if len(losses.entries) >= FEWEST_SERIES and is_short else "time"


@dataclass(frozen=True, eq=False)
class Judge:
    """Tests ``losses`` that overlap by ``horizon`` periods. The test ``across`` gives the findings.

    There is no test over time if there is an ``obstacle``, or if the periods are ``one_path``.
    """

    losses: Losses
    horizon: int
    level: float
    across: Across
    obstacle: str | None = None
    one_path: bool = False

    @property
    def tested(self) -> Losses:
        """The losses that the findings are about."""
        return self.losses.scaled if self.across == "series" else self.losses

    @cached_property
    def over_time(self) -> Contest:
        losses = self.tested
        pooled = losses.pooled(losses.values)
        if self.obstacle or self.one_path:
            return Untested(losses.names, pooled, self.obstacle)
        _, nearest = next(losses.by_horizon(), (0, losses))
        overlap = self.horizon if nearest is losses else nearest.table.horizon
        errors = None if nearest.errors is None else (nearest.pooled(nearest.errors), overlap)
        return OverTime(losses.names, pooled, self.horizon, errors)

    @cached_property
    def across_series(self) -> Contest:
        if len(self.losses.entries) < 2:
            raise InputError("A test across series needs several, and the table has one.")
        return AcrossSeries(self.losses.names, self.losses.scaled.by_series)

    @property
    def contest(self) -> Contest:
        """The test that gives the findings."""
        return self.across_series if self.across == "series" else self.over_time

    def _move_together(self, model: str) -> bool:
        losses = self.losses
        own = (losses.values if losses.errors is None else losses.errors)[losses.names.index(model)]
        series = losses.entries[:_SERIES_LOOKED_AT]
        periods = np.unique(losses.table.times[np.concatenate(series)])
        panel = np.full((len(series), periods.size), np.nan)
        for row, entries in zip(panel, series, strict=True):
            at = periods.searchsorted(losses.table.times[entries])
            row[at] = np.bincount(at, own[entries])[at] / np.bincount(at)[at]
        return move_together(panel)

    def _has_few_demands(self) -> bool:
        demands = np.mean(self.losses.table.actual != 0) * self.losses.periods_of_a_series
        return self.losses.is_intermittent and bool(demands < _FEWEST_DEMANDS)

    def duels(self, benchmark: str) -> dict[str, Duel]:
        """Each other model against the benchmark, with all the reasons to doubt a finding."""
        duels = self.contest.duels(benchmark, self.level)
        decided = [model for model, duel in duels.items() if duel.is_decided]
        if decided and self._has_few_demands():
            return duels | {x: replace(duels[x], warnings=(INTERMITTENT,)) for x in decided}
        if not decided or self.across == "time":
            return duels
        if self.losses.periods_of_a_series <= _FEW_PERIODS:
            warning = UNSEEN_SHOCKS
        elif self._move_together(min(self.tested.means, key=self.tested.means.__getitem__)):
            warning = SHARED_SHOCKS
        else:
            return duels
        later = self.over_time.duels(benchmark, self.level)
        for model in decided:
            is_confirmed = later[model].finding == duels[model].finding
            doubts = later[model].warnings if is_confirmed else (warning,)
            duels[model] = replace(duels[model], warnings=doubts)
        return duels

    def questions(self, benchmark: str) -> dict[Across, dict[str, Duel]]:
        """The duels that give the findings, and in a panel those of the other question."""
        found = {self.across: self.duels(benchmark)}
        if self.across == "series":
            found["time"] = self.over_time.duels(benchmark, self.level)
        elif len(self.losses.entries) > 1:
            found["series"] = self.across_series.duels(benchmark, self.level)
        return found

    def at_each_horizon(self, benchmark: str) -> dict[float, dict[str, Duel]]:
        """The same test of each horizon's forecasts alone."""
        found = {}
        for lead, part in self.tested.by_horizon():
            contest: Contest
            if self.across == "series" and len(part.entries) > 1:
                contest = AcrossSeries(part.names, part.by_series)
            else:
                overlap = part.table.horizon
                obstacle = too_few(part.periods.size, overlap)
                contest = Judge(part, overlap, self.level, "time", obstacle).over_time
            found[lead] = contest.duels(benchmark, self.level)
        return found
