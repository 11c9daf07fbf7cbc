"""The paper and its exhibits."""

from outsample.studies.manifest import Exhibit, Study

STUDY = Study(
    id="mystudy2030",
    title="The last value against the mean",
    citation="An invented example. Put the paper's citation here.",
    exhibits=(
        Exhibit(
            "table1",
            "The MSE of the last value over that of the mean, for an AR(1).",
            "exhibits:table1",
            needs=("sums",),
        ),
        Exhibit("figure1", "The same ratios, plotted.", "exhibits:figure1", needs=("sums",)),
    ),
    # The paper's value of each Effect, by its name, from the tables in published/.
    published_effects=lambda table: {
        "MSE ratio at the highest root": table("table1").loc["0.9", "MSE ratio"]
    },
)
