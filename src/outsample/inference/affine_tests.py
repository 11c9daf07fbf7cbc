"""Tests of equal predictive ability on contrasts: DM, ADM, IM and AIM (Staněk, 2023, section 4).

Each takes the contrasts of two models, or their difference alone. A positive statistic means that
the first model's loss is larger. The affine tests weight the difference itself optimally.
"""

import math
from collections.abc import Callable
from typing import Literal

import numpy as np

from outsample.errors import InputError
from outsample.evaluation.contrasts import Contrasts
from outsample.evaluation.estimates import (
    RHO_LIMIT,
    check_arguments,
    conventional_estimate,
    fitted_weights,
)
from outsample.evaluation.scheme import Scheme
from outsample.evaluation.standard_errors import standard_errors
from outsample.evaluation.weights import AffineWeights
from outsample.inference.result import TestResult
from outsample.numerics.arrays import Array, as_count

Fit = Callable[[Array, Scheme, float], AffineWeights]
Alternative = Literal["two-sided", "greater", "less"]
_ALTERNATIVES = {
    "two-sided": "the expected losses differ",
    "greater": "the first model's expected loss is larger",
    "less": "the first model's expected loss is smaller",
}


def _ratio(estimate: Array, error: Array) -> Array:
    """A t ratio, NaN where the error is no more than rounding."""
    return estimate / np.where(error > 1e-12 * np.abs(estimate), error, np.nan)


def dm_statistics(
    values: Array, scheme: Scheme, rho_limit: float, fit: Fit = fitted_weights
) -> tuple[Array, Array]:
    """The DM and ADM statistics (eqs. 25 and 27), for one backtest or a batch."""
    weights = fit(values, scheme, rho_limit)
    plain_error, error = standard_errors(values, weights)
    plain = conventional_estimate(values, scheme)
    return _ratio(plain, plain_error), _ratio(weights.apply(values), error)


def _group_edges(scheme: Scheme, groups: int) -> list[int]:
    """Groups take ⌈windows/groups⌉ windows, or fewer where too few would be left for the rest."""
    forecasting = scheme.windows - 1
    size = -(-forecasting // groups)
    return [min(g * size, forecasting - (groups - g)) for g in range(groups + 1)]


def im_statistics(
    values: Array, scheme: Scheme, rho_limit: float, groups: int, fit: Fit = fitted_weights
) -> tuple[Array, Array]:
    """The IM and AIM statistics: the t ratios of the groups' estimates, with ρ fitted in each."""
    edges = _group_edges(scheme, groups)
    estimates = np.empty((2, groups, *values.shape[:-2]))
    for g in range(groups):
        part, share = scheme.part(values, edges[g], edges[g + 1])
        estimates[0, g] = conventional_estimate(share, part)
        estimates[1, g] = fit(share, part, rho_limit).apply(share)
    im, aim = _ratio(estimates.mean(axis=1), estimates.std(axis=1, ddof=1) / math.sqrt(groups))
    return im, aim


def _test(
    name: str,
    first: Contrasts,
    second: Contrasts | None,
    alternative: Alternative,
    rho_limit: float,
    groups: int | None = None,
) -> TestResult:
    from scipy.special import ndtr, stdtr

    for contrasts in (first, first if second is None else second):
        check_arguments(contrasts, rho_limit)
    if alternative not in _ALTERNATIVES:
        raise InputError(f"alternative must be one of {list(_ALTERNATIVES)}, not {alternative!r}.")
    difference = first if second is None else first - second
    values, scheme = difference.values, difference.scheme
    cdf: Callable[[float], float]
    if groups is None:
        pair, cdf = dm_statistics(values, scheme, rho_limit), ndtr
    else:
        if as_count(groups, "groups", minimum=2) >= scheme.windows:
            raise InputError(
                f"{groups} groups need as many windows that forecast, but there are "
                f"{scheme.windows - 1}. Shorten the window or the step, or use fewer groups."
            )
        pair = im_statistics(values, scheme, rho_limit, groups)
        cdf = lambda t: stdtr(groups - 1, t)  # noqa: E731
    statistic = float(pair[name.startswith("A")])
    tails = {"two-sided": 2 * cdf(-abs(statistic)), "greater": cdf(-statistic)}
    undefined = None
    if math.isnan(statistic):
        undefined = (
            "the loss differential does not vary, or has too few forecasts to show it"
            if values.any()
            else "the two models have identical losses"
        )
    failed = len(difference.fallbacks)
    fell_back = f"{failed} of {scheme.windows} windows fell back to the naive forecast"
    return TestResult(
        name=f"{name} test",
        statistic=statistic,
        pvalue=float(tails.get(alternative, cdf(statistic))),
        nobs=scheme.test_length,
        null="the two models have equal expected loss",
        alternative=_ALTERNATIVES[alternative],
        warnings=(fell_back,) if failed else (),
        undefined=undefined,
    )


def rolling_dm_test(
    first: Contrasts, second: Contrasts | None = None, *, alternative: Alternative = "two-sided"
) -> TestResult:
    """The DM test as the paper runs it: the conventional estimate over its standard error."""
    return _test("DM", first, second, alternative, rho_limit=0.0)


def adm_test(
    first: Contrasts,
    second: Contrasts | None = None,
    *,
    alternative: Alternative = "two-sided",
    rho_limit: float = RHO_LIMIT,
) -> TestResult:
    """The affine DM test: the optimal estimate over its standard error, against N(0, 1).

    Examples
    --------
    >>> import numpy as np
    >>> from outsample import Mean, Naive, adm_test, backtest
    >>> y = np.random.default_rng(0).normal(size=220)
    >>> adm_test(backtest(y, Naive(), window=200), backtest(y, Mean(), window=200)).rejects(0.01)
    True
    """
    return _test("ADM", first, second, alternative, rho_limit)


def im_test(
    first: Contrasts,
    second: Contrasts | None = None,
    *,
    groups: int = 2,
    alternative: Alternative = "two-sided",
) -> TestResult:
    """Ibragimov and Müller's t test on the conventional estimates of consecutive ``groups``."""
    return _test("IM", first, second, alternative, 0.0, groups)


def aim_test(
    first: Contrasts,
    second: Contrasts | None = None,
    *,
    groups: int = 2,
    alternative: Alternative = "two-sided",
    rho_limit: float = RHO_LIMIT,
) -> TestResult:
    """The affine IM test: the t test on the optimal estimates of consecutive ``groups``."""
    return _test("AIM", first, second, alternative, rho_limit, groups)
