"""What an exhibit's function returns: a table or a plot, with its cells and claims."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

#: One heading, or one for each level, outermost first.
Label = str | tuple[str, ...]


def levels(label: Label) -> tuple[str, ...]:
    return (label,) if isinstance(label, str) else tuple(label)


def key(label: Label) -> str:
    """The label as the audit and the published files spell it: its levels joined by " / "."""
    return " / ".join(level for level in levels(label) if level)


@dataclass(frozen=True)
class Cell:
    """One entry of a table, or one number printed in a figure.

    Attributes
    ----------
    value : a number or a word; None or NaN where there is none, with ``note`` saying why
    digits : decimals shown
    std_error, paper_std_error : Monte Carlo or sampling error of our number, and of the paper's
    stars : marks after the number, which the audit compares too
    quoted : the paper took it from elsewhere, or timed it on other hardware; without a ``value``,
        the published number is shown
    data : the data sets behind this cell, if not all those behind the exhibit
    comparable : False if, on any data, this is not the paper's experiment; say why in ``note``
    """

    row: Label
    column: Label
    value: float | str | None
    _: KW_ONLY
    digits: int = 3
    std_error: float = 0.0
    paper_std_error: float = 0.0
    stars: str = ""
    bracketed: bool = False
    bold: bool = False
    quoted: bool = False
    data: tuple[str, ...] | None = None
    comparable: bool = True
    note: str = ""

    @property
    def missing(self) -> bool:
        return self.value is None or self.value != self.value

    @property
    def text(self) -> str:
        """The cell as it is printed."""
        if self.missing:
            return "–"
        if isinstance(self.value, str):
            return self.value
        number = f"{self.value:z.{self.digits}f}"
        return (f"({number})" if self.bracketed else number) + self.stars


@dataclass(frozen=True)
class Claim:
    """A statement of the paper, in our words, with the computed ``evidence`` for the verdict.

    ``data`` is as for a cell. On data that are not comparable, the audit makes it inconclusive.
    """

    statement: str
    verdict: Literal["holds", "fails", "inconclusive"]
    evidence: str
    data: tuple[str, ...] | None = None

    @classmethod
    def from_margin(
        cls,
        statement: str,
        margin: float,
        std_error: float,
        evidence: str,
        data: tuple[str, ...] | None = None,
    ) -> "Claim":
        """Judge the claim that ``margin`` is at least 0; within two standard errors it is open."""
        if margin >= 2 * std_error:
            return cls(statement, "holds", evidence, data)
        verdict: Literal["fails", "inconclusive"]
        verdict = "fails" if margin < -2 * std_error else "inconclusive"
        return cls(statement, verdict, evidence, data)


@dataclass(frozen=True)
class Table:
    """Rows and columns come in the order in which ``cells`` first mentions them.

    ``row_headers`` head the levels of the row labels. ``size`` says what was run, such as
    "500 of the paper's 10,000 replications".
    """

    cells: Sequence[Cell]
    row_headers: tuple[str, ...]
    size: str
    notes: Sequence[str] = ()
    claims: Sequence[Claim] = ()


@dataclass(frozen=True)
class Plot:
    """A figure with its plotted ``values`` (None for a diagram) and any numbers printed in it."""

    figure: "Figure"
    values: "pd.DataFrame | None"
    size: str
    notes: Sequence[str] = ()
    claims: Sequence[Claim] = ()
    cells: Sequence[Cell] = ()
