"""What the study's tables and figures have in common."""

import pandas as pd

from outsample.studies.escanciano2024.settings import Learners

LEVELS = (0.1, 0.05, 0.01)
PAPER_REPLICATIONS = 500
FEWEST_REPLICATIONS = 12
UNRECOVERED = "the authors' regressors and tuning"


def split_label(test_share: float) -> str:
    """The paper's ratio of test to training observations, such as "π=0.25"."""
    return f"π={test_share / (1 - test_share):.3g}"


def replications(draws: pd.DataFrame, *cell: str) -> int:
    """The number of rows in each cell of an experiment."""
    return int(draws.groupby([*cell, "size", "test_share"]).size().min())


def size_label(count: int) -> str:
    """What was run, beside what the paper ran."""
    if count == PAPER_REPLICATIONS:
        return f"{count} replications, as in the paper"
    return f"{count:,} replications, where the paper has {PAPER_REPLICATIONS}"


def other_regressors(design: Learners | None) -> str:
    """Why the OLS and Ridge tests are not the paper's; empty if they are."""
    stated = design is None or (design.lags, design.degree, design.interactions) == (30, 4, True)
    return "" if stated else "other regressors than the paper's"


def correlation_rows(correlations: pd.DataFrame) -> pd.Series:
    """The row of Table 6 for each regressor; its column k is the ``lag``."""
    raised = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
    powers = correlations["power"].astype(str).str.translate(raised).replace("¹", "")
    partners = ("y(t−" + correlations["partner"].astype(str) + ")·").replace("y(t−0)·", "")
    return partners + "y(t−k)" + powers
