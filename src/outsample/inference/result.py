"""The result of a hypothesis test."""

import math
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class TestResult:
    """A test's statistic and p-value, with both hypotheses in words.

    Where the statistic does not exist, it and the p-value are NaN and ``undefined`` gives the
    cause. Tests with more to report subclass this and extend ``_details``.
    """

    __test__ = False  # tells pytest that this is no test case

    name: str
    statistic: float
    pvalue: float
    nobs: int
    null: str
    alternative: str
    warnings: tuple[str, ...] = ()
    undefined: str | None = None

    def rejects(self, level: float = 0.05) -> bool:
        """Whether the null is rejected at ``level``; an undefined test rejects nothing."""
        return not math.isnan(self.pvalue) and self.pvalue < level

    def _details(self) -> list[str]:
        return []

    def summary(self) -> str:
        """The result as a few lines of text."""
        outcome = (
            f"undefined: {self.undefined}"
            if self.undefined
            else f"statistic {self.statistic:.4f}, p-value {self.pvalue:.4g}"
        )
        lines = [
            outcome,
            f"null: {self.null}",
            f"alternative: {self.alternative}",
            *self._details(),
            *(f"warning: {warning}" for warning in self.warnings),
        ]
        return "\n  ".join([f"{self.name} ({self.nobs} observations)", *lines])

    def __str__(self) -> str:
        return self.summary()
