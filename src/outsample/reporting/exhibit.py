"""What an exhibit's function returns: a table or a plot, with its cells and claims."""

import math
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
ClaimVerdict = Literal["holds", "fails", "not reproduced", "inconclusive"]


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
    fitted : it rests on a tuned reading: one chosen because it gives the paper's printed numbers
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


@dataclass(frozen=True)
class Effect:
    """A quantity that the paper puts on one ``side`` of a ``boundary``, with our 95% interval.

    ``name`` says what it is, with its unit, in at most 60 characters. The audit finds the paper's
    value under that name, or under ``published_as``, among the study's published effects.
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
    def verdict(self) -> ClaimVerdict:
        """Whether the whole interval is on the paper's side or the other. A tie is no effect."""
        least, most = self.margins
        return "holds" if least > 0 else "fails" if most <= 0 else "inconclusive"

    @property
    def doubt(self) -> str:
        """Why the effect is inconclusive, if it is."""
        if self.verdict != "inconclusive":
            return ""
        if math.isnan(self.value):
            return "This run did not measure it."
        if not any(map(math.isfinite, self.interval)):
            return "This run is too small to tell its random error."
        return "Too close to call: the 95% interval reaches both sides."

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

    :func:`outsample.reporting.claims.judge` makes one, and describes the attributes but these:

    Attributes
    ----------
    reason : why it is inconclusive, or is not reproduced rather than failing
    judged : False if the run says nothing of it, whatever its effects came to
    """

    statement: str
    verdict: ClaimVerdict
    evidence: str
    data: tuple[str, ...] | None = None
    _: KW_ONLY
    where: str = ""
    key: str = ""
    headline: bool = False
    caveat: str = ""
    effects: tuple[Effect, ...] = ()
    fitted: bool = False
    other_data: bool = False
    reason: str = ""
    judged: bool = True

    @property
    def remark(self) -> str:
        """All that must stand beside the statement."""
        tuned = "It rests on a reading tuned to the paper's numbers." if self.fitted else ""
        return " ".join(filter(None, (self.reason, self.caveat, tuned)))

    @property
    def is_unmet(self) -> bool:
        """Whether our result is against the statement."""
        return self.verdict in ("fails", "not reproduced")

    def outcome(self, effect: Effect) -> ClaimVerdict:
        """The verdict on one of its effects alone."""
        if not self.judged:
            return "inconclusive"
        return self.verdict if effect.verdict == "fails" and self.is_unmet else effect.verdict

    # These two are released shorthands for ``judge``.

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
        effect = Effect("", margin, "above", 0).with_error(std_error)
        return cls(statement, effect.verdict, evidence, data, reason=effect.doubt, **marks)

    @classmethod
    def from_effects(
        cls, statement: str, *effects: Effect, evidence: str = "", **marks: Any
    ) -> "Claim":
        """Judge the claim that each effect is on its side."""
        from outsample.reporting.claims import judge

        return judge(statement, *effects, evidence=evidence, **{"where": "", **marks})


@dataclass(frozen=True)
class Trial:
    """A finding of the paper, tried on data that its authors never saw.

    ``sample`` names those data in a few words, and ``effects`` are the few measures that
    answer ``question``. An ``obstacle`` says why this run can give no answer. The audit gives the
    verdict, since that depends on the published effects. ``power`` says in a sentence what the
    trial could detect, as reckoned before it was run.
    """

    question: str
    sample: str
    effects: tuple[Effect, ...]
    _: KW_ONLY
    data: tuple[str, ...] | None = None
    caveat: str = ""
    obstacle: str = ""
    power: str = ""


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
