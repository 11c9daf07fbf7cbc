"""Placebos: on made-up losses, a finding holds with its effect in them, and not without."""

import functools

import numpy as np
import pandas as pd
import pytest

from outsample.datasets.source import Data
from outsample.paths import PUBLISHED
from outsample.reporting.published import read_published
from outsample.studies.anatolyev2023.averages import mean_of, slope_terms, weights
from outsample.studies.anatolyev2023.design import CRISIS, MODELS, RUN, windows
from outsample.studies.anatolyev2023.figures_by_design import figure2, figure3
from outsample.studies.anatolyev2023.figures_over_time import figure1, figure4

DAYS = np.linspace(-0.25, 0.25, 10)  # years from the middle of a test period
DESIGN = pd.DataFrame(map(vars, windows()))


def made_up(*, full=0.02, tuned=0.0, longer=0.003, ageing=0.2, calendar=0.0):
    """Shards and runs in which each argument is a relative change in the Stein loss."""
    rng, shards, frames = np.random.default_rng(0), [], []
    for n, draw in [(2, 0), (2, 1), (6, 0), (6, 1), (10, 0)]:
        level = 1 + np.array([0, 0, full, -tuned]) + rng.normal(0, 0.003, (len(DESIGN), 4))
        level += longer * DESIGN[["length"]].to_numpy() / 2
        aged, fresh = (
            level[..., None] * (1 + (rise + rng.normal(0, 0.01, (len(DESIGN), 4, 1))) * DAYS)
            for rise in (ageing + calendar, calendar)
        )
        design = DESIGN.assign(n=n, draw=draw)
        dates = np.zeros((len(DESIGN), len(DAYS)), "datetime64[D]")
        columns = {name: design[name].to_numpy() for name in RUN}
        shards.append(columns | {"stein": aged, "recent_stein": fresh, "dates": dates})
        frames.append(
            design.merge(pd.Series(MODELS, name="model"), "cross").assign(stein=level.ravel())
        )
    runs = pd.concat(frames, ignore_index=True)
    by_run = runs.groupby(RUN)["stein"]
    best = by_run.transform("min")
    return shards, runs.assign(
        stein_rank=by_run.rank(),
        in_sample_stein=1.0,
        loglikelihood=0.0,
        best_diagonal_stein=best,
        best_off_diagonal_stein=best,
    )


@functools.cache
def headline(opening, **effects):
    shards, runs = made_up(**effects)
    plot = {"The scalar": figure2, "Regularisation": figure3}.get(
        opening, lambda runs: figure4(runs, shards)
    )(runs)
    (claim,) = (c for c in plot.claims if c.headline and c.statement.startswith(opening))
    return claim


@pytest.mark.parametrize(
    ("opening", "placebos"),
    [
        ("The scalar", [{"full": 0}]),
        ("Regularisation", [{"tuned": 0.02}]),
        ("For the scalar", [{"longer": 0}]),
        ("Frequent", [{"ageing": 0}, {"ageing": 0, "calendar": 0.2}]),
    ],
)
def test_a_headline_holds_with_its_effect_and_not_without(opening, placebos):
    assert headline(opening).verdict == "holds"
    for placebo in placebos:
        assert headline(opening, **placebo).verdict != "holds"


def test_the_part_of_the_rise_that_is_due_to_age_is_recovered():
    rise, part = headline("Frequent", ageing=0.05, calendar=0.15).effects
    assert part.value == pytest.approx(25, abs=1)
    assert rise.value == pytest.approx(20 * len(DAYS) / (len(DAYS) - 1), rel=0.02)


@pytest.mark.parametrize(
    ("calm", "crisis", "verdicts"),
    [([7, 7, 8, 1], [8], ["holds", "holds"]), ([8, 8, 1, 1, 7], [1], ["fails", "fails"])],
)
def test_the_penalties_are_judged_by_frequency_and_by_period(calm, crisis, verdicts):
    runs, rng = made_up()[1], np.random.default_rng(0)
    choices = np.where(runs["test_period"].isin(CRISIS), crisis, rng.choice(calm, len(runs)))
    day = pd.Timestamp("2003") + pd.to_timedelta(182 * runs["test_period"], "D")
    runs = runs.assign(diagonal_choice=choices, off_diagonal_choice=8, first_day=day, last_day=day)
    data = Data(pd.DataFrame({"date": day[:2], "A/A": 1.0}), "made up", "daily")
    claims = figure1(runs, data).claims
    assert [c.verdict for c in claims if " diagonal penalt" in c.statement] == verdicts
    # κ8 alone does not make κ7 frequent, and a constant penalty is no stricter in the crisis.
    assert all(c.verdict == "fails" for c in claims if "off-diagonal" in c.statement)


def test_slope_terms_average_to_the_weighted_least_squares_slope():
    runs = made_up()[1].query("model == 'fCAW'")
    slope = np.polyfit(runs["n"], runs["stein"], 1, w=weights(runs) ** 0.5)[0]
    assert mean_of(runs, slope_terms(runs, runs["stein"], runs["n"])).value == pytest.approx(slope)


def test_the_published_effects_are_ours_by_name_and_follow_from_the_papers_numbers():
    effects, table, figure = (
        read_published(PUBLISHED / "anatolyev2023" / f"{name}.csv")
        for name in ("effects", "table1", "figure4")
    )
    rank = {
        model: np.average(
            [table[f"{model} / {t}y", "all"].value for t in (2, 3, 4)], weights=[13, 11, 9]
        )
        for model in MODELS
    }
    derived = [
        rank["fCAW"] - rank["sCAW"],
        rank["fCAW"] - rank["dCAW"],
        min(rank["sCAW"], rank["dCAW"]) - rank["rCAW"],
        *(figure[row, "% a year"].value for row in ("older estimates", "longer window, sCAW")),
    ]
    assert [printed.value for printed in effects.values()] == pytest.approx(derived, abs=0.005)
    openings = ("The scalar", "Regularisation", "Frequent", "For the scalar")
    names = {effect.name for opening in openings for effect in headline(opening).effects}
    assert {row for row, _ in effects} <= names


def test_a_rise_that_may_be_none_is_not_split_into_causes():
    _, part = headline("Frequent", ageing=0).effects
    assert part.text == "–"
