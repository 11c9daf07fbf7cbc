from dataclasses import fields, replace

from outsample.pipeline.config import load_config
from outsample.studies.escanciano2024 import robustness
from outsample.studies.escanciano2024.choices import Coverage, RidgeTest

PAPER = load_config({"scale": "paper", "studies": "escanciano2024"}).settings["escanciano2024"]
COUNTS = replace(PAPER.robustness_size, lasso=40, small_penalty=40, size=12, power=12)


def values(result):
    return [effect["value"] for claim in result["claims"] for effect in claim["effects"]]


def test_the_default_choices_are_the_papers_settings():
    shared = [field.name for field in fields(RidgeTest) if hasattr(PAPER.learners, field.name)]
    assert (
        replace(PAPER.learners, **{name: getattr(RidgeTest(), name) for name in shared})
        == PAPER.learners
    )
    assert Coverage().penalty_factor == PAPER.lasso.penalty_factor


def test_a_choice_of_the_collinear_noise_moves_that_design_alone():
    lasso = replace(PAPER.lasso, sample_sizes=(730,))
    paper, other = (
        values(robustness.coverage(Coverage(collinear_noise=noise), lasso, COUNTS, 1))[3:]
        for noise in ("deviation", "variance")
    )
    assert paper[:2] == other[:2] and paper[2] != other[2]


def test_ridge_owes_its_power_in_a_short_series_to_the_mean():
    def gain(**choice):
        choices = RidgeTest(sample_size=100, lags=10, **choice)
        return values(robustness.ridge(choices, PAPER.series, PAPER.learners, COUNTS, 1))[2]

    assert gain(demean=True) < gain() - 0.2
