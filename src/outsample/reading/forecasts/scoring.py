"""The entries that can be scored, and the naive forecast as the benchmark of a lone one."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from outsample.errors import InputError
from outsample.reading.cells import name_key
from outsample.reading.forecasts.bands import Part
from outsample.reading.forecasts.entries import Entries
from outsample.reading.forecasts.keys import Keys
from outsample.reading.frequency import Indices, Mask
from outsample.reading.groups import members
from outsample.reading.names import CUTOFF
from outsample.reading.roles import marks_holidays, wanted_series
from outsample.reading.source import Source, listed, quoted
from outsample.reading.timeline import Timeline, refuse_faults


def _complete(source: Source, entries: Entries) -> Mask:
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


def _from_step_one(keys: Keys, entries: Entries) -> Entries:
    """The entries with a nowcast as step 1."""
    if entries.cutoffs is None or entries.steps is None:
        return entries
    if keys.origin and CUTOFF.fullmatch(keys.origin.key):
        for series, i in entries.first_of_each_series(entries.times <= entries.cutoffs):
            keys.faults.setdefault(
                series,
                f"The date in row {keys.table.numbers[entries.rows[i]]} is not after its cutoff, "
                "so the row holds no forecast. Remove it, or correct the dates.",
            )
        return replace(entries, steps=np.maximum(entries.steps, 1))
    # At horizon 0, a forecast that equals the actual value is the last value known.
    errors = np.abs([own - entries.actual for own in entries.forecasts.values()]).sum(axis=0)
    moved = np.isin(entries.series, entries.series[(entries.steps == 0) & (errors > 0)])
    cutoffs = np.where(moved, entries.later(entries.cutoffs, -1), entries.cutoffs)
    nowcasts = ", with a forecast of the origin's own period as step 1" if moved.any() else ""
    reason = entries.reason + nowcasts
    return replace(entries, cutoffs=cutoffs, steps=entries.steps + moved, reason=reason)


def _in_order(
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


def scored(keys: Keys, entries: Entries) -> tuple[Entries, dict[str, str]]:
    """The entries to score, by series, cutoff and time; and the fault of each series left out."""
    table, source, faults = keys.table, keys.source, keys.faults
    entries = _from_step_one(keys, entries)
    names = keys.series[0]
    wanted = wanted_series(table, names if keys.ids else None)
    refuse_faults({names[i]: faults[i] for i in wanted if i in faults}, len(wanted) - 1)
    # A filled value is never scored, so here filling a gap is leaving it out.
    lenient = replace(source, skip_gaps=bool(source.skip_gaps or source.fill_gaps), fill_gaps=False)
    holidays = marks_holidays(table, table.columns)
    timeline = Timeline(lenient, entries.times, table.numbers[entries.rows], holidays=holidays)
    usable, groups, picked = _complete(source, entries), members(entries.series, len(names)), []
    for i in (i for i in wanted if i not in faults):
        subject = f"Series {quoted(names[i])}" if keys.ids else "The table"
        try:
            if (own := _in_order(timeline, entries, groups[i], usable, subject)).size:
                picked.append(own)
            elif keys.ids:
                source.notify(f"{subject} has no complete row, and was left out.")
        except InputError as error:
            faults[i] = str(error)
    skipped = {names[i]: source.worded(faults[i]) for i in wanted if i in faults}
    refuse_faults(skipped, len(picked))
    if not picked:
        raise InputError(f"No forecast in {source.name} has an actual value to be scored against.")
    return entries.only(np.concatenate(picked)), skipped


def with_naive(source: Source, entries: Entries, horizon: int) -> Entries:
    """With the actual value at each cutoff, or ``horizon`` periods back, as the first forecast."""
    ((only, forecast),) = entries.forecasts.items()
    if source.has_scores:
        raise InputError(
            f"{source.name} has the {source.input} of one forecast ({quoted(only)}), and a "
            "comparison needs two. Add those of a benchmark."
        )
    cutoffs = entries.later(entries.times, -horizon) if entries.cutoffs is None else entries.cutoffs
    before, naive = entries.later(cutoffs, -1), np.full(forecast.size, np.nan)
    for i, own in enumerate(members(entries.series)):
        if own.size:
            times, values = entries.history[i]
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
        note += f" Left out {lacking.sum():,} of {naive.size:,} rows, which have no such value."
    source.notify(note)
    return replace(entries, values={Part(name): naive, **entries.values}).only(~lacking)
