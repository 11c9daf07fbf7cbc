"""Readers of exchange-rate files. Each returns prices indexed by time, oldest first."""

import datetime
import lzma
from pathlib import Path

import numpy as np
import pandas as pd

from outsample.errors import DataError

_CANDLE = np.dtype(
    [(field, ">i4") for field in ("second", "open", "close", "low", "high")] + [("volume", ">f4")]
)
_CURE = "Delete it, so that it is fetched again."


def read_fred_daily(path: Path) -> pd.Series:
    """A FRED file of dates and values, with or without a header; holidays are dropped."""
    try:
        table = pd.read_csv(path, names=["time", "price"], dtype=str, na_values=".")
        if not table["time"].iloc[0][:1].isdigit():
            table = table.iloc[1:]
        return _prices(pd.to_datetime(table["time"], format="%Y-%m-%d"), table["price"]).dropna()
    except (ValueError, IndexError) as error:
        raise DataError(f"{path} is not a FRED file of daily rates ({error}). {_CURE}") from None


def read_fxcm_minutes(path: Path) -> pd.Series:
    """The closes of a file with the columns ``timestamp,open,high,low,close``, in UTC."""
    try:
        table = pd.read_csv(path, usecols=["timestamp", "close"])
        times = pd.to_datetime(table["timestamp"], format="ISO8601", utc=True)
        return _prices(times.dt.tz_localize(None), table["close"])
    except ValueError as error:
        raise DataError(f"{path} is not an FXCM file of minutes ({error}). {_CURE}") from None


def read_histdata_minutes(path: Path) -> pd.Series:
    """The closes of a HistData file, ``time;open;high;low;close;volume``, on its own clock."""
    try:
        table = pd.read_csv(path, sep=";", header=None, usecols=[0, 4])
        return _prices(pd.to_datetime(table[0], format="%Y%m%d %H%M%S"), table[4])
    except ValueError as error:
        raise DataError(f"{path} is not a HistData file of minutes ({error}). {_CURE}") from None


def _unpack_candles(packed: bytes) -> np.ndarray:
    try:
        records = lzma.decompress(packed, format=lzma.FORMAT_ALONE) if packed else b""
    except lzma.LZMAError:
        raise ValueError("not packed as a .bi5 file is") from None
    return np.frombuffer(records, dtype=_CANDLE)


def check_dukascopy_day(packed: bytes) -> None:
    """Raise ValueError unless ``packed`` holds the candles of a trading day."""
    if not (_unpack_candles(packed)["volume"] > 0).any():
        raise ValueError("no traded minutes")


def read_dukascopy_candles(path: Path, pair: str, day: datetime.date) -> pd.Series:
    """The closes of one day's ``.bi5`` file of minute candles, in UTC.

    The file is LZMA-packed records of the second of the day, four prices in points and the volume.
    Minutes with no volume only repeat the last price, and are dropped.
    """
    try:
        candles = _unpack_candles(path.read_bytes())
    except ValueError as error:
        raise DataError(f"{path} is not a Dukascopy file of candles ({error}). {_CURE}") from None
    traded = candles[candles["volume"] > 0]
    times = pd.Timestamp(day) + pd.to_timedelta(traded["second"].astype(np.int64), unit="s")
    return _prices(times, traded["close"] / (1_000 if pair.endswith("JPY") else 100_000))


def _prices(times: pd.Series | pd.Index, prices: pd.Series | np.ndarray) -> pd.Series:
    index = pd.DatetimeIndex(times, name="time")
    return pd.Series(np.asarray(prices, dtype=np.float64), index, name="price").sort_index()
