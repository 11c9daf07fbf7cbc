"""Reads a table of forecasts, settles its horizon, and hands back the result."""

from typing import Any

from outsample.analysis.comparing.one_origin import one_origin
from outsample.analysis.comparing.result import DEFAULT_VARIANCE, ForecastComparison
from outsample.analysis.comparing.scoring import score_table
from outsample.analysis.judging import Across, Judge, deciding_question, too_few
from outsample.analysis.result import library_source
from outsample.evaluation.losses import Loss
from outsample.inference.comparison import require_level
from outsample.inference.diebold_mariano import HORIZONS_TO_TELL, Variance
from outsample.inference.differential import require_choice
from outsample.numerics.arrays import as_count
from outsample.reading.forecasts import read_forecasts
from outsample.reading.source import Source, named, quoted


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
    diagnostics: bool = False,
    **reading: Any,
) -> ForecastComparison:
    """Test which of the forecasts in a table is the most accurate, as ``outsample compare`` does.

    The result prints, shows in a notebook, and has ``verdict``, ``warnings``, ``plot()``,
    ``to_frame()``, ``to_table()`` and ``to_dict()``.

    Args:
        table: A pandas or polars frame, or a file's path, with actual values and forecasts.
        actual: The column of actual values, if its name does not tell.
        benchmark: The forecast to beat; by default the first.
        loss: ``squared``, ``absolute``, ``smape``, ``mape``, ``wape``, ``mase``, or a function
            ``loss(actual, forecast)``.
        horizon: How many periods ahead the forecasts look; by default what the table implies.
        across: Whether a panel's findings go by the test over ``time`` or across ``series``. By
            default the latter, if there are five series or more, and few periods.
        variance: With ``bandwidth``, goes to :func:`dm_test`, which is reported beside the
            cosine test that gives the findings.
        level: The significance level of the verdict.
        diagnostics: Add the tests of bias, Mincer and Zarnowitz, encompassing and fluctuation.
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
            source,
            actual,
            benchmark,
            loss,
            horizon,
            across,
            variance,
            bandwidth,
            level,
            diagnostics,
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
    diagnostics: bool,
) -> ForecastComparison:
    """:func:`compare` for a source, which is told of all that is assumed."""
    require_level(level)
    require_choice(across or "time", "across", ("time", "series"))
    given = None if horizon is None else as_count(horizon, "horizon")
    table = read_forecasts(source, actual, horizon=given)
    losses = score_table(table, loss, source.notify)
    base = losses.names[0] if benchmark is None else table.find(benchmark, "--benchmark")
    horizon, reason = (given, "as given") if given else (table.horizon, table.horizon_reason)
    doubts = [f"Skipped series {quoted(name)}. {why}" for name, why in table.skipped.items()]
    if horizon < table.horizon:
        doubts.append(
            f"--horizon is {horizon}, but the cutoffs lie up to {table.horizon} periods back."
        )
    suspicion, one_path = (None, False) if given or table.steps is not None else one_origin(losses)

    if across is None and (variance, bandwidth) != DEFAULT_VARIANCE:
        across = "time"
    across = across or deciding_question(
        losses, losses.periods_of_a_series if one_path else horizon
    )
    obstacle = too_few(losses.periods.size, horizon)
    if across == "time":
        doubts += [suspicion] if suspicion else []
        if (rows := table.times.size) > (periods := losses.periods.size):
            source.notify(f"Pooled the losses of {rows:,} rows by period, {periods:,} in all.")
    elif one_path:
        horizon = losses.periods_of_a_series
        reason = "assumed, as constant or straight forecasts suggest one origin"
    judge = Judge(losses, horizon, level, across, obstacle, one_path)
    result = ForecastComparison(judge, base, reason, (variance, bandwidth), diagnostics)
    result.warnings += doubts
    if unsettled := result.dependent_by_overlap:
        source.notify(
            f"{named(unsettled)}: the loss differential is strongly dependent, so a real "
            f"difference may be missed. Overlap at horizon {horizon} may explain that, but it "
            f"takes {HORIZONS_TO_TELL * horizon} periods to tell."
        )
    return result
