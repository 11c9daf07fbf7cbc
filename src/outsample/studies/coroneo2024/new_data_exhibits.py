"""Whether the application's findings hold on other samples of inflation."""

import dataclasses
import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from outsample.reporting.effect_plot import effect_plot
from outsample.reporting.exhibit import Cell, Effect, Plot, Table, Trial
from outsample.studies.coroneo2024.claims import MOST_IF_OPTIMAL
from outsample.studies.coroneo2024.effects import AUTOCORRELATION, DISAGREEMENT

COLUMNS = {
    "autocorrelation": "Autocorrelation",
    "disagreement": "Bold over cautious statistic",
    "split": "Share of split verdicts",
    "loss_ratio": "Loss of AR(1) over benchmarks'",
}
QUESTION = (
    "Is the differential against naive benchmarks as persistent, and do the tests disagree as much?"
)
MEASURES = (
    "Each entry is a mean over both benchmarks and the horizons of one and two quarters. The bold "
    "and the cautious statistic are those of Table 7 at m = T^(2/3) and m = T^(1/4); without "
    "dependence their ratio, a geometric mean, is about 1."
)
_NOTES = (
    MEASURES,
    "The interval is Student's, across the US samples, which do not overlap. One sample alone has "
    "none.",
)


def _mean(effect: Effect, x: pd.Series, back: Callable[[Any], Any] = float) -> Effect:
    """The effect at the mean of ``x``, with its t interval; ``back`` undoes a transformation."""
    reach = stdtrit(len(x) - 1, 0.975) * x.sem()
    value, low, high = (float(back(x.mean() + shift)) for shift in (0, -reach, reach))
    return dataclasses.replace(effect, value=value, low=low, high=high)


def pooled(periods: pd.DataFrame) -> dict[str, Effect]:
    """The two effects, by their columns in a table of ``periods`` that do not overlap."""
    persistent = Effect(AUTOCORRELATION, math.nan, "above", MOST_IF_OPTIMAL, digits=2)
    apart = Effect(DISAGREEMENT, math.nan, "above", 1, digits=2)
    return {
        "autocorrelation": _mean(persistent, periods["autocorrelation"]),
        "disagreement": _mean(apart, np.log(periods["disagreement"]), np.exp),
    }


def _sample(us: pd.DataFrame) -> str:
    return f"{len(us)} samples of US inflation, {us['first'].min()}-{us['last'].max()}"


def _later_euro_area(new_data: pd.DataFrame) -> str:
    euro = new_data[new_data["area"] != "US"]
    if len(euro) < 2:
        return ""
    paper, later = euro.iloc[0], euro.iloc[1]
    added = (pd.Period(later["last"]) - pd.Period(paper["last"])).n
    return (
        f"The euro area's {later['first']}-{later['last']} gives an autocorrelation of "
        f"{later['autocorrelation']:.2f} and a ratio of {later['disagreement']:.2f}; it is not "
        f"judged, as only {added} of its quarters are new."
    )


def table_new_data(new_data: pd.DataFrame) -> Table:
    us = new_data[new_data["area"] == "US"]
    effects = pooled(us)

    def samples(frame: pd.DataFrame) -> list[Cell]:
        return [
            Cell((row["area"], f"{row['first']}-{row['last']}"), label, row[name], digits=2)
            for row in frame.to_dict("records")
            for name, label in COLUMNS.items()
        ]

    means = [
        Cell(("US", row), COLUMNS[name], value, digits=2)
        for name, effect in effects.items()
        for row, value in zip(
            ("Mean", "95% from", "to"), (effect.value, *effect.interval), strict=True
        )
    ]
    supporting = np.all([effect.margin(us[name]) > 0 for name, effect in effects.items()], axis=0)
    trial = Trial(
        QUESTION,
        _sample(us),
        tuple(effects.values()),
        data=("us_cpi",),
        caveat=f"Both measures are on the paper's side in {supporting.sum()} of them. "
        f"{_later_euro_area(new_data)}".strip(),
    )
    notes = [*_NOTES, "A verdict is split if the tests of Tables 6 and 7 do not all agree at 5%."]
    if len(us) == len(new_data):
        notes.append("The euro area is left out, since this run had only a stand-in for it.")
    cells = [*samples(us), *means, *samples(new_data.drop(us.index))]
    return Table(cells, ("Area", "Sample"), _sample(us), notes, trial=trial)


def figure_new_data(new_data: pd.DataFrame) -> Plot:
    us = new_data[new_data["area"] == "US"]
    panels = {
        effect.name: {
            "US, mean": effect,
            **{
                f"{row['area']}, {row['first']}-{row['last']}": dataclasses.replace(
                    effect, value=row[name], low=math.nan, high=math.nan
                )
                for row in new_data.to_dict("records")
            },
        }
        for name, effect in pooled(us).items()
    }
    return effect_plot(panels, _sample(us), _NOTES)
