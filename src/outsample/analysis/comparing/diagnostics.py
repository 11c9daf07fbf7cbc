"""The further tests of ``compare --diagnostics``, for each forecast at each horizon."""

import math
from typing import Any

from outsample.analysis.display import Block, TextTable, evenly, format_pvalue
from outsample.analysis.horizons import DAGGER
from outsample.analysis.judging import Judge, too_few
from outsample.analysis.losses import Losses
from outsample.inference.efficiency import (
    EfficiencyResult,
    bias_test,
    encompassing_test,
    mz_test,
)
from outsample.inference.fluctuation import fluctuation_test
from outsample.inference.result import TestResult
from outsample.reading.frequency import time_labels
from outsample.reading.source import Input

# The columns of the printed table: (heading, test, field)
_COLUMNS = (
    ("mean error", "bias", "mean_error"),
    ("bias p", "bias", "pvalue"),
    ("intercept", "mincer_zarnowitz", "intercept"),
    ("slope", "mincer_zarnowitz", "slope"),
    ("MZ p", "mincer_zarnowitz", "pvalue"),
    ("weight", "encompassing", "weight"),
    ("encompassing p", "encompassing", "pvalue"),
    ("fluctuation p", "fluctuation", "pvalue"),
)


def _fields(test: TestResult) -> dict[str, Any]:
    estimates = test.estimates if isinstance(test, EfficiencyResult) else {}
    keys = ("statistic", "pvalue", "undefined", "warnings")
    return estimates | {key: getattr(test, key) for key in keys}


def _fluctuation(part: Losses, pair: list[str], horizon: int, level: float) -> dict[str, Any]:
    losses = part.pooled(part.values[[part.names.index(name) for name in pair]])
    test = fluctuation_test(*losses, horizon=horizon, level=level)
    ends = None if test.peak is None else part.periods[[test.peak, test.peak + test.window - 1]]
    return _fields(test) | {
        "critical_value": test.critical_value,
        "window": test.window,
        "peak": None if ends is None else time_labels(ends),
        "path": test.path,
    }


def _tests(part: Losses, model: str, benchmark: str, horizon: int, level: float) -> dict[str, Any]:
    table, found = part.table, dict.fromkeys(test for _, test, _ in _COLUMNS)
    y, own = table.actual, table.forecasts[model]
    options: dict[str, Any] = {"horizon": horizon, "periods": table.times}
    if table.input != Input.LOSSES:
        found["bias"] = _fields(bias_test(y, own, **options))
    if table.input == Input.FORECASTS:
        found["mincer_zarnowitz"] = _fields(mz_test(y, own, **options))
    if model != benchmark:
        found["fluctuation"] = _fluctuation(part, [benchmark, model], horizon, level)
        if table.input != Input.LOSSES:
            base = table.forecasts[benchmark]
            found["encompassing"] = _fields(encompassing_test(y, base, own, **options))
    return found


def diagnose(judge: Judge, benchmark: str) -> list[dict[str, Any]]:
    """The JSON's ``diagnostics``. A horizon with too few periods is left out."""
    parts = [(lead, part, part.table.horizon) for lead, part in judge.losses.by_horizon()]
    if len(parts) < 2:
        parts = [(parts[0][0] if parts else judge.horizon, judge.losses, judge.horizon)]
    return [
        {"model": model, "horizon": lead} | _tests(part, model, benchmark, overlap, judge.level)
        for model in judge.losses.names
        for lead, part, overlap in parts
        if not (judge.one_path or too_few(part.periods.size, overlap))
    ]


def diagnostics_blocks(rows: list[dict[str, Any]], benchmark: str) -> list[Block]:
    def cell(test: dict[str, Any] | None, field: str) -> object:
        if test is None or field != "pvalue":
            return math.nan if test is None else test[field]
        return (DAGGER if test["warnings"] else "") + format_pvalue(test[field])

    if not rows:
        return ["", "No horizon has enough periods for the diagnostics, which test over time."]
    horizons = evenly(sorted({row["horizon"] for row in rows}))
    lines = [
        [row["model"], f"{row['horizon']:g}", *(cell(row[x], field) for _, x, field in _COLUMNS)]
        for row in rows
        if row["horizon"] in horizons
    ]
    notes = [
        "The error is the actual value less the forecast. MZ (Mincer-Zarnowitz) tests for an "
        "intercept of 0\nand a slope of 1. The weight is the forecast's in the best mix with "
        f"{benchmark}, and encompassing tests\nwhether it is above 0. Fluctuation "
        "(Giacomini-Rossi) tests whether either was better in some stretch."
    ]
    if any(str(cell).startswith(DAGGER) for line in lines for cell in line[2:]):
        notes.append(f"{DAGGER} marks a p-value that strong dependence puts in doubt.")
    if len(lines) < len(rows):
        notes.append(f"These are {len(horizons)} of the horizons; the JSON has all.")
    return ["", TextTable(["forecast", "horizon", *(x for x, _, _ in _COLUMNS)], lines), *notes]
