"""The speed of AutoETS and AutoARIMA beside R, statsforecast, statsmodels and pmdarima, on M4.

Needs what accuracy.py needs, and statsforecast. Prints Markdown tables, in about three minutes.
Run on an idle machine: python benchmarks/engines.py
"""

import importlib.util
import shutil
import sys
import time
import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd
from accuracy import OURS, SEED, print_table, read_m4, run_r

from outsample.datasets import m4
from outsample.errors import OutsampleError
from outsample.models.pmdarima_arima import PmdarimaARIMA
from outsample.models.statsmodels_ets import StatsmodelsETS
from outsample.numerics.arrays import Array

# Series for each peer, by frequency from yearly to hourly. The samples are nested.
SIZES = {
    "R": (100, 30, 10, 15, 10, 3),
    "statsforecast": (30, 15, 6, 6, 4, 2),
    "statsmodels": (10, 5, 2, 3, 2, 0),
    "pmdarima": (10, 3, 1, 1, 1, 0),
}
PEERS = {"ETS": ("statsforecast", "statsmodels"), "ARIMA": ("statsforecast", "pmdarima")}


def python_peer(name: str, family: str, season: int) -> Callable[[Array], object]:
    if name != "statsforecast":
        return (StatsmodelsETS if family == "ETS" else PmdarimaARIMA)(season).fit
    from statsforecast import models

    if family == "ETS":
        return models.AutoETS(season_length=season).fit
    return models.AutoARIMA(season_length=season, approximation=True, max_P=1, max_Q=1).fit


def seconds_per_fit(fit: Callable[[Array], object], series: pd.DataFrame) -> float:
    """Mean CPU time, after a short fit that pays for imports and compilation."""
    fit(series.train[0][:13])
    start = time.process_time()
    for y in series.train:
        fit(y)
    return (time.process_time() - start) / len(series)


def measure(family: str, frequency: str, everything: pd.DataFrame) -> dict[str, str]:
    season, column = m4.FREQUENCIES[frequency].season, list(m4.FREQUENCIES).index(frequency)
    row = {"Frequency": frequency}
    for name in ("R", *PEERS[family]):
        series = m4.sample(everything, SIZES[name][column], seed=SEED, frequency=frequency)
        if series.empty:
            row[name] = "not run"
            continue
        ours = seconds_per_fit(OURS[family](season).fit, series)
        if name == "R":
            row["Ours, ms"] = f"{1e3 * ours:.2f}"
            theirs = float(np.mean([fit.seconds for fit in run_r(family, series)]))
        else:
            theirs = seconds_per_fit(python_peer(name, family, season), series)
        row[name] = f"{theirs / ours:,.0f}× ({len(series)})"
    return row


def main() -> None:
    if not (shutil.which("Rscript") and importlib.util.find_spec("statsforecast")):
        sys.exit("Install the peers: pip install statsforecast; apt install r-cran-forecast")
    warnings.simplefilter("ignore")
    data = {frequency: read_m4(frequency) for frequency in m4.FREQUENCIES}
    for family in OURS:
        rows = [measure(family, frequency, series) for frequency, series in data.items()]
        print_table(f"{family}: CPU time of a fit, as a multiple of ours (series)", rows)


if __name__ == "__main__":
    try:
        main()
    except OutsampleError as error:
        sys.exit(f"error: {error}")
