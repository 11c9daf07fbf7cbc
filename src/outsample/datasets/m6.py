"""The M6 competition: price histories, the official prices, and Staněk's submitted forecasts.

The tidy table has a row for each asset, with these columns:

- ``symbol``, ``is_etf``, and ``in_m6`` (false for the assets that serve in training only);
- the arrays ``day`` (days since 1970), ``high``, ``low``, ``close``, ``adjusted`` and ``volume``,
  over the asset's own trading days; high, low and volume are NaN where only closes are known;
- ``official``, the prices at the 13 ``BOUNDARIES`` of the rounds, and ``submitted``, five
  probabilities for each of the 12 rounds; both are empty where there are none.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from outsample.datasets import ecb
from outsample.datasets.source import Data, DataSet, Source, pinned
from outsample.numerics.arrays import Array

ROUNDS = 12
#: A round runs from the close of one of these Fridays to the close of the next.
BOUNDARIES = np.datetime64("2022-03-04") + 28 * np.arange(ROUNDS + 1)
FIRST_DAY = np.datetime64("2000-01-03")
BAR_COLUMNS = ("high", "low", "close", "adjusted", "volume")

_RENAMED = {"RE": "EG"}  # Everest changed its ticker after the competition
_NONE = np.empty(0)


def _dividend_factors(adjusted: Array, dividends: Array) -> Array:
    """Each day's ratio of adjusted to traded price, recovered from the dividends after it."""
    factors = np.ones(len(adjusted))
    for day in np.flatnonzero(dividends[1:])[::-1] + 1:
        traded = adjusted[day - 1] / factors[day] + dividends[day]
        factors[:day] = adjusted[day - 1] / traded
    return factors


def read_bars(path: Path) -> pd.DataFrame:
    """One asset's daily prices, from any of the four layouts that the files come in."""
    with path.open(encoding="utf-8") as lines:
        has_three_headers = lines.readline().startswith("Price,")
    table = pd.read_csv(path, index_col=0, skiprows=[1, 2] if has_three_headers else None)
    table.index = pd.to_datetime(table.index.str[:10], format="%Y-%m-%d")
    table = table.rename(columns=str.lower).rename(
        columns={"adj close": "adjusted", "adjclose": "adjusted"}
    )
    table = table.dropna(subset=["high", "low", "close", "volume"])
    if "adjusted" not in table:  # then all its prices are adjusted ones
        table["adjusted"] = table["close"]
    if "dividends" in table:
        factors = _dividend_factors(table["adjusted"].to_numpy(), table["dividends"].to_numpy())
        table[["high", "low", "close"]] = table[["high", "low", "close"]].div(factors, axis=0)
    return table[list(BAR_COLUMNS)]


def _closes_only(closes: pd.Series) -> pd.DataFrame:
    bars = pd.DataFrame({"close": closes, "adjusted": closes}).dropna()
    return bars.reindex(columns=BAR_COLUMNS)


def _at_boundaries(prices: pd.Series) -> Array:
    return prices.dropna().asof(pd.DatetimeIndex(BOUNDARIES)).to_numpy()


def _asset(
    symbol: str, bars: pd.DataFrame, is_etf: bool, official: Array = _NONE, submitted: Array = _NONE
) -> dict[str, Any]:
    bars = bars.loc[FIRST_DAY : BOUNDARIES[-1]]
    return {
        "symbol": symbol,
        "is_etf": is_etf,
        "in_m6": len(official) > 0,
        "day": bars.index.to_numpy("datetime64[D]").astype(np.int32),
        **{column: bars[column].to_numpy(np.float64) for column in BAR_COLUMNS},
        "official": official,
        "submitted": submitted,
    }


def _tidy(assets: list[dict[str, Any]]) -> Data:
    days = np.concatenate([asset["day"] for asset in assets]).astype("datetime64[D]")
    return Data(pd.DataFrame(assets), f"{days.min()} to {days.max()}", frequency="daily")


def _read_m6(paths: Mapping[str, Path]) -> Data:
    universe = pd.read_csv(paths["M6_Universe.csv"], encoding="utf-8-sig")
    closes = pd.read_csv(paths["AdjClose.csv.gz"], index_col=0, parse_dates=True)
    official = pd.read_csv(paths["assets_m6.csv"], parse_dates=["date"])
    official = official.pivot(index="date", columns="symbol", values="price")
    official = official.rename(columns=_RENAMED)
    submitted = pd.concat(
        pd.read_csv(paths[f"submission_{number + 1}.csv"], sep=";", index_col="ID")
        for number in range(ROUNDS)
    )
    submitted = submitted.rename(index=_RENAMED).filter(like="Rank")

    assets = []
    for symbol, is_etf in zip(universe["symbol"], universe["class"] == "ETF", strict=True):
        path = paths.get(f"{'etfs' if is_etf else 'stocks'}/{symbol}.csv")
        bars = read_bars(path) if path else _closes_only(closes[symbol])
        record = _at_boundaries(official[symbol]), submitted.loc[symbol].to_numpy().ravel()
        assets.append(_asset(symbol, bars, is_etf, *record))
    for name in sorted(file.name for file in pinned("m6_extra") if file.name in paths):
        assets.append(_asset(Path(name).stem, read_bars(paths[name]), name.startswith("etfs/")))
    return _tidy(assets)


def _read_currencies(paths: Mapping[str, Path]) -> Data:
    prices = 1 / ecb.daily_rates()
    quoted = prices.loc[BOUNDARIES[0]].dropna().index
    return _tidy(
        [
            _asset(code, _closes_only(prices[code]), False, _at_boundaries(prices[code]))
            for code in quoted
        ]
    )


DATASETS = (
    DataSet(
        "m6",
        title="M6 competition: prices and submitted forecasts",
        citation="Makridakis, Spiliotis, Hollyman, Petropoulos, Swanson and Gaba, the M6 "
        "competition; submissions by Filip Staněk; price histories from public copies of Yahoo "
        "Finance and other vendors' data",
        terms="Published in public repositories, the prices under their vendors' terms; not "
        "redistributed here",
        sources=(
            Source(
                "original",
                "the official prices and the submissions; the histories for training are a later "
                "vintage, with 100 extra assets where the author had 900",
                _read_m6,
                comparable=True,
                files=(
                    *pinned("m6"),
                    *pinned("m6_ohlcv", optional=True),  # AdjClose.csv.gz has their closes
                    *pinned("m6_extra", optional=True),
                ),
            ),
            Source(
                "stand-in",
                "euro prices of the currencies that the ECB quotes: closes only, no submissions",
                _read_currencies,
                comparable=False,
            ),
        ),
    ),
)
