"""The paper's statements about the simulation, checked on our rejection rates."""

import math
from functools import partial
from typing import Literal

import pandas as pd

from outsample.reporting.claims import judge, worst_case
from outsample.reporting.exhibit import Claim, Effect
from outsample.reporting.sampling import rate_error
from outsample.studies.coroneo2024 import effects


def headlines(rejections: pd.DataFrame, replications: int, nobs: int) -> list[Claim]:
    """The abstract's two findings, on the mean rate of the tests at the sample size ``nobs``."""
    rates = rejections[rejections["nobs"] == nobs]
    # The tests share their draws, so the error of their mean is at most the mean of their own.
    rates = rates.assign(error=[rate_error(rate, replications) for rate in rates["rate"]])
    size, power = (
        rates[rows].groupby("root")[["rate", "error"]].mean().reindex(effects.HEADLINE_ROOTS)
        for rows in (rates["mean"] == 0, rates["mean"] != 0)
    )

    def gap(
        name: str, first: pd.Series, second: pd.Series, side: Literal["below", "above"], at: float
    ) -> Effect:
        effect = Effect(name, first["rate"] - second["rate"], side, at)
        return effect.with_error(math.hypot(first["error"], second["error"]))

    spurious = size.loc[0.99]
    headline = partial(judge, where="Abstract; Tables 1 and 2", headline=True, fitted=True)
    evidence = f"These are means over the bandwidths of Tables 1 and 2, at T={nobs}."
    return [
        headline(
            "The Diebold-Mariano test loses power as the loss differential grows more dependent.",
            *(
                gap(effects.POWER_LOST.format(a, b), power.loc[a], power.loc[b], "above", 0)
                for a, b in effects.STEPS
            ),
            key="power",
            evidence=evidence,
        ),
        headline(
            "Near a unit root the test has no power, and spuriously rejects a true null.",
            Effect(effects.SIZE, spurious["rate"], "above", 0.1).with_error(spurious["error"]),
            gap(effects.POWER_LESS_SIZE, power.loc[0.99], spurious, "below", 0.05),
            key="spurious",
            evidence=f"{evidence} We take twice the level as spurious, and under 0.05 as no power.",
        ),
    ]


def details(
    rates: pd.DataFrame, replications: int, symbol: str, cautious: str, daring: str
) -> list[Claim]:
    """What section 4 says of one table, whose extreme rules are ``cautious`` and ``daring``."""
    by_root = rates.pivot(index=["mean", "nobs", "rule"], columns="root", values="rate")
    size, power = by_root.loc[0], by_root.loc[-1]
    weakest, strongest = by_root.columns.min(), by_root.columns.max()
    middle = min(by_root.columns.drop(weakest), key=lambda root: abs(root - 0.85))
    top = size[strongest].unstack("rule")

    def errors(*columns: pd.Series) -> pd.Series:
        variances = (x.map(lambda rate: rate_error(rate, replications)) ** 2 for x in columns)
        return sum(variances) ** 0.5

    def exceeds(larger: pd.Series, smaller: pd.Series) -> Effect:
        return worst_case("Least excess", larger - smaller, errors(larger, smaller), "above", 0)

    def within(limit: float, gaps: pd.Series, *columns: pd.Series) -> Effect:
        return worst_case("Largest gap", gaps.abs(), errors(*columns), "below", limit)

    claim = partial(judge, where="Section 4", fitted=True)
    return [
        claim(
            f"At φ={weakest:g} the size is within 0.02 of 5%, at every bandwidth.",
            within(0.02, size[weakest] - 0.05, size[weakest]),
            fitted=bool(weakest > 0),
        ),
        claim(
            f"The size is larger at φ={middle:g} than at φ={weakest:g}.",
            exceeds(size[middle], size[weakest]),
        ),
        claim(
            f"At φ={strongest:g} {symbol}={daring} has a worse size than {symbol}={cautious}.",
            exceeds(top[daring], top[cautious]),
        ),
        claim(
            f"Power falls between φ={weakest:g} and φ={middle:g}.",
            exceeds(power[weakest], power[middle]),
        ),
        claim(
            f"At φ={strongest:g} a false null is rejected as often as a true one, to within 0.05.",
            within(0.05, power[strongest] - size[strongest], power[strongest], size[strongest]),
        ),
    ]
