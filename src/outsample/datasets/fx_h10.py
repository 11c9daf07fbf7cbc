"""The daily dollar rates of release H.10 after the sample of escanciano2024, as ``fx`` has them.

A ``pair`` is named like "HKD/USD", whichever way the release quotes it. The Venezuelan bolívar is
left out: it was redenominated, and stands still on most days.
"""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from outsample.datasets import ecb, fx
from outsample.datasets.source import Data, DataSet, Source, pinned

#: Our classification: the central bank pegs the currency, or steers it closely. The daily changes
#: of these eight have a standard deviation under 0.5%, and those of all the others one above it.
MANAGED = tuple(f"{code}/USD" for code in ("CNY", "HKD", "INR", "LKR", "MYR", "SGD", "THB", "TWD"))
#: The Danish krone is pegged to the euro, and so floats against the dollar.
FLOATING = tuple(
    f"{code}/USD"
    for code in (
        *("AUD", "BRL", "CAD", "CHF", "DKK", "EUR", "GBP"),
        *("JPY", "KRW", "MXN", "NOK", "NZD", "SEK", "ZAR"),
    )
)
_PERIOD = slice("2007-11-15", None)  # from the paper's last price


def _tidy(by_currency: pd.DataFrame) -> Data:
    prices = by_currency.add_suffix("/USD").filter([*MANAGED, *FLOATING])
    return fx.tidy({str(pair): rate.dropna() for pair, rate in prices.items()}, "daily")


def _read_original(paths: Mapping[str, Path]) -> Data:
    # Of the six rows of headings, the fourth has the currencies' codes.
    path, other_headings = paths["exchange_rates.csv"], [0, 1, 2, 4, 5]
    rates = pd.read_csv(
        path, skiprows=other_headings, index_col=0, parse_dates=True, na_values="ND"
    )
    return _tidy(rates.loc[_PERIOD])


def _read_substitute(paths: Mapping[str, Path]) -> Data:
    per_euro = ecb.daily_rates().loc[_PERIOD].dropna(axis=1).assign(EUR=1.0)
    return _tidy(per_euro.div(per_euro["USD"], axis=0))


DATASETS = (
    DataSet(
        "fx_h10",
        title="Daily dollar exchange rates of 2007-2026, for the trial on new data",
        citation="Board of Governors of the Federal Reserve System, release H.10; the substitute: "
        + ecb.CITATION,
        terms="Public domain; not redistributed here",
        sources=(
            Source(
                "original", "22 of the release's 23 rates", _read_original, True, pinned("fx_h10")
            ),
            Source(
                "substitute",
                "the ECB's cross rates to 2024, for those of the currencies that it quotes "
                "throughout, fixed at another hour",
                _read_substitute,
                False,
            ),
        ),
    ),
)
