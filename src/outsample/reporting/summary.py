"""The verdict on a paper, with what a referee should read first. A snapshot stores it as JSON."""

import dataclasses
import json
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from outsample.errors import DataError
from outsample.files.atomic import write_text
from outsample.reporting import trials
from outsample.reporting.audit import SYMBOLS, Finding
from outsample.reporting.exhibit import Claim, Effect
from outsample.reporting.published import Printed
from outsample.reporting.record import read_effect
from outsample.reporting.results import ExhibitResult, StudyResult

FORMAT = 2
FILE = "verdict.json"
FITTED = "† marks what rests on a tuned reading: one chosen because it gives the paper's numbers."
#: In place of the verdict, after a run with other settings or data than the paper's.
CHANGED = "no verdict on the paper"
_LISTS = ("errata", "misprints", "notes", "questions", "changes")
_VERBS = {
    "fails": ("fails", "fail"),
    "not reproduced": ("is not reproduced", "are not reproduced"),
    "inconclusive": ("is inconclusive", "are inconclusive"),
    trials.WEAKER: ("is weaker", "are weaker"),
    trials.UNKNOWN: ("cannot be told", "cannot be told"),
}


def tally(verdicts: Sequence[str]) -> str:
    """Several verdicts in words, such as "2 of 3 hold, 1 is inconclusive, none fails"."""
    if not verdicts:
        return "none"
    counts = Counter(verdicts)
    parts = [f"{counts['holds']} of {len(verdicts)} {'holds' if counts['holds'] == 1 else 'hold'}"]
    parts += [f"{counts[v]} {verbs[counts[v] > 1]}" for v, verbs in _VERBS.items() if counts[v]]
    if counts["holds"] < len(verdicts) and not counts["fails"]:
        parts.append("none fails")
    return ", ".join(parts)


@dataclass(frozen=True)
class Result:
    """Our effect beside what the paper prints, if anything, and its own verdict."""

    effect: Effect
    published: str
    verdict: str = ""

    @property
    def published_value(self) -> float | None:
        return Printed.parse(self.published).value


@dataclass(frozen=True)
class Conclusion:
    """A headline claim, or a question put to new data.

    ``remark`` has its caveats, and says why it is open if it is. ``where`` is its place in the
    paper. ``robustness`` says how it fares under other choices, if those were run, and
    ``curve`` names the picture of that in the study's folder. It ``held`` in so many of the
    specifications that were ``tried``.
    """

    exhibit: str
    label: str
    statement: str
    verdict: str
    remark: str
    results: tuple[Result, ...]
    where: str = ""
    robustness: str = ""
    curve: str = ""
    held: int = 0
    tried: int = 0

    @property
    def tally(self) -> str:
        """How its effects came out, where one word would hide that."""
        verdicts = [result.verdict for result in self.results]
        return tally(verdicts) if len(set(verdicts)) > 1 else ""


@dataclass(frozen=True)
class Difference:
    """The material differences of one exhibit that share a cause, and the largest of them."""

    exhibit: str
    label: str
    count: int
    place: str
    published: str
    ours: str
    cause: str

    @property
    def short_cause(self) -> str:
        return re.split(r"(?<=\.) (?=[A-Z])", self.cause, maxsplit=1)[0]


@dataclass(frozen=True)
class Summary:
    """``shifts`` has an exhibit's name, its label and a sentence for each common shift.

    ``errata`` are the substantive errors alone, but in version 1 of the file all errata.
    """

    id: str
    title: str
    scale: str
    verdict: str
    headlines: tuple[Conclusion, ...]
    new_data: tuple[Conclusion, ...]
    differences: tuple[Difference, ...]
    shifts: tuple[tuple[str, str, str], ...]
    errata: tuple[str, ...]
    misprints: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    questions: tuple[str, ...] = ()
    changes: tuple[str, ...] = ()

    @property
    def tally(self) -> str:
        """How the headline claims came out, in words."""
        return tally([headline.verdict for headline in self.headlines])


def paper_verdict(headlines: Sequence[Claim]) -> str:
    """The verdict on a paper, from its headline claims alone."""
    if not headlines:
        return "not judged"
    holds = any(claim.verdict == "holds" for claim in headlines)
    unmet = any(claim.is_unmet for claim in headlines)
    if holds and unmet:
        return "reproduced in part"
    if holds or unmet:
        verdict = "reproduced" if holds else "not reproduced"
        untested = any(claim.verdict == "inconclusive" for claim in headlines)
        return f"{verdict} where testable" if untested else verdict
    other_data = any(claim.other_data for claim in headlines)
    return "not testable on these data" if other_data else "not testable at this size"


def _result(effect: Effect, published: Mapping[str, str], verdict: str = "") -> Result:
    return Result(effect, published.get(effect.published_as or effect.name, ""), verdict)


def _headline(exhibit: ExhibitResult, claim: Claim, study: StudyResult) -> Conclusion:
    published, robustness = study.published_effects, study.robustness
    sentence, picture, verdicts = "", "", []
    if robustness and (curve := robustness.curve(claim)):
        sentence = robustness.sentence(curve)
        picture = curve.file if robustness.folder / curve.file in robustness.files else ""
        verdicts = [outcome.claim.verdict for outcome in curve.outcomes]
    return Conclusion(
        exhibit.name,
        exhibit.label,
        f"{claim.statement}†" if claim.fitted else claim.statement,
        claim.verdict,
        f"{claim.reason} {claim.caveat}".strip(),
        tuple(_result(effect, published, claim.outcome(effect)) for effect in claim.effects),
        claim.where,
        sentence,
        picture,
        verdicts.count("holds"),
        len(verdicts),
    )


def _new_data(exhibit: ExhibitResult, published: Mapping[str, str]) -> Conclusion | None:
    if exhibit.record is None or (trial := exhibit.record.trial) is None:
        return None
    stand_ins = [
        name
        for name, origin in exhibit.record.data.items()
        if origin["status"] == "stand-in" and (trial.data is None or name in trial.data)
    ]
    obstacle = (
        f"This run had a stand-in for {', '.join(stand_ins)}." if stand_ins else trial.obstacle
    )
    results = tuple(
        dataclasses.replace(
            r,
            verdict=trials.UNKNOWN
            if obstacle
            else trials.judge_effect(r.effect, r.published_value),
        )
        for r in (_result(effect, published) for effect in trial.effects)
    )
    remarks = (f"Data: {trial.sample.rstrip('.')}.", trial.caveat, trial.power, obstacle)
    verdict = trials.judge_trial([result.verdict for result in results])
    remark = " ".join(filter(None, remarks))
    return Conclusion(exhibit.name, exhibit.label, trial.question, verdict, remark, results)


def _differences(study: StudyResult) -> tuple[Difference, ...]:
    groups: dict[tuple[str, str], list[Finding]] = {}
    for finding in sorted(study.findings, key=lambda finding: -finding.size):
        if (finding.verdict, finding.severity) == ("differs", "material"):
            groups.setdefault((finding.exhibit, finding.cause), []).append(finding)
    labels = {exhibit.name: exhibit.label for exhibit in study.exhibits}
    return tuple(
        Difference(
            name,
            labels[name],
            1 + len(rest),
            largest.place,
            largest.published,
            largest.ours,
            cause or "No cause is on record for this run.",
        )
        for (name, cause), (largest, *rest) in groups.items()
    )


def summarise(study: StudyResult) -> Summary:
    marked = [(e, claim) for e in study.exhibits for claim in e.claims if claim.headline]
    verdict = paper_verdict([claim for _, claim in marked])
    if study.failed or study.changes:
        verdict = "not built" if study.failed else CHANGED
    return Summary(
        id=study.id,
        title=study.title,
        scale=study.scale,
        verdict=verdict,
        headlines=tuple(_headline(e, claim, study) for e, claim in marked),
        new_data=tuple(
            filter(None, (_new_data(e, study.published_effects) for e in study.exhibits))
        ),
        differences=_differences(study),
        shifts=tuple((e.name, e.label, shift) for e in study.exhibits for shift in e.shifts),
        errata=study.errata,
        misprints=study.misprints,
        notes=study.notes,
        questions=study.questions,
        changes=study.changes,
    )


def as_text(studies: Sequence[StudyResult]) -> str:
    """Each paper's verdict with its headline claims, for the terminal."""
    lines = []
    for summary in map(summarise, studies):
        lines.append(f"{summary.id}: {summary.verdict}")
        lines += [f"  Changed: {change}" for change in summary.changes]
        for claim in summary.headlines:
            lines.append(f"  {SYMBOLS[claim.verdict]} {claim.statement} {claim.remark}".rstrip())
            if claim.robustness:
                lines.append(f"    {claim.robustness}")
        for trial in summary.new_data:
            which = f" ({trial.label})" if len(summary.new_data) > 1 else ""
            lines.append(f"  On new data: {trial.tally or trial.verdict}{which}.")
    return "\n".join([*lines, *[FITTED] * any("†" in line for line in lines)])


def write_summary(folder: Path, summary: Summary) -> None:
    # JSON has no NaN and no infinity: such a value or end is stored as text.
    content = json.loads(json.dumps(dataclasses.asdict(summary)), parse_constant=str)
    text = json.dumps({"format": FORMAT, **content}, indent=1, ensure_ascii=False)
    write_text(folder / FILE, text + "\n")


def _conclusion(stored: Mapping[str, Any]) -> Conclusion:
    results = (Result(**{**r, "effect": read_effect(r["effect"])}) for r in stored["results"])
    return Conclusion(**{**stored, "results": tuple(results)})


def read_summary(folder: Path) -> Summary | None:
    """The summary in a study's ``folder``; a snapshot under the first audit rule has none."""
    path = folder / FILE
    if not path.is_file():
        return None
    try:
        stored = json.loads(path.read_bytes())
        if stored.pop("format") <= FORMAT:
            parts = {
                "headlines": map(_conclusion, stored["headlines"]),
                "new_data": map(_conclusion, stored["new_data"]),
                "differences": (Difference(**entry) for entry in stored["differences"]),
                "shifts": map(tuple, stored["shifts"]),
                **{name: stored.get(name, ()) for name in _LISTS},
            }
            return Summary(**stored | {name: tuple(part) for name, part in parts.items()})
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise DataError(f"{path} cannot be read ({error}). Restore it, or delete it.") from None
    raise DataError(f"{path} was written by a newer outsample. Upgrade, or delete it.")
