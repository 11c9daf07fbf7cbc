"""The key to the pages and the PDF: what each mark and each verdict word means."""

from outsample.reporting.audit import MEANINGS, SYMBOLS, Finding
from outsample.reporting.materiality import MATERIAL

SEVERITY_MARKS = {"material": "✗✗✗", "minor": "✗✗", "last digit": "✗"}
_SEVERITIES = {
    "material": "by enough to matter for this kind of number.",
    "minor": "by more than one unit of the last digit, or in its stars, but not materially.",
    "last digit": "by one unit of the last printed digit.",
}
#: The mark, the word and the meaning of each verdict on a number.
NUMBERS = (
    *((SYMBOLS[word], word, text) for word, text in MEANINGS.items() if word != "differs"),
    *(
        (SEVERITY_MARKS[word], word, f"Differs by more than chance allows, and {text}")
        for word, text in _SEVERITIES.items()
    ),
)
MATERIAL_GAPS = {kind: rule.words for kind, rule in MATERIAL.items()}
WORDS: dict[str, dict[str, str]] = {}

_TONES = {
    "holds": ("reproduced", "holds"),
    "partly": ("reproduced in part", "is weaker"),
    "fails": ("not reproduced", "not reproduced where testable", "fails", "not built"),
}


def tone(verdict: str) -> str:
    """The colour of a verdict on a claim, a paper or a trial, by the name of its class."""
    return next((name for name, words in _TONES.items() if verdict in words), "inconclusive")


def grade(finding: Finding) -> str:
    """The word of ``NUMBERS`` for a finding: its verdict, or how far it differs."""
    return finding.severity if finding.verdict == "differs" else finding.verdict


def mark(finding: Finding) -> str:
    sign = (SYMBOLS | SEVERITY_MARKS)[grade(finding)]
    return f"{sign}†" if finding.fitted else sign
