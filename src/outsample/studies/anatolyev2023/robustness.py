"""The headline claims under the choices of one specification."""

import math
from typing import Any

import pandas as pd

from outsample.numerics.arrays import Array
from outsample.reporting.specifications import specification_result
from outsample.studies.anatolyev2023 import headlines, refitting_tables
from outsample.studies.anatolyev2023.averages import size_of
from outsample.studies.anatolyev2023.choices import ModelChoices, RefittingChoices
from outsample.studies.anatolyev2023.design import CRISIS, MONTHS, first_month
from outsample.studies.anatolyev2023.scoring import mean_losses

_PAPER = ModelChoices()
_CRISIS = first_month(CRISIS[0])
#: Each sample's first month, and the first after it.
_SAMPLES = {
    "all": (0, math.inf),
    "before the crisis": (0, _CRISIS),
    "the crisis": (_CRISIS, math.inf),
}


def _within(sample: str, first: pd.Series, months: int) -> pd.Series:
    """Whether so many ``months`` from the ``first`` lie in the sample."""
    start, end = _SAMPLES[sample]
    return (first >= start) & (first + months <= end)


def _judged_by(loss: str, frame: pd.DataFrame) -> pd.DataFrame:
    """The claims read the columns of the Stein loss, so another loss takes their place."""
    other = [column for column in frame if loss.lower() in column]
    return frame.assign(**{name.replace(loss.lower(), "stein"): frame[name] for name in other})


def models(choices: ModelChoices, shards: list[dict[str, Array]]) -> dict[str, Any]:
    runs = _judged_by(choices.loss, pd.concat(map(mean_losses, shards), ignore_index=True))
    runs = runs[_within(choices.sample, runs["test_period"].map(first_month), MONTHS)]
    if runs.empty:
        return specification_result([], "no test period of this sample")
    claims = [headlines.regularisation(runs)]
    changed = {name for name, value in vars(choices).items() if value != getattr(_PAPER, name)}
    if changed != {"validation_months"}:  # which moves rCAW alone
        claims += [headlines.parsimony(runs), headlines.short_windows(runs)]
    return specification_result(claims, size_of(runs))


def refitting(choices: RefittingChoices, refits: pd.DataFrame) -> dict[str, Any]:
    refits = _judged_by(choices.loss, refits)
    refits = refits[refits["origin"] >= refits["origin"].min() + choices.months_skipped]
    fits = refits[_within(choices.sample, refits["origin"], MONTHS)]
    rise = refitting_tables.slopes(fits)[choices.months_skipped]
    claim = refitting_tables.re_estimation(
        refitting_tables.rise_effect(rise), refits[_within(choices.sample, refits["month"], 1)]
    )
    size = f"the {choices.model} model alone, on {refits['n'].max()} assets"
    return specification_result([claim], size)
