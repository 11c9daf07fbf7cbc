"""Recognises a hold-out: forecasts made at one origin, in a table that does not say so."""

import numpy as np

from outsample.analysis.losses import Losses
from outsample.inference.persistence import autocorrelations
from outsample.numerics.arrays import Array
from outsample.reading.source import Input, named

_FEWEST_PERIODS = 4
_MOST_SERIES = 200
# A line may be off by this share of its rise, as its values are often rounded.
_ROUNDED = 0.01
# Errors of one path that are this correlated are not as many trials as there are periods.
_PERSISTENT = 0.5


def _is_line(x: Array) -> bool:
    line = np.linspace(x[0], x[-1], x.size)
    return bool(np.abs(x - line).max() <= _ROUNDED * abs(x[-1] - x[0]))


def one_origin(losses: Losses) -> tuple[str | None, bool]:
    """A warning if a forecast is constant or straight in most series, and whether that is sure.

    A fixed target is constant too, and may be tested. So it is sure only if no forecast follows the
    data, or if the straight one's errors persist.
    """
    table = losses.table
    series = [own for own in losses.entries[:_MOST_SERIES] if own.size >= _FEWEST_PERIODS]
    series = [own for own in series if not _is_line(table.actual[own])]
    if table.input != Input.FORECASTS or not series:
        return None, False
    straight = [
        name
        for name, x in table.forecasts.items()
        if x.any() and np.mean([_is_line(x[own]) for own in series]) > 0.5
    ]
    if not straight:
        return None, False
    errors = [(table.actual - table.forecasts[straight[0]])[own] for own in series]
    with np.errstate(invalid="ignore"):
        lasting = np.median([autocorrelations(x / np.abs(x).max(), 1)[0] for x in errors])
    sure = len(straight) == len(table.forecasts) or bool(lasting > _PERSISTENT)
    warning = (
        f"{named(straight)}: a forecast that is constant or a straight line suggests that all were "
        "made at one origin. The periods are then one path, not so many trials, and a test over "
        "time is not valid. If the forecasts were made afresh each period, give their --horizon."
    )
    return warning, sure
