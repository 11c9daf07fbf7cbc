"""The M4 competition's series, a data set for each frequency, with M3 as the stand-in.

The tidy table has a row for each series: ``id``, and the arrays ``train`` and ``test``.
"""

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from outsample.datasets.competitions import read_competition
from outsample.datasets.source import Data, DataSet, File, Source, pinned
from outsample.numerics.arrays import Array
from outsample.seeding import generator


@dataclass(frozen=True)
class Frequency:
    """The seasonal period that the studies use, the test length, and the number of M4 series."""

    season: int
    horizon: int
    count: int


FREQUENCIES = {
    "yearly": Frequency(season=1, horizon=6, count=23_000),
    "quarterly": Frequency(season=4, horizon=8, count=24_000),
    "monthly": Frequency(season=12, horizon=18, count=48_000),
    "weekly": Frequency(season=1, horizon=13, count=359),
    "daily": Frequency(season=1, horizon=14, count=4_227),
    "hourly": Frequency(season=24, horizon=48, count=414),
}

_SUBSTITUTES = {
    "quarterly": "all 24,000 series, with training values rounded to about four decimals",
    "monthly": "a random 400 of the 48,000 series",
    "daily": "a random 100 of the 4,227 series",
}


def read_rows(path: Path) -> dict[str, Array]:
    """The series of one M4 file, by their ids."""
    series = {}
    with path.open(encoding="utf-8") as lines:
        next(lines)
        for line in lines:
            name, *values = line.replace('"', "").rstrip(",\r\n").split(",")
            series[name] = np.array(values, dtype=np.float64)
    return series


def sample(series: pd.DataFrame, size: int | None, *, seed: int, frequency: str) -> pd.DataFrame:
    """A seeded sample of the rows, in their order; all if ``size`` is None. Samples are nested."""
    order = generator(seed, "m4 sample", frequency).permutation(len(series))
    return series.iloc[np.sort(order[:size])].reset_index(drop=True)


def _tidy(rows: list[tuple[str, Array, Array]], frequency: str) -> Data:
    frame = pd.DataFrame(rows, columns=["id", "train", "test"])
    return Data(frame, period=f"{len(frame):,} undated series", frequency=frequency)


def _read_m4(frequency: str, paths: Mapping[str, Path]) -> Data:
    train = read_rows(paths[f"{frequency.capitalize()}-train.csv"])
    test = read_rows(paths[f"{frequency.capitalize()}-test.csv"])
    return _tidy([(name, values, test[name]) for name, values in train.items()], frequency)


def _read_m3(frequency: str, paths: Mapping[str, Path]) -> Data:
    m3 = read_competition("M3")
    rows = m3.loc[m3["frequency"] == frequency, ["id", "train", "test"]]
    return _tidy(list(rows.itertuples(index=False)), frequency)


def _dataset(frequency: str) -> DataSet:
    name = f"m4_{frequency}"
    read = functools.partial(_read_m4, frequency)
    sources = [Source("original", f"M4's {frequency} series", read, True, pinned(name))]
    if frequency in _SUBSTITUTES:
        files = tuple(File(f"{name}/substitute", file.name) for file in pinned(name))
        sources.append(Source("substitute", _SUBSTITUTES[frequency], read, True, files))
    in_m3 = frequency in ("yearly", "quarterly", "monthly")
    note = f"M3's {frequency} series" if in_m3 else f"not available, M3 has no {frequency} series"
    sources.append(Source("stand-in", note, functools.partial(_read_m3, frequency), False))
    return DataSet(
        name,
        title=f"M4 competition, {frequency} series",
        citation="Makridakis, Spiliotis and Assimakopoulos (2020), International Journal of "
        "Forecasting 36, 54-74",
        terms="Published openly by the competition's organisers; not redistributed here",
        sources=tuple(sources),
    )


DATASETS = tuple(_dataset(frequency) for frequency in FREQUENCIES)
