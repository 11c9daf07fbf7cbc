"""``outsample volatility``: forecast a covariance matrix from returns or realised covariances."""

import re
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
import typer

from outsample.arrays import Array
from outsample.cli.options import JsonFlag, PlotOption, count_option, reads_file
from outsample.cli.output import note, print_json, print_table, say, warn
from outsample.cli.plotting import saved_figure
from outsample.errors import InputError
from outsample.models.volatility.matrices import Order, as_covariances, assets_in_triangle, triangle
from outsample.tables.source import Source, named, quoted

if TYPE_CHECKING:
    from outsample.models.volatility.fits import VolatilityFit
    from outsample.tables.matrix import Matrix

Model = Literal["caw", "bekk"]

_FEWEST_ROWS = 20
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
    horizon: Annotated[int, count_option("H", "Periods to forecast.", most=10_000)] = 1,
    as_json: JsonFlag = False,
    plot: PlotOption = None,
) -> None:
    """Forecast the next period's covariance matrix with a CAW or BEKK model.

    FILE has a row a period. It holds either returns, a column an asset, or realised covariance
    matrices, each lower triangle stacked into one row.

    \b
    Example:
      outsample volatility returns.csv --form regularized --plot volatility.png
    """
    from outsample.models.volatility.model import BEKK, CAW, ConvergenceWarning
    from outsample.tables.matrix import read_matrix

    table = read_matrix(source, min_length=_FEWEST_ROWS)
    model = model or _guess_model(table, source.name)
    data, assets = _covariances(table, order, wanted) if model == "caw" else _returns(table, wanted)
    if form in ("full", "regularized") and len(assets) > _MOST_QUICK:
        note(
            f"The {form} form is slow for {len(assets)} assets, and may take many minutes. "
            "Choose fewer with --assets, or use --form diagonal."
        )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # the fit's own warnings say more
        fit = (CAW if model == "caw" else BEKK)(form).fit(data)
    with np.errstate(over="ignore", invalid="ignore"):
        forecasts = fit.forecast(horizon)
    if plot:
        _plot(plot, table, fit, assets)
    doubts = [*(_doubts_about(data, assets) if model == "bekk" else []), *fit.warnings]
    for doubt in doubts:
        warn(doubt)
    if as_json:
        print_json({**_as_dict(fit, assets, table.labels[-1], forecasts), "warnings": doubts})
    else:
        _print(fit, assets, table.labels[-1], forecasts)


def _guess_model(table: "Matrix", name: str) -> Model:
    """A triangle starts and ends with a variance. A few bad rows must not make it returns."""
    count = len(table.columns)
    if (table.values[:, [0, -1]] >= 0).mean() < 0.95:
        note(f"Read {name} as returns (--model bekk).")
        return "bekk"
    if assets_in_triangle(count) is None:
        raise InputError(
            f"{name} holds neither returns, which are often negative, nor lower triangles, which "
            f"have 1, 3, 6, 10, ... columns, not {count}. Turn prices into returns first, or "
            "insist with --model bekk."
        )
    note(f"Read {name} as realised covariances (--model caw). Prices must be turned into returns.")
    return "caw"


def _choose(assets: list[str], wanted: str | None) -> list[int]:
    """The positions of the ``wanted`` assets. A name goes before a number."""
    if wanted is None:
        return list(range(len(assets)))
    positions = {str(i + 1): i for i in range(len(assets))}
    positions |= {name: i for i, name in enumerate(assets)}
    words = [word.strip() for word in wanted.split(",")]
    for word in words:
        if word not in positions:
            raise InputError(
                f"There is no asset {quoted(word)}. Choose from {named(assets)}, or give numbers "
                f"from 1 to {len(assets)}."
            )
    return list(dict.fromkeys(positions[word] for word in words))


def _returns(table: "Matrix", wanted: str | None) -> tuple[Array, list[str]]:
    chosen = _choose(list(table.columns), wanted)
    return table.values[:, chosen], [table.columns[i] for i in chosen]


def _doubts_about(returns: Array, assets: list[str]) -> list[str]:
    prices = [name for name, own in zip(assets, returns.T, strict=True) if (own > 0).all()]
    if not prices:
        return []
    return [f"Always positive, as prices are and returns are not: {named(prices)}."]


def _covariances(table: "Matrix", order: Order, wanted: str | None) -> tuple[Array, list[str]]:
    labels = [table.describe(i) for i in range(len(table.values))]
    matrices = as_covariances(table.values, order=order, labels=labels)
    assets = _asset_names(table, matrices.shape[1], order)
    chosen = _choose(assets, wanted)
    return matrices[:, chosen][:, :, chosen], [assets[i] for i in chosen]


def _asset_names(table: "Matrix", n: int, order: Order) -> list[str]:
    """The assets of variances named like "JPM/JPM" or "JPM_JPM"; otherwise their numbers."""
    variances = np.array(table.columns)[np.equal(*triangle(n, order))]
    names = [found[1] for name in variances if (found := re.fullmatch(r"(.+?)[\W_]+\1", name))]
    return names if len(set(names)) == n else [f"asset {i + 1}" for i in range(n)]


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


def _plot(path: Path, table: "Matrix", fit: "VolatilityFit", assets: list[str]) -> None:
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
