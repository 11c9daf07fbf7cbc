"""What a study consists of. Manifests name their functions as text, so they import at no cost."""

import importlib
import re
from dataclasses import KW_ONLY, dataclass

STUDY_IDS = (
    "stanek2023",
    "coroneo2024",
    "kejriwal2023",
    "escanciano2024",
    "anatolyev2023",
    "stanek2024",
)


@dataclass(frozen=True)
class Cause:
    """Why some numbers of an exhibit differ, or some of its claims fail, and when that is so.

    ``cells`` is a regular expression that is searched in "row, column", and ``claims`` one for the
    statements; "" fits all, and None nothing. A cause was established on one run, so it is shown
    only at the paper's settings and the default seed. One for ``any_scale`` is shown at each
    scale's own settings, with any seed. Each of the data sets ``substitutes`` must be a substitute.
    """

    text: str
    _: KW_ONLY
    cells: str | None = None
    claims: str | None = None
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
    """

    name: str
    caption: str
    function: str
    needs: tuple[str, ...] = ()
    diagram: bool = False
    differences: str | tuple[Cause, ...] = ""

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
            return ("csv", "md", "tex")
        return ("pdf", "png") if self.diagram else ("pdf", "png", "csv")


@dataclass(frozen=True)
class Study:
    """A paper and its exhibits.

    ``readings`` say how we read what the paper leaves open, and ``errata`` what it misprints.
    ``chapter`` prefixes the numbers of a thesis chapter's exhibits.
    """

    id: str
    title: str
    citation: str
    exhibits: tuple[Exhibit, ...]
    readings: tuple[str, ...] = ()
    errata: tuple[str, ...] = ()
    chapter: int | None = None

    def target(self, exhibit: Exhibit) -> str:
        """The Snakemake target that builds ``exhibit``."""
        return f"{self.id}_{exhibit.name}"

    def label(self, exhibit: Exhibit) -> str:
        """The exhibit's name in the paper, such as "Table 2.4"."""
        kind = "table" if exhibit.is_table else "figure"
        if not exhibit.in_paper:
            return f"Extra {kind}"
        prefix = f"{self.chapter}." if self.chapter else ""
        return f"{kind.capitalize()} {prefix}{exhibit.name.removeprefix(kind)}"

    def source(self, exhibit: Exhibit) -> str:
        """The full ``module:function`` that makes ``exhibit``."""
        return f"outsample.studies.{self.id}.{exhibit.function}"


def load_study(study_id: str) -> Study:
    """The manifest of the study ``study_id``."""
    study: Study = importlib.import_module(f"outsample.studies.{study_id}.manifest").STUDY
    return study
