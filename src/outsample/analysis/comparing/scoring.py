"""The losses of a table's point forecasts, and the measures that have no units."""

from collections.abc import Callable

import numpy as np

from outsample.analysis.losses import Losses, groups
from outsample.errors import InputError
from outsample.evaluation.losses import LOSSES, Loss, absolute, resolve_loss, score
from outsample.inference.differential import require_choice
from outsample.numerics.arrays import Array
from outsample.reading.forecasts import Forecasts
from outsample.reading.source import Input, quoted

_RELATIVE = ("mape", "wape", "mase")


def _mase_scales(table: Forecasts, notify: Callable[[str], None]) -> Array:
    """For each entry, the mean absolute change of its series over a season."""
    scales, in_hindsight = np.empty(table.actual.size), 0
    for own in groups(table.series):
        position = int(table.series[own[0]])
        scored, first = np.unique(table.times[own], return_index=True)
        times, y = table.history.get(position, (scored, table.actual[own][first]))
        if (earlier := y[times < scored[0]]).size > table.season:
            y = earlier
        else:
            in_hindsight += 1
        lag = table.season if table.season < y.size else 1
        if not (changes := np.abs(y[lag:] - y[:-lag])).any():
            raise InputError(
                f"The actual values of series {quoted(table.series_names[position])} never change "
                "over a season, so mase has no scale. Use --loss wape or absolute."
            )
        scales[own] = changes.mean()
    source = "before its first forecast"
    if in_hindsight:
        source = (
            f"before its first forecast, but in {in_hindsight:,} series over all their actual "
            "values, for want of earlier ones (--actuals can give them)"
        )
    notify(f"mase divides by each series' mean change over {table.season} period(s) {source}.")
    return scales


def _divisor(table: Forecasts, name: str, notify: Callable[[str], None]) -> Array | float:
    if name == "mase":
        return _mase_scales(table, notify)
    sizes = np.abs(table.actual)
    if not sizes.any():
        raise InputError(f"All actual values are zero, so there is no {name}. Use --loss absolute.")
    if name == "mape" and not sizes.all():
        raise InputError(
            f"The actual value in {table.describe(int(sizes.argmin()))} is zero, so there is no "
            "mape. Use --loss wape, mase or smape."
        )
    return (sizes if name == "mape" else sizes.mean()) / 100


def score_table(table: Forecasts, loss: str | Loss, notify: Callable[[str], None]) -> Losses:
    """Each forecast's loss in each entry. The mean of the ``wape`` losses is the WAPE."""
    if table.input == Input.LOSSES:
        return Losses(table, "given", np.array(list(table.forecasts.values())))
    name = "custom" if callable(loss) else str(loss).lower()
    if not callable(loss):
        require_choice(name, "loss", (*LOSSES, *_RELATIVE))
    if table.input == Input.ERRORS and name in ("smape", *_RELATIVE):
        raise InputError(f"{name} needs the actual values. Errors take squared or absolute loss.")
    function = absolute if name in _RELATIVE else resolve_loss(loss)
    divisor = _divisor(table, name, notify) if name in _RELATIVE else 1.0
    rows = []
    for model, forecast in table.forecasts.items():
        with np.errstate(over="ignore", invalid="ignore"):
            rows.append(score(function, table.actual, forecast) / divisor)
        if not (finite := np.isfinite(rows[-1])).all():
            raise InputError(
                f"The {name} loss of {quoted(model)} in {table.describe(int(finite.argmin()))} "
                "is too large to compute. Correct the value, or use larger units."
            )
    return Losses(table, name, np.array(rows))


def percentage_errors(table: Forecasts, model: str) -> dict[str, float]:
    """The MAPE and the WAPE, in percent; NaN where zeros leave none."""
    sizes, errors = np.abs(table.actual), np.abs(table.actual - table.forecasts[model])
    return {
        "mape": float(100 * np.mean(errors / sizes)) if sizes.all() else np.nan,
        "wape": float(100 * errors.sum() / sizes.sum()) if sizes.any() else np.nan,
    }
