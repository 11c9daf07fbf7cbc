"""The features on which the M4 series are clustered: trend and season, entropy, autocorrelation.

They are the defaults of the R package tsfeatures (Hyndman et al. 2023), less the three that are
the same for all series of a frequency. Each function takes series of one length, as rows.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from outsample.numerics.arrays import Array

_SPANS = (0.05, 0.2, 0.5)  # of the super smoother
_SEASONAL_WINDOW = 11


def _ratio(numerator: Array, denominator: Array) -> Array:
    """The quotient, and 0 where a series without variation leaves it undefined."""
    return numerator / np.where(denominator > 1e-20, denominator, np.inf)


def _running_line(y: Array, span: float) -> tuple[Array, Array]:
    """Least-squares lines through each point's nearest neighbours, and the points' leverages."""
    length = y.shape[-1]
    half = max(int(0.5 * span * length + 0.5), 2)
    width, time = min(2 * half + 1, length), np.arange(length)
    start = np.clip(time - half, 0, length - width)
    middle, spread = start + (width - 1) / 2, width * (width**2 - 1) / 12

    def window_sums(values: Array) -> Array:
        totals = values.cumsum(axis=-1)
        return totals[..., start + width - 1] - totals[..., start] + values[..., start]

    sums = window_sums(y)
    slope = (window_sums(time * y) - middle * sums) / spread
    return sums / width + slope * (time - middle), 1 / width + (time - middle) ** 2 / spread


def super_smooth(y: Array) -> Array:
    """Friedman's (1984) super smoother: running lines with a locally cross-validated span."""
    short, medium, long = _SPANS
    lines, leverages = zip(*(_running_line(y, span) for span in _SPANS), strict=True)
    errors = np.abs(y - np.stack(lines)) / (1 - np.stack(leverages)[:, None])
    best = np.take(_SPANS, _running_line(errors, medium)[0].argmin(axis=0))
    excess = np.clip(_running_line(best, medium)[0], short, long) - medium
    blend = lines[1] + np.where(
        excess > 0,
        excess / (long - medium) * (lines[2] - lines[1]),
        excess / (medium - short) * (lines[1] - lines[0]),
    )
    return _running_line(blend, short)[0]


def decompose(y: Array, season: int) -> tuple[Array, Array]:
    """Trend and seasonal parts: by STL with R's defaults, or without a season by super smoother."""
    if season == 1 or y.shape[1] <= 2 * season:
        return super_smooth(y), np.zeros_like(y)
    from statsmodels.tsa.stl._stl import STL

    windows = {
        "seasonal": _SEASONAL_WINDOW,
        "trend": int(np.ceil(1.5 * season / (1 - 1.5 / _SEASONAL_WINDOW))) | 1,
        "low_pass": (season + 1) | 1,
    }
    jumps = {f"{name}_jump": -(-window // 10) for name, window in windows.items()}
    fits = [STL(row, season, seasonal_deg=0, **windows, **jumps).fit(inner_iter=2) for row in y]
    return np.array([fit.trend for fit in fits]), np.array([fit.seasonal for fit in fits])


def autocorrelations(y: Array, lags: int) -> Array:
    """Sample autocorrelations at lags 1 to ``lags``, a column each."""
    centred = y - y.mean(axis=1, keepdims=True)
    products = [np.vecdot(centred[:, lag:], centred[:, :-lag]) for lag in range(1, lags + 1)]
    return _ratio(np.array(products), np.vecdot(centred, centred)).T


def burg_spectrum(y: Array) -> Array:
    """Up to scale, the spectrum from 0 to 1/2 of Burg's autoregression, its order chosen by AIC."""
    count, length = y.shape
    most = min(length - 1, int(10 * np.log10(length)))
    forward = backward = y - y.mean(axis=1, keepdims=True)
    polynomial = np.tile(np.eye(1, most + 1), (count, 1))
    chosen, aic, lowest = polynomial.copy(), np.zeros(count), np.zeros(count)
    for order in range(1, most + 1):
        forward, backward = forward[:, 1:], backward[:, :-1]
        energy = np.vecdot(forward, forward) + np.vecdot(backward, backward)
        partial = _ratio(2 * np.vecdot(forward, backward), energy)[:, None]
        forward, backward = forward - partial * backward, backward - partial * forward
        polynomial[:, : order + 1] -= partial * polynomial[:, order::-1]
        aic += length * np.log(np.maximum(1 - partial[:, 0] ** 2, 1e-300)) + 2
        chosen[aic < lowest] = polynomial[aic < lowest]
        lowest = np.minimum(aic, lowest)
    angles = np.outer(np.arange(most + 1), np.linspace(0, np.pi, (length + 1) // 2 + 1))
    return 1 / np.maximum((chosen @ np.cos(angles)) ** 2 + (chosen @ np.sin(angles)) ** 2, 1e-200)


def spectral_entropy(y: Array) -> Array:
    """The entropy of the two-sided spectrum to the base of the length: near 1 for white noise."""
    spectrum = burg_spectrum(y)
    density = np.hstack([spectrum[:, :0:-1], spectrum])
    density = 0.999 * density / density.sum(axis=1, keepdims=True) + 0.001 / density.shape[1]
    return np.minimum(1, -(density * np.log(density)).sum(axis=1) / np.log(y.shape[1]))


def _features(y: Array, season: int) -> dict[str, Array]:
    length = y.shape[1]
    y = _ratio(y - y.mean(axis=1, keepdims=True), y.std(axis=1, ddof=1, keepdims=True))
    trend, seasonal = decompose(y, season)
    remainder = y - trend - seasonal
    squares = (remainder - remainder.mean(axis=1, keepdims=True)) ** 2
    basis, triangle = np.linalg.qr(np.vander(np.linspace(-1, 1, length), 3, increasing=True))
    _, linearity, curvature = (trend @ basis * np.sign(triangle.diagonal())).T

    def strength(part: Array) -> Array:
        total = (part + remainder).var(axis=1)
        return np.clip(_ratio(total - remainder.var(axis=1), total), 0, 1)

    features = {
        "trend": strength(trend),
        "spike": squares.var(axis=1, ddof=1) / (length - 2) ** 2,  # of leave-one-out variances
        "linearity": linearity,
        "curvature": curvature,
        "entropy": spectral_entropy(y),
    }
    for name, values in (
        ("e", remainder),
        ("x", y),
        ("diff1", np.diff(y)),
        ("diff2", np.diff(y, 2)),
    ):
        correlations = autocorrelations(values, 10)
        features[f"{name}_acf1"] = correlations[:, 0]
        features[f"{name}_acf10"] = (correlations**2).sum(axis=1)
    if season > 1:
        features["seasonal_strength"] = strength(seasonal)
        features["peak"] = seasonal.argmax(axis=1) % season + 1.0
        features["trough"] = seasonal.argmin(axis=1) % season + 1.0
        features["seas_acf1"] = autocorrelations(y, season)[:, -1]
    return features


def series_features(series: Sequence[Array], season: int) -> pd.DataFrame:
    """A row of features for each series, which is standardised first."""
    lengths = np.array([len(y) for y in series])
    groups = [np.flatnonzero(lengths == length).tolist() for length in np.unique(lengths)]
    parts = [_features(np.array([series[i] for i in group]), season) for group in groups]
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return pd.DataFrame(columns, index=np.concatenate(groups)).sort_index()
