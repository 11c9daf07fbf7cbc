"""Random numbers that depend on a root seed and a name, never on cores or the order of jobs."""

import hashlib

import numpy as np


def generator(seed: int, *identity: str | int | float) -> np.random.Generator:
    """Return the stream named by ``identity``, such as ``("coroneo2024", "size", shard)``."""
    name = "\0".join(str(part) for part in identity).encode()
    return np.random.default_rng([seed, int.from_bytes(hashlib.sha256(name).digest()[:16])])


def shard_sizes(total: int, largest: int) -> list[int]:
    """Cut ``total`` replications into shards of ``largest`` each, and one for the rest."""
    return [min(largest, total - start) for start in range(0, total, largest)]
