"""Whether a forecast could be improved: by a constant, by a slope, or by another forecast.

The variances are those of the cosine test, which allow for overlap and heteroskedasticity.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from outsample.errors import InputError
from outsample.inference.differential import Differential, aligned, require_observations
from outsample.inference.doubts import persists
from outsample.inference.result import TestResult
from outsample.inference.student import by_period, length, mean_over_time, noise_terms
from outsample.numerics.arrays import Array

# Terms whose matrix has a smaller ratio of singular values are collinear but for rounding.
_SINGULAR = 1e-7
# The p-values that a test's excess of rejections could have moved across the usual levels.
_NEAR = (0.01, 0.1)
_DEPENDENT = (
    "The errors are too strongly dependent for the p-value to be trusted. Such dependence beyond "
    "the horizon is itself a sign that the forecast could be improved."
)
_PERSISTENT = (
    "The forecast is persistent, which biases the slope downwards and makes the test reject too "
    "often. Take a p-value near the level as tentative."
)


@dataclass(frozen=True, kw_only=True)
class EfficiencyResult(TestResult):
    """A test of a forecast's errors, with its ``estimates`` by name and ``df`` cosine terms."""

    estimates: dict[str, float]
    horizon: int
    df: int

    def _details(self) -> list[str]:
        estimates = ", ".join(f"{name} {value:.4g}" for name, value in self.estimates.items())
        return [estimates, f"horizon {self.horizon}, {self.df} cosine terms"]


def _inputs(periods: ArrayLike | None, horizon: int, **series: ArrayLike) -> list[NDArray]:
    """The series, and then the period of each entry."""
    arrays = aligned(**series)
    labels = np.arange(arrays[0].size) if periods is None else np.asarray(periods)
    if labels.shape != arrays[0].shape:
        raise InputError(
            f"periods has shape {labels.shape}, but needs a label for each of the "
            f"{arrays[0].size} forecasts."
        )
    require_observations(np.unique(labels).size, horizon)
    return [*arrays, labels]


def _t_test(
    x: Array, errors: Array, labels: NDArray, horizon: int, **rest: Any
) -> EfficiencyResult:
    """The two-sided test that ``x`` has a mean of zero."""
    pooled, errors = by_period(np.array([x, errors]), labels)
    mean = mean_over_time(pooled, horizon)
    return EfficiencyResult(
        statistic=float(mean.statistic),
        pvalue=float(mean.pvalue),
        nobs=pooled.size,
        horizon=int(horizon),
        df=mean.df,
        warnings=(_DEPENDENT,) if persists(errors, horizon) else (),
        **rest,
    )


def _undefined(result: EfficiencyResult, reason: str) -> EfficiencyResult:
    return replace(result, statistic=math.nan, pvalue=math.nan, undefined=reason, warnings=())


def bias_test(
    actual: ArrayLike, forecast: ArrayLike, *, horizon: int = 1, periods: ArrayLike | None = None
) -> EfficiencyResult:
    """Test whether the mean error, the actual value less the forecast, is zero.

    A positive statistic means that the forecasts are too low.

    Args:
        horizon: How many periods ahead the forecasts were made.
        periods: For a panel, each entry's date or number. Entries of one period are pooled.

    >>> signal, noise = np.random.default_rng(0).normal(size=(2, 100))
    >>> bias_test(signal + noise, signal - 1).rejects(0.05)
    True
    """
    y, f, labels = _inputs(periods, horizon, actual=actual, forecast=forecast)
    errors = Differential.between(y, f)
    result = _t_test(
        errors.values,
        errors.values,
        labels,
        horizon,
        name="Bias test",
        null="the expected error is zero",
        alternative="the forecasts are too high or too low on average",
        estimates={"mean_error": float(errors.values.mean())},
    )
    if errors.is_constant or math.isnan(result.pvalue):
        return _undefined(result, "the error does not vary")
    return result


def mz_test(
    actual: ArrayLike, forecast: ArrayLike, *, horizon: int = 1, periods: ArrayLike | None = None
) -> EfficiencyResult:
    """Test for α = 0 and β = 1 in actual = α + β·forecast + u (Mincer and Zarnowitz 1969).

    With W the Wald statistic from ν cosine terms, the statistic is W·(ν − 1)/2ν, which has the
    F(2, ν − 1) distribution. The options are those of :func:`bias_test`.

    >>> signal, noise = np.random.default_rng(0).normal(size=(2, 100))
    >>> result = mz_test(signal + noise, 2 * signal)
    >>> round(result.estimates["slope"], 1), result.rejects(0.05)
    (0.5, True)
    """
    from scipy.special import fdtrc

    y, f, labels = _inputs(periods, horizon, actual=actual, forecast=forecast)
    unknown = {"intercept": math.nan, "slope": math.nan}
    result = replace(
        bias_test(y, f, horizon=horizon, periods=labels),
        name="Mincer-Zarnowitz test",
        null="the intercept is 0 and the slope is 1",
        alternative="a linear correction would improve the forecasts",
        estimates=unknown,
        undefined=None,
    )
    if Differential.between(f, 0 * f).is_constant:
        return _undefined(result, "the forecast is constant; use the bias test")
    # With the forecast standardised, each coefficient of the error is the mean of one product.
    spread = length(f - f.mean()) / math.sqrt(f.size)
    design, errors = np.array([np.ones(f.size), (f - f.mean()) / spread]), y - f
    coefficients = design @ errors / f.size
    slope = coefficients[1] / spread
    estimates = {"intercept": float(coefficients[0] - slope * f.mean()), "slope": float(1 + slope)}
    result = replace(result, estimates=estimates)
    fitted = coefficients @ design
    if Differential.between(y, f + fitted).is_zero:
        return _undefined(result, "the actual values are a linear function of the forecasts")
    terms = noise_terms(by_period(design * (errors - fitted), labels), horizon)
    directions, sizes, _ = np.linalg.svd(terms, full_matrices=False)
    if sizes[-1] <= _SINGULAR * sizes[0]:
        return _undefined(result, "the two coefficients cannot be told apart")
    df = result.df
    statistic = float(np.square(coefficients @ directions / sizes).sum()) * (df - 1) / (2 * df)
    pvalue = float(fdtrc(2, df - 1, statistic))
    if _NEAR[0] < pvalue < _NEAR[1] and persists(by_period(f[None], labels)[0], horizon):
        result = replace(result, warnings=(*result.warnings, _PERSISTENT))
    return replace(result, statistic=statistic, pvalue=pvalue)


def encompassing_test(
    actual: ArrayLike,
    first: ArrayLike,
    second: ArrayLike,
    *,
    horizon: int = 1,
    periods: ArrayLike | None = None,
) -> EfficiencyResult:
    """Test whether the ``first`` forecast encompasses the ``second``, which then adds nothing.

    The best mix (1 − λ)·first + λ·second has λ = 0 if e₁(e₁ − e₂) has a mean of zero, where e are
    the errors (Harvey, Leybourne and Newbold 1998). The test is one-sided, against λ > 0, and
    ``estimates`` has λ as ``weight``. The options are those of :func:`bias_test`.

    >>> one, other, noise = np.random.default_rng(0).normal(size=(3, 100))
    >>> encompassing_test(one + other + noise, one, other).rejects(0.05)
    True
    """
    y, a, b, labels = _inputs(periods, horizon, actual=actual, first=first, second=second)
    unit = max(np.abs(y - a).max(), np.abs(b - a).max()) or 1.0
    errors, gap = (y - a) / unit, (b - a) / unit
    identical = Differential.between(y - a, y - b).is_zero
    result = _t_test(
        errors * gap,
        errors,
        labels,
        horizon,
        name="Forecast encompassing test",
        null="the second forecast adds nothing to the first",
        alternative="a mix with some weight on the second has a lower squared error than the first",
        estimates={"weight": math.nan if identical else float(errors @ gap / (gap @ gap))},
    )
    if identical:
        return _undefined(result, "the two forecasts are identical")
    if math.isnan(result.pvalue):
        return _undefined(result, "the product of the errors does not vary")
    half = result.pvalue / 2
    return replace(result, pvalue=half if result.statistic > 0 else 1 - half)
