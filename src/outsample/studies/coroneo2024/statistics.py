"""Summaries of the inflation forecasts' errors and losses, and the tests on them."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd

from outsample.inference.diebold_mariano import dm_test
from outsample.inference.persistence import DickeyFullerFit, dickey_fuller
from outsample.numerics.arrays import Array
from outsample.numerics.long_run_variance import floor_power
from outsample.studies.coroneo2024.bandwidths import bandwidths, critical_value
from outsample.studies.coroneo2024.forecasts import differentials, errors, losses

_STAR_LEVELS = (0.10, 0.05)


def summarise(forecasts: pd.DataFrame) -> pd.DataFrame:
    """Moments, autocorrelations and the ADF test, for each quantity, forecast and horizon."""
    quantities = {"error": errors, "loss": losses, "differential": differentials}
    return pd.DataFrame(
        {"quantity": quantity, "forecast": name, "horizon": horizon, **_summary(x.to_numpy())}
        for quantity, compute in quantities.items()
        for name, column in compute(forecasts).items()
        for horizon, x in column.groupby("horizon")
    )


def run_tests(forecasts: pd.DataFrame, power: int = 2) -> pd.DataFrame:
    """The test of the AR(1) against each benchmark, at each horizon and bandwidth.

    ``stars`` come from the paper's critical values, and ``exact_stars`` from our p-value.
    """
    rows = []
    for benchmark, column in differentials(forecasts, power).items():
        for horizon, d in column.groupby("horizon"):
            for variance, rule, bandwidth in bandwidths(len(d)):
                test = dm_test(d, horizon=horizon, variance=variance, bandwidth=bandwidth)
                limits = [critical_value(variance, bandwidth, len(d), a) for a in _STAR_LEVELS]
                rows.append(
                    {
                        "variance": variance,
                        "benchmark": benchmark,
                        "rule": rule,
                        "bandwidth": bandwidth,
                        "horizon": horizon,
                        "statistic": test.statistic,
                        "pvalue": test.pvalue,
                        "stars": "*" * sum(abs(test.statistic) > limit for limit in limits),
                        "exact_stars": "*" * sum(map(test.rejects, _STAR_LEVELS)),
                        "too_dependent": test.too_dependent,
                    }
                )
    return pd.DataFrame(rows)


def autocorrelation(x: Array, lag: int) -> float:
    """As in the paper's tables: Pearson's correlation of the lagged pairs."""
    return float(np.corrcoef(x[lag:], x[:-lag])[0, 1])


def persistence(
    differential: pd.DataFrame, measure: Callable[[Array, int], float] = autocorrelation
) -> float:
    """The first autocorrelation of a ``differential``, as a mean over benchmarks and horizons."""
    by_horizon = differential.groupby("horizon").agg(lambda d: measure(d.to_numpy(), 1))
    return float(by_horizon.to_numpy().mean())


def _summary(x: Array) -> dict[str, float | str]:
    from statsmodels.tsa.adfvalues import mackinnoncrit

    fits = [dickey_fuller(x, lags) for lags in range(floor_power(len(x), 1, 3) + 1)]
    adf = min(fits, key=_own_sample_bic)
    _, *limits = mackinnoncrit(nobs=adf.nobs)  # at 1%, 5% and 10%
    return {
        "Mean": x.mean(),
        "Median": np.median(x),
        "Std": x.std(ddof=1),
        **{f"AC{lag}": autocorrelation(x, lag) for lag in range(1, 5)},
        "ADF": adf.statistic,
        "stars": "*" * sum(adf.statistic < limit for limit in limits),
    }


def _own_sample_bic(fit: DickeyFullerFit) -> float:
    """The criterion that gives the paper's lags. As samples differ by lag, it depends on units."""
    parameters = fit.lags + 2
    df = fit.nobs - parameters
    deviance = fit.nobs * math.log(2 * math.pi * fit.residual_sum_of_squares / df) + df
    return deviance + parameters * math.log(fit.nobs)
