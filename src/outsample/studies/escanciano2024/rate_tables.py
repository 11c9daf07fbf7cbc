"""Tables 4 to 6: the tests on exchange rates."""

import math

import pandas as pd

from outsample.datasets.fx import DAILY_PAIRS, MINUTE_PAIRS
from outsample.reporting.exhibit import Cell, Claim, Table
from outsample.studies.escanciano2024.labels import correlation_rows, split_label

_NOTE = "AP is the automatic Portmanteau test, on the test part. P-values below 0.05 are bold."


def table4(daily: pd.DataFrame) -> Table:
    """P-values for the daily rates."""
    is_hkd = daily["pair"] == "HKD/USD"
    others, hkd = daily[~is_hkd], daily[is_hkd].groupby("test")["pvalue"].min()
    lowest = others.loc[others["pvalue"].idxmin()]
    claims = [
        Claim(
            "No test rejects at 5% for any rate but the Hong Kong dollar's.",
            "holds" if lowest["pvalue"] >= 0.05 else "fails",
            f"The smallest p-value is {lowest['pvalue']:.3f}, of {lowest['test']} for "
            f"{lowest['pair']} at {split_label(lowest['test_share'])}.",
        ),
        Claim(
            "For the Hong Kong dollar, OLS and Ridge each reject at 5% at some split; AP does not.",
            "holds" if max(hkd["OLS"], hkd["Ridge"]) < 0.05 <= hkd["AP"] else "fails",
            "Smallest p-values: " + ", ".join(f"{t} {p:.3f}" for t, p in hkd.items()) + ".",
        ),
    ]
    return _pvalue_table(daily, DAILY_PAIRS, claims)


def table5(minute: pd.DataFrame) -> Table:
    """P-values for the one-minute rates."""
    statement = "Every test rejects at 5% for GBP/CAD."
    pvalues = minute.loc[minute["pair"] == "GBP/CAD", "pvalue"]
    if pvalues.empty:
        claim = Claim(statement, "inconclusive", "The data lack this pair.")
    else:
        evidence = f"The largest p-value is {pvalues.max():.3f}."
        claim = Claim(statement, "holds" if (pvalues < 0.05).all() else "fails", evidence)
    return _pvalue_table(minute, MINUTE_PAIRS, [claim])


def table6(correlations: pd.DataFrame) -> Table:
    """Correlations of GBP/USD's changes with the regressors."""
    nobs, values = correlations["nobs"].iloc[0], correlations["correlation"]
    band = 1.96 / math.sqrt(nobs)
    cells = [
        Cell(row, ("k", str(lag)), value, digits=2, bold=abs(value) > band)
        for row, lag, value in zip(
            correlation_rows(correlations), correlations["lag"], values, strict=True
        )
    ]
    share = (values.abs() > band).mean()
    claim = Claim.from_margin(
        "More correlations are significant than chance would give.",
        share - 0.05,
        math.sqrt(0.05 * 0.95 / len(values)),
        f"{share:.0%} of {len(values)} lie outside the 5% band; the largest in size is "
        f"{values.abs().max():.2f}.",
    )
    note = (
        f"Bold entries exceed 1.96/√P = {band:.3f} in size. That band assumes independent changes, "
        "and is too narrow where volatility clusters."
    )
    return Table(cells, ("Regressor",), f"{nobs:,} test observations", [note], [claim])


def _pvalue_table(tests: pd.DataFrame, pairs: tuple[str, ...], claims: list[Claim]) -> Table:
    pvalues = tests.set_index(["test_share", "test", "pair"])["pvalue"].to_dict()
    cells = []
    for share in tests["test_share"].unique():
        for test in ("OLS", "Ridge", "AP"):
            row = (split_label(share), test)
            for pair in pairs:
                if (pvalue := pvalues.get((share, test, pair))) is None:
                    cells.append(Cell(row, pair, None, note="the data lack this pair"))
                else:
                    note = "the test is undefined" if math.isnan(pvalue) else ""
                    cells.append(Cell(row, pair, pvalue, bold=pvalue < 0.05, note=note))
    size = f"up to {tests['size'].max():,} changes of each rate"
    return Table(cells, ("Split", "Test"), size, [_NOTE], claims)
