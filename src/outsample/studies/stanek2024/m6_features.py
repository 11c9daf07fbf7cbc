"""The M6 training table: a row for each asset and four-week block, Monday to Sunday.

A block may start in any week, which gives the competition's grid of blocks and three shifted
ones. Its target is the asset's quintile within the block; its features end the day before it.
"""

from typing import Any

import numpy as np
import pandas as pd

from outsample.datasets.m6 import BAR_COLUMNS, BOUNDARIES, FIRST_DAY
from outsample.datasets.source import Data
from outsample.numerics.arrays import Array
from outsample.seeding import generator
from outsample.studies.stanek2024.indicators import INDICATORS, Bars
from outsample.studies.stanek2024.quintiles import quintile_shares
from outsample.studies.stanek2024.settings import Blocks

BLOCK_WEEKS = 4
BLOCK_DAYS = 7 * BLOCK_WEEKS
LAGS = range(1, 8)
UNIVERSE_HALF = 50  # a universe has this many stocks, and as many ETFs
#: Blocks that end before this day train the model; those that start after it stop the training.
TRAINING_END = np.datetime64("2022-01-01")
#: The Monday of each week, up to that on which the last round's block starts.
MONDAYS = np.arange(FIRST_DAY, BOUNDARIES[-2] + 7, 7)

#: The inputs of the network in their order: source, feature, transformation and column name.
FEATURES = (
    *(("own", name, "", f"{name} lag {lag}") for name in ("Volatility", "Return") for lag in LAGS),
    *(("TTR", i.name, i.transformation, column) for i in INDICATORS for column in i.columns),
    ("own", "IsETF", "", "IsETF"),
)
#: The arrays of the training table that have an entry for each row.
BY_ROW = ("x", "y", "symbol", "in_m6", "monday", "halted", "y_if_flat")


def universes(assets: pd.DataFrame, extra: int, rng: np.random.Generator) -> list[pd.DataFrame]:
    """The M6 assets, then up to ``extra`` universes dealt at random from the other assets."""
    others = assets[~assets["in_m6"]]
    others = others.iloc[rng.permutation(len(others))]
    number = others.groupby("is_etf").cumcount() // UNIVERSE_HALF
    dealt = (others[number == i] for i in range(extra))
    return [assets[assets["in_m6"]], *(one for one in dealt if len(one) == 2 * UNIVERSE_HALF)]


def _block_means(weeks: Any, daily: Array) -> Array:
    """The mean of each row's finite values over the block that starts in each week."""
    finite = np.isfinite(daily)
    traded, starts = np.unique(weeks, return_index=True)
    weekly = np.zeros((2, len(daily), len(MONDAYS) + BLOCK_WEEKS - 1))
    for total, values in zip(weekly, (np.where(finite, daily, 0), finite), strict=True):
        total[:, traded] = np.add.reduceat(values, starts, axis=1, dtype=np.float64)
    sums, counts = np.sum([weekly[..., i : i + len(MONDAYS)] for i in range(BLOCK_WEEKS)], axis=0)
    return (sums / np.where(counts > 0, counts, np.nan)).T


def _return_and_volatility(days: Any, adjusted: Array) -> tuple[Array, Array]:
    """Last over first close inside each block, and the mean squared daily log return there."""
    first, end = np.searchsorted(days, MONDAYS), np.searchsorted(days, MONDAYS + BLOCK_DAYS)
    traded = end - first > 1
    first, last = first[traded], end[traded] - 1
    squares = np.concatenate([[0], (np.diff(np.log(adjusted)) ** 2).cumsum()])
    returns, volatility = np.full((2, len(MONDAYS)), np.nan)
    returns[traded] = adjusted[last] / adjusted[first] - 1
    volatility[traded] = (squares[last] - squares[first]) / (last - first)
    return returns, volatility


def _earlier(values: Array, blocks: int) -> Array:
    gap = np.full((blocks * BLOCK_WEEKS, *values.shape[1:]), np.nan)
    return np.concatenate([gap, values[: -len(gap)]])


def asset_blocks(asset: Any) -> tuple[Array, Array]:
    """The unstandardised ``FEATURES`` and the return of the block that starts in each week."""
    days = asset.day.astype("datetime64[D]")
    bars = Bars(**{column: np.array(getattr(asset, column)) for column in BAR_COLUMNS})
    returns, volatility = _return_and_volatility(days, bars.adjusted)
    daily = np.vstack([indicator(bars) for indicator in INDICATORS])
    features = np.column_stack(
        [
            *(_earlier(values, lag) for values in (volatility, returns) for lag in LAGS),
            _earlier(_block_means((days - FIRST_DAY).astype(int) // 7, daily), 1),
            np.full(len(MONDAYS), asset.is_etf),
        ]
    )
    return features, returns


def _universe_rows(assets: pd.DataFrame, weeks: Any) -> list[dict[str, Any]]:
    """For each block, the rows of the assets that have had a return before it."""
    blocks = (asset_blocks(asset) for asset in assets.itertuples())
    kept = [(x[weeks].astype(np.float32), returns[weeks]) for x, returns in blocks]
    features, returns = (np.stack(part, axis=1) for part in zip(*kept, strict=True))
    latest_volatility = features[:, :, 0]
    listed = np.maximum.accumulate(~np.isnan(latest_volatility))
    symbols, in_m6 = assets["symbol"].to_numpy(str), assets["in_m6"].to_numpy()
    return [
        {
            "x": features[block, members],
            "y": quintile_shares(returns[block])[members],
            "symbol": symbols[members],
            "in_m6": in_m6[members],
            "monday": np.full(members.sum(), MONDAYS[week]),
            "halted": ~(latest_volatility[block, members] > 0),
            "y_if_flat": np.tile(
                quintile_shares(np.append(returns[block], 0))[-1], (members.sum(), 1)
            ),
        }
        for block, (week, members) in enumerate(zip(weeks, listed, strict=True))
        if members.any()
    ]


def prepare(prices: Data, settings: Blocks, seed: int) -> dict[str, Any]:
    """The training table, with the features standardised within each universe and block.

    Besides ``x`` and ``y``, a row says if the asset's price stood still throughout the previous
    block (``halted``), and in which quintile a return of 0 would have fallen (``y_if_flat``).
    Missing features take their median over the training blocks, which precede every round.
    """
    weeks_before_last = np.arange(len(MONDAYS))[::-1]
    on_grid = weeks_before_last % BLOCK_WEEKS < settings.grids
    weeks = np.flatnonzero(on_grid & (np.datetime64(settings.first_day) <= MONDAYS))
    rng = generator(seed, "stanek2024", "universes")
    dealt = universes(prices.frame, settings.extra_universes, rng)
    sections = [rows for assets in dealt for rows in _universe_rows(assets, weeks)]
    table = {name: np.concatenate([rows[name] for rows in sections]) for name in BY_ROW}

    x, missing = table["x"], ~np.isfinite(table["x"])
    training = table["monday"] + BLOCK_DAYS <= TRAINING_END
    for values, gaps in zip(x.T, missing.T, strict=True):
        known = values[training & ~gaps]
        values[gaps] = np.median(known) if len(known) else 0
    for section in np.split(x[:, :-1], np.cumsum([len(rows["x"]) for rows in sections])[:-1]):
        centred = section - section.mean(axis=0, dtype=np.float64)
        section[:] = centred / (np.sqrt((centred**2).sum(axis=0) / max(len(section) - 1, 1)) + 1e-5)
    return table | {
        "features": np.array(FEATURES),
        "missing": missing.mean(axis=0),
        "universes": np.array(len(dealt)),
        "feature": np.array([column for *_, column in FEATURES]),
        "axes": {
            **dict.fromkeys(("symbol", "in_m6", "monday", "halted"), ("row",)),
            **dict.fromkeys(("y", "y_if_flat"), ("row", "quintile")),
            "x": ("row", "feature"),
            "missing": ("feature",),
            "features": ("feature", "attribute"),
        },
    }
