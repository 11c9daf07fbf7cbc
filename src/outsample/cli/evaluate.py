"""``outsample evaluate``: backtest models on a series or a panel."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from outsample.analysis.selecting.models import BUILT_IN
from outsample.analysis.selecting.next_values import as_csv
from outsample.analysis.selecting.run import evaluate_source
from outsample.cli import output
from outsample.cli.options import (
    ColumnOption,
    JsonFlag,
    LevelOption,
    PlotOption,
    count_option,
    reads_series,
)
from outsample.cli.plotting import check_ending, save
from outsample.cli.results import show
from outsample.cli.tables import TableOption
from outsample.reading.source import Source


@reads_series
def evaluate(
    source: Source,
    models: Annotated[
        list[str] | None,
        typer.Option(
            "--model",
            metavar="NAME",
            help=f"One of {', '.join(BUILT_IN)}; ar2, ar3, ...; a mean such as ets+arima; or "
            "your own, as module:object or file.py:object. Repeat it to compare models. By default "
            "naive, seasonal-naive, ar and ets.",
        ),
    ] = None,
    column: ColumnOption = None,
    window: Annotated[
        int | None,
        count_option("M", "Observations in each fit; by default half the series or more."),
    ] = None,
    expanding: Annotated[
        bool,
        typer.Option("--expanding", help="Fit to all data up to each origin, from M observations."),
    ] = False,
    horizon: Annotated[int, count_option("H", "Score forecasts 1 to H steps ahead.")] = 1,
    step: Annotated[int, count_option("V", "How far the window moves between fits.")] = 1,
    loss: Annotated[
        Literal["squared", "absolute", "smape", "mase"],
        typer.Option(case_sensitive=False, help="How an error is scored."),
    ] = "squared",
    season: Annotated[
        int | None, count_option("S", "Periods in a cycle; by default from the dates.", most=10**6)
    ] = None,
    jobs: Annotated[
        int | None, count_option("N", "Processes for a panel; by default one a core.")
    ] = None,
    level: LevelOption = 0.05,
    as_json: JsonFlag = False,
    plot: PlotOption = None,
    table: TableOption = None,
    forecast: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Save each series' next H values from the chosen model (csv)."
        ),
    ] = None,
) -> None:
    """Backtest models on a series or a panel, test the leader against its rivals, and choose.

    Each model is fitted to a moving window. The conventional estimate of its loss averages the
    out-of-sample losses, and the tests go by it. The optimal one (Stanek, 2023) uses the in-sample
    losses too; if the losses are stationary, it chooses among the models not shown to be worse.

    \b
    Example:
      outsample evaluate sales.xlsx --model ets --model arima --model seasonal-naive
    """
    check_ending(forecast, "--forecast", (".csv",))
    result = evaluate_source(
        source,
        models,
        column,
        window,
        horizon,
        step,
        loss,
        season,
        level,
        jobs,
        expanding,
        output.progress,
    )
    show(result, as_json, plot, table)
    if forecast:
        text = as_csv(result.forecast())
        save(text.encode(), forecast, "--forecast", f"the forecasts of {result.choice}")
