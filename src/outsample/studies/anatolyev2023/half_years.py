"""Intervals for the trials on new data, in which each half year counts as one observation."""

import math
from typing import Literal

import pandas as pd
from scipy.special import stdtrit

from outsample.numerics.long_run_variance import daniell_variance
from outsample.reporting.exhibit import Effect

FEWEST_PERIODS = 12
METHOD = (
    "The intervals count each half year as one observation, and allow for correlation between "
    "neighbouring half years."
)
_FREQUENCIES = 3  # of the periodogram, behind the long-run variance


def half_width(by_period: pd.Series) -> float:
    """Half the 95% interval for a mean over half years, by Coroneo and Iacone's fixed-m rule."""
    if len(by_period) <= 2 * _FREQUENCIES:
        return math.nan
    variance = float(daniell_variance(by_period, _FREQUENCIES)) / len(by_period)
    return float(stdtrit(2 * _FREQUENCIES, 0.975)) * math.sqrt(variance)


def over_half_years(
    name: str,
    by_period: pd.Series,
    side: Literal["below", "above"],
    boundary: float,
    digits: int = 2,
) -> Effect:
    """The mean of one value for each half year, with its interval."""
    mean, half = float(by_period.mean()), half_width(by_period)
    return Effect(name, mean, side, boundary, low=mean - half, high=mean + half, digits=digits)
