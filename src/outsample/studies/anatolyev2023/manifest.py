"""The exhibits of anatolyev2023, with our readings of the paper and its errata."""

from outsample.studies.manifest import Exhibit, Study

_BY_DESIGN = "by number of assets and window length"

STUDY = Study(
    id="anatolyev2023",
    title="Unrestricted, restricted and regularised models of multivariate volatility",
    citation="Anatolyev and Staněk (2023), Unrestricted, Restricted, and Regularized Models for "
    "Forecasting Multivariate Volatility, Studies in Nonlinear Dynamics & Econometrics 27(2), "
    "199-218; chapter 2 of Staněk's thesis (2024)",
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
        ),
        Exhibit(
            "table1",
            "Mean rank by out-of-sample Stein loss, from 1 (best) to 4.",
            "tables:table1",
            needs=("runs",),
        ),
        Exhibit(
            "table2",
            "How often a model falls outside the model confidence set, by Stein loss.",
            "tables:table2",
            needs=("runs", "confidence_set"),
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
        ),
        Exhibit(
            "table6",
            "How often a model falls outside the model confidence set, by Frobenius loss.",
            "tables:table6",
            needs=("runs", "confidence_set"),
        ),
        Exhibit(
            "table_confidence_sets",
            "The rejection rates of Tables 2.2 and 2.6 for the largest asset set, under other "
            "statistics and block lengths.",
            "tables:table_confidence_sets",
            needs=("variants", "confidence_set"),
        ),
    ),
)
