"""Compares each published number with ours, by one rule."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass

from outsample.reporting.exhibit import Cell, Claim, key
from outsample.reporting.published import Printed
from outsample.reporting.record import Record

MEANINGS = {
    "match": "Equal to the printed precision.",
    "consistent": "Within three standard errors of the difference, counting both sides' Monte "
    "Carlo or sampling error, plus rounding.",
    "differs": "Neither of these.",
    "not comparable": "Data of another period or kind, or a cell that was not run.",
    "quoted": "The paper copied it from elsewhere, or it is a timing on other hardware.",
}
VERDICTS = tuple(MEANINGS)
CLAIM_VERDICTS = ("holds", "fails", "inconclusive")
STANDARD_ERRORS = 3
NO_SUCH_CELL = "the exhibit has no such cell at these settings"


@dataclass(frozen=True)
class Finding:
    """One row of ``audit.csv``. ``std_error`` is that of the difference between the numbers."""

    study: str
    exhibit: str
    row: str
    column: str
    published: str
    reproduced: str
    std_error: str
    verdict: str
    note: str

    @property
    def gap(self) -> float | None:
        """The absolute difference, where two numbers were compared."""
        ours, theirs = Printed.parse(self.reproduced).value, Printed.parse(self.published).value
        if ours is None or theirs is None or self.verdict in ("not comparable", "quoted"):
            return None
        return abs(ours - theirs)


def difference_error(cell: Cell) -> float:
    """The standard error of the difference between our number and the paper's; 0 if unknown."""
    error = math.hypot(cell.std_error, cell.paper_std_error)
    return error if math.isfinite(error) else 0.0


def verdict(printed: Printed, cell: Cell) -> str:
    """The audit's rule, for a cell that has a value and is comparable.

    ``match``: equal to the printed precision, stars included. ``consistent``: within three
    standard errors of the difference, plus rounding; the stars of a random number may then differ.
    """
    if printed.value is None or not isinstance(cell.value, int | float):
        return "match" if cell.text == printed.text else "differs"
    beyond_rounding = abs(cell.value - printed.value) - printed.rounding * (1 + 1e-9)
    if beyond_rounding <= 0 and cell.stars == printed.stars:
        return "match"
    error = difference_error(cell)
    return "consistent" if error > 0 and beyond_rounding <= STANDARD_ERRORS * error else "differs"


def _judge(printed: Printed, cell: Cell | None, record: Record | None) -> tuple[str, list[str]]:
    if record is None:
        return "not comparable", ["the exhibit failed to build"]
    if cell is None:
        return "not comparable", [NO_SUCH_CELL]
    if cell.quoted:
        return "quoted", [cell.note]
    if other := record.incomparable(cell.data):
        return "not comparable", [
            *(f"{record.data[n]['status']} for {n}" for n in other),
            cell.note,
        ]
    if cell.missing or not cell.comparable:
        return "not comparable", [cell.note or "not run"]
    other_stars = printed.value is not None and cell.stars != printed.stars
    return verdict(printed, cell), [cell.note, "stars differ" * other_stars]


def audit_exhibit(
    study: str,
    exhibit: str,
    record: Record | None,
    published: Mapping[tuple[str, str], Printed],
    differences: str = "",
) -> list[Finding]:
    """A finding for each published number; ``differences`` is the note of those that differ.

    Our timings are left out, so that the audit has the same bytes in every run.
    """
    cells = {(key(c.row), key(c.column)): c for c in (record.cells if record else ())}
    findings = []
    for place, printed in published.items():
        cell = cells.get(place)
        outcome, notes = _judge(printed, cell, record)
        reproduced = error = ""
        if cell is not None and not cell.missing and not cell.quoted:
            reproduced = cell.value if isinstance(cell.value, str) else f"{cell.value:.8g}"
            error = f"{difference_error(cell):.3g}"
        note = "; ".join(filter(None, [*notes, differences * (outcome == "differs")]))
        findings.append(
            Finding(study, exhibit, *place, printed.text, reproduced, error, outcome, note)
        )
    return findings


def audit_claims(record: Record) -> list[Claim]:
    """The exhibit's claims; other data than the paper's can neither confirm nor refute one."""
    claims = []
    for claim in record.claims:
        if other := record.incomparable(claim.data):
            evidence = f"Not the paper's data ({', '.join(other)}). On these: {claim.evidence}"
            claim = dataclasses.replace(claim, verdict="inconclusive", evidence=evidence)
        claims.append(claim)
    return claims
