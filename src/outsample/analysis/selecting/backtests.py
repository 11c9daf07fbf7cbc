"""Backtests of several models on each series of a panel."""

import os
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass

from outsample.analysis.losses import Losses
from outsample.analysis.selecting.design import Design
from outsample.analysis.selecting.paper import PaperResults, paper_results
from outsample.analysis.selecting.scoring import Scorer
from outsample.analysis.workers import end_with_parent
from outsample.errors import InputError, OutsampleError
from outsample.reading.timeline import Series

_SECONDS_WORTH_WORKERS = 5


@dataclass(frozen=True)
class SeriesResult:
    """All that was found on one series. ``left_out`` counts its oldest observations not used."""

    name: str
    nobs: int
    season: int
    window: int
    fits: int
    left_out: int
    warnings: list[str]
    paper: PaperResults
    losses: Losses
    naive_loss: float

    @property
    def origins(self) -> int:
        """The last window ends with the data, and forecasts nothing."""
        return self.fits - 1


@dataclass(frozen=True)
class Skipped:
    """A series on which not every model could be backtested."""

    name: str
    reason: str


def evaluate_series(
    series: Series, design: Design, on_fit: Callable[[], None] = lambda: None
) -> SeriesResult | Skipped:
    """Backtest every model on the series. What a model prints goes to standard error."""
    with warnings.catch_warnings(record=True) as caught, redirect_stdout(sys.stderr):
        warnings.simplefilter("default")
        warnings.simplefilter("ignore", DeprecationWarning)
        try:
            scorer = Scorer(series, design, on_fit)
            scored = {model: scorer.backtest(model) for model in design.models}
        except InputError as error:
            return Skipped(series.name, str(error))
        runs = {model: contrasts for model, (_, contrasts) in scored.items()}
        scheme, times = scorer.scheme, series.times[scorer.left_out :]
        fitted = [model for model, (made, _) in scored.items() if made.has_fitted]
        paper = paper_results(runs, times[scheme.window - 1 : -1 : scheme.step], fitted)
        losses, naive_loss = scorer.losses(scored), scorer.naive_loss()
    # Models tend to put numbers in their warnings, so only one from each line of code is kept.
    messages = list({(w.filename, w.lineno): str(w.message) for w in reversed(caught)}.values())
    for model, contrasts in runs.items():
        if contrasts.fallbacks:
            messages.append(
                f"{model} failed on {len(contrasts.fallbacks)} of {scheme.windows} "
                "windows, which got the naive forecast. The first cause: "
                f"{next(iter(contrasts.fallbacks.values()))}"
            )
    return SeriesResult(
        name=series.name,
        nobs=series.values.size,
        season=design.season_of(series),
        window=scheme.window,
        fits=scheme.windows,
        left_out=scorer.left_out,
        warnings=messages,
        paper=paper,
        losses=losses,
        naive_loss=naive_loss,
    )


def _in_workers(
    panel: Sequence[Series], design: Design, jobs: int | None
) -> Iterator[SeriesResult | Skipped]:
    from concurrent.futures import BrokenExecutor

    import joblib

    workers = min(jobs or joblib.cpu_count(), len(panel))
    try:
        with joblib.parallel_config(
            "loky", inner_max_num_threads=1, initializer=end_with_parent, initargs=(os.getpid(),)
        ):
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
