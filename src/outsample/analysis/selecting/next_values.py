"""Each series' next values from one model."""

import sys
import warnings
from collections.abc import Sequence
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from outsample.analysis.calendar import later_times
from outsample.analysis.selecting.design import Design
from outsample.analysis.selecting.models import build_forecaster
from outsample.errors import InputError
from outsample.evaluation.backtest import window_losses
from outsample.evaluation.scheme import Scheme
from outsample.files.atomic import write_text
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
        size = series.values.size
        with redirect_stdout(sys.stderr):
            forecasts, fallbacks = window_losses(
                np.pad(series.values, (0, horizon)),
                build_forecaster(design.models[model], design.season_of(series)),
                Scheme(size, horizon, 1, horizon),
                lambda _, forecast: forecast,
                windows=range(1),
            )
        if fallbacks:
            failed[series.name] = fallbacks[0]
        times = later_times(series, horizon)
        columns = {
            "series": series.name,
            "time": times,
            "horizon": np.arange(1, horizon + 1),
            "model": "naive" if fallbacks else model,
            "forecast": forecasts[0, size:],
        }
        frames.append(pd.DataFrame({k: v for k, v in columns.items() if v is not None}))
    if failed:
        warnings.warn(
            f"Series {named(list(failed))}: {model} failed, so the forecast is the naive one. The "
            f"first cause: {next(iter(failed.values()))}",
            stacklevel=3,
        )
    return pd.concat(frames, ignore_index=True).reindex(columns=list(columns))


def write_forecasts(forecasts: "pd.DataFrame", path: Path) -> None:
    """As CSV, with an apostrophe before any name that a spreadsheet would take for a formula."""
    safe = forecasts.copy()
    for column in ("series", "model"):
        safe[column] = safe[column].str.replace(r"^(?=\s*[=+@-]|[\t\r])", "'", regex=True)
    try:
        write_text(path, safe.to_csv(index=False, lineterminator="\n", float_format="%.15g"))
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
