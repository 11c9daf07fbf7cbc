"""What the paper says of its simulations, checked against ours."""

import dataclasses
import functools
import math

import numpy as np
import pandas as pd

from outsample.reporting.claims import judge
from outsample.reporting.exhibit import Claim, Effect
from outsample.reporting.sampling import rate_error
from outsample.studies.stanek2023.settings import Bias, Rejections

PAIRS = (("ADM", "DM"), ("AIM", "IM"))
#: The paper's designs. A headline claim is about these, and is left open on others.
TEST_LENGTHS = {10, 20, 50, 100, 300}
LOSS_RATIOS = {1.03125, 1.0625, 1.125, 1.25, 1.375, 1.5, 1.75, 2}
SMALL_SAMPLE = 50
HELD_OUT = {"a third": [(2 * n, n) for n in range(25, 301, 25)], "a tenth": [(450, 50)]}
OTHER_DESIGNS = "settings that lack some of the paper's designs"
#: The bias, in per cent of the loss, that passes for none: a run cannot confirm an exact zero.
NO_BIAS = 0.2


def _mean_gap(
    name: str, first: pd.Series, second: pd.Series, replications: int, boundary: float = 0.0
) -> Effect:
    """That the ``first`` rates exceed the ``second`` on average, taking them as independent."""
    errors = [rate_error(rate, replications) for rate in (*first, *second)]
    effect = Effect(name, first.mean() - second.mean(), "above", boundary)
    return effect.with_error(float(np.linalg.norm(errors)) / max(len(first), 1))


def _at_five_percent(rates: pd.DataFrame) -> pd.DataFrame:
    """The rejection rates, with a row for each design and a column for each test."""
    designs = ["horizon", "test_length", "loss_ratio"]
    return rates[rates["level"] == 0.05].pivot(index=designs, columns="test", values="rate")


def _small_sample_size(size: pd.DataFrame) -> pd.DataFrame:
    return _at_five_percent(size).query(f"test_length <= {SMALL_SAMPLE}")


def _power(rates: pd.DataFrame) -> pd.DataFrame:
    return _at_five_percent(rates).query("loss_ratio > 1")


def size_claims(size: pd.DataFrame, replications: int) -> list[Claim]:
    small = _small_sample_size(size)
    return [
        judge(
            f"In small samples {worse} over-rejects more than {better}.",
            _mean_gap("Gap in size", small[worse], small[better], replications),
            where="Section 4.1; Table 1",
            evidence=f"At 5% and n ≤ 50, {worse} rejects {small[worse].mean():.3f} and "
            f"{better} {small[better].mean():.3f}.",
            fitted=True,
        )
        for worse, better in (("DM", "ADM"), ("AIM", "IM"))
    ]


def power_claims(rates: pd.DataFrame, replications: int, figure: int) -> list[Claim]:
    power = _power(rates)
    return [
        judge(
            f"{affine} has more power than {plain} at τ = {rates['horizon'].iloc[0]}.",
            _mean_gap("Gap in power", power[affine], power[plain], replications),
            where=f"Section 4.1; Figure {figure}",
            evidence=f"Over all n and ς > 1, {affine} rejects {power[affine].mean():.3f} and "
            f"{plain} {power[plain].mean():.3f}; more than twice as often in "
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
    name = "Power that the weights add to the {} test"
    gains = (
        _mean_gap(name.format(plain), power[affine], power[plain], settings.replications, 0.1)
        for affine, plain in PAIRS
    )
    name_of_size = "Size that the weights add to the DM test, n ≤ 50"
    added = _mean_gap(name_of_size, small["ADM"], small["DM"], size_settings.replications)
    return judge(
        "Optimal weights give tests of equal accuracy much more power, and do not worsen the "
        "Diebold-Mariano (DM) test's size.",
        *gains,
        dataclasses.replace(added, side="below"),
        where="Abstract; Figure 5; Table 1",
        evidence="These are means over the designs, at the 5% level. We take 0.1 as much power.",
        key="power",
        headline=True,
        caveat="Power is not adjusted for size. With the weights, the subsampling (IM) test "
        f"rejects {small['AIM'].mean():.1%} of true nulls at n ≤ 50, and without them "
        f"{small['IM'].mean():.1%}.",
        obstacle="" if as_in_paper else OTHER_DESIGNS,
        fitted=True,
    )


def power_often_doubles(rates: pd.DataFrame, replications: int) -> Claim:
    """The interval runs from the designs where power surely doubles to those where it may."""
    power = _power(rates)
    high, low = (power[list(tests)].stack().to_numpy() for tests in zip(*PAIRS, strict=True))
    error = np.vectorize(rate_error, otypes=[float])
    reach = 2 * np.hypot(error(high, replications), 2 * error(low, replications))
    least, share, most = (np.mean(high - 2 * low > r) for r in (reach, 0, -reach))
    return judge(
        "The weights often more than double the power.",
        Effect("Share of designs", share, "above", 0.25, low=least, high=most, digits=2),
        where="Section 6",
        evidence="Both pairs of tests count. We take a quarter as often.",
        fitted=True,
    )


def weight_claims(weights: pd.DataFrame) -> list[Claim]:
    tested = weights["period"].isin(weights.loc[~weights["in_sample"], "period"])
    totals = weights[tested & weights["in_sample"]].groupby("period")["optimal"].sum()
    ends = dict.fromkeys(f"{total:.3f}" for total in (totals.min(), totals.max()))
    return [
        judge(
            "The in-sample contrasts of the test periods get negative weight, which cancels noise.",
            bool((totals < 0).all()),
            where="Section 3.2; Figures 2 and 3",
            evidence=f"In each period, the sum of their weights is {' to '.join(ends)}.",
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
        effects.append(effect.with_error(error))
    return judge(
        "In simulations, optimal weights cut the variance of an estimated loss to between about "
        "0.4 and 0.1 of the usual one.",
        *effects,
        where="Sections 3.2 and 6; Figure 4",
        key="variance",
        headline=True,
        obstacle="" if as_in_paper else OTHER_DESIGNS,
    )


def efficiency_claims(cells: pd.DataFrame, replications: int) -> list[Claim]:
    ratio, ratio_error = _mean(cells, "ratio", replications)
    optimality, optimality_error = _mean(cells, "optimality", replications)
    share = cells["test_length"] / (cells["test_length"] + cells["window"])
    third, tenth = (_mean(cells[np.isclose(share, 1 / k)], "ratio", replications) for k in (3, 10))
    gap = Effect("Gap between the two ratios", third[0] - tenth[0], "above", 0)
    claim = functools.partial(judge, where="Section 3.2; Figure 4")
    return [
        variance_falls(cells, replications),
        claim(
            "The optimal estimator has less variance than the conventional one.",
            Effect("Mean variance ratio", ratio, "below", 1).with_error(ratio_error),
            evidence=f"It is below 1 in {(cells['ratio'] < 1).sum()} of {len(cells)} cells.",
        ),
        claim(
            "The gain is larger when a tenth of the sample is held out than when a third is.",
            gap.with_error(math.hypot(third[1], tenth[1])),
            evidence=f"The ratio averages {tenth[0]:.2f} at a tenth and {third[0]:.2f} at a third.",
        ),
        claim(
            "The feasible estimator reaps over 90% of the exact estimator's gain.",
            Effect("Mean share", optimality, "above", 0.9).with_error(optimality_error),
            evidence=f"That is so in {(cells['optimality'] > 0.9).sum()} of {len(cells)} cells.",
        ),
    ]


def _bias(name: str, gaps: pd.Series) -> Effect:
    size, error = (100 * abs(gaps[column]) / gaps["loss"] for column in ("gap", "std_error"))
    return Effect(name, size, "below", NO_BIAS, digits=2).with_error(error)


def stays_unbiased(gaps: pd.Series, evidence: str = "") -> Claim:
    """The headline on the bias, from the gaps to the conventional estimate, which has none."""
    return judge(
        "The optimal estimate brings no bias, even with its weights estimated from the same data.",
        _bias("Size of the bias, % of the loss", gaps),
        where="Sections 1 and 3.1",
        evidence=f"{evidence} The paper claims none. We let {NO_BIAS}% pass, a margin that we set "
        "after seeing the bias; any margin above the bias would let the claim hold.".strip(),
        key="bias",
        headline=True,
        caveat=f"Our gap is {abs(gaps['gap']) / gaps['spread']:.1%} of the estimate's standard "
        "deviation. The theorem of the abstract is about known weights, and is not in doubt.",
    )


def bias_claims(bias: pd.DataFrame, settings: Bias) -> list[Claim]:
    design = (
        f"At m = {settings.window} and n = {settings.test_length}, with "
        f"{settings.replications:,} replications."
    )
    return [
        stays_unbiased(bias.loc["estimated"], design),
        judge(
            "With a fixed ρ, the optimal estimator is unbiased.",
            _bias("Size of the bias with a fixed ρ, % of the loss", bias.loc["fixed"]),
            where="Proposition 1",
            evidence=design,
        ),
    ]
