"""Estimation of the linear MtMs model: alternating least squares, then absolute errors."""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from outsample.models.mtms.panel import Indices, LaggedPanel
from outsample.models.mtms.schedule import Schedule, Trained, train
from outsample.numerics.arrays import Array


class Factors(NamedTuple):
    """Series m has the coefficients ``meta @ [1, *mesa[m]]``."""

    meta: Array  # lags x (1 + mesa_size): the centre, then the loadings
    mesa: Array  # series x mesa_size


def _with_ones(mesa: Array) -> Array:
    return np.column_stack([np.ones(len(mesa)), mesa])


def best_meta(panel: LaggedPanel, mesa: Array, included: Array, penalty: float) -> Array:
    """The centre and loadings given ``mesa``, with a ridge ``penalty`` on the loadings.

    With t = (1, θ), the normal matrix is the sum over series of (t t') ⊗ X'X.
    """
    t = _with_ones(mesa) * included[:, None]
    size, lags = t.shape[1], panel.lags
    sums = panel.weighted_grams((t[:, :, None] * t[:, None, :]).reshape(len(t), -1))
    sums = sums.reshape(size, size, lags + 1, lags + 1)
    normal = sums[:, :, 1:, 1:].transpose(0, 2, 1, 3).reshape(size * lags, size * lags)
    normal = normal + np.diag(np.repeat([0.0] + [penalty] * (size - 1), lags))
    stacked = np.linalg.solve(normal, sums[0, :, 1:, 0].ravel())
    return np.asarray(stacked, np.float64).reshape(size, lags).T


def best_mesa(panel: LaggedPanel, meta: Array, penalty: float) -> Array:
    """Each series' ridge regression of y - X centre on X loadings."""
    size = meta.shape[1] - 1
    combinations = np.vstack([np.eye(1, size + 1), -meta[:, :1] * np.eye(1, size + 1)])
    combinations[1:, 1:] = meta[:, 1:]  # a row times these is (y - X centre, X loadings)
    forms = panel.bilinear_forms(combinations[:, 1:], combinations)
    mesa = np.linalg.solve(forms[:, :, 1:] + penalty * np.eye(size), forms[:, :, :1])
    return np.asarray(mesa[:, :, 0], np.float64)


def alternate(
    panel: LaggedPanel,
    start: Array,
    included: Array,
    penalties: tuple[float, float],
    tolerance: float,
    max_rounds: int,
) -> tuple[Factors, int, bool]:
    """Alternate from the mesa parameters ``start``; also return the rounds and if they settled.

    ``included`` is 1 for the series that take part; the others receive the mean θ.
    """
    meta, mesa = np.full((panel.lags, start.shape[1] + 1), np.inf), start.copy()
    mesa[included == 0] = 0
    rounds, settled = 0, False
    while rounds < max_rounds and not settled:
        new_meta = best_meta(panel, mesa, included, penalties[0])
        new_mesa = best_mesa(panel, new_meta, penalties[1]) * included[:, None]
        mesa_change = np.abs(new_mesa - mesa).sum() / max(included.sum() * mesa.shape[1], 1)
        settled = bool(max(np.abs(new_meta - meta).mean(), mesa_change) < tolerance)
        meta, mesa, rounds = new_meta, new_mesa, rounds + 1
    mesa[included == 0] = mesa[included == 1].mean(axis=0)
    return Factors(meta, mesa), rounds, settled


def _errors(panel: LaggedPanel, factors: Factors, members: Indices) -> tuple[Array, ...]:
    """Fitted minus actual values, and for the gradient the rows, X meta and (1, θ) of each."""
    rows = panel.rows(members)
    products = rows[:, 1:] @ factors.meta
    t = np.repeat(_with_ones(factors.mesa[members]), panel.sizes[members], axis=0)
    return np.einsum("ij,ij->i", products, t) - rows[:, 0], rows, products, t


def absolute_error_gradient(panel: LaggedPanel, factors: Factors, members: Indices) -> Factors:
    """The gradient of the mean absolute error over the rows of the series ``members``."""
    errors, rows, products, t = _errors(panel, factors, members)
    signs = np.sign(errors)[:, None] / len(errors)
    sizes = panel.sizes[members]
    mesa = np.zeros_like(factors.mesa)
    mesa[members] = np.add.reduceat(signs * products[:, 1:], sizes.cumsum() - sizes)
    return Factors(rows[:, 1:].T @ (signs * t), mesa)


def fine_tune(
    panel: LaggedPanel, start: Factors, schedule: Schedule, rng: np.random.Generator
) -> Trained[Factors]:
    """Lower the mean absolute training error by Adam (Kingma and Ba 2015), in batches of series."""

    def batches(order: Indices) -> list[Indices]:
        return np.split(order, range(schedule.batch_size, len(order), schedule.batch_size))

    def epochs(factors: Factors, rate: float) -> Iterator[Factors]:
        steps = count(1)
        means, squares = ([np.zeros_like(part) for part in factors] for _ in range(2))
        while True:
            for members in batches(rng.permutation(len(panel))):
                gradients = absolute_error_gradient(panel, factors, members)
                step, moved = next(steps), []
                for part, slope, mean, square in zip(
                    factors, gradients, means, squares, strict=True
                ):
                    mean += 0.1 * (slope - mean)
                    square += 0.001 * (slope**2 - square)
                    size = np.sqrt(square / (1 - 0.999**step)) + 1e-8
                    moved.append(part - rate * mean / (1 - 0.9**step) / size)
                factors = Factors(*moved)
            yield factors

    def monitor(factors: Factors) -> float:
        errors = (_errors(panel, factors, part)[0] for part in batches(np.arange(len(panel))))
        return float(sum(np.abs(part).sum() for part in errors) / panel.sizes.sum())

    return train(start, schedule, epochs, monitor)
