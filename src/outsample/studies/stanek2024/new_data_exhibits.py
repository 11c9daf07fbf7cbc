"""Whether MtMs beats the pooled and the clustered autoregressions on M3 and Tourism."""

import math
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from outsample.reporting.effect_plot import effect_plot
from outsample.reporting.effect_table import effect_cells
from outsample.reporting.exhibit import Effect, Label, Plot, Table, Trial
from outsample.studies.stanek2024.settings import NewData

#: The frequencies of these competitions at which the thesis claims a gain.
_CLAIMED = ("quarterly", "monthly")
_TOGETHER = "Quarterly and monthly"
#: Each rival, with the start of its models' names.
_RIVALS = {"pooled OLS": "pooled", "the best clustering": "clusters"}
_BLOCKS = 20
_METHOD = (
    f"{_TOGETHER}: the geometric mean of those panels' ratios. The best number of clusters is "
    f"chosen in hindsight, as in the thesis. The intervals treat each of {_BLOCKS} blocks of "
    "neighbouring series as one observation, and add the error of the random starts."
)


class _LogRatio(NamedTuple):
    value: float
    variance: float


def _log_ratio(panel: pd.DataFrame, rival: str) -> _LogRatio:
    """MtMs's mean loss over that of the best model whose name starts with ``rival``."""
    means = panel[panel["model"].str.startswith(rival)].groupby("model")["mase"].mean()
    if means.empty:
        return _LogRatio(math.nan, math.nan)
    ours, theirs = (
        panel[panel["model"] == model].pivot(index="position", columns="start", values="mase")
        for model in ("mtms", means.idxmin())
    )
    shares = [each.mean(axis=1) / each.mean(axis=1).sum() for each in (ours, theirs)]
    blocks = (shares[0] - shares[1]).groupby((ours.index * _BLOCKS).astype(int)).sum()
    starts = np.nansum([np.log(each.mean()).sem() ** 2 for each in (ours, theirs)])
    ratio = ours.to_numpy().mean() / theirs.to_numpy().mean()
    return _LogRatio(math.log(ratio), float(len(blocks) * blocks.var() + starts))


def _effect(name: str, ratios: list[_LogRatio], side: Literal["below", "above"]) -> Effect:
    values, variances = np.transpose(ratios) if ratios else np.full((2, 1), math.nan)
    half = stdtrit(_BLOCKS - 1, 0.975) * math.sqrt(variances.sum()) / len(variances)
    value, low, high = map(float, np.exp(values.mean() + np.array([0, -half, half])))
    return Effect(name, value, side, 1, low=low, high=high)


def _effects(later: pd.DataFrame, rival: str) -> dict[str, Effect]:
    """The ratio over the claimed panels together, and then on each panel."""
    name, claimed, effects = f"MASE of MtMs ÷ that of {rival}", [], {}
    for (competition, frequency), panel in later.groupby(["competition", "frequency"], sort=False):
        ratio = _log_ratio(panel, _RIVALS[rival])
        if frequency in _CLAIMED:
            claimed.append(ratio)
        side: Literal["below", "above"] = "below" if frequency in _CLAIMED else "above"
        effects[f"{competition} {frequency}"] = _effect(name, [ratio], side)
    return {_TOGETHER: _effect(name, claimed, "below")} | effects


def _size(later: pd.DataFrame, new_data: NewData) -> str:
    counts = later.groupby("competition")["id"].nunique()
    which = f"up to {new_data.series:,} each of the" if new_data.series else "all"
    series = " and ".join(f"{count:,} of {name}" for name, count in counts.items())
    return f"{which} {', '.join(later['frequency'].unique())} series: {series}"


def _caveat(later: pd.DataFrame, against_pooled: dict[str, Effect]) -> str:
    """Where MtMs does win, and where to read why it may lose."""
    claimed = later[later["frequency"].isin(_CLAIMED)]
    panels = claimed["competition"] + " " + claimed["frequency"]
    wins = [
        f"On {panel} it beats pooled OLS: {against_pooled[panel].text}."
        for panel in panels.unique()
        if against_pooled[panel].verdict == "holds"
    ]
    limit = "The thesis claims a gain on M4 only. Short series can undo it: see table_short_series."
    return " ".join([*wins, limit])


def table_new_data(later: pd.DataFrame, new_data: NewData) -> Table:
    """MtMs's mean MASE over each rival's."""
    effects = {rival: _effects(later, rival) for rival in _RIVALS}
    rows: dict[Label, Effect] = {
        (rival, panel): effect for rival, own in effects.items() for panel, effect in own.items()
    }
    whole = new_data.series is None and set(_CLAIMED) <= set(new_data.frequencies)
    trial = Trial(
        "Does MtMs beat the pooled and the clustered autoregressions?",
        "the quarterly and monthly series of M3 and Tourism",
        tuple(own[_TOGETHER] for own in effects.values()),
        caveat=_caveat(later, effects["pooled OLS"]),
        obstacle="" if whole else "Only some of the series were run; scale=paper has them all.",
    )
    headers = ("MtMs's MASE ÷ that of", "Series")
    return Table(effect_cells(rows), headers, _size(later, new_data), [_METHOD], trial=trial)


def figure_new_data(later: pd.DataFrame, new_data: NewData) -> Plot:
    """The effects of :func:`table_new_data`, at the frequencies where the thesis claims a gain."""
    claimed = later[later["frequency"].isin(_CLAIMED)]
    panels = {f"MASE of MtMs ÷ that of {rival}": _effects(claimed, rival) for rival in _RIVALS}
    return effect_plot(panels, _size(claimed, new_data), [_METHOD])


def table_short_series(short_series: pd.DataFrame) -> Table:
    """MtMs against pooled OLS on panels of M4 that are as small as M3's, and then as short."""
    count, length = short_series.loc[0, ["series", "length"]]
    rows: dict[Label, Effect] = {}
    for cut, panels in short_series.groupby("cut"):
        logs = np.log(panels["mtms"] / panels["pooled"])
        half = stdtrit(len(logs) - 1, 0.975) * logs.sem()
        value, low, high = map(float, np.exp(logs.mean() + np.array([0, -half, half])))
        name = f"Cut to their last {length} values" if cut else "Whole"
        rows[name] = Effect(name, value, "below", 1, low=low, high=high)
    note = (
        f"M3 has {count} quarterly series, with a median of {length} values to train on. Each "
        "estimate is the geometric mean over the panels, and its interval is from their spread. "
        "This check was added after the trial on M3 and Tourism had been run."
    )
    size = f"{short_series['panel'].nunique()} random panels of {count} of M4's quarterly series"
    return Table(effect_cells(rows), ("The series are",), size, [note])
