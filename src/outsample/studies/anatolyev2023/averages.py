"""Means over the runs of the paper's design, from however many of them were made.

A run stands for those like it that were left out. Two things make a mean uncertain: the random
asset sets, in the paper as here, and at reduced size the choice of test periods. The market's
history is the same on both sides, and so is the one set of all ten assets: they add no error.
"""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from outsample.reporting.exhibit import Cell, Effect, Label
from outsample.studies.anatolyev2023.design import (
    ASSETS,
    LENGTHS,
    RUN,
    set_count,
    window_count,
    windows,
)

SIZES = range(2, ASSETS + 1)
#: The window lengths that the paper shows: 2, 3, 4 and 5 years.
SHOWN_LENGTHS = (4, 6, 8, 10)
_PAPER_SETS = 4
#: Fewer test periods, or fewer numbers of assets, say nothing of the error of a mean over them.
_FEWEST = 3


@dataclass(frozen=True)
class Average:
    """A mean with its standard error, and that of the same mean in the paper."""

    value: float
    std_error: float
    paper_std_error: float

    def cell(self, row: Label, column: Label, *, comparable: bool = True, **marks: Any) -> Cell:
        return Cell(
            row,
            column,
            self.value,
            std_error=self.std_error,
            paper_std_error=self.paper_std_error,
            comparable=comparable,
            note="" if comparable else "part of the design behind this mean was not run",
            **marks,
        )


def weights(runs: pd.DataFrame) -> pd.Series:
    """How many runs of the paper's design each row stands for."""
    in_paper = runs["n"].map(lambda n: set_count(n, _PAPER_SETS)) * runs["length"].map(window_count)
    return in_paper / runs.groupby(["n", "length"])["n"].transform("size")


def _sampled(count: int, population: int) -> float:
    """The variance of the mean of a sample without replacement, over that of one draw."""
    return 1 / count - 1 / population


def average(
    runs: pd.DataFrame,
    column: str,
    *,
    n: int | None = None,
    length: int | None = None,
    noise: str | None = None,
    periods: int | None = None,
) -> Average:
    """The mean of ``column`` over one model's runs, or those with ``n`` assets and one ``length``.

    The variance between asset sets is pooled over all ``n``, since four sets alone say little
    about it; with one set of each size, the variance between sizes stands in. Runs with the same
    test period count as one, which errs on the wide side. The column ``noise`` holds each run's
    own Monte Carlo variance. The test periods stand for ``periods`` in all, or for the paper's.
    """
    row = runs if length is None else runs[runs["length"] == length]
    row = row.assign(weight=weights(row))
    cell = row if n is None else row[row["n"] == n]
    if cell.empty:
        return Average(math.nan, 0.0, 0.0)
    shares = cell["weight"] / cell["weight"].sum()

    totals = row.assign(total=row[column] * row["weight"]).groupby(["n", "draw"])
    by_set = totals["total"].sum() / totals["weight"].sum()
    between_sets = by_set.groupby("n").var().mean()
    if math.isnan(between_sets):
        between_sets = by_set.var() if len(by_set) > 1 else 0.0
    ours = theirs = 0.0
    for size in cell["n"].unique():
        variance = between_sets * shares[cell["n"] == size].sum() ** 2
        ours += variance * _sampled(len(by_set[size]), math.comb(ASSETS, size))
        theirs += variance * _sampled(set_count(size, _PAPER_SETS), math.comb(ASSETS, size))

    periods = periods or window_count(cell["length"].min())
    ours += runs[column].var(ddof=0) * _sampled(cell["test_period"].nunique(), periods)
    if noise:
        ours += (shares**2 * cell[noise]).sum()
        theirs += (shares**2 * cell[noise] / cell["weight"]).sum()
    return Average(float(shares @ cell[column]), math.sqrt(ours), math.sqrt(theirs))


def by_model(runs: pd.DataFrame, column: str) -> pd.DataFrame:
    """A row a run, with each model's ``column`` under its name."""
    return runs.pivot(index=RUN, columns="model", values=column).reset_index()


def mean_of(runs: pd.DataFrame, values: pd.Series) -> Average:
    """The mean of ``values``, one for each of ``runs``, over the stretch of history they span."""
    periods = int(np.ptp(runs["test_period"])) + 1 if len(runs) else None
    return average(runs.assign(judged=values), "judged", periods=periods)


def slope_terms(runs: pd.DataFrame, y: pd.Series, x: pd.Series) -> pd.Series:
    """Values whose mean, and its error, are those of the least-squares slope of ``y`` on ``x``.

    For an ``x`` of true and false, the slope is the difference between the two groups' means.
    """
    shares = weights(runs) / weights(runs).sum()
    x, y = (each - shares @ each for each in (x.astype(float), y.astype(float)))
    if x.nunique() < 2:
        return y * math.nan
    leverage = x / (shares @ x**2)
    slope = shares @ (leverage * y)
    return slope + leverage * (y - slope * x)


def effect(
    name: str,
    runs: pd.DataFrame,
    values: pd.Series,
    side: Literal["below", "above"],
    boundary: float = 0,
    digits: int = 2,
) -> Effect:
    """The mean of ``values``, which the paper puts on one ``side`` of a ``boundary``."""
    mean = mean_of(runs, values)
    return Effect(name, mean.value, side, boundary, digits=digits).with_error(mean.std_error)


def against_two_years(runs: pd.DataFrame) -> pd.DataFrame:
    """Each longer window's loss over that of two years, for the same assets and test period."""
    same = ["n", "draw", "test_period", "model"]
    shortest = runs.loc[runs["length"] == LENGTHS[0], [*same, "stein"]]
    pairs = runs[runs["length"] > LENGTHS[0]].merge(shortest, on=same, suffixes=("", "_shortest"))
    ratio = pairs["stein"] / pairs["stein_shortest"]
    return pairs.assign(
        ratio=ratio, yearly=100 * (ratio - 1) / ((pairs["length"] - LENGTHS[0]) / 2)
    )


def spans_sizes(runs: pd.DataFrame) -> bool:
    """Whether the runs have small, middling and large sets of assets, as the paper's do."""
    sizes = np.unique(runs["n"])
    return len(sizes) >= _FEWEST and sizes[0] <= SIZES[1] and sizes[-1] >= SIZES[-2]


def obstacle(runs: pd.DataFrame) -> str:
    """Why no claim is judged, unless the runs span the sizes and several test periods."""
    enough = spans_sizes(runs) and runs["test_period"].nunique() >= _FEWEST
    return "" if enough else "so little of the design"


def size_of(runs: pd.DataFrame) -> str:
    """What was run, in words."""
    sets = len(runs[["n", "draw"]].drop_duplicates())
    count = len(runs[["length", "test_period"]].drop_duplicates())
    paper_sets = sum(set_count(n, _PAPER_SETS) for n in SIZES)
    if (sets, count) == (paper_sets, len(windows())):
        return f"{sets} asset sets with {count} windows each, as in the paper"
    return (
        f"{sets} asset sets (the paper has {paper_sets}), each with {count} of the "
        f"{len(windows())} windows"
    )
