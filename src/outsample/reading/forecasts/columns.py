"""Which columns of numbers are the actual values and the forecasts, and which are neither."""

import re
from collections.abc import Sequence

import numpy as np

from outsample.errors import InputError
from outsample.numerics.arrays import Array
from outsample.reading import names
from outsample.reading.cells import name_key
from outsample.reading.forecasts.bands import Part, find_bands, owner
from outsample.reading.forecasts.keys import Keys
from outsample.reading.forecasts.proofs import (
    FEWEST_ROWS,
    counter_kind,
    errors_of,
    follows,
    is_copy,
)
from outsample.reading.groups import agreement
from outsample.reading.source import Input, Source, named, quoted

Values = dict[str, Array]

_INPUT = "If these are errors or losses, pass --input errors or --input losses"


def _says_score(name: str) -> bool:
    return names.says_error(name) or names.says_loss(name)


def _looks_like_scores(values: Array) -> bool:
    """Whether the values centre on zero, as errors do, or crowd down to it, as losses do."""
    values = values[~np.isnan(values)]
    if values.size < FEWEST_ROWS:
        return False
    if values.min() < 0:
        return bool(abs(values.mean()) < values.std())
    return bool(values.min() < 0.1 * values.mean() and np.mean(values % 1 > 0) > 0.5)


def _same_for_a_date(keys: Keys, values: Values, among: Sequence[str]) -> list[str]:
    """The columns that repeat themselves where several models or origins forecast one date."""
    if keys.times is None or not keys.known or not among:
        return []
    for model in (None, *keys.labels):
        codes = keys.codes([c for c in (*keys.ids, *keys.labels) if c is not model], dated=True)
        same = [name for name in among if agreement(codes, values[name]) == 1]
        if same := [name for name in same if np.unique(values[name]).size > 3]:
            return same
    return []


def _other_vintages(keys: Keys, values: Values, actual: str) -> list[str]:
    """Columns such as tv_2 beside tv_1, if no origin or model changes their value for a date."""
    stem = re.split(r"[\W\d_]", actual)[0]
    release = rf"(?i){stem}[\W_]*(v?\d[\d.]*|first|initial|second|third|revised|final|latest)"
    alike = [name for name in values if name != actual and re.fullmatch(release, name)]
    return _same_for_a_date(keys, values, alike)


def without_vintages(keys: Keys, values: Values, actual: str, wanted: list[str]) -> Values:
    """Without the actual values of any vintage."""
    if vintages := [] if wanted else _other_vintages(keys, values, actual):
        keys.source.notify(f"Ignored {named(vintages)}, holding other vintages of {actual!r}.")
    return {name: own for name, own in values.items() if name not in (actual, *vintages)}


def choose_actual(keys: Keys, values: Values, wanted: list[str]) -> str:
    """The column that is named as the actual values, or else the first that can hold them."""
    source, free = keys.source, [name for name in values if name not in wanted]
    for name in (name for key in names.ACTUAL_NAMES for name in free if name_key(name) == key):
        return name
    if len(values) == 1 and not names.says_actual(*values):
        raise InputError(
            f"{source.name} has one column of numbers, {named(list(values))}, and so no actual "
            f"values beside its forecasts. Give them in a second file with --actuals. {_INPUT}."
        )
    if not (found := [name for name in free if names.says_actual(name)]):
        found = [name for name in find_bands(values)[1] if name in free and not _says_score(name)]
        groups = keys.codes([*keys.ids, *keys.labels])
        found = [
            n for n in found if not (values[n].min() in (0, 1) and counter_kind(values[n], groups))
        ]
        found = _same_for_a_date(keys, values, found) or found
        if list(map(name_key, found)) != ["value"]:
            found = [name for name in found if not names.says_forecast(name)]
        found.sort(key=lambda name: name_key(name) not in names.OUTCOME_NAMES)
        if not found or _may_all_be_scores(source, values, found):
            raise InputError(
                f"Cannot tell which of {named(list(values))} holds the actual values. Give them in "
                f"a second file with --actuals, or name their column with --actual. {_INPUT}."
            )
        vintages = _other_vintages(keys, values, found[0])
        if vintages := [name for name in vintages if not is_copy(values[name], values[found[0]])]:
            raise InputError(
                f"{named([found[0], *vintages])} could each hold the actual values, as of its own "
                f"vintage. Name one, as with --actual {vintages[-1]!r}."
            )
    source.notify(f"Took column {quoted(found[0])} for the actual values; --actual picks another.")
    return found[0]


def _may_all_be_scores(source: Source, values: Values, found: list[str]) -> bool:
    rest = [name for name in values if name not in found]
    if len(found) == 1 and (source.forecasts or any(map(names.says_forecast, rest))):
        return False
    first = values[found[0]]
    followed = any(follows(own, first) for own in values.values() if own is not first)
    is_negative = first.size >= FEWEST_ROWS and bool((first < 0).any())
    return all(map(_looks_like_scores, values.values())) or (is_negative and not followed)


def _score_columns(source: Source, values: Values, wanted: Sequence[str]) -> dict[Part, Array]:
    """The columns of errors or of losses: those so named, or else all but the actual values."""
    errors, losses = ([*filter(says, values)] for says in (names.says_error, names.says_loss))
    rest = [name for name in values if not names.says_actual(name)]
    plain = [name for name in errors if name not in losses]
    chosen = (losses if source.input == Input.LOSSES else plain) or errors
    if not chosen or (len(chosen) < 2 and len(rest) == len(values)):
        chosen = rest or list(values)
    if not wanted and (others := [name for name in values if name not in chosen]):
        source.notify(f"Ignored {named(others)}, not named as {source.input}.")
    return {Part(name): values[name] for name in wanted or chosen}


def _of_other_variables(values: Values, actual: str) -> list[str]:
    """Other actual values, and the forecasts that are named after them rather than after ours."""
    subjects = {name: names.subject(name) for name in (actual, *values)}
    forecast = [subjects[name] for name in values if names.says_point_forecast(name)]
    ours, found = subjects[actual], []
    for name in values:
        in_pairs = ours in forecast and subjects[name] in forecast and ours and subjects[name]
        if (names.says_actual(name) or in_pairs) and not names.says_forecast(name):
            theirs = [n for n in values if subjects[name] - ours and subjects[n] >= subjects[name]]
            has_own = any(subjects[n] >= ours for n in values if n not in (name, *theirs))
            found += [name, *theirs] if has_own else [name]
    return found


def _is_intermittent(actual: Array) -> bool:
    return bool(np.mean(actual[~np.isnan(actual)] == 0) > 0.25)


def _far(values: Values, actual: Array) -> list[str]:
    """The columns that lie apart from the actual values: much further than another, or all."""
    misses, apart = {}, []
    for name, column in values.items():
        if (both := ~np.isnan(column + actual)).sum() >= FEWEST_ROWS:
            own, y = column[both], actual[both]
            misses[name] = np.median(np.abs(own - y))
            if misses[name] > np.median(np.abs(y)) / 2:
                low, high = np.quantile(own, [0.1, 0.9])
                least, most = np.quantile(y, [0, 1] if _is_intermittent(y) else [0.1, 0.9])
                apart += [name] if high < least or low > most else []
    if len(apart) == len(values) and not any(follows(own, actual) for own in values.values()):
        return apart if np.nanmin(actual) > 0 else []
    return [name for name in apart if misses[name] > 5 * min(misses.values())]


def _error_of_two(pair: tuple[str, str], values: Values, actual: Array, notes: list[str]) -> str:
    """If e is y − f, then f is y − e. The names tell which is which, or else the level of y."""

    def claim(error: str, forecast: str) -> tuple[bool, bool]:
        is_named = _says_score(error) and (forecast in error or not names.says_forecast(error))
        return is_named, names.says_forecast(forecast)

    orders = (pair, pair[::-1])
    if claim(*orders[0]) != claim(*orders[1]):
        return max(orders, key=lambda order: claim(*order))[0]
    doubt = f"{named(pair)} add up to the actual values, so one is a forecast and one its error."
    for error, forecast in orders:
        if follows(values[forecast], actual) and not _looks_like_scores(actual):
            notes.append(f"{doubt} Took {quoted(forecast)}, which has their level, for the former.")
            return error
    raise InputError(f"{doubt} Name the forecasts with --forecasts.")


def _errors(values: Values, actual: Array, notes: list[str]) -> list[str]:
    """The columns that are named as errors and do not follow the data, or are proved to be."""
    found = [n for n in values if names.says_error(n) and not follows(values[n], actual)]
    pairs = errors_of(values, actual)
    for name, other in pairs.items():
        if name not in found and other not in found:
            is_mutual = pairs.get(other) == name
            found.append(_error_of_two((name, other), values, actual, notes) if is_mutual else name)
    return found


def _sizes(values: Values, actual: Array) -> list[str]:
    """The columns that are named as a loss or a spread and nothing else: mse, ets_sd, ets_mae.

    The last may be ets trained on that loss, so it stays unless it lies far from the data.
    """
    plain = [name for name in values if not names.says_size(name)]
    sizes = [n for n in values if n not in plain and names.says_only_size(n, plain)]
    found = [name for name in _far(values, actual) if name in sizes] if sizes and plain else []
    for name in sizes:
        stem = re.sub(r"[\W_](sd|std|se|sigma)$", "", name)
        is_standardised = stem in plain and "std" in name and follows(values[name], values[stem])
        is_spread = stem in plain and not is_standardised
        if (is_spread or len(names.words(name)) == 1) and not follows(values[name], actual):
            found.append(name)
    return found


def _check_far(source: Source, values: Values, actual: Array) -> None:
    """A far column may be no forecast. That stops the reading, unless its name speaks for it."""
    if len(far := _far(values, actual)) == len(values):
        raise InputError(
            f"The values in {named(far)} are all far from the actual ones. {_INPUT}; if they are "
            "forecasts, name them with --forecasts."
        )
    unnamed = [name for name in far if not (names.says_forecast(name) or names.says_size(name))]
    if unnamed and not _is_intermittent(actual):
        near = ",".join(name for name in values if name not in unnamed)
        raise InputError(
            f"The values in {named(unnamed)} are far from the actual ones, so they may be no "
            "forecasts. Name the forecasts with --forecasts"
            + (f" {near!r}, adding any that is one." if len(near) < 80 else ".")
        )
    if far:
        source.notify(f"Scored {named(far)}, though far from the data; --forecasts picks others.")


def _point_forecasts(source: Source, values: Values, actual: Array, name: str) -> list[str]:
    """Without other variables, copies and errors. Stops at a column that may be anything."""
    hint = f" If some are among {named(list(values))}, name them with --forecasts. {_INPUT}."
    hint = hint if values else ""

    def without(columns: Sequence[str], what: str) -> Values:
        if ignored := [name for name in values if name in columns]:
            source.notify(f"Ignored {named(ignored)}, holding {what}; --forecasts overrides this.")
        return {name: own for name, own in values.items() if name not in columns}

    values = without(_of_other_variables(values, name), "other actual values or their forecasts")
    copies = [n for n, own in values.items() if is_copy(own, actual) and not names.step_in(n)]
    values = without(copies, "a copy of the actual values")
    notes: list[str] = []
    errors = [*_errors(values, actual, notes), *_sizes(values, actual)] if values else []
    values = without(errors, "errors or their size")
    for note in notes:
        source.notify(note)
    if not values:
        raise InputError(
            f"{source.name} has actual values but no point forecast. Add a column for each, or let "
            f"`outsample evaluate` make them.{hint}"
        )
    _check_far(source, values, actual)
    return list(values)


def forecast_columns(
    source: Source, values: Values, actual: Array, name: str, wanted: Sequence[str] = ()
) -> dict[Part, Array]:
    """The point forecasts of the actual values called ``name``, and their bounds and quantiles."""
    if source.has_scores:
        return _score_columns(source, values, wanted)
    bands, points = find_bands(values)
    chosen = [*wanted] or _point_forecasts(source, {n: values[n] for n in points}, actual, name)
    parts = {Part(name): values[name] for name in chosen}
    medians = {bands[name].model: name for name in points if name in bands}
    left_out, scored = [name_key(name) for name in points if name not in chosen], []
    for column, (stem, level) in bands.items():
        model = medians.get(stem) or owner(stem, points)
        if model is None and not (stem and any(stem in other for other in left_out)):
            model = chosen[0] if len(points if wanted else chosen) == 1 else stem or "interval"
        if model and name_key(model) not in left_out:
            parts.setdefault(Part(model, level), values[column])
            scored += [column] if column not in chosen else []
    if scored:
        source.notify(f"Took {named(scored)} for bounds or quantiles; --forecasts overrides this.")
    return parts
