"""Scores and weights the stored M4 errors: a row of loss estimates for each series and horizon."""

import time
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from outsample.evaluation.estimates import conventional_estimate, fitted_weights
from outsample.evaluation.losses import smape
from outsample.evaluation.scheme import Scheme
from outsample.evaluation.weights import affine_weights
from outsample.numerics.arrays import Array
from outsample.studies.stanek2023.choices import Competition, LossName

HORIZONS = (1, 3, 6)
_BATCH_CONTRASTS = 250_000


def _batches(windows: NDArray[np.int64], n: int) -> Iterator[NDArray[np.intp]]:
    """The positions of series whose windows have one length, and so one scheme."""
    for window in np.unique(windows):
        alike = np.flatnonzero(windows == window)
        size = max(_BATCH_CONTRASTS // (window * (n + 1)), 1)
        yield from np.split(alike, range(size, len(alike), size))


def _rows(flat: Array, sizes: NDArray[np.int64], batch: NDArray[np.intp]) -> Array:
    """The ``batch`` of the pieces that make up ``flat``; those have one size."""
    starts = (np.cumsum(sizes) - sizes)[batch]
    return np.asarray(flat[starts[:, None] + np.arange(sizes[batch[0]])], np.float64)


def _contrasts(stored: dict[str, Any], batch: NDArray[np.intp], loss: LossName) -> list[Array]:
    """The losses of windows 0 to n, and the out-of-sample ones of windows n to 2n − 1."""
    (_, n, longest), windows = stored["later"].shape, stored["window"]
    y, width = _rows(stored["values"], windows + 2 * n, batch), windows[batch[0]] + longest
    training = _rows(stored["training"], (windows + longest) * (n + 1), batch)
    errors = training.reshape(len(batch), n + 1, width), stored["later"][batch]
    if loss != "sMAPE":
        spread = y.std(axis=1, ddof=1)[:, None, None]
        return [np.abs(e / spread) ** (2 if loss == "squared" else 1) for e in errors]
    actual = sliding_window_view(np.pad(y, ((0, 0), (0, longest - 1))), width, axis=1)
    actuals = actual[:, : n + 1], actual[:, n:, -longest:]
    return [smape(a, a - e) for a, e in zip(actuals, errors, strict=True)]


def _estimates(values: Array, scheme: Scheme, rho_limit: float) -> dict[str, Any]:
    start = time.process_time()
    conventional = conventional_estimate(values, scheme)
    between = time.process_time()
    optimal = fitted_weights(values, scheme, rho_limit).apply(values)
    return {
        "cv": conventional,
        "acv": optimal,
        "cv_seconds": (between - start) / len(values),
        "acv_seconds": (time.process_time() - between) / len(values),
    }


def estimates(
    ets: dict[str, Any],
    arima: dict[str, Any],
    frequency: str,
    rho_limit: float,
    loss: LossName = "sMAPE",
) -> pd.DataFrame:
    """Each model's estimates and incurred loss, and at horizon 1 that of their difference.

    Absolute and squared errors are in units of the whole series' standard deviation.
    """
    count, n, longest = ets["later"].shape
    if not count:
        return pd.DataFrame()
    affine_weights(Scheme(2, 1, 1, 1), 0.0)  # so that no import is timed
    horizons = [h for h in HORIZONS if h <= longest]
    found: dict[str, Array] = defaultdict(lambda: np.full((count, len(horizons)), np.nan))
    for batch in _batches(ets["window"], n):
        pair, tests = zip(
            *(_contrasts(stored, batch, loss) for stored in (ets, arima)), strict=True
        )
        for column, horizon in enumerate(horizons):
            scheme = Scheme(ets["window"][batch[0]], horizon, 1, n)
            observed = scheme.observed()
            values = [np.where(observed, v[..., : scheme.width], 0.0) for v in pair]
            for model, test, own in zip(("ets", "arima"), tests, values, strict=True):
                later = test[..., :horizon][:, observed[:n, scheme.window :]]
                measures = {**_estimates(own, scheme, rho_limit), "incurred": later.mean(axis=1)}
                for name, value in measures.items():
                    found[f"{model}_{name}"][batch, column] = value
            if horizon == 1:
                difference = _estimates(values[0] - values[1], scheme, rho_limit)
                found["difference_acv"][batch, column] = difference["acv"]
    of_series = {"id": ets["id"]} | {
        f"{model}_{name}": stored[name]
        for model, stored in (("ets", ets), ("arima", arima))
        for name in ("aic", "seconds", "fallbacks")
    }
    return pd.DataFrame(
        {"frequency": frequency, "horizon": np.tile(horizons, count), "fits": 2 * n}
        | {name: np.repeat(value, len(horizons)) for name, value in of_series.items()}
        | {name: value.ravel() for name, value in found.items()}
    )


def vary(
    ets: dict[str, Any], arima: dict[str, Any], frequency: str, choices: Competition
) -> pd.DataFrame:
    """The estimates under another loss, or another limit on ρ."""
    return estimates(ets, arima, frequency, choices.rho_limit, choices.loss)
