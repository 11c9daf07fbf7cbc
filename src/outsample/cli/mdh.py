"""``outsample mdh``: can a series be predicted from its own past?"""

from typing import Annotated, Any

import numpy as np
import typer

from outsample.cli.options import (
    ColumnOption,
    JsonFlag,
    LevelOption,
    count_option,
    reads_file,
    share_option,
)
from outsample.cli.output import format_pvalue, print_json, print_table, say, warn
from outsample.errors import InputError
from outsample.inference.fixed_scheme import training_size
from outsample.inference.portmanteau import portmanteau_test, price_level_warnings
from outsample.inference.result import TestResult
from outsample.reading.series import read_series
from outsample.reading.source import Source, quoted

_LABELS = {"ridge": "Ridge", "ols": "OLS", "portmanteau": "Portmanteau"}
_PORTMANTEAU_LAGS = 10


@reads_file
def mdh(
    source: Source,
    column: ColumnOption = None,
    difference: Annotated[
        bool, typer.Option("--difference", help="Test the changes; use this for prices.")
    ] = False,
    log: Annotated[
        bool, typer.Option("--log", help="Take logarithms first; with --difference, log returns.")
    ] = False,
    lags: Annotated[int, count_option("N", "The lags that the learners see.")] = 30,
    test_share: Annotated[
        float, share_option("SHARE", "The share of the series that is predicted.")
    ] = 0.5,
    demean: Annotated[
        bool, typer.Option("--demean", help="Do not count a constant drift as predictability.")
    ] = False,
    level: LevelOption = 0.05,
    as_json: JsonFlag = False,
) -> None:
    """Test whether a series of changes or returns can be predicted from its own past.

    Ridge and OLS learn from the start of the series, on its lags, their products and their powers,
    and predict the rest. The automatic Portmanteau test looks for autocorrelation in that same
    last part. A small p-value rejects the martingale difference hypothesis.

    \b
    Example:
      outsample mdh rates.csv --column EURUSD --difference
    """
    from outsample.inference.martingale import Design, MartingaleTests

    series = read_series(source, column, min_length=2)
    if log and (lowest := series.values.min()) <= 0:
        raise InputError(
            f"--log needs positive values, but {quoted(series.name)} goes down to {lowest:g}. "
            "If these are already changes or returns, drop --log."
        )
    y = np.log(series.values) if log else series.values
    y = np.diff(y) if difference else y
    train = training_size(y.size, test_share)
    tests = MartingaleTests(y, Design(lags=lags, demean=demean))
    ridge = tests.run("ridge", test_share)
    results: dict[str, TestResult] = {
        "ridge": ridge,
        "ols": tests.run("ols", test_share),
        "portmanteau": portmanteau_test(
            y[train:], max_lags=min(_PORTMANTEAU_LAGS, ridge.nobs // 2)
        ),
    }

    levels = price_level_warnings(y)
    warnings = [text if difference else f"{text[:-1]}, with --difference." for text in levels]
    of_learners = dict.fromkeys((*results["ols"].warnings, *ridge.warnings))
    warnings += [text for text in of_learners if text not in levels]
    warnings += [
        f"The {_LABELS[name]} test is undefined: {result.undefined}"
        for name, result in results.items()
        if result.undefined
    ]
    for text in warnings:
        warn(text)
    verdict = "On price levels these p-values mean little." if levels else _verdict(results, level)

    if as_json:
        print_json(
            {
                "column": series.name,
                "difference": difference,
                "log": log,
                "demean": demean,
                "lags": lags,
                "regressors": ridge.regressors,
                "penalty": ridge.penalty,
                "training_size": train,
                "nobs": ridge.nobs,
                "level": level,
                "tests": [_entry(name, result) for name, result in results.items()],
                "verdict": verdict,
                "warnings": warnings,
            }
        )
        return
    tested = f"the logarithm of {series.name}" if log else series.name
    tested = f"the changes in {tested}" if difference else tested
    say(f"Martingale difference tests of {tested}")
    say(
        f"Trained on {train} observations with {ridge.regressors} regressors; tested on the last "
        f"{ridge.nobs}.\n"
    )
    rows = [(_LABELS[n], r.statistic, format_pvalue(r.pvalue)) for n, r in results.items()]
    print_table(("test", "statistic", "p-value"), rows)
    say(f"\n{verdict}")


def _entry(name: str, result: TestResult) -> dict[str, Any]:
    return {
        "name": name,
        "statistic": result.statistic,
        "pvalue": result.pvalue,
        "undefined": result.undefined,
    }


def _verdict(results: dict[str, TestResult], level: float) -> str:
    if all(result.undefined for result in results.values()):
        return "No test is defined for this series."
    at_level = f"at the {100 * level:g}% level"
    if rejecting := [_LABELS[name] for name, result in results.items() if result.rejects(level)]:
        return f"Predictable {at_level}, each test taken alone, by: {', '.join(rejecting)}."
    return f"No test finds the series predictable {at_level}."
