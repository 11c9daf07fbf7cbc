"""Tables 1 and 2: rejection rates in the simulation."""

import dataclasses
import math
from typing import Any

import pandas as pd

from outsample.reporting.exhibit import Claim, Effect, Table
from outsample.reporting.sampling import rate_cell, rate_error
from outsample.studies.coroneo2024.settings import Simulation

PAPER_REPLICATIONS = 10_000
#: The headline claims take this sample size, since Table 1 cannot be read in full at the other.
HEADLINE_NOBS = 50


def table1(rejections: pd.DataFrame, simulation: Simulation) -> Table:
    rates = rejections[rejections["variance"] == "bartlett"]
    table = _table(rates, simulation, "M", cautious="T", daring="T^(2/9)")
    headlines = _headlines(rejections, simulation.replications)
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
        claims=_claims(rates, replications, symbol, cautious, daring),
    )


def _headlines(rejections: pd.DataFrame, replications: int) -> list[Claim]:
    """The abstract's two findings, on the mean rate of the ten bandwidths of Tables 1 and 2."""

    def rate(mean: int, root: float) -> tuple[float, float]:
        """The bandwidths share their draws, so the error of their mean is at most their own."""
        rates = rejections.query(f"nobs == {HEADLINE_NOBS} & mean == {mean} & root == {root}")[
            "rate"
        ]
        return rates.mean(), rates.map(lambda r: rate_error(r, replications)).mean()

    def gap(
        name: str,
        first: tuple[float, float],
        second: tuple[float, float],
        side: Any,
        boundary: float,
    ) -> Effect:
        effect = Effect(name, first[0] - second[0], side, boundary)
        return effect.with_error(math.hypot(first[1], second[1]))

    size = rate(0, 0.99)
    evidence = f"These are means over the ten bandwidths of Tables 1 and 2, at T={HEADLINE_NOBS}."
    return [
        Claim.from_effects(
            "The Diebold-Mariano test loses power as the loss differential grows more dependent.",
            *(
                gap(
                    f"Power lost as the root goes from {a} to {b}",
                    rate(-1, a),
                    rate(-1, b),
                    "above",
                    0,
                )
                for a, b in ((0, 0.5), (0.5, 0.85))
            ),
            evidence=evidence,
            headline=True,
            fitted=True,
        ),
        Claim.from_effects(
            "Near a unit root the test has no power, and spuriously rejects a true null.",
            Effect("Size of the 5% test at a root of 0.99", size[0], "above", 0.1).with_error(
                size[1]
            ),
            gap("Power less size at a root of 0.99", rate(-1, 0.99), size, "below", 0.05),
            evidence=f"{evidence} We take twice the level as spurious, and under 0.05 as no power.",
            headline=True,
            fitted=True,
        ),
    ]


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
        return Claim.from_margin(
            statement, larger[row] - smaller[row], error, evidence, fitted=True
        )

    def near(statement: str, gaps: pd.Series, tolerance: float, error: float, root: float) -> Claim:
        largest = gaps.abs().max()
        evidence = f"The largest gap is {largest:.3f}; we take {tolerance} as the limit."
        return Claim.from_margin(statement, tolerance - largest, error, evidence, fitted=root > 0)

    return [
        near(
            f"At φ={weakest:g} the size is about 5%, at every bandwidth.",
            size[weakest] - 0.05,
            0.02,
            rate_error(0.05, replications),
            weakest,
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
            strongest,
        ),
    ]
