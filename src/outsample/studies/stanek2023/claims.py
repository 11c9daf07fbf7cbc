"""What the paper says of its simulations, checked against ours."""

import numpy as np
import pandas as pd

from outsample.reporting.errors import rate_error
from outsample.reporting.exhibit import Claim
from outsample.studies.stanek2023.settings import Bias


def _mean_gap(larger: pd.Series, smaller: pd.Series, replications: int) -> tuple[float, float]:
    """The mean difference of two sets of rates, with its error if they are independent."""
    errors = [rate_error(rate, replications) for rate in (*larger, *smaller)]
    return larger.mean() - smaller.mean(), float(np.linalg.norm(errors)) / max(len(larger), 1)


def size_claims(size: pd.DataFrame, replications: int) -> list[Claim]:
    small = size[(size["level"] == 0.05) & (size["test_length"] <= 50)]
    claims = []
    for worse, better in (("DM", "ADM"), ("AIM", "IM")):
        high, low = (small.loc[small["test"] == test, "rate"] for test in (worse, better))
        claims.append(
            Claim.from_margin(
                f"In small samples {worse} over-rejects more than {better}.",
                *_mean_gap(high, low, replications),
                f"At 5% and n ≤ 50, {worse} rejects {high.mean():.3f} and "
                f"{better} {low.mean():.3f}.",
            )
        )
    return claims


def power_claims(rates: pd.DataFrame, replications: int) -> list[Claim]:
    false = rates[rates["loss_ratio"] > 1]
    claims = []
    for affine, plain in (("ADM", "DM"), ("AIM", "IM")):
        high, low = (false.loc[false["test"] == test, "rate"] for test in (affine, plain))
        doubled = np.mean(high.to_numpy() > 2 * low.to_numpy())
        claims.append(
            Claim.from_margin(
                f"{affine} has more power than {plain} at τ = {rates['horizon'].iloc[0]}.",
                *_mean_gap(high, low, replications),
                f"Over all n and ς > 1, {affine} rejects {high.mean():.3f} and {plain} "
                f"{low.mean():.3f}; more than twice as often in {doubled:.0%} of the designs.",
            )
        )
    return claims


def weight_claims(weights: pd.DataFrame) -> list[Claim]:
    tested = weights["period"].isin(weights.loc[~weights["in_sample"], "period"])
    totals = weights[tested & weights["in_sample"]].groupby("period")["optimal"].sum()
    return [
        Claim(
            "The in-sample contrasts of the test periods get negative weight, which cancels noise.",
            "holds" if (totals < 0).all() else "fails",
            f"Their weights sum to between {totals.min():.3f} and {totals.max():.3f} a period.",
        )
    ]


def efficiency_claims(cells: pd.DataFrame, replications: int) -> list[Claim]:
    def mean(part: pd.DataFrame, name: str) -> tuple[float, float]:
        error = np.linalg.norm(part[f"{name}_sd"]) / max(len(part), 1) / np.sqrt(replications)
        return part[name].mean(), float(error)

    ratio, ratio_error = mean(cells, "ratio")
    optimality, optimality_error = mean(cells, "optimality")
    share = cells["test_length"] / (cells["test_length"] + cells["window"])
    third, tenth = (mean(cells[np.isclose(share, 1 / k)], "ratio") for k in (3, 10))
    return [
        Claim.from_margin(
            "The optimal estimator has less variance than the conventional one.",
            1 - ratio,
            ratio_error,
            f"The ratio averages {ratio:.3f}, and is below 1 in {(cells['ratio'] < 1).sum()} of "
            f"{len(cells)} cells.",
        ),
        Claim.from_margin(
            "The gain is larger when a tenth of the sample is held out than when a third is.",
            third[0] - tenth[0],
            float(np.hypot(third[1], tenth[1])),
            f"The ratio averages {tenth[0]:.2f} at a tenth and {third[0]:.2f} at a third.",
        ),
        Claim.from_margin(
            "The feasible estimator reaps over 90% of the exact estimator's gain.",
            optimality - 0.9,
            optimality_error,
            f"It reaps {optimality:.1%} on average, and over 90% in "
            f"{(cells['optimality'] > 0.9).sum()} of {len(cells)} cells.",
        ),
    ]


def bias_claims(bias: pd.DataFrame, settings: Bias) -> list[Claim]:
    """A bias is taken as absent within two standard errors, and as shown beyond three."""
    statements = {
        "fixed": "With a fixed ρ, the optimal estimator is unbiased.",
        "estimated": "It stays unbiased when ρ is estimated from the same data.",
    }
    claims = []
    for name, statement in statements.items():
        gap, error = bias.loc[name, ["gap", "std_error"]]
        evidence = (
            f"At m = {settings.window}, n = {settings.test_length}, on a loss near 1, it differs "
            f"from the conventional estimate by {gap:+.4f} on average (standard error {error:.4f}, "
            f"{settings.replications:,} replications)."
        )
        z = abs(gap) / error
        claims.append(
            Claim(statement, "holds" if z < 2 else "fails" if z > 3 else "inconclusive", evidence)
        )
    return claims
