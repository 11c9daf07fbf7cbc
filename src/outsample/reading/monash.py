"""The Monash archive's .tsf format: lines that declare attributes, then a line a series."""

import re
from collections.abc import Iterator

import numpy as np

from outsample.errors import InputError
from outsample.reading import limits
from outsample.reading.cells import Row
from outsample.reading.frequency import DAY, HOUR, Even, Monthly, spacing
from outsample.reading.source import Source, quoted

NAMES = ("unique_id", "ds", "y")
_MONTHS = {"monthly": 1, "quarterly": 3, "yearly": 12}
_SECONDS = {"seconds": 1, "minutely": 60, "minutes": 60, "half_hourly": HOUR // 2, "hourly": HOUR}
_SECONDS |= {"hours": HOUR, "daily": DAY, "weekly": 7 * DAY}


def is_tsf(text: str) -> bool:
    """Whether the text declares a series' attributes, and then its data."""
    head = text[:20_000]
    return bool(re.search(r"(?im)^@attribute ", head) and re.search(r"(?im)^@data\s*$", head))


def _calendar(text: str) -> Even | Monthly | None:
    declared = re.search(r"(?im)^\s*@frequency +(\S+)", text[:20_000])
    frequency = declared[1].lower() if declared else ""
    if frequency in _MONTHS:
        return Monthly(_MONTHS[frequency])
    match = re.fullmatch(r"(?:([1-9]\d{0,3})_)?(\w+)", frequency)
    return Even(int(match[1] or 1) * _SECONDS[match[2]]) if match and match[2] in _SECONDS else None


def frequency(text: str) -> tuple[str, int] | None:
    """The frequency that the file declares, with its season."""
    if (calendar := _calendar(text)) is None:
        return None
    found = spacing(calendar.later(np.zeros(1, "datetime64[s]"), np.arange(3000)))
    return (found.frequency, found.season) if found.frequency else None


def _start(text: str, place: str) -> np.ndarray:
    day, _, clock = text.partition(" ")
    try:
        return np.array([f"{day}T{clock.replace('-', ':') or '00'}"], dtype="datetime64[s]")
    except ValueError:
        raise InputError(
            f"{quoted(text)} in {place} is not a date. Write it like 2024-01-31 00-00-00."
        ) from None


def tsf_records(text: str, source: Source) -> Iterator[tuple[int, Row]]:
    """A record under ``NAMES`` for each value, with the number of its line."""
    limits.check_size(source.name, rows=text.count(","))
    declared = re.findall(r"(?im)^\s*@attribute +(\S+) +(\S+)", text[:20_000].lower())
    kinds, calendar = [kind for _, kind in declared], _calendar(text)
    # The attribute that names the series: one that says so, or else the first but the date.
    naming = [i for i, (name, _) in enumerate(declared) if name == "series_name"]
    naming += [i for i, kind in enumerate(kinds) if kind != "date"]
    relation = re.search(r"(?im)^@relation +(.*\S)", text[:20_000])
    numbered = enumerate(map(str.strip, text.split("\n")), start=1)
    lines = [(number, line) for number, line in numbered if line and line[0] not in "#@"]
    for number, line in lines:
        *attributes, data = line.split(":")
        if len(attributes) != len(kinds):
            raise InputError(
                f"Row {number} of {source.name} has {len(attributes)} attributes before its "
                f"values, but {len(kinds)} are declared. Correct the row."
            )
        values = [cell.strip().replace("?", "NA") for cell in data.split(",")]
        periods = np.arange(len(values))
        times = periods + 1
        if calendar and "date" in kinds:
            start = _start(attributes[kinds.index("date")], f"row {number}")
            times = calendar.later(start, periods)
        unnamed = relation[1] if relation and len(lines) == 1 else f"row {number}"
        name = attributes[naming[0]] if naming else unnamed
        for time, value in zip(times.astype(str).tolist(), values, strict=True):
            yield number, (name, time, value)
