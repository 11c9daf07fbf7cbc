"""Simulations with an AR(1): the weights of Figures 1-3, the variances of Figure 4, the bias."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from outsample.evaluation.backtest import backtest
from outsample.evaluation.estimates import conventional_estimate, estimate_loss, fitted_weights
from outsample.evaluation.scheme import Scheme
from outsample.evaluation.weights import affine_weights, conventional_weights, exact_weights
from outsample.models.simple import AR
from outsample.numerics.arrays import Array
from outsample.seeding import generator, shard_sizes
from outsample.studies.stanek2023.settings import Bias, Efficiency, Illustration

BATCH = 2000


def autoregression(rng: np.random.Generator, coefficient: float, paths: int, length: int) -> Array:
    """Stationary Gaussian AR(1) paths with unit innovations, one in each row."""
    x = rng.standard_normal((length, paths))
    x[0] /= np.sqrt(1 - coefficient**2)
    for t in range(1, length):
        x[t] += coefficient * x[t - 1]
    return np.ascontiguousarray(x.T)


def illustrate(settings: Illustration, seed: int) -> pd.DataFrame:
    """Both estimators' weights on each contrast of one short series."""
    length = settings.window + settings.test_length
    y = autoregression(generator(seed, "stanek2023", "weights"), settings.coefficient, 1, length)[0]
    step = settings.step
    contrasts = backtest(y, AR(1), window=settings.window, horizon=step, step=step, frozen=True)
    estimate = estimate_loss(contrasts, rho_limit=settings.rho_limit)
    observed = contrasts.scheme.observed()
    window, position = np.nonzero(observed)
    return pd.DataFrame(
        {
            "shift": window * step,
            "period": contrasts.scheme.periods()[observed] + 1,
            "in_sample": position < settings.window,
            "conventional": conventional_weights(contrasts.scheme)[observed],
            "optimal": estimate.weights[observed],
            "rho": estimate.rho,
        }
    )


def _squared_errors(x: Array, window: int) -> Array:
    """The losses over each row of ``x``, of an AR(1) fitted to its first ``window`` values."""
    lagged, current = x[:, : window - 1], x[:, 1:window]
    slope = np.vecdot(lagged, current) / np.vecdot(lagged, lagged)
    errors = x.copy()
    errors[:, 1:] -= slope[:, None] * x[:, :-1]
    return np.square(errors, out=errors)


def fixed_scheme_contrasts(paths: Array, scheme: Scheme) -> Array:
    """For a batch of paths, what ``backtest(path, AR(1, intercept=False), frozen=True)`` gives."""
    values = np.zeros((len(paths), 2, scheme.width))
    values[:, 0] = _squared_errors(paths[:, : scheme.length], scheme.window)
    values[:, 1, : scheme.window] = _squared_errors(
        paths[:, scheme.step : scheme.length], scheme.window
    )
    return values


def _true_covariances(
    rng: np.random.Generator, settings: Efficiency, schemes: list[Scheme]
) -> Iterator[Array]:
    """The covariance of the contrasts in each scheme, from independent draws.

    The schemes share their first window. Each batch is in single precision, which halves the time;
    its rounding is far below the noise.
    """
    window, longest = schemes[0].window, max(scheme.length for scheme in schemes)
    first_total, first_square = np.zeros(longest), np.zeros((longest, longest))
    totals, squares = np.zeros((len(schemes), window)), np.zeros((len(schemes), window, window))
    crosses = [np.zeros((window, scheme.length)) for scheme in schemes]
    for draws in shard_sizes(settings.covariance_draws, BATCH):
        paths: Any = autoregression(rng, settings.coefficient, draws, longest).astype(np.float32)
        first = _squared_errors(paths, window)
        first_total += first.sum(axis=0, dtype=np.float64)
        first_square += first.T @ first
        for scheme, total, square, cross in zip(schemes, totals, squares, crosses, strict=True):
            second = _squared_errors(paths[:, scheme.step : scheme.length], window)
            total += second.sum(axis=0, dtype=np.float64)
            square += second.T @ second
            cross += second.T @ first[:, : scheme.length]
    count = settings.covariance_draws
    for scheme, total, square, cross in zip(schemes, totals, squares, crosses, strict=True):
        own = slice(scheme.length)
        sums = np.concatenate([first_total[own], total])
        products = np.block([[first_square[own, own], cross.T], [cross, square]])
        products -= np.outer(sums / count, sums)
        yield products / (count - 1)


def mean_ratio(top: Array, bottom: Array) -> tuple[float, float]:
    """The ratio of two means, and by the delta method its standard deviation for one draw."""
    ratio = top.mean() / bottom.mean()
    return float(ratio), float((top - ratio * bottom).std(ddof=1) / abs(bottom.mean()))


def variance_ratios(settings: Efficiency, window: int, seed: int) -> pd.DataFrame:
    """One column of Figure 4: the feasible estimator against the conventional and exact ones."""
    schemes = [Scheme(window, n, n, n) for n in settings.test_lengths]
    rng = generator(seed, "stanek2023", "covariance", window)
    rows = []
    for scheme, covariance in zip(schemes, _true_covariances(rng, settings, schemes), strict=True):
        rng = generator(seed, "stanek2023", "efficiency", window, scheme.test_length)
        paths = autoregression(rng, settings.coefficient, settings.replications, scheme.length)
        values = fixed_scheme_contrasts(paths, scheme)
        estimates = (
            conventional_estimate(values, scheme),
            fitted_weights(values, scheme, settings.rho_limit).apply(values),
            (exact_weights(scheme, covariance)[0] * values).sum(axis=(1, 2)),
        )
        plain, feasible, exact = (np.square(e - e.mean()) for e in estimates)
        ratio, optimality = mean_ratio(feasible, plain), mean_ratio(plain - feasible, plain - exact)
        rows.append((window, scheme.test_length, *ratio, *optimality))
    columns = ["window", "test_length", "ratio", "ratio_sd", "optimality", "optimality_sd"]
    return pd.DataFrame(rows, columns=columns)


def gaps(conventional: Array, optimal: Array) -> pd.Series:
    """The mean gap between two estimates with its error, the loss, and the second's spread."""
    gap = pd.Series(optimal - conventional)
    sizes = {"loss": conventional.mean(), "spread": optimal.std(ddof=1)}
    return pd.Series({"gap": gap.mean(), "std_error": gap.sem(), **sizes})


def bias(settings: Bias, seed: int) -> pd.DataFrame:
    """The mean gap from the conventional estimate, which is unbiased, with ρ estimated or fixed."""
    n = settings.test_length
    scheme = Scheme(settings.window, n, n, n)
    rng = generator(seed, "stanek2023", "bias")
    fixed = affine_weights(scheme, settings.fixed_rho)
    estimates = []
    for draws in shard_sizes(settings.replications, BATCH):
        paths = autoregression(rng, settings.coefficient, draws, scheme.length)
        values = fixed_scheme_contrasts(paths, scheme)
        estimated = fitted_weights(values, scheme, settings.rho_limit)
        plain = conventional_estimate(values, scheme)
        estimates.append([plain, estimated.apply(values), fixed.apply(values)])
    plain, *optimal = np.hstack(estimates)
    return pd.DataFrame([gaps(plain, own) for own in optimal], index=["estimated", "fixed"])
