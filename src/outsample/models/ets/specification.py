"""The ETS models, which of them a window can support, and how they are compared."""

import functools
import math
import re
from dataclasses import dataclass

from outsample.errors import FitError, InputError

NONE, ADDITIVE, MULTIPLICATIVE = 0, 1, 2
DAMPED = 2

# The usual region: alpha, beta and gamma lie in this range, beta <= alpha and gamma <= 1 - alpha.
SMOOTHING_RANGE = (1e-4, 1 - 1e-4)
DAMPING_RANGE = (0.8, 0.98)
LONGEST_SEASON = 24
# Errors below this share of the data's size are rounding. All models that reach it are equally
# good, so the smallest of them wins and the likelihood stays finite.
PERFECT_FIT = 1e-14

_TERMS = ("N", "A", "M")
_TRENDS = ("N", "A", "Ad")


@dataclass(frozen=True)
class Specification:
    """The form of the error, the trend and the season; ``period`` is 1 without a season."""

    error: int
    trend: int
    seasonal: int
    period: int

    def __str__(self) -> str:
        return f"ETS({_TERMS[self.error]},{_TRENDS[self.trend]},{_TERMS[self.seasonal]})"

    @property
    def parameter_count(self) -> int:
        """Smoothing parameters, free initial states and the variance."""
        return 3 + (0, 2, 3)[self.trend] + (self.period if self.seasonal else 0)

    @property
    def needs_positive_data(self) -> bool:
        return MULTIPLICATIVE in (self.error, self.seasonal)

    @property
    def shortest_window(self) -> int:
        """The least length with a finite AICc and, for a seasonal model, two full cycles."""
        return max(self.parameter_count + 2, 2 * self.period)

    def aic_penalty(self) -> float:
        return 2.0 * self.parameter_count

    def aicc_penalty(self, length: int) -> float:
        count = self.parameter_count
        return 2.0 * count * length / (length - count - 1) if length > count + 1 else math.inf


def parse(text: str, season: int) -> Specification:
    """Read ``"MAdM"``, ``"M,Ad,M"`` or ``"ETS(M,Ad,M)"``."""
    match = re.fullmatch(r"(?:ETS\()?([AM]),?(N|Ad|A),?([NAM])\)?", str(text).replace(" ", ""))
    if match is None:
        raise InputError(
            f"{text!r} is no ETS specification. Give the error (A or M), the trend (N, A or Ad) "
            "and the season (N, A or M), as in 'MAdM'."
        )
    error, trend, seasonal = match.groups()
    if seasonal != "N" and season == 1:
        raise InputError(f"{text!r} is seasonal. Give its period too, as in season=12.")
    period = 1 if seasonal == "N" else season
    return Specification(_TERMS.index(error), _TRENDS.index(trend), _TERMS.index(seasonal), period)


def family(season: int) -> tuple[Specification, ...]:
    """The models of the automatic search, simplest first.

    An additive error with a multiplicative season is left out, as it is numerically unstable.
    """
    seasonals = (NONE, ADDITIVE, MULTIPLICATIVE) if 1 < season <= LONGEST_SEASON else (NONE,)
    return tuple(
        Specification(error, trend, seasonal, season if seasonal else 1)
        for seasonal in seasonals
        for trend in (NONE, ADDITIVE, DAMPED)
        for error in (ADDITIVE, MULTIPLICATIVE)
        if (error, seasonal) != (ADDITIVE, MULTIPLICATIVE)
    )


@functools.lru_cache(maxsize=4096)
def candidates(length: int, season: int, positive: bool) -> tuple[Specification, ...]:
    """Those that a window supports. One too short for any AICc gets simple smoothing."""
    if length < 2:
        raise FitError(f"ETS needs at least 2 observations, not {length}.")
    supported = tuple(
        model
        for model in family(season)
        if length >= model.shortest_window and (positive or not model.needs_positive_data)
    )
    return supported or (Specification(ADDITIVE, NONE, NONE, 1),)
