"""The exhibits of Coroneo and Iacone (2024), how we read the paper, and what it misprints."""

from outsample.studies.coroneo2024 import effects
from outsample.studies.manifest import Cause, Exhibit, Study, search_note

_SIMULATION = ("rejections", "simulation")
_SUMMARIES = ("summaries", "forecasts")
_TESTS = ("tests", "forecasts")
_FIGURES = ("forecasts", "summaries", "figures")


def _rounded_twice(row: str, column: str) -> Cause:
    return Cause(
        "The paper seems to round twice. It prints 0.001 more than ours, which is what rounding "
        "ours to five decimals and then to three gives.",
        cells=[(row, column)],
        gap=(-0.000505, -0.0005),
    )


STUDY = Study(
    id="coroneo2024",
    title="The Diebold-Mariano test under strong dependence",
    citation="Coroneo, L. and Iacone, F. (2024). Testing for equal predictive accuracy with strong "
    "dependence. International Journal of Forecasting. doi:10.1016/j.ijforecast.2024.11.003",
    exhibits=(
        Exhibit("figure1", "Inflation and three forecasts of it.", "figures:figure1", _FIGURES),
        Exhibit("figure2", "Inflation minus each forecast.", "figures:figure2", _FIGURES),
        Exhibit("figure3", "Each forecast's squared error.", "figures:figure3", _FIGURES),
        Exhibit(
            "figure4",
            "How far each benchmark's squared error exceeds the AR(1)'s.",
            "figures:figure4",
            _FIGURES,
        ),
        Exhibit(
            "table1",
            "Size and power with the Bartlett variance and fixed-b critical values.",
            "simulation_tables:table1",
            _SIMULATION,
            differences=(
                Cause(
                    "Probably chance: one of over 300 rates can be just over three standard "
                    "errors away. "
                    + search_note(
                        "With 200,000 replications the size is 0.054, between ours and the paper's."
                    ),
                    cells=[("E(d)=0, T=100 / T^(1/2)", "φ=0.5")],
                    gap=(0.009, 0.013),
                ),
            ),
        ),
        Exhibit(
            "table2",
            "Size and power with the Daniell variance and fixed-m critical values.",
            "simulation_tables:table2",
            _SIMULATION,
        ),
        Exhibit(
            "table3",
            "Level and persistence of the errors.",
            "tables:table3",
            _SUMMARIES,
            differences=(_rounded_twice("AR(1) / 3", "Std"),),
        ),
        Exhibit(
            "table4",
            "Level and persistence of the squared errors.",
            "tables:table4",
            _SUMMARIES,
            differences=(_rounded_twice("RA / 2", "Median"),),
        ),
        Exhibit(
            "table5",
            "Level and persistence of each benchmark's squared error minus the AR(1)'s.",
            "tables:table5",
            _SUMMARIES,
            differences=(_rounded_twice("2% / 8", "AC3"),),
        ),
        Exhibit(
            "table6",
            "Tests of the AR(1) against each benchmark, with the Bartlett variance.",
            "tables:table6",
            _TESTS,
            differences=(_rounded_twice("2% / T^(1/3)", "h=4"),),
        ),
        Exhibit(
            "table7",
            "Tests of the AR(1) against each benchmark, with the Daniell variance.",
            "tables:table7",
            _TESTS,
        ),
        Exhibit(
            "table_new_data",
            "The differential's persistence and the tests' disagreement, on US inflation and on "
            "euro area inflation to 2023.",
            "new_data_exhibits:table_new_data",
            ("new_data",),
            title="Trial on US inflation",
        ),
        Exhibit(
            "figure_new_data",
            "Persistence and disagreement in each sample of inflation.",
            "new_data_exhibits:figure_new_data",
            ("new_data",),
            title="Plot of the trial on US inflation",
        ),
        Exhibit(
            "table_areas",
            "The differential's persistence and the tests' disagreement, on the inflation of "
            "many areas.",
            "areas_exhibits:table_areas",
            ("areas", "new_data"),
            title="Trial on many areas",
        ),
        Exhibit(
            "figure_areas",
            "Persistence and disagreement in each period, as means over the areas.",
            "areas_exhibits:figure_areas",
            ("areas",),
            title="Plot of the trial on many areas",
        ),
    ),
    readings=(
        "Inflation is 100 times the four-quarter change in the log of the index, taken in each "
        "quarter's last month. Quarterly means of the index do not give the printed numbers, so "
        "this reading, and with it all of Tables 3 to 7, is tuned.",
        "The rolling average takes the 40 values that end at the forecast origin. The AR(1) has an "
        "intercept, is fitted to the 40 pairs that end there, and is iterated.",
        "Standard deviations divide by n − 1. AC1 to AC4 are Pearson correlations of lagged "
        "pairs; the usual autocorrelation function does not give the printed numbers, so this "
        "is tuned too.",
        "The ADF regression has 0 to 3 lags, each fitted to its own longest sample. With K "
        "coefficients, the least n·log(2π·SSR/(n − K)) + (n − K) + K·log n wins. This rule is "
        "tuned, and no headline rests on it. Stars use MacKinnon's (2010) critical values. "
        + search_note("BIC on a common sample misses 23 of the 50 printed statistics."),
        "Fixed-b critical values come from Kiefer and Vogelsang's (2005) cubic in b = M/T.",
        "The simulation's regressor starts from its stationary distribution. A start at zero gives "
        "larger sizes than those printed, so the rates at φ > 0 count as tuned. The robustness "
        "grid has both.",
    ),
    misprints=(
        "The note to Table 7 calls equation 4 a weighted autocovariance. It is the weighted "
        "periodogram.",
        "The note to Table 7 takes critical values from equation 5, which defines the statistic. "
        "They are those of t with 2m degrees of freedom, as the text says.",
    ),
    notes=(
        "Four entries of Tables 3 to 6 are 0.001 above ours, as if rounded to five decimals and "
        "then to three. No other entry is changed by such rounding.",
        "Section 5 has the AR(1)'s median error growing in size with the horizon. That is its "
        "tendency in Table 3, with dips at four and at six quarters.",
        "The paper links to its authors' data and code, which we have not seen.",
    ),
    questions=(
        "Does the simulation's regressor start from its stationary distribution?",
        "Is a quarter's price index that of its last month?",
        "Which form of the BIC chose the lags of the ADF tests, and on which sample?",
    ),
    published_effects=effects.published,
)
