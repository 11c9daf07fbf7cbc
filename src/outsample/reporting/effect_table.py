"""Effects as the cells of a table."""

from collections.abc import Mapping

from outsample.reporting.exhibit import Cell, Effect, Label


def effect_cells(effects: Mapping[Label, Effect]) -> list[Cell]:
    """A row for each effect, with its 95% interval and what would support the paper."""
    cells = []
    for row, effect in effects.items():
        numbers = zip(("Estimate", "95% from", "to"), (effect.value, *effect.interval), strict=True)
        cells += [Cell(row, column, value, digits=effect.digits) for column, value in numbers]
        cells.append(Cell(row, "The paper says", f"{effect.side} {effect.boundary:g}"))
    return cells
