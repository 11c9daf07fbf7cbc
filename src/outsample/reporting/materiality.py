"""How large a gap must be to matter: once for each kind of number, and never for a cell."""

from collections.abc import Callable
from dataclasses import dataclass

from outsample.reporting.exhibit import Kind


@dataclass(frozen=True)
class Materiality:
    """``amount`` gives the material gap at a printed number, and ``words`` say the same.

    ``no_effect`` is the value against which a paper's stars test.
    """

    examples: str
    words: str
    amount: Callable[[float], float]
    no_effect: float = 0.0


def _clip(value: float, least: float, most: float = float("inf")) -> float:
    return min(max(abs(value), least), most)


# By half of a rate, a test of size 5% is materially off at 2.5% or 7.5%.
# The floors keep a printed 0, or a ratio of 1, from making every gap material.
MATERIAL: dict[Kind, Materiality] = {
    "rate": Materiality(
        "size, power, a share",
        "half the rate, but from 0.02 to 0.10",
        lambda rate: _clip(rate / 2, 0.02, 0.10),
    ),
    "percentage": Materiality(
        "a rate printed in per cent",
        "the same: half, but from 2 to 10 points",
        lambda rate: _clip(rate / 2, 2, 10),
    ),
    "p-value": Materiality(
        "of a test on data",
        "half the p-value, but from 0.01 to 0.10; or the other side of 0.05",
        lambda p: _clip(p / 2, 0.01, 0.10),
    ),
    "per cent change": Materiality(
        "a gain in MSE",
        "a quarter of the change, and at least 2 points",
        lambda change: _clip(change / 4, 2),
    ),
    "ratio": Materiality(
        "of losses or variances",
        "the same: a quarter of its distance from 1, and at least 0.02",
        lambda ratio: _clip((ratio - 1) / 4, 0.02),
        no_effect=1.0,
    ),
    "loss": Materiality(
        "MSE, a mean rank, a standard error", "5% of it", lambda loss: abs(loss) / 20
    ),
    "count": Materiality(
        "series, wins", "a tenth of the count, and at least 1", lambda count: _clip(count / 10, 1)
    ),
    "statistic": Materiality(
        "a t ratio, a moment, a correlation",
        "a tenth of the number, and at least 0.05",
        lambda value: _clip(value / 10, 0.05),
    ),
}
SIGNIFICANT = 0.05


def is_material(kind: Kind, printed: float, other: float) -> bool:
    """Whether ``other`` is materially different from the ``printed`` number."""
    if kind == "p-value" and (printed < SIGNIFICANT) != (other < SIGNIFICANT):
        return True
    return other != printed and abs(other - printed) >= MATERIAL[kind].amount(printed) * (1 - 1e-9)
