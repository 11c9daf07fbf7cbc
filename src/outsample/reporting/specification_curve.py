"""A headline's specification curve, after Simonsohn, Simmons and Nelson (2020)."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from outsample.reporting.exhibit import Effect
from outsample.reporting.headline_plot import COLOURS
from outsample.reporting.robustness import Curve, Outcome
from outsample.reporting.style import BLACK, BLUE, LIGHT_GREY, new_figure

_PAPER_MARK: dict[str, Any] = {"marker": "D", "color": BLACK, "mfc": "none", "ms": 8, "ls": ""}
#: Heights in inches.
_PANEL, _ROW = 1.35, 0.16


def _effect(outcome: Outcome, name: str) -> Effect | None:
    return next((effect for effect in outcome.claim.effects if effect.name == name), None)


def _draw_effect(ax: Any, name: str, outcomes: Sequence[Outcome]) -> None:
    drawn = [(x, o, effect) for x, o in enumerate(outcomes) if (effect := _effect(o, name))]
    for x, outcome, effect in drawn:
        colour = COLOURS[outcome.claim.outcome(effect)]
        ax.plot((x, x), effect.interval, color=colour, solid_capstyle="butt")
        ax.plot(x, effect.value, "o", color=colour, ms=4)
        if not outcome.changed:
            ax.plot(x, effect.value, **_PAPER_MARK)
    first = drawn[0][2]
    ax.axhline(first.boundary, color=BLACK, linewidth=0.8)
    limits = ax.get_ylim()
    ax.axhspan(first.boundary, limits[first.side == "above"], color=BLUE, alpha=0.07, lw=0)
    ax.set_ylim(limits)
    ax.set_title(name, loc="left", parse_math=False)


def _draw_choices(ax: Any, rows: Mapping[str, Sequence[int]], outcomes: Sequence[Outcome]) -> None:
    for y, columns in enumerate(rows.values()):
        colours = [COLOURS[outcomes[x].claim.verdict] for x in columns]
        ax.scatter(columns, [y] * len(columns), c=colours, marker="s", s=18, zorder=3)
    ax.set_yticks(range(len(rows)), list(rows), parse_math=False)
    ax.set(ylim=(len(rows) - 0.5, -0.5), xlabel="Specifications, in the order of the first effect")
    ax.tick_params(length=0)


def _choice_rows(curve: Curve, ordered: Sequence[Outcome]) -> dict[str, list[int]]:
    """For each choice, in the grid's order, the positions of the specifications that make it."""
    several = len({outcome.experiment for outcome in curve.outcomes}) > 1
    rows: dict[str, list[int]] = {}
    for outcome in curve.outcomes:
        prefix = f"{outcome.experiment}, " if several else ""
        labels = [f"{choice}: {value}" for choice, value in outcome.changed.items()]
        for label in labels or ["the paper's choices"]:
            rows.setdefault(prefix + label, []).append(ordered.index(outcome))
    return rows


def specification_curve(curve: Curve) -> Figure:
    """A panel for each effect, above one that shows the choices of each specification."""
    names = list(dict.fromkeys(e.name for o in curve.outcomes for e in o.claim.effects))

    def rank(outcome: Outcome) -> float:
        effect = _effect(outcome, names[0]) if names else None
        return math.inf if effect is None or math.isnan(effect.value) else effect.value

    ordered = sorted(curve.outcomes, key=rank)
    rows = _choice_rows(curve, ordered)
    heights = [*[_PANEL] * len(names), _ROW * len(rows)]
    figure, axes = new_figure(
        len(heights),
        height=sum(heights) + 0.25 * len(names) + 1.1,
        height_ratios=heights,
        sharex=True,
        squeeze=False,
    )
    *panels, choices = axes[:, 0]
    for ax, name in zip(panels, names, strict=True):
        _draw_effect(ax, name, ordered)
    _draw_choices(choices, rows, ordered)
    choices.set(xlim=(-0.7, len(ordered) - 0.3), xticks=[])
    for ax in axes[:, 0]:
        for x in (x for x, outcome in enumerate(ordered) if not outcome.changed):
            ax.axvline(x, color=LIGHT_GREY, linewidth=3, zorder=0)
    claims = [outcome.claim for outcome in ordered]
    seen = {c.verdict for c in claims} | {c.outcome(e) for c in claims for e in c.effects}
    handles = [
        Line2D([], [], label="the paper's choices", **_PAPER_MARK),
        *(Line2D([], [], marker="o", color=c, label=v) for v, c in COLOURS.items() if v in seen),
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))
    title = textwrap.fill(curve.claim.statement, 90)
    figure.suptitle(title, x=0.01, ha="left", size="medium", weight="bold", parse_math=False)
    return figure
