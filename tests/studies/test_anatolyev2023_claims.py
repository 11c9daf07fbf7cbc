"""Placebos: on made-up losses, a finding holds with its effect in them, and not without."""

import functools

import numpy as np
import pandas as pd
import pytest

from outsample.datasets.source import Data
from outsample.pipeline.published_effects import published_effects
from outsample.reporting.published import published_path
from outsample.studies.anatolyev2023 import robustness
from outsample.studies.anatolyev2023.averages import mean_of, slope_terms, weights
from outsample.studies.anatolyev2023.choices import ModelChoices, RefittingChoices
from outsample.studies.anatolyev2023.design import CRISIS, MODELS, RUN, windows
from outsample.studies.anatolyev2023.figures_by_design import figure2, figure3
from outsample.studies.anatolyev2023.figures_over_time import figure1, figure4
from outsample.studies.anatolyev2023.manifest import STUDY
from outsample.studies.anatolyev2023.refitting_tables import (
    costs,
    slopes,
    table_later_refitting,
    table_refitting,
)

DAYS = np.linspace(-0.25, 0.25, 10)  # years from the middle of a test period
DESIGN = pd.DataFrame(map(vars, windows()))


def made_up_refits(ageing):
    """Monthly fits whose loss grows by ``ageing`` a year of age, in months of uneven losses."""
    origin, month = (each + 24 for each in np.triu_indices(78))
    level = np.random.default_rng(0).uniform(1, 2, 102)[month]
    stein = level * (1 + ageing * (month - origin) / 12)
    refits = pd.DataFrame(
        {"origin": origin, "month": month, "stein": stein, "stein_trend": origin % 6}
    )
    return refits.assign(n=6, years=2, converged=True)


def made_up(*, full=0.02, tuned=0.0, longer=0.003, rise=0.2):
    """Shards and runs in which each argument is a relative change in the Stein loss."""
    rng, shards, frames = np.random.default_rng(0), [], []
    for n, draw in [(2, 0), (2, 1), (6, 0), (6, 1), (10, 0)]:
        level = 1 + np.array([0, 0, full, -tuned]) + rng.normal(0, 0.003, (len(DESIGN), 4))
        level += longer * DESIGN[["length"]].to_numpy() / 2
        daily = level[..., None] * (1 + (rise + rng.normal(0, 0.01, (len(DESIGN), 4, 1))) * DAYS)
        design = DESIGN.assign(n=n, draw=draw)
        dates = np.zeros((len(DESIGN), len(DAYS)), "datetime64[D]")
        columns = {name: design[name].to_numpy() for name in RUN}
        shards.append(columns | {"stein": daily, "dates": dates})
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
def headline(key, ageing=0.1, **effects):
    shards, runs = made_up(**effects)
    exhibit = {
        "parsimony": lambda: figure2(runs),
        "regularisation": lambda: figure3(runs),
        "short windows": lambda: figure4(runs, shards),
        "re-estimation": lambda: table_refitting(made_up_refits(ageing).assign(n=10), shards),
    }[key]()
    (claim,) = (claim for claim in exhibit.claims if claim.headline)
    return claim


PLACEBOS = {
    "parsimony": [{"full": 0}],
    "regularisation": [{"tuned": 0.02}],
    "short windows": [{"longer": 0}],
    "re-estimation": [{"ageing": 0}, {"rise": 0}],
}


@pytest.mark.parametrize("key", PLACEBOS)
def test_a_headline_holds_with_its_effect_and_not_without(key):
    assert headline(key).verdict == "holds"
    for placebo in PLACEBOS[key]:
        assert headline(key, **placebo).verdict != "holds"


def test_a_known_cost_of_age_is_recovered_for_each_schedule():
    refits = made_up_refits(0.12)  # 1% a month
    mean_ages = [2.5, (6 * 66 + 15) / 78, 38.5, 12, 12]
    assert list(costs(refits).values()) == pytest.approx(mean_ages, rel=0.04)
    assert list(slopes(refits)) == list(range(6))


@pytest.mark.parametrize(("ageing", "verdict"), [(0.1, "holds"), (0, "fails")])
def test_the_trial_of_re_estimation_sees_ageing_only_where_it_is(ageing, verdict):
    trial = table_later_refitting(made_up_refits(ageing)).trial
    assert trial.effects[0].verdict == verdict and not trial.obstacle


@pytest.mark.parametrize(
    ("calm", "crisis", "verdicts"),
    [([7, 7, 8, 1], [8], ["holds", "holds"]), ([8, 8, 1, 1, 7], [1], ["not reproduced", "fails"])],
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
    assert all(c.is_unmet for c in claims if "off-diagonal" in c.statement)


def test_slope_terms_average_to_the_weighted_least_squares_slope():
    runs = made_up()[1].query("model == 'fCAW'")
    slope = np.polyfit(runs["n"], runs["stein"], 1, w=weights(runs) ** 0.5)[0]
    assert mean_of(runs, slope_terms(runs, runs["stein"], runs["n"])).value == pytest.approx(slope)


def test_the_published_effects_are_ours_by_name():
    printed = published_effects(STUDY, functools.partial(published_path, STUDY.id), [])
    effects = {name: float(text) for name, text in printed.items()}
    assert list(effects.values()) == pytest.approx([1.39, 1.44, -0.06, 22, 0.27], abs=0.005)
    assert set(effects) <= {effect.name for key in PLACEBOS for effect in headline(key).effects}


def outcomes(result):
    return {claim["key"]: claim["verdict"] for claim in result["claims"]}


def grid_shards():
    """The full model lags by Stein loss, except in the crisis, and leads by Frobenius loss."""
    shards = made_up()[0]
    for shard in shards:
        lead = np.array([1, 1, 0.9, 1])[:, None]
        shard["frobenius"] = shard["stein"] * lead
        shard["stein"][np.isin(shard["test_period"], CRISIS)] *= lead**0.25
        paths = np.stack([shard[loss].mean(axis=2) for loss in ("stein", "frobenius")], axis=2)
        shard |= {"diagonal_path": paths, "off_diagonal_path": paths}
        shard["loss"] = np.array(["stein", "frobenius"])
    return shards


@pytest.mark.parametrize(
    ("choices", "parsimony"),
    [
        ({}, "holds"),
        ({"sample": "the crisis"}, "fails"),
        ({"loss": "Frobenius"}, "fails"),
        ({"validation_months": 12}, None),
    ],
)
def test_a_specification_is_judged_on_its_own_loss_and_sample(choices, parsimony):
    found = outcomes(robustness.models(ModelChoices(**choices), grid_shards()))
    assert found.get("parsimony") == parsimony and "regularisation" in found


def test_the_grid_of_re_estimation_moves_the_half_years_and_cuts_the_sample():
    refits = made_up_refits(0.1).assign(n=10)
    in_crisis = refits["month"] >= 78
    refits.loc[in_crisis, "stein"] = 1.0

    def effects(**choices):
        (claim,) = robustness.refitting(RefittingChoices(**choices), refits)["claims"]
        return [effect["value"] for effect in claim["effects"]]

    assert effects(months_skipped=4)[0] == 4
    assert effects(sample="before the crisis")[2] == pytest.approx(10)
    assert effects(sample="the crisis")[1:] == [0, 0]
