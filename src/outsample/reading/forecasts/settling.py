"""Keys that only the actual values can settle: whether a label names series, models or origins."""

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import Array
from outsample.reading.calendars import HOUR, clock, weekdays
from outsample.reading.forecasts.content import counter_kind
from outsample.reading.forecasts.keys import Keys
from outsample.reading.frequency import Times
from outsample.reading.groups import agreement, repeated
from outsample.reading.names import MODEL, ORIGIN, horizon_in, says_forecast, says_label
from outsample.reading.table import Column


def _numbers(column: Column) -> Array:
    return np.array(column.texts, dtype=np.float64)


def _numbered_label(keys: Keys, label: Column, *, several: bool) -> None:
    """Numbers that part rows with one actual value are horizons, folds or models."""
    kind = counter_kind(_numbers(label), keys.codes([*keys.ids, *keys.models]))
    if kind == "cycles" and several:
        keys.horizon = label
    elif kind == "runs" and label.distinct > np.unique(keys.codes([label], dated=True)).size ** 0.5:
        keys.fold = label
    else:
        raise InputError(
            f"Dates repeat with the same actual value, and {label.title} tells their rows apart. "
            f"Say what it holds: pass --horizon-column, --origin-column (for folds) or "
            f"--model-column with {label.name!r}."
        )


def settle_labels(keys: Keys, actual: Array | None, *, several: bool) -> None:
    """Series have actual values of their own, and models share them.

    ``several`` says that there is more than one column that could hold forecasts.
    """
    source = keys.table.source
    every = [*keys.ids, *keys.models, *keys.labels, *keys.timing]
    unsettled = []
    for label in keys.labels:
        others = keys.codes([column for column in every if column is not label], dated=True)
        share = None if actual is None or keys.times is None else agreement(others, actual)
        if MODEL.fullmatch(label.key):
            (keys.models if share is None or share >= 0.5 else keys.ids).append(label)
        elif says_label(label.name) and (several or share is None):
            keys.ids.append(label)
        elif (share is None and not several) or (share or 0) > 0.99:
            unsettled.append((label, share))
        else:
            keys.ids.append(label)
    keys.labels = []
    for label, share in unsettled:
        may_time = not keys.timing and source.horizon_column is None
        if share and label.is_whole and may_time:
            _numbered_label(keys, label, several=several)
        elif (share and not (label.is_whole and several)) or not (share or keys.models):
            keys.models.append(label)
        else:
            keys.ids.append(label)
    keys.ids.sort(key=lambda column: column.position)


def _is_in_calendar(values: Array, times: Times | None) -> bool:
    """Whether the numbers could be the month, quarter, day of the week or hour."""
    if times is None or times.dtype.kind != "M":
        return False
    month = times.astype("datetime64[M]").astype(np.intp) % 12
    parts = {12: month, 4: month // 3, 7: weekdays(times), 24: clock(times) // HOUR}
    parts[5] = parts[7]
    part = parts.get(int(np.ptp(values)) + 1)
    return part is not None and np.ptp(values - part) == 0


def _forecasts_a_trend(values: Array, actual: Array) -> bool:
    known = ~np.isnan(actual)
    return bool(known.any() and np.abs(values - actual)[known].mean() < actual[known].std() / 2)


def settle_counters(keys: Keys, columns: list[Column], actual: Array | None) -> list[Column]:
    """The columns that merely count. The first to run in folds or in cycles becomes that key."""
    source, counters = keys.table.source, []
    order = np.arange(len(keys.table.rows))
    if keys.times is not None and not keys.timing:
        order = np.argsort(keys.times, kind="stable")
    for column in columns:
        if not column.is_whole or says_forecast(column.header):
            continue
        values = _numbers(column)
        kind = counter_kind(values[order], keys.codes([*keys.ids, *keys.models])[order])
        kind = kind or counter_kind(values, keys.codes([]))
        if kind is None or (actual is not None and _forecasts_a_trend(values, actual)):
            continue
        counters.append(column)
        if keys.timing or kind == "rows":
            continue
        if kind == "runs" and source.origin_column is None:
            keys.fold = column
        elif kind == "cycles" and source.horizon_column is None:
            if _is_in_calendar(values, keys.times):
                raise InputError(
                    f"The numbers in {column.title} could be horizons or a part of the date. Pass "
                    f"--horizon-column {column.name!r} or --horizon-column none."
                )
            keys.horizon = column
    return counters


def settle_headers(keys: Keys, columns: list[Column]) -> None:
    """With nothing else to go by, the longest horizon in a name such as ets_h12 is every row's."""
    longest = max((column.header for column in columns), key=horizon_in, default="")
    if horizon_in(longest) > 1 and not keys.timing and keys.table.source.horizon_column is None:
        keys.horizon = Column(1, longest, [(str(horizon_in(longest)),)] * len(keys.table.rows))


def settle_dates(keys: Keys, actual: Array | None) -> None:
    """A lone date is the origin if it repeats with other actual values, or is so named."""
    if keys.origin or keys.fold or len(keys.dates) != 1 or keys.table.source.date_column:
        return
    codes = keys.codes([*keys.ids, *keys.models], dated=True)
    share = None if actual is None else agreement(codes, actual)
    named_so = bool(ORIGIN.fullmatch(keys.dates[0].key))
    if keys.horizon:
        is_origin = named_so if share is None else share < 0.5
    else:
        is_origin = named_so and repeated(codes).mean() > 0.4 and (share or 0) < 0.5
    if is_origin:
        keys.origin, keys.origins, keys.times = keys.dates.pop(), keys.times, None
