"""Whether the application's findings hold on the inflation of many areas.

Areas share their shocks, and so are no independent evidence. Each period counts once, by the mean
of its areas, and the interval is Student's across the periods (Ibragimov and Müller 2010).
"""

import dataclasses
import math

import numpy as np
import pandas as pd
from scipy import stats

from outsample.reporting.effect_plot import effect_plot
from outsample.reporting.exhibit import Cell, Plot, Table, Trial
from outsample.studies.coroneo2024.claims import MOST_IF_OPTIMAL
from outsample.studies.coroneo2024.new_data_exhibits import COLUMNS, MEASURES, QUESTION, pooled

#: The effects for which the power is given: round numbers near the euro area's.
_AUTOCORRELATION, _RATIO = 0.8, 2
_NOTES = (
    MEASURES,
    "Areas share their shocks, so each period counts once, by the mean of its areas. The interval "
    "is Student's, across the periods. The euro area as a whole and the US are left out; the euro "
    "area's members are in.",
)


def power(margin: float, deviation: float, periods: int) -> float:
    """The chance that the t interval of ``periods`` values with mean ``margin`` lies above 0."""
    critical = stats.t.ppf(0.975, periods - 1)
    return float(stats.nct.sf(critical, periods - 1, margin / deviation * math.sqrt(periods)))


def _power_in_words(us: pd.DataFrame, periods: int) -> str:
    """The power follows from the US trial alone, which was run before this one was planned."""
    if min(len(us), periods) < 2:
        return ""
    margins = (_AUTOCORRELATION - MOST_IF_OPTIMAL, math.log(_RATIO))
    deviations = (us["autocorrelation"].std(), np.log(us["disagreement"]).std())
    half, whole = (
        [power(m, d * math.sqrt(shared), periods) for m, d in zip(margins, deviations, strict=True)]
        for shared in (0.5, 1)
    )
    return (
        f"Its power to show an autocorrelation of {_AUTOCORRELATION} and a ratio of {_RATIO} is "
        f"{half[0]:.0%} and {half[1]:.0%} if the areas share half of the variance seen across US "
        f"periods, and {whole[0]:.0%} and {whole[1]:.0%} if they share all of it."
    )


def _by_period(areas: pd.DataFrame) -> pd.DataFrame:
    periods = areas.groupby(areas["first"] + "-" + areas["last"])
    return periods.agg(
        areas=("area", "size"),
        autocorrelation=("autocorrelation", "mean"),
        disagreement=("disagreement", stats.gmean),
    )


def _sample(areas: pd.DataFrame) -> str:
    count = areas["area"].nunique()
    whose = "one area" if count == 1 else f"{count} areas"
    return f"inflation of {whose}, {areas['first'].min()}-{areas['last'].max()}"


def table_areas(areas: pd.DataFrame, new_data: pd.DataFrame) -> Table:
    periods = _by_period(areas)
    effects = pooled(periods)
    cells = []
    for period, row in periods.iterrows():
        cells.append(Cell(str(period), "Areas", row["areas"], digits=0))
        cells += [Cell(str(period), COLUMNS[name], row[name], digits=2) for name in effects]
    for name, effect in effects.items():
        rows = zip(("Mean", "95% from", "to"), (effect.value, *effect.interval), strict=True)
        cells += [Cell(row, COLUMNS[name], value, digits=2) for row, value in rows]
    supporting = np.all([effect.margin(areas[name]) > 0 for name, effect in effects.items()], 0)
    trial = Trial(
        QUESTION,
        _sample(areas),
        tuple(effects.values()),
        data=("bis_cpi",),
        caveat=f"Both measures are on the paper's side in {supporting.sum()} of the {len(areas)} "
        "samples of one area and period.",
        power=_power_in_words(new_data[new_data["area"] == "US"], len(periods)),
    )
    return Table(cells, ("Period",), _sample(areas), _NOTES, trial=trial)


def figure_areas(areas: pd.DataFrame) -> Plot:
    periods = _by_period(areas)
    panels = {
        effect.name: {
            "Mean of the periods": effect,
            **{
                f"{period}, {row['areas']:.0f} areas": dataclasses.replace(
                    effect, value=row[name], low=math.nan, high=math.nan
                )
                for period, row in periods.iterrows()
            },
        }
        for name, effect in pooled(periods).items()
    }
    return effect_plot(panels, _sample(areas), _NOTES)
