"""Whether the M4 findings hold on M1, M3 and Tourism."""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from outsample.numerics.arrays import Array
from outsample.reporting.effect_plot import effect_plot
from outsample.reporting.effect_table import effect_cells
from outsample.reporting.exhibit import Effect, Label, Plot, Table, Trial
from outsample.reporting.sampling import jackknife_reach
from outsample.studies.stanek2023.m4_summary import LEAST_SUBSET, MODELS
from outsample.studies.stanek2023.m4_tests import precision_gain, selected_losses, selection_gain
from outsample.studies.stanek2023.new_data import BY_VARIANCE

PRECISION, SELECTION = "Change in MSE, %", "Change in avoidable loss, %"
_CLOSER = "Estimates that come closer, less those that do not, %"
_PART = ("competition", "frequency")
_BY_PART = "All, each competition's frequency one block"
_BLOCKS = (*_PART, "block")
_NOTES = (
    "Each change is from the conventional to the optimal estimate. The MSE is that of both models "
    "together, and the avoidable loss is the selected model's excess over the better one's.",
    "Squared errors are scaled by the mean squared change of the series' training part. The "
    "scaling by the whole series' variance is the author's, and was added after the first results.",
    "Intervals are from a jackknife that leaves out blocks of neighbouring series, which often "
    "share a source.",
)


def percent_with_interval(gain: Array, base: Array, clusters: Array) -> tuple[float, float, float]:
    """100·Σgain/Σbase and its 95% interval, by leaving out one cluster at a time.

    Unlike the delta method, the jackknife gives a wide interval where one cluster rules the sums.
    """
    gains, bases = np.bincount(clusters, gain), np.bincount(clusters, base)
    total = bases.sum()
    value = 100 * gains.sum() / total if total else math.nan
    if np.count_nonzero(bases) < 2:
        return value, math.nan, math.nan
    reach = jackknife_reach(100 * (gains.sum() - gains) / (total - bases))
    return value, value - reach, value + reach


def _measures(frame: pd.DataFrame, by: Sequence[str] = _BLOCKS) -> dict[str, Effect]:
    """Each measure on the series of ``frame``, with the clusters that ``by`` names."""
    gains = {label: precision_gain(frame, model) for model, label in MODELS.items()}
    both = np.array(list(gains.values()))
    ratios = {
        PRECISION: both.sum(axis=0),
        **{f"Change in MSE, {label} alone, %": pair for label, pair in gains.items()},
        _CLOSER: (-np.sign(both[:, 0]).mean(axis=0), np.ones(len(frame))),
        SELECTION: selection_gain(selected_losses(frame), "cv"),
    }
    clusters, effects = frame.groupby(list(by)).ngroup().to_numpy(), {}
    for name, (gain, base) in ratios.items():
        value, low, high = percent_with_interval(gain, base, clusters)
        effect = Effect(name, value, "below", 0, low=low, high=high, digits=1)
        effects[name] = dataclasses.replace(effect, side="above") if name == _CLOSER else effect
    return effects


def _effects(new_data: pd.DataFrame) -> dict[tuple[str, str], dict[str, Effect]]:
    """By loss and measure, the effect on each set of series."""
    effects: dict[tuple[str, str], dict[str, Effect]] = {}
    for loss, frame in new_data.groupby("loss", sort=False):
        sets = {"All": _measures(frame)}
        sets[_BY_PART] = _measures(frame, _PART)
        sets |= {name: _measures(part) for name, part in frame.groupby("competition")}
        for measure in sets["All"]:
            shown = sets if measure in (PRECISION, SELECTION) else ["All"]
            effects[loss, measure] = {name: sets[name][measure] for name in shown}
    return effects


def _size(new_data: pd.DataFrame) -> str:
    run, available = new_data["id"].nunique(), new_data["available"].iloc[0]
    share = "all" if run == available else f"{run:,} of the"
    return f"{share} {available:,} series of M1, M3 and Tourism"


def _caveat(new_data: pd.DataFrame, by_part: Effect) -> str:
    squared = new_data[new_data["loss"] == "Squared"]
    errors = np.sum([precision_gain(squared, model)[1] for model in MODELS], axis=0)
    return (
        f"With each competition's frequency as one block, the first change is {by_part.text}. "
        "The paper prints no number for squared loss. In our own scaling of it, one series makes "
        f"{errors.max() / errors.sum():.0%} of the MSE."
    )


def table_new_data(new_data: pd.DataFrame) -> Table:
    effects = _effects(new_data)

    def judged(loss: str, measure: str, name: str, published_as: str = "") -> Effect:
        effect = effects[loss, measure]["All"]
        return dataclasses.replace(effect, name=name, published_as=published_as)

    once, least = new_data[new_data["loss"] == "sMAPE"], LEAST_SUBSET["change"]
    trial = Trial(
        "Does the optimal estimate foretell the test loss better, and select the better model?",
        _size(new_data),
        (
            judged(
                "sMAPE",
                PRECISION,
                "Change in MSE of the estimated sMAPE, %",
                "All of M4: change in MSE, %",
            ),
            judged(
                "sMAPE",
                SELECTION,
                "Change in the sMAPE that selection can avoid, %",
                "All of M4: change in avoidable loss, %",
            ),
            judged("Squared", PRECISION, "Change in MSE of the estimated squared loss, %"),
            judged(
                BY_VARIANCE, PRECISION, "The same in the author's scaling (added afterwards), %"
            ),
        ),
        caveat=_caveat(new_data, effects["sMAPE", PRECISION][_BY_PART]),
        obstacle=f"It takes at least {least} series to tell." if len(once) < least else "",
    )
    rows: dict[Label, Effect] = {
        (*place, name): effect for place, sets in effects.items() for name, effect in sets.items()
    }
    fallbacks = (
        f"Of {once['fits'].sum():,} fits of each model, {once['ets_fallbacks'].sum():,} (ETS) and "
        f"{once['arima_fallbacks'].sum():,} (ARIMA) fell back to the naive forecast."
    )
    return Table(
        effect_cells(rows),
        ("Loss", "Measure", "Series"),
        _size(new_data),
        [*_NOTES, fallbacks],
        trial=trial,
    )


def figure_new_data(new_data: pd.DataFrame) -> Plot:
    panels = {
        f"{loss}: {measure[0].lower()}{measure[1:]}": {
            name: effect for name, effect in sets.items() if name != _BY_PART
        }
        for (loss, measure), sets in _effects(new_data).items()
        if measure in (PRECISION, SELECTION)
    }
    return effect_plot(panels, _size(new_data), _NOTES)
