"""The exhibits of Kejriwal, Nguyen and Yu (2023), with our readings and the paper's errata."""

from outsample.studies.manifest import Exhibit, Study

_KNOWN = "Risk of selection and averaging relative to the 12-lag benchmark; k = {} is known."
_UNKNOWN = (
    "Risk of partial and general averaging relative to the 12-lag benchmark; k = {} is unknown."
)
_START = "Share of the risk of APE {} that the best m_h would save."
_ALL_SERIES = ("core", "others", "rolling")
_CORE_SERIES = ("core", "rolling", "ratios")

_APE_RISK = (
    "APE averaging has the least risk near the unit root, but not far from it, where the paper "
    "also has it ahead. Early, short fits dominate the accumulated errors, so the weights favour "
    "the restricted model (see Figure 2)."
)
_APE_RATIOS = (
    "The authors' APE computation seems to differ from their description in a way that we could "
    "not find; the extra tables show what the readings change."
)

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
            differences="The APE average has more risk than the unrestricted model once c is below "
            "about −12; the paper has it lower at every c. In the first fits of a long series the "
            "unrestricted model pays for three coefficients while the unit root is nearly true, so "
            "the accumulated errors favour the restricted model. At c = −20 and h = 1, a separate "
            "calculation in closed form agreed with ours, and none of m_h = 5, 20, 70, 200, 500 "
            "and 800 reversed the order.",
        ),
        Exhibit(
            "figure3",
            _KNOWN.format(0),
            "figures:figure3",
            ("lags0", "simulation"),
            differences=f"{_APE_RISK} The 12-lag benchmark is never best at k = 0, since its "
            "lags are idle. The paper's remark comes nearer to the unrestricted model of the true "
            "order, which the Mallows and cross-validation averages still beat at short horizons.",
        ),
        Exhibit(
            "figure4",
            _KNOWN.format(6),
            "figures:figure4",
            ("lags6", "simulation"),
            differences=_APE_RISK,
        ),
        Exhibit(
            "figure5",
            _KNOWN.format(12),
            "figures:figure5",
            ("lags12", "simulation"),
            differences=_APE_RISK,
        ),
        Exhibit(
            "figure6",
            _UNKNOWN.format(0),
            "figures:figure6",
            ("lags0",),
            differences=_APE_RISK,
        ),
        Exhibit(
            "figure7",
            _UNKNOWN.format(6),
            "figures:figure7",
            ("lags6",),
            differences=_APE_RISK,
        ),
        Exhibit(
            "figure8",
            _UNKNOWN.format(12),
            "figures:figure8",
            ("lags12",),
            differences=_APE_RISK,
        ),
        Exhibit(
            "figureA1", _START.format("selection"), "figures:figure_a1", ("all_lags", "simulation")
        ),
        Exhibit(
            "figureA2",
            _START.format("averaging"),
            "figures:figure_a2",
            ("all_lags", "simulation"),
            differences="The saving is under 5% at five points in six, but reaches 14% at c = −20 "
            "and 11% at the unit root. An earlier start moves weight to the restricted model (see "
            "Figure 2), so the best m_h depends on c.",
        ),
        Exhibit(
            "table1",
            "Percentage of the series on which the row's method beats the column's, or all others.",
            "wins:table1",
            _ALL_SERIES,
            differences="A share moves by 0.8 points for each series, and the audit allows none. "
            "Among the seven methods without APE, 118 of 168 pairwise shares are as printed and "
            "the rest within four series, as another vintage would explain. Shares that involve "
            "APE differ more (see Table 3), most of all APA's. The three failed claims miss by one "
            "or two series.",
        ),
        Exhibit(
            "table2",
            "The methods that are best for the most series of each group.",
            "wins:table2",
            _ALL_SERIES,
            differences="Most winners are APE methods, whose forecasts are near the paper's but "
            "not the same (see Table 3), and a group's winner often leads by a single series. Our "
            "AGA does less well on prices (group 7), where cross-validation wins more horizons.",
        ),
        Exhibit(
            "table3",
            "Forecast errors for four real series, relative to the 12-lag benchmark's.",
            "ratios:table3",
            _CORE_SERIES,
            differences="The Mallows and cross-validation rows are within about 0.002 of the "
            "printed ones; the paper's vintage is not stated. AGA and APES are within 0.05. The "
            "printed APA is up to 0.45 above ours, and resembles the unrestricted model without "
            "lags, as if the models with lags got little weight. Shifting the trend in their "
            "recursive forecasts by up to 13 periods moved APA part of the way. "
            f"{_APE_RATIOS}",
        ),
        Exhibit(
            "table4",
            "Forecast errors for four inflation rates, relative to the 12-lag benchmark's.",
            "ratios:table4",
            _CORE_SERIES,
            differences="The Mallows and cross-validation rows are within 0.001 of the printed "
            "ones, and differ in a last digit or a star. The APE rows are within 0.03, mostly "
            "higher, which lets CGA win cases that the paper gives to AGA or APA. "
            f"{_APE_RATIOS}",
        ),
        Exhibit(
            "table_sensitivity",
            "Tables 3 and 4 under each reading of what the paper leaves open.",
            "ratios:table_sensitivity",
            ("readings", "sensitivity", "reading", "ratios"),
        ),
        Exhibit(
            "table_apa",
            "APA beside the unrestricted model without lags, which the printed APA of Table 3 "
            "resembles.",
            "ratios:table_apa",
            _CORE_SERIES,
        ),
    ),
    readings=(
        "The 120-month window includes the 13 values used up as lags, all sub-models share the "
        "largest one's rows, and m_h = 20 counts regression rows. We chose these by fit among the "
        "eight combinations, all of which the sensitivity table shows. The median gap to Tables 3 "
        "and 4 is 0.0004 with this window and sample, and 0.006 to 0.010 with the others. Counting "
        "m_h in values, which leaves the largest model 7 rows for 15 coefficients, doubles the "
        "gaps of AGA and APES.",
        "The Diebold-Mariano variance is not described. We sum six unweighted autocovariances, "
        "chosen by fit among 0 to 12 and h − 1, with and without Bartlett weights. It gives the "
        "printed stars in 181 of the 192 entries without APE; h − 1 gives 152, and Bartlett "
        "weights 173 at best.",
        "The vintage is not stated. That of October 2019 has exactly 123 complete series.",
        "The simulations start from zeros, step c by 2, and use the same shocks for every c. "
        "Figure 2 takes m_h = 20, as section 7 does.",
        "Figures A1 and A2 try m_h from 15 to 70, as in section 7.2; Appendix C starts at 20.",
        "The figures print no numbers, so their descriptions are audited. We take “near the unit "
        "root” as c ≥ −6, “far from it” as c = −20, and “alike” as within 5%.",
    ),
    errata=(
        "Tables 3 and 4 are headed relative MSFE, but their entries are the square roots: the "
        "median gap is 0.0004 for roots, and at least 0.03 for MSFE under any reading.",
        "The text calls the third inflation rate CPI less food and energy. The column's heading "
        "and its numbers are those of CPI less food.",
        "Figure 8's caption gives the sample sizes in the opposite order to Figures 3 to 7.",
    ),
)
