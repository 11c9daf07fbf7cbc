"""The exhibits of anatolyev2023, with our readings of the paper and its errata."""

from outsample.studies.manifest import Exhibit, Study

_BY_DESIGN = "by number of assets and window length"
_NEAR_TIES = (
    "With n=10 there is no sampling error, so one window ranked otherwise is a difference. Most "
    "gaps are half a rank in one window. A large penalty makes rCAW all but equal to sCAW or dCAW, "
    "and whether it then ties, wins or loses rests on where the optimiser stops. The paper "
    "also rounds twice (see the errata). The few other differences are in fCAW's rank among two "
    "or four assets; the likely cause is the choice of assets, which four sets measure poorly."
)
_UNKNOWN_BOOTSTRAP = (
    "We reject less often than the paper, although our ranks of the same losses agree with its "
    "own. It gives neither its statistic nor its block length, and we keep the usual choices. The "
    "extra table shows the others for n=10: blocks of 50 days, or blocks of 25 at a level of 10%, "
    "come closer, but none gives the printed rates. Nor did the semi-quadratic statistic, another "
    "rule of elimination, or blocks of 2, 3 and 5 days."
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
            differences="The rise is the paper's, but not its cause. Losses rise nearly as fast "
            "under estimates that were fitted to those very days, so most of the rise belongs to "
            "the test periods and not to the age of the estimates.",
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
            differences="Our residuals give nearly all of Table 2.4, but not the printed kurtosis. "
            "It rests on about 160 of the 485,100 residuals, whose chi-squared probability rounds "
            "to 1, so that equation 2.7 as written is infinite. The paper does not say what it "
            "does with them; we compute them from the upper tail. For sCAW we also tried leaving "
            "them out (7.0), the raw fourth moment (16.3), the diagonal entries alone (10.4), each "
            "window alone (9.7 to 18.6) and the mean over entries (5.0).",
        ),
        Exhibit(
            "table1",
            "Mean rank by out-of-sample Stein loss, from 1 (best) to 4.",
            "tables:table1",
            needs=("runs",),
            differences=_NEAR_TIES,
        ),
        Exhibit(
            "table2",
            "How often a model falls outside the model confidence set, by Stein loss.",
            "tables:table2",
            needs=("runs", "confidence_set"),
            differences=_UNKNOWN_BOOTSTRAP,
        ),
        Exhibit(
            "table3",
            "Share of five-year windows in which a test rejects the Bartlett residuals as a whole.",
            "in_sample:table3",
            needs=("residuals", "level"),
            differences="The mean of dCAW's residuals is rejected in four of the seven windows, "
            "and in the paper in five. Our next largest t ratio is 2.49, just short of the "
            "critical 2.58.",
        ),
        Exhibit(
            "table4",
            "Share of rejections when each entry of the Bartlett residuals is tested on its own.",
            "in_sample:table4",
            needs=("residuals", "level"),
            differences="Each gap is one test out of 385, or 0.001 in the share of correlated "
            "pairs. The likely cause is a p-value close to the level.",
        ),
        Exhibit(
            "table5",
            "Mean rank by out-of-sample Frobenius loss, from 1 (best) to 4.",
            "tables:table5",
            needs=("runs",),
            differences=_NEAR_TIES,
        ),
        Exhibit(
            "table6",
            "How often a model falls outside the model confidence set, by Frobenius loss.",
            "tables:table6",
            needs=("runs", "confidence_set"),
            differences=_UNKNOWN_BOOTSTRAP,
        ),
        Exhibit(
            "table_confidence_sets",
            "The rejection rates of Tables 2.2 and 2.6 for the largest asset set, under other "
            "levels, statistics and mean block lengths.",
            "tables:table_confidence_sets",
            needs=("variants", "confidence_set"),
        ),
    ),
    readings=(
        "Half a year is 126 days, and only whole test periods count. That gives 13 windows of two "
        "years, down to 7 of five years, and fits the fractions printed for n=10.",
        "The paper does not list its random asset sets, so we draw our own. Only n=10 is the same "
        "experiment; other cells carry the sampling error of four sets, on both sides.",
        "As in the authors' MATLAB package, R and S before the sample are a weighted mean of its "
        "first days, the degrees of freedom are estimated with the rest, and neither signs nor "
        "stationarity are imposed.",
        "A tie between penalties goes to the smaller. rCAW is then refitted to the whole window, "
        "starting from the more restricted fits. Where it equals another model, the two share "
        "their mean rank and their place in the confidence set.",
        "The model confidence set uses the range statistic and 1,000 stationary bootstrap draws, "
        "with blocks of mean length ⌊√126⌋ = 11. The paper states only the level.",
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
