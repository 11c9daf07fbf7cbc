"""What sections 3 and 4.2 say of Tables 1 to 3.

Each function takes a row for each replication and cell. Coverage is "close" to 95% above 90%, and
a 5% test "keeps its size" below 7.5%.
"""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from outsample.reporting.claims import left_open, worst_case
from outsample.reporting.exhibit import Claim, Effect
from outsample.reporting.sampling import rate_error
from outsample.studies.escanciano2024.labels import LEVELS, replications, too_few
from outsample.studies.escanciano2024.processes import ALTERNATIVES, NULL

_CLOSE, _LARGEST_SIZE = 0.9, 0.075
_SATURATED = 0.99  # two tests with this much power cannot be ranked


def _frequency(draws: pd.DataFrame) -> tuple[float, float]:
    """How often the ``event`` occurs, on average over the cells, with its standard error."""
    if draws.empty:
        return math.nan, math.nan
    # Cells may share their series, so the error comes from each replication's average.
    cell = [name for name in ("design", "process", "size", "test_share") if name in draws]
    each = draws["event"].groupby(draws.groupby(cell).cumcount()).mean()
    return float(each.mean()), max(float(each.sem()), rate_error(0, len(draws)))


def _rate(name: str, draws: pd.DataFrame, *, above: bool, boundary: float) -> Effect:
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


def coverage_claims(lasso: pd.DataFrame) -> list[Claim]:
    """Table 1; the ``event`` is that the 95% interval covers."""
    designs = ("Fast rates", "Decreasing sparsity", "Multicollinearity")
    by_design = {design.lower(): lasso[lasso["design"] == design] for design in designs}
    claims = [
        Claim.from_effects(
            "The usual 95% interval for a Lasso's risk is valid only if the Lasso converges fast.",
            *(
                _rate(
                    f"Coverage at T=6000 and π=0.25, {name}",
                    draws.query("size == 6000 and test_share == 0.2"),
                    above=name == "fast rates",
                    boundary=_CLOSE,
                )
                for name, draws in by_design.items()
            ),
            headline=True,
            caveat="We take coverage above 90% as valid.",
            fitted=True,
        ),
        Claim.from_effects(
            "A smaller test share makes that interval cover more often.",
            *(
                _by_split(f"Coverage at π=0.25 less π=1, {name}", draws, smaller_wins=True)
                for name, draws in by_design.items()
            ),
            headline=True,
            fitted=True,
        ),
    ]
    return [left_open(claim, too_few(replications(lasso, "design"))) for claim in claims]


def has_nominal_size(test: str, draws: pd.DataFrame) -> Claim:
    """Table 2: at every sample size, split and level."""
    count = replications(draws)
    largest = max(
        abs((pvalues < level).mean() - level) / math.sqrt(level * (1 - level) / count)
        for _, pvalues in draws.groupby(["size", "test_share"])["pvalue"]
        for level in LEVELS
    )
    statement = f"The {test} test has its nominal size."
    evidence = f"The rate furthest from its level is {largest:.1f} standard errors away."
    claim = Claim(statement, "holds" if largest <= 3 else "fails", evidence)
    return left_open(claim, f"only {count} replications" if count * min(LEVELS) < 5 else "")


def _everywhere(statement: str, more: pd.DataFrame, less: pd.DataFrame) -> Claim:
    """The claim that one test has more power in each cell and at each level."""
    gains, errors = [], []
    for level in LEVELS:
        sides = [
            (side["pvalue"] < level)
            .groupby([side["process"], side["size"], side["test_share"]])
            .agg(["mean", "size"])
            for side in (more, less)
        ]
        ranked = np.minimum(sides[0]["mean"], sides[1]["mean"]) < _SATURATED
        for high, low in zip(*(side[ranked].to_numpy() for side in sides), strict=True):
            gains.append(high[0] - low[0])
            errors.append(math.hypot(rate_error(*high), rate_error(*low)))
    if not gains:
        return Claim(statement, "inconclusive", "Both tests nearly always reject.")
    evidence = f"True in {np.sum(np.array(gains) > 0)} of {len(gains)} cells short of full power."
    least = worst_case("Least gain in power", gains, errors, "above", 0)
    return Claim.from_effects(statement, least, evidence=evidence)


def power_claims(draws: pd.DataFrame) -> list[Claim]:
    """Table 3, with the size of Table 2."""
    draws = draws.assign(event=draws["pvalue"] < 0.05)
    correlated, nonlinear = ALTERNATIVES[:2], ALTERNATIVES[3:]

    def of(test: str, *processes: str) -> pd.DataFrame:
        return draws[(draws["test"] == test) & draws["process"].isin(processes)]

    learners = ("OLS", "Ridge")
    claims = [
        Claim.from_effects(
            "The Ridge test keeps its size, and detects nonlinear dependence that the Portmanteau "
            "test misses.",
            _rate(
                "Ridge's size at 5%, mean of the designs",
                of("Ridge", NULL),
                above=False,
                boundary=_LARGEST_SIZE,
            ),
            *(
                _gain(f"Ridge's gain in power at 5%, {p}", of("Ridge", p), of("AP", p))
                for p in nonlinear
            ),
            headline=True,
            caveat="Both processes have a non-zero mean, which Ridge detects too and the "
            "Portmanteau test removes. Table 2 judges the size design by design.",
        ),
        *(
            _everywhere(
                f"Ridge has more power than OLS against {p}, at every T, split and level.",
                of("Ridge", p),
                of("OLS", p),
            )
            for p in correlated
        ),
        *(
            Claim.from_effects(
                f"AP beats {test} against the two autocorrelated processes.",
                *(_gain(f"Gain at 5%, {p}", of("AP", p), of(test, p)) for p in correlated),
            )
            for test in learners
        ),
        Claim.from_effects(
            "Against NLMA, neither learner rejects half the time, even in the largest sample.",
            *(
                _rate(
                    f"Power of {test} at 5%",
                    of(test, "NLMA").query("size == size.max()"),
                    above=False,
                    boundary=0.5,
                )
                for test in learners
            ),
        ),
        Claim.from_effects(
            "Ridge has more power with the larger test share.",
            _by_split("Mean gain at 5%", of("Ridge", *ALTERNATIVES), smaller_wins=False),
        ),
    ]
    return [left_open(c, too_few(replications(draws, "process", "test"))) for c in claims]
