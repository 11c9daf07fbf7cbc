"""The table and the headline of our experiment on the score's mean."""

import pandas as pd

from outsample.reporting.claims import judge, too_few
from outsample.reporting.exhibit import Cell, Claim, Table
from outsample.reporting.sampling import rate_error
from outsample.studies.escanciano2024.labels import FEWEST_REPLICATIONS, replications, split_label
from outsample.studies.escanciano2024.simulation_claims import VALID_COVERAGE, covers, rate_effect


def _has_zero_mean(draws: pd.DataFrame) -> pd.Series:
    return (draws["loss"] == "Squared") | (draws["errors"] == "Normal")


def zero_mean_claim(zero_mean: pd.DataFrame) -> Claim:
    """At the largest size, the interval covers with a zero-mean score, and under no other."""
    largest = zero_mean.assign(event=covers(zero_mean)).query("size == size.max()")
    meets, size = _has_zero_mean(largest), largest["size"].iloc[0]
    # Both losses judge each fit, and ``design`` keeps that dependence in the standard error.
    met = largest[meets].assign(design=largest["loss"] + largest["errors"])
    return judge(
        "Even with fast rates, the usual interval for a Lasso's risk is valid only if the loss has "
        "a score with mean zero.",
        rate_effect("Coverage with a zero-mean score", met, above=True, boundary=VALID_COVERAGE),
        *(
            rate_effect(
                f"Coverage of absolute loss, errors {str(law).lower()}",
                draws,
                above=False,
                boundary=VALID_COVERAGE,
            )
            for law, draws in largest[~meets].groupby("errors", sort=False)
        ),
        where="Abstract; section 2.2",
        key="zero-mean score",
        headline=True,
        caveat="The paper argues this and does not simulate it, so the design is ours, with "
        f"{size:,} observations. We take coverage above 90% as valid.",
        obstacle=too_few(
            replications(largest, "loss", "errors"), "replications", FEWEST_REPLICATIONS
        ),
        fitted=True,
    )


def table_zero_mean(zero_mean: pd.DataFrame) -> Table:
    count, cells = replications(zero_mean, "loss", "errors"), []
    draws = zero_mean.assign(score=_has_zero_mean(zero_mean).map({True: "Zero", False: "Not zero"}))
    draws = draws.sort_values(["score", "loss"], ascending=False, kind="stable")
    for (*row, size), cell in draws.groupby(["score", "loss", "errors", "size"], sort=False):
        label, rate, risk = tuple(map(str, row)), covers(cell).mean(), cell["estimation_risk"]
        cells += [
            Cell(label, (f"T={size}", "Mean ER"), risk.mean(), digits=2, std_error=risk.sem()),
            Cell(
                label,
                (f"T={size}", "Coverage"),
                rate,
                kind="rate",
                std_error=rate_error(rate, count),
            ),
        ]
    notes = [
        "The Lasso is that of Figures 5 and 6, trained on squared loss, at "
        f"{split_label(draws['test_share'].iloc[0])}. ER is the estimation risk, and coverage is "
        "that of the 95% interval.",
        "Skewed errors have mean 0 and variance 1. Their long tail has the sign of the true "
        "prediction (outwards), or the opposite sign (inwards).",
    ]
    headers = ("The score's mean", "Loss", "Errors")
    return Table(cells, headers, f"{count:,} replications", notes, [zero_mean_claim(zero_mean)])
