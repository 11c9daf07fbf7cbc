"""The key to the pages and the PDF: what each mark and each verdict word means."""

from collections import Counter
from collections.abc import Iterable

from outsample.reporting.audit import MEANINGS, SYMBOLS, Finding
from outsample.reporting.materiality import MATERIAL

LAYOUT = (
    "In each cell our number is on top. Below it stand the audit's mark, the published number and, "
    "after ±, the standard error of the difference."
)
TUNED = (
    "It rests on a reading of the paper that was chosen because it gives the printed numbers, so "
    "that its agreement is no independent check."
)
SEVERITY_MARKS = {"material": "✗✗✗", "minor": "✗✗", "last digit": "✗"}
_SEVERITIES = {
    "material": "enough to matter for this kind of number.",
    "minor": "more than one unit of the last digit, or in its stars, but not materially.",
    "last digit": "one unit of the last printed digit.",
}
#: The mark, the word and the meaning of each grade of a number.
NUMBERS = (
    *((SYMBOLS[word], word, MEANINGS[word]) for word in ("match", "consistent", "imprecise")),
    *(
        (SEVERITY_MARKS[word], word, f"Outside that band: it differs by {text}")
        for word, text in reversed(_SEVERITIES.items())
    ),
    *((SYMBOLS[word], word, MEANINGS[word]) for word in ("not comparable", "quoted")),
)
MATERIAL_GAPS = {kind: rule.words for kind, rule in MATERIAL.items()}
WORDS = {
    "A claim": {
        "holds": "Our 95% interval lies on the paper's side of the claim's boundary.",
        "fails": "It lies on the other side, and nothing that we could not recover bears on that.",
        "not reproduced": "It lies on the other side, but that may hang on a part of the authors' "
        "implementation that we could not recover.",
        "inconclusive": "It reaches both sides, or this run lacks the data or the size to tell.",
    },
    "A paper, by its headline claims alone": {
        "reproduced": "All of them hold.",
        "reproduced where testable": "Some hold, and the rest are inconclusive.",
        "reproduced in part": "Some hold, and some fail or are not reproduced.",
        "not reproduced": "Each fails or is not reproduced; “where testable” is added if some are "
        "inconclusive instead.",
        "not testable": "All are inconclusive, on these data or at this size.",
        "not judged": "None is marked as a headline.",
        "no verdict on the paper": "The run has other settings or data than the paper's.",
        "not built": "A job failed.",
    },
    "A finding on new data": {
        "holds": "Our interval lies on the paper's side, and reaches the published effect.",
        "is weaker": "It lies on that side but short of the published effect, or some of the "
        "effects hold and others fail.",
        "fails": "It lies on the other side, or rules out even half of the published effect.",
        "cannot be told": "It is too wide for any of these, or the run lacks the data.",
    },
}

_TONES = {
    "holds": ("reproduced", "reproduced where testable", "holds"),
    "partly": ("reproduced in part", "is weaker"),
    "unmet": ("not reproduced", "not reproduced where testable"),
    "fails": ("fails", "not built"),
}


def tone(verdict: str) -> str:
    """The colour of a verdict on a claim, a paper or a trial, by the name of its class."""
    return next((name for name, words in _TONES.items() if verdict in words), "inconclusive")


def is_adverse(verdict: str) -> bool:
    return tone(verdict) in ("partly", "unmet", "fails")


def grade(finding: Finding) -> str:
    """The word of ``NUMBERS`` for a finding: its verdict, or how far it differs."""
    return finding.severity if finding.verdict == "differs" else finding.verdict


def mark(finding: Finding) -> str:
    sign = (SYMBOLS | SEVERITY_MARKS)[grade(finding)]
    return f"{sign}†" if finding.fitted else sign


def tally(findings: Iterable[Finding]) -> list[tuple[str, str, int]]:
    """The mark, the word and the count of each grade that occurs."""
    counts = Counter(map(grade, findings))
    return [(sign, word, counts[word]) for sign, word, _ in NUMBERS if counts[word]]
