"""What differs between two runs of a study: what went in, and then what came out."""

import json
import math
import statistics
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from outsample.pipeline.departures import flattened
from outsample.pipeline.stored_run import Place, StoredStudy
from outsample.reporting.published import Printed
from outsample.reporting.summary import Summary

#: Another processor may round the last digits otherwise.
TOLERANCE = 1e-6
ABSENT = "absent"


@dataclass(frozen=True)
class Change:
    """Something that is ``a`` in the first run and ``b`` in the second."""

    name: str
    a: str
    b: str
    exhibit: str = ""


@dataclass(frozen=True)
class Move:
    """A number of ours that moved, or whose published one or verdict did.

    Each pair has the first run's and the second's. A number without verdicts is not audited.
    ``size`` is the gap as a share of the larger number, or of the column's median if that is
    larger, so that noise near zero does not come first.
    """

    exhibit: str
    row: str
    column: str
    ours: tuple[str, str]
    published: tuple[str, str] = ("", "")
    verdicts: tuple[str, str] = ("", "")
    size: float = 0.0

    @property
    def outcome(self) -> str:
        """What a changed published number did to the audit."""
        before, after = (verdict == "differs" for verdict in self.verdicts)
        if ABSENT in self.verdicts:
            return "added" if self.verdicts[0] == ABSENT else "removed"
        if before == after:
            return "still differs" if after else "changed"
        return "broke" if after else "mended"


@dataclass(frozen=True)
class StudyDiff:
    """``numbers`` are ours that moved, largest first, and ``revised`` the published ones."""

    study: str
    verdicts: tuple[str, str]
    settings: list[Change]
    data: list[Change]
    code: list[Change]
    claims: list[Change]
    effects: list[Change]
    numbers: list[Move]
    revised: list[Move]
    compared: list[str]
    not_compared: dict[str, str] = field(default_factory=dict)


def _same(a: str, b: str) -> bool:
    try:
        return a == b or math.isclose(float(a), float(b), rel_tol=TOLERANCE, abs_tol=1e-12)
    except ValueError:
        return False


def _changes(a: Mapping[str, Any], b: Mapping[str, Any]) -> list[Change]:
    def text(side: Mapping[str, Any], name: str) -> str:
        value = side.get(name, ABSENT)
        return value if isinstance(value, str) else json.dumps(value)

    names = (name for name in {**a, **b} if a.get(name) != b.get(name))
    return [Change(name, text(a, name), text(b, name)) for name in names]


def _settings(entry: Mapping[str, Any]) -> dict[str, Any]:
    return {"scale": entry["scale"], "seed": entry["seed"], **flattened(entry["settings"])}


def _data(a: Mapping[str, Any], b: Mapping[str, Any]) -> list[Change]:
    def identity(origin: Mapping[str, Any] | None) -> Any:
        return origin and (origin["status"], origin["checksums"])

    def text(origin: Mapping[str, Any] | None) -> str:
        return f"{origin['status']}: {origin['note']}" if origin else ABSENT

    names = (name for name in {**a, **b} if identity(a.get(name)) != identity(b.get(name)))
    return [Change(name, text(a.get(name)), text(b.get(name))) for name in names]


def _code(a: Mapping[str, Any], b: Mapping[str, Any]) -> list[Change]:
    """The commits, software and hashes of functions, as far as both runs have recorded them."""
    facts = [
        {
            "commit": ", ".join(e["commits"]),
            "system": e.get("system", ABSENT),
            **e.get("versions", {}),
        }
        | e.get("code", {})
        for e in (a, b)
    ]
    return [change for change in _changes(*facts) if ABSENT not in (change.a, change.b)]


def _effects(summary: Summary | None) -> dict[tuple[str, str], str]:
    conclusions = (*summary.headlines, *summary.new_data) if summary else ()
    return {
        (c.exhibit, r.effect.name): f"{r.effect.text}; published {r.published}"
        if r.published
        else r.effect.text
        for c in conclusions
        for r in c.results
    }


def _paired(a: Mapping[tuple[str, str], str], b: Mapping[tuple[str, str], str]) -> list[Change]:
    pairs = ((place, a.get(place, ABSENT), b.get(place, ABSENT)) for place in {**a, **b})
    return [Change(name, old, new, exhibit) for (exhibit, name), old, new in pairs if old != new]


def _magnitude(text: str) -> float | None:
    value = Printed.parse(text).value
    return None if value is None else abs(value)


def _sizes(a: Mapping[Place, str], b: Mapping[Place, str]) -> dict[Place, float]:
    """The :class:`Move`'s size for each entry that moved; 1 where one side has no number."""
    moved = [p for p in {**a, **b} if not _same(a.get(p, ABSENT), b.get(p, ABSENT))]
    columns: dict[tuple[str, str], list[float]] = {(e, column): [] for e, _, column in moved}
    for (exhibit, _, column), text in (*a.items(), *b.items()):
        if (exhibit, column) in columns and (size := _magnitude(text)) is not None:
            columns[exhibit, column].append(size)
    typical = defaultdict(float, {c: statistics.median(v) for c, v in columns.items() if v})
    sizes = {}
    for place in moved:
        old, new = (Printed.parse(side.get(place, "")).value for side in (a, b))
        if old is None or new is None:
            sizes[place] = 1.0
        else:
            scale = max(abs(old), abs(new), typical[place[0], place[2]])
            sizes[place] = abs(new - old) / scale if scale else 0.0
    return sizes


def _audited(a: StoredStudy, b: StoredStudy, exhibits: list[str], *, judged: bool) -> list[Move]:
    """Each published number's pairs, whether or not anything moved."""
    audits = [{p: row for p, row in s.audit().items() if p[0] in exhibits} for s in (a, b)]
    both = audits[0].keys() & audits[1].keys()
    sizes = _sizes(*({p: audit[p]["reproduced"] for p in both} for audit in audits))

    def pair(place: Place, column: str) -> tuple[str, str]:
        old, new = (audit[place][column] if place in audit else ABSENT for audit in audits)
        return old, new

    return [
        Move(
            *place,
            pair(place, "reproduced"),
            pair(place, "published"),
            pair(place, "verdict") if judged or place not in both else ("", ""),
            sizes.get(place, 0.0),
        )
        for place in audits[0] | audits[1]
    ]


def _unaudited(
    a: StoredStudy, b: StoredStudy, exhibit: str, covered: set[Place]
) -> list[Move] | None:
    """The other entries of the exhibit's CSV file that moved; None if one run lacks that file."""
    entry = {**a.entry["exhibits"][exhibit], **b.entry["exhibits"][exhibit]}
    old, new = (study.values(exhibit, entry.get("labels", 0)) for study in (a, b))
    if old is None or new is None:
        return [] if old is new else None
    skipped = covered | {(exhibit, row, column) for row, column in entry.get("quoted", ())}
    return [
        Move(*place, (old.get(place, ABSENT), new.get(place, ABSENT)), size=size)
        for place, size in _sizes(old, new).items()
        if place not in skipped
    ]


def diff_study(study: str, a: StoredStudy, b: StoredStudy) -> StudyDiff:
    """Compare the runs ``a`` and ``b`` of one study."""
    in_a, in_b = a.entry["exhibits"], b.entry["exhibits"]
    exhibits = [name for name in in_b if name in in_a]
    left_out = {f"{study}_{n}": "one run has no such exhibit" for n in sorted({*in_a} ^ {*in_b})}
    judged = a.is_judged_as_today == b.is_judged_as_today
    if not judged:
        left_out[f"the verdicts of {study}"] = "one run's are by the first audit rule"
    audited = _audited(a, b, exhibits, judged=judged)
    revised = [move for move in audited if move.published[0] != move.published[1]]
    numbers = [
        move
        for move in audited
        if move.size or (move.verdicts[0] != move.verdicts[1] and move not in revised)
    ]
    covered = {(move.exhibit, move.row, move.column) for move in audited}
    for exhibit in exhibits:
        if (moves := _unaudited(a, b, exhibit, covered)) is None:
            left_out[f"the values of {study}_{exhibit}"] = "one run has no CSV file of them"
        numbers += moves or []
    summaries = a.summary(), b.summary()
    old, new = (summary.verdict if summary else "not stored" for summary in summaries)
    claims = _paired(a.claims(), b.claims()) if judged else []
    return StudyDiff(
        study,
        (old, new),
        _changes(_settings(a.entry), _settings(b.entry)),
        _data(a.entry["data"], b.entry["data"]),
        _code(a.entry, b.entry),
        [claim for claim in claims if claim.exhibit in exhibits],
        _paired(*map(_effects, summaries)) if all(summaries) else [],
        sorted(numbers, key=lambda move: -move.size),
        revised,
        exhibits,
        left_out,
    )
