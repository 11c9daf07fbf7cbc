"""Which columns of numbers are the actual values and the forecasts, and which are neither."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import Array
from outsample.reading import names
from outsample.reading.cells import ACTUAL_NAMES
from outsample.reading.forecasts.content import (
    brackets,
    counter_kind,
    errors_of,
    follows,
    unrelated,
)
from outsample.reading.forecasts.keys import Keys
from outsample.reading.groups import agreement
from outsample.reading.source import Input, Source, named
from outsample.reading.table import Column

Values = dict[Column, Array]

_INPUT = "If these are errors or losses, pass --input errors or --input losses"


def _names(columns: Sequence[Column] | Values) -> str:
    return named([column.name for column in columns])


def _says_score(column: Column) -> bool:
    return names.says_error(column.header) or names.says_loss(column.header)


def _looks_like_scores(values: Array) -> bool:
    """Whether the values centre on zero, as errors do, or crowd down to it, as losses do."""
    values = values[~np.isnan(values)]
    if values.size < 8:
        return False
    if values.min() < 0:
        return bool(abs(values.mean()) < values.std())
    return bool(values.min() < 0.1 * values.mean() and np.mean(values % 1 > 0) > 0.5)


def _counts(keys: Keys, column: Column, values: Array) -> bool:
    groups = keys.codes([*keys.ids, *keys.labels])
    return column.is_whole and values.min() in (0, 1) and bool(counter_kind(values, groups))


def _same_for_a_date(keys: Keys, values: Values, candidates: list[Column]) -> list[Column]:
    """The columns that repeat themselves where several models or origins forecast one date."""
    if keys.times is None or not (keys.labels or keys.models or keys.timing):
        return []
    for model in (None, *keys.labels):
        codes = keys.codes([c for c in (*keys.ids, *keys.labels) if c is not model], dated=True)
        same = [c for c in candidates if agreement(codes, values[c]) == 1]
        if same := [c for c in same if np.unique(values[c]).size > 3]:
            return same
    return []


def actual_column(keys: Keys, values: Values) -> Column:
    """The column that is named as the actual values, or else the only one that can hold them."""
    source, columns = keys.table.source, list(values)
    if column := keys.table.first_named(ACTUAL_NAMES, columns):
        return column
    candidates = [c for c in columns if names.says_actual(c.header)][:1]
    if not candidates:
        candidates = [c for c in columns if not (_says_score(c) or names.says_bound(c.header))]
        candidates = [c for c in candidates if not _counts(keys, c, values[c])]
        candidates = _same_for_a_date(keys, values, candidates) or candidates
        if len(candidates) > 1 or (candidates and candidates[0].key != "value"):
            candidates = [c for c in candidates if not names.says_forecast(c.header)]
        rest = [column for column in columns if column not in candidates]
        by_contrast = len(candidates) == 1 and any(names.says_forecast(c.header) for c in rest)
        scores = all(_looks_like_scores(values[column]) for column in columns)
        candidates.sort(key=lambda column: not names.hints_at_actual(column.header))
        if candidates and len(keys.table.rows) >= 8 and not scores:
            first = values[candidates[0]]
            followed = any(follows(own, first) for own in values.values() if own is not first)
            scores = not followed and bool((first < 0).any())
        if not candidates or (scores and not by_contrast and len(columns) > 1):
            raise InputError(
                f"Cannot tell which of {_names(columns)} holds the actual values. Name it with "
                f"--actual, or give them in a second file with --actuals. {_INPUT}."
            )
    source.notify(f"Took {candidates[0].title} for the actual values; --actual picks another.")
    return candidates[0]


def score_columns(source: Source, values: Values) -> Values:
    """The columns of errors or of losses: those so named, or else all but the actual values."""
    errors = {c: v for c, v in values.items() if names.says_error(c.header)}
    losses = {c: v for c, v in values.items() if names.says_loss(c.header)}
    plain = {c: v for c, v in errors.items() if c not in losses}
    rest = {c: v for c, v in values.items() if not names.says_actual(c.header)}
    chosen = (losses if source.input == Input.LOSSES else plain) or errors
    if len(chosen) < 2 and len(rest) == len(values):
        chosen = values
    chosen = chosen or rest or values
    if others := [column for column in values if column not in chosen]:
        source.notify(f"Ignored {_names(others)}, not named as {source.input}.")
    return chosen


def _errors(values: Values, actual: Array) -> list[Column]:
    found = [c for c, v in values.items() if names.says_error(c.header) and not follows(v, actual)]
    pairs, is_level = errors_of(values, actual), not _looks_like_scores(actual)
    for column, other in pairs.items():
        if column in found or other in found:
            continue
        votes = [
            (_says_score(a), names.says_forecast(b.header), is_level and follows(values[b], actual))
            for a, b in ((column, other), (other, column))
        ]
        if pairs.get(other) is not column or votes[0] > votes[1]:
            found.append(column)
        elif votes[0] == votes[1]:
            raise InputError(
                f"{_names([column, other])} add up to the actual values, so one is a forecast and "
                "the other its error. Name the forecasts with --forecasts."
            )
    far = unrelated(values, actual) if len(values) > 1 else []
    for column in values:
        if names.says_loss(column.header) or names.says_spread(column.header):
            alone = len(names.words(column.header)) == 1 and not follows(values[column], actual)
            found += [column] if alone or column in far else []
    return found


def _quantiles(values: Values) -> list[Column]:
    """Columns named by levels. A median counts too, unless nothing else is a point forecast."""
    families: dict[str, list[tuple[float, bool, Column]]] = {}
    for column in values:
        if found := names.quantile_level(column.header):
            families.setdefault(found[0], []).append((*found[1:], column))
    quantiles = []
    for stem, family in families.items():
        family.sort(key=lambda member: member[0])
        crossed = [np.mean(values[a[2]] > values[b[2]]) for a, b in pairwise(family)]
        in_order = family[0][0] < 0.5 < family[-1][0] and max(crossed) < 0.05
        has_point = any(
            c.header == stem if stem else names.says_point_forecast(c.header) for c in values
        )
        for level, sure, column in family:
            is_model = names.says_forecast(stem) and not has_point and "." in column.header
            if (sure or (in_order and not is_model)) and (level != 0.5 or has_point):
                quantiles.append(column)
    return quantiles


def _bounds(values: Values, actual: Array) -> list[Column]:
    found = _quantiles(values)
    is_median = [c for c in values if (names.quantile_level(c.header) or ("", 0))[1] == 0.5]
    found += [c for c in values if names.says_bound(c.header) and c not in is_median]
    rest = {column: own for column, own in values.items() if column not in found}
    return found + brackets(rest, actual, {c for c in rest if names.says_forecast(c.header)})


def forecast_columns(source: Source, values: Values, actual: Array) -> Values:
    """Without copies of the actual values, errors and bounds. Stops at an unrelated column."""

    def ignore(columns: Sequence[Column], what: str) -> Values:
        if columns:
            ordered = [column for column in values if column in columns]
            source.notify(f"Ignored {_names(ordered)}, holding {what}; --forecasts overrides this.")
        return {column: own for column, own in values.items() if column not in columns}

    if not values:
        raise InputError(
            f"{source.name} has actual values but no forecasts. Add a column for each forecast, "
            "or let `outsample evaluate` make them."
        )
    every = _names(values)
    copies = [
        c for c in values if names.says_actual(c.header) and not names.says_forecast(c.header)
    ]
    values = ignore(copies, "other actual values")
    values = ignore(_errors(values, actual), "errors or their size")
    values = ignore(_bounds(values, actual), "bounds of intervals or quantiles")
    if not values:
        raise InputError(
            f"None of {every} seems to be a point forecast. If some are, name them with "
            f"--forecasts. {_INPUT}."
        )
    if len(far := unrelated(values, actual)) == len(values):
        raise InputError(
            f"The values in {_names(far)} are all far from the actual ones. {_INPUT}; if they are "
            "forecasts, name them with --forecasts."
        )
    if far := [c for c in far if not names.says_forecast(c.header)]:
        near = ",".join(column.name for column in values if column not in far)
        raise InputError(
            f"The values in {_names(far)} are far from the actual ones, so they may be no "
            "forecasts. Name the forecasts with --forecasts"
            + (f" {near!r}, adding any that is one." if len(near) < 80 else ".")
        )
    return values
