"""What sections 4, 5 and 7 say of the figures, which print no numbers.

Loose words are given numbers here: "near the unit root" is c ≥ -6, "far from it" is the least c,
and risks are "alike" within 5%.
"""

import pandas as pd

from outsample.reporting.exhibit import Claim
from outsample.studies.kejriwal2023.risks import Risks, difference, judge

_NEAR = "c >= -6"
_FAR = "c == c.min()"
_ALIKE = 0.05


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


def feasible_weight_claims(risks: Risks) -> list[Claim]:
    """Figure 2."""
    return [
        *judge(
            "APE averaging has less risk than the unrestricted model at every c.",
            risks.lead("ape averaging", "unrestricted"),
        ),
        *judge(
            "APE averaging has less risk than the restricted model, except near the unit root.",
            risks.lead("ape averaging", "restricted").query(f"not {_NEAR}"),
        ),
    ]


def known_order_claims(risks: Risks, start: int) -> list[Claim]:
    """Figures 3 to 5; ``start`` is m_h."""
    ape, mallows, cv = f"ape averaging from {start}", "mallows averaging", "cv averaging"
    selections = [average.replace("averaging", "selection") for average in (ape, mallows, cv)]
    mallows_lead = risks.lead(mallows, cv)
    if risks.points["k"].iloc[0] > 0:
        return [
            *judge(
                "APE averaging has the least risk of the six methods at every T, c and h.",
                risks.lead(ape, mallows, cv, *selections),
            ),
            *judge("APE averaging beats the benchmark at every T, c and h.", risks.lead(ape, "ar")),
            *judge(
                "Mallows and cross-validation averaging are mostly alike up to h = 3.",
                _alike(risks, mallows, cv).query("h <= 3"),
                mostly=True,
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
    short = "T == 100 and h >= 6"
    return [
        *judge("Near the unit root, general averaging mostly beats partial.", near, mostly=True),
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
            "Beyond h = 1, Mallows weights mostly beat cross-validation weights.",
            pd.concat([mallows_lead, risks.lead("mpa", "cpa")]).query("h > 1"),
            mostly=True,
        ),
        *judge(
            "MGA's lead over CGA is mostly larger at h = 12 than at h = 3.",
            difference(mallows_lead.query("h == h.max()"), mallows_lead.query("h == 3"))
            if {3, 12} <= set(risks.points["h"])
            else gain.iloc[:0],
            mostly=True,
        ),
    ]


def start_claims(rule: str, saved: dict[str, pd.DataFrame]) -> list[Claim]:
    """Figures A1 and A2, from the share of risk that the best m_h saves under each rule."""
    if rule == "selection":
        return judge(
            "The choice of m_h mostly matters more for selection than for averaging.",
            difference(saved["selection"], saved["averaging"]),
            mostly=True,
        )
    return judge(
        "No other m_h lowers the risk of APE averaging by more than 5%.",
        saved[rule].assign(value=0.05 - saved[rule]["value"]),
    )
