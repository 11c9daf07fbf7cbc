"""The Diebold-Mariano test of equal predictive accuracy."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import InputError
from outsample.inference.differential import (
    Differential,
    loss_differential,
    require_choice,
    require_observations,
    require_probability,
)
from outsample.inference.fixed_b import Distribution, ScaledT, fixed_b_distribution
from outsample.inference.persistence import Persistence, measure_persistence, outlasts
from outsample.inference.result import TestResult
from outsample.numerics.arrays import Array, as_count
from outsample.numerics.long_run_variance import (
    bartlett_variance,
    daniell_variance,
    floor_power,
    rectangular_variance,
)

Variance = Literal["bartlett", "daniell", "hln"]
Inference = Literal["fixed", "normal"]
Alternative = Literal["two-sided", "greater", "less"]

_ALTERNATIVES = {
    "two-sided": "the expected losses differ",
    "greater": "the benchmark's expected loss is larger",
    "less": "the benchmark's expected loss is smaller",
}
# Below this, even a random walk usually escapes the check on dependence.
_FEWEST_TO_DIAGNOSE = 20
# With fewer horizons of data than the first, overlap excuses no dependence; from the second on,
# it can be told from dependence that lasts.
_HORIZONS_TO_EXCUSE, HORIZONS_TO_TELL = 5, 10
# Beyond this share of the sample, a larger Bartlett bandwidth hardly improves the size.
_WIDEST_SPAN = 1 / 6
# A long-run variance below this share of the variance is rounding error.
_NEGLIGIBLE = 1e-13
_NEGATIVE_LOSSES = (
    "Some losses are negative. If these are forecast errors, pass their squares or absolute values."
)


@dataclass(frozen=True, kw_only=True)
class DMResult(TestResult):
    """A test on the mean of a loss differential: the benchmark's loss minus the model's.

    Attributes:
        mean: The mean differential; positive if the benchmark's loss is larger.
        standard_error: Of the mean; NaN if the test is undefined.
        interval: For the expected differential, at ``confidence``. It holds the values that the
            test would not reject, so one end is infinite if the test is one-sided.
        bandwidth: The one used. For ``hln`` it is the horizon.
        distribution: The name of the distribution that gave the p-value.
        persistence: The differential's autocorrelation and ADF test; None if it is constant or
            was not diagnosed.
        too_dependent: Whether the dependence is too strong for the test to be trusted.
    """

    mean: float
    standard_error: float = math.nan
    interval: tuple[float, float] = (math.nan, math.nan)
    confidence: float
    horizon: int
    variance: str
    bandwidth: int
    distribution: str
    persistence: Persistence | None = None
    too_dependent: bool = False

    def _details(self) -> list[str]:
        low, high = self.interval
        interval = f", {100 * self.confidence:g}% interval [{low:.4g}, {high:.4g}]"
        lines = [
            f"mean differential {self.mean:.4g}{'' if self.undefined else interval}",
            f"horizon {self.horizon}, {self.variance} variance, bandwidth {self.bandwidth}, "
            f"{self.distribution} distribution",
        ]
        return lines + ([str(self.persistence)] if self.persistence else [])


@dataclass(frozen=True)
class VarianceRule:
    """A long-run variance estimator, set up for one sample size and horizon.

    ``span`` is about how many periods of dependence the test can allow for.
    """

    bandwidth: int
    span: float
    estimate: Callable[[Array], Array]
    distribution_name: str
    distribution: Callable[[], Distribution]


def variance_rule(
    variance: Variance, nobs: int, horizon: int = 1, bandwidth: int | None = None
) -> VarianceRule:
    """Settle the bandwidth, and the statistic's distribution with the smoothing held fixed."""
    require_choice(variance, "variance", ("bartlett", "daniell", "hln"))
    given = None if bandwidth is None else as_count(bandwidth, "bandwidth")
    if variance == "hln":
        if given not in (None, horizon):
            raise InputError(
                "The hln variance takes no bandwidth: the horizon sets its lags. Drop the "
                "bandwidth, or choose the bartlett or daniell variance."
            )
        correction = nobs**2 / ((nobs - horizon) * (nobs - horizon + 1))
        return VarianceRule(
            bandwidth=horizon,
            span=2 * (2 * horizon - 1),
            estimate=lambda x: correction * rectangular_variance(x, horizon),
            distribution_name=f"t({nobs - 1})",
            distribution=lambda: ScaledT(nobs - 1),
        )
    largest = nobs if variance == "bartlett" else (nobs - 1) // 2
    if given is not None and given > largest:
        raise InputError(
            f"With {nobs} observations the {variance} bandwidth can be at most {largest}, not "
            f"{given}. Choose a smaller one."
        )
    if variance == "bartlett":
        lags = given or max(horizon, math.isqrt(nobs))
        return VarianceRule(
            bandwidth=lags,
            span=max(2, min(lags, _WIDEST_SPAN * nobs)),
            estimate=lambda x: bartlett_variance(x, lags),
            distribution_name="fixed-b",
            distribution=lambda: fixed_b_distribution(nobs, lags),
        )
    frequencies = given or min(floor_power(nobs, 1, 3), nobs // (2 * horizon))
    return VarianceRule(
        bandwidth=frequencies,
        span=max(2, min(nobs / (2 * frequencies), nobs / 4)),
        estimate=lambda x: daniell_variance(x, frequencies),
        distribution_name=f"t({2 * frequencies})",
        distribution=lambda: ScaledT(2 * frequencies),
    )


def dm_test(
    benchmark_loss: ArrayLike,
    model_loss: ArrayLike | None = None,
    *,
    horizon: int = 1,
    variance: Variance = "bartlett",
    bandwidth: int | None = None,
    inference: Inference = "fixed",
    alternative: Alternative = "two-sided",
    confidence: float = 0.95,
    diagnose: bool = True,
) -> DMResult:
    """Test whether two forecasts have the same expected loss (Diebold and Mariano 1995).

    The statistic is √n·mean(d)/σ, where d is the benchmark's loss minus the model's and σ² its
    long-run variance. It is positive if the benchmark's loss is larger.

    Args:
        benchmark_loss: The benchmark's loss in each period (not its error); or d itself, if
            ``model_loss`` is left out.
        model_loss: The model's loss in the same periods.
        horizon: How many periods ahead the forecasts were made.
        variance: ``bartlett`` weights the autocovariance at lag l by 1 − l/M. ``daniell``
            averages the periodogram at m frequencies. ``hln`` sums the autocovariances below the
            horizon, with the correction of Harvey, Leybourne and Newbold (1997).
        bandwidth: M, by default max(horizon, ⌊√n⌋); or m, by default
            min(⌊n^(1/3)⌋, ⌊n/(2·horizon)⌋).
        inference: ``fixed`` allows for the noise in σ: the fixed-b distribution for ``bartlett``,
            t(2m) for ``daniell`` and t(n − 1) for ``hln``. ``normal`` ignores it.
        alternative: ``greater`` is that the benchmark's loss is larger; ``less``, smaller.
        confidence: Of the interval for the expected differential.
        diagnose: Whether to measure the dependence of d, and warn if it is too strong
            (Coroneo and Iacone 2024). Simulations can save the time.

    >>> errors = np.random.default_rng(0).normal(size=(2, 100))
    >>> result = dm_test((2 * errors[0]) ** 2, errors[1] ** 2, horizon=1)
    >>> result.bandwidth, result.statistic > 0, result.rejects(0.05)
    (10, True, True)
    """
    differential = loss_differential(benchmark_loss, model_loss)
    nobs = differential.values.size
    require_observations(nobs, horizon)
    require_choice(inference, "inference", ("fixed", "normal"))
    require_choice(alternative, "alternative", _ALTERNATIVES)
    require_probability(confidence, "confidence")
    rule = variance_rule(variance, nobs, int(horizon), bandwidth)
    if inference == "normal":
        rule = replace(rule, distribution_name="normal", distribution=lambda: ScaledT(math.inf))

    result = DMResult(
        name="Diebold-Mariano test",
        statistic=math.nan,
        pvalue=math.nan,
        nobs=nobs,
        null="the expected losses are equal",
        alternative=_ALTERNATIVES[alternative],
        undefined=differential.defect,
        mean=float(differential.values.mean()),
        confidence=confidence,
        horizon=int(horizon),
        variance=variance,
        bandwidth=rule.bandwidth,
        distribution=rule.distribution_name,
    )
    if result.undefined:
        return result
    result = _with_statistic(result, differential, rule, alternative)
    if not diagnose:
        return result
    result = _with_diagnosis(result, differential, rule, follows_horizon=bandwidth is None)
    if model_loss is not None and any(map(_has_negative, (benchmark_loss, model_loss))):
        return replace(result, warnings=(_NEGATIVE_LOSSES, *result.warnings))
    return result


def _has_negative(losses: ArrayLike) -> bool:
    return bool(np.min(np.asarray(losses, dtype=np.float64)) < 0)


def _with_statistic(
    result: DMResult, differential: Differential, rule: VarianceRule, alternative: Alternative
) -> DMResult:
    unit = float(np.abs(differential.values).max())  # keeps squares from under- or overflowing
    scaled = differential.values / unit
    long_run = float(rule.estimate(scaled))
    if long_run <= (negligible := _NEGLIGIBLE * scaled.var()):
        sign = "negative" if long_run < -negligible else "zero"
        return replace(
            result,
            undefined=f"the {result.variance} variance estimate is {sign} at horizon "
            f"{result.horizon}; use the bartlett variance, which is always positive",
        )
    error = unit * math.sqrt(long_run / result.nobs)
    statistic = result.mean / error
    distribution = rule.distribution()
    pvalue = distribution.pvalue(statistic)
    level = 1 - result.confidence
    if alternative == "two-sided":
        margin = error * distribution.critical_value(level)
    else:
        pvalue = pvalue / 2 if (statistic > 0) == (alternative == "greater") else 1 - pvalue / 2
        size = distribution.critical_value(2 * min(level, 1 - level))
        margin = error * math.copysign(size, 0.5 - level)
    interval = (
        -math.inf if alternative == "less" else result.mean - margin,
        math.inf if alternative == "greater" else result.mean + margin,
    )
    return replace(
        result, statistic=statistic, pvalue=pvalue, standard_error=error, interval=interval
    )


def _with_diagnosis(
    result: DMResult, differential: Differential, rule: VarianceRule, *, follows_horizon: bool
) -> DMResult:
    values, horizon = differential.values / np.abs(differential.values).max(), result.horizon
    persistence = measure_persistence(differential.values)
    too_dependent = persistence.span_needed > rule.span
    warnings = []
    if too_dependent and follows_horizon and 1 < horizon <= result.nobs / _HORIZONS_TO_EXCUSE:
        too_dependent = bool(outlasts(values, horizon))
        if not too_dependent and result.nobs < HORIZONS_TO_TELL * horizon:
            warnings.append(
                "The loss differential is strongly dependent (autocorrelation "
                f"{persistence.autocorrelation:.2f}). Overlap at horizon {horizon} may explain "
                f"that, but it takes {HORIZONS_TO_TELL * horizon} periods to tell."
            )
    if too_dependent:
        warnings.append(_dependence_warning(persistence, result.nobs))
    if result.variance == "bartlett" and result.bandwidth < result.horizon:
        warnings.append(
            f"The bandwidth ({result.bandwidth}) is below the horizon ({result.horizon}), so the "
            "variance ignores some of the overlap between forecasts. Raise the bandwidth."
        )
    if result.nobs < _FEWEST_TO_DIAGNOSE:
        warnings.append(
            f"With only {result.nobs} observations the p-value is rough, and strong dependence "
            "could go unnoticed."
        )
    return replace(
        result, persistence=persistence, too_dependent=too_dependent, warnings=tuple(warnings)
    )


def _dependence_warning(persistence: Persistence, nobs: int) -> str:
    evidence = f"autocorrelation {persistence.autocorrelation:.2f}"
    if persistence.adf_pvalue >= 0.05:
        evidence += f"; a unit root is not rejected, ADF p-value {persistence.adf_pvalue:.2f}"
    cure = "No bandwidth is enough: use a longer sample, or forecasts with less persistent errors."
    if persistence.span_needed <= _WIDEST_SPAN * nobs:
        enough = math.ceil(persistence.span_needed)
        cure = f"The bartlett variance with a bandwidth of {enough} or more would allow for it."
    return (
        "The loss differential is too strongly dependent for this test to be trusted "
        f"({evidence}). A significant result may be spurious, and a real difference may be "
        f"missed. {cure}"
    )
