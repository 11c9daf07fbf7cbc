"""What the paper says of its simulations, checked against ours."""

import math

import numpy as np
import pandas as pd

from outsample.reporting.exhibit import Claim, Effect
from outsample.reporting.sampling import rate_error
from outsample.studies.stanek2023.settings import Bias, Rejections

PAIRS = (("ADM", "DM"), ("AIM", "IM"))
#: The paper's designs. A headline claim is about these, and is left open on others.
TEST_LENGTHS = {10, 20, 50, 100, 300}
LOSS_RATIOS = {1.03125, 1.0625, 1.125, 1.25, 1.375, 1.5, 1.75, 2}
HELD_OUT = {"a third": [(2 * n, n) for n in range(25, 301, 25)], "a tenth": [(450, 50)]}
OTHER_DESIGNS = "These settings lack some of the paper's designs."


def _mean_gap(larger: pd.Series, smaller: pd.Series, replications: int) -> tuple[float, float]:
    """The mean difference of two sets of rates, with its error if they are independent."""
    errors = [rate_error(rate, replications) for rate in (*larger, *smaller)]
    return larger.mean() - smaller.mean(), float(np.linalg.norm(errors)) / max(len(larger), 1)


def _at_five_percent(rates: pd.DataFrame) -> pd.DataFrame:
    """The rejection rates, with a row for each design and a column for each test."""
    designs = ["horizon", "test_length", "loss_ratio"]
    return rates[rates["level"] == 0.05].pivot(index=designs, columns="test", values="rate")


def _small_sample_size(size: pd.DataFrame) -> pd.DataFrame:
    return _at_five_percent(size).query("test_length <= 50")


def _power(rates: pd.DataFrame) -> pd.DataFrame:
    return _at_five_percent(rates).query("loss_ratio > 1")


def size_claims(size: pd.DataFrame, replications: int) -> list[Claim]:
    small = _small_sample_size(size)
    return [
        Claim.from_margin(
            f"In small samples {worse} over-rejects more than {better}.",
            *_mean_gap(small[worse], small[better], replications),
            f"At 5% and n ≤ 50, {worse} rejects {small[worse].mean():.3f} and "
            f"{better} {small[better].mean():.3f}.",
            fitted=True,
        )
        for worse, better in (("DM", "ADM"), ("AIM", "IM"))
    ]


def power_claims(rates: pd.DataFrame, replications: int) -> list[Claim]:
    power = _power(rates)
    return [
        Claim.from_margin(
            f"{affine} has more power than {plain} at τ = {rates['horizon'].iloc[0]}.",
            *_mean_gap(power[affine], power[plain], replications),
            f"Over all n and ς > 1, {affine} rejects {power[affine].mean():.3f} and {plain} "
            f"{power[plain].mean():.3f}; more than twice as often in "
            f"{(power[affine] > 2 * power[plain]).mean():.0%} of the designs.",
            fitted=True,
        )
        for affine, plain in PAIRS
    ]


def power_without_distortion(
    rates: pd.DataFrame, settings: Rejections, size: pd.DataFrame, size_settings: Rejections
) -> Claim:
    """The headline on the tests, from the power one step ahead and the size at all horizons."""
    power, small = _power(rates), _small_sample_size(size)
    as_in_paper = (
        set(settings.test_lengths) == set(size_settings.test_lengths) == TEST_LENGTHS
        and set(settings.loss_ratios) - {1} == LOSS_RATIOS
    )
    effects = []
    for affine, plain in PAIRS:
        gap, error = _mean_gap(power[affine], power[plain], settings.replications)
        name = f"Power that the weights add to the {plain} test"
        effects.append((Effect(name, gap, "above", 0.1), error))
    gap, error = _mean_gap(small["ADM"], small["DM"], size_settings.replications)
    effects.append(
        (Effect("Size that the weights add to the DM test, n ≤ 50", gap, "below", 0), error)
    )
    return Claim.from_effects(
        "Optimal weights give tests of equal accuracy much more power, and do not worsen the "
        "Diebold-Mariano (DM) test's size.",
        *(effect.with_error(error if as_in_paper else math.nan) for effect, error in effects),
        evidence="These are means over the designs, at the 5% level. We take a gain of 0.1 as much."
        if as_in_paper
        else OTHER_DESIGNS,
        headline=True,
        caveat="Power is not adjusted for size. With the weights, the subsampling (IM) test "
        f"rejects {small['AIM'].mean():.1%} of true nulls at n ≤ 50, and without them "
        f"{small['IM'].mean():.1%}.",
        fitted=True,
    )


def power_often_doubles(rates: pd.DataFrame, replications: int) -> Claim:
    """The interval runs from the designs where power surely doubles to those where it may."""
    power = _power(rates)
    high, low = (power[list(tests)].stack().to_numpy() for tests in zip(*PAIRS, strict=True))
    error = np.vectorize(rate_error, otypes=[float])
    reach = 2 * np.hypot(error(high, replications), 2 * error(low, replications))
    least, share, most = (np.mean(high - 2 * low > r) for r in (reach, 0, -reach))
    return Claim.from_effects(
        "The weights often more than double the power.",
        Effect("Share of designs", share, "above", 0.25, low=least, high=most, digits=2),
        evidence="Both pairs of tests count. We take a quarter as often.",
        fitted=True,
    )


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


def _mean(cells: pd.DataFrame, name: str, replications: int) -> tuple[float, float]:
    """The mean of a quantity over independent cells of Figure 4, with its error."""
    error = np.linalg.norm(cells[f"{name}_sd"]) / max(len(cells), 1) / np.sqrt(replications)
    return cells[name].mean(), float(error)


def variance_falls(cells: pd.DataFrame, replications: int) -> Claim:
    """The headline on the variance. "About 0.4" is taken as anything below 0.45."""
    run = cells.set_index(["window", "test_length"])
    as_in_paper = all(design in run.index for designs in HELD_OUT.values() for design in designs)
    effects = []
    for (share, designs), boundary in zip(HELD_OUT.items(), (0.45, 0.15), strict=True):
        ratio, error = _mean(run[run.index.isin(designs)], "ratio", replications)
        effect = Effect(f"Variance ratio with {share} held out", ratio, "below", boundary)
        effects.append(effect.with_error(error if as_in_paper else math.nan))
    return Claim.from_effects(
        "In simulations, optimal weights cut the variance of an estimated loss to between about "
        "0.4 and 0.1 of the usual one.",
        *effects,
        evidence="" if as_in_paper else OTHER_DESIGNS,
        headline=True,
    )


def efficiency_claims(cells: pd.DataFrame, replications: int) -> list[Claim]:
    ratio, ratio_error = _mean(cells, "ratio", replications)
    optimality, optimality_error = _mean(cells, "optimality", replications)
    share = cells["test_length"] / (cells["test_length"] + cells["window"])
    third, tenth = (_mean(cells[np.isclose(share, 1 / k)], "ratio", replications) for k in (3, 10))
    return [
        variance_falls(cells, replications),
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
    """A bias is shown beyond three standard errors, and absent within two.

    A run too small to rule out half a per cent of the loss does not show it to be absent.
    """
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
        shown, absent = abs(gap) > 3 * error, abs(gap) < min(2 * error, 0.005 - 2 * error)
        claims.append(
            Claim(statement, "holds" if absent else "fails" if shown else "inconclusive", evidence)
        )
    return claims
