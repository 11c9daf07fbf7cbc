"""``outsample compare``: which of the forecasts in a file is the most accurate."""

from typing import Annotated, Literal

import typer

from outsample.analysis.comparing.run import compare_source
from outsample.analysis.judging import Across
from outsample.cli.options import (
    JsonFlag,
    LevelOption,
    PlotOption,
    count_option,
    reads_forecasts,
)
from outsample.cli.results import show
from outsample.cli.tables import TableOption
from outsample.inference.diebold_mariano import Variance
from outsample.reading.source import Source


@reads_forecasts
def compare(
    source: Source,
    actual: Annotated[
        str | None, typer.Option(metavar="COL", help="The column of actual values.")
    ] = None,
    benchmark: Annotated[
        str | None,
        typer.Option(metavar="COL", help="The forecast to beat; by default the first."),
    ] = None,
    loss: Annotated[
        Literal["squared", "absolute", "smape", "mape", "wape", "mase"],
        typer.Option(case_sensitive=False, help="How an error is scored."),
    ] = "squared",
    horizon: Annotated[
        int | None,
        count_option(
            "H",
            "How many periods ahead the forecasts look; by default 1, or what the file's "
            "cutoffs imply.",
        ),
    ] = None,
    across: Annotated[
        Across | None,
        typer.Option(
            case_sensitive=False,
            help="Which of a panel's two tests decides; by default series, if periods are few.",
        ),
    ] = None,
    variance: Annotated[
        Variance,
        typer.Option(
            case_sensitive=False,
            help="With any but the default, also print a Diebold-Mariano test with this variance; "
            "hln is R's dm.test.",
        ),
    ] = "bartlett",
    bandwidth: Annotated[
        int | None,
        count_option(
            "N",
            "For bartlett, the first lag with no weight; for daniell, the number of "
            "frequencies. By default it follows the sample size and the horizon.",
        ),
    ] = None,
    level: LevelOption = 0.05,
    diagnostics: Annotated[
        bool,
        typer.Option(
            "--diagnostics",
            help="Add tests of bias, Mincer-Zarnowitz, encompassing and fluctuation.",
        ),
    ] = False,
    as_json: JsonFlag = False,
    plot: PlotOption = None,
    table: TableOption = None,
) -> None:
    """Test which of your forecasts is the most accurate.

    FILE has a column of actual values and a column for each forecast. Each forecast is tested
    against the benchmark, in all and at each horizon; a positive gain means that the benchmark's
    loss is larger. The model confidence set holds the forecasts that could be the best. Bounds and
    quantiles are scored too.

    \b
    Example:
      outsample compare forecasts.csv --benchmark naive --horizon 4
    """
    result = compare_source(
        source, actual, benchmark, loss, horizon, across, variance, bandwidth, level, diagnostics
    )
    show(result, as_json, plot, table)
