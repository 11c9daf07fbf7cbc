"""The exhibits of the study, our readings and its errata."""

from outsample.studies.manifest import Cause, Exhibit, Study, search_note
from outsample.studies.stanek2023 import published

_POWER = "Rejection rates at the 5% level against the loss ratio, with 95% intervals, at τ = {}."
_PRECISION = (
    "How closely the conventional (CV) and optimal (ACV) estimates foretell M4's test losses, {}."
)
_M4 = ("summary", "m4")
_ROUNDED = Cause(
    "Probably the data: our quarterly training values are rounded to about four decimals.",
    cells=["Quarterly"],
    gap=(-0.8, 0.6),
    substitutes=("m4_quarterly",),
)
_ONE_WINDOW = (
    "In one window of the series Y21451, ARIMA's search turns on the last bit of the data, and "
    "ours ends at another model than R's. "
    + search_note(
        "With R 8.20's fits to the 12 series that weigh most in its class, that class's MSEs and "
        "the yearly totals are the printed ones."
    )
)
_PRECISION_CAUSES = (
    _ROUNDED,
    Cause(
        _ONE_WINDOW,
        cells=[("Yearly / F / T", "autoARIMA"), ("Yearly / F / T / s.e.", "autoARIMA")],
        gap=(-2.3, 7),
    ),
    Cause(
        "Probably rounding in single windows, which can send a search to another model. "
        + search_note(
            "For ARIMA's totals it is one window of Y21451. For ETS, R 8.20 gives our forecasts in "
            "all 480 windows of the 40 trending and seasonal series that weigh most."
        ),
        cells=["Yearly"],
        gap=(-0.01, 0.08),
    ),
    Cause(
        "R itself misses the printed number here. "
        + search_note("R 8.20 gives our losses on all 359 weekly series, to four digits."),
        cells=[("Weekly", "ETS")],
        gap=(-0.06, 0.16),
    ),
    Cause(
        "On a few long series, ARIMA's search turns on rounding errors. "
        + search_note(
            "Changing the last bit of the data moves these numbers as much. With R 8.20's fits to "
            "W28, W34 and W260, the MSEs are within 0.04 of the printed ones."
        ),
        cells=[("Weekly", "autoARIMA")],
        gap=(-0.75, 0.65),
    ),
    Cause(
        "One series, H222, makes most of this class's MSE, and ARIMA's search on it turns on "
        "rounding errors. "
        + search_note(
            "R 8.20 chooses our model in 82 of its 96 windows, and its own model again in only 18 "
            "of 24 once the last bit of the data is changed. With R's fits to H222 the MSEs are "
            "within 0.08 of the printed ones, but not equal to them."
        ),
        cells=[("Hourly / T / F", "autoARIMA"), ("Hourly / T / F / s.e.", "autoARIMA")],
        gap=(-0.2, 1.2),
    ),
    Cause(
        "Not established. Probably a few windows end at another model than the author's, as they "
        "do for the series H222. "
        + search_note(
            "On H136, which weighs most, R 8.20 chooses our model in all 86 windows that we ran, "
            "of 96. Its fits close under a quarter of the gap in that series' class."
        ),
        cells=[("Hourly", "autoARIMA")],
        gap=(-1.5, 1.2),
    ),
    Cause(
        "Not known, and R itself may miss the printed number. "
        + search_note(
            "R 8.20 gives our forecasts in every window of H133 and H222, which weigh most in the "
            "two trending classes. It was not run on all 39,744 hourly windows."
        ),
        cells=[("Hourly", "ETS")],
        gap=(-0.17, 0.35),
    ),
)
_SELECTION_CAUSES = (
    _ROUNDED,
    Cause(
        "Probably the few fits that differ from the author's, as in Table 2: one other choice of "
        "model can move a mean.",
        cells=["Yearly", "Weekly", "Hourly"],
        gap=(-0.07, 2.2),
    ),
)

STUDY = Study(
    id="stanek2023",
    title="Optimal out-of-sample forecast evaluation under stationarity",
    citation="Staněk, F. (2023). Optimal Out-of-Sample Forecast Evaluation Under Stationarity. "
    "CERGE-EI, version of 21 January 2023.",
    exhibits=(
        Exhibit(
            "figure1",
            "The contrasts that each estimator uses, in 20 periods with window 14 and step 2.",
            "figures:figure1",
            ("diagram",),
            diagram=True,
        ),
        Exhibit(
            "figure2",
            "Both estimators' weights in the fixed scheme.",
            "figures:figure2",
            ("fixed",),
        ),
        Exhibit(
            "figure3",
            "Both estimators' weights in the rolling scheme.",
            "figures:figure3",
            ("rolling",),
        ),
        Exhibit(
            "figure4",
            "Variance of the optimal estimate relative to the conventional one; in brackets, the "
            "share that it reaps of the exact estimator's gain.",
            "figures:figure4",
            ("efficiency", "efficiency_settings", "bias", "bias_settings"),
            differences=(
                Cause(
                    "With ρ estimated, the weights depend on the losses that they weight.",
                    claims=["bias"],
                ),
            ),
        ),
        Exhibit(
            "figure5",
            _POWER.format(1),
            "figures:figure5",
            ("power1", "power_settings", "size", "size_settings"),
        ),
        Exhibit("figure6", _POWER.format(3), "figures:figure6", ("power3", "power_settings")),
        Exhibit(
            "figure7",
            _POWER.format(6),
            "figures:figure7",
            ("power6", "power_settings"),
            differences=(
                Cause(
                    "Probably chance: the gap is under four standard errors, among the 540 rates "
                    "of Figures 5-7.",
                    cells=[("n = 10 / ς = 1.03125", "IM")],
                    gap=(-0.027, -0.025),
                ),
            ),
        ),
        Exhibit(
            "table1",
            "Size of the DM, ADM, IM and AIM tests, by horizon τ, test length n and level p.",
            "tables:table1",
            ("size", "size_settings"),
            differences=(
                Cause(
                    "Probably chance: the gap is just over three standard errors, among 180 rates.",
                    cells=[("3 / 300", "p = 0.10 / ADM")],
                    gap=(-0.014, -0.012),
                ),
            ),
        ),
        Exhibit(
            "table2",
            _PRECISION.format("one step ahead"),
            "m4_tables:table2",
            _M4,
            differences=_PRECISION_CAUSES,
        ),
        Exhibit(
            "table3",
            "Choosing between ETS and ARIMA on M4 by AIC, CV and ACV.",
            "m4_tables:table3",
            _M4,
            differences=_SELECTION_CAUSES,
        ),
        Exhibit(
            "table4",
            "Run times of the contrasts φ and of the two estimates.",
            "m4_tables:table4",
            _M4,
        ),
        Exhibit(
            "table5",
            _PRECISION.format("up to 3 steps ahead"),
            "m4_tables:table5",
            _M4,
            differences=_PRECISION_CAUSES,
        ),
        Exhibit(
            "table6",
            _PRECISION.format("up to 6 steps ahead"),
            "m4_tables:table6",
            _M4,
            differences=_PRECISION_CAUSES,
        ),
        Exhibit(
            "table_engines",
            "The optimal estimator's one-step gain under R's numbers, under our default engines, "
            "and under statsmodels and pmdarima.",
            "m4_tables:table_engines",
            ("comparison", "engines"),
            title="What the finding owes to the software",
        ),
        Exhibit(
            "table_new_data",
            "The one-step comparisons of Tables 2 and 3 on the M1, M3 and Tourism series.",
            "new_data_exhibits:table_new_data",
            ("new_data",),
            title="Trial on M1, M3 and Tourism",
        ),
        Exhibit(
            "figure_new_data",
            "What optimal weights change on the M1, M3 and Tourism series.",
            "new_data_exhibits:figure_new_data",
            ("new_data",),
            title="Gains on M1, M3 and Tourism",
        ),
    ),
    readings=(
        "ρ is estimated as in the author's R package: the correlation x windows apart is fitted by "
        "ρ^(v·x), where eq. 109 has ρ^x. The two agree at step v = 1.",
        "ρ is limited to ±0.99, but to ±0.99999 in Table 1 and Figures 2, 3 and 5-7. The wider "
        "limit is tuned. "
        + search_note("With 0.99, AIM rejects 0.068 where Table 1 prints 0.093."),
        "In Figure 4 the AR(1) has no intercept, its first in-sample forecast is 0, and later "
        "forecasts are one step ahead with frozen parameters.",
        "The paper's 1,000 replications of Figure 4 overlap on one path of 100,000 periods; ours "
        "are independent. The audit counts the paper's as the 100,000/(m + n) that do not overlap.",
        "In Table 1 and Figures 5-7 the window is 100 + τ − 1 long, and its first 100 values are "
        "averaged. This is tuned: the text has a window of 100. The figures leave out n = 200, "
        "as the paper's do.",
        "On M4 the window is the training length less n. The incurred loss is the conventional "
        "estimate on the series moved on by n. Weekly and daily series have no season.",
        "ETS and autoARIMA follow R's forecast 8.20, the latter with approximation = TRUE and "
        "seasonal orders of at most 1.",
        "In Table 3, ACV weights the difference of the two models' contrasts, and AIC compares "
        "their fits to the whole training part.",
        "The two AICs are on R's conventions, in which ETS drops constants that ARIMA keeps. They "
        "are not comparable, which handicaps AIC in Table 3. This is tuned: they give the "
        "published numbers.",
        "The test for trend compares the first and last thirds of the whole series; that for "
        "seasonality takes the training part's differences. Both are tuned to the printed counts, "
        "as is Table 4's m.",
        "An M4 average has no sampling error where we ran the paper's series, so any gap between "
        "our fits and the author's shows as a difference. A subset has its own error, and is not "
        "compared if it is too small for that error to be reliable.",
    ),
    errata=(
        "Section 3.1 calls the estimator unbiased however V is estimated. That holds for a fixed "
        "ρ. With ρ estimated from the same data there is a small bias.",
        "Yearly, weekly and daily series are tested for seasonality at period 1, which measures "
        "the autocorrelation of their differences and no seasonality.",
    ),
    misprints=(
        "Proposition 3 scales σ by the variance ratio; it is σ² that is scaled.",
        "Eqs. 29 and 30 misplace K − 1: the statistic is the ordinary t ratio of the K estimates.",
        "The column m of Table 4 is the whole training length, not the window.",
    ),
    notes=(
        "At a step v above 1, the author's R package takes the v-th root of the correlation "
        "between windows for that correlation, which understates standard errors. "
        + search_note(
            "In Figure 4's design at m = 100, n = 50, it gives 0.11 for a true 0.14, and eq. 109 "
            "gives 0.13."
        ),
    ),
    questions=(
        "Which versions of R and of forecast made Tables 2-6? R with forecast 8.20 misses a few of "
        "the printed entries.",
        "Were Table 1 and Figures 5-7 run with no limit on ρ, and with 100 averaged values at "
        "every horizon?",
    ),
    published_effects=published.effects,
)
