"""The columns that say what each row forecasts: its series, model, target, origin and horizon."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from outsample.errors import InputError
from outsample.reading.cells import Kind
from outsample.reading.forecasts.origins import comparable, counts_ahead
from outsample.reading.frequency import Indices, Times
from outsample.reading.groups import coded, first_rows, members
from outsample.reading.labels import find_labels, given_ids, named_ids
from outsample.reading.names import CUTOFF, FOLD, HORIZON, MODEL, TARGET, words
from outsample.reading.roles import origin_columns
from outsample.reading.table import Column, InputTable
from outsample.reading.times import find_times, parse_times

# Words for dates that are neither an origin nor a target.
_OTHER_DATES = {"start", "begin", "first", "from", "launch", "release", "released", "published"}
_OTHER_DATES |= {"publication", "update", "updated", "revised", "revision", "modified"}


@dataclass(kw_only=True)
class Keys:
    """The columns by role, as far as that is settled. ``free`` are those with no role yet.

    ``labels`` part the rows of a date, but may still turn out to be any of the other keys.
    """

    table: InputTable
    free: list[Column]
    times: Times | None = None
    origins: Times | None = None
    dates: list[Column] = field(default_factory=list)
    origin: Column | None = None
    horizon: Column | None = None
    fold: Column | None = None
    ids: list[Column] = field(default_factory=list)
    models: list[Column] = field(default_factory=list)
    labels: list[Column] = field(default_factory=list)

    @property
    def timing(self) -> list[Column]:
        """The columns that tell when the forecasts were made."""
        return [column for column in (self.origin, self.horizon, self.fold) if column]

    def take(self, *columns: Column | None) -> None:
        self.free = [column for column in self.free if column not in columns]

    def codes(self, columns: Sequence[Column], *, dated: bool = False) -> Indices:
        """A number for each combination of these columns, and of the times if ``dated``."""
        rows = np.zeros(len(self.table.rows))
        return coded(rows, self.times if dated else None, *(column.codes for column in columns))

    def parts_rows(self, column: Column) -> bool:
        """Whether the column tells apart rows that the keys found so far do not."""
        known = [*self.ids, *self.labels, *self.timing]
        return self.codes([*known, column], dated=True).max() > self.codes(known, dated=True).max()


def _given(table: InputTable, name: str | None, flag: str) -> Column | None:
    return None if name is None or name.lower() == "none" else table.find(name, flag)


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
    if pair is None or len(keys.dates) > 1 or words(column.header) & _OTHER_DATES:
        return
    swap = bool((pair[1] >= pair[0]).all()) and keys.table.source.date_column is None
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


def _is_horizon(keys: Keys, column: Column) -> bool:
    """Short names such as h and lag may be those of forecasts, so the content must agree."""
    if not HORIZON.fullmatch(column.key) or column.kind is Kind.MISSING:
        return False
    if re.search("horizon|ahead|leadtime", column.key):
        return True
    if (counts := counts_ahead(column)) is None:
        return False
    if column.kind is Kind.TEXT or counts.size == 1:
        return True
    in_step = np.isin(np.diff(counts), (0, 1, -1, -int(np.ptp(counts)))).mean() > 0.9
    balanced = np.bincount(column.codes).min() > counts.size / column.distinct / 1.5 > 2
    return bool(in_step or (balanced and keys.parts_rows(column)))


def _is_fold(keys: Keys, column: Column) -> bool:
    """Folds are numbered, and begin at different times; windows of two lengths do not."""
    if not (FOLD.fullmatch(column.key) or column.header == ".id"):
        return False
    if "fold" in column.key:
        return column.kind is not Kind.NUMBER or column.is_whole
    if column.distinct < 2 or not all(re.fullmatch(r"\D*\d+", text) for text in set(column.texts)):
        return False
    if keys.times is None:
        return True
    order = np.argsort(keys.times, kind="stable")
    starts = keys.times[order][first_rows(column.codes[order])]
    return 2 * np.unique(starts).size > column.distinct


def _find_timing(keys: Keys, origin: Column | None) -> None:
    source = keys.table.source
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
            if not keys.origin and keys.dates and column not in named:
                _unnamed_origin(keys, column)
        keys.fold = keys.fold or next((c for c in keys.free if _is_fold(keys, c)), None)
    if source.horizon_column is None:
        keys.horizon = next((c for c in keys.free if _is_horizon(keys, c)), None)
        step = keys.horizon
        if step and step.key.startswith("step") and step.distinct == len(step.cells):
            raise InputError(
                f"In {step.title}, are these the steps ahead of one origin, or just the rows' "
                f"numbers? Pass --horizon-column {step.name!r} or --horizon-column none."
            )
    keys.take(keys.horizon, keys.fold)


def find_keys(table: InputTable, reserved: Sequence[Column]) -> Keys:
    """The keys that the flags give, and those that names and content show."""
    source = table.source
    keys = Keys(table=table, free=list(table.columns), ids=given_ids(table))
    origin = _given(table, source.origin_column, "--origin-column")
    keys.horizon = _given(table, source.horizon_column, "--horizon-column")
    keys.models = (
        table.find_all(source.model_column, "--model-column") if source.model_column else []
    )
    keys.take(*reserved, *keys.ids, *keys.models, origin, keys.horizon)
    _find_timing(keys, origin)

    keys.labels = [] if keys.ids else named_ids(table, keys.free)
    for column in keys.free if not keys.models else ():
        is_label = column.kind is Kind.TEXT or (column.is_whole and keys.times is not None)
        if MODEL.fullmatch(column.key) and is_label and keys.parts_rows(column):
            keys.labels.append(column)
    keys.take(*keys.labels)
    if keys.times is not None or (keys.origin and keys.horizon):
        known = [*keys.ids, *keys.models, *keys.labels, *keys.timing]
        keys.labels += find_labels(keys.free, keys.codes(known, dated=True))
        keys.take(*keys.labels)
    return keys
