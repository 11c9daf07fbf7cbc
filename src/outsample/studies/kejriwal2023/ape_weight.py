"""The APE weight of Figure 2's experiment as the series grows, one step ahead."""

import numpy as np
import pandas as pd

from outsample.models.averaging.submodels import FittedSet, ModelSet
from outsample.models.averaging.weights import method_weights
from outsample.seeding import generator, shard_sizes
from outsample.studies.kejriwal2023.settings import Growth
from outsample.studies.kejriwal2023.simulation import draw_paths, require_room

_VALUES_AT_ONCE, _VALUES_IN_CACHE = 10_000_000, 20_000


def simulate_growth(growth: Growth, start_rows: int, seed: int) -> pd.DataFrame:
    """A row for each length and replication.

    It has APE's ``weight`` on the unrestricted model, and each model's distance from the
    conditional mean, times √T.
    """
    models, parts = ModelSet(max_lags=0), []
    for length in growth.lengths:
        require_room(length, models, start_rows, 1)
        rng = generator(seed, "kejriwal2023", "growth", length)
        for count in shard_sizes(growth.replications, max(_VALUES_AT_ONCE // length, 1)):
            paths = draw_paths(rng.standard_normal((count, length)), growth.c, 0, 0.0, 1)
            for batch in np.array_split(paths, min(count, 1 + paths.size // _VALUES_IN_CACHE)):
                fits = FittedSet(batch[:, :-1], models)
                weight = method_weights(fits, ["aga"], [1], 1 + start_rows)[0, :, 0, 1]
                misses = np.sqrt(length) * (fits.forecasts([1])[:, 0] - batch[:, -1:])
                parts.append(np.column_stack((np.full(len(batch), length), weight, misses)))
    columns = ["T", "weight", "restricted", "unrestricted"]
    return pd.DataFrame(np.vstack(parts), columns=columns).astype({"T": int}).assign(c=growth.c)
