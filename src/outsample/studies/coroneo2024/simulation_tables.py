"""Tables 1 and 2: rejection rates in the simulation."""

import math

import pandas as pd

from outsample.reporting.errors import rate_cell, rate_error
from outsample.reporting.exhibit import Claim, Table
from outsample.studies.coroneo2024.settings import Simulation

PAPER_REPLICATIONS = 10_000


def table1(rejections: pd.DataFrame, simulation: Simulation) -> Table:
    rates = rejections[rejections["variance"] == "bartlett"]
    return _table(rates, simulation, "M", cautious="T", daring="T^(2/9)")


def table2(rejections: pd.DataFrame, simulation: Simulation) -> Table:
    rates = rejections[rejections["variance"] == "daniell"]
    return _table(rates, simulation, "m", cautious="1", daring="T^(2/3)")


def _table(
    rates: pd.DataFrame, simulation: Simulation, symbol: str, *, cautious: str, daring: str
) -> Table:
    """``cautious`` and ``daring`` name the rules that allow the most and least dependence."""
    replications = simulation.replications
    ordered = rates.sort_values(["nobs", "mean"], ascending=[True, False], kind="stable")
    cells = [
        rate_cell(
            (f"E(d)={row.mean}, T={row.nobs}", row.rule),
            f"φ={row.root:g}",
            row.rate,
            replications,
            PAPER_REPLICATIONS,
        )
        for row in ordered.itertuples()
    ]
    return Table(
        cells,
        row_headers=("Design", symbol),
        size=f"{replications:,} replications (the paper has {PAPER_REPLICATIONS:,})",
        notes=(
            "Two-sided tests at the 5% level. Rows with E(d)=0 give the size, and those with "
            f"E(d)=-1 the power. {symbol} is rounded down.",
        ),
        claims=_claims(rates, replications, symbol, cautious, daring),
    )


def _claims(
    rates: pd.DataFrame, replications: int, symbol: str, cautious: str, daring: str
) -> list[Claim]:
    by_root = rates.pivot(index=["mean", "nobs", "rule"], columns="root", values="rate")
    size, power = by_root.loc[0], by_root.loc[-1]
    weakest, strongest = by_root.columns.min(), by_root.columns.max()
    middle = min(by_root.columns.drop(weakest), key=lambda root: abs(root - 0.85))
    top = size[strongest].unstack("rule")

    def exceeds(statement: str, larger: pd.Series, smaller: pd.Series) -> Claim:
        """Judge an inequality in every row by the row where it is closest to failing."""
        row = (larger - smaller).idxmin()
        error = math.hypot(*(rate_error(x[row], replications) for x in (larger, smaller)))
        evidence = f"The closest case is {larger[row]:.3f} against {smaller[row]:.3f}."
        return Claim.from_margin(statement, larger[row] - smaller[row], error, evidence)

    def near(statement: str, gaps: pd.Series, tolerance: float, error: float) -> Claim:
        largest = gaps.abs().max()
        evidence = f"The largest gap is {largest:.3f}; we take {tolerance} as the limit."
        return Claim.from_margin(statement, tolerance - largest, error, evidence)

    return [
        near(
            f"At φ={weakest:g} the size is about 5%, at every bandwidth.",
            size[weakest] - 0.05,
            0.02,
            rate_error(0.05, replications),
        ),
        exceeds(
            f"The size is larger at φ={middle:g} than at φ={weakest:g}.",
            size[middle],
            size[weakest],
        ),
        exceeds(
            f"At φ={strongest:g} {symbol}={daring} has a worse size than {symbol}={cautious}.",
            top[daring],
            top[cautious],
        ),
        exceeds(
            f"Power falls between φ={weakest:g} and φ={middle:g}.", power[weakest], power[middle]
        ),
        near(
            f"At φ={strongest:g} a false null is rejected about as often as a true one.",
            power[strongest] - size[strongest],
            0.05,
            math.sqrt(2) * rate_error(0.5, replications),
        ),
    ]
