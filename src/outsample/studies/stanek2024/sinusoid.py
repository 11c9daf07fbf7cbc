"""Few-shot regression on sine waves (section 3.4): train on many waves, adapt to new ones."""

from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from outsample.models.mtms.model import MtMs, MtMsFit
from outsample.models.mtms.schedule import Schedule
from outsample.numerics.arrays import Array
from outsample.seeding import generator
from outsample.studies.stanek2024.settings import Sinusoid

Sample = tuple[Array, Array, NDArray[np.int_]]

GRID = np.linspace(-5, 5, 101)
QUANTILES = np.linspace(0.1, 0.9, 5)
_AXES = {
    "pooled": ("replication", "training wave"),
    "seen": ("replication", "training wave"),
    "new": ("replication", "new wave"),
    "epochs": ("replication",),
    "levels": ("replication", "mesa", "quantile"),
    "curves": ("replication", "mesa", "quantile", "grid"),
}


def draw_waves(tasks: int, points: tuple[int, ...], rng: np.random.Generator) -> list[Sample]:
    """Samples ``(x, y, task)`` of y = A sin(x + b), of each size in ``points`` per wave."""
    amplitude, phase = rng.uniform(0.1, 5, tasks), rng.uniform(0, np.pi, tasks)
    samples = []
    for size in points:
        x, task = rng.uniform(-5, 5, tasks * size), np.repeat(np.arange(tasks), size)
        samples.append((x, amplitude[task] * np.sin(x + phase[task]), task))
    return samples


def _task_errors(predicted: Array, sample: Sample) -> Array:
    _, y, task = sample
    return np.bincount(task, (predicted - y) ** 2) / np.bincount(task)


def _curves(fit: MtMsFit) -> Array:
    """Predictions over ``GRID`` as each mesa parameter passes its quantiles, the rest at median."""
    median, levels = np.median(fit.mesa, axis=0), np.quantile(fit.mesa, QUANTILES, axis=0)
    varied = np.eye(len(median), dtype=bool)
    return np.array(
        [[fit.predict_at(GRID, np.where(one, level, median)) for level in levels] for one in varied]
    )


def draw_experiment(
    settings: Sinusoid, shots: int, number: int, seed: int
) -> tuple[list[Sample], list[Sample], np.random.Generator]:
    """One replication's training waves and new waves, and the stream that goes on from them."""
    rng = generator(seed, "stanek2024", "sinusoid", shots, number)
    training = draw_waves(settings.training_tasks, (shots, shots, settings.test_points), rng)
    return training, draw_waves(settings.test_tasks, (shots, settings.test_points), rng), rng


def _replication(
    settings: Sinusoid, shots: int, number: int, seed: int, restarts: int
) -> dict[str, Array]:
    (train, stop, seen), (support, new), rng = draw_experiment(settings, shots, number, seed)
    fit = MtMs(
        hidden=settings.hidden,
        mesa_size=settings.mesa_size,
        pretraining=Schedule(**asdict(settings.pretraining)),
        training=Schedule(**asdict(settings.training)),
        restarts=restarts,
    ).fit(*train, validation=stop, seed=rng)
    adapted = fit.adapt(*support, steps=settings.adaptation_steps)
    return {
        "pooled": _task_errors(fit.predict_pooled(seen[0]), seen),
        "seen": _task_errors(fit.predict(seen[0], seen[2]), seen),
        "new": _task_errors(adapted.predict(new[0], new[2]), new),
        "epochs": np.array(len(fit.training_losses) - 1),
        "levels": np.quantile(fit.mesa, QUANTILES, axis=0).T,
        "curves": _curves(fit),
    }


def replicate(settings: Sinusoid, shots: int, seed: int, restarts: int = 0) -> dict[str, Any]:
    """Repeat the whole experiment with K = ``shots``; replications lie along the first axis."""
    runs = [
        _replication(settings, shots, number, seed, restarts)
        for number in range(settings.replications)
    ]
    stacked = {name: np.stack([run[name] for run in runs]) for name in runs[0]}
    return stacked | {"shots": np.array(shots), "grid": GRID, "quantile": QUANTILES, "axes": _AXES}
