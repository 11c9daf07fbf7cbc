"""Tables 4 to 6: the tests on exchange rates."""

import math
from functools import partial

import pandas as pd

from outsample.datasets.fx import DAILY_PAIRS, MINUTE_PAIRS
from outsample.reporting.claims import judge
from outsample.reporting.exhibit import Cell, Claim, Effect, Table
from outsample.reporting.sampling import rate_error
from outsample.studies.escanciano2024.labels import (
    UNRECOVERED,
    correlation_rows,
    other_regressors,
    split_label,
)
from outsample.studies.escanciano2024.settings import Learners

HKD = "HKD/USD"
_MINUTES = "the authors' 6,000 minutes"
_NOTE = "AP is the automatic Portmanteau test, on the test part. P-values below 0.05 are bold."


def _pvalues(tests: pd.DataFrame, pair: str, test: str = "", share: float = 0.0) -> pd.Series:
    """Those of one pair, and if given of one test or test share; a NaN if there are none."""
    rows = tests[tests["pair"] == pair]
    rows = rows[rows["test"].isin([test]) | (not test)]
    rows = rows[rows["test_share"].isin([share]) | (not share)]
    return rows["pvalue"] if len(rows) else pd.Series([math.nan])


def _rejects(name: str, *pvalues: pd.Series) -> Effect:
    return Effect(name, float(pd.concat(pvalues).to_numpy().max()), "below", 0.05)


def _accepts(name: str, *pvalues: pd.Series) -> Effect:
    return Effect(name, float(pd.concat(pvalues).to_numpy().min()), "above", 0.05)


def table4(daily: pd.DataFrame, design: Learners | None = None) -> Table:
    """P-values for the daily rates."""
    others = [_pvalues(daily, pair) for pair in DAILY_PAIRS if pair != HKD]
    claim = partial(
        judge,
        where="Section 4.3, Table 4",
        obstacle=other_regressors(design),
        unrecovered=UNRECOVERED,
        fitted=True,
    )
    claims = [
        claim(
            "The learners find the Hong Kong dollar's daily changes predictable, where the "
            "Portmanteau test does not.",
            _rejects("Ridge's p-value for HKD at π=1", _pvalues(daily, HKD, "Ridge", 0.5)),
            _rejects("OLS's p-value for HKD at π=0.25", _pvalues(daily, HKD, "OLS", 0.2)),
            _accepts("The Portmanteau test's least p-value for HKD", _pvalues(daily, HKD, "AP")),
            key="Hong Kong",
            caveat="It is an illustration, which neither the abstract nor the conclusion mentions.",
        ),
        claim(
            "No test rejects at 5% for any rate but the Hong Kong dollar's.",
            _accepts("Least p-value", *others),
        ),
    ]
    return pvalue_table(daily, DAILY_PAIRS, claims, fitted=True)


def table5(minute: pd.DataFrame) -> Table:
    """P-values for the one-minute rates."""
    ridge, *others = (_pvalues(minute, "GBP/USD", test, 0.5) for test in ("Ridge", "OLS", "AP"))
    calm = (_pvalues(minute, pair) for pair in ("USD/CAD", "USD/JPY", "EUR/USD"))
    claim = partial(judge, where="Section 4.3, Table 5", unrecovered=_MINUTES)
    claims = [
        claim(
            "Every test rejects at 5% for GBP/CAD.",
            _rejects("Largest p-value", _pvalues(minute, "GBP/CAD")),
        ),
        claim(
            "For GBP/USD at π=1, Ridge rejects at 5%, and the two other tests do not.",
            _rejects("Ridge's p-value", ridge),
            _accepts("The others' least", *others),
        ),
        claim(
            "No test rejects at 5% for USD/CAD, USD/JPY or EUR/USD.",
            _accepts("Least p-value", *calm),
        ),
    ]
    return pvalue_table(minute, MINUTE_PAIRS, claims)


def table6(correlations: pd.DataFrame) -> Table:
    """Correlations of GBP/USD's changes with the regressors."""
    nobs, values = correlations["nobs"].iloc[0], correlations["correlation"]
    band = 1.96 / math.sqrt(nobs)
    cells = [
        Cell(row, ("k", str(lag)), value, digits=2, kind="statistic", bold=abs(value) > band)
        for row, lag, value in zip(
            correlation_rows(correlations), correlations["lag"], values, strict=True
        )
    ]
    share = Effect("Share outside the 5% band", float((values.abs() > band).mean()), "above", 0.05)
    claim = judge(
        "More correlations are significant than chance would give.",
        share.with_error(rate_error(0.05, len(values))),
        where="Section 4.3, Table 6",
        evidence=f"The largest of the {len(values)} in size is {values.abs().max():.2f}.",
        unrecovered=_MINUTES,
    )
    note = (
        f"Bold entries exceed 1.96/√P = {band:.3f} in size. That band assumes independent changes, "
        "and is too narrow where volatility clusters."
    )
    return Table(cells, ("Regressor",), f"{nobs:,} test observations", [note], [claim])


def pvalue_table(
    tests: pd.DataFrame, pairs: tuple[str, ...], claims: list[Claim], *, fitted: bool = False
) -> Table:
    """A row for each split and test, and a column for each pair."""
    pvalues = tests.set_index(["test_share", "test", "pair"])["pvalue"].to_dict()
    entry = partial(Cell, kind="p-value", fitted=fitted)
    cells = []
    for share in tests["test_share"].unique():
        for test in ("OLS", "Ridge", "AP"):
            row = (split_label(share), test)
            for pair in pairs:
                if (pvalue := pvalues.get((share, test, pair))) is None:
                    cells.append(entry(row, pair, None, note="the data lack this pair"))
                else:
                    note = "the test is undefined" if math.isnan(pvalue) else ""
                    cells.append(entry(row, pair, pvalue, bold=pvalue < 0.05, note=note))
    size = f"up to {tests['size'].max():,} changes of each rate"
    return Table(cells, ("Split", "Test"), size, [_NOTE], claims)
