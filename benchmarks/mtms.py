"""CPU time of the MtMs models, beside the plain ways of doing the same work.

Run ``python benchmarks/mtms.py``; it prints Markdown. Needs the extras 'neural' and 'workflow'.
"""

import time
from collections.abc import Callable
from typing import TypeVar

import jax
import numpy as np
import optax
from threadpoolctl import threadpool_limits

from outsample import MtMs
from outsample.models.mtms import MtMsFit, Schedule, training
from outsample.models.mtms.least_squares import best_mesa, best_meta
from outsample.models.mtms.network import Tensor, Weights, forward, row_losses, task_codes
from outsample.models.mtms.panel import LaggedPanel
from outsample.models.mtms.rows import Rows, as_rows
from outsample.seeding import generator
from outsample.studies.stanek2024.sinusoid import draw_waves

T = TypeVar("T")
EPOCHS = 20


def timed(function: Callable[..., T], *arguments: object, **options: object) -> tuple[T, float]:
    start = time.process_time()
    return function(*arguments, **options), time.process_time() - start


def sine_waves(shots: int) -> tuple[MtMsFit, Rows]:
    """Print the time of the thesis's experiment, whose settings are the defaults of MtMs."""
    jax.clear_caches()
    rng = generator(0, "benchmarks", "mtms", shots)
    train, stop = draw_waves(1000, (shots, shots), rng)
    support, (x, y, tasks) = draw_waves(600, (shots, 100), rng)
    fit, fitting = timed(MtMs().fit, *train, validation=stop, seed=rng)
    adapted, adapting = timed(fit.adapt, *support)
    error = ((adapted.predict(x, tasks) - y) ** 2).mean()
    epochs = f"{len(fit.pretraining_losses) - 1} + {len(fit.training_losses) - 1}"
    print(f"| {shots} | {epochs} | {fitting:.1f} | {adapting:.1f} | {error:.3f} |")
    return fit, as_rows(*train, "squared")[0]


def epochs(fit: MtMsFit, rows: Rows) -> None:
    """Print the time of an epoch, compiled whole and compiled a minibatch at a time."""
    shape, adam, rng = fit.architecture, optax.adam(0.001), generator(0, "benchmarks", "epochs")
    groups = np.split(np.arange(len(rows.x)), len(fit.tasks))

    def loss(weights: Weights, x: Tensor, y: Tensor, task: Tensor) -> Tensor:
        codes = task_codes(shape, weights, weights["mesa"])[task]
        return row_losses(shape.loss, forward(shape, weights, x, codes), y).mean()

    @jax.jit
    def step(weights: Weights, state: Tensor, *batch: Tensor) -> tuple[Weights, Tensor]:
        updates, state = adam.update(jax.grad(loss)(weights, *batch), state)
        return optax.apply_updates(weights, updates), state

    def by_minibatch(count: int) -> None:
        weights, state = fit.weights, adam.init(fit.weights)
        for _ in range(count):
            for batch in training.task_batches(groups, 10, rng):
                weights, state = step(weights, state, *(part[batch] for part in rows))
            float(loss(jax.device_get(weights), *rows))

    by_minibatch(1)
    schedule = Schedule(batch_size=10, epochs=EPOCHS, patience=EPOCHS)
    ours = timed(training.descend, shape, fit.weights, rows, rows, schedule, rng)[1] / EPOCHS
    compare("An epoch of stage 2", ours, "a compiled call a minibatch", by_minibatch, EPOCHS)


def least_squares(series: int, length: int, lags: int) -> None:
    """Print the time of a round of alternating least squares, on Gram matrices and on rows."""
    rng = generator(0, "benchmarks", "least squares")
    panel = LaggedPanel(list(rng.normal(size=(series, length)).cumsum(axis=1)), lags)
    mesa, rows = rng.normal(size=(series, 2)), panel.rows(np.arange(series))
    x, y = rows[:, 1:].reshape(series, -1, lags), rows[:, 0].reshape(series, -1, 1)

    def on_grams(count: int) -> Tensor:
        for _ in range(count):
            found = best_mesa(panel, best_meta(panel, mesa, np.ones(series), 1.0), 1.0)
        return found

    def on_rows(count: int) -> None:
        for _ in range(count):
            h = np.concatenate([x, *(x * theta[:, None, None] for theta in mesa.T)], axis=2)
            h, penalty = h.reshape(len(rows), -1), np.diag(np.repeat([0.0, 1, 1], lags))
            meta = np.linalg.solve(h.T @ h + penalty, h.T @ y.ravel()).reshape(3, lags).T
            q = x @ meta[:, 1:]
            found = np.linalg.solve(q.mT @ q + np.eye(2), q.mT @ (y - x @ meta[:, :1]))
        np.testing.assert_allclose(found[:, :, 0], expected, atol=1e-6)

    expected = on_grams(1)
    title = f"A round of least squares: {series:,} series of {length:,} values, {lags} lags"
    compare(title, timed(on_grams, 20)[1] / 20, "regressions on the rows", on_rows, 3)


def compare(work: str, ours: float, way: str, plain: Callable[[int], None], count: int) -> None:
    theirs = timed(plain, count)[1] / count
    print(f"| {work} | {1e3 * ours:.1f} | {way} | {1e3 * theirs:.1f} | {theirs / ours:.1f} |")


def main() -> None:
    print("| K | Epochs | Training, s | Adapting to 600 waves, s | MSE on them |")
    print("|--:|--:|--:|--:|--:|")
    sine_waves(5)
    fit, rows = sine_waves(10)
    print("\n| Work | outsample, ms | The plain way | Its ms | Speed-up |")
    print("|---|--:|---|--:|--:|")
    epochs(fit, rows)
    least_squares(100, 1000, 79)
    least_squares(5000, 32, 12)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
