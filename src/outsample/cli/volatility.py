"""``outsample volatility``: forecast a covariance matrix from returns or realised covariances."""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
import typer

from outsample.cli.options import JsonFlag, PlotOption, count_option, reads_file
from outsample.cli.output import note, print_json, print_table, say, warn
from outsample.cli.plotting import saved_figure
from outsample.errors import FitError
from outsample.models.volatility.matrices import Order
from outsample.numerics.arrays import Array
from outsample.reading.source import Source, named

if TYPE_CHECKING:
    from outsample.models.volatility.fits import VolatilityFit
    from outsample.reading.assets import Assets

Model = Literal["caw", "bekk"]

_MOST_PLOTTED = 10
# Beyond this, a model with off-diagonal entries takes minutes.
_MOST_QUICK = 12


@reads_file
def volatility(
    source: Source,
    model: Annotated[
        Model | None,
        typer.Option(
            help="caw for realised covariances, bekk for returns. By default, what the file holds.",
            case_sensitive=False,
        ),
    ] = None,
    form: Annotated[
        Literal["scalar", "diagonal", "full", "regularized"],
        typer.Option(help="How freely the assets act on each other.", case_sensitive=False),
    ] = "diagonal",
    order: Annotated[
        Order,
        typer.Option(
            help="How a triangle is stacked: by columns (11, 21, 31, 22) or rows (11, 21, 22, 31).",
            case_sensitive=False,
        ),
    ] = "columns",
    wanted: Annotated[
        str | None,
        typer.Option(
            "--assets", metavar="A,B", help="Model only these, by name or by number from 1."
        ),
    ] = None,
    prices: Annotated[
        bool, typer.Option("--prices", help="The file holds prices: model 100 x their log returns.")
    ] = False,
    horizon: Annotated[int, count_option("H", "Periods to forecast.", most=10_000)] = 1,
    as_json: JsonFlag = False,
    plot: PlotOption = None,
) -> None:
    """Forecast the next period's covariance matrix with a CAW or BEKK model.

    FILE has a row a period. It holds returns or prices, a column an asset, or realised covariance
    matrices, each lower triangle stacked into one row.

    \b
    Example:
      outsample volatility returns.csv --form regularized --plot volatility.png
    """
    from outsample.models.volatility.model import BEKK, CAW, ConvergenceWarning
    from outsample.reading.assets import read_assets

    table = read_assets(source, wanted, model=model, prices=prices, order=order)
    model, data, assets = table.model, table.values, list(table.assets)
    if form in ("full", "regularized") and len(assets) > _MOST_QUICK:
        note(
            f"The {form} form is slow for {len(assets)} assets, and may take many minutes. "
            "Choose fewer with --assets, or use --form diagonal."
        )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # the fit's own warnings say more
        fit = (CAW if model == "caw" else BEKK)(form).fit(data)
    if not (fit.converged or fit.iterations):
        raise FitError(
            f"The {form} model could not be moved from its starting values, so it has no forecast. "
            "Use --form scalar, or fewer assets with --assets."
        )
    if model == "bekk" and _is_like_constant(fit):
        note(
            "A constant covariance matrix fits these returns as well (by BIC), so the forecast's "
            "departures from the sample covariance may be noise."
        )
    with np.errstate(over="ignore", invalid="ignore"):
        forecasts = fit.forecast(horizon)
    doubts = [*(_doubts_about(data, assets) if model == "bekk" else []), *fit.warnings]
    for doubt in doubts:
        warn(doubt)
    if as_json:
        result = _as_dict(fit, assets, table.labels[-1], forecasts)
        print_json({**result, "prices": prices, "warnings": doubts})
    else:
        _print(fit, assets, table.labels[-1], forecasts)
    if plot:
        _plot(plot, table, fit, assets)


def _is_like_constant(fit: "VolatilityFit") -> bool:
    """Whether the dynamics add less to the Gaussian log-likelihood than BIC charges for them."""
    periods, n = fit.observed.shape[:2]
    log_determinant = np.linalg.slogdet(fit.observed.mean(axis=0))[1]
    constant = -periods / 2 * (n * np.log(2 * np.pi) + log_determinant + n)
    parameters = {"diagonal": 2 * n, "full": 2 * n * n}.get(fit.form, 2)
    return bool(fit.loglikelihood - constant < parameters / 2 * np.log(periods))


def _doubts_about(returns: Array, assets: list[str]) -> list[str]:
    prices = [name for name, own in zip(assets, returns.T, strict=True) if (own > 0).all()]
    if not prices:
        return []
    return [f"Always positive, as prices are and returns are not: {named(prices)}. See --prices."]


def _volatilities(matrices: Array) -> Array:
    return np.sqrt(np.diagonal(matrices, axis1=-2, axis2=-1))


def _as_dict(
    fit: "VolatilityFit", assets: list[str], last: str, forecasts: Array
) -> dict[str, Any]:
    own = {
        name: getattr(fit, name) for name in ("degrees_of_freedom", "mean") if hasattr(fit, name)
    }
    return {
        "model": fit.model.lower(),
        "form": fit.form,
        "assets": assets,
        "nobs": len(fit.fitted),
        "last_period": last,
        "forecast": forecasts[0],
        "forecasts": forecasts,
        "loglikelihood": fit.loglikelihood,
        "converged": fit.converged,
        "iterations": fit.iterations,
        "persistence": fit.dynamics.persistence,
        "parameters": {**vars(fit.dynamics), **own},
        "penalties": fit.penalties._asdict(),
    }


def _print(fit: "VolatilityFit", assets: list[str], last: str, forecasts: Array) -> None:
    say(fit.summary(warnings=False))
    say(f"\nCovariance matrix for the period after {last}:")
    volatilities = _volatilities(forecasts).tolist()
    rows = zip(assets, forecasts[0].tolist(), volatilities[0], strict=True)
    print_table(["", *assets, "volatility"], [[name, *row, own] for name, row, own in rows])
    if len(forecasts) > 1:
        say("\nVolatility by periods ahead:")
        print_table(["ahead", *assets], [[h, *row] for h, row in enumerate(volatilities, 1)])


def _plot(path: Path, table: "Assets", fit: "VolatilityFit", assets: list[str]) -> None:
    n, volatilities = len(assets), _volatilities(fit.fitted)
    if n > _MOST_PLOTTED:
        note(f"The plot shows the volatilities of the first {_MOST_PLOTTED} of {n} assets.")
    with saved_figure(path, size=(8, 6 if n > 1 else 3.5)) as figure:
        axes = figure.subplots(1 + (n > 1), sharex=True, squeeze=False)[:, 0]
        lines = axes[0].plot(table.times, volatilities[:, :_MOST_PLOTTED], linewidth=0.8)
        axes[0].set(title=f"Fitted {fit.form} {fit.model} model", ylabel="Volatility")
        axes[0].legend(lines, assets[:_MOST_PLOTTED], loc="upper left", bbox_to_anchor=(1, 1))
        if n > 1:
            i, j = np.triu_indices(n, 1)
            correlations = fit.fitted[:, i, j] / (volatilities[:, i] * volatilities[:, j])
            low, high = correlations.min(axis=1), correlations.max(axis=1)
            axes[1].fill_between(table.times, low, high, color="0.85", label="range of pairs")
            axes[1].plot(table.times, correlations.mean(axis=1), "k", linewidth=0.8, label="mean")
            axes[1].set(ylabel="Correlation")
            axes[1].legend(loc="upper left", bbox_to_anchor=(1, 1))
        axes[-1].set(xlabel="Date" if table.times.dtype.kind == "M" else "Period")
