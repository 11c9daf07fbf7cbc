"""Tables 2.3 and 2.4 and Figure 2.7: how far the Bartlett residuals are from white noise."""

import math
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from outsample.inference.normal_residuals import correlation_pvalues, residual_tests
from outsample.models.volatility.matrices import assets_in_triangle
from outsample.numerics.arrays import Array
from outsample.reporting.claims import judge, too_few
from outsample.reporting.exhibit import Cell, Claim, Plot, Table
from outsample.reporting.style import BLACK, new_figure
from outsample.studies.anatolyev2023.design import ASSETS, MODELS
from outsample.studies.anatolyev2023.style import STYLES

_NULLS = {
    "mean": "Mean 0",
    "variance": "Variance 1",
    "normality": "Normal",
    "autocorrelation": "No autocorrelation",
}
_UNPENALISED = MODELS[:3]
_EXACT = ", exact tail"
_TAILS = (
    "Beyond an upper tail of 1e-14, equation 2.7 is continued along its tangent. That rule was "
    "tuned to the paper's kurtosis. Exact tail: the equation as it is written."
)


def _by_model(residuals: dict[str, Array]) -> dict[str, Array]:
    """The residuals with the tangent tail under each model's name, and then the exact ones."""
    return {
        model + suffix: errors
        for name, suffix in (("tangent", ""), ("errors", _EXACT))
        for model, errors in zip(_UNPENALISED, residuals[name], strict=True)
    }


def _cell(residuals: dict[str, Array], row: str, column: str, value: float, **marks: Any) -> Cell:
    same, fitted = not _obstacle(residuals), row in _UNPENALISED
    note = "" if same else f"the paper has all {ASSETS} assets"
    return Cell(row, column, value, comparable=same, fitted=fitted, note=note, **marks)


def _obstacle(residuals: dict[str, Array]) -> str:
    return too_few(assets_in_triangle(residuals["errors"].shape[-1]) or 0, "assets", ASSETS)


def _size(residuals: dict[str, Array]) -> str:
    _, windows, periods, entries = residuals["errors"].shape
    converged = residuals["converged"]
    return (
        f"{assets_in_triangle(entries)} assets, {windows} windows of {periods:,} periods; "
        f"{converged.sum()} of {converged.size} fits converged"
    )


def _rejection_rates(samples: Array, level: float) -> dict[str, float]:
    results = [residual_tests(sample) for sample in samples]
    return {
        null: float(np.mean([tests[name].rejects(level) for tests in results]))
        for name, null in _NULLS.items()
    }


def _table(
    residuals: dict[str, Array], rates: dict[str, dict[str, float]], level: float, claim: Claim
) -> Table:
    cells = [
        _cell(residuals, model, null, rate, kind="rate")
        for model, own in rates.items()
        for null, rate in own.items()
    ]
    note = (
        f"Level {level:g}. The tests are t, two-sided chi-squared, Anderson-Darling, and "
        "Box-Pierce with ⌊log T⌋ lags."
    )
    return Table(cells, ("Model",), _size(residuals), [note, _TAILS], [claim])


def table3(residuals: dict[str, Array], level: float) -> Table:
    rates = {model: _rejection_rates(each, level) for model, each in _by_model(residuals).items()}
    lowest = min(rate for own in rates.values() for null, rate in own.items() if null != "Mean 0")
    claim = judge(
        "Every test but that of the mean rejects every model in every window.",
        lowest == 1,
        where="Section 2.3.3, Table 2.3",
        obstacle=_obstacle(residuals),
        fitted=True,
        evidence=f"The lowest of those rejection rates is {lowest:.3f}.",
    )
    return _table(residuals, rates, level, claim)


def table4(residuals: dict[str, Array], level: float) -> Table:
    rates = {}
    for model, errors in _by_model(residuals).items():
        entries = errors.transpose(0, 2, 1).reshape(-1, errors.shape[1])
        pvalues = np.array([correlation_pvalues(window) for window in errors])
        correlated = float((pvalues < level).mean())
        rates[model] = {**_rejection_rates(entries, level), "No cross-correlation": correlated}
    scalar, full = (rates[model]["No autocorrelation"] for model in ("sCAW", "fCAW"))
    claim = judge(
        "fCAW leaves fewer entries autocorrelated than sCAW, but still most of them.",
        0.5 < full < scalar,
        where="Section 2.3.3, Table 2.4",
        obstacle=_obstacle(residuals),
        fitted=True,
        evidence=f"The Box-Pierce test rejects {full:.1%} of them under fCAW and "
        f"{scalar:.1%} under sCAW.",
    )
    return _table(residuals, rates, level, claim)


def figure7(residuals: dict[str, Array]) -> Plot:
    figure, (centre, tails) = new_figure(1, 2, height=3)
    grid, distances = np.linspace(-5, 5, 201), np.linspace(0, 40, 201)
    curves = {"N(0, 1)": (ndtr(grid), 2 * ndtr(-distances))}
    pooled = _by_model(residuals)
    kurtosis = {
        name: float(((errors - errors.mean()) ** 4).mean() / errors.var() ** 2)
        for name, errors in pooled.items()
    }
    for model in _UNPENALISED:
        errors = pooled[model]
        below = np.searchsorted(np.sort(errors, axis=None), grid, "right") / errors.size
        within = np.searchsorted(np.sort(np.abs(errors), axis=None), distances) / errors.size
        curves[model] = (below, 1 - within)
    values = []
    for (name, (below, beyond)), dashes in zip(curves.items(), ["-", "-", "--", ":"], strict=True):
        colour = STYLES[name]["color"] if name in STYLES else BLACK
        label = f"{name}, kurtosis {kurtosis.get(name, 3):.1f}"
        if name in kurtosis:
            label += f" (exact tail: {kurtosis[name + _EXACT]:.1f})"
        centre.plot(grid, below, dashes, color=colour, label=label)
        tails.plot(distances, np.where(beyond > 0, beyond, math.nan), dashes, color=colour)
        for panel, x, share in (("at most x", grid, below), ("beyond ±x", distances, beyond)):
            values.append(pd.DataFrame({"panel": panel, "series": name, "x": x, "share": share}))
    centre.set(xlabel="x", ylabel="Share of residuals at most x")
    tails.set(xlabel="x", ylabel="Share of residuals beyond ±x", yscale="log", ylim=(1e-6, 1))
    tails.legend(*centre.get_legend_handles_labels())
    claim = judge(
        "The residuals of fCAW have a lower kurtosis than those of sCAW.",
        kurtosis["fCAW"] < kurtosis["sCAW"],
        where="Section 2.3.3, Figure 2.7",
        obstacle=_obstacle(residuals),
        fitted=True,
        evidence=f"It is {kurtosis['fCAW']:.1f} against {kurtosis['sCAW']:.1f}, and with the "
        f"exact tail {kurtosis['fCAW' + _EXACT]:.1f} against {kurtosis['sCAW' + _EXACT]:.1f}.",
    )
    cells = [
        _cell(residuals, name, "kurtosis", value, digits=1, kind="statistic")
        for name, value in kurtosis.items()
    ]
    notes = ["The right panel, which shows the tails, is our addition.", _TAILS]
    return Plot(figure, pd.concat(values), _size(residuals), notes, [claim], cells)
