"""The exhibits of anatolyev2023, with our readings of the paper and its errata."""

from outsample.studies.manifest import Cause, Exhibit, Study

_BY_DESIGN = "by number of assets and window length"
_RANKS = (
    Cause(
        "Near ties fall the other way in a window or two. With n=10 there is no sampling error, so "
        "that is a difference. A large penalty makes rCAW all but equal to sCAW or dCAW, and "
        "whether it then ties, wins or loses rests on where the optimiser stops. The paper also "
        "rounds twice (see the errata).",
        cells=r"n=10$",
    ),
    Cause(
        "The paper's random asset sets are unknown, and four sets measure their spread poorly.",
        cells=r"(n=[2-9]|all)$",
    ),
)
_REJECTIONS = (
    Cause(
        "The paper does not give its bootstrap's settings, and none of 450 tried gives its counts. "
        "With n=10 a cell has 7 to 13 windows, so one rejection more or less is a material gap.",
        cells=r"n=10$",
    ),
    Cause(
        "Neither the paper's asset sets nor its bootstrap's settings are known. Some of its runs "
        "also seem to be missing (see the errata).",
        cells=r"(n=[2-9]|all)$",
    ),
)

STUDY = Study(
    id="anatolyev2023",
    title="Unrestricted, restricted and regularised models of multivariate volatility",
    citation="Anatolyev, S. and Staněk, F. (2023). Unrestricted, restricted, and regularized "
    "models for forecasting multivariate volatility. Studies in Nonlinear Dynamics & Econometrics "
    "27(2), 199-218. Also chapter 2 of Staněk's thesis (2024).",
    chapter=2,
    exhibits=(
        Exhibit(
            "figure1",
            "Forecast accuracy, the chosen penalties and market volatility, by half year.",
            "figures_over_time:figure1",
            needs=("runs", "data"),
            differences=(
                Cause(
                    "We choose κ8 often, but κ7 seldom. The two forecast all but alike, so the "
                    "likely cause is where the optimiser stops: the paper's tolerance is 1e-6 and "
                    "ours 1e-9, and a tie goes to κ7.",
                    claims="κ7 and κ8",
                ),
            ),
        ),
        Exhibit(
            "figure2",
            f"Each model's Stein loss over that of rCAW, {_BY_DESIGN}.",
            "figures_by_design:figure2",
            needs=("runs",),
        ),
        Exhibit(
            "figure3",
            "What perfect tuning would gain: Stein loss over that of the penalty that is best in "
            "hindsight.",
            "figures_by_design:figure3",
            needs=("runs",),
        ),
        Exhibit(
            "figure4",
            "How the Stein loss changes with the length of the window and with the age of the "
            "estimates.",
            "figures_over_time:figure4",
            needs=("runs", "shards"),
            differences=(
                Cause(
                    "The rise is the paper's, but not its cause. Losses rise nearly as fast under "
                    "estimates that were fitted to those very days, so most of the rise belongs to "
                    "the test periods and not to the age of the estimates.",
                    claims="re-estimation",
                ),
            ),
        ),
        Exhibit(
            "figure5",
            f"Each model's Stein loss less that of rCAW, {_BY_DESIGN}.",
            "figures_by_design:figure5",
            needs=("runs",),
        ),
        Exhibit(
            "figure6",
            f"Each model's Frobenius loss over that of rCAW, {_BY_DESIGN}.",
            "figures_by_design:figure6",
            needs=("runs",),
        ),
        Exhibit(
            "figure7",
            "The pooled Bartlett residuals of each model beside the standard normal law.",
            "in_sample:figure7",
            needs=("residuals",),
            differences=(
                Cause(
                    "The paper's far tail is unknown, and the tangent only comes close to it. The "
                    "kurtosis rests on about 160 of the 485,100 residuals, whose chi-squared "
                    "probability rounds to 1, so that equation 2.7 as written is infinite.",
                    cells="kurtosis",
                ),
            ),
        ),
        Exhibit(
            "table1",
            "Mean rank by out-of-sample Stein loss, from 1 (best) to 4.",
            "tables:table1",
            needs=("runs",),
            differences=_RANKS,
        ),
        Exhibit(
            "table2",
            "How often a model falls outside the model confidence set, by Stein loss.",
            "tables:table2",
            needs=("runs", "confidence_set"),
            differences=_REJECTIONS,
        ),
        Exhibit(
            "table3",
            "Share of five-year windows in which a test rejects the Bartlett residuals as a whole.",
            "in_sample:table3",
            needs=("residuals", "level"),
        ),
        Exhibit(
            "table4",
            "Share of rejections when each entry of the Bartlett residuals is tested on its own.",
            "in_sample:table4",
            needs=("residuals", "level"),
        ),
        Exhibit(
            "table5",
            "Mean rank by out-of-sample Frobenius loss, from 1 (best) to 4.",
            "tables:table5",
            needs=("runs",),
            differences=_RANKS,
        ),
        Exhibit(
            "table6",
            "How often a model falls outside the model confidence set, by Frobenius loss.",
            "tables:table6",
            needs=("runs", "confidence_set"),
            differences=_REJECTIONS,
        ),
        Exhibit(
            "table_confidence_sets",
            "The rejection rates of Tables 2.2 and 2.6 for the largest asset set, under other "
            "levels, statistics and mean block lengths.",
            "tables:table_confidence_sets",
            needs=("variants", "confidence_set"),
        ),
        Exhibit(
            "table_new_data",
            "The four models as BEKK, on daily stock returns after the paper's data end.",
            "new_data_exhibits:table_new_data",
            needs=("later",),
        ),
        Exhibit(
            "figure_new_data",
            "The full model's lag and the gain from regularisation, on returns after 2009.",
            "new_data_exhibits:figure_new_data",
            needs=("later",),
        ),
    ),
    readings=(
        "Half a year is 126 days, as the paper's year has 252, and only whole test periods count. "
        "That gives 13 windows of two years, down to 7 of five years. The housing crisis is the "
        "last four test periods, from August 2007.",
        "The paper does not list its random asset sets, so we draw our own. Only n=10 is the same "
        "experiment; other cells carry the sampling error of four sets, on both sides.",
        "As in the authors' MATLAB package, R and S before the sample are a weighted mean of its "
        "first days, the degrees of freedom are estimated with the rest, and neither signs nor "
        "stationarity are imposed.",
        "A tie between penalties goes to the smaller. rCAW is then refitted to the whole window, "
        "starting from the more restricted fits. Where it equals another model, the two share "
        "their mean rank and their place in the confidence set.",
        "Fitted: the model confidence set uses the range statistic and 1,000 stationary bootstrap "
        "draws with blocks of mean length 50, and removes models as the authors' package does. "
        "The paper states only the level. This was chosen on n=10 among 450 combinations; blocks "
        "of 35 to 63 fit about as well. The columns marked plain have the usual procedure, with "
        "blocks of ⌊√126⌋ = 11.",
        "Fitted: beyond an upper tail of 1e-14, equation 2.7 is continued along its tangent. This "
        "was chosen among about 40 rules, and the authors' package has no code to confirm it. The "
        "rows marked exact tail follow the equation, as the library does.",
        "In Figure 2.3, the best diagonal penalty is sought among diagonal models, and the best "
        "off-diagonal penalty with no penalty on the diagonals, both on the paper's grid.",
        "The first three tests of Table 2.3 pool all entries of the residuals. The test of the "
        "variance is two-sided.",
    ),
    errata=(
        "The Stein loss is printed without the inverse of the forecast. It is tr(S⁻¹R) − log "
        "det(S⁻¹R) − n, for a forecast S of R.",
        "Equation 2.6 must multiply Q by the degrees of freedom v, or the residuals of equation "
        "2.7 are not standard normal.",
        "Footnote 5 lists a window of 1.5 years, which is not in the design.",
        "Some entries were rounded to three decimals and then to two: 5/13 = 0.3846 is printed as "
        "0.39 in Table 2.6, and 24.5/13 = 1.8846 as 1.89 in Table 2.1. We round once.",
        "Many entries for n below 10 cannot be means over four asset sets: a rejection rate over "
        "4 × 7 runs is never 0.27 (Table 2.2, sCAW, n=9, five years). Some runs seem missing.",
    ),
)
