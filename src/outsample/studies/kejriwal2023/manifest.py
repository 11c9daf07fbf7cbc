"""The exhibits of Kejriwal, Nguyen and Yu (2023), with our readings and the paper's errata."""

from outsample.studies.manifest import Exhibit, Study

_KNOWN = "Risk of selection and averaging relative to the 12-lag benchmark; k = {} is known."
_UNKNOWN = (
    "Risk of partial and general averaging relative to the 12-lag benchmark; k = {} is unknown."
)
_START = "Share of the risk of APE {} that the best m_h would save."
_ALL_SERIES = ("core", "others", "rolling")
_CORE_SERIES = ("core", "rolling", "ratios")

STUDY = Study(
    id="kejriwal2023",
    title="Forecast averaging by accumulated prediction errors",
    citation="Kejriwal, Nguyen and Yu (2023), Multistep Forecast Averaging with Stochastic and "
    "Deterministic Trends, Econometrics 11(4), 28",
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
        ),
        Exhibit("figure3", _KNOWN.format(0), "figures:figure3", ("lags0", "simulation")),
        Exhibit("figure4", _KNOWN.format(6), "figures:figure4", ("lags6", "simulation")),
        Exhibit("figure5", _KNOWN.format(12), "figures:figure5", ("lags12", "simulation")),
        Exhibit("figure6", _UNKNOWN.format(0), "figures:figure6", ("lags0",)),
        Exhibit("figure7", _UNKNOWN.format(6), "figures:figure7", ("lags6",)),
        Exhibit("figure8", _UNKNOWN.format(12), "figures:figure8", ("lags12",)),
        Exhibit(
            "figureA1", _START.format("selection"), "figures:figure_a1", ("all_lags", "simulation")
        ),
        Exhibit(
            "figureA2", _START.format("averaging"), "figures:figure_a2", ("all_lags", "simulation")
        ),
        Exhibit(
            "table1",
            "Percentage of the series on which the row's method beats the column's, or all others.",
            "wins:table1",
            _ALL_SERIES,
        ),
        Exhibit(
            "table2",
            "The methods that are best for the most series of each group.",
            "wins:table2",
            _ALL_SERIES,
        ),
        Exhibit(
            "table3",
            "Forecast errors for four real series, relative to the 12-lag benchmark's.",
            "ratios:table3",
            _CORE_SERIES,
        ),
        Exhibit(
            "table4",
            "Forecast errors for four inflation rates, relative to the 12-lag benchmark's.",
            "ratios:table4",
            _CORE_SERIES,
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
)
