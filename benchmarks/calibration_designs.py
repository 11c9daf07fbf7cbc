"""The designs of calibration.py, in each of which several models have the same expected loss."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.signal import lfilter

from outsample.analysis.selecting.design import Design
from outsample.evaluation.scheme import Scheme
from outsample.numerics.arrays import Array
from outsample.reading.timeline import Series

BURN_IN = 60
# Intermittent demand has a mean of a half, so that the forecasts 0 and 1 have the same MSE.
DEMAND_SHARE, MEAN_DEMAND = 0.1, 5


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
    models: int = 2

    @property
    def only_overlaps(self) -> bool:
        """Whether the errors are those of sound forecasts of independent, stable series."""
        is_stable = self.shocks in ("normal", "t(4)") and not self.shared
        return self.kind in ("twins", "overlap") and is_stable and self.models <= 3

    def scheme(self) -> Scheme:
        """The windows that `evaluate` takes by default."""
        y = Series(name="", values=np.zeros(self.nobs), times=np.empty(0), rows=np.empty(0, int))
        window = Design({"": None}, "squared", self.horizon, 1, None, None, self.series).window_of(
            y
        )
        return Scheme(window, self.horizon, 1, self.nobs - window)

    def draw(self, random: np.random.Generator, copies: int, count: int) -> Array:
        """Shocks, shaped (copies, series, replications, periods). Copies share their volatility."""
        shape = (copies, 1 + self.series, count, BURN_IN + self.nobs)
        x = (
            random.standard_t(4, shape) / 2**0.5
            if self.shocks == "t(4)"
            else random.normal(size=shape)
        )
        x = self.shared**0.5 * x[:, :1] + (1 - self.shared) ** 0.5 * x[:, 1:]
        if self.shocks == "break":  # the variance rises ninefold for the last eighth
            x[..., -(self.nobs // 8) :] *= 3
        if self.shocks == "GARCH":
            variance = np.ones(x.shape[1:3])
            for t in range(x.shape[-1]):
                x[..., t] *= np.sqrt(variance)
                variance = 0.05 + 0.15 * np.mean(x[..., t] ** 2, axis=0) + 0.8 * variance
        return x

    def paths(self, random: np.random.Generator, copies: int, count: int) -> Array:
        return lfilter([1], [1, -self.root], self.draw(random, copies, count))[..., BURN_IN:]

    def demand(self, random: np.random.Generator, count: int) -> Array:
        """Of one size, or of geometric sizes; shaped (series, replications, periods)."""
        shape = (self.series, count, self.nobs)
        sizes = random.geometric(1 / MEAN_DEMAND, shape) if self.shocks == "varied" else MEAN_DEMAND
        return 1.0 * sizes * (random.random(shape) < DEMAND_SHARE)


_PANELS = (
    ("twins", 144, 1, 0.5, "normal", 3),
    ("biased", 60, 6, 0.5, "normal", 3),
    ("twins", 60, 1, 0.9, "t(4)", 10),
    ("twins", 60, 12, 0.9, "normal", 10),
    ("biased", 60, 6, 0.5, "normal", 10),
)
_DEMANDS = ("fixed", "varied")


def _unstable(kinds: tuple[str, ...], lengths: tuple[int, ...], shocks: str) -> list[Case]:
    return [Case(*design, 0.5, shocks) for design in product(kinds, lengths, (1, 6))]


EVALUATE = {
    "twins": [
        *(Case("twins", *x) for x in product((40, 60, 144), (1, 6, 12), (0, 0.5, 0.9))),
        *(Case("twins", 400, *x) for x in ((1, 0.5), (6, 0.5), (12, 0.9))),
    ],
    "twins, t(4) shocks": [
        Case("twins", *x, "t(4)") for x in product((40, 144), (1, 12), (0, 0.9))
    ],
    "means": [Case("means", *x) for x in product((40, 144), (1, 12), (0.5, 0.9))],
    "biased": [Case("biased", *x) for x in product((40, 144), (1, 12), (0, 0.5, 0.9))],
    "rivals": [Case("rivals", 144, *x) for x in ((1, 0.5), (1, 0.9), (12, 0.9))],
    "GARCH": _unstable(("twins", "biased"), (144,), "GARCH"),
    "variance break": _unstable(("twins", "biased"), (144,), "break"),
    "intermittent": [
        *(Case("intermittent", n, 1, 0, sizes) for n, sizes in product((60, 144, 400), _DEMANDS)),
        Case("intermittent", 144, 1, 0, "varied", 10),
    ],
    "panels, independent": [Case(*design) for design in _PANELS],
    "panels, half the variance shared": [Case(*design, 0.5) for design in _PANELS],
    "four equal models": [Case("twins", 144, horizon, 0.5, models=4) for horizon in (1, 6)],
    "ten equal models": [Case("twins", 144, 1, 0.5, models=10)],
}

_OVERLAPS = [
    *((nobs, 1, 0) for nobs in (24, 40, 400)),
    *product((40, 60, 120), (6, 12), (0.5, 1)),
    (400, 12, 0.9),
    (40, 1, 0, "t(4)"),
    (120, 12, 1, "t(4)"),
]


def _compared_panels(shared: float) -> list[Case]:
    designs = ((120, 6, 0.9), (24, 6, 0.9), (6, 6, 0.9), (1, 1, 0))
    overlaps = [Case("overlap", *design, "normal", 30, shared, 3) for design in designs]
    return [*overlaps, Case("biased", 6, 6, 0.9, "normal", 30, shared)]


COMPARE = {
    "overlap": [Case("overlap", *design, models=3) for design in _OVERLAPS],
    "biased": [Case("biased", *x) for x in ((40, 1, 0), (40, 12, 0.9), (120, 12, 1))],
    "lasting": [
        Case("lasting", *x, models=3) for x in ((40, 1, 0.9), (120, 1, 0.5), (120, 12, 0.9))
    ],
    "GARCH": _unstable(("overlap", "biased"), (40, 120), "GARCH"),
    "variance break": _unstable(("overlap", "biased"), (40, 120), "break"),
    "intermittent": [
        *(Case("intermittent", n, 1, 0, sizes) for n, sizes in product((24, 60, 400), _DEMANDS)),
        Case("intermittent", 24, 1, 0, "varied", 30),
    ],
    "panels, independent": _compared_panels(0),
    "panels, half the variance shared": [
        *_compared_panels(0.5),
        Case("biased", 16, 1, 0, "normal", 70, 0.5),
    ],
    **{
        f"one origin, {series} series": [Case("overlap", 6, 6, 1, series=series)]
        for series in (5, 20, 80)
    },
}


def _windows(paths: Array, scheme: Scheme) -> Array:
    padding = [(0, 0)] * (paths.ndim - 1) + [(0, scheme.horizon)]
    return np.pad(paths, padding)[..., scheme.periods()]


def errors_of(model: str, paths: Array, scheme: Scheme) -> Array:
    """The errors of each window's mean, last value, or AR(1) by Yule and Walker."""
    m, x = scheme.window, _windows(paths, scheme)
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


def backtest_errors(case: Case, random: np.random.Generator, count: int) -> tuple[Array, Array]:
    """The series, and errors shaped (models, series, replications, windows, positions)."""
    scheme = case.scheme()
    if case.kind == "intermittent":
        y = case.demand(random, count)
        return y, np.array([_windows(y, scheme), _windows(y, scheme) - 1])
    paths = case.paths(random, case.models, count)
    y = paths[0]
    if case.kind == "rivals":
        scale = naive_over_mean(case, scheme) ** 0.5
        return y, np.array([errors_of("naive", y, scheme), scale * errors_of("mean", y, scheme)])
    if case.kind == "biased":
        errors, bias = errors_of("ar", y, scheme), 0.5 / (1 - case.root**2) ** 0.5
        return y, np.array([errors + bias, errors - bias])
    return y, errors_of("ar" if case.kind == "twins" else "mean", paths, scheme)


def forecast_errors(case: Case, random: np.random.Generator) -> tuple[Array, Array]:
    """The actual values, and errors shaped (forecasts, series, periods)."""
    if case.kind == "intermittent":
        y = case.demand(random, 1)[:, 0]
        return y, np.array([y, y - 1])
    if case.kind == "lasting":
        errors = case.paths(random, case.models, 1)[:, :, 0]
        return errors[0], errors
    weights = float(case.root) ** np.arange(case.horizon)
    shocks = case.draw(random, 1 if case.kind == "biased" else case.models, 1)[:, :, 0]
    if case.nobs <= case.horizon:  # one cutoff, after which the shocks pile up
        shocks[..., :BURN_IN] = 0
    errors = lfilter(weights / np.linalg.norm(weights), [1], shocks)[..., BURN_IN:]
    biases = np.array([0.5, -0.5])[:, None, None] if case.kind == "biased" else 0
    return errors[0], errors + biases
