"""What an exhibit's function returns: a table or a plot, with its cells and claims."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

#: One heading, or one for each level, outermost first.
Label = str | tuple[str, ...]
#: What a number is. ``reporting.materiality`` says how large a gap matters for each kind.
Kind = Literal[
    "rate", "percentage", "p-value", "ratio", "per cent change", "loss", "count", "statistic"
]
ClaimVerdict = Literal["holds", "fails", "inconclusive"]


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
    kind : what the number is; without one, the audit takes it for a ``statistic``
    std_error, paper_std_error : how far our number, and the paper's, would move under other
        random draws: of replications, of starting values, or of a subset of the data. Data that
        both sides have in full add nothing.
    stars : marks after the number, which the audit compares too
    quoted : the paper took it from elsewhere, or timed it on other hardware; without a ``value``,
        the published number is shown
    data : the data sets behind this cell, if not all those behind the exhibit
    comparable : False if, on any data, this is not the paper's experiment; say why in ``note``
    fitted : it rests on a reading of the paper that was chosen by its fit to the printed numbers
    """

    row: Label
    column: Label
    value: float | str | None
    _: KW_ONLY
    digits: int = 3
    kind: Kind | None = None
    std_error: float = 0.0
    paper_std_error: float = 0.0
    stars: str = ""
    bracketed: bool = False
    bold: bool = False
    quoted: bool = False
    data: tuple[str, ...] | None = None
    comparable: bool = True
    fitted: bool = False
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


def _judge(least: float, most: float) -> ClaimVerdict:
    """The verdict that a margin is positive, given its interval. A tie is no effect."""
    return "holds" if least > 0 else "fails" if most <= 0 else "inconclusive"


@dataclass(frozen=True)
class Effect:
    """A quantity that the paper puts on one ``side`` of a ``boundary``, with our 95% interval.

    ``name`` says what it is, with its unit, in at most 60 characters. The audit finds the paper's
    value under that name, or under ``published_as``, in ``data/published/<study>/effects.csv``.
    Without ``low`` and ``high`` the value has no random error; NaN stands for an unknown one.
    """

    name: str
    value: float
    side: Literal["below", "above"]
    boundary: float
    _: KW_ONLY
    low: float | None = None
    high: float | None = None
    digits: int = 3
    published_as: str = ""

    def with_error(self, std_error: float) -> "Effect":
        """The effect with an interval of two standard errors to each side."""
        return replace(self, low=self.value - 2 * std_error, high=self.value + 2 * std_error)

    @property
    def interval(self) -> tuple[float, float]:
        low, high = (self.value if end is None else end for end in (self.low, self.high))
        return low, high

    def margin(self, value: float) -> float:
        """How far ``value`` lies on the paper's side of the boundary."""
        return value - self.boundary if self.side == "above" else self.boundary - value

    @property
    def margins(self) -> tuple[float, float]:
        """The least and the greatest margin in the interval."""
        low, high = map(self.margin, self.interval)
        return (low, high) if self.side == "above" else (high, low)

    @property
    def claim(self) -> str:
        return f"{'>' if self.side == 'above' else '<'} {self.boundary:g}"

    @property
    def text(self) -> str:
        if self.value != self.value:
            return "–"
        value, low, high = (f"{v:z.{self.digits}f}" for v in (self.value, *self.interval))
        if "nan" in (low, high):
            return f"{value} (error unknown)"
        return value if self.low is None and self.high is None else f"{value} ({low} to {high})"


@dataclass(frozen=True)
class Claim:
    """A statement of the paper, in our words, with the computed ``evidence`` for the verdict.

    Attributes
    ----------
    data, fitted : as for a cell; on data that are not comparable the claim is inconclusive
    headline : one of the two to four claims on which the verdict on the paper rests
    caveat : what changes the statement's meaning; it is shown wherever the statement is
    effects : the quantities that it is about, shown beside the published ones
    other_data : it is inconclusive for want of the paper's data, and no larger run would help
    """

    statement: str
    verdict: ClaimVerdict
    evidence: str
    data: tuple[str, ...] | None = None
    _: KW_ONLY
    headline: bool = False
    caveat: str = ""
    effects: tuple[Effect, ...] = ()
    fitted: bool = False
    other_data: bool = False

    @property
    def remark(self) -> str:
        """All that must stand beside the statement."""
        fitted = "It rests on a reading chosen by its fit to the paper." if self.fitted else ""
        return f"{self.caveat} {fitted}".strip()

    @classmethod
    def from_margin(
        cls,
        statement: str,
        margin: float,
        std_error: float,
        evidence: str,
        data: tuple[str, ...] | None = None,
        **marks: Any,
    ) -> "Claim":
        """Judge the claim that ``margin`` is above 0; within two standard errors it is open."""
        verdict = _judge(margin - 2 * std_error, margin + 2 * std_error)
        return cls(statement, verdict, evidence, data, **marks)

    @classmethod
    def from_effects(
        cls, statement: str, *effects: Effect, evidence: str = "", **marks: Any
    ) -> "Claim":
        """Judge the claim that each effect is on its side: one that is clearly not refutes it."""
        verdicts = {_judge(*effect.margins) for effect in effects}
        worst: tuple[ClaimVerdict, ...] = ("fails", "inconclusive", "holds")
        values = " ".join(f"{effect.name}: {effect.text}." for effect in effects)
        verdict = min(verdicts, key=worst.index) if effects else "inconclusive"
        return cls(statement, verdict, f"{values} {evidence}".strip(), effects=effects, **marks)


@dataclass(frozen=True)
class Trial:
    """A finding of the paper, tried on data that its authors never saw.

    ``sample`` names those data in a few words, and ``effects`` are the one to three measures that
    answer ``question``. An ``obstacle`` says why this run can give no answer. The audit gives the
    verdict, since that depends on the published effects.
    """

    question: str
    sample: str
    effects: tuple[Effect, ...]
    _: KW_ONLY
    data: tuple[str, ...] | None = None
    caveat: str = ""
    obstacle: str = ""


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
    trial: Trial | None = None


@dataclass(frozen=True)
class Plot:
    """A figure with its plotted ``values`` (None for a diagram) and any numbers printed in it."""

    figure: "Figure"
    values: "pd.DataFrame | None"
    size: str
    notes: Sequence[str] = ()
    claims: Sequence[Claim] = ()
    cells: Sequence[Cell] = ()
