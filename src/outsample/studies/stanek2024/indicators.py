"""The daily technical indicators of Table 3.3, with the definitions and windows of R's TTR.

TA-Lib computes those that it defines alike. The rest are put together from its moving windows.
Every value depends on its own day and earlier days alone.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import talib
from numpy.lib.stride_tricks import sliding_window_view

from outsample.numerics.arrays import Array


@dataclass(frozen=True)
class Bars:
    """One asset's trading days. ``adjusted`` is the close adjusted for dividends."""

    high: Array
    low: Array
    close: Array
    adjusted: Array
    volume: Array

    @property
    def hlc(self) -> tuple[Array, Array, Array]:
        return self.high, self.low, self.close


Outputs = Array | tuple[Array, ...]


def _lag(x: Array, days: int = 1) -> Array:
    return np.concatenate([np.full(days, np.nan), x])[: len(x)]


def _change(x: Array, days: int = 1) -> Array:
    return x - _lag(x, days)


def _log_change(x: Array, days: int = 1) -> Array:
    return _change(np.log(x), days)


def _windows(x: Array, days: int) -> Array:
    return sliding_window_view(np.concatenate([np.full(days - 1, np.nan), x]), days)


def _sum(x: Array, days: int) -> Array:
    """A moving sum that, unlike a running total, is exactly 0 over days without a change."""
    return np.convolve(np.concatenate([np.full(days - 1, np.nan), x]), np.ones(days), "valid")


def _adx(bars: Bars) -> Outputs:
    parts = (talib.PLUS_DI, talib.MINUS_DI, talib.DX, talib.ADX)
    return tuple(part(*bars.hlc, 14) for part in parts)


def _aroon(bars: Bars) -> Outputs:
    """TTR starts a day sooner than TA-Lib, so the first day is given twice."""
    high, low = (np.concatenate([x[:1], x]) for x in (bars.high, bars.low))
    down, up = talib.AROON(high, low, 20)
    return up[1:], down[1:], (up - down)[1:]


def _true_bounds(bars: Bars) -> tuple[Array, Array]:
    return np.maximum(bars.high, _lag(bars.close)), np.minimum(bars.low, _lag(bars.close))


def _atr(bars: Bars, days: int) -> Outputs:
    return talib.TRANGE(*bars.hlc), talib.ATR(*bars.hlc, days), *_true_bounds(bars)


def _bollinger(bars: Bars) -> Outputs:
    typical = talib.TYPPRICE(*bars.hlc)
    up, centre, down = talib.BBANDS(typical, 20, 2, 2)
    return down, centre, up, (typical - down) / (up - down)


def _close_location(bars: Bars) -> Array:
    location = (2 * bars.close - bars.low - bars.high) / (bars.high - bars.low)
    return np.where(bars.high == bars.low, 0, location)


def _chaikin_volatility(bars: Bars) -> Outputs:
    spread = talib.EMA(bars.high - bars.low, 10)
    return spread / _lag(spread, 10) - 1


def _chande_momentum(bars: Bars) -> Outputs:
    moves = _change(bars.adjusted)
    return 100 * _sum(moves, 14) / _sum(np.abs(moves), 14)


def _correlation_trend(bars: Bars, days: int = 20) -> Outputs:
    """The rank correlation of the price with time."""
    windows = np.ascontiguousarray(_windows(bars.adjusted, days).T)
    ranks = np.zeros(windows.shape, np.int8)  # twice the centred ranks, ties averaged
    for other in windows:
        ranks += (windows > other).view(np.int8) - (windows < other).view(np.int8)
    time = np.arange(days) - (days - 1) / 2
    correlation = time @ ranks / np.linalg.norm(time) / np.linalg.norm(ranks, axis=0)
    return np.where(np.isnan(windows[0]), np.nan, correlation)


def _donchian(bars: Bars, days: int = 10) -> tuple[Array, Array, Array]:
    high, low = talib.MAX(bars.high, days), talib.MIN(bars.low, days)
    return high, (high + low) / 2, low


def _elastic_average(bars: Bars, days: int = 10) -> Outputs:
    """Each day's price gets the day's share of the last ``days`` days' volume."""
    shares = np.nan_to_num(bars.volume / _sum(bars.volume, days))
    average = [np.nan] * (days - 1) + bars.close[days - 1 : days].tolist()
    for price, share in zip(bars.close[days:].tolist(), shares[days:].tolist(), strict=True):
        average.append(average[-1] + share * (price - average[-1]))
    return np.array(average[: len(shares)])


def _hull_average(bars: Bars) -> Outputs:
    return talib.WMA(2 * talib.WMA(bars.close, 10) - talib.WMA(bars.close, 20), 4)


def _know_sure_thing(bars: Bars) -> Outputs:
    terms = ((1, 10, 10), (2, 15, 10), (3, 20, 10), (4, 30, 15))
    averages = [w * talib.SMA(_log_change(bars.adjusted, lag), days) for w, lag, days in terms]
    kst = 100 * np.sum(averages, axis=0)
    return kst, talib.SMA(kst, 9)


def _macd(bars: Bars) -> Outputs:
    macd = 100 * (talib.EMA(bars.adjusted, 12) / talib.EMA(bars.adjusted, 26) - 1)
    return macd, talib.EMA(macd, 9)


def _price_bands(bars: Bars) -> Outputs:
    centre = talib.SMA(bars.close, 20)
    width = 2 * talib.STDDEV(centre - talib.SMA(bars.close, 2), 20)
    return centre - width, centre, centre + width


def _percent_rank(bars: Bars) -> Outputs:
    return (1 + np.sign(bars.close[:, None] - _windows(bars.close, 100)).mean(axis=1)) / 2


def _stochastic_momentum(bars: Bars) -> Outputs:
    high, _, low = _donchian(bars, 13)
    high, low = np.fmax(high, bars.high), np.fmin(low, bars.low)  # a day's own, at the start
    offset, spread = (
        talib.EMA(talib.EMA(part, 25), 2) for part in (bars.close - (high + low) / 2, high - low)
    )
    smi = 200 * offset / spread
    return smi, talib.EMA(smi, 9)


def _signal_to_noise(bars: Bars, days: int) -> Outputs:
    return np.abs(_change(bars.close, days)) / talib.ATR(*bars.hlc, days)


def _trend_detection(bars: Bars) -> Outputs:
    momentum = np.nan_to_num(_change(bars.close, 20))
    direction = _sum(momentum, 20)
    return np.abs(direction) - _lag(_sum(np.abs(momentum), 20), 20), direction


def _trix(bars: Bars) -> Outputs:
    trix = talib.TRIX(bars.adjusted, 20)
    return trix, talib.EMA(trix, 20)


def _vertical_horizontal(bars: Bars) -> Outputs:
    spread = talib.MAX(bars.adjusted, 28) - talib.MIN(bars.adjusted, 28)
    return spread / _sum(np.abs(_change(bars.adjusted)), 28)


def _volatility(bars: Bars) -> Outputs:
    return np.sqrt(260) * _windows(_log_change(bars.adjusted), 9).std(axis=1, ddof=1)


def _williams_accumulation(bars: Bars) -> Outputs:
    (high, low), move = _true_bounds(bars), _change(bars.close)
    steps = np.where(move > 0, bars.close - low, bars.close - high) * (move != 0)
    return np.concatenate([steps[:1], steps[1:].cumsum()])


def _zero_lag_average(bars: Bars) -> Outputs:
    """An EMA of the price plus its change over 5.5 days, started from the mean of ten prices."""
    ahead = 2 * bars.close - (_lag(bars.close, 5) + _lag(bars.close, 6)) / 2
    return talib.EMA(np.concatenate([bars.close[:10], ahead[10:]]), 10)


@dataclass(frozen=True)
class Indicator:
    """One call of an indicator. ``name`` and ``arguments`` are TTR's.

    ``transformation`` is ``Norm.`` (divided by the close), ``diff(1)`` or empty.
    """

    name: str
    compute: Callable[[Bars], Outputs]
    outputs: tuple[str, ...] = ("",)
    transformation: str = ""
    arguments: str = ""
    needs_range: bool = True  # false if closes suffice, without highs, lows and volumes

    @property
    def columns(self) -> tuple[str, ...]:
        call = f"{self.name}({self.arguments})" if self.arguments else self.name
        return tuple(f"{call} {output}".strip() for output in self.outputs)

    def raw(self, bars: Bars) -> Array:
        """The indicator before its transformation, a row for each output."""
        if self.needs_range and np.isnan(bars.high).all():
            return np.full((len(self.outputs), len(bars.close)), np.nan)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.atleast_2d(np.array(self.compute(bars)))

    def __call__(self, bars: Bars) -> Array:
        values = self.raw(bars)
        if self.transformation == "diff(1)":
            return np.diff(values, prepend=np.nan)
        if self.transformation == "Norm.":
            values[[output != "%B" for output in self.outputs]] /= bars.close
        return values


_of_closes = partial(Indicator, needs_range=False)
_RANGES = ("true range", "average", "true high", "true low")
_SIGNAL = ("", "signal")

INDICATORS = (
    Indicator("ADX", _adx, ("DI+", "DI-", "DX", "")),
    Indicator("aroon", _aroon, ("up", "down", "oscillator")),
    *(Indicator("ATR", partial(_atr, days=n), _RANGES, "Norm.", f"n={n}") for n in (7, 14, 28)),
    Indicator("BBands", _bollinger, ("lower", "centre", "upper", "%B"), "Norm."),
    Indicator("CCI", lambda b: talib.CCI(*b.hlc, 20)),
    Indicator("chaikinAD", lambda b: talib.AD(*b.hlc, b.volume), transformation="diff(1)"),
    Indicator("chaikinVolatility", _chaikin_volatility),
    Indicator("CLV", _close_location),
    Indicator("CMF", lambda b: _sum(_close_location(b) * b.volume, 20) / _sum(b.volume, 20)),
    _of_closes("CMO", _chande_momentum),
    _of_closes("CTI", _correlation_trend),
    _of_closes("DEMA", lambda b: talib.DEMA(b.close, 10), transformation="Norm."),
    Indicator("DonchianChannel", _donchian, ("high", "middle", "low"), "Norm."),
    _of_closes("EMA", lambda b: talib.EMA(b.close, 10), transformation="Norm."),
    Indicator("EVWMA", _elastic_average, transformation="Norm."),
    _of_closes(
        "GMMA",
        lambda b: tuple(talib.EMA(b.close, n) for n in (10, 30, 60)),
        ("10", "30", "60"),
        "Norm.",
        "short=10, long=c(30, 60)",
    ),
    _of_closes("HMA", _hull_average, transformation="Norm."),
    _of_closes("KST", _know_sure_thing, _SIGNAL),
    _of_closes("MACD", _macd, _SIGNAL),
    Indicator("MFI", lambda b: talib.MFI(*b.hlc, b.volume, 14)),
    Indicator("OBV", lambda b: talib.OBV(b.close, b.volume), transformation="diff(1)"),
    _of_closes("PBands", _price_bands, ("lower", "centre", "upper"), "Norm."),
    _of_closes("ROC", lambda b: _log_change(b.close)),
    _of_closes("RSI", lambda b: talib.RSI(b.close, 14)),
    _of_closes("runPercentRank", _percent_rank, arguments="n=100"),
    Indicator("SMI", _stochastic_momentum, _SIGNAL),
    *(Indicator("SNR", partial(_signal_to_noise, days=n), arguments=f"n={n}") for n in (20, 60)),
    _of_closes("TDI", _trend_detection, ("", "direction"), "Norm."),
    _of_closes("TRIX", _trix, _SIGNAL),
    Indicator("ultimateOscillator", lambda b: talib.ULTOSC(*b.hlc, 7, 14, 28)),
    _of_closes("VHF", _vertical_horizontal),
    _of_closes("volatility", _volatility),
    Indicator("williamsAD", _williams_accumulation, transformation="diff(1)"),
    Indicator("WPR", lambda b: -talib.WILLR(*b.hlc, 14) / 100),
    _of_closes("ZLEMA", _zero_lag_average, transformation="Norm."),
)
