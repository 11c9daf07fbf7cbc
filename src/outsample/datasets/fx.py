"""Daily and one-minute exchange rates, with the ECB's daily cross rates as the stand-in.

The tidy table has the columns ``pair``, ``time`` and ``price``.
"""

import datetime
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from outsample.datasets import ecb
from outsample.datasets.fx_files import (
    check_dukascopy_day,
    read_dukascopy_candles,
    read_fred_daily,
    read_fxcm_minutes,
    read_histdata_minutes,
)
from outsample.datasets.source import Data, DataSet, File, Source, pinned

#: The paper's label of each daily rate, with its FRED series and the way that FRED quotes it.
_DAILY = {
    "AUD/USD": ("DEXUSAL", "AUD/USD"),
    "CAD/USD": ("DEXCAUS", "USD/CAD"),
    "DKK/USD": ("DEXDNUS", "USD/DKK"),
    "GBP/USD": ("DEXUSUK", "GBP/USD"),
    "HKD/USD": ("DEXHKUS", "USD/HKD"),
    "JPY/USD": ("DEXJPUS", "USD/JPY"),
}
DAILY_PAIRS = tuple(_DAILY)
MINUTE_PAIRS = ("GBP/USD", "GBP/CAD", "GBP/AUD", "USD/CAD", "USD/JPY", "EUR/USD")

# The prices behind the changes from 16 November 1987 up to, but not including, 16 November 2007.
_DAILY_PERIOD = slice("1987-11-13", "2007-11-15")
_STAND_IN_PERIOD = slice("2005", "2024")  # twenty years too
# The first week of the paper's seven has about 7,000 minutes, and the paper uses 6,000.
_DUKASCOPY_DAYS = tuple(datetime.date(2023, 5, day) for day in range(15, 20))
_DUKASCOPY = "https://datafeed.dukascopy.com/datafeed"


def dukascopy_file(pair: str, day: datetime.date) -> File:
    """One day of bid candles. Dukascopy's addresses count the months from 00."""
    code, kind = pair.replace("/", ""), "BID_candles_min_1.bi5"
    address = f"{_DUKASCOPY}/{code}/{day.year}/{day.month - 1:02}/{day.day:02}/{kind}"
    return File("fx_minute/dukascopy", f"{code}_{day}_{kind}", address, check=check_dukascopy_day)


def tidy(prices: Mapping[str, pd.Series], frequency: str) -> Data:
    frame = pd.concat(prices, names=["pair", "time"]).rename("price").reset_index()
    period = f"{frame['time'].min():%Y-%m-%d} to {frame['time'].max():%Y-%m-%d}"
    return Data(frame, period=period, frequency=frequency)


def read_fred_rates(paths: Mapping[str, Path], period: slice = _DAILY_PERIOD) -> Data:
    """The six daily rates, from FRED's files."""
    prices = {
        pair: read_fred_daily(paths[f"{series}.csv"]).loc[period]
        for pair, (series, _) in _DAILY.items()
    }
    return tidy(prices, "daily")


def _read_dukascopy(paths: Mapping[str, Path]) -> Data:
    prices = {
        pair: pd.concat(
            read_dukascopy_candles(paths[dukascopy_file(pair, day).name], pair, day)
            for day in _DUKASCOPY_DAYS
        )
        for pair in MINUTE_PAIRS
    }
    return tidy(prices, "one-minute")


def _read_pinned_minutes(paths: Mapping[str, Path]) -> Data:
    prices = {
        "GBP/USD": read_fxcm_minutes(paths["gbpusd-m1-bid-2012.csv"]),
        "USD/JPY": read_fxcm_minutes(paths["usdjpy-m1-bid-2013.csv"]),
        "EUR/USD": read_histdata_minutes(paths["DAT_ASCII_EURUSD_M1_201703.csv"]),
    }
    return tidy(prices, "one-minute")


def _cross_rates(quotes: Mapping[str, str], period: slice) -> Data:
    per_euro = ecb.daily_rates().loc[period].assign(EUR=1.0)
    prices = {}
    for pair, quote in quotes.items():
        base, counter = quote.split("/")
        prices[pair] = (per_euro[counter] / per_euro[base]).dropna()
    return tidy(prices, "daily")


def read_ecb_rates(paths: Mapping[str, Path], period: slice = _STAND_IN_PERIOD) -> Data:
    """The six daily rates as the ECB's cross rates, which need no files."""
    return _cross_rates({pair: quote for pair, (_, quote) in _DAILY.items()}, period)


def _minute_stand_in(paths: Mapping[str, Path]) -> Data:
    return _cross_rates({pair: pair for pair in MINUTE_PAIRS}, slice(None))


DATASETS = (
    DataSet(
        "fx_daily",
        title="Daily dollar exchange rates",
        citation="Board of Governors of the Federal Reserve System, release H.10, through FRED",
        terms="Public domain; not redistributed here",
        sources=(
            Source("original", "FRED's six daily rates", read_fred_rates, True, pinned("fx_daily")),
            Source("stand-in", "the ECB's daily cross rates, 2005-2024", read_ecb_rates, False),
        ),
    ),
    DataSet(
        "fx_minute",
        title="One-minute exchange rates",
        citation="Dukascopy Bank, historical data feed; the substitutes are FXCM's and HistData's",
        terms="Under each provider's own terms; not redistributed here",
        sources=(
            Source(
                "original",
                "Dukascopy's bid candles for the first week of the paper's period, with no "
                "checksum, fetched only with dukascopy=true; the paper does not say which 6,000 "
                "minutes it took",
                _read_dukascopy,
                False,
                tuple(
                    dukascopy_file(pair, day) for pair in MINUTE_PAIRS for day in _DUKASCOPY_DAYS
                ),
                # The feed is reported to hang, and its minutes are no more comparable than others.
                opt_in="dukascopy",
            ),
            Source(
                "substitute",
                "three of the six pairs, from other years: GBP/USD in February 2012, USD/JPY in "
                "February 2013 and EUR/USD in March 2017",
                _read_pinned_minutes,
                False,
                pinned("fx_minute"),
            ),
            Source(
                "stand-in",
                "the ECB's daily cross rates in place of one-minute rates",
                _minute_stand_in,
                False,
            ),
        ),
    ),
)
