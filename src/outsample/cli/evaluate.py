"""``outsample evaluate``: backtest models on a series or a panel."""

import sys
import warnings
from contextlib import redirect_stdout, suppress
from typing import Annotated

import typer

from outsample.cli import output
from outsample.cli.evaluating import report
from outsample.cli.evaluating.backtests import (
    ORIGINS_ALONE,
    ORIGINS_IN_PANEL,
    Design,
    SeriesResult,
    Skipped,
    evaluate_panel,
    evaluate_series,
)
from outsample.cli.evaluating.model_names import BUILT_IN, build_forecaster, standard_names
from outsample.cli.evaluating.summary import summarise
from outsample.cli.options import (
    ColumnOption,
    JsonFlag,
    LevelOption,
    LossOption,
    PlotOption,
    count_option,
    reads_file,
)
from outsample.errors import InputError
from outsample.tables.series import Series, read_panel
from outsample.tables.source import Source, quoted


def _run(panel: list[Series], design: Design, jobs: int | None) -> list[SeriesResult | Skipped]:
    if len(panel) > 1:
        outcomes = []
        with output.progress("Series", len(panel)) as advance:
            for outcome in evaluate_panel(panel, design, jobs):
                outcomes.append(outcome)
                advance()
        return outcomes
    windows = 0
    with suppress(InputError):  # evaluate_series gives the reason
        windows = (panel[0].values.size - design.window_of(panel[0])) // design.step + 1
    with output.progress("Fits", windows * len(design.models)) as advance:
        return [evaluate_series(panel[0], design, advance)]


@reads_file
def evaluate(
    source: Source,
    models: Annotated[
        list[str],
        typer.Option(
            "--model",
            metavar="NAME",
            help=f"One of {', '.join(BUILT_IN)}; ar2, ar3, ...; or your own, as module:object or "
            "file.py:object. Repeat it to compare models.",
        ),
    ],
    column: ColumnOption = None,
    window: Annotated[
        int | None,
        count_option("M", "Observations in each fit; by default 3/4 of the series or more."),
    ] = None,
    horizon: Annotated[int, count_option("H", "Score forecasts 1 to H steps ahead.")] = 1,
    step: Annotated[int, count_option("V", "How far the window moves between fits.")] = 1,
    loss: LossOption = "squared",
    season: Annotated[
        int | None, count_option("S", "Periods in a cycle; by default from the dates.", most=10**6)
    ] = None,
    jobs: Annotated[
        int | None, count_option("N", "Processes for a panel; by default one a core.")
    ] = None,
    level: LevelOption = 0.05,
    as_json: JsonFlag = False,
    plot: PlotOption = None,
) -> None:
    """Backtest models on a series or a panel, test them against each other, and choose one.

    Each model is fitted to a moving window. The conventional estimate of its loss averages the
    out-of-sample losses; the optimal one (Stanek, 2023) uses the in-sample losses too, and is more
    precise if the losses are stationary.

    \b
    Example:
      outsample evaluate sales.xlsx --model ets --model arima --model seasonal-naive
    """
    names = standard_names(models)
    with redirect_stdout(sys.stderr), warnings.catch_warnings(action="ignore"):
        for name in names:  # a model that cannot be loaded stops the command before any work
            build_forecaster(name, season or 1)
    panel = read_panel(source, column)
    origins = ORIGINS_IN_PANEL if len(panel) > 1 else ORIGINS_ALONE
    design = Design(names, loss, horizon, step, window, season, origins)

    outcomes = _run(panel, design, jobs)
    results = [outcome for outcome in outcomes if isinstance(outcome, SeriesResult)]
    skipped = [outcome for outcome in outcomes if isinstance(outcome, Skipped)]
    if not results:
        others = f" Nor can any of the other {len(skipped) - 1:,}." if skipped[1:] else ""
        first = skipped[0]
        raise InputError(f"Series {quoted(first.name)} cannot be evaluated. {first.reason}{others}")

    summary = summarise(results, level)
    report.print_notes(results, design)
    doubts = report.gather_warnings(results, skipped, summary, design)
    for doubt in doubts:
        output.warn(doubt)
    if plot:
        report.save_plot(plot, results, summary, loss)
    if as_json:
        report.print_json(results, skipped, summary, design, doubts)
    else:
        report.print_text(results, summary, design)
