"""Chooses how to test the forecasts of a table, and tests them."""

import math
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from outsample.analysis.comparing.losses import Losses
from outsample.analysis.display import counted
from outsample.errors import InputError
from outsample.inference import across_series
from outsample.inference.comparison import (
    Comparison,
    assemble,
    compare_across_series,
    compare_forecasts,
)
from outsample.inference.diebold_mariano import DMResult
from outsample.inference.differential import FEWEST_OBSERVATIONS
from outsample.inference.small_sample import Estimate

Across = Literal["time", "series"]
Intervals = dict[str, tuple[float, float]]


def judge(
    losses: Losses,
    benchmark: str,
    horizon: int,
    level: float,
    across: Across | None = None,
    one_path: bool = False,
    **variance: Any,
) -> tuple[Comparison, Intervals, Across]:
    """The tests, intervals for the gains, and what the tests are across.

    ``one_path`` says that all forecasts of a series were made at one origin.
    """
    times, by_period = losses.by_period
    if across != "time":
        periods = losses.periods_of_a_series()
        reach = periods if one_path else horizon
        if across or across_series.suits(len(losses.entries), periods, reach):
            return *_across_series(losses, benchmark, reach, level), "series"
    if times.size < (needed := max(FEWEST_OBSERVATIONS, 2 * horizon)):
        cause = (
            f"at horizon {horizon} it needs at least {needed} periods, or "
            f"{across_series.FEWEST_SERIES} series, and has {counted(times.size, 'period')}"
        )
        comparison = _untested(losses, benchmark, horizon, level, undefined=cause)
    elif one_path:
        comparison = _untested(losses, benchmark, horizon, level, too_dependent=True)
    else:
        pooled = dict(zip(losses.names, by_period, strict=True))
        comparison = compare_forecasts(
            pooled, benchmark=benchmark, horizon=horizon, level=level, **variance
        )
    return comparison, {name: comparison.interval(name) for name in comparison.tests}, "time"


def _across_series(
    losses: Losses, benchmark: str, horizon: int, level: float
) -> tuple[Comparison, Intervals]:
    """The tests on scaled losses, and intervals for the gains in the losses' own units."""
    if len(losses.entries) < 2:
        raise InputError("A test across series needs several, and the table has one.")
    terms = losses.series_terms(horizon)
    scaled = terms / across_series.scales(terms[..., 0])[:, None]
    comparison = compare_across_series(losses.names, scaled, benchmark, horizon, level)
    sizes = np.array([own.size for own in losses.entries])
    gains = (terms[losses.names.index(benchmark)] - terms) * (sizes / sizes.mean())[:, None]
    ends = np.transpose(across_series.across_series(gains).interval(level)).tolist()
    return comparison, dict(zip(losses.names, map(tuple, ends), strict=True))


def _untested(losses: Losses, benchmark: str, horizon: int, level: float, **why: Any) -> Comparison:
    """The mean losses alone, with every forecast in the confidence set."""
    blank = DMResult(
        name="Diebold-Mariano test",
        statistic=math.nan,
        pvalue=math.nan,
        nobs=losses.by_period[0].size,
        null="the expected losses are equal",
        alternative="the expected losses differ",
        mean=math.nan,
        confidence=1 - level,
        horizon=horizon,
        variance="no",
        bandwidth=0,
        distribution="no",
        **why,
    )
    means = np.array(list(losses.means.values()))
    gains = losses.means[benchmark] - means
    tests = {
        name: replace(blank, mean=float(gain))
        for name, gain in zip(losses.names, gains, strict=True)
        if name != benchmark
    }
    unknown = Estimate(gains, gains * np.nan, gains * np.nan)
    return assemble(losses.names, means, tests, unknown, np.ones((means.size,) * 2), level)
