"""The Giacomini-White test of equal conditional predictive ability."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import InputError
from outsample.inference.differential import (
    loss_differential,
    require_observations,
)
from outsample.inference.persistence import Persistence, measure_persistence
from outsample.inference.result import TestResult
from outsample.numerics.arrays import Array, as_count, as_finite
from outsample.numerics.indexes import in_step, require_same_index
from outsample.numerics.long_run_variance import bartlett_covariance

_OBSERVATIONS_PER_INSTRUMENT = 3
# A correlation matrix with an eigenvalue below this is singular but for rounding.
_SINGULAR = 1e-12


@dataclass(frozen=True, kw_only=True)
class GWResult(TestResult):
    """A test of whether the loss differential (benchmark minus model) can be predicted.

    Attributes:
        df: The number of instruments, with the constant.
        mean: The mean differential over the periods tested.
        coefficients: Of the differential's regression on a constant and the instruments.
        model_preferred: The share of periods in which that regression favours the model.
        persistence: The differential's autocorrelation and ADF test; None if it is constant.
    """

    df: int
    horizon: int
    bandwidth: int
    mean: float
    coefficients: tuple[float, ...] = ()
    model_preferred: float = math.nan
    persistence: Persistence | None = None

    def _details(self) -> list[str]:
        lines = [f"horizon {self.horizon}, bandwidth {self.bandwidth}, χ²({self.df}) distribution"]
        if not self.undefined:
            lines.append(
                f"mean differential {self.mean:.4g}; the instruments favour the model in "
                f"{self.model_preferred:.0%} of periods"
            )
        return lines + ([str(self.persistence)] if self.persistence else [])


def gw_test(
    benchmark_loss: ArrayLike,
    model_loss: ArrayLike | None = None,
    *,
    horizon: int = 1,
    instruments: ArrayLike | None = None,
    bandwidth: int | None = None,
) -> GWResult:
    """Test whether one can tell in advance which forecast will be better.

    With d the loss differential, h the instruments and Z = h·d, the statistic of Giacomini and
    White (2006) is n·mean(Z)' Ω⁻¹ mean(Z), where Ω is the Bartlett estimate of Z's long-run
    covariance about zero. It is χ² with one degree of freedom for each instrument. The theory
    needs models that were fitted on a window of fixed length.

    Args:
        benchmark_loss: The benchmark's loss in each period; or d itself.
        model_loss: The model's loss in the same periods.
        horizon: How many periods ahead the forecasts were made.
        instruments: A row for each period, with what was known when its forecasts were made. A
            constant is added. The default is d, lagged by the horizon.
        bandwidth: Lag l has weight 1 − l/bandwidth. The default is the horizon.

    >>> regime = np.repeat([1.0, -1.0, 1.0, -1.0], 25)
    >>> gw_test(regime + np.random.default_rng(0).normal(size=100)).rejects(0.05)
    True
    """
    from scipy.special import chdtrc

    require_same_index(
        benchmark_loss=benchmark_loss, model_loss=model_loss, instruments=instruments
    )
    benchmark_loss, model_loss, instruments = in_step(
        benchmark_loss=benchmark_loss, model_loss=model_loss, instruments=instruments
    )
    differential = loss_differential(benchmark_loss, model_loss)
    require_observations(differential.values.size, horizon)
    d, design = _design(differential.values, horizon, instruments)
    nobs, df = design.shape
    bandwidth = as_count(horizon if bandwidth is None else bandwidth, "bandwidth")
    if 2 * bandwidth > differential.values.size:
        raise InputError(
            f"The bandwidth can be at most half of the {differential.values.size} observations, "
            f"not {bandwidth}. Choose a smaller one."
        )
    result = GWResult(
        name="Giacomini-White test",
        statistic=math.nan,
        pvalue=math.nan,
        nobs=nobs,
        null="the expected losses are equal, whatever the instruments' values",
        alternative="the instruments or a constant predict which forecast is better",
        undefined=differential.defect,
        df=df,
        horizon=int(horizon),
        bandwidth=bandwidth,
        mean=float(d.mean()),
    )
    if result.undefined:
        return result

    result = replace(result, persistence=measure_persistence(differential.values))
    units = _units(design)
    moments = design / units * (d / _units(d))[:, None]
    covariance = bartlett_covariance(moments.T, bandwidth, demean=False)
    spread = np.sqrt(np.diag(covariance))
    if (
        spread.min() == 0
        or np.linalg.eigvalsh(covariance / spread / spread[:, None])[0] < _SINGULAR
    ):
        return replace(
            result,
            undefined="the instruments are collinear where the losses differ; a constant is "
            "always added, so drop any that is constant or repeats the others",
        )
    means = moments.mean(axis=0)
    statistic = float(nobs * means @ np.linalg.solve(covariance, means))
    coefficients = np.linalg.lstsq(design / units, d)[0] / units
    return replace(
        result,
        statistic=statistic,
        pvalue=float(chdtrc(df, statistic)),
        coefficients=tuple(coefficients.tolist()),
        model_preferred=float(np.mean(design @ coefficients > 0)),
    )


def _design(d: Array, horizon: int, instruments: ArrayLike | None) -> tuple[Array, Array]:
    """The differentials that can be tested, and a constant and the instruments for each."""
    if instruments is None:
        d, known = d[horizon:], d[:-horizon]
    else:
        known = as_finite(instruments, "instruments")
        if known.ndim not in (1, 2) or len(known) != d.size:
            raise InputError(
                f"instruments needs a row for each of the {d.size} periods, but has shape "
                f"{known.shape}."
            )
    design = np.column_stack([np.ones(d.size), known])
    if d.size < (needed := _OBSERVATIONS_PER_INSTRUMENT * design.shape[1]):
        raise InputError(
            f"Too few observations: {design.shape[1]} instruments, counting the constant, need "
            f"{needed}, and {d.size} can be used. Supply more periods or fewer instruments."
        )
    return d, design


def _units(x: Array) -> Array:
    largest = np.abs(x).max(axis=0)
    return np.where(largest > 0, largest, 1.0)
