"""Weights the stored M4 contrasts: a row of loss estimates for each series and horizon."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from outsample.arrays import Array
from outsample.evaluation.estimates import conventional_estimate, fitted_weights
from outsample.evaluation.scheme import Scheme
from outsample.evaluation.weights import affine_weights

HORIZONS = (1, 3, 6)


def _each_series(stored: dict[str, Any]) -> Iterator[Array]:
    _, n, longest = stored["later"].shape
    ends = np.cumsum((stored["window"] + longest) * (n + 1))
    for part in np.split(stored["training"], ends)[:-1]:
        yield part.reshape(n + 1, -1).astype(np.float64)


def _estimates(values: Array, scheme: Scheme, rho_limit: float) -> dict[str, float]:
    start = time.process_time()
    conventional = float(conventional_estimate(values, scheme))
    between = time.process_time()
    optimal = float(fitted_weights(values, scheme, rho_limit).apply(values))
    return {
        "cv": conventional,
        "acv": optimal,
        "cv_seconds": between - start,
        "acv_seconds": time.process_time() - between,
    }


def estimates(
    ets: dict[str, Any], arima: dict[str, Any], frequency: str, rho_limit: float
) -> pd.DataFrame:
    """Each model's estimates and incurred loss, and at horizon 1 that of their difference."""
    _, n, longest = ets["later"].shape
    affine_weights(Scheme(2, 1, 1, 1), 0.0)  # so that no import is timed
    rows = []
    for i, pair in enumerate(zip(_each_series(ets), _each_series(arima), strict=True)):
        for horizon in (h for h in HORIZONS if h <= longest):
            scheme = Scheme(ets["window"][i], horizon, 1, n)
            observed = scheme.observed()
            values = [np.where(observed, v[:, : scheme.width], 0.0) for v in pair]
            row = {"frequency": frequency, "id": ets["id"][i], "horizon": horizon, "fits": 2 * n}
            for model, stored, own in zip(("ets", "arima"), (ets, arima), values, strict=True):
                columns = {
                    **_estimates(own, scheme, rho_limit),
                    "incurred": stored["later"][i, :, :horizon][
                        observed[:n, scheme.window :]
                    ].mean(),
                    **{name: stored[name][i] for name in ("aic", "seconds", "fallbacks")},
                }
                row |= {f"{model}_{name}": value for name, value in columns.items()}
            if horizon == 1:
                row["difference_acv"] = _estimates(values[0] - values[1], scheme, rho_limit)["acv"]
            rows.append(row)
    return pd.DataFrame(rows)
