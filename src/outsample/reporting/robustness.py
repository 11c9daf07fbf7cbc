"""How each headline claim fares under choices that another researcher could have made."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from outsample.reporting.exhibit import Claim

TABLE = "robustness.csv"
COLUMNS = (
    "study", "headline", "effect", "experiment", "specification", "estimate", "low", "high",
    "claim", "outcome", "verdict", "size",
)  # fmt: skip
#: The name of the specification that makes the paper's own choices.
PAPER = "paper"
_VERBS = {"not reproduced": "is not reproduced", "inconclusive": "is inconclusive"}
_MOST_FLIPS = 4


def claim_key(claim: Claim) -> str:
    """What identifies a claim across specifications."""
    return claim.key or claim.statement


@dataclass(frozen=True)
class Outcome:
    """A claim under one specification. ``changed`` has its departures from the paper, in words."""

    experiment: str
    changed: Mapping[str, str]
    claim: Claim
    size: str

    @property
    def label(self) -> str:
        return ", ".join(f"{choice}: {value}" for choice, value in self.changed.items()) or PAPER


@dataclass(frozen=True)
class Curve:
    """One claim under each specification that bears on it."""

    outcomes: tuple[Outcome, ...]

    @property
    def claim(self) -> Claim:
        return self.outcomes[0].claim

    @property
    def file(self) -> str:
        """The name of its picture."""
        return f"robustness_{re.sub(r'[^a-z0-9]+', '_', claim_key(self.claim).lower())[:80]}.png"

    @property
    def size(self) -> str:
        sizes = [outcome.size for outcome in self.outcomes if not outcome.changed]
        return "; ".join(dict.fromkeys(sizes or [self.outcomes[0].size]))

    @property
    def flips(self) -> list[Outcome]:
        """The outcomes with another verdict than the paper's choices give.

        Several choices together are left out if some of them do it alone.
        """
        usual = {o.experiment: o.claim.verdict for o in self.outcomes if not o.changed}
        other = [o for o in self.outcomes if o.claim.verdict != usual.get(o.experiment, "holds")]
        return [
            o
            for o in other
            if not any(
                (part.experiment, part.claim.verdict) == (o.experiment, o.claim.verdict)
                and part.changed.items() < o.changed.items()
                for part in other
            )
        ]

    @property
    def summary(self) -> str:
        """In how many specifications the claim holds, and which choices change its verdict."""
        verdicts = [outcome.claim.verdict for outcome in self.outcomes]
        if set(verdicts) == {"inconclusive"}:
            return f"Inconclusive in each of {len(verdicts)} specifications."
        sentences = [f"Holds in {verdicts.count('holds')} of {len(verdicts)} specifications."]
        own = [outcome for outcome in self.outcomes if not outcome.changed]
        for usual in dict.fromkeys(o.claim.verdict for o in own if o.claim.verdict != "holds"):
            sentences.append(f"With the paper's choices it {_VERBS.get(usual, usual)}.")
        flips = self.flips
        for verdict in sorted({outcome.claim.verdict for outcome in flips}):
            labels = [f"“{o.label}”" for o in flips if o.claim.verdict == verdict]
            if len(labels) > _MOST_FLIPS + 1:
                labels[_MOST_FLIPS:] = [f"{len(labels) - _MOST_FLIPS} more"]
            sentences.append(f"It {_VERBS.get(verdict, verdict)} with {' or '.join(labels)}.")
        return " ".join(sentences)


@dataclass(frozen=True)
class Robustness:
    """A study's curves, whose files are in ``folder``. With ``own_grid``, a user chose the grid."""

    study: str
    curves: tuple[Curve, ...]
    folder: Path
    own_grid: bool = False

    @property
    def files(self) -> list[Path]:
        names = (TABLE, *(curve.file for curve in self.curves))
        return [path for name in names if (path := self.folder / name).is_file()]

    def curve(self, claim: Claim) -> Curve | None:
        return next((c for c in self.curves if claim_key(c.claim) == claim_key(claim)), None)

    def sentence(self, curve: Curve) -> str:
        grid = " The grid is your own." if self.own_grid else ""
        return f"{curve.summary} Size: {curve.size}.{grid}"

    def as_text(self) -> str:
        lines = (f"  {curve.claim.statement}\n    {self.sentence(curve)}" for curve in self.curves)
        return "\n".join([f"{self.study}, under other choices:", *lines])

    def rows(self) -> Iterator[list[str]]:
        """The lines below ``COLUMNS``: one for each effect and specification."""
        for outcome in (outcome for curve in self.curves for outcome in curve.outcomes):
            claim = outcome.claim
            for effect in claim.effects:
                numbers = ("" if v != v else f"{v:.8g}" for v in (effect.value, *effect.interval))
                place = [self.study, claim.statement, effect.name, outcome.experiment]
                verdicts = [effect.claim, claim.outcome(effect), claim.verdict]
                yield [*place, outcome.label, *numbers, *verdicts, outcome.size]
