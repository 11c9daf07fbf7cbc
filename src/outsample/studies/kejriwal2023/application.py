"""Rolling forecasts of FRED-MD by the ten methods."""

import itertools
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from outsample.datasets.source import Data
from outsample.errors import InputError
from outsample.models.averaging.submodels import FittedSet, ModelSet
from outsample.models.averaging.weights import (
    METHOD_NAMES,
    METHODS,
    choose_weights,
    cross_products,
    method_forecasts,
    weighted,
)
from outsample.numerics.arrays import Array
from outsample.seeding import generator
from outsample.studies.kejriwal2023.settings import Reading, Rolling, Sensitivity

#: The ten methods, and the two forecasts that the printed APA and APES of Table 3 resemble.
FORECASTS = (*METHOD_NAMES, "no lags", "restricted apes")
READINGS = tuple(
    Reading(window_counts=window, sample=sample, start_counts=start)
    for window in ("values", "rows")
    for sample in ("common", "own")
    for start in ("rows", "values")
)
_APE = {name: rule for name, (criterion, rule) in METHODS.items() if criterion == "ape"}
_BATCH = 12  # windows whose moments fit in the processor's cache together


def _forecasts(fits: FittedSet, horizon: int, first_origin: int) -> Array:
    """``FORECASTS`` by window. The four that use APE share its errors, which cost the most."""
    single, restricted = fits.forecasts([horizon])[:, 0], len(fits.models.orders)
    (errors,) = fits.errors(first_origin, [horizon], gap=fits.length)
    forms = cross_products(errors)
    found = {name: weighted(choose_weights(forms, rule), single) for name, rule in _APE.items()}
    rest = [name for name in METHOD_NAMES if name not in _APE]
    found |= zip(rest, method_forecasts(fits, rest, [horizon], first_origin)[..., 0], strict=True)
    found["no lags"] = single[:, restricted]
    # Its first fit has one row more.
    chosen = np.sum(errors[:, :restricted, 1:] ** 2, axis=-1).argmin(axis=1)
    found["restricted apes"] = single[np.arange(len(single)), chosen]
    return np.array([found[name] for name in FORECASTS])


def rolling_errors(
    series: Any, horizon: int, settings: Rolling, reading: Reading, step: int = 1
) -> Array:
    """The errors of ``FORECASTS`` at one target date in ``step``, for one row of the tidy table.

    The targets are the same at all horizons, and so are the windows' first values: a window is
    ``horizon - 1`` values shorter than at horizon 1. One that would start before the data is cut.
    """
    y = np.asarray(series.values)
    models = ModelSet(
        max_lags=settings.max_lags,
        trend=bool(series.trend),
        common_sample=reading.sample == "common",
    )
    span = settings.window + models.presample * (reading.window_counts == "rows")
    first_origin = settings.start + models.presample * (reading.start_counts == "rows")
    targets = np.arange(series.presample + settings.window, len(y))[-(settings.most_targets or 0) :]
    targets = targets[::step]
    longest = settings.window + 1 - 2 * horizon
    if len(targets) == 0 or not models.presample < first_origin <= longest:
        raise InputError(
            f"A window of {settings.window} does not suit {len(y)} values, {settings.max_lags} "
            f"lags, a start of {settings.start} and horizon {horizon}. Change one of them."
        )
    forecasts = []
    for reach, group in itertools.groupby(targets, key=lambda target: min(target, span)):
        windows = y[np.array(list(group))[:, None] + np.arange(-reach, 1 - horizon)]
        for i in range(0, len(windows), _BATCH):
            fits = FittedSet(windows[i : i + _BATCH], models)
            forecasts.append(_forecasts(fits, horizon, first_origin))
    return y[targets] - np.hstack(forecasts)


def forecast(
    frame: pd.DataFrame, settings: Rolling, reading: Reading, step: int = 1
) -> pd.DataFrame:
    """The errors and their mean square, by series, horizon and method."""
    rows = []
    for series, horizon in itertools.product(frame.itertuples(), settings.horizons):
        errors = rolling_errors(series, horizon, settings, reading, step)
        case = {field: getattr(series, field) for field in ("name", "label", "group", "core")}
        rows += [
            case | {"horizon": horizon, "method": method, "msfe": np.mean(own**2), "errors": own}
            for method, own in zip(FORECASTS, errors, strict=True)
        ]
    return pd.DataFrame(rows)


def forecast_core(data: Data, settings: Rolling, reading: Reading) -> pd.DataFrame:
    """Those of the core series, each of which stands for itself."""
    return forecast(data.frame[data.frame["core"] != ""], settings, reading).assign(weight=1.0)


def sample_others(frame: pd.DataFrame, size: int | None, seed: int) -> pd.DataFrame:
    """A systematic sample of the series outside the core, so that groups keep their shares.

    ``weight`` is the number of series that each stands for.
    """
    rng = generator(seed, "kejriwal2023", "series")
    others = frame[frame["core"] == ""].sample(frac=1, random_state=rng)
    others = others.sort_values("group", kind="stable")
    count = min(size or len(others), len(others))
    step = len(others) / count
    return others.iloc[((rng.random() + np.arange(count)) * step).astype(int)].assign(weight=step)


def forecast_others(
    data: Data, settings: Rolling, reading: Reading, size: int | None, seed: int
) -> pd.DataFrame:
    """Those of ``size`` of the other series, or of all."""
    others = sample_others(data.frame, size, seed)
    return forecast(others, settings, reading).merge(others[["name", "weight"]], on="name")


def forecast_by_reading(data: Data, settings: Rolling, sensitivity: Sensitivity) -> pd.DataFrame:
    """The core series' mean squared errors under each reading."""
    core = data.frame[data.frame["core"] != ""]
    settings = replace(settings, **asdict(sensitivity))
    parts = [forecast(core, settings, reading).assign(**asdict(reading)) for reading in READINGS]
    return pd.concat(parts, ignore_index=True).drop(columns="errors")
