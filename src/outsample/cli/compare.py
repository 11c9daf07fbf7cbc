"""``outsample compare``: which of the forecasts in a file is the most accurate."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from outsample.arrays import Array
from outsample.cli import output
from outsample.cli.options import (
    JsonFlag,
    LevelOption,
    LossOption,
    PlotOption,
    count_option,
    reads_file,
)
from outsample.cli.plotting import saved_figure
from outsample.errors import InputError
from outsample.evaluation.losses import resolve_loss
from outsample.inference.comparison import Comparison, compare_forecasts
from outsample.inference.diebold_mariano import DMResult, Variance
from outsample.tables.forecasts import Forecasts, read_forecasts
from outsample.tables.frequency import Times
from outsample.tables.source import Source, named, quoted

_LONGEST_LABEL = 30


@dataclass(frozen=True)
class _Losses:
    """Each forecast's loss in each period."""

    name: str
    times: Times
    by_forecast: dict[str, Array]


@reads_file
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
    table = read_forecasts(source, actual)
    if len(table.forecasts) < 2:
        raise InputError(
            f"{source.name} has one forecast ({named(list(table.forecasts))}), and a comparison "
            "needs two. Add a column with a benchmark, such as the last value known."
        )
    losses = _losses(table, loss)
    implied = _implied_horizon(table, losses.times)
    if implied and horizon is None:
        output.note(f"Took the horizon to be {implied}, from the cutoffs; --horizon sets another.")
    comparison = compare_forecasts(
        losses.by_forecast,
        benchmark=None if benchmark is None else table.find(benchmark, "--benchmark"),
        horizon=horizon or implied or 1,
        variance=variance,
        bandwidth=bandwidth,
        level=level,
    )
    warnings = _grouped_warnings(comparison)
    if horizon and horizon < implied:
        warnings.append(
            f"--horizon is {horizon}, but the cutoffs lie up to {implied} periods back."
        )
    if plot:
        _plot(plot, comparison, losses)
    if as_json:
        output.print_json(_as_json(comparison, table.actual_name, loss) | {"warnings": warnings})
    else:
        _print(comparison, table.actual_name, loss)
    for warning in warnings:
        output.warn(warning)


def _losses(table: Forecasts, name: str) -> _Losses:
    """Rows that share a period are not independent, so their losses are pooled."""
    times, period = np.unique(table.times, return_inverse=True)
    rows_per_period = period.size / times.size
    if rows_per_period > 1:
        output.note(f"Pooled the losses of {period.size:,} rows by period, {times.size:,} in all.")
    by_forecast = {}
    for model, forecast in table.forecasts.items():
        with np.errstate(over="ignore", invalid="ignore"):
            losses = resolve_loss(name)(table.actual, forecast)
        if not (finite := np.isfinite(losses)).all():
            raise InputError(
                f"The {name} loss of {quoted(model)} in {table.describe(int(finite.argmin()))} is "
                "too large to compute. Correct the value, or use larger units."
            )
        by_forecast[model] = np.bincount(period, weights=losses) / rows_per_period
    return _Losses(name, times, by_forecast)


def _implied_horizon(table: Forecasts, times: Times) -> int:
    """The most periods tested that lie between a cutoff and its target; 0 with no cutoffs."""
    if table.cutoffs is None:
        return 0
    ahead = times.searchsorted(table.times, "right") - times.searchsorted(table.cutoffs, "right")
    return max(int(ahead.max()), 0)


def _warnings(test: DMResult) -> list[str]:
    undefined = [f"The test is undefined: {test.undefined}."] if test.undefined else []
    return [*undefined, *test.warnings]


def _grouped_warnings(comparison: Comparison) -> list[str]:
    """Each warning once, after the names of the forecasts that it concerns."""
    concerned: dict[str, list[str]] = {}
    for model, test in comparison.tests.items():
        for warning in _warnings(test):
            concerned.setdefault(warning, []).append(model)
    return [f"{named(models)}: {warning}" for warning, models in concerned.items()]


def _as_json(comparison: Comparison, actual: str, loss: str) -> dict[str, Any]:
    first = next(iter(comparison.tests.values()))
    return {
        "actual": actual,
        "benchmark": comparison.benchmark,
        "loss": loss,
        "nobs": first.nobs,
        "horizon": first.horizon,
        "variance": first.variance,
        "bandwidth": first.bandwidth,
        "distribution": first.distribution,
        "level": comparison.level,
        "mean_losses": comparison.mean_losses,
        "tests": [
            {
                "model": model,
                "benchmark": comparison.benchmark,
                "statistic": test.statistic,
                "pvalue": test.pvalue,
                "holm_pvalue": comparison.adjusted_pvalues[model],
                "mean_differential": test.mean,
                "interval": test.interval,
                "finding": comparison.finding(model),
                "persistence": test.persistence,
                "undefined": test.undefined,
                "warnings": _warnings(test),
            }
            for model, test in comparison.tests.items()
        ],
        "confidence_set": {
            "included": comparison.confidence_set.included,
            "pvalues": comparison.confidence_set.pvalues,
        },
        "verdict": comparison.verdict,
    }


def _print(comparison: Comparison, actual: str, loss: str) -> None:
    number, pvalue = output.format_number, output.format_pvalue
    first = next(iter(comparison.tests.values()))
    best = comparison.confidence_set
    confidence = f"{100 * first.confidence:g}%"

    output.say(f"Forecasts of {actual}: {first.nobs:,} periods, horizon {first.horizon}\n")
    output.print_table(
        ["forecast", f"mean {loss} loss", f"in {confidence} confidence set", "set p-value"],
        [
            [name, mean, "yes" if name in best.included else "no", f"{best.pvalues[name]:.3f}"]
            for name, mean in sorted(comparison.mean_losses.items(), key=lambda item: item[1])
        ],
    )
    output.say(
        f"\nDiebold-Mariano tests against {comparison.benchmark} ({first.variance} variance, "
        f"bandwidth {first.bandwidth}, {first.distribution} p-values)\n"
        "The gain is the benchmark's mean loss minus the forecast's. Findings go by the\n"
        "p-values adjusted for the number of tests (Holm).\n"
    )
    output.print_table(
        [
            "forecast",
            "finding",
            "gain",
            f"{confidence} interval",
            "statistic",
            "p-value",
            "adjusted",
        ],
        [
            [
                model,
                comparison.finding(model),
                test.mean,
                None if test.undefined else " to ".join(map(number, test.interval)),
                test.statistic,
                pvalue(test.pvalue),
                pvalue(comparison.adjusted_pvalues[model]),
            ]
            for model, test in comparison.tests.items()
        ],
        left=2,
    )
    output.say(f"\n{comparison.verdict}")


def _plot(path: Path, comparison: Comparison, losses: _Losses) -> None:
    """The running total of each forecast's gain, above its mean gain with the interval."""
    labels = [_short(model) for model in comparison.tests]
    count = len(labels)
    heights = (3.2, min(0.5 + 0.25 * count, 30))
    with saved_figure(path, size=(8, sum(heights) + 1)) as figure:
        history, means = figure.subplots(2, height_ratios=heights)
        for row, (model, test) in enumerate(comparison.tests.items()):
            gain = losses.by_forecast[comparison.benchmark] - losses.by_forecast[model]
            (line,) = history.plot(losses.times, gain.cumsum())
            style = ":" if test.too_dependent else "-"
            means.plot(test.interval, (row, row), color=line.get_color(), linestyle=style)
            means.plot(test.mean, row, "o", color=line.get_color())
        if count <= 10:  # beyond that, colours repeat
            history.legend(history.lines, labels, loc="upper left", bbox_to_anchor=(1, 1))
        history.axhline(0, color="grey", linewidth=0.6)
        history.set_title(f"Gain over {_short(comparison.benchmark)} in {losses.name} loss")
        history.set(xlabel="Period", ylabel="Running total")
        means.axvline(0, color="grey", linewidth=0.6)
        means.set_yticks(range(count), labels)
        means.set_ylim(count - 0.5, -0.5)
        means.set_xlabel(
            f"Mean gain, with its {100 * (1 - comparison.level):g}% interval (dotted if unreliable)"
        )


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…"
