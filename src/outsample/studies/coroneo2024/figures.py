"""Figures 1 to 4: the inflation forecasts over time, with a panel a horizon."""

import math

import pandas as pd

from outsample.errors import InputError
from outsample.reporting.exhibit import Claim, Plot
from outsample.reporting.style import BLACK, BLUE, GREEN, GREY, VERMILION, new_figure
from outsample.studies.coroneo2024 import claims
from outsample.studies.coroneo2024.forecasts import (
    MODEL,
    ROLLING_AVERAGE,
    differentials,
    errors,
    evaluated,
    losses,
)
from outsample.studies.coroneo2024.settings import Figures
from outsample.words import counted

_LINES: dict[str, dict[str, object]] = {
    "actual": {"color": BLACK, "linewidth": 1.8, "label": "Inflation"},
    MODEL: {"color": BLUE, "label": MODEL},
    ROLLING_AVERAGE: {"color": VERMILION, "linestyle": "--", "label": "Rolling average"},
}


def figure1(forecasts: pd.DataFrame, summaries: pd.DataFrame, figures: Figures) -> Plot:
    values = _shown(forecasts.set_index(["horizon", "quarter"]), figures)
    claim = claims.advantage_fades(summaries, list(values.index.unique("horizon")))
    return _panels(values, "Year-on-year inflation, %", claim)


def figure2(forecasts: pd.DataFrame, summaries: pd.DataFrame, figures: Figures) -> Plot:
    claim = claims.model_is_least_persistent(summaries, "error")
    return _panels(_shown(errors(forecasts), figures), "Error, percentage points", claim)


def figure3(forecasts: pd.DataFrame, summaries: pd.DataFrame, figures: Figures) -> Plot:
    claim = claims.model_is_least_persistent(summaries, "loss")
    return _panels(_shown(losses(forecasts), figures), "Squared error", claim)


def figure4(forecasts: pd.DataFrame, summaries: pd.DataFrame, figures: Figures) -> Plot:
    values = _shown(differentials(forecasts), figures)
    claim = claims.persistence_is_inherited(summaries)
    return _panels(values, "Benchmark's squared error minus the AR(1)'s", claim)


def _shown(values: pd.DataFrame, figures: Figures) -> pd.DataFrame:
    shown = values[values.index.isin(figures.horizons, level="horizon")]
    if shown.empty:
        raise InputError("None of figures.horizons is among application.horizons. Change one.")
    return shown


def _panels(values: pd.DataFrame, label: str, claim: Claim) -> Plot:
    panels = values.groupby("horizon")
    columns = min(len(panels), 2)
    rows = math.ceil(len(panels) / columns)
    figure, axes = new_figure(rows, columns, height=0.6 + 2 * rows, sharey=True, squeeze=False)
    for axis, (horizon, panel) in zip(axes.flat, panels, strict=False):
        quarters = pd.PeriodIndex(panel.index.get_level_values("quarter"), freq="Q")
        years = quarters.year + (quarters.quarter - 1) / 4
        axis.axhline(0, color=GREY, linewidth=0.6)
        for name, series in panel.items():
            constant = {"color": GREEN, "linestyle": "-.", "label": f"Constant {name}"}
            axis.plot(years, series.to_numpy(), **_LINES.get(name, constant))
        axis.set_title(f"{counted(horizon, 'quarter')} ahead")
        axis.xaxis.get_major_locator().set_params(integer=True)
    for unused in axes.flat[len(panels) :]:
        unused.remove()
    figure.supxlabel("Date of the value forecast")
    figure.supylabel(label)
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    plotted = values.reset_index()
    return Plot(figure, plotted, evaluated(plotted), claims=[claim])
