"""Tables 1 and 2: rejection rates in the simulation."""

import dataclasses

import pandas as pd

from outsample.reporting.exhibit import Table
from outsample.reporting.sampling import rate_cell
from outsample.studies.coroneo2024 import simulation_claims
from outsample.studies.coroneo2024.effects import HEADLINE_NOBS
from outsample.studies.coroneo2024.settings import Simulation

PAPER_REPLICATIONS = 10_000


def table1(rejections: pd.DataFrame, simulation: Simulation) -> Table:
    rates = rejections[rejections["variance"] == "bartlett"]
    table = _table(rates, simulation, "M", cautious="T", daring="T^(2/9)")
    headlines = simulation_claims.headlines(rejections, simulation.replications, HEADLINE_NOBS)
    return dataclasses.replace(table, claims=[*headlines, *table.claims])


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
            fitted=row.root > 0,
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
        claims=simulation_claims.details(rates, replications, symbol, cautious, daring),
    )
