"""Table 1's contests on Canadian series, which the paper never saw.

The measure is the paper's own: the share of series on which one method has less MSFE than another.
Most variables come eleven times, for Canada and each province, so each variable counts once and its
series share that weight. The years from 2020 on are shown apart, since a few months of the pandemic
outweigh all other squared errors.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from outsample.numerics.arrays import Array
from outsample.reporting.exhibit import Cell, Effect, Table, Trial
from outsample.reporting.sampling import jackknife_reach
from outsample.studies.kejriwal2023.labels import HORIZONS, KEY, LABELS

#: Pairs of a method and the rival that the paper has it beat.
Contests = Sequence[tuple[str, str]]

_PANDEMIC = 2020
_METHODS = list(LABELS.values())
MEASURES: dict[str, Contests] = {
    "Series on which AGA beats CGA, %": [("AGA", "CGA")],
    "Series on which AGA beats MGA, %": [("AGA", "MGA")],
    "Series on which general beats partial averaging, %": [
        ("MGA", "MPA"),
        ("CGA", "CPA"),
        ("AGA", "APA"),
    ],
}


def _wins(totals: Array, contests: Contests) -> Array:
    """By series and horizon, the percentage of the ``contests`` that are won."""
    methods, rivals = (
        [_METHODS.index(name) for name in side] for side in zip(*contests, strict=True)
    )
    return 100 * (totals[..., methods] < totals[..., rivals]).mean(axis=-1)


def _by_variable(wins: Array, variables: NDArray[Any]) -> Array:
    _, index, counts = np.unique(variables, return_inverse=True, return_counts=True)
    return (index == np.arange(len(counts))[:, None]) @ wins / counts[:, None]


def share_won(name: str, losses: Array, variables: NDArray[Any], contests: Contests) -> Effect:
    """The share's mean over the horizons, from ``losses`` by series, horizon, method and year.

    The interval adds the variances of two jackknives. One leaves out a year of all series, which
    share their shocks, and the other all series of a variable.
    """

    def shares(totals: Array) -> Array:
        return _by_variable(_wins(totals, contests), variables).mean(axis=1)

    years = range(losses.shape[-1])
    each = shares(losses.sum(axis=-1))
    without_year = [shares(np.delete(losses, year, axis=-1).sum(axis=-1)).mean() for year in years]
    without_variable = [np.delete(each, i).mean() for i in range(len(each))]
    reach = np.hypot(jackknife_reach(without_year), jackknife_reach(without_variable))
    low, value, high = np.clip(each.mean() + np.array([-reach, 0, reach]), 0, 100).tolist()
    return Effect(name, value, "above", 50, low=low, high=high, digits=1)


def table_canada(canada: Mapping[str, Any]) -> Table:
    variables, years = canada["variables"], canada["years"]
    early = years < _PANDEMIC
    losses, period = canada["losses"][..., early], f"{years[0]}-{years[early][-1]}"
    pairs = [("AGA", rival) for rival in _METHODS if rival != "AGA"]
    cells = []
    for pair in [*pairs, ("MGA", "MPA"), ("CGA", "CPA"), ("MGA", "MS"), ("CGA", "CVhS")]:
        by_horizon, to_the_end = (
            _by_variable(_wins(part.sum(axis=-1), [pair]), variables).mean(axis=0)
            for part in (losses, canada["losses"])
        )
        mean = share_won("", losses, variables, [pair])
        entries = {
            (period, f"h={h}"): x for h, x in zip(canada["horizons"], by_horizon, strict=True)
        }
        entries[period, "Mean"] = mean.value
        entries[period, "95% from"], entries[period, "to"] = mean.interval
        entries[f"To {years[-1]}", "Mean"] = to_the_end.mean()
        cells += [Cell(pair, *entry, digits=1, kind="percentage") for entry in entries.items()]
    count, available = len(variables), int(canada["available"])
    whole = count == available and tuple(canada["horizons"]) == HORIZONS
    trial = Trial(
        "Does AGA beat the other averages, and general averaging partial, in another country?",
        f"Canadian series, forecast over {period}",
        tuple(share_won(name, losses, variables, pairs) for name, pairs in MEASURES.items()),
        caveat="Shares are means over the horizons. AGA weights by accumulated prediction errors, "
        "CGA by cross-validation, and MGA by Mallows's criterion.",
        power="In the 21 runs of 29 years of the paper's own sample, the three intervals lay above "
        "50 in 12, 21 and 21.",
        obstacle="" if whole else "This run lacks some of the series or horizons.",
    )
    notes = [
        "Each variable counts once, however many provinces have it. Intervals come from leaving "
        "out one year of all series, and all series of one variable, at a time.",
        KEY,
    ]
    series = f"{count} series" if count == available else f"{count} of the {available} series"
    size = f"{series}, of {len(set(variables))} variables"
    return Table(cells, ("Method", "Rival"), size, notes, trial=trial)
