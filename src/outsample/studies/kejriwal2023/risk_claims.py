"""What sections 4, 5 and 7 say of the figures, which print no numbers.

Loose words are given numbers here: "near the unit root" is c ≥ -6, "very near" c ≥ -2, and "far
from it" the least c. Risks are "alike" within 5%, and "close" to the infeasible optimum within 25%.
"""

import itertools
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from outsample.numerics.arrays import Array
from outsample.reporting.claims import left_open, worst_case
from outsample.reporting.exhibit import Claim
from outsample.studies.kejriwal2023.labels import HORIZONS
from outsample.studies.kejriwal2023.risks import Risks, difference, judge, place

_NEAR, _VERY_NEAR = "c >= -6", "c >= -2"
_FAR = "c == c.min()"
_ALIKE, _CLOSE = 0.05, 0.25
_FEWEST_REPLICATIONS = 100  # with fewer, the skewed losses make standard errors unreliable


def at_this_size(claims: list[Claim], risks: Risks) -> list[Claim]:
    """The claims, left open if the replications are too few."""
    count = risks.replications
    obstacle = f"only {count} replications" if count < _FEWEST_REPLICATIONS else ""
    return [left_open(claim, obstacle) for claim in claims]


def _ratio_claim(
    statement: str, name: str, ratios: pd.DataFrame, bound: float, **marks: Any
) -> Claim:
    """The claim that all ``ratios`` are below ``bound``; it shows the worst near the root too."""
    parts = {"worst c ≥ −6": ratios.query(_NEAR), "worst c": ratios}
    effects = [
        worst_case(f"{name}, {where}", part["value"], part["error"], "below", bound, digits=2)
        for where, part in parts.items()
        if not part.empty
    ]
    evidence = (
        f"Below {bound:g} in {(ratios['value'] < bound).sum()} of {len(ratios)} comparisons; the "
        f"worst is at {place(ratios.iloc[int(ratios['value'].argmax())])}."
    )
    claim = Claim.from_effects(statement, *effects, evidence=evidence, **marks)
    spans = {-20, 0} <= set(ratios["c"]) and set(ratios["h"]) == set(HORIZONS)
    return left_open(claim, "" if spans else "another range of c or h than the paper's")


def _alike(risks: Risks, first: str, second: str) -> pd.DataFrame:
    lead = risks.lead(first, second)
    return lead.assign(value=_ALIKE - lead["value"].abs())


def in_sample_claims(risks: Risks) -> list[Claim]:
    """Figure 1."""
    ratio = risks.ratio("unrestricted without trend", "in-sample without trend")
    gap = ratio.assign(value=(ratio["value"] - 1).abs())
    return judge(
        "Forecast risk and in-sample error are further apart at the unit root than far from it.",
        difference(gap.query("c == c.max()"), gap.query(_FAR)),
    )


def optimal_weights(risks: Risks) -> dict[str, Array]:
    """The risk at Corollary 1's weight, which takes knowledge of c, as a sum of three moments."""
    restricted, free, product = map(risks.mean, ("restricted", "unrestricted", "product"))
    w = np.clip((restricted - product) / (restricted + free - 2 * product), 0, 1)
    return {"unrestricted": w**2, "restricted": (1 - w) ** 2, "product": 2 * w * (1 - w)}


def feasible_weight_claims(risks: Risks) -> list[Claim]:
    """Figure 2."""
    return [
        _ratio_claim(
            "Averaging by accumulated prediction errors (APE) comes close to the optimal average.",
            "APE's risk over the optimal average's",
            risks.ratio("ape averaging", optimal_weights(risks)),
            1 + _CLOSE,
            headline=True,
            caveat="The paper gives no number for “close”; we allow 25% more risk.",
        ),
        *judge(
            "APE averaging has less risk than the unrestricted model at every c.",
            risks.lead("ape averaging", "unrestricted"),
        ),
        *judge(
            "APE averaging has less risk than the restricted model, unless c is very near 0.",
            risks.lead("ape averaging", "restricted").query(f"not {_VERY_NEAR}"),
        ),
    ]


def known_order_claims(risks: Risks, start: int) -> list[Claim]:
    """Figures 3 to 5; ``start`` is m_h."""
    ape, mallows, cv = f"ape averaging from {start}", "mallows averaging", "cv averaging"
    selections = [average.replace("averaging", "selection") for average in (ape, mallows, cv)]
    mallows_lead = risks.lead(mallows, cv)
    if (lags := risks.points["k"].iloc[0]) > 0:
        return [
            _ratio_claim(
                "In simulations with lags, APE averaging has the least risk at every persistence "
                "and horizon.",
                "APE's risk over its best rival's",
                pd.concat([risks.ratio(ape, rival) for rival in (mallows, cv, *selections)]),
                1,
                headline=bool(lags == 6),  # the middle one of the paper's three designs
                caveat=f"With {lags} known lags. Persistence runs from c = −20 to the unit root.",
                fitted=True,
            ),
            *judge(
                "APE averaging beats the benchmark at every T, c and h.",
                risks.lead(ape, "ar"),
                fitted=True,
            ),
            *judge(
                "Mallows and cross-validation averaging are alike up to h = 3.",
                _alike(risks, mallows, cv).query("h <= 3"),
            ),
            *judge(
                "From h = 6, Mallows averaging beats cross-validation averaging at every c.",
                mallows_lead.query("h >= 6"),
            ),
        ]
    over_selection = pd.concat(map(risks.lead, (ape, mallows, cv), selections))
    over_rivals = risks.lead(ape, mallows, cv)
    far = f"T == 200 and {_FAR}"
    return [
        *judge("Averaging mostly beats selection by its criterion.", over_selection, mostly=True),
        *judge(
            "At T = 100, APE averaging beats the two other averages at every c and h.",
            over_rivals.query("T == 100"),
        ),
        *judge(
            "At T = 200, APE averaging beats the two other averages near the unit root.",
            over_rivals.query(f"T == 200 and {_NEAR}"),
        ),
        *judge(
            "At T = 200 and far from the unit root, the benchmark beats all three averages.",
            pd.concat([risks.lead("ar", average).query(far) for average in (ape, mallows, cv)]),
        ),
        *judge(
            "At T = 200 and far from the unit root, the unrestricted model of the true order (the "
            "other reading of the benchmark) beats all three averages.",
            risks.lead("unrestricted", ape, mallows, cv).query(far),
        ),
        *judge(
            "At h = 1, Mallows and cross-validation averaging are alike at every c.",
            _alike(risks, mallows, cv).query("h == 1"),
        ),
        *judge(
            "At h = 3 and 6, Mallows averaging beats cross-validation averaging at every c.",
            mallows_lead.query("h in (3, 6)"),
        ),
        *judge(
            "At h = 12, Mallows averaging beats cross-validation at the unit root, and loses to it "
            "far from there.",
            pd.concat([mallows_lead.query("c == 0"), risks.lead(cv, mallows).query(_FAR)]).query(
                "h == 12"
            ),
        ),
    ]


def unknown_order_claims(risks: Risks) -> list[Claim]:
    """Figures 6 to 8."""
    gain = pd.concat(map(risks.lead, ("mga", "cga", "aga"), ("mpa", "cpa", "apa")))
    near = gain.query(_NEAR)
    mallows_lead = risks.lead("mga", "cga")
    longer = [mallows_lead[mallows_lead["h"] == h] for h in risks.points["h"].unique() if h > 1]
    growth = [difference(later, earlier) for earlier, later in itertools.pairwise(longer)]
    short = "T == 100 and h >= 6"
    claims = [
        *judge(
            "Near the unit root, general averaging mostly saves over 5% of partial's risk.",
            near.assign(value=near["value"] - _ALIKE),
            mostly=True,
        ),
        *judge(
            "Far from the unit root, general averaging mostly has more risk than partial.",
            gain.assign(value=-gain["value"]).query(_FAR),
            mostly=True,
        ),
        *judge(
            "Near the unit root, general averaging mostly gains more at the larger T.",
            difference(near.query("T == T.max()"), near.query("T == T.min()")),
            mostly=True,
        ),
        *judge(
            "Apart from h ≥ 6 at T = 100, AGA has less risk than MGA and CGA at every c.",
            risks.lead("aga", "mga", "cga").query(f"not ({short})"),
        ),
        *judge(
            "For h ≥ 6 at T = 100, MGA beats AGA and CGA far from the unit root.",
            risks.lead("mga", "aga", "cga").query(f"{short} and {_FAR}"),
        ),
        *judge(
            "At h = 1, cross-validation weights mostly beat Mallows weights.",
            pd.concat([risks.lead("cga", "mga"), risks.lead("cpa", "mpa")]).query("h == 1"),
            mostly=True,
        ),
        *judge(
            "At each longer horizon, Mallows weights mostly beat cross-validation weights.",
            pd.concat([mallows_lead, risks.lead("mpa", "cpa")]).query("h > 1"),
            mostly=True,
        ),
        *judge(
            "From h = 3, MGA's lead over CGA mostly grows with each horizon.",
            pd.concat([gain.iloc[:0], *growth]),
            mostly=True,
        ),
    ]
    # All rest on the sample that the sub-models share.
    return [replace(claim, fitted=True) for claim in claims]


def start_claims(rule: str, saved: dict[str, pd.DataFrame]) -> list[Claim]:
    """Figures A1 and A2, from the share of risk that the best m_h saves under each rule."""
    if rule == "selection":
        return judge(
            "The choice of m_h mostly matters more for selection than for averaging.",
            difference(saved["selection"], saved["averaging"]),
            mostly=True,
            fitted=True,
        )
    return judge(
        "No other m_h lowers the risk of APE averaging by more than 5%.",
        saved[rule].assign(value=0.05 - saved[rule]["value"]),
        fitted=True,
    )
