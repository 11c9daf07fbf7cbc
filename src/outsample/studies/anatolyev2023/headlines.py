"""Three findings of the paper's abstract. The fourth, on re-estimation, has its own table."""

import pandas as pd

from outsample.reporting.claims import judge
from outsample.reporting.exhibit import Claim, Effect
from outsample.studies.anatolyev2023.averages import against_two_years, by_model, effect, obstacle
from outsample.studies.anatolyev2023.design import MODELS, RANKED_LENGTHS, RUN
from outsample.studies.anatolyev2023.gaps import (
    FULL_ABOVE_DIAGONAL,
    FULL_BEHIND,
    GAIN_ON_DIAGONAL,
    SIMILAR,
    Gap,
    regularisation_gain,
)


def _ranks(runs: pd.DataFrame) -> pd.DataFrame:
    return by_model(runs[runs["length"].isin(RANKED_LENGTHS)], "stein_rank")


def _effect(gap: Gap, runs: pd.DataFrame) -> Effect:
    return effect(gap.name, runs, gap.of(runs), gap.side, gap.boundary)


def parsimony(runs: pd.DataFrame) -> Claim:
    return judge(
        "The scalar and diagonal models forecast better than the full one.",
        *(_effect(gap, _ranks(runs)) for gap in FULL_BEHIND),
        _effect(FULL_ABOVE_DIAGONAL, by_model(runs, "stein")),
        where="Abstract; section 2.3.2, Table 2.1 and Figure 2.2",
        key="parsimony",
        headline=True,
        obstacle=obstacle(runs),
    )


def regularisation(runs: pd.DataFrame) -> Claim:
    ranks, diagonal = _ranks(runs), runs[runs["model"] == "dCAW"]
    best = diagonal[["best_diagonal_stein", "best_off_diagonal_stein"]].min(axis="columns")
    gain = 100 * (diagonal["stein"] / best - 1)
    return judge(
        "Regularisation brings no tangible gain, however well it is tuned.",
        _effect(regularisation_gain(ranks), ranks),
        _effect(GAIN_ON_DIAGONAL, by_model(runs, "stein")),
        effect("That gain with a penalty chosen in hindsight, %", diagonal, gain, "below", SIMILAR),
        where="Abstract; section 2.3.2, Table 2.1 and Figure 2.3",
        key="regularisation",
        headline=True,
        obstacle=obstacle(runs),
    )


def short_windows(runs: pd.DataFrame) -> Claim:
    yearly = by_model(against_two_years(runs), "yearly").reindex(columns=[*RUN, *MODELS])
    return judge(
        "For the scalar and diagonal models, shorter estimation windows forecast slightly better.",
        *(
            effect(f"Rise in {m}'s loss per extra year of window, %", yearly, yearly[m], "above")
            for m in ("sCAW", "dCAW")
        ),
        where="Abstract; section 2.3.2, Figure 2.4",
        key="short windows",
        headline=True,
        obstacle=obstacle(yearly),
    )
