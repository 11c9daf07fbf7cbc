"""One plot of the papers' headline results, published beside ours."""

import io
import math
from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from outsample.reporting.audit import SYMBOLS
from outsample.reporting.style import BLACK, BLUE, GREY, LIGHT_GREY, ORANGE, VERMILION, styled
from outsample.reporting.summary import Result, Summary

COLOURS = {"holds": BLUE, "fails": VERMILION, "not reproduced": ORANGE, "inconclusive": GREY}
PUBLISHED: dict[str, Any] = {"marker": "D", "color": BLACK, "mfc": "none", "ms": 5.5, "mew": 0.8}
#: Sizes in inches, and where the columns of text start as shares of the width.
WIDTH, LINE = 9.6, 0.2
NAME, PLOT, CLAIM, THEIRS, OURS = 0.005, (0.405, 0.25), 0.665, 0.745, 0.82


def _draw(axes: Any, line: int, result: Result, verdict: str) -> None:
    """Draw one effect on a scale of its own, with its boundary at 0 and the paper's side right."""
    effect, published = result.effect, result.published_value
    theirs = math.nan if published is None else effect.margin(published)
    ours = effect.margin(effect.value)
    finite = [abs(v) for v in (theirs, ours, *effect.margins) if math.isfinite(v)]
    scale = max(finite, default=0.0) or 1.0
    ends = [min(max(end / scale, -2.0), 2.0) for end in effect.margins]
    axes.plot(ends, (line, line), color=COLOURS[verdict], solid_capstyle="butt")
    axes.plot(ours / scale, line, "o", color=COLOURS[verdict], ms=4)
    axes.plot(theirs / scale, line, **PUBLISHED)


def headline_plot(summaries: Sequence[Summary]) -> bytes:
    """The plot as PNG; empty if no headline claim has an effect."""
    shown = [s for s in summaries if any(headline.results for headline in s.headlines)]
    if not shown:
        return b""
    lines = sum(1 + sum(len(headline.results) for headline in s.headlines) for s in shown)
    height = LINE * (lines + 3)
    with styled():
        figure = Figure(figsize=(WIDTH, height))
        axes = figure.add_axes((PLOT[0], 1.7 * LINE / height, PLOT[1], lines * LINE / height))
        axes.set(xlim=(-1.1, 1.1), ylim=(lines - 0.5, -0.5))
        axes.set_axis_off()
        axes.axvspan(0, 1.1, color=BLUE, alpha=0.07, lw=0)
        axes.axvline(0, color=BLACK, lw=0.8)

        def write(x: float, line: float, text: str, **style: Any) -> None:
            y = (lines + 1.2 - line) * LINE / height
            figure.text(x, y, text, va="center", parse_math=False, **{"size": 8, **style})

        middle = PLOT[0] + PLOT[1] / 2
        write(middle - 0.005, -1.1, "against the claim", ha="right", color=GREY)
        write(middle + 0.005, -1.1, "for the claim", color=GREY)
        for x, heading in ((CLAIM, "Claim"), (THEIRS, "Published"), (OURS, "Ours (95%)")):
            write(x, -1.1, heading, color=GREY)
        line = 0
        for summary in shown:
            rule = (lines + 1.7 - line) * LINE / height
            figure.add_artist(Line2D((0, 1), (rule, rule), color=LIGHT_GREY, lw=0.8))
            write(NAME, line, f"{summary.id}: {summary.verdict}", weight="bold")
            line += 1
            for headline in summary.headlines:
                for result in headline.results:
                    # Version 1 of verdict.json has no verdicts on single effects.
                    effect, verdict = result.effect, result.verdict or headline.verdict
                    _draw(axes, line, result, verdict)
                    write(NAME, line, SYMBOLS[verdict], color=COLOURS[verdict])
                    write(NAME + 0.015, line, effect.name)
                    write(CLAIM, line, effect.claim)
                    write(THEIRS, line, result.published or "–")
                    write(OURS, line, effect.text)
                    line += 1
        handles = [
            Line2D([], [], ls="", label="published", **PUBLISHED),
            *(Line2D([], [], marker="o", color=c, label=f"ours: {v}") for v, c in COLOURS.items()),
            Line2D([], [], ls="", label="Each row has its own scale."),
        ]
        figure.legend(handles=handles, loc="lower center", ncols=len(handles), borderaxespad=0.1)
        buffer = io.BytesIO()
        figure.savefig(buffer, format="png")
    return buffer.getvalue()
