"""Judges a paper's findings on new data, by one rule."""

from collections.abc import Sequence

from outsample.reporting.exhibit import Effect

HOLDS, WEAKER, FAILS, UNKNOWN = "holds", "is weaker", "fails", "cannot be told"


def judge_effect(effect: Effect, published: float | None) -> str:
    """The verdict on one effect, from its interval.

    On the paper's side of the boundary it holds, unless all of it falls short of the published
    effect. It fails if it is on the other side, or rules out even half of the published effect.
    """
    least, most = effect.margins
    claimed = 0.0 if published is None else max(effect.margin(published), 0.0)
    if least > 0:
        return WEAKER if most < claimed else HOLDS
    return FAILS if most <= claimed / 2 else UNKNOWN


def judge_trial(verdicts: Sequence[str]) -> str:
    """The verdict on a finding, from those on its effects: it is weaker if only some fail."""
    found = set(verdicts)
    if WEAKER in found or {HOLDS, FAILS} <= found:
        return WEAKER
    return FAILS if FAILS in found else HOLDS if found == {HOLDS} else UNKNOWN
