"""Each series' next values from one model."""

import sys
import warnings
from collections.abc import Sequence
from contextlib import redirect_stdout
from typing import TYPE_CHECKING

import numpy as np

from outsample.analysis.calendar import later_times
from outsample.analysis.display import inert
from outsample.analysis.selecting.design import Design
from outsample.analysis.selecting.forecasting import after, average
from outsample.analysis.selecting.models import build_forecaster, members
from outsample.reading.source import named
from outsample.reading.timeline import Series

if TYPE_CHECKING:
    import pandas as pd


def next_values(
    panel: Sequence[Series], design: Design, model: str, horizon: int
) -> "pd.DataFrame":
    """Fit ``model`` to the whole of each series. Where that fails, the naive forecast stands in."""
    import pandas as pd

    frames, failed = [], {}
    for series in panel:
        season = design.season_of(series)
        with redirect_stdout(sys.stderr):
            forecasters = [build_forecaster(x, season) for x in members(design.models[model])]
            found = average([after(series.values, one, horizon) for one in forecasters])
        if found.fallbacks:
            failed[series.name] = found.fallbacks[0]
        times = later_times(series, horizon)
        columns = {
            "series": series.name,
            "time": times,
            "horizon": np.arange(1, horizon + 1),
            "model": "naive" if found.fallbacks else model,
            "forecast": series.values[-1] if found.fallbacks else found.values,
        }
        frames.append(pd.DataFrame({k: v for k, v in columns.items() if v is not None}))
    if failed:
        warnings.warn(
            f"Series {named(list(failed))}: {model} failed, so the forecast is the naive one. The "
            f"first cause: {next(iter(failed.values()))}",
            stacklevel=3,
        )
    return pd.concat(frames, ignore_index=True).reindex(columns=list(columns))


def as_csv(forecasts: "pd.DataFrame") -> str:
    safe = forecasts.assign(**{key: forecasts[key].map(inert) for key in ("series", "model")})
    return safe.to_csv(index=False, lineterminator="\n", float_format="%.15g")
