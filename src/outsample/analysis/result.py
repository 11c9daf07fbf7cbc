"""What the results of ``evaluate`` and ``compare`` share: they print, show, plot and convert."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from typing import TYPE_CHECKING, Any, Literal

from outsample.analysis.breakdown import MOST_COLUMNS, Breakdown
from outsample.analysis.display import Block, as_html, as_text, jsonable
from outsample.analysis.horizons import HorizonTable
from outsample.analysis.standings import ASSUMPTIONS, Standings
from outsample.analysis.style import plot_style
from outsample.errors import InputError
from outsample.inference.differential import require_choice
from outsample.reading.source import Source, in_keywords

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure, SubFigure

By = Literal["model", "horizon", "series"]


class Result(ABC):
    """``warnings`` are reasons to doubt it; ``notes`` say what was assumed or left out."""

    def __init__(self, standings: Standings, benchmark: str) -> None:
        """The table by horizon is relative to the ``benchmark``."""
        self._standings, self.horizons = standings, HorizonTable(standings.judge, benchmark)
        self.breakdown = Breakdown.of(standings.judge.losses)
        self.warnings: list[str] = standings.warnings
        self.notes: list[str] = []

    @property
    @abstractmethod
    def verdict(self) -> str: ...

    @abstractmethod
    def blocks(self) -> list[Block]:
        """The paragraphs and tables that the command prints."""

    @abstractmethod
    def _fields(self) -> dict[str, Any]: ...

    @abstractmethod
    def _model_rows(self) -> dict[str, dict[str, Any]]: ...

    @abstractmethod
    def _draw(self, figure: "Figure") -> None: ...

    def _test_blocks(self) -> list[Block]:
        """The tables by horizon and by series, for the best few models, and the tests."""
        shown = self._standings.ranking[:MOST_COLUMNS]
        parts = *self.horizons.blocks(shown), *self.breakdown.blocks(shown)
        return [*parts, *self._standings.blocks()]

    def _draw_tests(self, figure: "Figure", height: float, models: list[str]) -> "SubFigure":
        """Draw the gains of the ``models`` and the breakdowns; leave ``height`` inches on top."""
        standings, panels = self._standings, self.breakdown.panels
        heights = [height, *[1.0 + 0.25 * len(models)] * bool(models), *[2.6] * bool(panels)]
        figure.set_size_inches(8, sum(heights))
        top, *lower = figure.subfigures(len(heights), height_ratios=heights, squeeze=False).flat
        if models:
            standings.draw(lower[0].subplots(), models)
        if panels:
            axes = lower[-1].subplots(1, panels, squeeze=False)[0]
            self.breakdown.draw(axes, standings.ranking, standings.judge.losses.name)
        return top

    def to_dict(self) -> dict[str, Any]:
        """The command's ``--json``."""
        judge = self._standings.judge
        shared = {
            "level": judge.level,
            "across": judge.across,
            "assumption": ASSUMPTIONS[judge.across] if self.breakdown.is_panel else None,
            "by_horizon": self.horizons.fields(),
            **self.breakdown.fields(),
            "verdict": self.verdict,
            "warnings": self.warnings,
        }
        return jsonable({"format_version": 1, **self._fields(), **shared})

    def to_table(self) -> "pd.DataFrame":
        """The command's ``--table``, as text: relative RMSE by horizon and model, with stars."""
        import pandas as pd

        table = self.horizons
        rows = [list(map("".join, table.cells(row, table.models))) for row in table.rows]
        label, *columns = table.header(table.models)
        index = pd.Index([row[0] for row in rows], name=label)
        return pd.DataFrame([row[1:] for row in rows], index, columns)

    def to_frame(self, by: By = "model") -> "pd.DataFrame":
        """A row for each model; or the models' mean losses ``by`` horizon or by series."""
        import pandas as pd

        require_choice(by, "by", ("model", "horizon", "series"))
        if by == "model":
            return pd.DataFrame.from_dict(self._model_rows(), orient="index").rename_axis(by)
        parts = self.breakdown
        losses: dict[Any, Any] = parts.by_horizon if by == "horizon" else parts.by_series
        return pd.DataFrame.from_dict(losses, orient="index", columns=parts.models).rename_axis(by)

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw the command's ``--plot``, on a new figure or on an empty one of yours."""
        with plot_style():
            if figure is None:
                import matplotlib.pyplot as plt

                figure = plt.figure(layout="constrained")
            self._draw(figure)
        return figure

    def _shown(self) -> list[Block]:
        remarks = [f"Warning: {text}" for text in self.warnings]
        remarks += [f"Note: {text}" for text in self.notes]
        return [*self.blocks(), *[""] * bool(remarks), *map(in_keywords, remarks)]

    def __repr__(self) -> str:
        return as_text(self._shown())

    def _repr_html_(self) -> str:
        return as_html(self._shown())


@contextmanager
def library_source(data: Any, reading: dict[str, Any], notes: list[str]) -> Iterator[Source]:
    """A source that adds to ``notes``; errors raised meanwhile name keywords rather than flags."""
    known = [field.name for field in fields(Source) if field.name not in ("path", "notify")]
    if unknown := [name for name in reading if name not in known]:
        raise InputError(
            f"There is no argument {unknown[0]}. Those for reading are {', '.join(known)}."
        )
    try:
        yield Source(data, notify=notes.append, **reading)
    except InputError as error:
        raise InputError(in_keywords(str(error))) from None
