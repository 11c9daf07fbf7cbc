"""t tests of several models' mean losses against one of them, over time or across series."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from outsample.errors import InputError
from outsample.inference import doubts
from outsample.inference.student import Estimate, holm, length, noise_terms
from outsample.numerics.arrays import Array

Finding = Literal["better", "worse", "no clear difference", "unreliable", "undefined"]

#: The confidence set's time and memory grow with the square of the number of models.
MOST_MODELS = 3000
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Duel:
    """A model against the benchmark. Its ``gain`` is the benchmark's mean loss less its own.

    The ``interval`` is at the ``level`` at which Holm's procedure stopped, so it holds zero exactly
    if the adjusted p-value is not significant. ``undefined`` says why there is no test.
    """

    gain: Estimate
    pvalue: float
    adjusted_pvalue: float
    level: float
    interval: tuple[float, float]
    finding: Finding
    undefined: str | None
    warnings: tuple[str, ...]

    @property
    def is_decided(self) -> bool:
        return self.finding in ("better", "worse")


class Contest:
    """The ``losses`` of the models ``names``: a row for each, and a column a period or series."""

    unit = "period"

    def __init__(self, names: list[str], losses: Array) -> None:
        self.names, self.losses, self.nobs = names, losses, losses.shape[1]
        self.means = losses.mean(axis=1)
        self._sizes = np.median(np.abs(losses), axis=1)
        # A huge loss that all share would cost digits.
        self._terms, self.df = self._noise(losses - losses.min(axis=0))

    def _noise(self, losses: Array) -> tuple[Array, int]:
        """Terms whose squares add up to a mean's variance, and their degrees of freedom."""
        raise NotImplementedError

    def _judged(
        self, base: int, model: int, pvalue: float, level: float | None
    ) -> tuple[bool, list[str]]:
        """Whether the test can be trusted to see a difference, and the reasons to doubt it.

        ``pvalue`` is not adjusted, and ``level`` is None unless the result is significant.
        """
        return True, []

    def _rounding(self, base: int) -> Array:
        return _ROUNDING * np.maximum(self._sizes[base], self._sizes)

    def _gains(self, base: int) -> Estimate:
        error, rounding = length(self._terms[base] - self._terms), self._rounding(base)
        gains = self.means[base] - self.means
        return Estimate(gains, np.where(error > rounding, error, np.nan), self.df)

    def _obstacle(self, is_tie: bool) -> str:
        if is_tie:
            return "the two forecasts have identical losses"
        return f"the losses differ by the same amount in every {self.unit}"

    def duels(self, benchmark: str, level: float) -> dict[str, Duel]:
        """Each other model against the benchmark, with Holm's adjustment for their number."""
        base = self.names.index(benchmark)
        gains = self._gains(base)
        pvalues, ties = gains.pvalue, np.abs(gains.value) <= self._rounding(base)
        adjusted = holm(pvalues)
        last_level = level / max(1, int(np.sum(adjusted >= level)))
        low, high = gains.interval(last_level)
        duels = {}
        for i, name in enumerate(self.names):
            if i == base:
                continue
            finding: Finding
            trusted, warnings = self._judged(
                base, i, pvalues[i], level if adjusted[i] < level else None
            )
            if adjusted[i] < level:
                finding = "better" if gains.value[i] > 0 else "worse"
            elif not trusted:
                finding = "unreliable"
            else:
                finding = "undefined" if np.isnan(pvalues[i]) else "no clear difference"
            duels[name] = Duel(
                gains[i],
                float(pvalues[i]),
                float(adjusted[i]),
                last_level,
                (float(low[i]), float(high[i])),
                finding,
                self._obstacle(ties[i]) if finding == "undefined" else None,
                tuple(warnings),
            )
        return duels

    def set_pvalues(self) -> Array:
        """The least level at which each model loses a duel, as the benchmark or as its rival.

        A loss that exceeds another by a constant needs no test, and gets 0.
        """
        if (count := len(self.names)) > MOST_MODELS:
            raise InputError(
                f"There are {count:,} forecasts, and at most {MOST_MODELS:,} can be tested against "
                "each other. Leave out those with the largest losses."
            )
        adjusted = np.array([holm(self._gains(base).pvalue) for base in range(count)])
        loses = self.means[:, None] - self.means > [self._rounding(i) for i in range(count)]
        return np.where(loses, np.nan_to_num(np.minimum(adjusted, adjusted.T)), 1.0).min(axis=1)


class AcrossSeries(Contest):
    """The ordinary paired t test, of one mean loss for each of several independent series."""

    unit = "series"

    def _noise(self, losses: Array) -> tuple[Array, int]:
        centred = losses - losses.mean(axis=1, keepdims=True)
        return centred / np.sqrt(self.nobs * (self.nobs - 1)), self.nobs - 1


class OverTime(Contest):
    """The cosine test, of losses that overlap by the ``horizon``.

    ``errors`` are those of the nearest forecasts, by period, with the horizon of these.
    """

    def __init__(
        self, names: list[str], losses: Array, horizon: int, errors: tuple[Array, int] | None = None
    ) -> None:
        self.horizon, self._errors = horizon, errors
        super().__init__(names, losses)

    def _noise(self, losses: Array) -> tuple[Array, int]:
        terms = noise_terms(losses, self.horizon)
        return terms, terms.shape[1]

    def _judged(
        self, base: int, model: int, pvalue: float, level: float | None
    ) -> tuple[bool, list[str]]:
        gains = self.losses[base] - self.losses[model]
        if np.isnan(pvalue):
            return True, []
        if doubts.persists(gains, self.horizon):
            return False, [doubts.DEPENDENT]
        if level is None:
            return True, []
        winner = model if gains.mean() > 0 else base
        if self._errors and doubts.persists(self._errors[0][winner], self._errors[1]):
            return True, [doubts.QUIET_SPELL]
        if doubts.hangs_on_rare_losses(gains):
            return True, [doubts.RARE_LOSSES]
        is_narrow = doubts.is_narrow(pvalue, level, self.nobs, self.horizon)
        return True, [doubts.NARROW] if is_narrow else []


class Untested(Contest):
    """Mean losses alone, for this ``reason``; with none, the periods are one path."""

    def __init__(self, names: list[str], losses: Array, reason: str | None) -> None:
        self._reason = reason
        super().__init__(names, losses)

    def _noise(self, losses: Array) -> tuple[Array, int]:
        return np.zeros((len(losses), 1)), 0

    def _judged(
        self, base: int, model: int, pvalue: float, level: float | None
    ) -> tuple[bool, list[str]]:
        return self._reason is not None, []

    def _obstacle(self, is_tie: bool) -> str:
        return str(self._reason)

    def set_pvalues(self) -> Array:
        return np.full(len(self.names), np.nan)
