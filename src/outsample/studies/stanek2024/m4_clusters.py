"""Autoregressions on M4 by least squares: one for all series, or one for each k-means cluster."""

import math

import numpy as np
import pandas as pd

from outsample.datasets.source import Data
from outsample.models.mtms.panel import Indices, LaggedPanel, recursive_forecasts
from outsample.numerics.arrays import Array
from outsample.seeding import generator
from outsample.studies.stanek2024.m4_series import LOSS_COLUMNS, scaled_series
from outsample.studies.stanek2024.series_features import series_features
from outsample.studies.stanek2024.settings import Clusters


def cluster_coefficients(panel: LaggedPanel, clusters: Indices) -> Array | None:
    """Each series' coefficients, those of its cluster; None if a cluster cannot identify them."""
    grams = panel.grouped_grams(clusters)
    if (np.linalg.matrix_rank(grams[:, 1:, 1:], hermitian=True) < panel.lags).any():
        return None
    coefficients = np.linalg.solve(grams[:, 1:, 1:], grams[:, 1:, :1])
    return np.asarray(coefficients[clusters, :, 0], np.float64)


def regress(
    data: Data, series: int | None, settings: Clusters, seed: int, lag_share: float = 1
) -> pd.DataFrame:
    """The losses of ``pooled``, and of ``clusters K`` from each start that can be estimated."""
    from sklearn.cluster import KMeans

    scaled = scaled_series(data, series, seed)
    if not scaled.ids:
        return pd.DataFrame(columns=LOSS_COLUMNS)
    panel = LaggedPanel(scaled.train, math.ceil(lag_share * scaled.lags))
    counts = [count for count in settings.counts if count <= len(panel)]
    if counts:
        features = series_features(scaled.train, scaled.season).to_numpy(np.float32)

    partitions = {("pooled", 0): np.zeros(len(panel), np.intp)}
    for count in counts:
        for start in range(settings.starts):
            rng = generator(seed, "stanek2024", "k-means", data.frequency, count, start)
            centres = features[rng.choice(len(panel), count, replace=False)]
            k_means = KMeans(count, init=centres, n_init=1, max_iter=1000)
            partitions[f"clusters {count}", start] = k_means.fit_predict(features)
    frames = []
    for (model, start), clusters in partitions.items():
        if (coefficients := cluster_coefficients(panel, clusters)) is not None:
            forecasts = recursive_forecasts(coefficients, panel.latest, scaled.horizon)
            frames.append(scaled.losses(model, forecasts, start))
    return pd.concat(frames or [pd.DataFrame(columns=LOSS_COLUMNS)], ignore_index=True)
