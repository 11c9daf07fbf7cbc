"""The scores of a table's intervals and quantiles, on the entries that have them."""

import math
from typing import Any

import numpy as np

from outsample.analysis.display import Block, TextTable, format_share
from outsample.reading.forecasts import Forecasts
from outsample.reading.forecasts.tidy import Interval, Quantile
from outsample.reading.source import named


def _interval_scores(table: Forecasts, interval: Interval) -> dict[str, Any]:
    known = np.isfinite(interval.lower) & np.isfinite(interval.upper)
    y, lower, upper = (x[known] for x in (table.actual, interval.lower, interval.upper))
    missed = np.maximum(lower - y, 0) + np.maximum(y - upper, 0)
    width, outside = float(np.mean(upper - lower)), 1 - (interval.coverage or math.nan)
    return {
        "model": interval.model,
        "nominal": interval.coverage,
        "forecasts": y.size,
        "coverage": float(np.mean(missed == 0)),
        "width": width,
        "interval_score": width + 2 * float(missed.mean()) / outside if outside else math.nan,
    }


def _quantile_scores(table: Forecasts, quantile: Quantile) -> dict[str, Any]:
    errors = (table.actual - quantile.values)[np.isfinite(quantile.values)]
    return {
        "model": quantile.model,
        "level": quantile.level,
        "forecasts": errors.size,
        "coverage": float(np.mean(errors <= 0)),
        "pinball_loss": float(np.mean(errors * (quantile.level - (errors < 0)))),
    }


def score_bounds(table: Forecasts) -> dict[str, list[dict[str, Any]]]:
    """The JSON's ``intervals`` and ``quantiles``."""
    intervals = [x for x in table.intervals if np.isfinite(x.lower + x.upper).any()]
    quantiles = [x for x in table.quantiles if np.isfinite(x.values).any()]
    return {
        "intervals": [_interval_scores(table, one) for one in intervals],
        "quantiles": [_quantile_scores(table, one) for one in quantiles],
    }


def crossing_warnings(table: Forecasts) -> list[str]:
    crossed = dict.fromkeys(x.model for x in table.intervals if np.any(x.lower > x.upper))
    text = "some lower bounds lie above their upper ones. Those cover nothing, and count as given."
    return [f"{named(list(crossed))}: {text}"] if crossed else []


def bounds_blocks(scores: dict[str, list[dict[str, Any]]]) -> list[Block]:
    def rows(key: str) -> list[list[object]]:
        return [
            [model, f"{100 * level:g}%" if level else None, count, format_share(seen), *others]
            for model, level, count, seen, *others in map(dict.values, scores[key])
        ]

    headers = {
        "intervals": ["interval of", "level", "forecasts", "coverage", "width", "interval score"],
        "quantiles": ["quantile of", "level", "forecasts", "actuals at or below", "pinball loss"],
    }
    tables = [TextTable(header, rows(key)) for key, header in headers.items() if scores[key]]
    return [block for table in tables for block in ("", table)]
