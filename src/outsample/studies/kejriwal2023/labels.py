"""The paper's names for the methods and their classes, and the size of a run on FRED-MD."""

import pandas as pd

from outsample.studies.kejriwal2023.settings import Rolling, Sensitivity

HORIZONS = (1, 3, 6, 12)
LABELS = {
    "mpa": "MPA",
    "mga": "MGA",
    "cpa": "CPA",
    "cga": "CGA",
    "apa": "APA",
    "aga": "AGA",
    "ms": "MS",
    "cvhs": "CVhS",
    "apes": "APES",
    "ar": "AR",
}
CLASSES = {
    "GA": {"MGA", "CGA", "AGA"},
    "PA": {"MPA", "CPA", "APA"},
    "AVE": {"MPA", "MGA", "CPA", "CGA", "APA", "AGA"},
    "SEL": {"MS", "CVhS", "APES"},
    "M": {"MPA", "MGA", "MS"},
    "CVh": {"CPA", "CGA", "CVhS"},
    "APE": {"APA", "AGA", "APES"},
}
KEY = (
    "M: Mallows; C, CVh: leave-h-out cross-validation; A, APE: accumulated prediction errors. "
    "PA: partial averaging; GA: general averaging; S: selection. AR: the benchmark."
)
UNRECOVERED = "the authors' APE forecasts and their vintage of FRED-MD"


def shortened(rolling: Rolling | Sensitivity) -> str:
    """Why the run cannot be compared with the paper's; empty if it can."""
    return f"only the last {rolling.most_targets} target dates" if rolling.most_targets else ""


def size_of(errors: pd.DataFrame, rolling: Rolling | Sensitivity, *, of: int | None = None) -> str:
    """The number of series in ``errors``, out ``of`` those in the data, and the dates used."""
    count = errors["name"].nunique()
    series = f"{count} series" if of in (None, count) else f"{count} of the {of} series"
    return f"{series}, {shortened(rolling) or 'all target dates'}"
