"""``outsample evaluate``: backtest models on a series or a panel."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from outsample.analysis.selecting.models import BUILT_IN
from outsample.analysis.selecting.next_values import write_forecasts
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
from outsample.cli.plotting import check_output_file
from outsample.cli.results import show
from outsample.errors import InputError
from outsample.reading.source import Source


@reads_series
def evaluate(
    source: Source,
    models: Annotated[
        list[str] | None,
        typer.Option(
            "--model",
            metavar="NAME",
            help=f"One of {', '.join(BUILT_IN)}; ar2, ar3, ...; or your own, as module:object or "
            "file.py:object. Repeat it to compare models. By default naive, seasonal-naive, ar "
            "and ets.",
        ),
    ] = None,
    column: ColumnOption = None,
    window: Annotated[
        int | None,
        count_option("M", "Observations in each fit; by default half the series or more."),
    ] = None,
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
    forecast: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Save each series' next H values from the chosen model (csv)."
        ),
    ] = None,
) -> None:
    """Backtest models on a series or a panel, test them against each other, and choose one.

    Each model is fitted to a moving window. The conventional estimate of its loss averages the
    out-of-sample losses; the optimal one (Stanek, 2023) uses the in-sample losses too, and is more
    precise if the losses are stationary. Where they are not, the conventional one decides.

    \b
    Example:
      outsample evaluate sales.xlsx --model ets --model arima --model seasonal-naive
    """
    if forecast:
        check_output_file(forecast, "--forecast", (".csv",))
        if forecast.exists() and Path(source.path).exists() and forecast.samefile(source.path):
            raise InputError(f"--forecast {forecast} would overwrite the data. Give another name.")
    result = evaluate_source(
        source, models, column, window, horizon, step, loss, season, level, jobs, output.progress
    )
    show(result, as_json, plot)
    if forecast:
        write_forecasts(result.forecast(), forecast)
        output.note(f"Saved the forecasts of {result.choice} as {forecast}.")
