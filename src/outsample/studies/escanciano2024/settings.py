"""The study's settings; the values are in ``workflow/config/escanciano2024.yaml``."""

from typing import Annotated, Literal

from pydantic import Field

from outsample.studies.settings import Count, Distinct, Draws, Share, settings

Positive = Annotated[float, Field(gt=0)]
TestShares = Annotated[tuple[Share, ...], Field(min_length=1), Distinct]
Replications = Annotated[int, Field(ge=2, le=100_000)]
Size = Annotated[int, Field(ge=1, le=100_000)]
LassoSize = Annotated[Size, Field(ge=730)]
LassoSizes = Annotated[tuple[LassoSize, ...], Field(min_length=1), Distinct]


@settings
class Lasso:
    """The regressions of section 3, whose ⌈√T − 27⌉ coefficients need T of at least 730.

    Under multicollinearity, ``spread`` is the standard deviation of a regressor about the first.
    Heavy-tailed errors are Student's t with five degrees of freedom, scaled to a variance of 1.
    """

    sample_sizes: LassoSizes
    test_shares: TestShares
    penalty_factor: Positive
    spread: Positive
    errors: Literal["normal", "heavy-tailed"]


@settings
class ZeroMean:
    """Our experiment on the score. Skewed errors are gamma variates of this ``shape``, centred."""

    sample_sizes: LassoSizes
    test_share: Share
    shape: Positive


@settings
class Series:
    """The simulated series of section 4.2."""

    sample_sizes: Annotated[tuple[Size, ...], Field(min_length=1), Distinct]
    test_shares: TestShares
    burn_in: Count
    garch_feedback: Literal["shock", "innovation"]


@settings
class Learners:
    """The options of ``mdh_test``; the penalties are evenly spaced in logarithms."""

    lags: Count
    degree: Count
    interactions: bool
    demean: bool
    standardise: bool
    smallest_penalty: Positive
    largest_penalty: Positive
    penalty_count: Count
    blocks: Count
    validation_share: Share


@settings
class Rates:
    """The application of section 4.3, to the first ``most_changes`` changes of each rate."""

    test_shares: TestShares
    most_changes: Count


@settings
class RobustnessSize:
    """The replications of the robustness grid. A small penalty makes a Lasso 30 times as slow."""

    lasso: Replications
    small_penalty: Replications
    score: Replications
    size: Replications
    power: Replications


@settings
class Settings:
    lasso: Lasso
    lasso_draws: Draws
    zero_mean: ZeroMean
    zero_mean_draws: Draws
    series: Series
    learners: Learners
    learner_draws: Draws
    portmanteau_draws: Draws
    sensitivity_draws: Draws
    rates: Rates
    h10: Rates
    robustness_size: RobustnessSize
