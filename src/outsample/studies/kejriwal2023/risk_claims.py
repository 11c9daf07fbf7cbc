"""What sections 4, 5 and 7 say of the figures, which print no numbers.

Loose words are given numbers here: "near the unit root" is c ≥ -6, "very near" c ≥ -2, "far from
it" the least c, and risks are "alike" within 5%.

With a known lag order the text defines each method but for its first sample, which the robustness
grid varies, so those claims can fail. With an unknown order they hang on more that it leaves open.
"""

import itertools
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from outsample.numerics.arrays import Array
from outsample.reporting.claims import judge, too_few, worst_case
from outsample.reporting.exhibit import Claim, Effect
from outsample.studies.kejriwal2023.labels import HORIZONS
from outsample.studies.kejriwal2023.risks import Risks, difference, least_margin, place

_NEAR, _VERY_NEAR = "c >= -6", "c >= -2"
_FAR = "c == c.min()"
_ALIKE = 0.05
_FEWEST_REPLICATIONS = 100  # with fewer, the skewed losses make standard errors unreliable
_FIGURE = {0: 3, 6: 4, 12: 5}  # by true lag order, if that is known; else three further on
_AS_DESCRIBED = (
    "The root is 1 + c/T, with c from −20 to 0, and near one if c ≥ −6. This is APE as the paper "
    "describes it; the authors' own seems to depart from that (see Table 3)."
)


def _obstacle(risks: Risks) -> str:
    return too_few(risks.replications, "replications", _FEWEST_REPLICATIONS)


def _on_curves(
    risks: Risks, statement: str, margins: pd.DataFrame, *, mostly: bool = False, **marks: Any
) -> Claim:
    """The claim that the ``margins`` are positive; other settings may leave none to judge."""
    if margins.empty:
        return judge(statement, **marks)
    effect, evidence = least_margin(margins, mostly=mostly)
    return judge(statement, effect, evidence=evidence, obstacle=_obstacle(risks), **marks)


def _worst_ratios(name: str, ratios: pd.DataFrame) -> list[Effect]:
    """The largest of the ``ratios`` near the unit root, and anywhere; the paper has all below 1."""
    parts = {"near a unit root": ratios.query(_NEAR), "at worst": ratios}
    return [
        worst_case(f"{name}, {where}", part["value"], part["error"], "below", 1, digits=2)
        for where, part in parts.items()
        if not part.empty
    ]


def _tally(ratios: pd.DataFrame) -> str:
    """Where APE is ahead of all its rivals in ``ratios``."""
    worst = ratios.groupby(["k", "T", "c", "h"], as_index=False)["value"].max()
    near = worst.query(_NEAR)
    return (
        f"APE is ahead at {(worst['value'] < 1).sum()} of {len(worst)} points, and at "
        f"{(near['value'] < 1).sum()} of the {len(near)} near the unit root."
    )


def _worst_place(ratios: pd.DataFrame) -> str:
    return f"The worst point is {place(ratios.iloc[int(ratios['value'].argmax())])}."


def _other_grid(risks: Risks) -> str:
    spans = {-20, 0} <= set(risks.points["c"]) and set(risks.points["h"]) == set(HORIZONS)
    return "" if spans else "another range of c or h than the paper's"


def _alike(risks: Risks, first: str, second: str) -> pd.DataFrame:
    lead = risks.lead(first, second)
    return lead.assign(value=_ALIKE - lead["value"].abs())


def in_sample_claims(risks: Risks) -> list[Claim]:
    """Figure 1."""
    ratio = risks.ratio("unrestricted without trend", "in-sample without trend")
    gap = ratio.assign(value=(ratio["value"] - 1).abs())
    claim = _on_curves(
        risks,
        "Forecast risk and in-sample error are further apart at the unit root than far from it.",
        difference(gap.query("c == c.max()"), gap.query(_FAR)),
        where="Section 4, Figure 1",
    )
    return [claim]


def optimal_weights(risks: Risks) -> dict[str, Array]:
    """The risk at Corollary 1's weight, which takes knowledge of c, as a sum of three moments."""
    restricted, free, product = map(risks.mean, ("restricted", "unrestricted", "product"))
    w = np.clip((restricted - product) / (restricted + free - 2 * product), 0, 1)
    return {"unrestricted": w**2, "restricted": (1 - w) ** 2, "product": 2 * w * (1 - w)}


def below_unrestricted(risks: Risks, obstacle: str = "") -> Claim:
    """The headline of Figure 2."""
    ratios = risks.ratio("ape averaging", "unrestricted")
    to_optimum = risks.ratio("ape averaging", optimal_weights(risks))["value"]
    return judge(
        "Averaging by accumulated prediction errors (APE) is close to optimal: in long series it "
        "has less risk than the unrestricted model, however persistent they are.",
        *_worst_ratios("APE's risk over the unrestricted model's", ratios),
        where="Abstract; section 5, Figure 2",
        key="below unrestricted",
        headline=True,
        evidence=f"{_worst_place(ratios)} APE has {to_optimum.min():.2f} to "
        f"{to_optimum.max():.2f} times the risk of the optimal average.",
        caveat=f"{_tally(ratios)} {_AS_DESCRIBED} The text gives no range of c for this figure, so "
        "we take that of section 7.",
        obstacle=_obstacle(risks) or obstacle,
    )


def feasible_weight_claims(risks: Risks) -> list[Claim]:
    """Figure 2."""
    return [
        below_unrestricted(risks, _other_grid(risks)),
        _on_curves(
            risks,
            "APE averaging has less risk than the restricted model, unless c is very near 0.",
            risks.lead("ape averaging", "restricted").query(f"not {_VERY_NEAR}"),
            where="Section 5, Figure 2",
        ),
    ]


def best_with_lags(risks: Risks, start: int, obstacle: str = "") -> Claim:
    """The headline of Figure 4, and the same of Figure 5; ``start`` is the paper's mₕ."""
    lags = int(risks.points["k"].iloc[0])
    rivals = ("mallows averaging", "cv averaging", "mallows selection", "cv selection")
    ratios = pd.concat([risks.ratio(f"ape averaging from {start}", rival) for rival in rivals])
    return judge(
        f"In simulations with {lags} known lags, APE averaging has less risk than Mallows's "
        "criterion and cross-validation give, at every persistence and horizon.",
        *_worst_ratios("APE's risk over its best rival's", ratios),
        where=f"Section 7.3, Figure {_FIGURE[lags]}",
        key=f"best with {lags} lags",
        headline=lags == 6,  # the middle one of the paper's three designs
        evidence=_worst_place(ratios),
        caveat=f"{_tally(ratios)} {_AS_DESCRIBED}",
        obstacle=_obstacle(risks) or obstacle,
        fitted=True,
    )


def _with_lags(risks: Risks, start: int, lags: int) -> list[Claim]:
    ape, mallows, cv = f"ape averaging from {start}", "mallows averaging", "cv averaging"
    where = f"Section 7.3, Figure {_FIGURE[lags]}"
    return [
        best_with_lags(risks, start, _other_grid(risks)),
        _on_curves(
            risks,
            "APE averaging beats the benchmark at every T, c and h.",
            risks.lead(ape, "ar"),
            where=where,
            key="APE beats benchmark",
            fitted=True,
        ),
        _on_curves(
            risks,
            "Mallows and cross-validation averaging are alike up to h = 3.",
            _alike(risks, mallows, cv).query("h <= 3"),
            where=where,
        ),
        _on_curves(
            risks,
            "From h = 6, Mallows averaging beats cross-validation averaging at every c.",
            risks.lead(mallows, cv).query("h >= 6"),
            where=where,
        ),
    ]


def known_order_claims(risks: Risks, start: int) -> list[Claim]:
    """Figures 3 to 5; ``start`` is the paper's mₕ."""
    ape, mallows, cv = averages = f"ape averaging from {start}", "mallows averaging", "cv averaging"
    if (lags := int(risks.points["k"].iloc[0])) > 0:
        return _with_lags(risks, start, lags)
    selections = [average.replace("averaging", "selection") for average in averages]
    over_rivals, mallows_lead = risks.lead(ape, mallows, cv), risks.lead(mallows, cv)
    claim = partial(_on_curves, risks, where="Section 7.3, Figure 3")
    benchmark = partial(claim, key="benchmark best", unrecovered="the figure's benchmark")
    far = f"T == 200 and {_FAR}"
    crossing = pd.concat([mallows_lead.query("c == 0"), risks.lead(cv, mallows).query(_FAR)])
    return [
        claim(
            "Averaging mostly beats selection by its criterion.",
            pd.concat(map(risks.lead, averages, selections)),
            mostly=True,
        ),
        claim(
            "At T = 100, APE averaging beats the two other averages at every c and h.",
            over_rivals.query("T == 100"),
            key="APE best",
        ),
        claim(
            "At T = 200, APE averaging beats the two other averages near the unit root.",
            over_rivals.query(f"T == 200 and {_NEAR}"),
        ),
        benchmark(
            "At T = 200 and far from the unit root, the benchmark beats all three averages.",
            pd.concat([risks.lead("ar", average).query(far) for average in averages]),
        ),
        benchmark(
            "At T = 200 and far from the unit root, the unrestricted model of the true order (the "
            "other reading of the benchmark) beats all three averages.",
            risks.lead("unrestricted", *averages).query(far),
        ),
        claim(
            "At h = 1, Mallows and cross-validation averaging are alike at every c.",
            _alike(risks, mallows, cv).query("h == 1"),
        ),
        claim(
            "At h = 3 and 6, Mallows averaging beats cross-validation averaging at every c.",
            mallows_lead.query("h in (3, 6)"),
        ),
        claim(
            "At h = 12, Mallows averaging beats cross-validation at the unit root, and loses to it "
            "far from there.",
            crossing.query("h == 12"),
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
    claim = partial(
        _on_curves,
        risks,
        where=f"Section 7.4, Figure {_FIGURE[risks.points['k'].iloc[0]] + 3}",
        unrecovered="the samples on which the authors fit and weigh their 26 models",
        fitted=True,
    )
    return [
        claim(
            "Near the unit root, general averaging mostly saves over 5% of partial's risk.",
            near.assign(value=near["value"] - _ALIKE),
            mostly=True,
        ),
        claim(
            "Far from the unit root, general averaging mostly has more risk than partial.",
            gain.assign(value=-gain["value"]).query(_FAR),
            mostly=True,
            key="partial far",
        ),
        claim(
            "Near the unit root, general averaging mostly gains more at the larger T.",
            difference(near.query("T == T.max()"), near.query("T == T.min()")),
            mostly=True,
            key="larger T",
        ),
        claim(
            "Apart from h ≥ 6 at T = 100, AGA has less risk than MGA and CGA at every c.",
            risks.lead("aga", "mga", "cga").query(f"not ({short})"),
            key="APE best",
        ),
        claim(
            "For h ≥ 6 at T = 100, MGA beats AGA and CGA far from the unit root.",
            risks.lead("mga", "aga", "cga").query(f"{short} and {_FAR}"),
        ),
        claim(
            "At h = 1, cross-validation weights mostly beat Mallows weights.",
            pd.concat([risks.lead("cga", "mga"), risks.lead("cpa", "mpa")]).query("h == 1"),
            mostly=True,
        ),
        claim(
            "At each longer horizon, Mallows weights mostly beat cross-validation weights.",
            pd.concat([mallows_lead, risks.lead("mpa", "cpa")]).query("h > 1"),
            mostly=True,
            key="Mallows further ahead",
        ),
        claim(
            "From h = 3, MGA's lead over CGA mostly grows with each horizon.",
            pd.concat([gain.iloc[:0], *growth]),
            mostly=True,
        ),
    ]


def start_claim(risks: Risks, rule: str, saved: dict[str, pd.DataFrame]) -> Claim:
    """Figures A1 and A2, from the share of risk that the best mₕ saves under each rule."""
    if rule == "selection":
        return _on_curves(
            risks,
            "The choice of the first sample, mₕ, mostly matters more for selection than for "
            "averaging.",
            difference(saved["selection"], saved["averaging"]),
            mostly=True,
            where="Section 7.2, Figure A1",
            fitted=True,
        )
    return _on_curves(
        risks,
        "No other first sample, mₕ, lowers the risk of APE averaging by more than 5%.",
        saved[rule].assign(value=0.05 - saved[rule]["value"]),
        where="Section 7.2, Figure A2",
        key="start",
        fitted=True,
    )
