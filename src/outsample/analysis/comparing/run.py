"""Reads a table of forecasts, settles its horizon, and hands back the result."""

from typing import Any

from outsample.analysis.comparing.judging import Across, judge
from outsample.analysis.comparing.losses import Losses
from outsample.analysis.comparing.one_origin import one_origin
from outsample.analysis.comparing.result import ForecastComparison
from outsample.analysis.result import library_source
from outsample.evaluation.losses import Loss
from outsample.inference.comparison import (
    require_level,
)
from outsample.inference.diebold_mariano import Variance
from outsample.inference.differential import require_choice
from outsample.numerics.arrays import as_count
from outsample.reading.forecasts import read_forecasts
from outsample.reading.source import Source, quoted


def compare(
    table: Any,
    *,
    actual: str | None = None,
    benchmark: str | None = None,
    loss: str | Loss = "squared",
    horizon: int | None = None,
    across: Across | None = None,
    variance: Variance = "bartlett",
    bandwidth: int | None = None,
    level: float = 0.05,
    **reading: Any,
) -> ForecastComparison:
    """Test which of the forecasts in a table is the most accurate, as ``outsample compare`` does.

    The result prints, shows in a notebook, and has ``verdict``, ``warnings``, ``plot()``,
    ``to_frame()`` and ``to_dict()``.

    Args:
        table: A pandas or polars frame, or a file's path, with actual values and forecasts.
        actual: The column of actual values, if its name does not tell.
        benchmark: The forecast to beat; by default the first.
        loss: ``squared``, ``absolute``, ``smape``, or a function ``loss(actual, forecast)``.
        horizon: How many periods ahead the forecasts look; by default what the table implies.
        across: Whether to test over ``time`` or across ``series``. By default the latter, if
            there are many series and few cutoffs.
        variance: With ``bandwidth``, goes to :func:`dm_test`.
        level: The significance level of the verdict.
        reading: The command's reading flags, such as ``id_column=`` or ``forecasts=``.

    >>> import numpy as np
    >>> actual, first, second = np.random.default_rng(0).normal(size=(3, 100))
    >>> table = {"actual": actual, "old": actual + 2 * first, "new": actual + second}
    >>> compare(table).to_dict()["tests"][0]["finding"]
    'better'
    """
    notes: list[str] = []
    with library_source(table, reading, notes) as source:
        result = compare_source(
            source, actual, benchmark, loss, horizon, across, variance, bandwidth, level
        )
    result.notes = notes
    return result


def compare_source(
    source: Source,
    actual: str | None,
    benchmark: str | None,
    loss: str | Loss,
    horizon: int | None,
    across: Across | None,
    variance: Variance,
    bandwidth: int | None,
    level: float,
) -> ForecastComparison:
    """:func:`compare` for a source, which is told of all that is assumed."""
    require_level(level)
    require_choice(across or "time", "across", ("time", "series"))
    given = None if horizon is None else as_count(horizon, "horizon")
    table = read_forecasts(source, actual, horizon=given)
    losses = Losses.of(table, loss)
    base = losses.names[0] if benchmark is None else table.find(benchmark, "--benchmark")
    horizon, reason = (given, "as given") if given else (table.horizon, table.horizon_reason)
    doubts = [f"Skipped series {quoted(name)}. {why}" for name, why in table.skipped.items()]
    if horizon < table.horizon:
        doubts.append(
            f"--horizon is {horizon}, but the cutoffs lie up to {table.horizon} periods back."
        )
    suspicion, one_path = (None, False) if given or table.steps is not None else one_origin(losses)

    if across is None and (variance, bandwidth) != ("bartlett", None):
        across = "time"
    comparison, intervals, across = judge(
        losses, base, horizon, level, across, one_path, variance=variance, bandwidth=bandwidth
    )
    if across == "time":
        doubts += [suspicion] if suspicion else []
        if (rows := table.times.size) > (periods := losses.by_period[0].size):
            source.notify(f"Pooled the losses of {rows:,} rows by period, {periods:,} in all.")
    elif one_path:
        reason = "assumed, as constant or straight forecasts suggest one origin"
    return ForecastComparison(losses, comparison, intervals, across, reason, doubts)
