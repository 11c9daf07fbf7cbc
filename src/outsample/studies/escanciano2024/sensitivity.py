"""The OLS and Ridge tests under other readings of what the paper leaves open."""

import dataclasses
from typing import Any

import pandas as pd

from outsample.studies.escanciano2024.martingale_tests import OUTCOME, learner_tests
from outsample.studies.escanciano2024.processes import PROCESSES
from outsample.studies.escanciano2024.settings import Learners, Series
from outsample.studies.escanciano2024.size_and_power import draw
from outsample.studies.settings import Draws

#: Each reading of the sensitivity table, as its changes to the settings of the learners.
_READINGS: dict[str, dict[str, Any]] = {
    "As in Tables 2 and 3": {},
    "Unscaled regressors": {"standardise": False},
    "Penalties 0.1, 1 and 10": {"smallest_penalty": 0.1, "largest_penalty": 10, "penalty_count": 3},
    "Half of a block validates": {"validation_share": 0.5},
    "No interactions": {"interactions": False},
    "20 lags": {"lags": 20},
    "Demeaned": {"demean": True},
    "Demeaned, unscaled": {"demean": True, "standardise": False},
    "Demeaned, 20 lags": {"demean": True, "lags": 20},
    "Demeaned, no interactions": {"demean": True, "interactions": False},
    "Demeaned, unscaled, no interactions": {
        "demean": True,
        "standardise": False,
        "interactions": False,
    },
}
_USUAL_GARCH = "Usual GARCH variance"


def simulate_readings(
    series: Series, learners: Learners, draws: Draws, shard: int, seed: int
) -> pd.DataFrame:
    """The OLS and Ridge tests under each reading, at the first sample size and test share.

    All readings see the same shocks.
    """
    size, shares = series.sample_sizes[0], series.test_shares[:1]
    usual = dataclasses.replace(series, garch_feedback="innovation")
    cases = [
        (reading, process, series, dataclasses.replace(learners, **changes))
        for reading, changes in _READINGS.items()
        for process in PROCESSES
    ] + [(_USUAL_GARCH, process, usual, learners) for process in PROCESSES if "GARCH" in process]
    rows = [
        (reading, process, size, *outcome)
        for reading, process, simulated, tuned in cases
        for y in draw(process, size, simulated, draws, shard, seed, "readings")
        for outcome in learner_tests(y, tuned, shares)
    ]
    return pd.DataFrame(rows, columns=["reading", "process", "size", *OUTCOME])
