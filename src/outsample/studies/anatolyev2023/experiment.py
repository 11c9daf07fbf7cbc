"""Fits the four models on each rolling window of one asset set, and keeps their losses."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from outsample.datasets.source import Data
from outsample.models.volatility.densities import Density, Wishart
from outsample.models.volatility.estimation import (
    DIAGONAL,
    FULL,
    SCALAR,
    Estimate,
    Estimator,
    Penalties,
    Stopping,
)
from outsample.models.volatility.losses import frobenius_loss, stein_loss
from outsample.models.volatility.matrices import unstack
from outsample.models.volatility.tuning import PENALTY_GRID, Tuning, tune
from outsample.numerics.arrays import Array
from outsample.studies.anatolyev2023.design import MODELS, MONTHS, asset_set, windows

LOSSES = {"stein": stein_loss, "frobenius": frobenius_loss}
_BY_MODEL = ("in_sample_stein", "in_sample_frobenius", "loglikelihood", "converged")
#: The dimensions of each array in a shard.
_AXES = {
    **dict.fromkeys(("n", "draw", "length", "test_period"), ("window",)),
    **dict.fromkeys(_BY_MODEL, ("window", "model")),
    **dict.fromkeys(LOSSES, ("window", "model", "day")),
    **dict.fromkeys(("diagonal_path", "off_diagonal_path"), ("window", "penalty", "loss")),
    "assets": ("window", "asset"),
    "dates": ("window", "day"),
    "chosen": ("window", "penalised"),
    "path_converged": ("window", "fit"),
}


@dataclass(frozen=True)
class Fitting:
    """The likelihood, and how many last months of a window choose rCAW's penalties."""

    density: type[Density] = Wishart
    validation_months: int = MONTHS


_PAPER = Fitting()


def covariances(data: Data, assets: list[int]) -> Array:
    """The realised covariance matrices of these assets."""
    return unstack(data.frame.drop(columns="date").to_numpy())[:, assets][:, :, assets]


def fit_models(estimator: Estimator, validation: int) -> tuple[list[Estimate], Tuning]:
    """The scalar, diagonal, full and regularised estimates, and how the last was tuned."""
    tuning = tune(estimator, PENALTY_GRID, PENALTY_GRID, validation=validation)
    return [estimator.estimate(pair) for pair in (SCALAR, DIAGONAL, FULL, tuning.chosen)], tuning


def expectations(estimator: Estimator, estimate: Estimate, observed: Array) -> Array:
    """The forecast of each of ``observed``, which begins with the estimator's sample."""
    dynamics, presample = estimate.dynamics, estimator.likelihood.presample
    return dynamics.filter(observed[:-1], dynamics.step(presample, presample))


def evaluate_window(
    training: Array, test: Array, stopping: Stopping, fitting: Fitting = _PAPER
) -> dict[str, Any]:
    """Fit sCAW, dCAW, fCAW and rCAW to ``training``, and forecast ``test`` a day at a time.

    ``stein`` and ``frobenius`` have a row a model and a column a test day. ``diagonal_path`` and
    ``off_diagonal_path`` are the means of both losses for each penalty of the grid, with the other
    penalty at infinity and at zero.
    """
    estimator, days = Estimator(training, fitting.density, stopping), len(test)
    estimates, tuning = fit_models(estimator, days * fitting.validation_months // MONTHS)
    _, diagonal, full, _ = estimates
    falling = PENALTY_GRID[:0:-1]
    diagonal_path = [*estimator.path(Penalties(each, math.inf) for each in falling), diagonal]
    off_diagonal_path = [*estimator.path(Penalties(0.0, each) for each in falling), full]
    observed = np.concatenate([training, test])
    expected = partial(expectations, estimator, observed=observed)

    def test_losses(path: list[Estimate]) -> list[list[float]]:
        forecasts = (expected(estimate)[-days:] for estimate in path[::-1])
        return [[loss(test, each).mean() for loss in LOSSES.values()] for each in forecasts]

    filtered = [expected(estimate) for estimate in estimates]
    stein = np.array([stein_loss(observed, each) for each in filtered])
    frobenius = np.array([frobenius_loss(observed, each) for each in filtered])
    path_converged = [each.converged for each in diagonal_path[1:-1] + off_diagonal_path[1:-1]]
    return {
        "stein": stein[:, -days:],
        "frobenius": frobenius[:, -days:],
        "in_sample_stein": stein[:, :-days].mean(axis=1),
        "in_sample_frobenius": frobenius[:, :-days].mean(axis=1),
        "loglikelihood": [estimate.loglikelihood for estimate in estimates],
        "converged": [estimate.converged for estimate in estimates],
        "path_converged": path_converged + [each.converged for each in tuning.candidates],
        "chosen": [PENALTY_GRID.index(penalty) for penalty in tuning.chosen],
        "diagonal_path": test_losses(diagonal_path),
        "off_diagonal_path": test_losses(off_diagonal_path),
    }


def forecast(
    data: Data,
    size: int,
    draw: int,
    test_periods: tuple[int, ...],
    stopping: Stopping,
    seed: int,
    fitting: Fitting = _PAPER,
) -> dict[str, Any]:
    """The results of :func:`evaluate_window` for one asset set, with windows on the first axis."""
    assets = asset_set(size, draw, seed)
    matrices, dates = covariances(data, assets), data.frame["date"].to_numpy("datetime64[D]")
    results = []
    for window in windows(test_periods):
        training, test = window.slices(len(matrices))
        results.append(
            {
                "n": size,
                "draw": draw,
                "assets": assets,
                "length": window.length,
                "test_period": window.test_period,
                "dates": dates[test],
                **evaluate_window(matrices[training], matrices[test], stopping, fitting),
            }
        )
    arrays = {name: np.array([result[name] for result in results]) for name in results[0]}
    labels = {
        "model": MODELS,
        "penalty": PENALTY_GRID,
        "penalised": Penalties._fields,
        "loss": tuple(LOSSES),
    }
    return arrays | {name: np.array(each) for name, each in labels.items()} | {"axes": _AXES}
