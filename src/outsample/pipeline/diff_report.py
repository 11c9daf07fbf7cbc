"""The differences between two runs in words and tables, for the terminal and for a page."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from outsample.pipeline.diff import ABSENT, Change, Move, StudyDiff

_OUTCOMES = ("broke", "mended", "still differs", "changed", "added", "removed")


@dataclass(frozen=True)
class Section:
    """A heading and a table, whose first ``labels`` columns are words."""

    heading: str
    header: tuple[str, ...]
    rows: list[tuple[str, ...]]
    labels: int


def _arrow(pair: tuple[str, str]) -> str:
    return pair[0] if pair[0] == pair[1] else f"{pair[0] or '–'} → {pair[1] or '–'}"


def _listed(heading: str, subject: str, changes: Sequence[Change]) -> Section:
    if any(change.exhibit for change in changes):
        rows: list[tuple[str, ...]] = [(c.exhibit, c.a, c.b, c.name) for c in changes]
        return Section(heading, ("exhibit", "A", "B", subject), rows, 4)
    return Section(heading, (subject, "A", "B"), [(c.name, c.a, c.b) for c in changes], 3)


def _revision(moves: Sequence[Move]) -> Section:
    counts = Counter(move.outcome for move in moves)
    tally = ", ".join(f"{counts[outcome]} {outcome}" for outcome in _OUTCOMES if counts[outcome])
    rows: list[tuple[str, ...]] = [
        (m.outcome, m.exhibit, m.row, m.column, _arrow(m.verdicts), _arrow(m.published), m.ours[1])
        for m in sorted(moves, key=lambda move: _OUTCOMES.index(move.outcome))
    ]
    header = ("outcome", "exhibit", "row", "column", "verdict", "published", "ours")
    return Section(f"Published numbers that changed: {tally}", header, rows, 5)


def _numbers(moves: Sequence[Move]) -> Iterator[Section]:
    audited = [move for move in moves if any(move.published)]
    yield Section(
        f"Audited numbers that moved, largest first: {len(audited):,}",
        ("exhibit", "row", "column", "verdict", "A", "B", "published"),
        [
            (m.exhibit, m.row, m.column, _arrow(m.verdicts), *m.ours, m.published[1])
            for m in audited
        ],
        4,
    )
    others = [move for move in moves if not any(move.published)]
    counts = Counter(move.exhibit for move in others)
    largest = {move.exhibit: move for move in reversed(others)}
    yield Section(
        "Other values that moved, with the largest move in each exhibit",
        ("exhibit", "row", "column", "A", "B", "values moved"),
        [
            (e, largest[e].row, largest[e].column, *largest[e].ours, f"{counts[e]:,}")
            for e in counts
        ],
        3,
    )


def sections(diff: StudyDiff) -> list[Section]:
    """What went in, and then what came out. A section with nothing in it is left out."""
    flipped = [claim for claim in diff.claims if ABSENT not in (claim.a, claim.b)]
    found = [
        _listed("Settings", "setting", diff.settings),
        _listed("Data", "data set", diff.data),
        _listed("Code and software", "part", diff.code),
        _listed("Claims that flipped", "claim", flipped),
        _listed("Claims of one run only", "claim", [c for c in diff.claims if c not in flipped]),
        _listed("Headline effects, and those on new data", "effect", diff.effects),
        _revision(diff.revised),
        *_numbers(diff.numbers),
    ]
    return [section for section in found if section.rows]


def conclusion(diff: StudyDiff) -> str:
    """The verdicts on the paper, and how many exhibits moved."""
    old, new = diff.verdicts
    verdicts = f"The verdict is “{old}” in " + ("both." if old == new else f"A, and “{new}” in B.")
    moved = len({move.exhibit for move in diff.numbers} | {claim.exhibit for claim in diff.claims})
    count = f"{moved} of" if moved else "None of"
    return f"{verdicts} {count} the {len(diff.compared)} exhibits compared moved."
