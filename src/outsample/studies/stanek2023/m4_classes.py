"""Classifies every M4 series as trending or not, and seasonal or not, at the 5% level."""

import math

import numpy as np
import pandas as pd

from outsample.datasets.m4 import FREQUENCIES
from outsample.datasets.source import Data
from outsample.numerics.arrays import Array
from outsample.studies.stanek2023.choices import Competition

LEVEL = 0.05
_TUNED = Competition()


def cox_stuart_pvalue(y: Array, parts: int = 3) -> float:
    """The two-sided sign test for trend, on the first and the last of the ``parts`` of ``y``."""
    size = len(y)
    pairs = -(-size // parts)
    changes = y[-pairs:] - y[:pairs]
    count = max(np.count_nonzero(changes > 0), np.count_nonzero(changes < 0))
    z = (abs(count - size / (2 * parts)) - 0.5 * (size <= 30)) / math.sqrt(size / (4 * parts))
    return math.erfc(z / math.sqrt(2))


def qs_pvalue(y: Array, season: int) -> float:
    """The QS test: Ljung-Box on the differences at one and two seasons, if both are positive."""
    x = np.diff(y)
    x -= x.mean()
    size, lags = len(x), (season, 2 * season)
    products = [x[lag:] @ x[:-lag] for lag in lags]
    if min(products) <= 0:
        return 1.0
    terms = sum((p / (x @ x)) ** 2 / (size - lag) for p, lag in zip(products, lags, strict=True))
    return math.exp(-size * (size + 2) * terms / 2)


def _classes(train: Array, test: Array, season: int, choices: Competition) -> dict[str, bool]:
    whole = np.concatenate((train, test))
    in_thirds = choices.trend_test == "thirds of the series"
    trend = cox_stuart_pvalue(whole) if in_thirds else cox_stuart_pvalue(train, 2)
    tested = whole if choices.season_test == "whole series" else train
    untested = season == 1 and choices.season_test == "only at periods above 1"
    return {
        "trending": trend < LEVEL,
        "seasonal": not untested and qs_pvalue(tested, season) < LEVEL,
    }


def classify(data: list[Data], choices: Competition = _TUNED) -> pd.DataFrame:
    """A row for each series. One of a subset ``represents`` its share of all M4's series."""
    rows = []
    for part in data:
        frequency, frame = FREQUENCIES[part.frequency], part.frame
        for name, train, test in frame.itertuples(index=False):
            rows.append(
                {
                    "frequency": part.frequency,
                    "id": name,
                    **_classes(train, test, frequency.season, choices),
                    "training_length": len(train),
                    "test_length": len(test),
                    "represents": 1.0
                    if part.status == "stand-in"
                    else frequency.count / len(frame),
                }
            )
    return pd.DataFrame(rows)
