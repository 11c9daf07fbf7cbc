"""Whether `evaluate` keeps the optimal estimate's gain on M4, though it sets it aside at times.

Run: python benchmarks/stationarity_guard.py

As in Table 2 of stanek2023, each estimate is to foretell the one-step sMAPE of the test period.
"""

import tempfile
from contextlib import suppress
from pathlib import Path

import numpy as np

from outsample.datasets.fetching import fetch
from outsample.datasets.m4 import DATASETS, FREQUENCIES
from outsample.datasets.network import Unobtainable
from outsample.datasets.source import Data
from outsample.evaluation.estimates import RHO_LIMIT, conventional_estimate, fitted_weights
from outsample.evaluation.scheme import Scheme
from outsample.inference.backtest_evidence import weigh
from outsample.numerics.arrays import Array
from outsample.studies.stanek2023.m4_contrasts import contrasts

SERIES = {"yearly": 5000, "quarterly": 1500, "monthly": 400}
ENGINES = ("ets", "arima")


def read(frequency: str) -> Data:
    """The original files, or else the substitute."""
    (dataset,) = (one for one in DATASETS if one.name == f"m4_{frequency}")
    for source in (one for one in dataset.sources if one.files):
        with tempfile.TemporaryDirectory() as cache, suppress(Unobtainable):
            return source.read({file.name: fetch(file, Path(cache)) for file in source.files})
    raise SystemExit(f"M4's {frequency} series cannot be had. Set OUTSAMPLE_MIRROR.")


def foretell(frequency: str, count: int) -> tuple[Array, Array]:
    """The errors by (series, estimate, engine), and where the optimal one was set aside."""
    data, n = read(frequency), FREQUENCIES[frequency].horizon
    runs = [contrasts(data, frequency, engine, count, count, 0, 0) for engine in ENGINES]
    width = runs[0]["window"] + runs[0]["later"].shape[-1]
    parts = [np.split(run["training"].astype(float), np.cumsum(width * (n + 1))) for run in runs]
    errors, set_aside = [], []
    for i, window in enumerate(runs[0]["window"]):
        scheme = Scheme(window, 1, 1, n)
        values = np.array([part[i].reshape(n + 1, -1)[:, : scheme.width] for part in parts])
        values *= scheme.observed()
        evidence = weigh(list(values), scheme)
        estimates = (
            conventional_estimate(values, scheme),
            fitted_weights(values, scheme, RHO_LIMIT).apply(values),
            evidence.estimate.value[:2],
        )
        errors.append(np.array(estimates) - [run["later"][i, :, 0].mean() for run in runs])
        set_aside.append(not evidence.stationary)
    return np.array(errors), np.array(set_aside)


def change(new: Array, old: Array) -> str:
    """Of the mean, in percent, with the standard error of the ratio."""
    ratio = new.mean() / old.mean()
    error = (new - ratio * old).std() / old.mean() / len(old) ** 0.5
    return f"{100 * (ratio - 1):.1f} ({100 * error:.1f})"


def main() -> None:
    print("| Frequency | Series | Set aside | Engine | Optimal | `evaluate` |")
    print("|---|--:|--:|---|--:|--:|")
    for frequency, count in SERIES.items():
        errors, set_aside = foretell(frequency, count)
        for engine, (plain, optimal, ours) in zip(ENGINES, np.square(errors).T, strict=True):
            cells = (f"{count:,}", f"{set_aside.mean():.1%}", engine)
            changes = (change(optimal, plain), change(ours, plain))
            print(f"| {' | '.join((frequency, *cells, *changes))} |", flush=True)


if __name__ == "__main__":
    main()
