"""Time and memory of the commands, each run as a process of its own, on simulated files.

Run: python benchmarks/commands.py [start] [panel] [many] [growth]
(Linux or macOS; by default all). With PYTHONPATH=CHECKOUT/src it times another version.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from outsample.seeding import generator

# Quantiles of the lengths in a random 400 of M4's monthly series.
LENGTHS = {0: 61, 0.1: 69, 0.25: 82, 0.5: 202, 0.75: 306, 0.9: 352, 0.99: 600, 1: 1014}
BOTH_ENGINES = ("--model", "ets", "--model", "arima")
# command: (the smaller number of rows, options)
GROWTH = {
    "compare": (100_000, ()),
    "evaluate": (100_000, ("--model", "mean", "--model", "naive")),
    "combine": (10_000, ("--horizon", "4")),
    "mdh": (10_000, ("--column", "y")),
    "volatility": (10_000, ()),
}
# A process of its own, because a child's peak memory starts at its parent's size.
METER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
wall, used = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
per_megabyte = 1e6 if sys.platform == "darwin" else 1e3
print(used.ru_utime + used.ru_stime, wall, used.ru_maxrss / per_megabyte)
"""


class Cost(NamedTuple):
    cpu: float
    wall: float
    megabytes: float


def python_cost(*arguments: str | Path, **variables: str) -> Cost:
    """Of one run. The CPU time includes the command's workers; the memory is the largest one's."""
    command = [sys.executable, "-c", METER, sys.executable, *arguments]
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"} | variables
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    if done.returncode:
        sys.exit(f"python {' '.join(map(str, arguments))} failed: {done.stderr}")
    return Cost(*map(float, done.stdout.split()))


def cost(*arguments: str | Path, **variables: str) -> Cost:
    return python_cost("-m", "outsample", *arguments, **variables)


def write_table(path: Path, rows: int) -> Path:
    """Hourly actual values and two forecasts of them, which also pass for three assets' returns."""
    values = generator(0, "table").normal(size=(rows, 3))
    values[:, 1:] += values[:, :1]
    dates = pd.date_range("1900", periods=rows, freq="h", name="date")
    pd.DataFrame(values.round(4), dates, ["y", "a", "b"]).to_csv(path)
    return path


def write_panel(path: Path, count: int) -> Path:
    """Positive monthly series with a wandering trend, half of them seasonal, in M4's layout."""
    lines = []
    for i in range(count):
        random = generator(0, "panel", i)
        length = int(np.interp(random.random(), list(LENGTHS), list(LENGTHS.values())))
        level, irregular = random.normal(size=(2, length)) * random.uniform(0.005, 0.04, (2, 1))
        trend = lfilter([1], [1, -random.uniform(0, 0.5)], level + random.normal(0.002, 0.002))
        season = np.resize(random.normal(0, 0.08, 12), length) * (i % 2)
        values = random.uniform(1000, 9000) * np.exp(trend.cumsum() + season + irregular)
        lines.append(",".join([f"M{i + 1}", *(f"{value:.1f}" for value in values)]))
    path.write_text("\n".join(lines) + "\n")
    return path


def start(folder: Path) -> None:
    table = write_table(folder / "table.csv", 1000)
    print("| Command | CPU, s | Wall, s |\n|---|--:|--:|")
    commands = {
        "Importing pandas and scipy.special": ["-c", "import pandas, scipy.special"],
        "`--help`": ["-m", "outsample", "--help"],
        "`compare`, 1,000 rows": ["-m", "outsample", "compare", table],
    }
    rounds = [[python_cost(*command) for command in commands.values()] for _ in range(5)]
    for label, (cpu, wall, _) in zip(commands, np.median(rounds, axis=0), strict=True):
        print(f"| {label} | {cpu:.2f} | {wall:.2f} |")
    series, empty = write_panel(folder / "one.csv", 1), str(folder / "cache")
    for label in ("compiling", "compiled"):
        cpu, wall, _ = cost("evaluate", series, *BOTH_ENGINES, NUMBA_CACHE_DIR=empty)
        print(f"| `evaluate`, ETS and ARIMA, one series, {label} | {cpu:.1f} | {wall:.1f} |")


def panel(folder: Path) -> None:
    cost("evaluate", write_panel(folder / "panel.csv", 2), *BOTH_ENGINES)  # compiles, if need be
    used = cost("evaluate", write_panel(folder / "panel.csv", 1000), *BOTH_ENGINES, "--jobs", "2")
    print("| Command | CPU, s | Wall, s |\n|---|--:|--:|")
    print(f"| `evaluate`, ETS and ARIMA, 1,000 series | {used.cpu:.0f} | {used.wall:.0f} |")


def many(folder: Path) -> None:
    values = generator(0, "many").normal(size=(500, 1001))
    values[:, 1:] += values[:, :1]
    names = ["actual", *(f"model{i}" for i in range(1000))]
    pd.DataFrame(values.round(4), columns=names).to_csv(folder / "many.csv", index=False)
    cpu, _, memory = cost("compare", folder / "many.csv")
    print("| Command | CPU, s | Peak memory, MB |\n|---|--:|--:|")
    print(f"| `compare`, 1,000 forecasts of 500 periods | {cpu:.1f} | {memory:,.0f} |")


def growth(folder: Path) -> None:
    print("| Command | Rows | CPU, s | Ratio | Peak memory, MB | Ratio |\n|---" + "|--:" * 5 + "|")
    for command, (rows, options) in GROWTH.items():
        _, small, large = (  # the first run compiles, if need be
            cost(command, write_table(folder / "table.csv", size), *options)
            for size in (200, rows, 10 * rows)
        )
        print(
            f"| `{command}` | {rows:,} → {10 * rows:,} | {small.cpu:.1f} → {large.cpu:.1f} "
            f"| {large.cpu / small.cpu:.1f} | {small.megabytes:,.0f} → {large.megabytes:,.0f} "
            f"| {large.megabytes / small.megabytes:.1f} |",
            flush=True,
        )


def main() -> None:
    parts = {"start": start, "panel": panel, "many": many, "growth": growth}
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or parts:
            parts[name](Path(folder))
            print()


if __name__ == "__main__":
    main()
