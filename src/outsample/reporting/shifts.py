"""Finds a shift that is common to an exhibit's cells, which no single cell need show."""

import math
import statistics
from collections.abc import Sequence

from outsample.reporting.audit import Finding

# Cells that share their draws move together, so a sign test alone would flag chance. A shift must
# also be lopsided.
LEVEL = 0.001
SHARE = 0.75


def significant(value: float, digits: int) -> str:
    """``value`` to that many significant digits, with no exponent if it is large."""
    return f"{float(f'{value:.{digits}g}'):,.12g}"


def _sign_test(most: int, total: int) -> float:
    return 2 * sum(math.comb(total, k) for k in range(most, total + 1)) / 2**total


def common_shifts(findings: Sequence[Finding]) -> list[str]:
    """A sentence for each kind of number in which ours lie mostly on one side of the paper's.

    Numbers that match have no side, and are passed over.
    """
    by_kind: dict[str, list[float]] = {}
    for finding in findings:
        if finding.gap and finding.verdict != "match":
            by_kind.setdefault(finding.kind, []).append(finding.gap)
    shifts = []
    for kind, gaps in by_kind.items():
        lower = sum(gap < 0 for gap in gaps)
        most = max(lower, len(gaps) - lower)
        if most >= SHARE * len(gaps) and _sign_test(most, len(gaps)) < LEVEL:
            plural = f"{kind}es" if kind.endswith("s") else f"{kind}s"
            median = statistics.median(gaps)
            shifts.append(
                f"Ours is {'lower' if most == lower else 'higher'} in {most} of the {len(gaps)} "
                f"{plural} that do not match; the median gap is "
                f"{'+' if median > 0 else ''}{significant(median, 2)}."
            )
    return shifts
