"""What the M4 experiment of stanek2023 cost in a finished run, and would cost on all of M4.

Run, where `snakemake stanek2023 --config scale=paper` has run: python benchmarks/m4_study.py
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from outsample.datasets.m4 import FREQUENCIES
from outsample.paths import DERIVED, LOGS
from outsample.pipeline import storage
from outsample.studies.stanek2023.m4_tests import (
    MODELS,
    Sample,
    precision_gain,
    selected_losses,
    selection_gain,
)

ENGINES = "ets_like_r", "arima_like_r"


def read_frequency(frequency: str) -> tuple[pd.DataFrame, dict[str, float]]:
    """The estimates, and the CPU seconds of each rule's jobs, but for those of empty shards."""
    frames, seconds = [], dict.fromkeys((*ENGINES, "+".join(ENGINES)), 0.0)
    folder = DERIVED / "paper/stanek2023/estimates/m4" / frequency / "+".join(ENGINES)
    for frame, header in map(storage.load, folder.glob("*.parquet")):
        if len(frame):
            frames.append(frame)
            for output, step in header["steps"].items():
                if (name := Path(output).parent.name) in seconds:
                    seconds[name] += step["cpu_seconds"]
    if not frames:
        sys.exit(f"{folder} has no estimates. Run: snakemake stanek2023 --config scale=paper")
    return pd.concat(frames), seconds


def print_costs() -> None:
    rows = {}
    for name, frequency in FREQUENCIES.items():
        frame, seconds = read_frequency(name)
        series = frame["id"].nunique()
        projected = sum(seconds.values()) * frequency.count / series
        rows[name] = (series, *seconds.values(), frequency.count, projected / 60)
    rows["all"] = tuple(map(sum, zip(*rows.values(), strict=True)))
    print("| Frequency | Series | ETS, s | ARIMA, s | Weights, s | In M4 | Projected, min |")
    print("|---" + "|--:" * 6 + "|")
    for name, row in rows.items():
        print(f"| {name} | {' | '.join(f'{x:,.0f}' for x in row[:-1])} | {row[-1]:.1f} |")
    records = (LOGS / "paper/stanek2023").rglob("*.tsv")
    memory = pd.concat(pd.read_csv(path, sep="\t") for path in records)["max_rss"]
    print(f"\nLargest job of the study: {pd.to_numeric(memory, errors='coerce').max():.0f} MB")


def _misses(top: np.ndarray, bottom: np.ndarray, draws: list[np.ndarray]) -> float:
    sample = Sample(np.full(len(draws[0]), len(top) / len(draws[0])))
    found = pd.DataFrame(sample.change(top[chosen], bottom[chosen]) for chosen in draws)
    gaps = found["value"] - 100 * top.mean() / bottom.mean()
    return (gaps.abs() > 3 * found["subset_error"]).mean()


def print_coverage(subsets: int = 1000) -> None:
    """How often a random subset is over three of its errors from the value of all yearly series."""
    frame = read_frequency("yearly")[0].query("horizon == 1")
    losses, ones = selected_losses(frame), np.ones(len(frame))
    gains = [precision_gain(frame, model) for model in MODELS]
    ratios = {
        "MSE": [(x, ones) for gain, base in gains for x in (base, base + gain)],
        "Change": [*gains, *(selection_gain(losses, rival) for rival in ("aic", "cv"))],
        "Mean loss": [(loss, ones) for loss in losses.values()],
    }
    rng = np.random.default_rng(0)
    print(f"\n| Subset | {' | '.join(ratios)} |")
    print("|--:" * 4 + "|")
    for size in (30, 100, 400, 1000, 2000):
        draws = [rng.choice(len(frame), size, replace=False) for _ in range(subsets)]
        worst = [max(_misses(*pair, draws) for pair in pairs) for pairs in ratios.values()]
        print(f"| {size:,} | {' | '.join(f'{share:.1%}' for share in worst)} |")


if __name__ == "__main__":
    print_costs()
    print_coverage()
