"""Dates as people write them, turned into ``datetime64``."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import NamedTuple

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import Array
from outsample.reading.frequency import Times, in_seconds, spacing, weekdays
from outsample.reading.source import DateOrder, Source, quoted

# English, German, French, Spanish and Dutch.
_MONTH_NAMES = (
    "january januar jänner janvier enero januari",
    "february februar février febrero februari",
    "march märz mrz mars marzo maart mrt",
    "april avril abril",
    "may mai mayo mei",
    "june juni juin junio",
    "july juli juillet julio",
    "august août agosto augustus",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre diciembre",
)
MONTHS = {
    spelling: number
    for number, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for spelling in (name, name[:3], name[:4])
    if spelling != "jui"  # juin or juillet
}
_FIELDS = {
    "Y": r"(?P<year>[12]\d{3})",
    "X": r"(?P<year>[12]\d{3}|\d\d)",
    "M": r"(?P<month>\d\d?)",
    "N": r"(?P<name>[a-zäéû]{3,10})",
    "D": r"(?P<day>\d\d?)(?:st|nd|rd|th)?",
    "Q": r"(?P<quarter>[1-4])",
    "H": r"(?P<half>[12])",
    "W": r"(?P<week>\d\d?)",
    "E": r"(?P<either>\d\d?)",
    "O": r"(?P<other>\d\d?)",
    "_": r"[-/.,:' ]{0,2}",
    "~": r"(?:[-/]|\. ?)",
}
_SPELLINGS = [
    re.compile("".join(_FIELDS.get(letter, letter) for letter in spelling))
    for spelling in (
        *("Y~M~D[.]?", "E~O~X", "Y[-/:]M", "Y_mM", "M[-/]Y", "Y年M月(?:D日)?"),
        *("D_N_X", "N_X", "N_D[-/, ]+X", "Y_N(?:_D)?"),
        *("X_qQ", "qQ[-/,' ]+X", "Qq_X", "Y_[hs]H", "Y_wW"),
    )
]
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* ")
_CLOCK = re.compile(
    r",?[ t](\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap]m)? ?(?:z|utc|gmt)?"
    r"(?:([-+])(\d\d):?(\d\d)?)?$"
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d:\d\d)?", re.ASCII)
_RANGE = re.compile(r"^\d{4}-\d\d-\d\d/(?=\d{4}-\d\d-\d\d$)")
_EPOCH = datetime(1970, 1, 1)


class _Written(NamedTuple):
    """A date's parts. If ``swappable``, the month and day could be the other way round."""

    year: int
    month: int
    day: int
    seconds: float
    utc_offset: int
    swappable: bool


def _split(text: str) -> _Written | None:
    text = " ".join(unicodedata.normalize("NFKC", text).lower().split())
    text = _RANGE.sub("", _WEEKDAY.sub("", text))
    seconds, offset = 0.0, 0
    if clock := _CLOCK.search(text):
        hour, minute, second, noon, sign, offset_hours, offset_minutes = clock.groups("0")
        hours = int(hour) if noon == "0" else int(hour) % 12 + 12 * (noon == "pm")
        seconds = 3600 * hours + 60 * int(minute) + float(second.replace(",", "."))
        offset = int(sign + "1") * (3600 * int(offset_hours) + 60 * int(offset_minutes))
        text = text[: clock.start()]
    match = next(filter(None, (spelling.fullmatch(text) for spelling in _SPELLINGS)), None)
    if match is None:
        return None
    parts = {field: value for field, value in match.groupdict().items() if value}
    year, day = int(parts["year"]), int(parts.get("day") or parts.get("other") or 1)
    if "name" in parts:
        month = MONTHS.get(parts["name"], 0)
    elif "quarter" in parts:
        month = 3 * int(parts["quarter"]) - 2
    elif "half" in parts:
        month = 6 * int(parts["half"]) - 5
    elif "week" in parts:
        monday = date.fromisocalendar(year, 1, 1) + timedelta(weeks=int(parts["week"]) - 1)
        year, month, day = monday.year, monday.month, monday.day
    else:
        month = int(parts.get("month") or parts["either"])
    return _Written(year, month, day, seconds, offset, "either" in parts) if month else None


def is_date(text: str) -> bool:
    """Whether the text is spelt like a date."""
    return len(text) < 50 and bool(_ISO.fullmatch(text) or _split(text))


def _full_years(written: Sequence[_Written]) -> dict[int, int]:
    """Two-digit years as the shortest span that they allow, ending between 1950 and 2049."""
    years = sorted({parts.year for parts in written if parts.year < 100})
    if not years:
        return {}
    last = years[int(np.argmax(np.diff([*years, years[0] + 100])))]
    end = last + (2000 if last < 50 else 1900)
    return {year: end - (last - year) % 100 for year in years}


def runs_through_nights(clocks: Iterable[float]) -> bool:
    """Whether times of these seconds since midnight are best taken in UTC, if they have a zone.

    Days and opening hours keep their local times, whatever daylight saving does to the offset.
    """
    distinct = set(map(int, clocks))
    return len(distinct) > 1 and min(distinct) < 4 * 3600


def _assemble(written: Sequence[_Written], order: DateOrder) -> Times:
    """The dates under one order of day and month; NaT where that gives no real date."""
    years = _full_years(written)
    to_utc = runs_through_nights(parts.seconds for parts in written)
    times = np.full(len(written), "NaT", dtype="datetime64[us]")
    for i, (year, month, day, seconds, offset, swappable) in enumerate(written):
        if swappable and order == DateOrder.DAY_FIRST:
            month, day = day, month
        try:
            midnight = datetime(years.get(year, year), month, day)
        except ValueError:
            continue
        whole = (midnight - _EPOCH).days * 86400 - offset * to_utc
        times.view(np.int64)[i] = whole * 10**6 + round(seconds * 1e6)
    return times


def _is_regular(times: Times) -> bool:
    steps = spacing(np.unique(times)).steps
    return steps is not None and steps.size >= 0.8 * steps.sum()


def _in_likelier_order(written: Sequence[_Written], texts: Sequence[str], source: Source) -> Times:
    if source.date_order or not any(parts.swappable for parts in written):
        return _assemble(written, source.date_order or DateOrder.MONTH_FIRST)
    readings = {order: _assemble(written, order) for order in DateOrder}
    one, other = readings.values()
    if np.isnat(one).any() or np.isnat(other).any() or (one == other).all():
        return min(one, other, key=lambda times: int(np.isnat(times).sum()))
    i = int(np.argmax(one != other))
    regular = [order for order, times in readings.items() if _is_regular(times)]
    if len(regular) != 1:
        raise InputError(
            f"The date {quoted(texts[i])} could have the day or the month first, and no other "
            "date settles it. Pass --date-order dmy or --date-order mdy."
        )
    times = readings[regular[0]]
    source.notify(
        f"Read {quoted(texts[i])} as {times[i].astype('datetime64[D]')}, which spaces the dates "
        "evenly; --date-order overrides this."
    )
    return times


def not_a_date(
    cells: Sequence[str], is_faulty: Callable[[str], bool], place: Callable[[int], str]
) -> InputError:
    """The error that names the first faulty cell."""
    i, text = next((i, text) for i, text in enumerate(cells) if is_faulty(text))
    fault = f"{quoted(text)} in {place(i)} is not a date" if text else f"No date in {place(i)}"
    return InputError(
        f"{fault}. Write it like 2024-01-31, or pass --date-column none to take the rows in the "
        "file's order."
    )


def parse_dates(cells: Sequence[str], place: Callable[[int], str], source: Source) -> Times:
    """The cells' dates. ``place(i)`` tells the user where cell ``i`` is."""
    if all(map(_ISO.fullmatch, cells)):
        with suppress(ValueError):  # a day that does not exist is named below
            return np.array(cells, dtype="datetime64[s]")
    position = {text: i for i, text in enumerate(dict.fromkeys(cells))}
    written = [parts for parts in map(_split, position) if parts]
    if len(written) < len(position):
        raise not_a_date(cells, lambda text: _split(text) is None, place)
    times = _in_likelier_order(written, list(position), source)
    if np.isnat(times).any():
        raise not_a_date(cells, lambda text: np.isnat(times[position[text]]), place)
    return in_seconds(times)[[position[cell] for cell in cells]]


def _from_months(months: Array) -> Times:
    """Dates from months counted since the year 0."""
    return (np.rint(months).astype(np.int64) - 1970 * 12).astype("M8[M]").astype("M8[s]")


def from_weeks(years: Array, weeks: Array) -> Times:
    """The Mondays of numbered weeks: ISO's, unless the years show another count of them."""
    fourths = _from_months(12 * years).astype("datetime64[D]") + np.timedelta64(3, "D")
    mondays = fourths + (7 * (weeks - 1) - weekdays(fourths)).astype("timedelta64[D]")
    _, first, year = np.unique(years, return_index=True, return_inverse=True)
    lasts, starts = np.full(first.size, 52.0), np.ones(first.size)
    np.maximum.at(lasts, year, weeks)
    np.minimum.at(starts, year, weeks)
    if (np.diff(years[first]) == 1).all():
        # Shops and health offices give week 53 to other years than ISO does, or to none.
        since_first = (np.cumsum(lasts - starts + 1) - lasts)[year] + weeks
        earliest = int(since_first.argmin())
        days = 7 * (since_first - since_first[earliest])
        mondays = mondays[earliest] + days.astype("timedelta64[D]")
    return mondays.astype("datetime64[s]")


def dates_from_numbers(values: Array, day_zero: str | None = None) -> Times | None:
    """Dates from 20240131, 202401, 202452, 2024.25 or Unix time, and from Excel's day numbers if
    their ``day_zero`` is given. None if the numbers are none of these."""
    low, high = values.min(), values.max()
    whole = bool((values == np.rint(values)).all())
    if whole and low >= 1000_01_01 and high <= 2999_12_31:
        texts = [f"{v // 10000}-{v // 100 % 100:02}-{v % 100:02}" for v in map(int, values)]
        try:
            return np.array(texts, dtype="datetime64[s]")
        except ValueError:
            return None
    if whole and low >= 1000_01 and high <= 2999_12:
        year, part = np.divmod(values, 100)
        if part.min() >= 1 and part.max() <= 12:
            return _from_months(12 * year + part - 1)
        in_weeks = 52 <= part.max() <= 53 and np.ptp(year) > 0 and low >= 1900_00
        return from_weeks(year, part) if in_weeks else None
    if not whole and low >= 1000 and high < 3000:
        year, month = np.floor(values), values % 1 * 100
        if np.abs(month - np.rint(month)).max() < 1e-6 and 0.5 < month.min() <= month.max() < 12.5:
            return _from_months(12 * year + month - 1)
        on_months = np.abs(values * 12 - np.rint(values * 12)).max() < 0.07
        return _from_months(values * 12) if on_months else None
    if day_zero and low >= 3000 and high < 80_000:
        return np.datetime64(day_zero, "s") + np.rint(values * 86400).astype("timedelta64[s]")
    for per_second in (1, 1e3, 1e6, 1e9):
        if whole and low >= 1e8 * per_second and high < 5e9 * per_second:
            return in_seconds(np.rint(values * (1e6 / per_second)).astype("datetime64[us]"))
    return None
