"""How often `evaluate` and `compare` find a winner among equals, and how often a real one.

Run: python benchmarks/calibration.py [evaluate] [compare] [--replications N]

The losses are simulated in batches and handed to the functions that the commands call.
tests/analysis/test_calibration.py checks that the commands give the same on the same data.
"""

import argparse
from dataclasses import astuple, dataclass
from itertools import product

import numpy as np
from scipy.signal import lfilter

from outsample.analysis.comparing.judging import judge as judge_forecasts
from outsample.analysis.comparing.losses import Losses
from outsample.analysis.selecting.design import Design
from outsample.evaluation.estimates import RHO_LIMIT, fitted_weights
from outsample.evaluation.scheme import Scheme
from outsample.evaluation.standard_errors import standard_errors
from outsample.inference.backtest_evidence import pool, weigh
from outsample.inference.comparison import Comparison
from outsample.inference.small_sample import Estimate
from outsample.numerics.arrays import Array
from outsample.numerics.long_run_variance import cosine_terms
from outsample.reading.forecasts import Forecasts
from outsample.reading.source import Input
from outsample.reading.timeline import Series
from outsample.seeding import generator

LEVEL, BURN_IN, VALUES_A_BATCH = 0.05, 60, 100_000


@dataclass(frozen=True)
class Case:
    """``kind`` says what makes the models equal; ``shared`` is common shocks' variance share."""

    kind: str
    nobs: int
    horizon: int
    root: float
    shocks: str = "normal"
    series: int = 1
    shared: float = 0

    def draw(self, random: np.random.Generator, copies: int, count: int) -> Array:
        """Shocks of variance 1, shaped (copies, series, replications, periods)."""
        shape = (copies, 1 + self.series, count, BURN_IN + self.nobs)
        is_normal = self.shocks == "normal"
        x = random.normal(size=shape) if is_normal else random.standard_t(4, shape) / 2**0.5
        return self.shared**0.5 * x[:, :1] + (1 - self.shared) ** 0.5 * x[:, 1:]

    def paths(self, random: np.random.Generator, copies: int, count: int) -> Array:
        return lfilter([1], [1, -self.root], self.draw(random, copies, count))[..., BURN_IN:]


EVALUATE = [
    *(Case("twins", *design) for design in product((40, 60, 144), (1, 6, 12), (0, 0.5, 0.9))),
    *(Case("twins", 400, *design) for design in ((1, 0.5), (6, 0.5), (12, 0.9))),
    *(Case("twins", *design, "t(4)") for design in product((40, 144), (1, 12), (0, 0.9))),
    *(Case("means", *design) for design in product((40, 144), (1, 12), (0.5, 0.9))),
    *(Case("biased", *design) for design in product((40, 144), (1, 12), (0, 0.5, 0.9))),
    *(Case("rivals", 144, *design) for design in ((1, 0.5), (1, 0.9), (12, 0.9))),
    *(
        Case(kind, nobs, horizon, root, shocks, series, shared)
        for kind, nobs, horizon, root, shocks, series in (
            ("twins", 144, 1, 0.5, "normal", 3),
            ("biased", 60, 6, 0.5, "normal", 3),
            ("twins", 60, 1, 0.9, "t(4)", 10),
            ("twins", 60, 12, 0.9, "normal", 10),
            ("biased", 60, 6, 0.5, "normal", 10),
        )
        for shared in (0, 0.5)
    ),
]
COMPARE = [
    *(Case("overlap", nobs, 1, 0) for nobs in (24, 40, 400)),
    *(Case("overlap", *design) for design in product((40, 60, 120), (6, 12), (0.5, 1))),
    Case("overlap", 400, 12, 0.9),
    *(Case("overlap", *design, "t(4)") for design in ((40, 1, 0), (120, 12, 1))),
    *(Case("biased", *design) for design in ((40, 1, 0), (40, 12, 0.9), (120, 12, 1))),
    *(Case("lasting", *design) for design in ((40, 1, 0.9), (120, 1, 0.5), (120, 12, 0.9))),
    *(
        Case(kind, nobs, horizon, root, "normal", 30, shared)
        for kind, nobs, horizon, root in (
            ("overlap", 120, 6, 0.9),
            ("overlap", 24, 6, 0.9),
            ("overlap", 6, 6, 0.9),
            ("biased", 6, 6, 0.9),
            ("overlap", 1, 1, 0),
        )
        for shared in (0, 0.5)
    ),
    Case("biased", 16, 1, 0, "normal", 70, 0.5),
]


def errors_of(model: str, paths: Array, scheme: Scheme) -> Array:
    """The errors of each window's mean, last value, or AR(1) by Yule and Walker."""
    m, padding = scheme.window, [(0, 0)] * (paths.ndim - 1) + [(0, scheme.horizon)]
    x = np.pad(paths, padding)[..., scheme.periods()]
    x -= x[..., :m].mean(axis=-1, keepdims=True)
    if model == "mean":
        return x
    slope = np.vecdot(x[..., : m - 1], x[..., 1:m]) / np.vecdot(x[..., :m], x[..., :m])
    slope = slope[..., None] if model == "ar" else np.ones((*slope.shape, 1))
    ahead = x[..., m - 1 : m] * slope ** np.arange(1, scheme.horizon + 1)
    first = x[..., :1] * (model == "naive")
    return x - np.concatenate((first, slope * x[..., : m - 1], ahead), axis=-1)


def naive_over_mean(case: Case, scheme: Scheme) -> float:
    """The ratio of the two forecasts' expected squared errors."""
    m, steps = scheme.window, np.arange(1, scheme.horizon + 1)
    within = np.mean(case.root ** np.abs(np.subtract.outer(np.arange(m), np.arange(m))))
    between = case.root**steps * np.mean(case.root ** np.arange(m))
    weights = scheme.target()[m:]
    return float(weights @ (2 - 2 * case.root**steps) / (weights @ (1 + within - 2 * between)))


def pair_of_errors(case: Case, paths: Array, scheme: Scheme) -> list[Array]:
    """Two models' errors, with the same expected square."""
    if case.kind == "rivals":
        scale = naive_over_mean(case, scheme) ** 0.5
        return [errors_of("naive", paths[0], scheme), scale * errors_of("mean", paths[0], scheme)]
    if case.kind == "biased":
        errors, bias = errors_of("ar", paths[0], scheme), 0.5 / (1 - case.root**2) ** 0.5
        return [errors + bias, errors - bias]
    return [errors_of("ar" if case.kind == "twins" else "mean", one, scheme) for one in paths]


def default_scheme(case: Case) -> Scheme:
    series = Series(name="", values=np.zeros(case.nobs), times=np.empty(0), rows=np.empty(0, int))
    design = Design({"": None}, "squared", case.horizon, 1, None, None, case.series)
    window = design.window_of(series)
    return Scheme(window, case.horizon, 1, case.nobs - window)


def quarter_scheme(case: Case) -> Scheme:
    """The window for which the rough test was made: it leaves a quarter of the series."""
    span = min(case.nobs // 4, (100 if case.series == 1 else 24) + case.horizon - 1)
    span = max(span, case.horizon + 1)
    return Scheme(case.nobs - span, case.horizon, 1, span)


def judge(first: Array, second: Array, scheme: Scheme) -> tuple[Array, Estimate, Array]:
    """The p-value, the first model's loss, and the share of series that are found stationary."""
    panel = [weigh(pair, scheme) for pair in zip(first, second, strict=True)]
    windows, origins = ([np.arange(n)] * len(panel) for n in (scheme.window, scheme.test_length))
    losses, tested, _ = pool(panel, windows, origins, horizon=scheme.horizon, step=1, models=2)
    return tested.pvalue[2], losses[0], np.mean([one.stationary for one in panel], axis=0)


def rough_pvalue(differences: Array, scheme: Scheme) -> Array:
    """A fixed number of cosine terms of the differential by origin, scaled to the optimal error."""
    values, origins = differences.mean(axis=0), scheme.test_length
    later = np.s_[..., :-1, scheme.window :]
    by_origin = values[later].sum(axis=-1) / scheme.observed()[later].sum(axis=-1)
    df = max(1, int(min(0.4 * origins ** (2 / 3), origins / (2 * scheme.horizon))))
    error = np.sqrt(np.square(cosine_terms(by_origin, df)[..., 1:]).mean(axis=-1))
    weights = fitted_weights(values, scheme, RHO_LIMIT)
    conventional, optimal = standard_errors(values, weights)
    return Estimate(weights.apply(values), error * optimal / conventional, np.array(df)).pvalue


def simulate_evaluate(case: Case, replications: int) -> dict[str, float]:
    random = generator(2, "calibration", "evaluate", *astuple(case))
    scheme, quarter = default_scheme(case), quarter_scheme(case)
    batch = max(1, VALUES_A_BATCH // (scheme.windows * scheme.width))
    draws = []
    for done in range(0, replications, batch):
        paths = case.paths(random, 2, min(batch, replications - done))
        (a, b), (c, d) = (
            [np.square(e) * each.observed() for e in pair_of_errors(case, paths, each)]
            for each in (scheme, quarter)
        )
        pvalue, loss, stationary = judge(a, b, scheme)
        rough = rough_pvalue(c - 2 * d, quarter)
        draws.append(
            (
                *(pvalue, rough_pvalue(c - d, quarter), judge(a, 2 * b, scheme)[0], rough),
                rough if scheme == quarter else rough_pvalue(a - 2 * b, scheme),
                *loss.loss_interval(LEVEL),
                a[..., scheme.window :].sum(axis=-2).mean(axis=0).sum(axis=-1),
                stationary,
            )
        )
    *pvalues, low, high, totals, stationary = np.hstack(draws)
    truth = totals.mean() / scheme.counts()[scheme.window :].sum()
    names = ("false winners", "rough", "power", "rough power", "rough, our window")
    return {
        **{name: np.mean(p < LEVEL) for name, p in zip(names, pvalues, strict=True)},
        "cover": np.mean((low <= truth) & (truth <= high)),
        "guard": 1 - stationary.mean(),
    }


def forecast_errors(case: Case, random: np.random.Generator) -> Array:
    """Equally good forecasts' errors, shaped (forecasts, series, periods)."""
    if case.kind == "lasting":
        return case.paths(random, 3, 1)[:, :, 0]
    weights = float(case.root) ** np.arange(case.horizon)
    shocks = case.draw(random, 1 if case.kind == "biased" else 3, 1)[:, :, 0]
    if case.nobs <= case.horizon:  # one cutoff, after which the shocks pile up
        shocks[..., :BURN_IN] = 0
    errors = lfilter(weights / np.linalg.norm(weights), [1], shocks)[..., BURN_IN:]
    return errors + np.array([0.5, -0.5])[:, None, None] if case.kind == "biased" else errors


def compared(losses: Array, horizon: int) -> Comparison:
    count, series, periods = losses.shape
    table = Forecasts(
        actual_name="",
        actual=np.zeros(series * periods),
        forecasts=dict(zip("abc", losses.reshape(count, -1), strict=False)),
        input=Input.LOSSES,
        series_names=tuple(map(str, range(series))),
        series=np.repeat(np.arange(series), periods),
        times=np.tile(np.arange(periods), series),
        rows=np.arange(series * periods),
        cutoffs=None,
        steps=None,
        horizon_reason="",
    )
    return judge_forecasts(Losses.of(table, "squared"), "a", horizon, LEVEL)[0]


def simulate_compare(case: Case, replications: int) -> dict[str, float]:
    random = generator(0, "calibration", "compare", *astuple(case))
    draws = []
    for _ in range(replications):
        losses = np.square(forecast_errors(case, random))
        equal = compared(losses, case.horizon)
        unequal = compared(losses[:2] * [[[2]], [[1]]], case.horizon)
        findings = {equal.finding(name) for name in equal.tests}
        low, high = equal.interval("b")
        draws.append(
            {
                "false winners": bool(findings & {"better", "worse"}),
                "set keeps all": not equal.confidence_set.excluded,
                "abstains": "unreliable" in findings,
                "cover": low <= 0 <= high,
                "power": unequal.finding("b") == "better",
                "DM alone": min(equal.adjusted_pvalues.values()) < LEVEL,
                "its power": unequal.adjusted_pvalues["b"] < LEVEL,
            }
        )
    return {name: np.mean([draw[name] for draw in draws]) for name in draws[0]}


def main() -> None:
    parts = {"evaluate": (EVALUATE, simulate_evaluate), "compare": (COMPARE, simulate_compare)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--replications", type=int, default=2000)
    arguments = parser.parse_args()
    for cases, simulate in map(parts.__getitem__, arguments.parts):
        for case in cases:
            rates = simulate(case, arguments.replications)
            if case is cases[0]:
                header = ["models", "n", "h", "root", "shocks", "series", "shared", *rates]
                print(f"\n| {' | '.join(header)} |\n|---{'|--:' * (len(header) - 1)}|")
            cells = [*map(str, astuple(case)), *(f"{100 * rate:.1f}" for rate in rates.values())]
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
