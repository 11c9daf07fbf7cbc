"""The one way to state a paper's claim, and to judge it."""

from dataclasses import replace
from statistics import NormalDist
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from outsample.reporting.exhibit import Claim, ClaimVerdict, Effect


def judge(
    statement: str,
    *tests: Effect | bool | np.bool_,
    where: str,
    evidence: str = "",
    key: str = "",
    headline: bool = False,
    caveat: str = "",
    obstacle: str = "",
    other_data: bool = False,
    unrecovered: str = "",
    data: tuple[str, ...] | None = None,
    fitted: bool = False,
) -> Claim:
    """The claim that all its ``tests`` pass. One that clearly does not refutes it.

    Parameters
    ----------
    statement : what the paper says, in our words
    tests : effects, or the truth of facts with no random error; none if nothing was run
    where : the section, table or figure in which the paper says it
    evidence : what the reader needs besides the effects, which are listed before it
    key : a short name, by which a ``Cause`` refers to the claim
    headline : one of the few claims on which the verdict on the paper rests
    caveat : what changes the statement's meaning; it is shown wherever the statement is
    obstacle : what this run has that is too little to judge on, such as "only 5 replications"
    other_data : the obstacle is the want of the paper's data, and no larger run would help
    unrecovered : the part of the authors' implementation that the evidence hangs on and that we
        could not recover, such as "the authors' regressors". The claim then cannot fail, but is
        ``not reproduced``.
    data, fitted : as for a cell; on data that are not comparable the claim is inconclusive
    """
    effects = tuple(test for test in tests if isinstance(test, Effect))
    refuted = any(t.verdict == "fails" if isinstance(t, Effect) else not t for t in tests)
    doubts = dict.fromkeys(effect.doubt for effect in effects if effect.doubt)
    verdict: ClaimVerdict
    if obstacle:
        verdict, reason = "inconclusive", f"Not judged on {obstacle}."
    elif not tests:
        verdict, reason = "inconclusive", "This run did not measure it."
    elif refuted and unrecovered:
        verdict, reason = (
            "not reproduced",
            f"It hangs on {unrecovered}, which we could not recover.",
        )
    elif refuted:
        verdict, reason = "fails", ""
    else:
        verdict, reason = "inconclusive" if doubts else "holds", " ".join(doubts)
    values = [f"{effect.name}: {effect.text}." for effect in effects]
    return Claim(
        statement,
        verdict,
        " ".join([*values, evidence]).strip(),
        data,
        where=where,
        key=key,
        headline=headline,
        caveat=caveat,
        effects=effects,
        fitted=fitted,
        other_data=other_data and verdict == "inconclusive",
        reason=reason,
        judged=not obstacle,
    )


def left_open(claim: Claim, obstacle: str) -> Claim:
    """The released way to give a claim its ``obstacle``, after it was judged."""
    if not obstacle:
        return claim
    return replace(claim, verdict="inconclusive", reason=f"Not judged on {obstacle}.", judged=False)


def too_few(count: int, things: str, least: int) -> str:
    """The obstacle that ``count`` of these ``things`` are, if a verdict needs ``least``."""
    return f"only {count:,} {things}" if count < least else ""


def worst_case(
    name: str,
    values: ArrayLike,
    std_errors: ArrayLike,
    side: Literal["below", "above"],
    boundary: float,
    **options: Any,
) -> Effect:
    """The least favourable of ``values``, all of which the paper puts on one ``side``.

    The interval is on that side only if each value's own is. It is on the other only if some value
    is there after Bonferroni's correction, so that many cases do not refute a claim by chance.
    """
    sign = 1.0 if side == "above" else -1.0
    signed, errors = sign * np.asarray(values, dtype=float), np.asarray(std_errors, dtype=float)
    jointly = max(2.0, NormalDist().inv_cdf(1 - 0.025 / signed.size))
    effect = Effect(name, float(sign * signed.min()), side, boundary, **options)
    if not errors.any():
        return effect
    ends = (float(sign * np.min(signed + reach * errors)) for reach in (-2.0, jointly))
    low, high = sorted(ends)
    return replace(effect, low=low, high=high)
