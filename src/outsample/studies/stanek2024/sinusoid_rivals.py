"""MAML and Meta-SGD on the sine waves, with the network and the new waves that MtMs has."""

import itertools
from collections.abc import Iterator

import numpy as np
import pandas as pd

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


def replicate(settings: Rivals, sinusoid: Sinusoid, shard: int, seed: int) -> pd.DataFrame:
    """The error of each method and K on each new wave of MtMs's replication ``shard``."""
    architecture, frames = Architecture(hidden=sinusoid.hidden), []
    for shots, method in itertools.product(_SHOTS, ("MAML", "Meta-SGD")):
        rng = generator(seed, "stanek2024", "rivals", shots, shard)
        start = with_step(initial_base(architecture, 1, 1, rng), settings.step_size)
        chunks = _fresh_waves(settings, shots, rng)
        learner = meta_train(
            architecture, start, chunks, settings.rate, learns_steps=method != "MAML"
        )
        support, new = draw_experiment(sinusoid, shots, shard, seed)[1]
        found = adapted_errors(architecture, learner, _as_tasks(support, new, sinusoid.test_tasks))
        labels = {"method": method, "shots": shots, "replication": shard}
        frames.append(pd.DataFrame(labels | {"error": np.asarray(found, np.float64)}))
    return pd.concat(frames, ignore_index=True)
