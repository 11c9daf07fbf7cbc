"""The experiment: one-step forecasts of an AR(1) with unit variance."""

import numpy as np
import pandas as pd

from outsample.seeding import generator

from .settings import Simulation


def simulate(settings: Simulation, shard: int, seed: int) -> pd.DataFrame:
    """For each root, the sums of the last value's squared errors and of their squares."""
    rows = []
    for root in settings.roots:
        rng = generator(seed, "mystudy2030", root, shard)
        last, shock = rng.normal(size=(2, settings.in_shard(shard)))
        losses = (root * last + np.sqrt(1 - root**2) * shock - last) ** 2
        rows.append((root, len(losses), losses.sum(), (losses**2).sum()))
    return pd.DataFrame(rows, columns=["root", "draws", "sum", "sum of squares"])
