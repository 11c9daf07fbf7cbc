"""The exhibits of Kejriwal, Nguyen and Yu (2023), with our readings and the paper's errata."""

from outsample.studies.kejriwal2023 import published
from outsample.studies.manifest import Cause, Exhibit, Study, search_note

_ROOT = "The largest root is about 1 + c/T, for T observations, and h is the horizon."
_KNOWN = "Risk of selection and averaging relative to the 12-lag benchmark; k = {} lags are known. "
_UNKNOWN = (
    "Risk of partial and general averaging relative to the 12-lag benchmark; k = {} lags are "
    "unknown. "
)
_START = "Share of the risk of APE {} that the best size of its first sample, mₕ, would save."
_ALL_SERIES = ("core", "others", "rolling")
_CORE_SERIES = ("core", "rolling", "ratios")
_WITHOUT_APE = ("MPA", "MGA", "CPA", "CGA", "MS", "CVhS", "AR")

_APE_RISK = Cause(
    "Far from the unit root, APE gives the restricted model too much weight. Early, short fits "
    "dominate the accumulated errors, and in those the unit root is nearly true (see Figure 2).",
    claims=("APE best", "best with 6 lags", "best with 12 lags", "APE beats benchmark"),
)
_GENERAL = Cause(
    "Only APE's general average loses to its partial one at c = −20. Those of Mallows and "
    "cross-validation still gain there, if little.",
    claims=("partial far",),
)
_ONE_STEP = Cause(
    "Cause not found: with lags, the gain from general averaging at h = 1 is slightly smaller at "
    "T = 200. At longer horizons it is larger.",
    claims=("larger T",),
)
_THREE_STEPS = Cause(
    "Cause not found: with lags, cross-validation keeps a small lead at h = 3. Mallows weights are "
    "ahead from h = 6.",
    claims=("Mallows further ahead",),
)
_APA = (
    "The printed APA acts as if the models with lags got little weight; the cause was not found. "
    "It resembles the unrestricted model without lags (see table_apa). "
) + search_note(
    "The authors' unrestricted prediction errors seem to hold a term that grows with the series' "
    "level, but about 600 variants of the method did not find it."
)
_APE_FORECASTS = (
    "The authors' APE forecasts seem to depart from their description, in a way that was not found."
)
_VINTAGE = (
    "Cause not established: the paper does not state its vintage of FRED-MD, and another vintage "
    "can move these numbers by as much. "
) + search_note(
    "That of 2025 moves the entries of Tables 3 and 4 without APE by 0.0004 at the median, and by "
    "up to 0.025. It gives 94 of those 192 to the printed digit, where ours gives 155."
)

STUDY = Study(
    id="kejriwal2023",
    title="Forecast averaging by accumulated prediction errors",
    citation="Kejriwal, Nguyen and Yu (2023). Multistep forecast averaging with "
    "stochastic and deterministic trends. Econometrics 11(4), 28.",
    exhibits=(
        Exhibit(
            "figure1",
            f"In-sample error and forecast risk of an AR(1) with a constant. {_ROOT}",
            "figures:figure1",
            ("asymptotic",),
        ),
        Exhibit(
            "figure2",
            f"Risk of an AR(1) with a trend, a random walk with drift, and their averages. {_ROOT}",
            "figures:figure2",
            ("asymptotic",),
            differences=(
                Cause(
                    "APE gives the restricted model too much weight, and more so as T grows. In "
                    "the first fits of a long series the unrestricted model pays for three "
                    "coefficients while the unit root is nearly true (see "
                    "figure_ape_weight). "
                    + search_note(
                        "At c = −20 and h = 1, a separate calculation in closed form agreed with "
                        "ours, and no first sample of 5, 20, 70, 200, 500 or 800 rows put APE "
                        "ahead of the unrestricted model."
                    ),
                    claims=("below unrestricted",),
                ),
            ),
        ),
        Exhibit(
            "figure3",
            _KNOWN.format(0) + _ROOT,
            "figures:figure3",
            ("lags0", "simulation"),
            differences=(
                _APE_RISK,
                Cause(
                    "The 12-lag benchmark is never best at k = 0, since its lags are idle. The "
                    "paper's remark comes nearer to the unrestricted model of the true order, "
                    "which the Mallows and cross-validation averages still beat at short horizons.",
                    claims=("benchmark best",),
                ),
            ),
        ),
        Exhibit(
            "figure4",
            _KNOWN.format(6) + _ROOT,
            "figures:figure4",
            ("lags6", "simulation"),
            differences=(_APE_RISK,),
        ),
        Exhibit(
            "figure5",
            _KNOWN.format(12) + _ROOT,
            "figures:figure5",
            ("lags12", "simulation"),
            differences=(_APE_RISK,),
        ),
        Exhibit(
            "figure6",
            _UNKNOWN.format(0) + _ROOT,
            "figures:figure6",
            ("lags0",),
            differences=(_APE_RISK, _GENERAL),
        ),
        Exhibit(
            "figure7",
            _UNKNOWN.format(6) + _ROOT,
            "figures:figure7",
            ("lags6",),
            differences=(_APE_RISK, _GENERAL, _ONE_STEP, _THREE_STEPS),
        ),
        Exhibit(
            "figure8",
            _UNKNOWN.format(12) + _ROOT,
            "figures:figure8",
            ("lags12",),
            differences=(_APE_RISK, _GENERAL, _ONE_STEP, _THREE_STEPS),
        ),
        Exhibit(
            "figureA1", _START.format("selection"), "figures:figure_a1", ("all_lags", "simulation")
        ),
        Exhibit(
            "figureA2",
            _START.format("averaging"),
            "figures:figure_a2",
            ("all_lags", "simulation"),
            differences=(
                Cause(
                    "The best first sample depends on c, since an earlier start moves weight to "
                    "the restricted model (see Figure 2).",
                    claims=("start",),
                ),
            ),
        ),
        Exhibit(
            "table1",
            "Percentage of the series on which the row's method beats the column's, or all others.",
            "wins:table1",
            _ALL_SERIES,
            differences=(
                Cause(_APA, cells=("APA",), gap=(-29, 29)),
                Cause(
                    f"{_APE_FORECASTS} Ours are near theirs (see Table 3), but a small change in "
                    "MSFE can change a series' winner.",
                    cells=("AGA", "APES", "All"),
                    gap=(-15, 15),
                    claims=("rank",),
                ),
                Cause(_VINTAGE, cells=_WITHOUT_APE, gap=(-3.3, 3.3)),  # four series
            ),
        ),
        Exhibit(
            "table2",
            "The methods that are best for the most series of each group.",
            "wins:table2",
            _ALL_SERIES,
            differences=(
                Cause(
                    "A group's winner often leads by one series, and our APE forecasts are not "
                    "quite the paper's. Our AGA does less well on prices (group 7), where "
                    "cross-validation wins more horizons.",
                    cells=("*",),
                    gap=(-2, 2),
                    claims=("groups",),
                ),
            ),
        ),
        Exhibit(
            "table3",
            "Forecast errors for four real series, relative to the 12-lag benchmark's.",
            "ratios:table3",
            _CORE_SERIES,
            differences=(
                Cause(_APA, cells=("APA",), gap=(-0.46, 0)),
                Cause(
                    f"{_APE_FORECASTS} Their APES seems never to pick an unrestricted model for "
                    "these series (see table_apa).",
                    cells=("AGA", "APES"),
                    gap=(-0.02, 0.05),
                    claims=("counts",),
                ),
                Cause(_VINTAGE, cells=_WITHOUT_APE, gap=(-0.0025, 0.0025)),
            ),
        ),
        Exhibit(
            "table4",
            "Forecast errors for four inflation rates, relative to the 12-lag benchmark's.",
            "ratios:table4",
            _CORE_SERIES,
            differences=(
                Cause(
                    f"{_APE_FORECASTS} Ours are within 0.03, mostly higher, which lets "
                    "cross-validation win cases that the paper gives to AGA or APA.",
                    cells=("APA", "AGA", "APES"),
                    gap=(-0.03, 0.03),
                    claims=("counts",),
                ),
                Cause(_VINTAGE, cells=_WITHOUT_APE, gap=(-0.001, 0.001)),
            ),
        ),
        Exhibit(
            "table_sensitivity",
            "Tables 3 and 4 under each reading of what the paper leaves open.",
            "ratios:table_sensitivity",
            ("readings", "sensitivity", "reading", "ratios"),
            title="Other readings of the window and the sample",
        ),
        Exhibit(
            "table_apa",
            "What the printed APA and APES of Table 3 resemble: the unrestricted model without "
            "lags, and selection among the restricted models.",
            "ratios:table_apa",
            _CORE_SERIES,
            differences=(Cause(_VINTAGE, cells=("*",), gap=(-0.0025, 0.0025)),),
            title="What the printed APE forecasts resemble",
        ),
        Exhibit(
            "figure_ape_weight",
            "The APE weight of Figure 2 and its risk, far from the unit root, as the series grows.",
            "ape_weight_figure:figure_ape_weight",
            ("growth",),
            title="The APE weight in long series",
        ),
        Exhibit(
            "table_new_data",
            "AGA against each other method on FRED-MD from 2019 to 2025, after the paper's data.",
            "new_data:table_new_data",
            ("later",),
            title="Trial on the years 2019-2025",
        ),
        Exhibit(
            "figure_new_data",
            "AGA's forecast errors from 2019 to 2025, relative to each other method's.",
            "new_data:figure_new_data",
            ("later",),
            title="Forecast errors in 2019-2025",
        ),
        Exhibit(
            "table_canada",
            "Percentage of the Canadian series on which a method beats its rival, as in Table 1.",
            "canada_trial:table_canada",
            ("canada",),
            title="Trial on Canadian series",
        ),
    ),
    readings=(
        "APE counts prediction errors from a first sample of size mₕ = 20, which we take to be "
        "rows of the regression. The 120-month window includes the 13 values used up as lags, and "
        "all sub-models share the largest one's rows. We tuned these three to Tables 3 and 4, "
        "among the eight combinations that table_sensitivity shows. The simulations take the same "
        "sample and mₕ. "
        + search_note(
            "The median gap to those tables is 0.0004 with this window and sample, and 0.006 to "
            "0.010 with the others. Counting mₕ in values, which leaves the largest model 7 rows "
            "for 15 coefficients, doubles the gaps of AGA and APES."
        ),
        "Tables 3 and 4 are read as ratios of root MSFE, tuned between the two; table_sensitivity "
        "shows both.",
        "The Diebold-Mariano variance is not described. We sum six unweighted autocovariances, "
        "tuned to the printed stars. "
        + search_note(
            "We tried 0 to 12 and h − 1, with and without Bartlett weights. Six gives the stars of "
            "181 of the 192 entries without APE; h − 1 gives 152, and Bartlett weights 173 at best."
        ),
        "The restricted-only APES of table_apa, with a first fit on 21 rows, is tuned to Table 3. "
        "Tables 1 to 4 keep the method as described. "
        + search_note("It is the best of 40 alternatives; the next has four times the gap."),
        "The vintage is not stated. That of October 2019 has exactly 123 complete series.",
        "The simulations start from zeros, step c by 2, and use the same shocks for every c. "
        "Figure 2 takes mₕ = 20 and the range of c from section 7.",
        "Figures A1 and A2 try mₕ from 15 to 70, as in section 7.2; Appendix C starts at 20.",
        "Our copy of the paper has only the figures' captions, so their descriptions in the text "
        "are audited. We take “near the unit root” as c ≥ −6, “very near” as c ≥ −2, “far from it” "
        "as c = −20, “alike” as within 5%, and “mostly” as at most points of each horizon.",
    ),
    errata=(
        "Section 5 has APE's asymptotic risk below the unrestricted model's at every c. By our "
        "derivation from the paper's note 4, which the paper does not draw, it tends to the "
        "restricted model's. That is the larger far from the unit root (see figure_ape_weight).",
        "Tables 3 and 4 are headed relative MSFE, but their entries are the square roots.",
    ),
    misprints=(
        "Section 8 calls Table 4's third series CPI less food and energy; its numbers are those of "
        "CPI less food.",
    ),
    questions=(
        "How are the unrestricted models' prediction errors computed for APE? Your Mallows and "
        "cross-validation rows come out, but APA for employment in Table 3 is far above ours, and "
        "your APES there seems to select among the restricted models alone.",
        "Which mₕ and which range of c lie behind Figure 2? Does mₕ count rows of the regression "
        "or values of the series?",
        "Is the benchmark of Figure 3 the model with 12 lags, or the unrestricted model of the "
        "true order?",
        "Are all sub-models fitted to the same rows, and does the window of 120 months include "
        "the lags?",
        "Which vintage of FRED-MD did you use, and which variance in the Diebold-Mariano test?",
    ),
    published_effects=published.effects,
)
