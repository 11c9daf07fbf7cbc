"""The exhibits of anatolyev2023, with our readings of the paper and its errata."""

from outsample.studies.anatolyev2023 import published
from outsample.studies.manifest import Cause, Exhibit, Study, search_note

_BY_DESIGN = "by number of assets and window length"
#: The cells that rest on random asset sets.
_RANDOM_SETS: list[str | tuple[str, ...]] = [f"n={n}" for n in range(2, 10)]
_RANDOM_SETS += [(f"{years}y", "all") for years in range(2, 6)]
_RANKS = (
    Cause(
        "The paper seems to round twice, to three decimals and then to two.",
        cells=[("sCAW / 2y", "n=10")],
        gap=(-0.0055, -0.005),
    ),
    Cause(
        "Near ties seem to fall the other way in a window or two, and with n=10 no sampling error "
        "absorbs that. A large penalty makes rCAW all but equal to sCAW or dCAW, and whether it "
        "then ties, wins or loses rests on where the optimiser stops.",
        cells=["n=10"],
        gap=(-0.2, 0.2),
    ),
    Cause(
        "The paper's random asset sets are unknown, and four sets measure their spread poorly.",
        cells=_RANDOM_SETS,
        gap=(-0.75, 0.75),
    ),
)
_REJECTIONS = (
    Cause(
        "The paper does not give its bootstrap's settings. With n=10 a cell has 7 to 13 windows, "
        "so one rejection more or less is a material gap. "
        + search_note("None of 450 settings tried gives the paper's counts."),
        cells=["n=10"],
        gap=(-0.25, 0.25),
    ),
    Cause(
        "Neither the paper's asset sets nor its bootstrap's settings are known.",
        cells=_RANDOM_SETS,
        gap=(-0.2, 0.2),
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
                    claims=["diagonal penalties", "off-diagonal penalties"],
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
                    "kurtosis rests on the few residuals whose chi-squared probability rounds to "
                    "1, so that equation 2.7 as written is infinite.",
                    cells=["kurtosis"],
                    gap=(0, 1.5),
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
            title="Confidence sets under other settings",
        ),
        Exhibit(
            "table_refitting",
            "What it costs dCAW to be re-estimated less often than every month.",
            "refitting_tables:table_refitting",
            needs=("refits", "shards"),
            title="A direct test of re-estimation",
        ),
        Exhibit(
            "table_later_covariances",
            "The four CAW models on the realised covariances of 2012 to 2021.",
            "new_data_exhibits:table_later_covariances",
            needs=("later_covariances",),
            title="New data: the four CAW models",
        ),
        Exhibit(
            "table_later_refitting",
            "What stale estimates cost dCAW on the realised covariances of 2012 to 2021.",
            "refitting_tables:table_later_refitting",
            needs=("later_refits",),
            title="New data: re-estimation",
        ),
        Exhibit(
            "table_new_data",
            "The four models as BEKK, on daily stock returns after the paper's data end.",
            "new_data_exhibits:table_new_data",
            needs=("later",),
            title="New data: BEKK on returns",
        ),
        Exhibit(
            "figure_new_data",
            "The full model's lag and the gain from regularisation, on returns after 2009.",
            "new_data_exhibits:figure_new_data",
            needs=("later",),
            title="New data: BEKK on returns, in a figure",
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
        "The Stein loss is tr(S⁻¹R) − log det(S⁻¹R) − n, for a forecast S of R, as in the authors' "
        "package.",
        "Tuned to the paper: the model confidence set uses the range statistic and 1,000 "
        "stationary bootstrap draws with blocks of mean length 50, and removes models as the "
        "authors' package does. The paper states only the level. The columns marked plain have the "
        "usual procedure, with blocks of ⌊√126⌋ = 11. "
        + search_note(
            "This was chosen on n=10 among 450 combinations; blocks of 35 to 63 do about as well."
        ),
        "Tuned to the paper: beyond an upper tail of 1e-14, equation 2.7 is continued along its "
        "tangent. The authors' package has no code to confirm it. The rows marked exact tail "
        "follow the equation, as the library does. "
        + search_note("This was chosen among about 40 rules."),
        "In Figure 2.3, the best diagonal penalty is sought among diagonal models, and the best "
        "off-diagonal penalty with no penalty on the diagonals, both on the paper's grid.",
        "The first three tests of Table 2.3 pool all entries of the residuals. The test of the "
        "variance is two-sided.",
    ),
    errata=(
        "Some entries of Tables 2.1, 2.2, 2.5 and 2.6 cannot be means over the four asset sets "
        "that section 2.3.1 describes. Those for n=9 fit 78, 66, 54 and 41 runs, which is about "
        "six sets. A few runs seem missing elsewhere: with two-year windows the entries for n=2 to "
        "6 fit 47 to 51 runs of 52, and with three-year windows those for n=2 fit 42 of 44.",
    ),
    misprints=(
        "Equation 2.6 must multiply Q by the degrees of freedom v, or the residuals of equation "
        "2.7 are not standard normal.",
        "Footnote 5 lists a window of 1.5 years, which is not in the design.",
    ),
    notes=(
        "Some entries seem to have been rounded to three decimals and then to two: 5/13 = 0.3846 "
        "is printed as 0.39 in Table 2.6, and 24.5/13 = 1.8846 as 1.89 in Table 2.1. We round "
        "once.",
    ),
    questions=(
        "Which sets of assets were drawn, and were there six sets of nine assets?",
        "Were some runs with short windows and few assets left out, and by what rule?",
        "Which statistic, block length and number of draws did the model confidence sets use?",
        "How was equation 2.7 evaluated where the chi-squared probability rounds to 1?",
        "Is the rise of 22% a year in Figure 2.4 as steep when the half years begin in other "
        "months? Our direct test finds a smaller cost of age (see table_refitting).",
    ),
    published_effects=published.effects,
)
