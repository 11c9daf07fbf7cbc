"""MAML and Meta-SGD on the sine waves, with the network and the new waves that MtMs has."""

import itertools
from collections.abc import Iterator

import numpy as np

from outsample.arrays import Array
from outsample.models.mtms.network import Architecture, initial_base
from outsample.seeding import generator, shard_sizes
from outsample.studies.stanek2024.maml import Tasks, adapted_errors, meta_train, with_step
from outsample.studies.stanek2024.settings import Rivals, Sinusoid
from outsample.studies.stanek2024.sinusoid import Sample, draw_experiment, draw_waves

_SHOTS = (5, 10)
_CHUNK = 500  # iterations whose waves are drawn at once


def _as_tasks(support: Sample, query: Sample, *shape: int) -> Tasks:
    """Five points are each taken twice. That changes no mean, and one compilation serves both K."""
    parts = (part.reshape(*shape, -1, 1).astype(np.float32) for part in (*support[:2], *query[:2]))
    return Tasks(*(part.repeat(2 if part.shape[-2] == _SHOTS[0] else 1, axis=-2) for part in parts))


def _fresh_waves(settings: Rivals, shots: int, rng: np.random.Generator) -> Iterator[Tasks]:
    for size in shard_sizes(settings.iterations, _CHUNK):
        support, query = draw_waves(size * settings.batch_size, (shots, shots), rng)
        yield _as_tasks(support, query, size, settings.batch_size)


def replicate(settings: Rivals, sinusoid: Sinusoid, seed: int) -> dict[str, Array]:
    """The errors on new waves, under names such as ``MAML 5``, with a row for each replication."""
    architecture = Architecture(hidden=sinusoid.hidden)
    errors: dict[str, list[Array]] = {}
    for shots, number, method in itertools.product(
        _SHOTS, range(settings.replications), ("MAML", "Meta-SGD")
    ):
        rng = generator(seed, "stanek2024", "rivals", shots, number)
        start = with_step(initial_base(architecture, 1, 1, rng), settings.step_size)
        chunks = _fresh_waves(settings, shots, rng)
        learner = meta_train(
            architecture, start, chunks, settings.rate, learns_steps=method != "MAML"
        )
        support, new = draw_experiment(sinusoid, shots, number, seed)[1]
        found = adapted_errors(architecture, learner, _as_tasks(support, new, sinusoid.test_tasks))
        errors.setdefault(f"{method} {shots}", []).append(np.asarray(found, np.float64))
    return {name: np.stack(rows) for name, rows in errors.items()}
