"""Staněk (2024), chapter 3: the MtMs hypernetwork on sine waves, M4 and M6."""

from outsample.studies.manifest import Cause, Exhibit, Study, search_note
from outsample.studies.stanek2024 import published

_BOTH_SHOTS = ("five_shots", "ten_shots", "sinusoid")


STUDY = Study(
    id="stanek2024",
    title="The MtMs hypernetwork on sine waves, M4 and M6",
    citation="Staněk, F. (2024). Essays in Time-Series Forecasting. Doctoral thesis, chapter 3.",
    chapter=3,
    exhibits=(
        Exhibit(
            "figure1",
            "How MtMs predicts: the task selects its θ, from which the meta module makes the "
            "weights of the base network.",
            "diagrams:figure1",
            diagram=True,
        ),
        Exhibit(
            "figure2",
            "The family of curves learnt from five points of each sine wave.",
            "figures:figure2",
            needs=("five_shots", "sinusoid"),
        ),
        Exhibit(
            "figure3",
            "The family of curves learnt from ten points of each sine wave.",
            "figures:figure3",
            needs=_BOTH_SHOTS,
        ),
        Exhibit(
            "figure4",
            "The directions in which the autoregressions of M4's monthly series differ.",
            "figures:figure4",
            needs=("monthly",),
        ),
        Exhibit(
            "figure5",
            "The network for M6, in which an asset's θ reaches the last layer alone.",
            "diagrams:figure5",
            needs=("blocks", "network"),
            diagram=True,
        ),
        Exhibit(
            "figure6",
            "Forecast probabilities of opposite quintiles in M6: the author's submissions, and "
            "those of our own training.",
            "figures:figure6",
            needs=("scores", "m6"),
        ),
        Exhibit(
            "table1",
            "Mean squared error on new sine waves, after seeing K points of each.",
            "sinusoid_tables:table1",
            needs=(*_BOTH_SHOTS, "rival_errors", "rivals"),
            differences=(
                Cause(
                    "Our MAML and Meta-SGD do better than the quoted ones, whose settings the "
                    "thesis does not give. Those for K=10 may have been trained on five points. "
                    + search_note("One such training of ours gives 0.38 and 0.22."),
                    cells=["MAML (Finn et al. 2017)", "Meta-SGD (Li et al. 2017)"],
                    gap=(-0.15, 0),
                ),
            ),
        ),
        Exhibit(
            "table2",
            "Mean MASE on M4 of local, pooled, clustered and MtMs models.",
            "m4_table:table2",
            needs=("regressions", "localised", "local", "cluster_counts", "series"),
            differences=(
                Cause(
                    "Our ARIMA follows R's search, but now and then ends at another model. That "
                    "is the likely cause; we have not run R itself on all these series.",
                    cells=[("auto.arima", "Weekly")],
                    gap=(-0.0015, 0.0015),
                ),
            ),
        ),
        Exhibit("table3", "The inputs of the M6 network.", "m6_tables:table3", needs=("blocks",)),
        Exhibit(
            "table_sinusoid",
            "Every replication of the sine-wave experiment.",
            "sinusoid_tables:table_sinusoid",
            needs=_BOTH_SHOTS,
            title="Sine waves: every training",
        ),
        Exhibit(
            "table_m6",
            "Ranked probability score in each round of M6.",
            "m6_tables:table_m6",
            needs=("scores", "m6"),
            title="M6, round by round",
        ),
        Exhibit(
            "table_new_data",
            "MtMs against the pooled and the clustered autoregressions, on M3 and Tourism.",
            "new_data_exhibits:table_new_data",
            needs=("later", "new_data"),
            title="New data: M3 and Tourism",
        ),
        Exhibit(
            "figure_new_data",
            "The mean MASE of MtMs over that of its rivals, on M3 and Tourism.",
            "new_data_exhibits:figure_new_data",
            needs=("later", "new_data"),
            title="New data: M3 and Tourism, in a figure",
        ),
        Exhibit(
            "table_short_series",
            "The mean MASE of MtMs over that of pooled OLS, on quarterly panels of M4 that are as "
            "small as M3's.",
            "new_data_exhibits:table_short_series",
            needs=("short_series",),
            title="Small panels and short series",
        ),
    ),
    readings=(
        "Settings that the text omits (batch sizes, rates, patience, 600 new waves, adaptation by "
        "99 steps of Adadelta) are those of the author's scripts.",
        "The thesis trains once for each K. We repeat the whole experiment, show the replication "
        "with the median error, and list them all, since a training now and then stalls. As in "
        "the thesis, none is restarted.",
        "The thesis quotes MAML and Meta-SGD without their settings. Ours are not tuned, and were "
        "not checked against the cited papers: one inner step of 0.01 (where Meta-SGD starts), "
        "and 70,000 steps of Adam at 0.001, each on 25 fresh waves. The network, the law of its "
        "starting weights and the new waves are those of MtMs.",
        "M4: the lags are one fewer than M4's shortest series has values (12, 15, 41 and 79, in "
        "a sample too), there is no intercept, and the weekly MASE is scaled by first differences.",
        "ETS and ARIMA are fitted as R's forecast package does, with the approximate search and "
        "the seasonal orders of the author's scripts.",
        "The thesis says that MtMs wins on M4 for most series. We take that as section 3.5 spells "
        "it out: in mean MASE, at every frequency but the yearly one.",
        "Alternating least squares has a ridge penalty of 0.1 a row, as in the author's scripts; "
        "the text mentions none.",
        "k-means runs on the unstandardised features, from randomly chosen series, by Lloyd's "
        "algorithm where R uses Hartigan and Wong's. Seasonal peaks and troughs are counted from "
        "a series' first value, since the data carry no dates.",
        "Clusters and the linear MtMs depend on a random start. We show the mean of several, and "
        "take their spread as the error of the thesis's single start.",
        "M6: we use the design of the last round in all rounds, with dropout in the first stage "
        "only. The submissions came from a model that changed during the competition.",
        "The features are standardised within each block and universe, as in the author's scripts. "
        "Section 3.6.2 does not say over which rows.",
        "The author's 900 extra assets are not published. We have 100, which make one extra "
        "universe, and 11 of the M6 assets have closing prices only.",
        "So that no forecast uses later prices, medians for missing features come from the "
        "training years alone, and gaps in prices are skipped, not interpolated. The histories "
        "are adjusted for later splits, which rescales the three features in units of price or "
        "volume (chaikinAD, OBV, williamsAD).",
        "An asset whose price stood still for a whole block gets the past quintile frequencies of "
        "a zero return. This rule covers DRE in rounds 10 to 12, which the author overrode.",
    ),
    misprints=(
        "Section 3.5 gives the cluster counts as 2^i from i = 2; Table 3.2 starts at i = 1.",
        "Footnote 7 gives the identity matrix the size d_x + 1, where d_x is meant.",
    ),
    notes=(
        "We check the score of the submissions to M6, but not their places in the competition, "
        "which need the other teams' scores.",
    ),
    questions=(
        "Which 900 extra assets was the M6 model trained on?",
        "Did any training on sine waves stall? Some of ours do with K=5 (see table_sinusoid).",
        "Were the rivals in Table 3.1 trained on five points for K=10 too?",
        "How was the ridge penalty of the linear model chosen, which the scripts have and the text "
        "does not mention?",
    ),
    published_effects=published.effects,
)
