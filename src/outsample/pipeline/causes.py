"""Gives each difference the cause that its study has on record, if that applies to this run."""

import dataclasses
import re
from collections.abc import Mapping, Sequence
from typing import Any

from outsample.reporting.audit import Finding
from outsample.reporting.exhibit import Claim
from outsample.studies.manifest import Cause


def applicable(causes: Sequence[Cause], scale: str, data: Mapping[str, Any]) -> list[Cause]:
    """Those of ``causes`` that can hold for a run at this ``scale`` on these ``data``."""

    def fits(cause: Cause) -> bool:
        by_text = isinstance(cause.cells, str) or isinstance(cause.claims, str)
        if by_text and not cause.any_scale and scale != "paper":
            return False
        return all(data.get(name, {}).get("status") == "substitute" for name in cause.substitutes)

    return list(filter(fits, causes))


def names_cell(cause: Cause, row: str, column: str) -> bool:
    if isinstance(cause.cells, str):
        return re.search(cause.cells, f"{row}, {column}") is not None
    keys = {"*", row, column, *row.split(" / "), *column.split(" / ")}
    return any(keys.issuperset([e] if isinstance(e, str) else e) for e in cause.cells or ())


def names_claim(cause: Cause, claim: Claim) -> bool:
    if isinstance(cause.claims, str):
        return re.search(cause.claims, claim.statement) is not None
    return claim.key in (cause.claims or ())


def _explains(cause: Cause, finding: Finding) -> bool:
    if finding.verdict != "differs" or not names_cell(cause, finding.row, finding.column):
        return False
    if finding.gap is None or isinstance(cause.cells, str):
        return True
    return cause.gap is not None and cause.gap[0] <= finding.gap <= cause.gap[1]


def explained(findings: Sequence[Finding], causes: Sequence[Cause]) -> list[Finding]:
    """The ``findings``, each with the first of ``causes`` that explains it."""
    return [
        dataclasses.replace(f, cause=next((c.text for c in causes if _explains(c, f)), ""))
        for f in findings
    ]


def account(findings: Sequence[Finding], claims: Sequence[Claim], causes: Sequence[Cause]) -> str:
    """The text of those ``causes`` that explain one of the findings, or a claim that is not met."""
    given = {finding.cause for finding in findings}
    texts = (
        cause.text
        for cause in causes
        if cause.text in given or any(c.is_unmet and names_claim(cause, c) for c in claims)
    )
    return " ".join(dict.fromkeys(texts))
