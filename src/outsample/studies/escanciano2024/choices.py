"""What another researcher could have chosen. The defaults are the paper's, as we read it."""

from typing import Literal

from outsample.studies.escanciano2024.settings import LassoSize, Positive, Size
from outsample.studies.settings import Count, Share, settings


@settings
class Coverage:
    """Table 1. A ``penalty_factor`` of 0.5 is equation 2 as printed.

    The noise N(0, 0.1) of the multicollinear design has 0.1 as its "deviation" or its "variance".
    """

    penalty_factor: Positive = 1
    collinear_noise: Literal["deviation", "variance"] = "deviation"
    errors: Literal["normal", "heavy-tailed"] = "normal"


@settings
class Score:
    """Our experiment on the zero-mean score. Exponential errors have a ``skewness`` of 2."""

    skewness: Positive = 2
    sample_size: LassoSize = 20_000
    test_share: Share = 0.5
    penalty_factor: Positive = 1


@settings
class RidgeTest:
    """Tables 2 and 3, at one sample size. The options are those of the settings ``learners``."""

    sample_size: Size = 1000
    lags: Count = 30
    interactions: bool = True
    demean: bool = False
    standardise: bool = True
    largest_penalty: Positive = 1_000_000
    validation_share: Share = 0.2
    garch_feedback: Literal["shock", "innovation"] = "shock"


EXPERIMENTS = {"coverage": Coverage, "score": Score, "ridge": RidgeTest}
