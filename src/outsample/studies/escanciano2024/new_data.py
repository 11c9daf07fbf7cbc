"""The three tests on the daily rates of 2007-2015, which the paper never saw.

A learner's *score* is its t ratio over √P: the mean of y·ŷ over its root mean square. Like a
correlation, it does not grow with the test part, so it can be compared with the paper's.
"""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from outsample.datasets.fx import DAILY_PAIRS
from outsample.numerics.long_run_variance import bartlett_variance, floor_power
from outsample.reporting.effect_plot import effect_plot
from outsample.reporting.exhibit import Effect, Plot, Table, Trial
from outsample.studies.escanciano2024.labels import other_regressors, split_label
from outsample.studies.escanciano2024.rate_tables import HKD, pvalue_table
from outsample.studies.escanciano2024.settings import Learners

_OTHERS = tuple(pair for pair in DAILY_PAIRS if pair != HKD)
_NEGLIGIBLE = 0.05  # as a correlation, it would explain a quarter of a per cent of the variance
SCORE = "A learner's score is its t ratio over √P, which is like a correlation."


def score(later: pd.DataFrame, test: str, share: float, *pairs: str) -> tuple[float, float]:
    """The mean score over ``pairs``, and its standard error.

    The rates are averaged day by day, so the error allows for dependence between them as well as
    over time.
    """
    chosen = (later["test"] == test) & (later["test_share"] == share) & later["pair"].isin(pairs)
    if not chosen.any():
        return math.nan, math.nan
    products = np.stack(later.loc[chosen, "products"].to_list())
    daily = (products / np.sqrt(np.mean(products**2, axis=1, keepdims=True))).mean(axis=0)
    variance = bartlett_variance(daily, floor_power(daily.size, 1, 3))
    return float(daily.mean()), math.sqrt(variance / daily.size)


def mean_score(later: pd.DataFrame, test: str, share: float, *pairs: str) -> Effect:
    """That score, as an effect that the paper has for HKD and no other rate."""
    value, error = score(later, test, share, *pairs)
    rates = pairs[0][:3] if len(pairs) == 1 else "the other five rates"
    name = f"{test}'s score t/√P for {rates} at {split_label(share)}"
    if pairs == (HKD,):
        return Effect(name, value, "above", 0).with_error(error)
    return Effect(name, value, "below", _NEGLIGIBLE).with_error(error)


def table_new_data(later: pd.DataFrame, design: Learners) -> Table:
    """Table 4 on the later years."""
    rejecting = later[later["pvalue"] < 0.05]
    found = "; ".join(
        f"{' and '.join(tests.unique())} for {str(pair)[:3]}"
        for pair, tests in rejecting.groupby("pair")["test"]
    )
    obstacle = other_regressors(design)
    trial = Trial(
        "Do the learners find the Hong Kong dollar predictable, and no other rate?",
        "the six daily rates from November 2007 to January 2015",
        (
            mean_score(later, "Ridge", 0.5, HKD),
            mean_score(later, "OLS", 0.2, HKD),
            mean_score(later, "Ridge", 0.5, *_OTHERS),
        ),
        caveat=f"Rejections at 5%: {len(rejecting)} of {len(later)} tests"
        + (f" ({found})." if found else "."),
        power="So short a sample would confirm the published scores for Hong Kong about one time "
        "in five.",
        obstacle=obstacle and f"This run has {obstacle}.",
    )
    table = pvalue_table(later, DAILY_PAIRS, [])
    return replace(table, notes=[*table.notes, SCORE], trial=trial)


def figure_new_data(later: pd.DataFrame) -> Plot:
    hong_kong = {
        f"{test}, {split_label(share)}": mean_score(later, test, share, HKD)
        for share in later["test_share"].unique()
        for test in ("Ridge", "OLS")
    }
    others = {pair: mean_score(later, "Ridge", 0.5, pair) for pair in _OTHERS}
    others["Their mean"] = mean_score(later, "Ridge", 0.5, *_OTHERS)
    panels = {"Score for HKD/USD": hong_kong, "Ridge's score at π=1 for the other rates": others}
    return effect_plot(panels, f"{later['size'].max():,} changes of each rate", [SCORE])
