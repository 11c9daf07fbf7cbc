"""``outsample combine``: forecast one series by an average of autoregressions."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np
import typer

from outsample.analysis.calendar import later_times
from outsample.analysis.combining import default_horizon, forecast_warnings
from outsample.cli.options import ColumnOption, JsonFlag, PlotOption, count_option, reads_series
from outsample.cli.output import format_number, print_json, print_table, say, warn
from outsample.cli.plotting import saved_figure
from outsample.numerics.arrays import Array
from outsample.reading.frequency import Times, time_labels
from outsample.reading.series import Series, read_series
from outsample.reading.source import Source

if TYPE_CHECKING:
    from outsample.models.averaging import Combination

MethodName = Literal["aga", "apa", "apes", "mga", "mpa", "ms", "cga", "cpa", "cvhs", "ar"]

_CRITERIA = {
    "ape": "accumulated prediction errors",
    "mallows": "Mallows's criterion",
    "cv": "leave-h-out cross-validation",
}
_RULES = {"general": "general averaging", "partial": "partial averaging", "selection": "selection"}
_LONGEST_HORIZON = 10_000
_MODELS_NAMED = 3
_LEAST_PLOTTED = 60


@reads_series
def combine(
    source: Source,
    horizon: Annotated[
        int | None,
        count_option(
            "H", "Forecast 1 to H periods ahead; by default a season, or 6.", most=_LONGEST_HORIZON
        ),
    ] = None,
    column: ColumnOption = None,
    method: Annotated[
        MethodName,
        typer.Option(metavar="NAME", case_sensitive=False, help="How the weights are chosen."),
    ] = "aga",
    max_lags: Annotated[
        int | None,
        typer.Option(
            metavar="K", min=0, help="The most lagged differences: 12, or fewer in a short series."
        ),
    ] = None,
    trend: Annotated[
        bool, typer.Option("--trend/--no-trend", help="Allow a linear trend, or a drift.")
    ] = True,
    as_json: JsonFlag = False,
    plot: PlotOption = None,
) -> None:
    """Forecast a series by averaging autoregressions with and without a unit root.

    Give the levels, not their differences. Each lag order from 0 to K has a restricted model,
    which imposes a unit root, and an unrestricted one. Each horizon has its own weights.

    \b
    Methods, by criterion:         all models  unrestricted only  best one
      accumulated prediction errors   aga           apa             apes
      Mallows                         mga           mpa             ms
      leave-h-out cross-validation    cga           cpa             cvhs
      none (the largest model)                                      ar

    \b
    Example:
      outsample combine sales.csv --column north --horizon 12 --plot north.png
    """
    from outsample.models import averaging

    series = read_series(source, column)
    horizon = horizon or default_horizon(series)
    result = averaging.combine(
        series.values, horizon, method=method, max_lags=max_lags, trend=trend
    )
    times = later_times(series, horizon)
    dates = time_labels(times) if times is not None and times.dtype.kind == "M" else None
    warnings = forecast_warnings(series, result)
    for text in warnings:
        warn(text)

    if as_json:
        print_json(
            {
                "column": series.name,
                "nobs": series.values.size,
                "method": method,
                "max_lags": result.models[-1].lags,
                "trend": trend,
                "horizon": horizon,
                "dates": dates,
                "forecasts": result.forecasts,
                "weights": [result.named_weights(h) for h in range(1, horizon + 1)],
                "unit_root_weight": result.unit_root_weight,
                "warnings": warnings,
            }
        )
    else:
        _print_forecasts(series, result, dates)
    if plot is not None:
        _plot(plot, series, result, times)


def _description(result: "Combination") -> str:
    from outsample.models.averaging.weights import METHODS

    if result.method not in METHODS:
        return "the largest unrestricted model"
    criterion, rule = METHODS[result.method]
    return f"{_RULES[rule]} by {_CRITERIA[criterion]}"


def _heaviest(weights: dict[str, float]) -> str:
    ranked = sorted(weights, key=weights.__getitem__, reverse=True)[:_MODELS_NAMED]
    return ", ".join(f"{name} {weights[name]:.0%}" for name in ranked if weights[name] > 0.005)


def _digits(y: Array) -> int:
    """Enough significant digits to show a typical change of the series to two."""
    change = np.abs(np.diff(y)).mean()
    return int(np.clip(np.log10(np.abs(y).max() / change) + 3, 4, 12)) if change else 4


def _print_forecasts(series: Series, result: "Combination", dates: list[str] | None) -> None:
    say(f"Forecasts of {series.name} by {result.method}: {_description(result)}")
    say(
        f"From {series.values.size:,} observations, with up to {result.models[-1].lags} lagged "
        f"differences and {'a' if result.trend else 'no'} trend.\n"
    )
    horizons, digits = range(1, len(result.forecasts) + 1), _digits(series.values)
    columns = {
        "horizon": horizons,
        **({"date": dates} if dates else {}),
        "forecast": [format_number(value, digits) for value in result.forecasts],
        "unit root": [f"{weight:.0%}" for weight in result.unit_root_weight],
        "largest weights": [_heaviest(result.named_weights(h)) for h in horizons],
    }
    print_table(list(columns), zip(*columns.values(), strict=True), left=0)
    say("\nRestricted models impose a unit root; the number counts lagged differences.")


def _plot(path: Path, series: Series, result: "Combination", later: Times | None) -> None:
    y, horizon = series.values, len(result.forecasts)
    times = np.arange(1, y.size + horizon + 1) if later is None else np.r_[series.times, later]
    shown = slice(max(0, y.size - max(_LEAST_PLOTTED, 4 * horizon)), y.size)
    ahead = times[y.size - 1 :]
    used = result.weights.max(axis=0) > 0
    heights = (3.5, min(8, 0.6 + 0.16 * used.sum()))
    with saved_figure(path, size=(8, 1 + sum(heights))) as figure:
        above, below = figure.subplots(2, height_ratios=heights)
        above.plot(times[shown], y[shown], "k", linewidth=1, label="observed")
        above.plot(ahead, np.r_[y[-1], result.forecasts], "C1", linewidth=2, label="forecast")
        # An explosive sub-model must not set the scale.
        above.set_ylim(*above.get_ylim())
        paths = np.vstack((np.full(used.sum(), y[-1]), result.model_forecasts[:, used]))
        above.plot(ahead, paths, color="0.75", linewidth=0.6, zorder=1)[0].set_label("sub-models")
        above.set(title=f"{series.name}: {_description(result)}", ylabel=series.name)
        above.set(xlabel="Date" if times.dtype.kind == "M" else "Period")
        above.legend()

        names = [str(model) for model, is_used in zip(result.models, used, strict=True) if is_used]
        image = below.imshow(
            result.weights[:, used].T,
            cmap="Blues",
            vmin=0,
            vmax=1,
            aspect="auto",
            interpolation="nearest",
            extent=(0.5, horizon + 0.5, len(names) - 0.5, -0.5),
        )
        below.set_yticks(range(len(names)), names, fontsize="small")
        below.set(xlabel="Horizon")
        below.locator_params("x", integer=True, min_n_ticks=1)
        figure.colorbar(image, label="Weight")
