import pytest

from outsample.errors import InputError
from outsample.pipeline.grids import read_grid
from outsample.reporting.claims import judge
from outsample.reporting.exhibit import Effect
from outsample.reporting.robustness import Curve, Outcome
from outsample.reporting.specification_curve import specification_curve
from outsample.studies.manifest import STUDY_IDS

NAN = float("nan")


def specifications(**grid):
    return read_grid("coroneo2024", {"application": grid})["application"].specifications


@pytest.mark.parametrize("study", STUDY_IDS)
def test_each_study_has_twelve_specifications_besides_the_papers(study):
    assert sum(len(e.specifications) - 1 for e in read_grid(study).values()) >= 12


def test_choices_vary_one_at_a_time_unless_they_are_crossed():
    grid = {"window": [20, 40, "20"], "loss": "absolute", "quarters": [32]}
    assert list(specifications(**grid)) == ["paper", "window=20", "loss=absolute", "quarters=32"]
    crossed = specifications(**grid, crossed=["loss", "window"])
    assert list(crossed)[4:] == ["window=20+loss=absolute"]
    both = crossed["window=20+loss=absolute"]
    assert both.changed == {"window": "20", "loss": "absolute"}
    assert (both.variant("window", "quarters"), both.variant("quarters")) == ("window=20", "paper")


def test_a_users_grid_replaces_the_studys():
    assert not read_grid("coroneo2024", {"application": {}})["simulation"].specifications


def test_any_value_gives_a_plain_name_of_its_own():
    names = list(specifications(trusted_tests=["m ≤ T^(1/3)", "M = T"]))
    assert len(names) == 3 and all(n.isascii() and not set(n) & set("/ ()") for n in names)


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        ({"aplication": {}}, "Did you mean application"),
        ({"application": {"windw": [20]}}, "Did you mean window"),
        ({"application": [20]}, "expected entries such as"),
        ({"application": {"window": [2]}}, "greater than or equal to 4"),
        ({"application": {"loss": ["linex"]}}, "'squared' or 'absolute'"),
        ({"application": {"inflation_target": [True]}}, "not true or false"),
        ({"application": {"crossed": ["loss"]}}, "no alternatives"),
        ({"application": {"window": list(range(4, 1100))}}, "over 1,000"),
    ],
)
def test_a_bad_grid_is_refused_by_name(grid, message):
    with pytest.raises(InputError, match=f"robustness.coroneo2024.*{message}"):
        read_grid("coroneo2024", grid)


def curve(*cases):
    def claim(gain):
        return judge("It gains.", Effect("Gain", gain, "above", 0).with_error(1), where="")

    return Curve(tuple(Outcome("e", changed, claim(gain), "all") for gain, changed in cases))


@pytest.mark.parametrize(
    ("cases", "expected"),
    [
        ([(5, {}), (4, {"a": "1"})], "Holds in 2 of 2 specifications."),
        (
            [(5, {}), (-5, {"a": "1"}), (1, {"b": "2"}), (-5, {"a": "1", "b": "2"})],
            "Holds in 1 of 4 specifications. It fails with “a: 1”. It is inconclusive with “b: 2”.",
        ),
        (
            [(-5, {}), (5, {"a": "1"}), (-5, {"b": "2"})],
            "Holds in 1 of 3 specifications. With the paper's choices it fails. "
            "It holds with “a: 1”.",
        ),
        ([(1, {}), (NAN, {"a": "1"})], "Inconclusive in each of 2 specifications."),
    ],
)
def test_a_curve_counts_and_names_the_choices_that_flip_it(cases, expected):
    assert curve(*cases).summary == expected


def test_the_curve_is_in_the_order_of_the_effect_and_marks_the_papers_choices():
    drawn = curve((5, {}), (NAN, {"a": "0"}), (-5, {"a": "1"}), (9, {"b": "$2"}))
    effect, choices = specification_curve(drawn).axes
    (mark,) = (line for line in effect.lines if line.get_marker() == "D")
    assert mark.get_xydata().tolist() == [[1, 5]]
    rows = [label.get_text() for label in choices.get_yticklabels()]
    assert rows == ["the paper's choices", "a: 0", "a: 1", "b: $2"]
    assert [row.get_offsets()[0, 0] for row in choices.collections] == [1, 3, 0, 2]
