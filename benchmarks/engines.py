"""AutoETS and AutoARIMA beside R, statsforecast, statsmodels and pmdarima, on samples of M4.

Needs statsforecast, Rscript with the forecast package, and M4 (OUTSAMPLE_MIRROR, or the network).
Prints Markdown tables, in about 12 CPU-minutes. Run: python benchmarks/engines.py
"""

import argparse
import importlib.util
import math
import re
import shutil
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from outsample.arrays import Array
from outsample.datasets import m4, receipts
from outsample.errors import FitError, OutsampleError
from outsample.models.arima.model import AutoARIMA
from outsample.models.ets.model import AutoETS
from outsample.models.pmdarima_arima import PmdarimaARIMA
from outsample.models.statsmodels_ets import StatsmodelsETS

SEED = 0
OURS = {"ETS": AutoETS, "ARIMA": AutoARIMA}
# Series for each peer, by frequency from yearly to hourly. The samples are nested.
SIZES = {
    "R": (1000, 250, 60, 100, 50, 7),
    "statsforecast": (30, 20, 10, 10, 5, 3),
    "statsmodels": (10, 5, 3, 3, 2, 1),
    "pmdarima": (10, 5, 3, 2, 1, 0),
}
PEERS = {"ETS": ("statsforecast", "statsmodels"), "ARIMA": ("statsforecast", "pmdarima")}
LIKELIHOOD_SLACK = 0.05


@dataclass(frozen=True)
class Outcome:
    """What is compared of one automatic fit."""

    specification: str
    loglikelihood: float
    one_step: Array
    multi_step: Array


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


def run_r(family: str, season: int, series: pd.DataFrame) -> tuple[float, list[Outcome]]:
    """R's mean CPU time and its fits."""
    lines = [
        " ".join(map(str, [season, test.size, *train, *test])) + "\n"
        for train, test in zip(series.train, series.test, strict=True)
    ]
    command = ["Rscript", str(Path(__file__).with_suffix(".R")), family]
    reply = subprocess.run(
        command, input="".join(lines), stdout=subprocess.PIPE, text=True, check=True
    )
    rows = [line.split("\t") for line in reply.stdout.splitlines()]
    outcomes = [
        Outcome(" ".join(name.split()), float(likelihood), *np.split(np.array(rest, float), 2))
        for _, name, likelihood, *rest in rows
    ]
    return float(np.mean([float(row[0]) for row in rows])), outcomes


def fixed_loglikelihood(specification: str, season: int, y: Array) -> float:
    """Our log-likelihood for the model that R names; a failure counts as a loss."""
    model: Any
    if specification.startswith("ETS"):
        model = AutoETS(season, specification=specification)
    else:
        orders = [int(number) for number in re.findall(r"\d+", specification)]
        model = AutoARIMA(
            season,
            order=tuple(orders[:3]),
            seasonal_order=tuple(orders[3:6]) or (0, 0, 0),
            constant="drift" in specification or "non-zero" in specification,
        )
    try:
        return model.fit(y).loglikelihood
    except FitError:
        return -math.inf


def smape_ratio(actual: Array, ours: Array, theirs: Array) -> str:
    """Our mean sMAPE, R's, and their ratio with its standard error over series (rows)."""
    a, b = (
        np.mean(200 * np.abs(actual - forecast) / (np.abs(actual) + np.abs(forecast)), axis=1)
        for forecast in (ours, theirs)
    )
    ratio = a.mean() / b.mean()
    error = np.std(a - ratio * b, ddof=1) / math.sqrt(a.size) / b.mean()
    return f"{a.mean():.2f} / {b.mean():.2f} = {ratio:.3f} ({error:.3f})"


def agreement(
    family: str, season: int, series: pd.DataFrame, theirs: list[Outcome]
) -> dict[str, str]:
    fits = [OURS[family](season).fit(y) for y in series.train]
    actual = np.stack(series.test)
    one_step = np.array([fit.one_step(later) for fit, later in zip(fits, actual, strict=True)])
    multi_step = np.array([fit.forecast(actual.shape[1]) for fit in fits])
    gains = np.array(
        [
            fixed_loglikelihood(r.specification, season, y) - r.loglikelihood
            for r, y in zip(theirs, series.train, strict=True)
        ]
    )
    same = [fit.specification == r.specification for fit, r in zip(fits, theirs, strict=True)]
    return {
        "Series": str(len(series)),
        "One-step sMAPE": smape_ratio(actual, one_step, np.array([r.one_step for r in theirs])),
        "Multi-step sMAPE": smape_ratio(
            actual, multi_step, np.array([r.multi_step for r in theirs])
        ),
        "Likelihood no worse": f"{np.mean(gains > -LIKELIHOOD_SLACK):.1%}",
        "Median gain": f"{np.median(gains):z.2f}",
        "Same model": f"{np.mean(same):.0%}",
    }


def measure(
    family: str, frequency: str, samples: dict[str, pd.DataFrame]
) -> tuple[dict[str, str], dict[str, str]]:
    """A row of the speed table and a row of the agreement table."""
    season = m4.FREQUENCIES[frequency].season
    ours = OURS[family](season).fit
    r_seconds, outcomes = run_r(family, season, samples["R"])
    speed = {
        "Frequency": frequency,
        "Mean length": f"{samples['R'].train.map(len).mean():.0f}",
        "Ours, ms": f"{1e3 * seconds_per_fit(ours, samples['R']):.2f}",
    }
    for name in ("R", *PEERS[family]):
        series = samples[name]
        if series.empty:
            speed[name] = "not run"
            continue
        seconds = r_seconds
        if name != "R":
            seconds = seconds_per_fit(python_peer(name, family, season), series)
        ratio = seconds / seconds_per_fit(ours, series)
        speed[name] = f"{1e3 * seconds:,.1f} ms, {ratio:,.0f}× ({len(series)})"
    print(family, *speed.values(), sep="; ", file=sys.stderr)
    return speed, {"Frequency": frequency, **agreement(family, season, samples["R"], outcomes)}


def draw_samples(frequency: str, share: float) -> dict[str, pd.DataFrame]:
    name = f"m4_{frequency}"
    receipt = receipts.download(m4.__name__, name, strict=False)
    data, origin = receipts.prepare(m4.__name__, name, receipt)
    if not origin["comparable"]:
        sys.exit(f"M4's {frequency} series are needed. Go online, or set OUTSAMPLE_MIRROR.")
    print(f"{frequency}: {origin['note']}")
    column = list(m4.FREQUENCIES).index(frequency)
    return {
        peer: m4.sample(
            data.frame,
            max(math.ceil(share * sizes[column]), 2 * (peer == "R")),
            seed=SEED,
            frequency=frequency,
        )
        for peer, sizes in SIZES.items()
    }


def print_table(title: str, rows: tuple[dict[str, str], ...]) -> None:
    print(f"\n{title}\n\n| {' | '.join(rows[0])} |\n{'|---' * len(rows[0])}|")
    for row in rows:
        print(f"| {' | '.join(row.values())} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--share", type=float, default=1.0, help="scales every sample size")
    parser.add_argument("--models", nargs="+", choices=list(OURS), default=list(OURS))
    choices = list(m4.FREQUENCIES)
    parser.add_argument("--frequencies", nargs="+", choices=choices, default=choices)
    options = parser.parse_args()
    if not 0 < options.share < math.inf:
        parser.error("--share must be a positive number")
    if not (shutil.which("Rscript") and importlib.util.find_spec("statsforecast")):
        sys.exit("Install the peers: pip install statsforecast; apt install r-cran-forecast")
    warnings.simplefilter("ignore")
    samples = {name: draw_samples(name, options.share) for name in options.frequencies}
    for family in options.models:
        rows = [measure(family, frequency, sample) for frequency, sample in samples.items()]
        speeds, agreements = zip(*rows, strict=True)
        print_table(f"{family}: CPU time of a fit, as a multiple of ours (series)", speeds)
        print_table(f"{family}: ours against R (standard error)", agreements)


if __name__ == "__main__":
    try:
        main()
    except OutsampleError as error:
        sys.exit(f"error: {error}")
