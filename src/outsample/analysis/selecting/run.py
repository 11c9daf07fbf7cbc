"""Reads the series, backtests the models on each, and hands back the result."""

import sys
import warnings
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, redirect_stdout, suppress
from typing import Any

from outsample.analysis.result import library_source
from outsample.analysis.selecting.backtests import (
    SeriesResult,
    Skipped,
    evaluate_panel,
    evaluate_series,
)
from outsample.analysis.selecting.design import Design
from outsample.analysis.selecting.doubts import gather_notes
from outsample.analysis.selecting.models import (
    build_forecaster,
    default_models,
    members,
    named_models,
)
from outsample.analysis.selecting.result import Evaluation
from outsample.errors import InputError
from outsample.evaluation.losses import LOSSES, Loss
from outsample.inference.comparison import require_level
from outsample.inference.differential import require_choice
from outsample.numerics.arrays import as_count
from outsample.reading.series import Series, read_panel
from outsample.reading.source import Source, quoted

#: Is told what will be counted and how many there are, and yields what to call after each.
Progress = Callable[[str, int], AbstractContextManager[Callable[[], None]]]


def evaluate(
    data: Any,
    models: Any = None,
    horizon: int = 1,
    *,
    column: str | None = None,
    window: int | None = None,
    expanding: bool = False,
    step: int = 1,
    loss: str | Loss = "squared",
    season: int | None = None,
    level: float = 0.05,
    jobs: int | None = None,
    **reading: Any,
) -> Evaluation:
    """Backtest models, test the leader against its rivals and choose one, as the command does.

    The result prints, shows in a notebook, and has ``choice``, ``verdict``, ``warnings``,
    ``forecast()``, ``plot()``, ``to_frame()``, ``to_table()`` and ``to_dict()``.

    Args:
        data: An array, a Series, a wide or long pandas or polars frame, or a file's path.
        models: A list of names such as ``ets``, or a dict from your own names to those, to
            forecasters, or to functions ``f(y, horizon)`` that return the forecasts or the pair
            ``(fitted, forecasts)``. ``"ets+arima"``, or a tuple of any models, is their mean. By
            default naive, seasonal-naive, ar and ets.
        horizon: Score the forecasts 1 to this many steps ahead.
        column: The column of values, if there are several.
        window: The observations in each fit; by default half the series or more.
        expanding: Fit to all the data up to each origin; ``window`` is then the first fit's.
        step: How far the window moves between fits.
        loss: ``squared``, ``absolute``, ``smape``, ``mase``, or a function
            ``loss(actual, forecast)``.
        season: The periods in a cycle; by default from the dates.
        level: The significance level of the verdict.
        jobs: Processes for a panel; by default one a core, if the work is long enough.
        reading: The command's reading flags, such as ``id_column=`` or ``fill_gaps=``.

    >>> import numpy as np
    >>> evaluate(np.random.default_rng(0).normal(size=120), ["naive", "mean"]).choice
    'mean'
    """
    notes: list[str] = []
    with library_source(data, reading, notes) as source:
        result = evaluate_source(
            source, models, column, window, horizon, step, loss, season, level, jobs, expanding
        )
    result.notes = notes
    return result


def _quiet(description: str, total: int) -> AbstractContextManager[Callable[[], None]]:
    return nullcontext(lambda: None)


def _run(
    panel: list[Series], design: Design, jobs: int | None, progress: Progress
) -> list[SeriesResult | Skipped]:
    if len(panel) > 1:
        outcomes = []
        with progress("Series", len(panel)) as advance:
            for outcome in evaluate_panel(panel, design, jobs):
                outcomes.append(outcome)
                advance()
        return outcomes
    windows = 0
    with suppress(InputError):  # evaluate_series gives the reason
        windows = (panel[0].values.size - design.window_of(panel[0])) // design.step + 1
    fitted = {str(member) for model in design.models.values() for member in members(model)}
    with progress("Fits", windows * len(fitted)) as advance:
        return [evaluate_series(panel[0], design, advance)]


def evaluate_source(
    source: Source,
    models: Any,
    column: str | None,
    window: int | None,
    horizon: int,
    step: int,
    loss: str | Loss,
    season: int | None,
    level: float,
    jobs: int | None,
    expanding: bool,
    progress: Progress = _quiet,
) -> Evaluation:
    """:func:`evaluate` for a source, which is told of all that is assumed."""
    require_level(level)
    horizon, step = as_count(horizon, "horizon"), as_count(step, "step")
    window, season, jobs = (
        None if value is None else as_count(value, name)
        for name, value in {"window": window, "season": season, "jobs": jobs}.items()
    )
    if not callable(loss):
        require_choice(loss := str(loss).lower(), "loss", (*LOSSES, "mase"))
    chosen = {} if models is None else named_models(models)
    with redirect_stdout(sys.stderr), warnings.catch_warnings(action="ignore"):
        for model in chosen.values():  # one that cannot be loaded stops the run before any work
            for member in members(model):
                build_forecaster(member, season or 1)
    panel = read_panel(source, column)
    if not chosen:
        cycles = [(season or one.season, window or one.values.size // 2) for one in panel]
        is_seasonal = 2 * sum(1 < cycle < seen for cycle, seen in cycles) > len(panel)
        chosen = named_models(default_models(is_seasonal))
    design = Design(chosen, loss, horizon, step, window, season, len(panel), bool(expanding))

    outcomes = _run(panel, design, jobs, progress)
    results = [outcome for outcome in outcomes if isinstance(outcome, SeriesResult)]
    skipped = [outcome for outcome in outcomes if isinstance(outcome, Skipped)]
    skipped += [Skipped(name, reason) for name, reason in panel.skipped.items()]
    if not results:
        others = f" Nor can any of the other {len(skipped) - 1:,}." if skipped[1:] else ""
        first = skipped[0]
        raise InputError(f"Series {quoted(first.name)} cannot be evaluated. {first.reason}{others}")
    for note in gather_notes(results, design):
        source.notify(note)
    done = [one for one, got in zip(panel, outcomes, strict=True) if isinstance(got, SeriesResult)]
    return Evaluation(done, results, skipped, design, level)
