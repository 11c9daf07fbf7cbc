"""The choice of ``evaluate`` in words."""

from outsample.analysis.selecting.summary import Summary


def _findings(summary: Summary) -> list[str]:
    """A sentence for each kind of finding about the leader's rivals."""
    standings = summary.standings
    level = f"at the {100 * standings.judge.level:g}% level"
    groups: dict[str, list[str]] = {}
    for rival, duel in standings.duels.items():
        if duel.is_decided:
            doubt = ", but see the warning" if duel.warnings else ""
            words = f"It is significantly more accurate than {{}} {level}{doubt}."
        elif duel.finding == "unreliable":
            words = "The loss differential with {} is too strongly dependent to be tested."
        elif duel.undefined:
            words = f"It cannot be tested against {{}}: {duel.undefined}."
        elif standings.is_lopsided(rival):
            words = f"The test does not confirm its lead over {{}} {level}."
        else:
            words = f"Its lead over {{}} could be chance {level}."
        groups.setdefault(words, []).append(rival)
    return [words.format(", ".join(rivals)) for words, rivals in groups.items()]


def verdict(summary: Summary, observations: int) -> str:
    """Which model to choose, and how firm the evidence is, for series of this usual length."""
    leader, standings = summary.leader, summary.standings
    if not standings.duels:
        return (
            f"The expected loss of {leader} is estimated at {summary.models()[0]['estimate']:.4g}. "
            "Give another model to compare it with."
        )
    judge = standings.judge
    if judge.across == "series":
        measure, size = "scaled loss", (judge.contest.nobs, "series")
    else:
        measure, size = "loss", (observations, "observations")
    lowest = f"the lowest {measure} in the backtest."
    if summary.choice == leader:
        sentences = [f"Choose {leader}: it has {lowest}"]
    else:
        sentences = [
            f"Choose {summary.choice}: of the models not shown to be worse, it has the lowest "
            "optimal estimate.",
            f"But {leader} has {lowest}",
        ]
    sentences += [*_findings(summary), *standings.remarks(*size)]
    means = judge.losses.means
    if min(means.values()) < means[leader]:
        plain = min(means, key=means.__getitem__)
        sentences.append(f"Without the scaling, the conventional estimate would choose {plain}.")
    return "\n".join(sentences)
