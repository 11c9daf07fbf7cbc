"""How closely, and how fast, the engines with like_r=True give R's numbers on M4.

R fits the first window of each sampled series. We fit all its windows, as stanek2023
does. Needs what accuracy.py needs. Prints Markdown tables, in about 20 CPU-minutes, nearly all of
them R's. Run: python benchmarks/like_r.py
"""

import argparse
import shutil
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from accuracy import OURS, Outcome, print_table, read_m4, run_r

from outsample.datasets import m4
from outsample.errors import OutsampleError
from outsample.studies.stanek2023.choices import COMPLETE
from outsample.studies.stanek2023.m4_contrasts import LONGEST_HORIZON, fit_windows

SEED = 1
#: Series of M4, by frequency from yearly to hourly.
SIZES = {"ETS": (1000, 400, 100, 100, 50, 40), "ARIMA": (750, 700, 100, 100, 50, 40)}
TOLERANCE = 1e-4


def agreement(family: str, windows: pd.DataFrame, theirs: list[Outcome]) -> dict[str, str]:
    """Forecasts and fitted values agree if all are within the tolerance, relative to R's."""
    checks = []
    for row, r in zip(windows.itertuples(), theirs, strict=True):
        fit = OURS[family](row.season, like_r=True).fit(row.train)
        checks.append(
            {
                "Same model": fit.specification == r.specification,
                "Forecasts": np.allclose(fit.forecast(row.test.size), r.multi_step, TOLERANCE, 0),
                "Fitted values": np.allclose(fit.fitted, r.fitted, TOLERANCE, 0),
                "AIC within 0.01": np.isclose(fit.aic, r.aic, 0, 0.01, equal_nan=True),
            }
        )
    return {name: f"{share:.1%}" for name, share in pd.DataFrame(checks).mean().items()}


def seconds_per_fit(family: str, series: pd.DataFrame, frequency: m4.Frequency) -> float:
    engine, n, start = f"{family.lower()}_like_r", frequency.horizon, time.process_time()
    fit_windows(series, engine, frequency.season, n, LONGEST_HORIZON)
    return (time.process_time() - start) / len(series) / (2 * n + 1)


def measure(family: str, keep: Path | None) -> np.ndarray:
    """Print the family's table; return our CPU hours and R's for the complete frequencies."""
    rows, hours = [], np.zeros(2)
    for (name, frequency), size in zip(m4.FREQUENCIES.items(), SIZES[family], strict=True):
        series, n = read_m4(name), frequency.horizon
        odd = series[series["id"].str[1:].astype(int) % 2 == 1]
        series = m4.sample(odd, size, seed=SEED, frequency=name)
        windows = series.assign(
            train=[y[:-n] for y in series["train"]], test=[y[-n:] for y in series["train"]]
        )
        theirs = run_r(family, windows, keep)
        shares = agreement(family, windows, theirs)  # first, so that no compilation is timed
        ours, r = seconds_per_fit(family, series, frequency), np.mean([f.seconds for f in theirs])
        times = {"Ours, ms": f"{1e3 * ours:.2f}", "R, ms": f"{1e3 * r:,.0f}"}
        rows.append(
            {family: name, "Series": f"{len(series):,}", **shares, **times}
            | {"Ratio": f"{r / ours:,.0f}×"}
        )
        if name in COMPLETE:
            hours += np.array([ours, r]) * frequency.count * (2 * n + 1) / 3600
    print_table(f"{family}: agreement with R, and the CPU time of a fit", rows)
    return hours


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, help="a folder for R's replies, to use them again")
    parser.add_argument("--models", nargs="+", choices=list(OURS), default=list(OURS))
    options = parser.parse_args()
    if not shutil.which("Rscript"):
        sys.exit("Install the peer: apt install r-cran-forecast")
    hours = {family: measure(family, options.keep) for family in options.models}
    rows = [
        {"Engine": name, "Ours, min": f"{60 * ours:.1f}", "R, h": f"{r:.0f}"}
        | {"Ratio": f"{r / ours:,.0f}×"}
        for name, (ours, r) in (hours | {"together": sum(hours.values())}).items()
    ]
    print_table("All fits of the four complete frequencies, in CPU time", rows)


if __name__ == "__main__":
    try:
        main()
    except OutsampleError as error:
        sys.exit(f"error: {error}")
