"""The experiment's windows and asset sets. Time is counted in half years."""

import itertools
import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from outsample.seeding import generator

MODELS = ("sCAW", "dCAW", "fCAW", "rCAW")
ASSETS = 10
#: The assets of the later realised covariances.
LATER_ASSETS = 6
TRADING_DAYS, MONTHS = 126, 6  # in a half year
#: Estimation windows of 2, 2.5, ..., 5 years.
LENGTHS = range(4, 11)
#: Windows of 2, 3 and 4 years: the rows of Table 2.1 that are legible for all four models.
RANKED_LENGTHS = (4, 6, 8)
#: The half years that are forecast, numbered from the one after the first two years.
TEST_PERIODS = range(1, 14)

#: The test periods from August 2007 on: the housing crisis.
CRISIS = range(10, 14)
#: The paper leaves this day of extreme losses out of the lower panel of Figure 2.4.
OUTLIER = np.datetime64("2007-02-27")
#: What identifies a run: one asset set on one window.
RUN = ["n", "draw", "length", "test_period"]

_HALF_YEARS = LENGTHS[0] + len(TEST_PERIODS)


def half_year(observations: int) -> int:
    """The observations in a half year: 126, or as many as a shorter stand-in can spare."""
    return min(TRADING_DAYS, observations // _HALF_YEARS)


def first_month(test_period: int) -> int:
    """The month in which a test period begins, counted from 0 at the start of the data."""
    return (LENGTHS[0] + test_period - 1) * MONTHS


@dataclass(frozen=True)
class Window:
    """An estimation window of ``length`` half years that ends where ``test_period`` begins."""

    length: int
    test_period: int

    def slices(self, observations: int) -> tuple[slice, slice]:
        """The estimation and the test sample, within so many observations."""
        size = half_year(observations)
        end = (LENGTHS[0] + self.test_period - 1) * size
        return slice(end - self.length * size, end), slice(end, end + size)


def window_count(length: int) -> int:
    """How many windows of this length the data hold."""
    return _HALF_YEARS - length


def windows(test_periods: Collection[int] = TEST_PERIODS) -> list[Window]:
    """The windows before these test periods: 70 for all of them."""
    return [
        Window(length, period)
        for length in LENGTHS
        for period in TEST_PERIODS[-window_count(length) :]
        if period in test_periods
    ]


def set_count(size: int, wanted: int, among: int = ASSETS) -> int:
    """``wanted``, unless there are fewer sets of ``size`` assets."""
    return min(wanted, math.comb(among, size))


def asset_set(size: int, draw: int, seed: int, among: int = ASSETS) -> list[int]:
    """The ``draw``-th of the sets of ``size`` assets, in a seeded order without repeats."""
    sets = list(itertools.combinations(range(among), size))
    order = generator(seed, "anatolyev2023", "assets", size).permutation(len(sets))
    return list(sets[order[draw]])
