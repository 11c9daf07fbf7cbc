"""Figures 1-7."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from outsample.reporting import style
from outsample.reporting.exhibit import Cell, Claim, Kind, Plot
from outsample.reporting.sampling import rate_cell
from outsample.studies.stanek2023 import claims
from outsample.studies.stanek2023.settings import Bias, Efficiency, Rejections

ESTIMATORS = {"conventional": "Conventional estimator", "optimal": "Optimal estimator"}
SPLITS = {3: style.VERMILION, 5: style.PURPLE, 10: style.GREEN}
#: The paper's replications of Figure 4 overlap on one path of this many periods.
PAPER_PATH, PAPER_REPLICATIONS = 100_000, 1_000
POWER_REPLICATIONS = 2_000
_PRINTED: dict[str, tuple[int, Kind]] = {"ratio": (3, "ratio"), "optimality": (2, "rate")}


def _boxes(ax: Any, x: Any, y: Any, half: tuple[float, float], **look: Any) -> Any:
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * half
    boxes = ax.add_collection(PolyCollection(np.column_stack((x, y))[:, None] + corners, **look))
    ax.autoscale_view()
    ax.grid(False)
    return boxes


def _contrast_boxes(ax: Any, weights: pd.DataFrame, **look: Any) -> Any:
    """A box for each contrast, by period and by the shift of its window."""
    shifts = weights["shift"].unique()
    ax.set_xticks(weights["period"].unique())
    ax.set_yticks(shifts)
    ax.set_ylabel("Window shift, i")
    ax.yaxis.set_inverted(True)
    ax.margins(0.01, 0.04)
    return _boxes(ax, weights["period"], weights["shift"], (0.44, 0.42 * shifts[1]), **look)


def _series_size(weights: pd.DataFrame) -> str:
    return f"one simulated series of {weights['period'].max()} periods, as in the paper"


def figure1(diagram: pd.DataFrame) -> Plot:
    figure, axes = style.new_figure(2, height=4.0, sharex=True)
    for ax, letter, (name, title) in zip(axes, "ab", ESTIMATORS.items(), strict=True):
        used = diagram[name] != 0
        _contrast_boxes(
            ax,
            diagram,
            facecolors=np.where(diagram["in_sample"], "#C8C8C8", "white"),
            edgecolors=np.where(used, style.BLUE, "none"),
            linewidths=1.3,
        )
        ax.set_title(f"({letter}) {title}", loc="left")
    axes[1].set_xlabel("Period, t")
    legend = [
        Patch(facecolor="#C8C8C8", label="Observation used to fit the model"),
        Patch(
            facecolor="white", edgecolor=style.BLUE, lw=1.3, label="Contrast used in the estimate"
        ),
    ]
    figure.legend(handles=legend, loc="outside lower center", ncols=2)
    return Plot(figure, None, "a diagram")


def _weights_figure(weights: pd.DataFrame) -> Plot:
    windows = weights["shift"].nunique()
    figure, axes = style.new_figure(2, height=2.0 + 0.55 * windows, width=8.0, sharex=True)
    largest = weights[list(ESTIMATORS)].abs().to_numpy().max()
    scale = Normalize(-1.6 * largest, 1.6 * largest)
    for ax, (name, title) in zip(axes, ESTIMATORS.items(), strict=True):
        boxes = _contrast_boxes(
            ax,
            weights,
            array=weights[name],
            cmap=style.DIVERGING,
            norm=scale,
            edgecolors=np.where(weights["in_sample"], style.LIGHT_GREY, style.BLACK),
            linewidths=0.9,
        )
        for period, shift, weight in weights[["period", "shift", name]].to_numpy():
            text = f"{weight:z.2f}".replace("0.", ".").replace("-", "−") if weight else "0"
            ax.text(period, shift, text, ha="center", va="center", size="x-small")
        rho = f" (ρ = {weights['rho'].iloc[0]:.3f})" if name == "optimal" else ""
        ax.set_title(title + rho, loc="left")
    axes[1].set_xlabel("Period, t (out-of-sample contrasts are outlined)")
    figure.colorbar(boxes, ax=axes, label="Weight, λ", pad=0.015, fraction=0.03)
    notes = ["The paper's draw is unknown, so ρ and the weights differ a little from its own."]
    return Plot(figure, weights, _series_size(weights), notes, claims.weight_claims(weights))


def figure2(fixed: pd.DataFrame) -> Plot:
    return _weights_figure(fixed)


def figure3(rolling: pd.DataFrame) -> Plot:
    return _weights_figure(rolling)


def _efficiency_cells(efficiency: pd.DataFrame, replications: int) -> list[Cell]:
    cells = []
    for row in efficiency.sort_values("test_length", ascending=False, kind="stable").itertuples():
        independent = min(PAPER_REPLICATIONS, PAPER_PATH / (row.window + row.test_length))
        for name, (digits, kind) in _PRINTED.items():
            spread = getattr(row, f"{name}_sd")
            cells.append(
                Cell(
                    (f"n = {row.test_length}", name),
                    f"m = {row.window}",
                    getattr(row, name),
                    digits=digits,
                    kind=kind,
                    std_error=spread / math.sqrt(replications),
                    paper_std_error=spread / math.sqrt(independent),
                )
            )
    return cells


def figure4(
    efficiency: pd.DataFrame,
    efficiency_settings: Efficiency,
    bias: pd.DataFrame,
    bias_settings: Bias,
) -> Plot:
    figure, ax = style.new_figure(height=6.0, width=7.4)
    x, windows = pd.factorize(efficiency["window"], sort=True)
    y, lengths = pd.factorize(efficiency["test_length"], sort=True)
    tiles = _boxes(ax, x, y, (0.5, 0.5), array=efficiency["ratio"], norm=Normalize(0, 1))
    for i, j, row in zip(x, y, efficiency.itertuples(), strict=True):
        text, colour = f"{row.ratio:.3f}\n({row.optimality:.2f})", "k" if row.ratio > 0.55 else "w"
        ax.text(i, j, text, ha="center", va="center", size="x-small", color=colour)
    legend = []
    for parts, colour in SPLITS.items():
        on = (efficiency["window"] == (parts - 1) * efficiency["test_length"]).to_numpy()
        _boxes(ax, x[on], y[on], (0.46, 0.46), facecolors="none", edgecolors=colour, linewidths=2)
        legend.append(Patch(facecolor="none", edgecolor=colour, lw=2, label=f"1/{parts} held out"))
    ax.set_xticks(range(len(windows)), windows)
    ax.set_yticks(range(len(lengths)), lengths)
    ax.set(xlabel="Window, m", ylabel="Test periods, n")
    ax.margins(0)
    figure.colorbar(tiles, label="Variance of the optimal over the conventional estimate", pad=0.02)
    figure.legend(handles=legend, loc="outside lower center", ncols=3)
    replications, draws = efficiency_settings.replications, efficiency_settings.covariance_draws
    return Plot(
        figure,
        efficiency,
        f"{replications:,} replications, and {draws:,} independent draws for the true covariance "
        f"(the paper: {PAPER_REPLICATIONS:,}, and one path of {PAPER_PATH:,} periods)",
        ["Fewer draws make the exact estimator noisier, and so raise the bracketed shares."],
        claims.efficiency_claims(efficiency, replications)
        + claims.bias_claims(bias, bias_settings),
        _efficiency_cells(efficiency, replications),
    )


def _power_figure(
    number: int, power: pd.DataFrame, settings: Rejections, more: Sequence[Claim] = ()
) -> Plot:
    rates = power[power["level"] == 0.05].copy()
    rates["half_width"] = 1.96 * np.sqrt(
        rates["rate"] * (1 - rates["rate"]) / settings.replications
    )
    lengths = settings.test_lengths
    figure, axes = style.new_figure(
        len(lengths), 2, height=0.9 + 1.4 * len(lengths), sharex=True, sharey=True, squeeze=False
    )
    looks: dict[str, dict[str, Any]] = {
        "conventional": {"color": style.METHOD_COLOURS["conventional"], "marker": "o", "ls": "--"},
        "optimal": {"color": style.METHOD_COLOURS["optimal"], "marker": "s"},
    }
    for row, n in zip(axes, lengths, strict=True):
        for ax, tests in zip(row, (("DM", "ADM"), ("IM", "AIM")), strict=True):
            ax.axhline(0.05, color=style.GREY, lw=0.7, ls=":")
            for test, look in zip(tests, looks.values(), strict=True):
                line = rates[(rates["test_length"] == n) & (rates["test"] == test)]
                ax.errorbar(line["loss_ratio"], line["rate"], line["half_width"], ms=2.5, **look)
            ax.set_title(f"{' and '.join(tests)}, n = {n}", loc="left")
    axes[0, 0].set_ylim(0, 1.04)
    figure.supylabel("Rejection rate at 5%")
    for ax in axes[-1]:
        ax.set_xlabel("Ratio of the models' losses, ς")
    handles = [Line2D([], [], **look) for look in looks.values()]
    figure.legend(handles, ["DM, IM", "ADM, AIM"], loc="outside lower center", ncols=2)
    size = f"{settings.replications:,} replications (the paper: {POWER_REPLICATIONS:,})"
    checked = [*more, *claims.power_claims(rates, settings.replications, number)]
    cells = [
        rate_cell(
            (f"n = {row.test_length}", f"ς = {row.loss_ratio:g}"),
            row.test,
            row.rate,
            settings.replications,
            POWER_REPLICATIONS,
            digits=4,
            fitted=row.test in ("ADM", "AIM") or row.horizon > 1,
        )
        for row in rates.itertuples()
    ]
    return Plot(figure, rates, size, claims=checked, cells=cells)


def figure5(
    power1: pd.DataFrame, power_settings: Rejections, size: pd.DataFrame, size_settings: Rejections
) -> Plot:
    more = (
        claims.power_without_distortion(power1, power_settings, size, size_settings),
        claims.power_often_doubles(power1, power_settings.replications),
    )
    return _power_figure(5, power1, power_settings, more)


def figure6(power3: pd.DataFrame, power_settings: Rejections) -> Plot:
    return _power_figure(6, power3, power_settings)


def figure7(power6: pd.DataFrame, power_settings: Rejections) -> Plot:
    return _power_figure(7, power6, power_settings)
