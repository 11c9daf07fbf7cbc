"""Compares each published number with ours, by one rule."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass

from outsample.reporting.exhibit import Cell, Claim, Kind, key
from outsample.reporting.materiality import MATERIAL, is_material
from outsample.reporting.published import Printed
from outsample.reporting.record import Record

MEANINGS = {
    "match": "Equal to the printed precision.",
    "consistent": "Within three standard errors of the difference, plus rounding, and that band "
    "holds no materially different number.",
    "imprecise": "Within that band, but it is too wide to tell the printed number from a "
    "materially different one, or a starred effect from none. This is no agreement.",
    "differs": "Outside that band. A number with no random error can only match or differ.",
    "not comparable": "Data of another period or kind, too few of them for a standard error, or a "
    "cell that was not run.",
    "quoted": "The paper copied it from elsewhere, or it is a timing on other hardware.",
}
SYMBOLS = {
    "match": "✓",
    "consistent": "≈",
    "imprecise": "?",
    "differs": "✗",
    "not comparable": "○",
    "quoted": "❝",
    "holds": "✓",
    "fails": "✗",
    "not reproduced": "≠",
    "inconclusive": "?",
}
VERDICTS = tuple(MEANINGS)
SEVERITIES = ("last digit", "minor", "material")
CLAIM_VERDICTS = ("holds", "fails", "not reproduced", "inconclusive")
STANDARD_ERRORS = 3
NO_SUCH_CELL = "the exhibit has no such cell at these settings"


@dataclass(frozen=True)
class Finding:
    """The audit of one published number. ``std_error`` is that of the difference.

    ``cause`` is the study's account of a number that differs, if it has one for this run.
    """

    study: str
    exhibit: str
    row: str
    column: str
    published: str
    reproduced: str
    std_error: str
    verdict: str
    note: str
    severity: str = ""
    fitted: bool = False
    kind: Kind = "statistic"
    cause: str = ""

    @property
    def place(self) -> str:
        return f"{self.row}, {self.column}"

    @property
    def gap(self) -> float | None:
        """Ours less the published number, where two numbers were compared."""
        ours, theirs = Printed.parse(self.reproduced).value, Printed.parse(self.published).value
        if ours is None or theirs is None or self.verdict in ("not comparable", "quoted"):
            return None
        return ours - theirs

    @property
    def size(self) -> float:
        """The gap in material amounts, so that kinds can be ranked; 1 for another word."""
        printed = Printed.parse(self.published)
        if self.gap is None or printed.value is None:
            return 1.0
        return abs(self.gap) / (MATERIAL[self.kind].amount(printed.value) or printed.rounding)

    @property
    def ours(self) -> str:
        """Our number, to one digit more than the paper prints."""
        value, rounding = (
            Printed.parse(self.reproduced).value,
            Printed.parse(self.published).rounding,
        )
        if value is None or not rounding or self.kind == "count":
            return self.reproduced
        return f"{value:z.{max(0, 1 - round(math.log10(2 * rounding)))}f}"


def difference_error(cell: Cell) -> float:
    """The standard error of the difference between our number and the paper's; 0 if unknown."""
    error = math.hypot(cell.std_error, cell.paper_std_error)
    return error if math.isfinite(error) else 0.0


def verdict(printed: Printed, cell: Cell) -> str:
    """The audit's rule, for a cell that has a value and is comparable; see ``MEANINGS``.

    The band is our number, give or take three standard errors and the paper's rounding. Within it
    the stars of a random number may differ.
    """
    if printed.value is None or not isinstance(cell.value, int | float):
        return "match" if cell.text == printed.text else "differs"
    gap, rounding = abs(cell.value - printed.value), printed.rounding * (1 + 1e-9)
    if gap <= rounding and cell.stars == printed.stars:
        return "match"
    error = difference_error(cell)
    reach = STANDARD_ERRORS * error + rounding
    if error == 0 or gap > reach:
        return "differs"
    kind, low, high = cell.kind or "statistic", cell.value - reach, cell.value + reach
    too_wide = is_material(kind, printed.value, low) or is_material(kind, printed.value, high)
    could_be_none = printed.stars and low <= MATERIAL[kind].no_effect <= high
    return "imprecise" if too_wide or could_be_none else "consistent"


def severity(printed: Printed, cell: Cell) -> str:
    """The class of the gap between two numbers that do not match, whatever their errors.

    A gap is measured from the nearest number that rounds to the printed one; a count is exact.
    """
    if printed.value is None or not isinstance(cell.value, int | float):
        return "material"
    rounding = 0.0 if cell.kind == "count" else printed.rounding
    nearest = min(max(cell.value, printed.value - rounding), printed.value + rounding)
    if is_material(cell.kind or "statistic", nearest, cell.value):
        return "material"
    one_unit = abs(cell.value - printed.value) < 3 * printed.rounding
    return "last digit" if one_unit and cell.stars == printed.stars else "minor"


def _obstacle(cell: Cell, record: Record) -> tuple[str, list[str]] | None:
    """The verdict on a cell that cannot be compared, with the reasons."""
    if cell.quoted:
        return "quoted", [cell.note]
    if other := record.incomparable(cell.data):
        return "not comparable", [
            *(f"{record.data[n]['status']} for {n}" for n in other),
            cell.note,
        ]
    if cell.missing or not cell.comparable:
        return "not comparable", [cell.note or "not run"]
    return None


def _finding(blank: Finding, printed: Printed, cell: Cell, record: Record) -> Finding:
    gap = ""
    if obstacle := _obstacle(cell, record):
        outcome, notes = obstacle
    else:
        outcome = verdict(printed, cell)
        gap = "" if outcome == "match" else severity(printed, cell)
        other_stars = printed.value is not None and cell.stars != printed.stars
        notes = [cell.note, "stars differ" if other_stars else ""]
    reproduced = error = ""
    # Our timings are left out, so that the audit has the same bytes in every run.
    if not cell.missing and not cell.quoted:
        reproduced = cell.value if isinstance(cell.value, str) else f"{cell.value:.8g}"
        error = f"{difference_error(cell):.3g}"
    return dataclasses.replace(
        blank,
        reproduced=reproduced,
        std_error=error,
        verdict=outcome,
        note="; ".join(filter(None, notes)),
        severity=gap,
        fitted=bool(cell.fitted),
        kind=cell.kind or "statistic",
    )


def audit_exhibit(
    study: str, exhibit: str, record: Record | None, published: Mapping[tuple[str, str], Printed]
) -> list[Finding]:
    """A finding for each published number."""
    cells = {(key(c.row), key(c.column)): c for c in (record.cells if record else ())}
    absent = NO_SUCH_CELL if record else "the exhibit failed to build"
    findings = []
    for place, printed in published.items():
        blank = Finding(study, exhibit, *place, printed.text, "", "", "not comparable", absent)
        cell = cells.get(place)
        findings.append(_finding(blank, printed, cell, record) if cell and record else blank)
    return findings


def audit_claims(record: Record) -> list[Claim]:
    """The exhibit's claims; other data than the paper's can neither confirm nor refute one."""
    claims = []
    for claim in record.claims:
        if other := record.incomparable(claim.data):
            reason = f"Not judged on other data than the paper's ({', '.join(other)})."
            claim = dataclasses.replace(
                claim, verdict="inconclusive", reason=reason, other_data=True, judged=False
            )
        claims.append(claim)
    return claims
