import pytest

from outsample.errors import InputError
from outsample.pipeline.config import SCALES, load_config
from outsample.pipeline.plan import Plan
from outsample.studies.manifest import STUDY_IDS


@pytest.mark.parametrize("scale", SCALES)
def test_every_study_has_valid_settings_at_every_scale(scale):
    assert tuple(load_config({"scale": scale}).settings) == STUDY_IDS


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"scal": "paper"}, "Did you mean scale"),
        ({"scale": "huge"}, "'huge' is not one of"),
        ({"seed": -1}, "seed"),
        ({"studies": "coroneo"}, "Did you mean coroneo2024"),
        ({"coroneo2024": {"simulation": {"replicatons": 5}}}, "Did you mean replications"),
        ({"coroneo2024": {"simulation": {"replications": 0}}}, "simulation.replications"),
        ({"coroneo2024": {"simulation": {"sample_sizes": [50, 50]}}}, "50 is listed twice"),
        ({"coroneo2024": {"simulation": {"sample_sizes": [10**9]}}}, "less than or equal"),
        ({"coroneo2024": {"simulation": {"replications": True}}}, "simulation.replications"),
        ({"coroneo2024": {"application": {"horizons": [True, 2]}}}, "not true or false"),
        ({"studies": []}, "name at least one"),
        ({"studies": "nowhere/smith2026"}, "is no folder"),
        ({"data": {"hicp": "nowhere.csv"}}, "nowhere.csv does not exist"),
        ({"data": "prices.csv"}, "as in data="),
        ({"published": "nowhere"}, "nowhere does not exist"),
        ({"style": "slide"}, "or a preset: slides"),
        ({"size": "8"}, "as in size=8x4.5"),
    ],
)
def test_a_bad_setting_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        load_config(changes)


def test_snakemake_refuses_an_unknown_key_without_a_traceback(fresh):
    output = fresh.run("all", config=["sead=2"], fails=True)
    assert "Did you mean seed?" in output
    assert "Traceback" not in output


def test_the_rebuild_command_repeats_the_changes_that_bear_on_the_study():
    plan = Plan(load_config({"seed": 2, "coroneo2024": {"simulation": {"replications": "50"}}}))
    assert plan.setup("stanek2023")["flags"] == "--config seed=2"
    assert plan.setup("coroneo2024")["flags"] == (
        """--config seed=2 'coroneo2024={"simulation": {"replications": "50"}}'"""
    )
