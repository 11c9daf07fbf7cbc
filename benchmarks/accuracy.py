"""The forecasts of AutoETS and AutoARIMA beside R's, on series that played no part in tuning.

Needs Rscript with the forecast package, and M4 (OUTSAMPLE_MIRROR, or the network). Prints Markdown
tables, in about 20 CPU-minutes, nearly all of them R's. Run: python benchmarks/accuracy.py
"""

import argparse
import hashlib
import math
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from outsample.datasets import m4, receipts
from outsample.datasets.competitions import read_competition
from outsample.errors import FitError, OutsampleError
from outsample.models.arima.model import AutoARIMA
from outsample.models.ets.model import AutoETS
from outsample.numerics.arrays import Array

SEED = 0
OURS = {"ETS": AutoETS, "ARIMA": AutoARIMA}
#: Series of M4, by frequency from yearly to hourly.
SIZES = {"ETS": (4000, 400, 100, 100, 50, 60), "ARIMA": (700, 175, 42, 70, 35, 5)}
POOLED = ("M1", "Tourism")
LIKELIHOOD_SLACK = 0.05


@dataclass(frozen=True)
class Outcome:
    """What is compared of one automatic fit."""

    specification: str
    seconds: float
    loglikelihood: float
    aic: float
    one_step: Array
    multi_step: Array
    fitted: Array


def run_r(family: str, series: pd.DataFrame, keep: Path | None = None) -> list[Outcome]:
    """R's fits. Its replies are kept in the folder ``keep``, and read from there the next time."""
    question = "".join(
        " ".join(map(str, [row.season, row.test.size, *row.train, *row.test])) + "\n"
        for row in series.itertuples()
    )
    kept = keep / f"{family}-{hashlib.sha256(question.encode()).hexdigest()[:16]}" if keep else None
    if kept and kept.is_file():
        reply = kept.read_text()
    else:
        command = ["Rscript", str(Path(__file__).with_name("engines.R")), family]
        reply = subprocess.check_output(command, input=question, text=True)
        if kept:
            kept.parent.mkdir(parents=True, exist_ok=True)
            kept.write_text(reply)
    outcomes = []
    for line, test in zip(reply.splitlines(), series["test"], strict=True):
        name, *fields = line.split("\t")
        numbers, *arrays = np.split(np.array(fields, float), 3 + test.size * np.arange(3))
        outcomes.append(Outcome(" ".join(name.split()), *numbers, *arrays))
    return outcomes


def read_m4(frequency: str) -> pd.DataFrame:
    name = f"m4_{frequency}"
    receipt = receipts.download(m4.__name__, name, strict=False)
    data, origin = receipts.prepare(m4.__name__, name, receipt)
    if not origin["comparable"]:
        sys.exit(f"M4's {frequency} series are needed. Go online, or set OUTSAMPLE_MIRROR.")
    return data.frame.assign(season=m4.FREQUENCIES[frequency].season)


def samples(family: str) -> Iterator[tuple[str, pd.DataFrame]]:
    """M4's series with odd numbers, since ETS was tuned on the even ones; and for ETS two more."""
    for frequency, size in zip(m4.FREQUENCIES, SIZES[family], strict=True):
        series = read_m4(frequency)
        odd = series[series["id"].str[1:].astype(int) % 2 == 1]
        yield f"M4 {frequency}", m4.sample(odd, size, seed=SEED, frequency=frequency)
    if family == "ETS":
        yield from ((name, read_competition(name)) for name in POOLED)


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


def losses(row: Any, one_step: Array, multi_step: Array) -> list[float]:
    """A series' one-step sMAPE, multi-step sMAPE and multi-step MASE."""
    smapes = [
        np.mean(200 * np.abs(row.test - f) / (np.abs(row.test) + np.abs(f)))
        for f in (one_step, multi_step)
    ]
    scale = np.mean(np.abs(row.train[row.season :] - row.train[: -row.season]))
    return [*smapes, np.mean(np.abs(row.test - multi_step)) / scale]


def ratio(ours: Array, theirs: Array) -> str:
    """Our mean loss over R's, with its standard error over series."""
    value = ours.mean() / theirs.mean()
    error = np.std(ours - value * theirs, ddof=1) / math.sqrt(ours.size) / theirs.mean()
    return f"{value:.3f} ({error:.3f})"


def agreement(family: str, series: pd.DataFrame, theirs: list[Outcome]) -> dict[str, str]:
    mine, others, gains, same = [], [], [], []
    for row, r in zip(series.itertuples(), theirs, strict=True):
        fit = OURS[family](row.season).fit(row.train)
        mine.append(losses(row, fit.one_step(row.test), fit.forecast(row.test.size)))
        others.append(losses(row, r.one_step, r.multi_step))
        gains.append(fixed_loglikelihood(r.specification, row.season, row.train) - r.loglikelihood)
        same.append(fit.specification == r.specification)
    ratios = map(ratio, np.transpose(mine), np.transpose(others))
    return {
        "Series": f"{len(series):,}",
        **dict(zip(("One-step sMAPE", "Multi-step sMAPE", "Multi-step MASE"), ratios, strict=True)),
        "Likelihood no worse": f"{np.mean(np.array(gains) > -LIKELIHOOD_SLACK):.0%}",
        "Same model": f"{np.mean(same):.0%}",
    }


def print_table(title: str, rows: list[dict[str, str]]) -> None:
    print(f"\n{title}\n\n| {' | '.join(rows[0])} |\n|:--{'|--:' * (len(rows[0]) - 1)}|")
    for row in rows:
        print(f"| {' | '.join(row.values())} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", nargs="+", choices=list(OURS), default=list(OURS))
    parser.add_argument("--keep", type=Path, help="a folder for R's forecasts, to use them again")
    options = parser.parse_args()
    if not shutil.which("Rscript"):
        sys.exit("Install the peer: apt install r-cran-forecast")
    for family in options.models:
        runs = {name: (s, run_r(family, s, options.keep)) for name, s in samples(family)}
        if family == "ETS":
            (first, of_first), (second, of_second) = (runs[name] for name in POOLED)
            runs[" and ".join(POOLED)] = pd.concat([first, second]), of_first + of_second
        rows = [{"Data": name, **agreement(family, *run)} for name, run in runs.items()]
        print_table(f"{family}: our mean loss over R's (standard error)", rows)


if __name__ == "__main__":
    try:
        main()
    except OutsampleError as error:
        sys.exit(f"error: {error}")
