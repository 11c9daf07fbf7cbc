"""What a study consists of. Manifests name their functions as text, so they import at no cost."""

import importlib
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

#: Gives the numbers that the paper prints in the exhibit of this name, by row and column key.
Tables = Callable[[str], "pd.DataFrame"]

STUDY_IDS = (
    "stanek2023",
    "coroneo2024",
    "kejriwal2023",
    "escanciano2024",
    "anatolyev2023",
    "stanek2024",
)


def search_note(text: str) -> str:
    """Mark sentences whose figures no rule rebuilds, in a cause, a reading or an erratum."""
    return f"[Note from a search that is not in the repository: {text}]"


@dataclass(frozen=True)
class Cause:
    """Why some numbers of an exhibit differ, or some of its claims are not met.

    It is shown only while what it explains is there, and never after a change of settings.

    Attributes
    ----------
    cells : the numbers that it explains. Each entry is a row key, a column key or one level of
        either; or a tuple of these, which must all fit; or "*" for every number.
    gap : the least and the most that ours exceeds the printed number by, where this is the cause.
        A number outside it has no cause on record. Words have no gap, and need none.
    claims : the keys of the claims that it explains
    substitutes : data sets that must be substitutes
    any_scale : for the released form, in which ``cells`` and ``claims`` are regular expressions
        for the text shown. That has no gap to go by, so it is otherwise shown at paper scale only.
    """

    text: str
    _: KW_ONLY
    cells: Sequence[str | tuple[str, ...]] | str | None = None
    gap: tuple[float, float] | None = None
    claims: Sequence[str] | str | None = None
    substitutes: tuple[str, ...] = ()
    any_scale: bool = False


@dataclass(frozen=True)
class Exhibit:
    """One figure or table.

    ``name`` is ``table6`` or ``figureA1`` for an exhibit of the paper; ours have a suffix, as in
    ``table_sensitivity`` or ``figure_table6``. ``function`` is ``module:function`` within the
    study's package, and ``needs`` names its arguments, which the rules file supplies through
    ``publish``. A ``diagram`` plots no values, and so has no CSV file. ``differences`` explains
    the numbers that differ, and the claims that fail; plain text is one cause for all of them.
    ``title`` names an exhibit of our own in a few words, where the paper's have a number.
    """

    name: str
    caption: str
    function: str
    needs: tuple[str, ...] = ()
    diagram: bool = False
    differences: str | tuple[Cause, ...] = ""
    title: str = ""

    @property
    def causes(self) -> tuple[Cause, ...]:
        if isinstance(self.differences, str):
            return (Cause(self.differences, cells="", claims=""),) if self.differences else ()
        return self.differences

    @property
    def is_table(self) -> bool:
        return self.name.startswith("table")

    @property
    def in_paper(self) -> bool:
        return re.fullmatch(r"(table|figure)A?\d+", self.name) is not None

    @property
    def preview(self) -> str:
        """The format that a browser can show."""
        return "csv" if self.is_table else "png"

    @property
    def formats(self) -> tuple[str, ...]:
        if self.is_table:
            return ("csv", "md", "tex", "tabular.tex", "published.tex")
        return ("pdf", "png") if self.diagram else ("pdf", "png", "csv")


@dataclass(frozen=True)
class Study:
    """A paper and its exhibits.

    Attributes
    ----------
    readings : how we read what the paper leaves open
    errata : its substantive errors, which change a result or how a result is to be read
    chapter : prefixes the numbers of a thesis chapter's exhibits
    misprints : its slips in formulas and text, which change no result
    notes : what is worth knowing, but is not shown to be an error of the paper
    questions : what we could not recover, as questions to its authors
    published_effects : computes the paper's value of each effect, by name, from its tables
    """

    id: str
    title: str
    citation: str
    exhibits: tuple[Exhibit, ...]
    readings: tuple[str, ...] = ()
    errata: tuple[str, ...] = ()
    chapter: int | None = None
    _: KW_ONLY
    misprints: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    questions: tuple[str, ...] = ()
    published_effects: Callable[[Tables], Mapping[str, float]] | None = None

    def target(self, exhibit: Exhibit) -> str:
        """The Snakemake target that builds ``exhibit``."""
        return f"{self.id}_{exhibit.name}"

    def label(self, exhibit: Exhibit) -> str:
        """The exhibit's name in the paper, such as "Table 2.4", or the title of one of ours."""
        kind = "table" if exhibit.is_table else "figure"
        if not exhibit.in_paper:
            return exhibit.title or f"Extra {kind}"
        prefix = f"{self.chapter}." if self.chapter else ""
        return f"{kind.capitalize()} {prefix}{exhibit.name.removeprefix(kind)}"

    def source(self, exhibit: Exhibit) -> str:
        """The full ``module:function`` that makes ``exhibit``."""
        return f"outsample.studies.{self.id}.{exhibit.function}"


def load_study(study_id: str) -> Study:
    """The manifest of the study ``study_id``."""
    study: Study = importlib.import_module(f"outsample.studies.{study_id}.manifest").STUDY
    return study
