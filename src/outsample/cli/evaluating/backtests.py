"""Backtests of several models on each series of a panel."""

import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from outsample.arrays import Array
from outsample.cli.evaluating.model_names import build_forecaster, shortest_window
from outsample.errors import InputError, OutsampleError
from outsample.evaluation.backtest import backtest
from outsample.evaluation.contrasts import Contrasts
from outsample.evaluation.estimates import estimate_loss
from outsample.evaluation.losses import resolve_loss
from outsample.inference.affine_tests import adm_test, aim_test
from outsample.inference.result import TestResult
from outsample.tables.frequency import Times
from outsample.tables.timeline import Series

# The default window leaves this many forecast origins at most, so the work grows linearly with the
# series. A panel needs fewer, because its series add to each other's evidence.
ORIGINS_ALONE, ORIGINS_IN_PANEL = 100, 24
_DEFAULT_LOSSES_HELD = 10_000_000
_SHORTEST_DEFAULT_WINDOW = 8
_SECONDS_WORTH_WORKERS = 5
_ROUNDING = 1e-14  # or else it would pick the winner on a constant series


@dataclass(frozen=True)
class Design:
    """What to run. A ``window`` or ``season`` of None is chosen for each series."""

    models: tuple[str, ...]
    loss: str
    horizon: int
    step: int
    window: int | None
    season: int | None
    origins: int

    def _whole_steps(self, periods: int) -> int:
        return -(-periods // self.step) * self.step

    def season_of(self, series: Series) -> int:
        return self.season or series.season

    def window_of(self, series: Series) -> int:
        """The window given, or one that leaves up to a quarter of the series to be forecast."""
        length, season = series.values.size, self.season_of(series)
        neediest = max(self.models, key=lambda model: shortest_window(model, season))
        shortest = shortest_window(neediest, season)
        if self.window is None:
            shortest = max(shortest, _SHORTEST_DEFAULT_WINDOW)
            least_span = self._whole_steps(self.horizon + self.step)
        elif self.window < shortest:
            raise InputError(f"{neediest} needs a --window of at least {shortest}.")
        else:
            shortest, least_span = self.window, self._whole_steps(self.horizon)
        if length < shortest + least_span:
            raise InputError(
                f"It is too short: it has {length:,} observations, and {shortest + least_span:,} "
                f"are needed ({shortest:,} for the window and {least_span:,} to forecast)."
            )
        origins = min(self.origins, max(10, _DEFAULT_LOSSES_HELD // length))
        span = min(length // 4, origins * self.step + self.horizon - 1, length - shortest)
        return self.window or length - max(span - span % self.step, least_span)


@dataclass(frozen=True)
class ModelResult:
    """A model's estimated loss. ``std_error`` is that of the optimal estimate."""

    model: str
    conventional: float
    optimal: float
    std_error: float
    rho: float
    conventional_std_error: float
    fallbacks: int


@dataclass(frozen=True)
class Outcome:
    """A test's statistic and p-value, or NaN and the reason why it is ``undefined``."""

    statistic: float
    pvalue: float
    undefined: str | None = None


@dataclass(frozen=True)
class PairResult:
    """The optimal estimate of the first model's loss less the second's, and its tests."""

    first: str
    second: str
    difference: float
    std_error: float
    adm: Outcome
    aim: Outcome


@dataclass(frozen=True)
class SeriesResult:
    """All that was found on one series. ``left_out`` counts its oldest observations not used.

    ``losses`` has each model's mean loss (rows) in the forecasts made at each of the ``origins``.
    """

    name: str
    nobs: int
    season: int
    window: int
    fits: int
    left_out: int
    models: list[ModelResult]
    tests: list[PairResult]
    warnings: list[str]
    origins: Times
    losses: Array


@dataclass(frozen=True)
class Skipped:
    """A series on which not every model could be backtested."""

    name: str
    reason: str


def _outcome(result: TestResult) -> Outcome:
    return Outcome(result.statistic, result.pvalue, result.undefined)


def _model_result(model: str, contrasts: Contrasts) -> ModelResult:
    estimate = estimate_loss(contrasts)
    return ModelResult(
        model,
        estimate.conventional,
        estimate.optimal,
        estimate.std_error,
        estimate.rho,
        estimate.conventional_std_error,
        len(contrasts.fallbacks),
    )


def _pair_result(first: str, second: str, difference: Contrasts) -> PairResult:
    estimate = estimate_loss(difference)
    aim = Outcome(float("nan"), float("nan"), "a single forecast origin cannot make two groups")
    if difference.scheme.windows > 2:
        aim = _outcome(aim_test(difference))
    adm = _outcome(adm_test(difference))
    return PairResult(first, second, estimate.optimal, estimate.std_error, adm, aim)


def _contrasts(
    series: Series, model: str, design: Design, on_fit: Callable[[], None] | None
) -> Contrasts:
    def loss(actual: Array, forecast: Array) -> Array:
        if on_fit:  # a backtest scores each window once
            on_fit()
        exact = np.abs(forecast - actual) <= _ROUNDING * np.abs(actual)
        return resolve_loss(design.loss)(actual, np.where(exact, actual, forecast))

    window = design.window_of(series)
    try:
        contrasts = backtest(
            series.values,
            build_forecaster(model, design.season_of(series)),
            window=window,
            horizon=design.horizon,
            step=design.step,
            loss=loss,
        )
    except InputError as error:
        raise InputError(f"Model {model}: {error}") from None
    if all(k in contrasts.fallbacks for k in range(contrasts.scheme.windows - 1)):
        raise InputError(f"Model {model} fits no window: {contrasts.fallbacks[0]}")
    return contrasts


def _by_origin(contrasts: Contrasts) -> Array:
    later = np.s_[:-1, contrasts.scheme.window :]
    return contrasts.values[later].sum(axis=1) / contrasts.scheme.observed()[later].sum(axis=1)


def evaluate_series(
    series: Series, design: Design, on_fit: Callable[[], None] | None = None
) -> SeriesResult | Skipped:
    """Backtest every model on the series. What a model prints goes to standard error."""
    with warnings.catch_warnings(record=True) as caught, redirect_stdout(sys.stderr):
        warnings.simplefilter("default")
        warnings.simplefilter("ignore", DeprecationWarning)
        try:
            runs = {model: _contrasts(series, model, design, on_fit) for model in design.models}
        except InputError as error:
            return Skipped(series.name, str(error))
        models = [_model_result(model, contrasts) for model, contrasts in runs.items()]
        tests = [_pair_result(a, b, runs[a] - runs[b]) for a, b in combinations(runs, 2)]
    # Models tend to put numbers in their warnings, so only one from each line of code is kept.
    messages = list({(w.filename, w.lineno): str(w.message) for w in reversed(caught)}.values())
    for model, contrasts in runs.items():
        if contrasts.fallbacks:
            messages.append(
                f"{model} failed on {len(contrasts.fallbacks)} of {contrasts.scheme.windows} "
                "windows, which got the naive forecast. The first cause: "
                f"{next(iter(contrasts.fallbacks.values()))}"
            )
    return SeriesResult(
        name=series.name,
        nobs=series.values.size,
        season=design.season_of(series),
        window=contrasts.scheme.window,
        fits=contrasts.scheme.windows,
        left_out=contrasts.left_out,
        models=models,
        tests=tests,
        warnings=messages,
        origins=series.times[contrasts.left_out + contrasts.scheme.window - 1 : -1 : design.step],
        losses=np.array([_by_origin(run) for run in runs.values()]),
    )


def _in_workers(
    panel: Sequence[Series], design: Design, jobs: int | None
) -> Iterator[SeriesResult | Skipped]:
    from concurrent.futures import BrokenExecutor

    import joblib

    workers = min(jobs or joblib.cpu_count(), len(panel))
    try:
        with joblib.parallel_config("loky", inner_max_num_threads=1):
            parallel = joblib.Parallel(workers, return_as="generator", max_nbytes=None)
            yield from parallel(joblib.delayed(evaluate_series)(one, design) for one in panel)
    except BrokenExecutor:
        raise OutsampleError(
            "A worker process died, for lack of memory or by a crash in a model. Try --jobs 1."
        ) from None


def evaluate_panel(
    panel: Sequence[Series], design: Design, jobs: int | None
) -> Iterator[SeriesResult | Skipped]:
    """Each series' result, in order. If ``jobs`` is None, every core is used once that pays.

    The first series always runs in this process, so that models are compiled only once.
    """
    spent = 0.0
    for done, series in enumerate(panel, start=1):
        start = time.perf_counter()
        yield evaluate_series(series, design)
        spent += (time.perf_counter() - start) * (done > 1)
        rest = len(panel) - done
        pays = done > 2 and spent / (done - 1) * rest > _SECONDS_WORTH_WORKERS
        if rest > 1 and (pays if jobs is None else jobs > 1):
            yield from _in_workers(panel[done:], design, jobs)
            return
