"""The exhibits of Kejriwal, Nguyen and Yu (2023), with our readings and the paper's errata."""

from outsample.studies.manifest import Cause, Exhibit, Study

_KNOWN = "Risk of selection and averaging relative to the 12-lag benchmark; k = {} is known."
_UNKNOWN = (
    "Risk of partial and general averaging relative to the 12-lag benchmark; k = {} is unknown."
)
_START = "Share of the risk of APE {} that the best m_h would save."
_ALL_SERIES = ("core", "others", "rolling")
_CORE_SERIES = ("core", "rolling", "ratios")

_APE_RISK = Cause(
    "Far from the unit root, APE gives the restricted model too much weight. Early, short fits "
    "dominate the accumulated errors, and in those the unit root is nearly true (see Figure 2).",
    claims="APE|AGA has",
    any_scale=True,
)
_GENERAL = Cause(
    "Only APE's general average loses to its partial one at c = −20. Those of Mallows and "
    "cross-validation still gain there, if little.",
    claims="more risk than partial",
)
_ONE_STEP = Cause(
    "Cause not found: with lags, the gain from general averaging at h = 1 is slightly smaller at "
    "T = 200. At longer horizons it is larger.",
    claims="at the larger T",
)
_THREE_STEPS = Cause(
    "Cause not found: with lags, cross-validation keeps a lead of up to 6% at h = 3. Mallows "
    "weights are ahead from h = 6.",
    claims="each longer horizon",
)
_APA = Cause(
    "The printed APA acts as if the models with lags got little weight; the cause was not found. "
    "It resembles the unrestricted model without lags (see table_apa). The authors' unrestricted "
    "prediction errors seem to hold a term that grows with the series' level, but about 600 "
    "variants of the method did not find it.",
    cells="APA",
    claims="APA",
    any_scale=True,
)
_APE_FORECASTS = (
    "The authors' APE forecasts seem to depart from their description, in a way that was not found."
)
_VINTAGE = "The paper does not state its vintage of FRED-MD."
_NO_APE = r"^(?!.*(APA|AGA|APES|All))"

STUDY = Study(
    id="kejriwal2023",
    title="Forecast averaging by accumulated prediction errors",
    citation="Kejriwal, Nguyen and Yu (2023). Multistep forecast averaging with "
    "stochastic and deterministic trends. Econometrics 11(4), 28.",
    exhibits=(
        Exhibit(
            "figure1",
            "In-sample error and forecast risk of an AR(1) with a constant, near the unit root.",
            "figures:figure1",
            ("asymptotic",),
        ),
        Exhibit(
            "figure2",
            "Risk of an AR(1) with a trend, a random walk with drift, and their averages.",
            "figures:figure2",
            ("asymptotic",),
            differences=(
                Cause(
                    "APE gives the restricted model too much weight, and more so as T grows. In "
                    "the first fits of a long series the unrestricted model pays for three "
                    "coefficients while the unit root is nearly true. At c = −20 and h = 1, a "
                    "separate calculation in closed form agreed with ours, and none of m_h = 5, "
                    "20, 70, 200, 500 and 800 put APE ahead of the unrestricted model.",
                    claims="",
                    any_scale=True,
                ),
            ),
        ),
        Exhibit(
            "figure3",
            _KNOWN.format(0),
            "figures:figure3",
            ("lags0", "simulation"),
            differences=(
                _APE_RISK,
                Cause(
                    "The 12-lag benchmark is never best at k = 0, since its lags are idle. The "
                    "paper's remark comes nearer to the unrestricted model of the true order, "
                    "which the Mallows and cross-validation averages still beat at short horizons.",
                    claims="benchmark",
                    any_scale=True,
                ),
            ),
        ),
        Exhibit(
            "figure4",
            _KNOWN.format(6),
            "figures:figure4",
            ("lags6", "simulation"),
            differences=(_APE_RISK,),
        ),
        Exhibit(
            "figure5",
            _KNOWN.format(12),
            "figures:figure5",
            ("lags12", "simulation"),
            differences=(_APE_RISK,),
        ),
        Exhibit(
            "figure6",
            _UNKNOWN.format(0),
            "figures:figure6",
            ("lags0",),
            differences=(_APE_RISK, _GENERAL),
        ),
        Exhibit(
            "figure7",
            _UNKNOWN.format(6),
            "figures:figure7",
            ("lags6",),
            differences=(_APE_RISK, _GENERAL, _ONE_STEP, _THREE_STEPS),
        ),
        Exhibit(
            "figure8",
            _UNKNOWN.format(12),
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
                    "The best m_h depends on c, since an earlier start moves weight to the "
                    "restricted model (see Figure 2).",
                    claims="",
                    any_scale=True,
                ),
            ),
        ),
        Exhibit(
            "table1",
            "Percentage of the series on which the row's method beats the column's, or all others.",
            "wins:table1",
            _ALL_SERIES,
            differences=(
                _APA,
                Cause(
                    f"{_APE_FORECASTS} Ours are near theirs (see Table 3), but a small change in "
                    "MSFE can change a series' winner. The claims miss by one or two series.",
                    cells=r"^(?!.*APA).*(AGA|APES|All)",
                    claims="",
                ),
                Cause(
                    f"{_VINTAGE} A share moves by 0.8 points for each series, and those without "
                    "APE are within four series of the printed ones.",
                    cells=_NO_APE,
                ),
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
                    cells="",
                    claims="",
                ),
            ),
        ),
        Exhibit(
            "table3",
            "Forecast errors for four real series, relative to the 12-lag benchmark's.",
            "ratios:table3",
            _CORE_SERIES,
            differences=(
                _APA,
                Cause(
                    f"{_APE_FORECASTS} Their APES seems never to pick an unrestricted model for "
                    "these series (see table_apa). The counts of best methods are off by one case.",
                    cells="AGA|APES",
                    any_scale=True,
                    claims="",
                ),
                Cause(f"{_VINTAGE} The rows without APE are within about 0.002.", cells=_NO_APE),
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
                    cells="APA|AGA|APES",
                    any_scale=True,
                    claims="",
                ),
                Cause(
                    f"{_VINTAGE} The rows without APE differ in a last digit or a star.",
                    cells=_NO_APE,
                ),
            ),
        ),
        Exhibit(
            "table_sensitivity",
            "Tables 3 and 4 under each reading of what the paper leaves open.",
            "ratios:table_sensitivity",
            ("readings", "sensitivity", "reading", "ratios"),
        ),
        Exhibit(
            "table_apa",
            "What the printed APA and APES of Table 3 resemble: the unrestricted model without "
            "lags, and selection among the restricted models.",
            "ratios:table_apa",
            _CORE_SERIES,
            differences=(Cause(_VINTAGE, cells=""),),
        ),
        Exhibit(
            "figure_ape_weight",
            "The APE weight of Figure 2 and its risk, far from the unit root, as the series grows.",
            "ape_weight_figure:figure_ape_weight",
            ("growth",),
        ),
        Exhibit(
            "table_new_data",
            "AGA against each other method on FRED-MD from 2019 to 2025, after the paper's data.",
            "new_data:table_new_data",
            ("later",),
        ),
        Exhibit(
            "figure_new_data",
            "AGA's forecast errors from 2019 to 2025, relative to each other method's.",
            "new_data:figure_new_data",
            ("later",),
        ),
    ),
    readings=(
        "The 120-month window includes the 13 values used up as lags, all sub-models share the "
        "largest one's rows, and m_h = 20 counts regression rows. We chose these by fit among the "
        "eight combinations, all of which the sensitivity table shows. The median gap to Tables 3 "
        "and 4 is 0.0004 with this window and sample, and 0.006 to 0.010 with the others. Counting "
        "m_h in values, which leaves the largest model 7 rows for 15 coefficients, doubles the "
        "gaps of AGA and APES. The simulations take the same sample and m_h.",
        "Tables 3 and 4 are read as ratios of root MSFE, chosen by fit between the two: the median "
        "gap is 0.0004 for roots, and at least 0.03 for MSFE under any reading.",
        "The Diebold-Mariano variance is not described. We sum six unweighted autocovariances, "
        "chosen by fit among 0 to 12 and h − 1, with and without Bartlett weights. It gives the "
        "printed stars in 181 of the 192 entries without APE; h − 1 gives 152, and Bartlett "
        "weights 173 at best.",
        "The restricted-only APES of table_apa, with a first fit on 21 rows, was chosen among 40 "
        "alternatives by its fit to Table 3; the next best has four times the gap. Tables 1 to 4 "
        "keep the method as described.",
        "The vintage is not stated. That of October 2019 has exactly 123 complete series.",
        "The simulations start from zeros, step c by 2, and use the same shocks for every c. "
        "Figure 2 takes m_h = 20, as section 7 does.",
        "Figures A1 and A2 try m_h from 15 to 70, as in section 7.2; Appendix C starts at 20.",
        "The figures print no numbers, so their descriptions are audited. We take “near the unit "
        "root” as c ≥ −6, “very near” as c ≥ −2, “far from it” as c = −20, “alike” as within 5%, "
        "“close” to the optimum as within 25%, and “mostly” as at most points of each horizon.",
    ),
    errata=(
        "Figure 2 has APE's asymptotic risk below the unrestricted model's at every c, but by the "
        "paper's own note 4 it tends to the restricted model's, which is larger far from the unit "
        "root (see figure_ape_weight).",
        "Tables 3 and 4 are headed relative MSFE, but their entries are the square roots.",
        "The text calls Table 4's third series CPI less food and energy; it is CPI less food.",
        "Figure 8's caption gives the sample sizes in the opposite order to Figures 3 to 7.",
    ),
)
