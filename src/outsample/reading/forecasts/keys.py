"""The columns that identify a forecast, and which of its labels name series, models or rounds."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import Array
from outsample.reading.cells import Kind
from outsample.reading.forecasts.proofs import counter_kind
from outsample.reading.frequency import Indices, Times
from outsample.reading.groups import agreement, coded, repeated
from outsample.reading.labels import find_labels, named_ids, names_of
from outsample.reading.names import FOLD, MODEL, ORIGIN, ROUND, says_label
from outsample.reading.source import Source
from outsample.reading.table import Column, InputTable


@dataclass(kw_only=True)
class Keys:
    """The columns by role, as far as that is settled. ``free`` are those with no role yet.

    ``labels`` part the rows of a date, but may still turn out to be any of the other keys.
    ``rounds`` part the forecasts of one origin. ``level`` gives each row's quantile, and
    ``vintage`` the release of its actual value. ``faults`` says, by position, why a series cannot
    be used.
    """

    table: InputTable
    free: list[Column]
    times: Times | None = None
    origins: Times | None = None
    dates: list[Column] = field(default_factory=list)
    origin: Column | None = None
    horizon: Column | None = None
    fold: Column | None = None
    level: Column | None = None
    vintage: Column | None = None
    ids: list[Column] = field(default_factory=list)
    models: list[Column] = field(default_factory=list)
    rounds: list[Column] = field(default_factory=list)
    labels: list[Column] = field(default_factory=list)
    faults: dict[int, str] = field(default_factory=dict)

    @property
    def source(self) -> Source:
        return self.table.source

    @property
    def series(self) -> tuple[list[str], Indices]:
        """The names of the series, and each row's position among them."""
        return names_of(self.table, self.ids, "series")

    @property
    def timing(self) -> list[Column]:
        """The columns that tell when the forecasts were made."""
        return [column for column in (self.origin, self.horizon, self.fold, *self.rounds) if column]

    @property
    def known(self) -> list[Column]:
        return [*self.ids, *self.models, *self.labels, *self.timing]

    def take(self, *columns: Column | None) -> None:
        self.free = [column for column in self.free if column not in columns]

    def codes(self, columns: Sequence[Column], *, dated: bool = False) -> Indices:
        """A number for each combination of these columns, within a level and a vintage."""
        own = (column.codes for column in (*columns, self.level, self.vintage) if column)
        return coded(np.zeros(len(self.table.rows)), self.times if dated else None, *own)

    def parts_rows(self, column: Column) -> bool:
        """Whether the column tells apart rows that the keys found so far do not."""
        codes = self.codes(self.known, dated=True)
        return bool(coded(codes, column.codes).max() > codes.max())


def _has_own_days(keys: Keys, column: Column) -> bool:
    """Whether the labels forecast the same targets, though never from the same origin.

    Unless they are named as models, each must do so once in the same month or quarter.
    """
    if keys.origins is None or keys.origins.dtype.kind != "M" or column.kind is not Kind.TEXT:
        return False
    months = keys.origins.astype("datetime64[M]").astype(np.intp)
    targets = keys.codes([*keys.ids, *keys.labels], dated=True)
    if MODEL.fullmatch(column.key):
        return bool(coded(targets, column.codes).max() > 1.5 * targets.max())
    return not ROUND.fullmatch(column.key) and any(
        not repeated(coded(cells, column.codes)).any()
        and cells.size / (cells.max() + 1) > 0.75 * column.distinct > 1
        for cells in (coded(targets, months), coded(targets, months // 3))
    )


def gather_labels(keys: Keys) -> None:
    """The columns that are named as series or models, and then any that the rows still need."""
    keys.labels = [] if keys.ids else named_ids(keys.table, keys.free)
    for column in keys.free:
        is_label = column.kind is Kind.TEXT or (column.is_whole and keys.times is not None)
        if not keys.models and MODEL.fullmatch(column.key) and is_label and keys.parts_rows(column):
            keys.labels.append(column)
    keys.take(*keys.labels)
    if keys.times is not None or (keys.origin and keys.horizon):
        keys.labels += find_labels(keys.free, keys.codes(keys.known, dated=True))
        keys.take(*keys.labels)
    if not (keys.models or keys.source.model_column):
        keys.labels += [column for column in keys.free if _has_own_days(keys, column)][:1]
        keys.take(*keys.labels)


def _numbered_label(keys: Keys, label: Column, *, several: bool) -> None:
    """Numbers that part rows with one actual value are horizons, folds or models."""
    kind = counter_kind(label.whole_numbers, keys.codes([*keys.ids, *keys.models]))
    if kind == "cycles" and (several or keys.models):
        keys.horizon = label
    elif kind == "runs" and label.distinct**2 > keys.codes([label], dated=True).max() + 1:
        keys.fold = label
    else:
        raise InputError(
            f"Dates repeat with the same actual value, and {label.title} tells their rows apart. "
            f"Say what it holds: pass --horizon-column, --origin-column (for folds) or "
            f"--model-column with {label.name!r}."
        )


def _doubt_forecasters(keys: Keys, label: Column, *, several: bool) -> None:
    """Labels that never share an origin may be forecasters, or the rounds of one."""
    doubt = (
        f"The labels in {label.title} forecast the same targets from different days. If they are "
        f"forecasters, pass --model-column {label.name!r}; if not, --model-column none."
    )
    if not (several or keys.models or keys.source.model_column):
        raise InputError(doubt)
    keys.source.notify(doubt)


def settle_labels(keys: Keys, actual: Array | None, *, several: bool) -> None:
    """Series have actual values of their own, while models and rounds share them.

    ``several`` says that there is more than one column that could hold forecasts.
    """
    every, given, unsettled = keys.known, len(keys.ids), []
    for label in keys.labels:
        others = keys.codes([column for column in every if column is not label], dated=True)
        if has_own_days := not repeated(others).any():
            others = keys.codes([c for c in every if c not in (label, *keys.timing)], dated=True)
        share = None if actual is None or keys.times is None else agreement(others, actual)
        is_round = any(name.fullmatch(label.key) for name in (ROUND, ORIGIN, FOLD))
        may_be_model = not several if share is None else share > 0.99
        if MODEL.fullmatch(label.key):
            (keys.models if share is None or share >= 0.5 else keys.ids).append(label)
        elif is_round and keys.timing and (share is None or share > 0.99):
            keys.rounds.append(label)
        elif not may_be_model or (says_label(label.name) and (several or share is None)):
            keys.ids.append(label)
        elif has_own_days and keys.origin:
            _doubt_forecasters(keys, label, several=several)
        else:
            unsettled.append((label, share))
    keys.labels = []
    for label, share in unsettled:
        may_time = not keys.timing and keys.source.horizon_column is None
        if share and label.is_whole and may_time:
            _numbered_label(keys, label, several=several)
        elif (share and not (label.is_whole and several)) or not (share or keys.models):
            keys.models.append(label)
        else:
            keys.ids.append(label)
    keys.ids[given:] = sorted(keys.ids[given:], key=lambda column: column.position)
