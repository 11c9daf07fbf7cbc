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
from outsample.reporting.results import ExhibitResult, StudyResult

FORMAT = 1
FILE = "verdict.json"
FITTED = "† marks what rests on a reading chosen by its fit to the paper."


@dataclass(frozen=True)
class Result:
    """Our effect beside what the paper prints, if anything; on new data, with its verdict."""

    effect: Effect
    published: str
    verdict: str = ""

    @property
    def published_value(self) -> float | None:
        return Printed.parse(self.published).value


@dataclass(frozen=True)
class Conclusion:
    """A headline claim, or a question put to new data; ``remark`` has its caveats."""

    exhibit: str
    label: str
    statement: str
    verdict: str
    remark: str
    results: tuple[Result, ...]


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
    """``shifts`` has an exhibit's name, its label and a sentence for each common shift."""

    id: str
    title: str
    scale: str
    verdict: str
    headlines: tuple[Conclusion, ...]
    new_data: tuple[Conclusion, ...]
    differences: tuple[Difference, ...]
    shifts: tuple[tuple[str, str, str], ...]
    errata: tuple[str, ...]

    @property
    def tally(self) -> str:
        """How the headline claims came out, in words."""
        counts = Counter(headline.verdict for headline in self.headlines)
        words = {
            "holds": ("holds", "hold"),
            "fails": ("fails", "fail"),
            "inconclusive": ("is inconclusive", "are inconclusive"),
        }
        parts = [f"{counts[v]} {forms[counts[v] > 1]}" for v, forms in words.items() if counts[v]]
        return ", ".join(parts) or "none"


def paper_verdict(headlines: Sequence[Claim]) -> str:
    """The verdict on a paper, from its headline claims alone."""
    found = {claim.verdict for claim in headlines}
    if not found:
        return "not judged"
    if "holds" in found:
        return "reproduced" if found == {"holds"} else "reproduced in part"
    if "fails" in found:
        return "not reproduced" if found == {"fails"} else "not reproduced where testable"
    other_data = any(claim.other_data for claim in headlines)
    return "not testable on these data" if other_data else "not testable at this size"


def _results(effects: Sequence[Effect], published: Mapping[str, str]) -> tuple[Result, ...]:
    return tuple(Result(e, published.get(e.published_as or e.name, "")) for e in effects)


def _headline(exhibit: ExhibitResult, claim: Claim, published: Mapping[str, str]) -> Conclusion:
    other_data = " This run lacks the paper's data." if claim.other_data else ""
    remark, results = (claim.caveat + other_data).strip(), _results(claim.effects, published)
    statement = claim.statement + "†" * claim.fitted
    return Conclusion(exhibit.name, exhibit.label, statement, claim.verdict, remark, results)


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
        for r in _results(trial.effects, published)
    )
    remarks = (f"Data: {trial.sample.rstrip('.')}.", trial.caveat, obstacle)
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
    return Summary(
        id=study.id,
        title=study.title,
        scale=study.scale,
        verdict="not built" if study.failed else paper_verdict([claim for _, claim in marked]),
        headlines=tuple(_headline(e, claim, study.published_effects) for e, claim in marked),
        new_data=tuple(
            filter(None, (_new_data(e, study.published_effects) for e in study.exhibits))
        ),
        differences=_differences(study),
        shifts=tuple((e.name, e.label, shift) for e in study.exhibits for shift in e.shifts),
        errata=study.errata,
    )


def as_text(studies: Sequence[StudyResult]) -> str:
    """Each paper's verdict with its headline claims, for the terminal."""
    lines = []
    for summary in map(summarise, studies):
        lines.append(f"{summary.id}: {summary.verdict}")
        for claim in summary.headlines:
            lines.append(f"  {SYMBOLS[claim.verdict]} {claim.statement} {claim.remark}".rstrip())
        lines += [f"  On new data: {trial.verdict}." for trial in summary.new_data]
    return "\n".join([*lines, *[FITTED] * any("†" in line for line in lines)])


def write_summary(folder: Path, summary: Summary) -> None:
    # JSON has no NaN and no infinity: such a value or end is stored as text.
    content = json.loads(json.dumps(dataclasses.asdict(summary)), parse_constant=str)
    text = json.dumps({"format": FORMAT, **content}, indent=1, ensure_ascii=False)
    write_text(folder / FILE, text + "\n")


def _effect(stored: Mapping[str, Any]) -> Effect:
    numbers = {n: float(stored[n]) for n in ("value", "low", "high") if stored[n] is not None}
    return Effect(**{**stored, **numbers})


def _conclusion(stored: Mapping[str, Any]) -> Conclusion:
    results = (Result(**{**r, "effect": _effect(r["effect"])}) for r in stored["results"])
    return Conclusion(**{**stored, "results": tuple(results)})


def read_summary(folder: Path) -> Summary | None:
    """The summary in a study's ``folder``; a snapshot of format 1 has none."""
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
                "errata": stored["errata"],
            }
            return Summary(**stored | {name: tuple(part) for name, part in parts.items()})
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise DataError(f"{path} cannot be read ({error}). Restore it, or delete it.") from None
    raise DataError(f"{path} was written by a newer outsample. Upgrade, or delete it.")
