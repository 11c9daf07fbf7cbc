"""Monte Carlo errors for the audit."""

import math

from outsample.reporting.exhibit import Cell, Label


def rate_error(rate: float, replications: int, of: int | None = None) -> float:
    """The standard error of a rate over ``of`` draws, judged from ours over ``replications``.

    Two successes and two failures are added (Agresti and Coull), so that a rate of 0 or 1 is not
    taken to be free of error.
    """
    adjusted = (rate * replications + 2) / (replications + 4)
    return math.sqrt(adjusted * (1 - adjusted) / (of or replications))


def rate_cell(
    row: Label, column: Label, rate: float, replications: int, in_paper: int, *, digits: int = 3
) -> Cell:
    """A rate from ``replications`` draws, where the paper made ``in_paper`` of them."""
    return Cell(
        row,
        column,
        rate,
        digits=digits,
        std_error=rate_error(rate, replications),
        paper_std_error=rate_error(rate, replications, in_paper),
    )
