"""Random errors for the audit, by one rule: only what is drawn anew has an error.

Replications, starting values and subsets are drawn anew. Data that we have in full are not: the
paper had the same, so they carry no sampling error on either side.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from outsample.reporting.exhibit import Cell, Label


def rate_error(rate: float, replications: int, of: int | None = None) -> float:
    """The standard error of a rate over ``of`` draws, judged from ours over ``replications``.

    Two successes and two failures are added (Agresti and Coull), so that a rate of 0 or 1 is not
    taken to be free of error.
    """
    adjusted = (rate * replications + 2) / (replications + 4)
    return math.sqrt(adjusted * (1 - adjusted) / (of or replications))


def paired_rate_error(first: ArrayLike, second: ArrayLike) -> float:
    """The standard error of the difference of two rates, from their outcomes on the same draws.

    Half a draw is added to each of the four outcomes (Agresti and Min), so that two tests that
    never disagreed are not taken to be equal beyond doubt.
    """
    a, b = np.asarray(first, dtype=bool), np.asarray(second, dtype=bool)
    only_first, only_second, draws = np.sum(a & ~b) + 0.5, np.sum(b & ~a) + 0.5, a.size + 2
    return math.sqrt(only_first + only_second - (only_first - only_second) ** 2 / draws) / draws


def subset_error(std_error: float, drawn: float, population: float) -> float:
    """The error of an estimate from ``drawn`` of the paper's ``population`` of series or sets.

    ``std_error`` is the usual one, for an infinite population. With all drawn, none is left.
    """
    return 0.0 if drawn >= population else std_error * math.sqrt(1 - drawn / population)


def jackknife_reach(left_out: ArrayLike) -> Any:
    """Half the 95% t interval, from the estimates without each cluster along the first axis."""
    from scipy.special import stdtrit

    estimates = np.asarray(left_out)
    degrees = len(estimates) - 1
    return stdtrit(degrees, 0.975) * np.sqrt(degrees * estimates.var(axis=0))


def rate_cell(
    row: Label,
    column: Label,
    rate: float,
    replications: int,
    in_paper: int,
    *,
    digits: int = 3,
    fitted: bool = False,
) -> Cell:
    """A rate from ``replications`` draws, where the paper made ``in_paper`` of them."""
    return Cell(
        row,
        column,
        rate,
        digits=digits,
        kind="rate",
        fitted=fitted,
        std_error=rate_error(rate, replications),
        paper_std_error=rate_error(rate, replications, in_paper),
    )
