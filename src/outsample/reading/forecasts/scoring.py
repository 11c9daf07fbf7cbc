"""The entries that can be scored, and the naive forecast as the benchmark of a lone one."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from outsample.errors import InputError
from outsample.reading.calendars import Indices, Mask
from outsample.reading.cells import name_key
from outsample.reading.forecasts.actuals import History
from outsample.reading.forecasts.bands import Part
from outsample.reading.forecasts.entries import Entries
from outsample.reading.forecasts.keys import Keys
from outsample.reading.forecasts.periods import Periods, Scales
from outsample.reading.groups import members
from outsample.reading.names import CUTOFF
from outsample.reading.source import Input, Source, listed, quoted
from outsample.reading.timeline import Timeline


def complete(source: Source, entries: Entries) -> Mask:
    """The entries that have an actual value and every forecast. A note tells of the others."""
    known = ~np.isnan(entries.actual)
    has = {name: known & ~np.isnan(own) for name, own in entries.forecasts.items()}
    shared = np.all(list(has.values()), axis=0)
    if entries.cutoffs is not None and not known.all():
        source.notify(f"Left out {(~known).sum():,} targets that have no actual value.")
    if known.any() and (shared != known).any():
        ranked = sorted(has, key=lambda name: has[name].sum())
        counts = listed([f"{quoted(name)} {has[name].sum():,}" for name in ranked])
        message = f"The forecasts cover different periods (rows: {counts}), and "
        if not shared.any():
            pairs = (
                two for two in combinations(ranked[::-1][:50], 2) if any(has[two[0]] & has[two[1]])
            )
            some = ",".join(next(pairs, ranked[-1:]))
            raise InputError(f"{message}share none. Pick fewer, as with --forecasts {some!r}.")
        source.notify(f"{message}are compared on the {shared.sum():,} that they share.")
    return shared


def from_step_one(
    keys: Keys, entries: Entries, scales: Scales, faults: dict[int, str]
) -> tuple[Entries, bool]:
    """The entries with a nowcast as step 1, and whether there are any."""
    assert entries.cutoffs is not None and entries.steps is not None
    if keys.origin and CUTOFF.fullmatch(keys.origin.key):
        for series, i in entries.first_of_each_series(entries.times <= entries.cutoffs):
            faults.setdefault(
                series,
                f"The date in row {keys.table.numbers[entries.rows[i]]} is not after its cutoff, "
                "so the row holds no forecast. Remove it, or correct the dates.",
            )
        return replace(entries, steps=np.maximum(entries.steps, 1)), False
    # At horizon 0, a forecast that equals the actual value is the last value known.
    errors = np.abs([own - entries.actual for own in entries.forecasts.values()]).sum(axis=0)
    moved = np.isin(entries.series, entries.series[(entries.steps == 0) & (errors > 0)])
    earlier = scales.each(Periods.later, entries.series, entries.cutoffs, -1)
    cutoffs = np.where(moved, earlier, entries.cutoffs)
    return replace(entries, cutoffs=cutoffs, steps=entries.steps + moved), bool(moved.any())


def in_order(
    timeline: Timeline, entries: Entries, own: Indices, usable: Mask, subject: str
) -> Indices:
    """Those of one series' entries that are ``usable``, by cutoff and time. Gaps are checked."""
    source = timeline.source
    if entries.cutoffs is None or entries.steps is None:
        own, found = timeline.span(own, ~usable[own], subject)
        own = timeline.without_gaps(own, np.isnan(entries.actual[own]), found, subject)
        return own[usable[own]]
    if (entries.steps[own := own[usable[own]]] < 1).any():
        source.notify("Left out the rows whose target was over at their origin.")
        own = own[entries.steps[own] > 0]
    own = own[np.lexsort((entries.times[own], entries.cutoffs[own]))]
    origins = replace(timeline, source=replace(source, skip_gaps=True), times=entries.cutoffs)
    firsts = np.unique(entries.cutoffs[own], return_index=True)[1]
    origins.checked_spacing(own[firsts], f"{subject}, in its cutoffs")
    return own


def with_naive(
    source: Source, entries: Entries, history: History, scales: Scales, horizon: int
) -> Entries:
    """With the actual value at each cutoff, or ``horizon`` periods back, as the first forecast."""
    ((only, forecast),) = entries.forecasts.items()
    if source.input in (Input.ERRORS, Input.LOSSES):
        raise InputError(
            f"{source.name} has the {source.input} of one forecast ({quoted(only)}), and a "
            "comparison needs two. Add those of a benchmark."
        )
    series, cutoffs, naive = entries.series, entries.cutoffs, np.full(forecast.size, np.nan)
    if cutoffs is None:
        cutoffs = scales.each(Periods.later, series, entries.times, -horizon)
    before = scales.each(Periods.later, series, cutoffs, -1)
    for i, own in enumerate(members(series)):
        if own.size:
            times, values = history[i]
            at = times.searchsorted(cutoffs[own], "right") - 1
            # After a holiday or a gap the last value known is older, but not after unseen periods.
            recent = entries.cutoffs is None or times[at] > before[own]
            naive[own] = np.where((at >= 0) & recent, values[at], np.nan)
    if (lacking := np.isnan(naive)).all():
        raise InputError(
            f"{source.name} has one forecast ({quoted(only)}), and no actual value at its origins "
            "to make a naive benchmark of. Add a benchmark, or give the history with --actuals."
        )
    name = "last value" if name_key(only) == "naive" else "naive"
    when = "at the origin" if entries.cutoffs is not None else f"at lag {horizon}"
    note = f"With one forecast, the benchmark is {quoted(name)}: the actual value {when}."
    if lacking.any():
        loss = np.mean((entries.actual - forecast) ** 2)
        note += (
            f" Left out {lacking.sum():,} of {naive.size:,} rows, which have no such value; with "
            f"them, the forecast's mean squared error is {loss:.4g}."
        )
    source.notify(note)
    return replace(entries, values={Part(name): naive, **entries.values}).only(~lacking)
