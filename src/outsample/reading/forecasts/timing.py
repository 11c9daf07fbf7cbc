"""The columns that say when: a forecast's target, origin, horizon and fold."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import Array
from outsample.reading.cells import Kind
from outsample.reading.forecasts.keys import Keys
from outsample.reading.forecasts.periods import comparable, numbers_ahead
from outsample.reading.forecasts.proofs import counter_kind, follows
from outsample.reading.frequency import Times, distance
from outsample.reading.groups import agreement, coded, first_rows, members, repeated
from outsample.reading.names import CUTOFF, FOLD, HORIZON, ORIGIN, TARGET, says_forecast, words
from outsample.reading.roles import origin_columns
from outsample.reading.table import Column
from outsample.reading.times import find_times, parse_times
from outsample.reading.vintages import vintage_columns

# Words for dates that are taken as keys only if the rows need them.
_STARTS = {"start", "begin", "first", "from", "launch"}
_RELEASES = {"release", "released", "published", "publication", "update", "updated", "modified"}
_RELEASES |= {"revised", "revision"}


def _both_times(keys: Keys, column: Column) -> tuple[Times, Times] | None:
    """The targets and the column's times on one scale, if there is one."""
    assert keys.times is not None
    if len(keys.dates) == 1 and keys.dates[0].kind is column.kind:
        times, others = np.split(parse_times(keys.table, keys.dates[0], column), 2)
        return times, others
    return comparable(keys.times, parse_times(keys.table, column))


def _set_origin(keys: Keys, column: Column, times: Times, others: Times, *, swap: bool) -> None:
    keys.take(column)
    if swap:
        keys.origin, keys.dates, keys.origins, keys.times = keys.dates[0], [column], times, others
    else:
        keys.origin, keys.origins, keys.times = column, others, times


def _named_origin(keys: Keys, column: Column, *, certain: bool) -> None:
    """Origins that are no times number the folds. A later 'forecast date' is the target."""
    if keys.times is None:
        keys.origin, keys.origins = column, parse_times(keys.table, column)
        keys.take(column)
        return
    pair = None if column.kind is Kind.TEXT else _both_times(keys, column)
    if pair is None or (
        column.kind is Kind.NUMBER and pair[1].max() < pair[0].min() - len(pair[0])
    ):
        if column.kind is Kind.NUMBER and not column.is_whole:
            raise InputError(f"--origin-column: {column.title} holds neither times nor folds.")
        keys.fold = column
        keys.take(column)
    elif certain or np.mean(pair[1] <= pair[0]) > 0.5:
        _set_origin(keys, column, *pair, swap=False)
    elif re.match("f|prediction", column.key) and len(keys.dates) == 1:
        _set_origin(keys, column, *pair, swap=True)


def _unnamed_origin(keys: Keys, column: Column) -> None:
    """Of two dates, one of which is always periods before the other, that one is the origin."""
    pair = None
    with suppress(InputError):  # then it is no key, and is ignored with a note
        pair = _both_times(keys, column)
    if pair is None or len(keys.dates) > 1 or words(column.header) & (_STARTS | _RELEASES):
        return
    swap = bool((pair[1] >= pair[0]).all()) and keys.source.date_column is None
    origins, targets = pair if swap else pair[::-1]
    distinct = np.unique(targets)
    if distinct.size < 2 or (origins > targets).any():
        return
    period, lags = np.median(np.diff(distinct)), targets - origins
    if lags.max() < period and not TARGET.fullmatch(keys.dates[0].key):
        return  # the start and the end of each period
    shortest = np.array([lags[rows].min() for rows in members(coded(origins))])
    if np.ptp(shortest) < period and (shortest.size > 2 or shortest.max() < 2 * period):
        _set_origin(keys, column, *pair, swap=swap)
    elif not swap:
        raise InputError(
            f"The dates in {column.title} lie before those in {keys.dates[0].title}. If the "
            f"forecasts were made then, pass --origin-column {column.name!r}; if not, "
            "--origin-column none."
        )


def _correlation_with_lags(keys: Keys, values: Array) -> float:
    """With the time from origin to target, as it is, in periods seen or in months."""
    if keys.origins is None or keys.times is None or np.ptp(values) == 0:
        return 0
    seen = np.union1d(keys.origins, keys.times).searchsorted
    lags = [distance(keys.origins, keys.times), seen(keys.times) - seen(keys.origins)]
    if keys.times.dtype.kind == "M":
        lags.append((keys.times.astype("M8[M]") - keys.origins.astype("M8[M]")).astype(np.float64))
    return max((np.corrcoef(values, own)[0, 1] for own in lags if np.ptp(own)), default=0)


def _is_horizon(keys: Keys, column: Column) -> bool:
    """By its name, or as exactly target less origin. But h and lag may also name forecasts."""
    if not HORIZON.fullmatch(column.key) or column.kind is Kind.MISSING:
        may_be = keys.origin and column.is_whole and not says_forecast(column.header)
        return bool(may_be and _correlation_with_lags(keys, column.whole_numbers) > 1 - 1e-9)
    if re.search("horizon|ahead|leadtime", column.key):
        return True
    if (ahead := numbers_ahead(column)) is None:
        return False
    in_step = np.isin(np.diff(ahead), (0, 1, -1, -np.ptp(ahead))).sum() >= 0.9 * (ahead.size - 1)
    balanced = np.bincount(column.codes).min() > ahead.size / column.distinct / 1.5 > 2
    is_lag = _correlation_with_lags(keys, ahead) > 0.95 and 2 * column.distinct <= ahead.size
    return bool(column.kind is Kind.TEXT or in_step or balanced or is_lag)


def _is_fold(keys: Keys, column: Column) -> bool:
    """Folds are numbered, and begin at different times; windows of two lengths do not."""
    if not (FOLD.fullmatch(column.key) or column.header == ".id"):
        return False
    if "fold" in column.key:
        return column.kind is not Kind.NUMBER or column.is_whole
    numbered = (re.fullmatch(r"\D*\d+", text) for text in set(column.texts))
    if column.distinct < 2 or not (column.kind is Kind.DATE or all(numbered)):
        return False
    if keys.times is None:
        return True
    order = np.argsort(keys.times, kind="stable")
    starts = keys.times[order][first_rows(column.codes[order])]
    return 2 * np.unique(starts).size > column.distinct


def find_timing(keys: Keys, origin: Column | None) -> None:
    """The dates, and whichever of the other columns no flag gave. ``origin`` is the flag's."""
    source = keys.source
    named = origin_columns(keys.free) if source.origin_column is None else []
    horizons = [c for c in keys.free if HORIZON.fullmatch(c.key) and not c.key.startswith("step")]
    folds = [column for column in keys.free if FOLD.fullmatch(column.key)]
    others = [column for column in keys.free if column not in (*named, *horizons, *folds)]
    keys.times, keys.dates = find_times(keys.table, others)
    keys.take(*keys.dates)
    if origin:
        _named_origin(keys, origin, certain=True)
    for column in sorted(named, key=lambda column: not CUTOFF.fullmatch(column.key)):
        if not keys.origin and column in keys.free:
            _named_origin(keys, column, certain=bool(CUTOFF.fullmatch(column.key)))
    if source.origin_column is None:
        for column in [column for column in keys.free if column.kind is Kind.DATE]:
            if not keys.origin and keys.dates and column not in (*named, *folds):
                _unnamed_origin(keys, column)
        keys.fold = keys.fold or next((c for c in keys.free if _is_fold(keys, c)), None)
    if source.horizon_column is None:
        by_name = sorted(keys.free, key=lambda column: not HORIZON.fullmatch(column.key))
        step = keys.horizon = next((c for c in by_name if _is_horizon(keys, c)), None)
        if step and step.key.startswith("step") and step.distinct == len(step.rows):
            raise InputError(
                f"In {step.title}, are these the steps ahead of one origin, or just the rows' "
                f"numbers? Pass --horizon-column {step.name!r} or --horizon-column none."
            )
    keys.take(keys.horizon, keys.fold)


def find_vintage(keys: Keys) -> None:
    """A column that parts a forecast's rows by the release of the actual value."""
    for column in vintage_columns(keys.table, keys.free, any_kind=True):
        is_said = re.match("actual|outturn|truth", column.key) or keys.source.vintage
        if (is_said or column.kind is Kind.DATE) and keys.dates and keys.parts_rows(column):
            pair = None if is_said else _both_times(keys, column)
            if is_said or (pair and (pair[1] > pair[0]).all()):
                keys.vintage = column
                keys.take(column)
                return


def find_needed_dates(keys: Keys) -> None:
    """The month of an origin's year; and dates that part clashing rows, as windows' starts do."""
    if not keys.dates or keys.source.origin_column == "none":
        return
    for column in keys.free:
        if keys.origin and column.is_whole and ORIGIN.fullmatch(column.key):
            keys.rounds.append(column)
        elif column.kind is Kind.DATE and keys.parts_rows(column):
            if keys.timing:
                keys.rounds.append(column)
            elif words(column.header) & _STARTS:
                keys.fold = column
            else:
                _named_origin(keys, column, certain=False)
    keys.take(*keys.timing)


def find_counters(keys: Keys, columns: Sequence[Column], actual: Array | None) -> list[Column]:
    """The columns that merely count. The first to run in folds or in cycles becomes that key."""
    source, counters = keys.source, []
    order = np.arange(len(keys.table.rows))
    if keys.times is not None and not keys.timing:
        order = np.argsort(keys.times, kind="stable")
    for column in (c for c in columns if c.is_whole and not says_forecast(c.header)):
        values = column.whole_numbers
        kind = counter_kind(values[order], keys.codes([*keys.ids, *keys.models])[order])
        kind = kind or counter_kind(values, keys.codes([]))
        if kind is None or (
            actual is not None and follows(values, actual, float(np.nanmean(actual)))
        ):
            continue
        counters.append(column)
        if kind == "runs" and not keys.timing and source.origin_column is None:
            keys.fold = column
        elif kind == "cycles" and not keys.timing and source.horizon_column is None:
            keys.horizon = column
    return counters


def settle_lone_date(keys: Keys, actual: Array | None) -> None:
    """A lone date is the origin if it repeats with other actual values, or is so named."""
    if keys.origin or keys.fold or len(keys.dates) != 1 or keys.source.date_column:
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
