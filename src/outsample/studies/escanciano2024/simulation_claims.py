"""What sections 3 and 4.2 say of Tables 1 to 3.

Each function takes a row for each replication and cell. Coverage is "close" to 95% above 90%, and
a test "keeps its size" within 2.5 points of its level.
"""

import math
from dataclasses import replace
from functools import partial
from statistics import NormalDist

import numpy as np
import pandas as pd

from outsample.reporting.claims import judge, too_few, worst_case
from outsample.reporting.exhibit import Claim, Effect
from outsample.reporting.sampling import rate_error
from outsample.studies.escanciano2024.labels import (
    FEWEST_REPLICATIONS,
    LEVELS,
    UNRECOVERED,
    replications,
)
from outsample.studies.escanciano2024.processes import ALTERNATIVES, NONLINEAR, NULL

VALID_COVERAGE, _MOST_EXCESS = 0.9, 0.025
_SATURATED = 0.99  # two tests with this much power cannot be ranked


def _frequency(draws: pd.DataFrame) -> tuple[float, float]:
    """How often the ``event`` occurs, on average over the cells, with its standard error."""
    if draws.empty:
        return math.nan, math.nan
    # Cells may share their series, so the error comes from each replication's average.
    cell = [name for name in ("design", "process", "size", "test_share") if name in draws]
    each = draws["event"].groupby(draws.groupby(cell).cumcount()).mean()
    return float(each.mean()), max(float(each.sem()), rate_error(0, len(draws)))


def rate_effect(name: str, draws: pd.DataFrame, *, above: bool, boundary: float) -> Effect:
    rate, error = _frequency(draws)
    error = max(error, rate_error(rate, len(draws) or 1))
    effect = Effect(name, rate, "above" if above else "below", boundary)
    return replace(effect, low=max(rate - 2 * error, 0.0), high=min(rate + 2 * error, 1.0))


def _gain(name: str, more: pd.DataFrame, less: pd.DataFrame) -> Effect:
    (high, high_error), (low, low_error) = _frequency(more), _frequency(less)
    return Effect(name, high - low, "above", 0).with_error(math.hypot(high_error, low_error))


def _by_split(name: str, draws: pd.DataFrame, *, smaller_wins: bool) -> Effect:
    small, large = (draws[draws["test_share"] == share] for share in (0.2, 0.5))
    return _gain(name, small, large) if smaller_wins else _gain(name, large, small)


def _obstacle(draws: pd.DataFrame, *cell: str) -> str:
    return too_few(replications(draws, *cell), "replications", FEWEST_REPLICATIONS)


def covers(draws: pd.DataFrame, level: float = 0.05) -> pd.Series:
    """Whether the mean loss ± z·sd/√P holds the true risk, for intervals of 1 − ``level``."""
    return draws["delta"].abs() <= NormalDist().inv_cdf(1 - level / 2) * draws["loss_deviation"]


def coverage_claims(lasso: pd.DataFrame) -> list[Claim]:
    """Table 1."""
    lasso = lasso.assign(event=covers(lasso))
    designs = ("Fast rates", "Decreasing sparsity", "Multicollinearity")
    by_design = {design.lower(): lasso[lasso["design"] == design] for design in designs}
    claim = partial(judge, headline=True, obstacle=_obstacle(lasso, "design"), fitted=True)
    return [
        claim(
            "The usual 95% interval for a Lasso's risk is valid only if the Lasso converges fast.",
            *(
                rate_effect(
                    f"Coverage at T=6000 and π=0.25, {name}",
                    draws.query("size == 6000 and test_share == 0.2"),
                    above=name == "fast rates",
                    boundary=VALID_COVERAGE,
                )
                for name, draws in by_design.items()
            ),
            where="Abstract; section 3.3, Table 1",
            key="fast rates",
            caveat="We take coverage above 90% as valid. T is the sample size, and π the ratio of "
            "test to training observations.",
        ),
        claim(
            "A smaller test share makes that interval cover more often.",
            *(
                _by_split(f"Coverage at π=0.25 less π=1, {name}", draws, smaller_wins=True)
                for name, draws in by_design.items()
            ),
            where="Abstract; section 3.3, Table 1",
            key="small test share",
        ),
    ]


def has_nominal_size(test: str, draws: pd.DataFrame, obstacle: str = "") -> Claim:
    """Table 2: at every level, on average over the sample sizes and splits."""
    rates, errors = np.transpose(
        [_frequency(draws.assign(event=draws["pvalue"] < level)) for level in LEVELS]
    )
    excess = worst_case(
        "Largest excess over a level", rates - LEVELS, errors, "below", _MOST_EXCESS
    )
    single = (draws["pvalue"] < 0.05).groupby([draws["size"], draws["test_share"]]).mean()
    return judge(
        f"The {test} test has about its nominal size.",
        excess,
        where="Section 4.2, Table 2",
        evidence=f"In single designs, the 5% test rejects {single.min():.1%} to {single.max():.1%} "
        "of the time.",
        obstacle=obstacle or _obstacle(draws),
        unrecovered=UNRECOVERED,
    )


def _gains_by_cell(more: pd.DataFrame, less: pd.DataFrame) -> pd.DataFrame:
    """One test's ``gain`` in power over another's with its ``error``, by cell and level."""
    rows = []
    for level in LEVELS:
        sides = [
            (side["pvalue"] < level)
            .groupby([side["size"], side["test_share"]])
            .agg(["mean", "size"])
            for side in (more, less)
        ]
        ranked = np.minimum(sides[0]["mean"], sides[1]["mean"]) < _SATURATED
        rows += [
            (high[0] - low[0], math.hypot(rate_error(*high), rate_error(*low)))
            for high, low in zip(*(side[ranked].to_numpy() for side in sides), strict=True)
        ]
    return pd.DataFrame(rows, columns=["gain", "error"])


def _at_5_per_cent(draws: pd.DataFrame, test: str, *processes: str) -> pd.DataFrame:
    chosen = draws[(draws["test"] == test) & draws["process"].isin(processes)]
    return chosen.assign(event=chosen["pvalue"] < 0.05)


def ridge_claim(draws: pd.DataFrame, obstacle: str = "") -> Claim:
    """The headline of Tables 2 and 3."""
    of = partial(_at_5_per_cent, draws)
    return judge(
        "The Ridge test keeps its size, and detects nonlinear dependence that the Portmanteau "
        "test misses.",
        rate_effect(
            "Ridge's size at 5%, mean of the designs",
            of("Ridge", NULL),
            above=False,
            boundary=round(0.05 + _MOST_EXCESS, 3),
        ),
        *(
            _gain(f"Ridge's gain in power at 5%, {p}", of("Ridge", p), of("AP", p))
            for p in NONLINEAR
        ),
        where="Section 4.2, Tables 2 and 3",
        key="Ridge test",
        headline=True,
        caveat="Both processes have a non-zero mean, which Ridge detects too and the Portmanteau "
        "test removes.",
        obstacle=obstacle or _obstacle(draws, "process", "test"),
        unrecovered=UNRECOVERED,
    )


def power_claims(draws: pd.DataFrame, obstacle: str = "") -> list[Claim]:
    """Table 3, with the size of Table 2."""
    of, correlated, learners = partial(_at_5_per_cent, draws), ALTERNATIVES[:2], ("OLS", "Ridge")
    claim = partial(
        judge,
        where="Section 4.2, Table 3",
        obstacle=obstacle or _obstacle(draws, "process", "test"),
        unrecovered=UNRECOVERED,
    )

    def over_ols(process: str) -> Claim:
        statement = f"Ridge has more power than OLS against {process}, at every T, split and level."
        cells = _gains_by_cell(of("Ridge", process), of("OLS", process))
        if cells.empty:
            return claim(statement, obstacle="samples in which both tests nearly always reject")
        return claim(
            statement,
            worst_case("Least gain in power", cells["gain"], cells["error"], "above", 0),
            key="Ridge over OLS",
            evidence=f"True in {(cells['gain'] > 0).sum()} of {len(cells)} cells short of full "
            "power.",
        )

    return [
        ridge_claim(draws, obstacle),
        *map(over_ols, correlated),
        *(
            claim(
                f"AP beats {test} against the two autocorrelated processes.",
                *(_gain(f"Gain at 5%, {p}", of("AP", p), of(test, p)) for p in correlated),
            )
            for test in learners
        ),
        claim(
            "Against NLMA, neither learner rejects half the time, even in the largest sample.",
            *(
                rate_effect(
                    f"Power of {test} at 5%",
                    of(test, "NLMA").query("size == size.max()"),
                    above=False,
                    boundary=0.5,
                )
                for test in learners
            ),
        ),
        claim(
            "Ridge has more power with the larger test share.",
            _by_split("Mean gain at 5%", of("Ridge", *ALTERNATIVES), smaller_wins=False),
        ),
    ]
