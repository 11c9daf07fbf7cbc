"""``outsample compare``: which of the forecasts in a file is the most accurate."""

from typing import Annotated

import typer

from outsample.analysis.comparing.judging import Across
from outsample.analysis.comparing.run import compare_source
from outsample.cli.options import (
    JsonFlag,
    LevelOption,
    LossOption,
    PlotOption,
    count_option,
    reads_forecasts,
)
from outsample.cli.results import show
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
    loss: LossOption = "squared",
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
            help="What to test across; by default series, if they are many and cutoffs few.",
        ),
    ] = None,
    variance: Annotated[
        Variance,
        typer.Option(
            case_sensitive=False, help="The long-run variance; hln is that of R's dm.test."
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
    as_json: JsonFlag = False,
    plot: PlotOption = None,
) -> None:
    """Test which of your forecasts is the most accurate.

    FILE has a column of actual values and a column for each forecast. Each forecast gets a
    Diebold-Mariano test against the benchmark; a positive statistic means that the benchmark's
    loss is larger. The model confidence set holds the forecasts that could be the best.

    \b
    Example:
      outsample compare forecasts.csv --benchmark naive --horizon 4
    """
    result = compare_source(
        source, actual, benchmark, loss, horizon, across, variance, bandwidth, level
    )
    show(result, as_json, plot)
