"""Figures 1 to 6, and Table 6 as a heat map."""

import math
from typing import Literal

import numpy as np
import pandas as pd
from matplotlib.mlab import GaussianKDE

from outsample.reporting.claims import judge, too_few, worst_case
from outsample.reporting.exhibit import Claim, Plot
from outsample.reporting.style import DIVERGING, GREY, new_figure
from outsample.studies.escanciano2024.labels import (
    FEWEST_REPLICATIONS,
    correlation_rows,
    replications,
    size_label,
    split_label,
)

_DESIGNS = ("Decreasing sparsity", "Multicollinearity", "Fast rates")
_NAMES = {"estimation_risk": "ER", "delta": "Δ"}
_AXES = {"estimation_risk": "Estimation risk ER", "delta": "Δ = √P (mean test loss − true risk)"}
_LIMIT_VARIANCE = 2  # of a squared standard normal error


def _densities(number: int, lasso: pd.DataFrame) -> Plot:
    """A panel for each test share, with a kernel density for each sample size."""
    section, is_delta = divmod(number - 1, 2)
    design, quantity = _DESIGNS[section], "delta" if is_delta else "estimation_risk"
    where, diverges = f"Section 3.{section + 1}, Figure {number}", design != "Fast rates"
    draws = lasso[lasso["design"] == design]
    panels = draws.groupby("test_share", sort=False)
    figure, axes = new_figure(1, panels.ngroups, height=2.9, squeeze=False)
    curves, claims = [], []
    for ax, (share, panel) in zip(axes[0], panels, strict=True):
        low, high = min(panel[quantity].min(), 0), panel[quantity].max()
        if quantity == "delta":
            low, high = min(low, -4), max(high, 4)
        x = np.linspace(low - 0.1 * (high - low), high + 0.1 * (high - low), 300)
        for size, values in panel.groupby("size")[quantity]:
            density = GaussianKDE(values.to_numpy())(x)
            (line,) = ax.plot(x, density, label=f"T = {size}")
            ax.fill_between(x, density, color=line.get_color(), alpha=0.12, linewidth=0)
            curve = {"split": split_label(share), "T": size, _NAMES[quantity]: x}
            curves.append(pd.DataFrame(curve).assign(density=density))
        if quantity == "delta":
            limit = np.exp(-(x**2) / (2 * _LIMIT_VARIANCE)) / math.sqrt(math.tau * _LIMIT_VARIANCE)
            ax.plot(x, limit, color=GREY, linestyle="--", label="N(0, 2), with no estimation risk")
        ax.axvline(0, color=GREY, linewidth=0.8)
        ax.set(title=split_label(share).replace("=", " = "), xlabel=_AXES[quantity], ylim=(0, None))
        claims.append(_bias_claim(panel, quantity, split_label(share), diverges, where))
    axes[0, 0].set_ylabel("Density")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    size = size_label(replications(draws))
    return Plot(figure, pd.concat(curves, ignore_index=True), size, claims=claims)


def _bias_claim(
    panel: pd.DataFrame, quantity: str, split: str, diverges: bool, where: str
) -> Claim:
    by_size = panel.groupby("size")[quantity].agg(["mean", "sem"])
    steps = by_size["mean"].diff().iloc[1:]
    errors = np.hypot(by_size["sem"], by_size["sem"].shift()).iloc[1:]
    verb = "grows" if diverges else "shrinks"
    statement = f"At {split}, the bias of {_NAMES[quantity]} {verb} with T."
    means = ", ".join(f"{mean:.2f} at T={size}" for size, mean in by_size["mean"].items())
    side: Literal["above", "below"] = "above" if diverges else "below"
    return judge(
        statement,
        *([worst_case("Weakest step", steps, errors, side, 0, digits=2)] if len(steps) else []),
        where=where,
        evidence=f"Means: {means}.",
        obstacle=too_few(replications(panel), "replications", FEWEST_REPLICATIONS),
        fitted=True,
    )


def figure1(lasso: pd.DataFrame) -> Plot:
    return _densities(1, lasso)


def figure2(lasso: pd.DataFrame) -> Plot:
    return _densities(2, lasso)


def figure3(lasso: pd.DataFrame) -> Plot:
    return _densities(3, lasso)


def figure4(lasso: pd.DataFrame) -> Plot:
    return _densities(4, lasso)


def figure5(lasso: pd.DataFrame) -> Plot:
    return _densities(5, lasso)


def figure6(lasso: pd.DataFrame) -> Plot:
    return _densities(6, lasso)


def _ticks(count: int) -> list[int]:
    return [i for i in range(1, count + 1) if count <= 6 or i == 1 or i % 5 == 0]


def figure_table6(correlations: pd.DataFrame) -> Plot:
    """The correlations in the layout of Table 6."""
    values = correlations.assign(regressor=correlation_rows(correlations), k=correlations["lag"])
    grid = values.pivot(index="regressor", columns="k", values="correlation")
    grid = grid.loc[values["regressor"].unique()]
    nobs, limit = values["nobs"].iloc[0], values["correlation"].abs().max()
    is_power = grid.index.str.startswith("y(t−k)")
    parts = [part for part in (grid[is_power], grid[~is_power]) if len(part)]
    heights = [len(part) for part in parts]
    figure, axes = new_figure(
        len(parts), height=1.2 + 0.15 * len(grid), height_ratios=heights, sharex=True, squeeze=False
    )
    titles = ("Powers of one lag, y(t−k)ⁿ", "Products of two lags, y(t−j)·y(t−k)")
    for ax, part, title, label in zip(
        axes[:, 0], parts, titles, ("Power n", "Lag j"), strict=False
    ):
        # Rows and columns both count from 1.
        extent = (0.5, part.shape[1] + 0.5, len(part) + 0.5, 0.5)
        image = ax.imshow(
            part, cmap=DIVERGING, vmin=-limit, vmax=limit, aspect="auto", extent=extent
        )
        rows, columns = np.nonzero(part.abs().to_numpy() > 1.96 / math.sqrt(nobs))
        ax.plot(columns + 1, rows + 1, "o", color="black", mec="white", mew=0.5)
        ax.set_xticks(_ticks(part.shape[1]))
        ax.set_yticks(_ticks(len(part)))
        ax.set(title=title, ylabel=label)
        ax.tick_params(labelbottom=True)
        ax.grid(False)
    ax.set_xlabel("Lag k")
    figure.colorbar(image, ax=axes, label="Correlation with y(t)", shrink=0.6)
    note = "Dots mark correlations above 1.96/√P in size, the 5% band for independent changes."
    shown = values[["regressor", "k", "correlation"]]
    return Plot(figure, shown, f"{nobs:,} test observations", [note])
