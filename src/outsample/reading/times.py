"""Which column of a table holds the time, or which columns together."""

import re
from collections.abc import Sequence

import numpy as np

from outsample.numerics.arrays import Array
from outsample.reading.cells import Kind
from outsample.reading.dates import dates_from_numbers, from_weeks, not_a_date, parse_dates
from outsample.reading.frequency import DAY, HOUR, Times, clock, in_seconds, spacing, weekdays
from outsample.reading.names import DATE_NAMES, TARGET, TIME_NAMES, VALUE_NAMES, words
from outsample.reading.numbers import is_number, to_number
from outsample.reading.source import DecimalMark, quoted
from outsample.reading.table import Column, InputTable

_INDEX_NAME = re.compile(r"|index|level0|unnamed\d+(level\d+)?|row|rownames")
_PARTS = {
    "year": r"(iso|epi|mmwr|fiscal|calendar)?(year|yr)|jahr|année|año|jaar",
    "quarter": r"quarter|qtr|quartal",
    "month": r"month|mon|monat|mois|mes|maand",
    "week": r"(iso|epi|mmwr|fiscal|calendar)?(week|wk)(no|nr|num|number|ofyear)?|kw|woche|semaine",
    "day": r"day(ofmonth)?|tag|jour|día|dag",
    "hour": r"(hour|hr)(s|ending|beginning|ofday)?|he|stunde|heure|hora|uur|time|uhrzeit"
    r"|(settlement)?period|halfhour|interval",
    "minute": r"minute|min",
    "weekday": r"weekday|dayofweek|dow|dayofyear|doy",
}


def _plain_numbers(texts: Sequence[str]) -> Array | None:
    for mark in DecimalMark:
        values = {text: to_number(text, mark) for text in set(texts)}
        if all(value is not None and abs(value) < 1e20 for value in values.values()):
            return np.array([values[text] for text in texts])
    return None


def _from_text(table: InputTable, columns: Sequence[Column]) -> Times:
    texts = [text for column in columns for text in column.texts]

    def place(i: int) -> str:
        which, row = divmod(i, len(table.rows))
        return table.place(columns[which])(row)

    if columns[0].kind is not Kind.NUMBER:
        return parse_dates(texts, place, table.source)
    if (values := _plain_numbers(texts)) is None:
        raise not_a_date(texts, lambda text: _plain_numbers([text]) is None, place)
    return values


def parse_times(table: InputTable, *columns: Column) -> Times:
    """The times in these columns, one after the other and all read alike."""
    typed = [c.typed for c in columns if c.typed is not None and not np.isnan(c.typed).any()]
    is_typed = len(typed) == len(columns) and len({column.kind for column in columns}) == 1
    times = np.concatenate(typed) if is_typed else _from_text(table, columns)
    if times.dtype.kind == "M":
        return in_seconds(times)
    times = times.astype(np.float64)
    counts_by_one = np.ptp(times) < np.unique(times).size
    in_days = not counts_by_one or (columns[0].key in DATE_NAMES and times.min() >= 10_000)
    dates = dates_from_numbers(times, table.format.day_zero if in_days else None)
    return times if dates is None else dates


def _counts_rows(table: InputTable, column: Column) -> bool:
    """Whether a column of numbers with no telling name runs evenly, as years or a counter do."""
    if column.key in VALUE_NAMES or len(column.rows) < 3 or not column.is_whole:
        return False
    times = parse_times(table, column)
    if not ((times[1:] > times[:-1]).all() or (times[1:] < times[:-1]).all()):
        return False
    found = spacing(np.sort(times))
    if times.dtype.kind == "M":
        return found.frequency is not None
    return bool(np.ptp(times) < times.size * (1 if column.header else 1.2))


def _holds_years(column: Column) -> bool:
    """Whether it has every year of a span: under a name with that word, or in order, repeating."""
    is_named = bool(words(column.header) & {"fy", "year", "yr"})
    if not (column.is_whole or is_named) or column.key in VALUE_NAMES:
        return False
    # A spreadsheet may have written 1,995.
    found = [re.fullmatch(r"([12])\W?([890]\d\d)", text) for text in dict.fromkeys(column.texts)]
    years = [int(match[1] + match[2]) for match in found if match]
    if not (1 < len(years) == len(found) == np.ptp(years) + 1 and 1800 <= years[0] <= 2100):
        return False
    in_turn = np.isin(np.diff(column.codes), (0, 1, 1 - len(years))).all()
    repeats = 3 < len(years) <= len(column.rows) / 2
    return is_named or bool(in_turn and years == sorted(years) and repeats)


def is_time_name(column: Column) -> bool:
    """Whether the name says so, unless it is one like T or DAY above returns or prices."""
    if column.key not in TIME_NAMES:
        is_target = column.key != "target" and TARGET.fullmatch(column.key) and column.is_whole
        return bool(is_target) or _holds_years(column)
    if column.kind is not Kind.NUMBER or column.key in (*DATE_NAMES, "year"):
        return True
    values = _plain_numbers([text for text in column.texts[:100] if is_number(text)])
    if values is None or (values == np.rint(values)).all():
        return True
    rises = np.diff(values) > 0
    return bool(max(rises.sum(), (~rises).sum()) >= 0.9 * rises.size)


def _part(column: Column) -> str | None:
    return next((part for part, name in _PARTS.items() if re.fullmatch(name, column.key)), None)


def _counts(column: Column, most: int) -> Array | None:
    """The whole numbers in cells such as 7, W07 or Hour 7, if none is above ``most``."""
    found = {text: re.fullmatch(r"[^\d-]*([0-9]{1,4})(\.0+)?", text) for text in set(column.texts)}
    numbers = {text: float(match[1]) for text, match in found.items() if match}
    if len(numbers) < len(found) or max(numbers.values()) > most:
        return None
    return np.array([numbers[text] for text in column.texts])


def _time_of_day(parts: dict[str, Column]) -> tuple[Array, list[Column]] | None:
    """Seconds since midnight, from 14:30 or from the number of the hour, half or quarter hour."""
    if (column := parts.get("hour")) is None:
        return None
    pattern = re.compile(r"(\d\d?):(\d\d)(?::(\d\d))?(?:\.\d+)? ?([ap]m)?", re.IGNORECASE)
    seconds = {}
    for text in set(column.texts):
        if match := pattern.match(text):
            hour, minute, second, noon = match.groups("0")
            hours = int(hour) if noon == "0" else int(hour) % 12 + 12 * (noon.lower() == "pm")
            seconds[text] = 3600.0 * hours + 60 * int(minute) + int(second)
    if len(seconds) == column.distinct:
        return np.array([seconds[text] for text in column.texts]), [column]
    if (counts := _counts(column, 100)) is None:
        return None
    if "minute" in parts and (minutes := _counts(parts["minute"], 59)) is not None:
        return 3600 * counts + 60 * minutes, [column, parts["minute"]]
    a_day = 24 if counts.max() <= 25 else 48 if counts.max() <= 50 else 96
    if re.search("period|interval", column.key) and counts.max() < a_day - 1:
        return None
    from_one = counts.min() >= 1 and counts.max() >= a_day
    return (counts - from_one) * DAY / a_day, [column]


def _from_parts(table: InputTable, parts: dict[str, Column]) -> tuple[Times, list[Column]] | None:
    """Dates from a year with a month (and a day), a quarter or a week."""
    if "year" not in parts:
        return None
    year = parts["year"]
    if "week" in parts and "day" not in parts:
        years, weeks = _counts(year, 2999), _counts(parts["week"], 54)
        # Beside a month, a number up to 5 is the week of that month.
        if years is not None and weeks is not None and ("month" not in parts or weeks.max() > 5):
            return from_weeks(years, weeks), [year, parts["week"]]
    if "month" in parts:
        used = [parts[part] for part in ("year", "month", "day") if part in parts]
        texts = ["-".join(cells) for cells in zip(*(part.texts for part in used), strict=True)]
    elif "quarter" in parts:
        used = [year, parts["quarter"]]
        pairs = zip(year.texts, used[1].texts, strict=True)
        texts = [f"{number}Q{quarter.lstrip('Qq')}" for number, quarter in pairs]
    else:
        return None
    return parse_dates(texts, table.place(used[1]), table.source), used


def _time_column(table: InputTable, free: Sequence[Column]) -> Column | None:
    """The likeliest single column. A date that never changes, as of a download, comes last."""
    dated = [column for column in free if column.kind is Kind.DATE]
    numeric = [c for c in free if c.kind is Kind.NUMBER and is_time_name(c)]
    moving = [column for column in dated if column.distinct > 1]
    for group in (moving, numeric, dated):
        targets = (column for column in group if TARGET.fullmatch(column.key))
        if group:
            return next(targets, None) or table.first_named(TIME_NAMES, group) or group[0]
    return None


def _by_position(table: InputTable, free: Sequence[Column]) -> tuple[Times | None, list[Column]]:
    source, first = table.source, table.columns[0]
    if unread := table.first_named(TIME_NAMES, [c for c in free if is_time_name(c)]):
        source.notify(
            f"Cannot read {unread.title} ({quoted(unread.cells[0])}) as dates, so the rows are "
            "taken as oldest first and without gaps. Dates like 2024-01-31 would be checked."
        )
        return None, [unread]
    if first not in free or len(table.columns) == 1 or not _counts_rows(table, first):
        return None, []
    if not _INDEX_NAME.fullmatch(first.key) or table.header is None:
        source.notify(f"Took {first.title} for the time; --date-column none keeps it as data.")
    return parse_times(table, first), [first]


def find_times(table: InputTable, free: Sequence[Column]) -> tuple[Times | None, list[Column]]:
    """Each row's time, if the table has any, and the columns that gave it."""
    given = table.source.date_column
    if given is not None and given.lower() == "none":
        return None, []
    column = _time_column(table, free) if given is None else table.find(given, "--date-column")
    parts = {part: c for c in free[::-1] if c.kind is not Kind.MISSING and (part := _part(c))}
    is_dated = column is not None and (column.kind is Kind.DATE or given is not None)
    found = None if is_dated else _from_parts(table, parts)
    if found:
        times, used = found
    elif column:
        times, used = parse_times(table, column), [column]
    else:
        return _by_position(table, free)
    if times.dtype.kind == "M" and parts.get("hour") not in used and not clock(times).any():
        within = _time_of_day(parts) if np.unique(times).size < times.size else None
        if within:
            return times + within[0].astype("timedelta64[s]"), used + within[1]
    return times, used


def is_index(table: InputTable, column: Column) -> bool:
    """Whether the column is a row index that a program wrote out, or a part of the date."""
    is_part = _part(column) and column.key not in ("min", "hours") and column.is_whole
    if is_time_name(column) or column.key == "id" or (is_part and _counts(column, 366) is not None):
        return True
    unnamed = table.header is not None and bool(_INDEX_NAME.fullmatch(column.key))
    leads = column in table.columns[:2] or bool(column.header)
    if unnamed and leads and column.is_whole:
        return True
    return column is table.columns[0] and len(table.columns) > 2 and _counts_rows(table, column)


def is_part_of(times: Times | None, column: Column) -> bool:
    """Whether in every row the column has the date's month, quarter, day, weekday or hour."""
    if times is None or times.dtype.kind != "M" or not column.is_whole or column.distinct < 3:
        return False
    months, days = times.astype("datetime64[M]"), times.astype("datetime64[D]")
    month, day = months.astype(np.intp) % 12, (days - months).astype(np.intp)
    parts = (month, month // 3, day, weekdays(times), clock(times) // HOUR)
    return any((column.whole_numbers == part + first).all() for part in parts for first in (0, 1))
