"""The exhibits of Escanciano and Parra (2024), and how we read the paper."""

from itertools import product

from outsample.studies.escanciano2024 import published
from outsample.studies.manifest import Cause, Exhibit, Study, search_note

_RISK = "Density of the Lasso's estimation risk ER"
_DELTA = "Density of Δ, the scaled error of the estimated risk,"
_DECREASING = "when ⌈√T − 27⌉ of T coefficients are non-zero."
_COLLINEAR = "when the T regressors are nearly equal and 15 coefficients are non-zero."
_FAST = "when 5 of T coefficients are non-zero."
_CORRELATIONS = "Correlations of GBP/USD's changes with each regressor, over the test part"
_DRAWS = ("learners", "portmanteau", "design")
_LEARNERS = ("OLS", "Ridge")

STUDY = Study(
    id="escanciano2024",
    title="Inference on predictive ability with machine learners",
    citation="Escanciano, J. C. and Parra, R. (2024). Extending the scope of inference about "
    "predictive ability to machine learning methods. Working paper, 15 April 2024.",
    exhibits=(
        Exhibit("figure1", f"{_RISK} {_DECREASING}", "figures:figure1", ("lasso",)),
        Exhibit("figure2", f"{_DELTA} {_DECREASING}", "figures:figure2", ("lasso",)),
        Exhibit("figure3", f"{_RISK} {_COLLINEAR}", "figures:figure3", ("lasso",)),
        Exhibit("figure4", f"{_DELTA} {_COLLINEAR}", "figures:figure4", ("lasso",)),
        Exhibit("figure5", f"{_RISK} {_FAST}", "figures:figure5", ("lasso",)),
        Exhibit("figure6", f"{_DELTA} {_FAST}", "figures:figure6", ("lasso",)),
        Exhibit(
            "table1",
            "How often the usual interval around the Lasso's test loss covers the true risk.",
            "simulation_tables:table1",
            ("lasso",),
        ),
        Exhibit(
            "table_zero_mean",
            "The estimation risk of a fast Lasso, and the usual interval's coverage, when the "
            "score of the loss has mean zero and when it has not.",
            "zero_mean_table:table_zero_mean",
            ("zero_mean",),
            title="The zero-mean condition",
        ),
        Exhibit(
            "table2",
            "Rejection rates of three martingale difference tests under the null.",
            "simulation_tables:table2",
            _DRAWS,
        ),
        Exhibit(
            "table3",
            "Rejection rates of the three tests under five alternatives.",
            "simulation_tables:table3",
            _DRAWS,
            differences=(
                Cause(
                    "The paper may have used fewer regressors than the 555 that it states. With "
                    "those, OLS and Ridge have less power than printed, and against EXP(1) Ridge "
                    "trails OLS. With 20 lags of a demeaned series, these two processes come near "
                    "the printed power at T=1000 (see table_sensitivity). We keep the design as "
                    "stated.",
                    cells=tuple(product(("AR(1)-GARCH(1,1)", "EXP(1)"), _LEARNERS)),
                    gap=(-0.8, 0),
                    claims=("Ridge over OLS",),
                ),
                Cause(
                    "Cause not found: the paper's power against these processes is lower than "
                    "ours under each reading of table_sensitivity, but for OLS on a demeaned "
                    "LOG(1). It gives no scaling, penalty grid or demeaning.",
                    cells=tuple(product(("LOG(1)", "AR(4)-EXP(1)"), _LEARNERS)),
                    gap=(0, 0.92),
                ),
                Cause(
                    "Cause not found: the paper leaves the learners' details open, and a few of "
                    "our rates against NLMA are lower.",
                    cells=tuple(product(("NLMA",), _LEARNERS)),
                    gap=(-0.2, 0),
                ),
            ),
        ),
        Exhibit(
            "table_sensitivity",
            "Rejection rates at 5% of the OLS and Ridge tests under other readings of the paper.",
            "simulation_tables:table_sensitivity",
            ("readings",),
            title="Other readings of the OLS and Ridge tests",
        ),
        Exhibit(
            "table4",
            "P-values of the three tests for daily changes of exchange rates.",
            "rate_tables:table4",
            ("daily", "design"),
            differences=(
                Cause(
                    "Cause not found: the authors' regressors or predictions seem to differ from "
                    "our reading of their text. The AP rows match, so the data and the split are "
                    "the paper's, and OLS has no tuning. "
                    + search_note(
                        "About 7,400 readings of the OLS test (1 to 30 lags, subsets of the powers "
                        "and interactions, the intercept, log changes, padding, splits) do not "
                        "give its p-values; nor do fewer lags, no interactions or demeaning give "
                        "Ridge's. With prices that start a day later, Ridge's p-value for HKD at "
                        "π=1 is 0.053."
                    ),
                    cells=_LEARNERS,
                    gap=(-0.4, 0.93),
                    claims=("Hong Kong",),
                ),
            ),
        ),
        Exhibit(
            "table5",
            "P-values of the three tests for one-minute changes of exchange rates.",
            "rate_tables:table5",
            ("minute",),
        ),
        Exhibit("table6", f"{_CORRELATIONS}.", "rate_tables:table6", ("correlations",)),
        Exhibit(
            "figure_table6",
            f"{_CORRELATIONS}.",
            "figures:figure_table6",
            ("correlations",),
            title="Table 6 as a heat map",
        ),
        Exhibit(
            "table_new_data",
            "P-values of the three tests for the daily rates of 2007-2015, after the paper's data.",
            "new_data:table_new_data",
            ("later", "design"),
            title="Trial on the years 2007-2015",
        ),
        Exhibit(
            "figure_new_data",
            "How well the learners predict the daily rates of 2007-2015.",
            "new_data:figure_new_data",
            ("later",),
            title="Scores in 2007-2015",
        ),
        Exhibit(
            "table_h10",
            "The three tests for each daily dollar rate since November 2007, by its regime.",
            "h10_trial:table_h10",
            ("h10", "design"),
            title="Trial on pegged and floating rates",
        ),
    ),
    readings=(
        "The Lasso has no intercept, and √(log p / R) is its penalty when the squared error is "
        "divided by 2R, as in scikit-learn. Equation 2 divides by R, which amounts to half that "
        "penalty (penalty_factor: 0.5). We tuned the choice between the two to Table 1.",
        "In the multicollinear design, N(0, 0.1) has a standard deviation of 0.1. Only that agrees "
        "with the smallest eigenvalue given in section 3.4, and with Table 1.",
        "Table 1's interval is the mean test loss ± z·sd/√P, with no long-run variance.",
        "Our copy of the paper has only the captions of Figures 1 to 6. We draw kernel densities "
        "for the three sample sizes, with a panel for each π.",
        "The OLS and Ridge tests have an intercept and all 555 stated regressors, and the series "
        "is not demeaned. Where the regressors outnumber the training rows, OLS takes the solution "
        "of smallest norm. The first 30 observations of the training part serve as lags only.",
        "The paper gives no scaling, penalty grid or split within a block. We standardise the "
        "regressors on the training part, try 15 penalties from 0.1 to a million, and validate on "
        "the last fifth of each block. None of this was tuned to the printed numbers.",
        "The GARCH variance follows the last standard normal shock, as printed, where the last "
        "innovation is usual (garch_feedback: innovation). Series start after 200 discarded steps.",
        "The automatic Portmanteau test runs on the test part alone, with at most 10 lags.",
        "Daily changes are differences of the rates as FRED quotes them, with holidays dropped. "
        "They run from 16 November 1987 up to, but not including, 16 November 2007, and the test "
        "part is rounded up. We tuned this to Table 4's AP rows. "
        + search_note(
            "We tried samples that end on the last three days, and test parts that start up to 35 "
            "days earlier or later. With the last day included, those p-values are off by up to "
            "0.006, and CAD's by up to 0.07."
        ),
        "The paper's seven weeks hold far more than its 6,000 one-minute changes, and it does not "
        "say which it took. We take the first 6,000 between traded minutes, so Tables 5 and 6 are "
        "not comparable on any source.",
    ),
    errata=("Section 4.3's dates hold 5,033 daily prices, not 6,000.",),
    misprints=(
        "Section 3.1 has 50 for ⌈√p − 27⌉ at p = 6000; it is 51, which we use.",
        "Table 1's columns are headed as confidence levels, but show one minus the level.",
        "Section 4.3 lists the Hong Kong dollar among the rates that no test rejects, and then "
        "reports two rejections for it.",
    ),
    notes=(
        "Table 4 has 2 rejections in 36 tests at 5%, about what chance would give.",
        "The paper's simulations all use squared loss, whose score has mean zero. "
        "table_zero_mean adds the case in which it has not.",
    ),
    questions=(
        "Which regressors do the OLS and Ridge tests use? The stated 555 outnumber the 500 "
        "training observations at T=1000 and π=1, and give neither Table 3 nor Table 4.",
        "Are the series demeaned and the regressors scaled? Which penalties does Ridge try, and "
        "how is each block split?",
        "Is the Lasso's penalty that of scikit-learn, which is twice the λ of equation 2?",
        "Does the GARCH variance follow the last standard normal shock, as printed, or the last "
        "innovation?",
        "Which 6,000 minutes of the seven weeks lie behind Tables 5 and 6?",
    ),
    published_effects=published.effects,
)
