"""AGA against the other methods on FRED-MD after 2018, which the paper never saw.

The measure is AGA's root MSFE over a rival's: the geometric mean of the middle half of the series
and horizons. A plain mean would rest on the explosive forecasts of a few series. Table 1's share of
series won would not do either: in a shorter sample, noise alone pulls it towards a half.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from outsample.numerics.arrays import Array
from outsample.reporting.effect_plot import effect_plot
from outsample.reporting.exhibit import Cell, Effect, Plot, Table, Trial
from outsample.reporting.sampling import jackknife_reach
from outsample.studies.kejriwal2023.labels import HORIZONS, KEY, LABELS

Later = Mapping[str, Any]

_PANDEMIC, _CORE_SERIES = 2020, 8
_AGA = list(LABELS).index("aga")
_RIVALS = {label: i for i, label in enumerate(LABELS.values()) if i != _AGA}
_AVERAGE = "Average rival"
#: label: (only the core series, with 2020)
_SAMPLES = {
    "all series": (False, True),
    "all series, no 2020": (False, False),
    "core series": (True, True),
    "core series, no 2020": (True, False),
}
_NOTES = (
    "Ratios are geometric means over the middle half of the series and horizons. Intervals come "
    "from leaving out one year of all series at a time.",
    "“No 2020” drops the forecasts made in or for that year; it stays in the later windows.",
)


def yearly_losses(later: Later, *, core: bool, pandemic: bool) -> Array:
    """Sums of squared errors by series, horizon, method and the year of the target."""
    years, squares = later["years"], later["errors"][: _CORE_SERIES if core else None] ** 2
    squares = np.where(np.isnan(squares), 0.0, squares)  # a series may end a month early
    if not pandemic:
        touched = (later["origin_years"] <= _PANDEMIC) & (years >= _PANDEMIC)
        squares = np.where(touched[:, None], 0.0, squares)
    kept = [year for year in np.unique(years) if pandemic or year != _PANDEMIC]
    return np.stack([squares[..., years == year].sum(axis=-1) for year in kept], axis=-1)


def ratios_to_rivals(losses: Array, sample: str) -> dict[str, Effect]:
    """AGA's ratio to each rival and to their average, with the jackknife's intervals."""

    def log_ratios(totals: Array) -> Array:
        logs = np.log(totals).reshape(-1, len(LABELS)) / 2
        each = logs[:, [_AGA]] - logs[:, list(_RIVALS.values())]
        ordered = np.sort(np.column_stack((each, each.mean(axis=1))), axis=0)
        return ordered[len(logs) // 4 : len(logs) - len(logs) // 4].mean(axis=0)

    count = losses.shape[-1]
    values = log_ratios(losses.sum(axis=-1))
    without = [log_ratios(np.delete(losses, year, axis=-1).sum(axis=-1)) for year in range(count)]
    reach = jackknife_reach(without)
    rivals = {label: label for label in _RIVALS} | {_AVERAGE: "the others"}
    ratios = np.exp([values, values - reach, values + reach]).T.tolist()
    return {
        label: Effect(
            f"AGA's root MSFE against {name}, {sample}", x, "below", 1, low=low, high=high
        )
        for (label, name), (x, low, high) in zip(rivals.items(), ratios, strict=True)
    }


def _size(later: Later) -> str:
    count, available = len(later["errors"]), int(later["available"])
    series = f"{count} series" if count == available else f"{count} of the {available} series"
    return f"{series}, {len(later['years'])} target dates"


def table_new_data(later: Later) -> Table:
    cells, found = [], {}
    every = len(later["errors"]) == later["available"]
    for key, (core, pandemic) in _SAMPLES.items():
        sample = key if every else key.replace("all series", f"{len(later['errors'])} series")
        losses = yearly_losses(later, core=core, pandemic=pandemic)
        effects, totals = ratios_to_rivals(losses, sample), losses.sum(axis=-1)
        found[key] = effects
        won = (totals[..., [_AGA]] < totals).mean(axis=(0, 1))
        for rival, effect in effects.items():
            row, numbers = (sample.capitalize(), rival), (effect.value, *effect.interval)
            columns = ("AGA's ratio", "95% from", "to")
            cells += [
                Cell(row, *entry, kind="ratio") for entry in zip(columns, numbers, strict=True)
            ]
            if rival in _RIVALS:
                share = 100 * won[_RIVALS[rival]]
                cells.append(Cell(row, "AGA wins, %", share, digits=1, kind="percentage"))
    whole = every and tuple(later["horizons"]) == HORIZONS
    trial = Trial(
        "Does AGA beat the other methods?",
        "FRED-MD from January 2019 to September 2025",
        (
            found["all series"][_AVERAGE],
            found["all series, no 2020"]["CGA"],
            replace(
                found["core series, no 2020"][_AVERAGE],
                published_as="AGA's root MSFE against the others, core series",
            ),
        ),
        caveat="CGA is its closest rival in the paper; “the others” are all nine, on average.",
        power="In seven-year runs of the paper's own sample, the three intervals lay below 1 in "
        "51%, 40% and 19% of them.",
        obstacle="" if whole else "This run lacks some of the series or horizons.",
    )
    notes = [*_NOTES, "Wins are shares of the series, averaged over the horizons.", KEY]
    return Table(cells, ("Sample", "Rival"), _size(later), notes, trial=trial)


def figure_new_data(later: Later) -> Plot:
    panels = {
        f"AGA's root MSFE over the rival's, {months}": ratios_to_rivals(
            yearly_losses(later, core=False, pandemic=pandemic), months
        )
        for months, pandemic in (("all months", True), ("no 2020", False))
    }
    return effect_plot(panels, _size(later), _NOTES)
