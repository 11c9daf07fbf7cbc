"""The extra figure that sets Figure 2 against the paper's own theory."""

import numpy as np
import pandas as pd

from outsample.reporting import style
from outsample.reporting.exhibit import Plot
from outsample.studies.kejriwal2023.figures import AVERAGES

_WEIGHT, _RISK = "Weight on the unrestricted model", "Forecast risk"


def _means(draws: pd.DataFrame) -> pd.DataFrame:
    """The weight and the risk of each average at one length, with standard errors."""
    restricted, gap = draws["restricted"], draws["unrestricted"] - draws["restricted"]
    optimal = float(np.clip(-(restricted @ gap) / (gap @ gap), 0, 1))
    weights = pd.DataFrame(dict(zip(AVERAGES, (1.0, 0.0, optimal, draws["weight"]), strict=True)))
    risks = weights.mul(gap, axis=0).add(restricted, axis=0) ** 2
    both = pd.concat({_WEIGHT: weights, _RISK: risks}, axis=1, names=["measure", "curve"])
    errors = both.sem().mask(both.nunique() == 1)
    return pd.DataFrame({"value": both.mean(), "std_error": errors})


def figure_ape_weight(growth: pd.DataFrame) -> Plot:
    by_length = {length: _means(draws) for length, draws in growth.groupby("T")}
    values = pd.concat(by_length, names=["T"]).reset_index()
    figure, axes = style.new_figure(1, 2, height=2.9)
    for ax, measure in zip(axes, (_WEIGHT, _RISK), strict=True):
        for label, (colour, dashes) in AVERAGES.items():
            curve = values[(values["measure"] == measure) & (values["curve"] == label)]
            x, y, reach = curve["T"], curve["value"], 2 * curve["std_error"]
            ax.plot(x, y, dashes, color=colour, label=label)
            ax.fill_between(x, y - reach, y + reach, color=colour, alpha=0.12, linewidth=0)
        ax.set(xscale="log", xlabel="Length of the series, T", ylabel=measure)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    c = f"{growth['c'].iloc[0]:g}".replace("-", "−")
    size = f"{len(growth) // len(by_length):,} replications at c = {c}, h = 1"
    note = (
        "Bands are two standard errors. By the paper's note 4, the unrestricted model's excess APE "
        "grows like 6 log T at every c; the restricted model's grows like log T. So the weight "
        "tends to 0, and APE's risk to the restricted model's."
    )
    return Plot(figure, values, size, [note])
