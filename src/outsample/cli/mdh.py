"""``outsample mdh``: can a series be predicted from its own past?"""

from typing import Annotated, Any

import numpy as np
import typer

from outsample.cli.options import ColumnOption, JsonFlag, reads_file
from outsample.cli.output import format_pvalue, print_json, print_table, say, warn
from outsample.datasets.userfiles.series import read_series
from outsample.datasets.userfiles.source import Source
from outsample.errors import InputError
from outsample.inference.fixed_scheme import training_size
from outsample.inference.portmanteau import portmanteau_test, price_level_warnings
from outsample.inference.result import TestResult

_LABELS = {"ridge": "Ridge", "ols": "OLS", "portmanteau": "Portmanteau"}
_PORTMANTEAU_LAGS = 10


@reads_file
def mdh(
    source: Source,
    column: ColumnOption = None,
    difference: Annotated[
        bool, typer.Option("--difference", help="Test the changes; use this for prices.")
    ] = False,
    lags: Annotated[
        int, typer.Option(metavar="N", min=1, help="The lags that the learners see.")
    ] = 30,
    test_share: Annotated[
        float, typer.Option(metavar="SHARE", help="The share of the series that is predicted.")
    ] = 0.5,
    demean: Annotated[
        bool, typer.Option("--demean", help="Do not count a constant drift as predictability.")
    ] = False,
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

    if not 0 < test_share < 1:
        raise InputError(f"--test-share must lie strictly between 0 and 1, not {test_share:g}.")
    series = read_series(source, column, min_length=2)
    y = np.diff(series.values) if difference else series.values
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
    warnings = [text if difference else f"{text} Add --difference." for text in levels]
    warnings += [text for text in results["ols"].warnings if text not in levels]
    warnings += [
        f"The {_LABELS[name]} test is undefined: {result.undefined}"
        for name, result in results.items()
        if result.undefined
    ]
    for text in warnings:
        warn(text)

    if as_json:
        print_json(
            {
                "column": series.name,
                "difference": difference,
                "demean": demean,
                "lags": lags,
                "regressors": ridge.regressors,
                "penalty": ridge.penalty,
                "training_size": train,
                "test_size": ridge.nobs,
                "tests": [_entry(name, result) for name, result in results.items()],
                "warnings": warnings,
            }
        )
        return
    say(f"Martingale difference tests of {'the changes in ' * difference}{series.name}")
    say(
        f"Trained on {train} observations with {ridge.regressors} regressors; tested on the last "
        f"{ridge.nobs}.\n"
    )
    rows = [(_LABELS[n], r.statistic, format_pvalue(r.pvalue)) for n, r in results.items()]
    print_table(("test", "statistic", "p-value"), rows)
    say("\n" + ("On price levels these p-values mean little." if levels else _verdict(results)))


def _entry(name: str, result: TestResult) -> dict[str, Any]:
    return {
        "name": name,
        "statistic": result.statistic,
        "pvalue": result.pvalue,
        "undefined": result.undefined,
    }


def _verdict(results: dict[str, TestResult]) -> str:
    if all(result.undefined for result in results.values()):
        return "No test is defined for this series."
    if rejecting := [_LABELS[name] for name, result in results.items() if result.rejects()]:
        return f"Predictable at the 5% level, each test taken alone, by: {', '.join(rejecting)}."
    return "No test finds the series predictable at the 5% level."
