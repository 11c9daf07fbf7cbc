"""The fluctuation test of Giacomini and Rossi (2010)."""

import functools
import math
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import InputError
from outsample.inference.differential import (
    loss_differential,
    require_observations,
    require_probability,
)
from outsample.inference.result import TestResult
from outsample.numerics.arrays import Array
from outsample.numerics.long_run_variance import bartlett_variance

# The null distribution is simulated this often, in samples of at most this length.
_DRAWS, _LONGEST_SAMPLE = 10_000, 400


@dataclass(frozen=True, kw_only=True)
class FluctuationResult(TestResult):
    """The statistic is the largest size on the ``path``.

    Attributes:
        window: The number of periods in each local mean.
        path: The t ratio of each window, from the one that starts with the data. It is positive
            where the benchmark's loss is larger.
        critical_value: What the statistic must exceed at ``level``.
    """

    horizon: int
    window: int
    level: float
    critical_value: float = math.nan
    path: Array = field(default_factory=lambda: np.empty(0), repr=False, compare=False)

    @property
    def peak(self) -> int | None:
        """The first period, from 0, of the window that gives the statistic."""
        return int(np.abs(self.path).argmax()) if self.path.size else None

    def _details(self) -> list[str]:
        lines = [f"horizon {self.horizon}, windows of {self.window} periods"]
        if (peak := self.peak) is not None:
            lines.append(
                f"{100 * self.level:g}% critical value {self.critical_value:.3f}; the "
                f"{'model' if self.path[peak] > 0 else 'benchmark'} leads most in periods {peak} "
                f"to {peak + self.window - 1}"
            )
        return lines


def _moving_sums(x: Array, width: int) -> Array:
    totals = np.cumsum(np.insert(x, 0, 0, axis=-1), axis=-1)
    return totals[..., width:] - totals[..., :-width]


def _path(d: Array, window: int, horizon: int) -> Array:
    return (
        _moving_sums(d, window) / np.sqrt(window * bartlett_variance(d, 2 * horizon - 1))[..., None]
    )


@functools.lru_cache(maxsize=64)
def _null_statistics(nobs: int, window: int, horizon: int) -> Array:
    """For a Gaussian differential that is the sum of as many shocks as the horizon."""
    random, batches = np.random.default_rng(0), []
    for _ in range(_DRAWS // 1000):
        d = _moving_sums(random.normal(size=(1000, nobs + horizon - 1)), horizon)
        batches.append(np.abs(_path(d, window, horizon)).max(axis=-1))
    return np.concatenate(batches)


def fluctuation_test(
    benchmark_loss: ArrayLike,
    model_loss: ArrayLike | None = None,
    *,
    horizon: int = 1,
    window_share: float = 0.3,
    level: float = 0.05,
) -> FluctuationResult:
    """Test whether two forecasts were equally accurate at all times (Giacomini and Rossi 2010).

    Each window of m periods gives √m·mean(d)/σ, where d is the benchmark's loss minus the model's
    and σ² its Bartlett variance over the whole sample, with bandwidth 2·horizon − 1. The statistic
    is the largest in size. A steady lead also rejects, so look at the result's ``path``.

    The p-value is simulated with a fixed seed, for the sample's own length and overlap. The
    paper's critical values are the limit of ours in long samples.

    Args:
        benchmark_loss: The benchmark's loss in each period; or d itself.
        model_loss: The model's loss in the same periods.
        horizon: How many periods ahead the forecasts were made.
        window_share: m as a share of the sample.
        level: Of the result's ``critical_value``.

    >>> regime = np.repeat([1.0, -1.0], 50)
    >>> fluctuation_test(regime + np.random.default_rng(0).normal(size=100)).rejects(0.05)
    True
    """
    differential = loss_differential(benchmark_loss, model_loss)
    d, nobs = differential.values, differential.values.size
    require_observations(nobs, horizon)
    require_probability(window_share, "window_share")
    require_probability(level, "level")
    if (window := round(window_share * nobs)) < 2:
        raise InputError(
            f"A window_share of {window_share:g} leaves under two of the {nobs} periods in a "
            "window. Raise it."
        )
    result = FluctuationResult(
        name="Giacomini-Rossi fluctuation test",
        statistic=math.nan,
        pvalue=math.nan,
        nobs=nobs,
        null="the expected losses are equal at all times",
        alternative="one forecast was more accurate in some stretch",
        undefined=differential.defect,
        horizon=int(horizon),
        window=window,
        level=level,
    )
    if result.undefined:
        return result
    path = _path(d / np.abs(d).max(), window, horizon)
    statistic, shrink = float(np.abs(path).max()), min(1, _LONGEST_SAMPLE / nobs)
    null = _null_statistics(*(max(1, round(shrink * x)) for x in (nobs, window, horizon)))
    return replace(
        result,
        statistic=statistic,
        pvalue=float(1 + np.sum(null >= statistic)) / (1 + null.size),
        critical_value=float(np.quantile(null, 1 - level)),
        path=path,
    )
