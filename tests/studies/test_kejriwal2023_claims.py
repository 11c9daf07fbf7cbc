"""The claims hold on the paper's own tables, and not once its effects are taken away."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from outsample.paths import PUBLISHED
from outsample.pipeline.published_effects import published_effects
from outsample.reporting.published import read_published
from outsample.studies.kejriwal2023 import figures, ratios, wins
from outsample.studies.kejriwal2023.labels import HORIZONS, LABELS
from outsample.studies.kejriwal2023.manifest import STUDY
from outsample.studies.kejriwal2023.settings import Rolling, Simulation

pytestmark = pytest.mark.xdist_group("kejriwal2023")

ROLLING = Rolling(window=120, horizons=HORIZONS, max_lags=12, start=20, most_targets=None)
SIMULATION = Simulation(
    lengths=(100,), theta=0.6, max_lags=12, start_rows=20, other_start_rows=(25,)
)
EFFECTS = published_effects(STUDY, lambda name: PUBLISHED / STUDY.id / f"{name}.csv", [])


def printed(name):
    return read_published(PUBLISHED / "kejriwal2023" / f"{name}.csv")


def printed_rows(name):
    for (row, column), entry in printed(name).items():
        horizon, method = row.removeprefix("h=").split(" / ")
        yield int(horizon), method, column, entry.value, entry.stars


def printed_frame(name):
    return pd.DataFrame(printed_rows(name), columns=["horizon", "method", "to", "value", "stars"])


def headlines(exhibit):
    return [claim.verdict for claim in exhibit.claims if claim.headline]


def test_the_printed_table1_bears_out_its_claims_and_gives_the_published_effects():
    shares = printed_frame("table1").pivot(
        index="horizon", columns=["method", "to"], values="value"
    )
    claims = wins.win_claims(shares / 100, lambda share: 0.0)
    assert {claim.verdict for claim in claims} == {"holds"}
    effects = [effect for claim in claims if claim.headline for effect in claim.effects]
    assert [(e.text, EFFECTS[e.name]) for e in effects] == [
        ("63.4", "63.400"),
        ("77.2", "77.200"),
    ]


def test_the_printed_table2_bears_out_its_claims():
    entries = pd.Series({place: entry.value for place, entry in printed("table2").items()}).dropna()
    counts = entries.unstack(0).rename(columns=lambda contest: contest.split()[0])
    counts.index = [int(group.split()[1]) for group in counts.index]
    assert [claim.verdict for claim in wins.group_claims(counts)] == ["holds"] * 3


def test_a_group_in_which_averaging_wins_too_is_no_exception():
    counts = pd.DataFrame(
        {"AVE": 3, "SEL": 1, "GA": 3, "PA": 0, "APE": 4, "M": 0, "CVh": 0}, range(1, 9)
    )
    counts.loc[7, ["APE", "CVh"]] = 1, 3
    averaging, _, ape = wins.group_claims(counts)
    assert (averaging.verdict, ape.verdict) == ("holds", "not reproduced")
    assert ape.evidence == "It does not in group 7."


def compared(name):
    frame = printed_frame(name).rename(columns={"to": "series", "value": "ratio"})
    # The paper counts Table 4's tie, at h=3, for both methods.
    least = frame.groupby(["series", "horizon"])["ratio"].transform("min")
    return frame.assign(best=frame["ratio"] == least)


@pytest.mark.parametrize(("name", "kind"), [("table3", "real"), ("table4", "nominal")])
def test_the_printed_ratios_bear_out_their_claims(name, kind):
    claims = ratios.core_claims(compared(name), kind)
    assert [claim.statement for claim in claims if claim.verdict != "holds"] == []


def test_the_restricted_apes_is_compared_with_the_printed_apes():
    expected = {
        (row.replace("APES", "Restricted APES"), series): entry.value
        for (row, series), entry in printed("table3").items()
        if "APES" in row
    }
    assert {place: entry.value for place, entry in printed("table_apa").items()} == expected


def test_a_larger_count_than_the_papers_is_not_reproduced():
    frame = compared("table4")
    claims = ratios.core_claims(frame.assign(best=frame["method"] == "CGA"), "nominal")
    assert next(c for c in claims if "in four cases" in c.statement).verdict == "not reproduced"


def table1(gain, rolling=ROLLING):
    """Forty series, on which general averaging saves ``gain`` of the MSFE, and AGA twice that."""
    index = pd.MultiIndex.from_product(
        [range(40), HORIZONS, LABELS], names=["name", "horizon", "method"]
    )
    rows = index.to_frame(index=False).assign(group=1, weight=1.0)
    saved = gain * rows["method"].map({"mga": 1, "cga": 1, "aga": 2}).fillna(0)
    rows["msfe"] = np.random.default_rng(0).normal(1 - saved, 0.01)
    return wins.table1(rows[rows["name"] < 8], rows[rows["name"] >= 8], rolling)


def test_the_headlines_on_fred_md_need_their_effect_and_the_whole_sample():
    assert headlines(table1(0.03)) == ["holds"] * 2
    assert headlines(table1(0.0)) == ["not reproduced"] * 2
    assert headlines(table1(0.03, replace(ROLLING, most_targets=24))) == ["inconclusive"] * 2


def shards(losses, lags):
    """The same ``losses``, by method and replication, at each c and h."""
    table, grid = np.array(list(losses.values())), np.ones((1, 2, 4, 1))
    shard = {"lags": lags, "lengths": [100], "persistence": [-20, 0], "horizons": HORIZONS}
    shard |= {"methods": np.array(list(losses)), "replications": table.shape[1]}
    return [
        shard | {"sums": grid * table.sum(axis=1), "products": grid[..., None] * (table @ table.T)}
    ]


@pytest.mark.parametrize(
    ("weight", "count", "verdict"),
    [(0.5, 2000, "holds"), (0, 2000, "fails"), (1, 2000, "fails"), (0.5, 16, "inconclusive")],
)
def test_ape_beats_the_unrestricted_model_only_if_it_averages(weight, count, verdict):
    free, restricted = np.random.default_rng(0).normal(0, [[1], [1.3]], (2, count))
    losses = {"unrestricted": free**2, "restricted": restricted**2, "product": free * restricted}
    losses["ape averaging"] = (weight * free + (1 - weight) * restricted) ** 2
    assert headlines(figures.figure2(shards(losses, 0))) == [verdict]


@pytest.mark.parametrize(("share", "holds"), [(0.8, True), (1.0, False)])
def test_ape_has_the_least_risk_only_if_it_differs_from_mallows(share, holds):
    rng = np.random.default_rng(0)
    names = [f"{c} {rule}" for c in ("mallows", "cv") for rule in ("averaging", "selection")]
    common = rng.normal(size=2000)
    losses = {
        name: (common + 0.2 * rng.normal(size=2000)) ** 2
        for name in (*names, "ape selection from 20", "ar", "unrestricted")
    }
    losses["ape averaging from 20"] = share * losses["mallows averaging"]
    plot = figures.figure4(shards(losses, 6), SIMULATION)
    assert (headlines(plot) == ["holds"]) == holds
    assert len({ax.get_ylim() for ax in plot.figure.axes}) == 1
    assert "Unrestricted, true order" in set(plot.values["curve"])
    same_as_benchmark = figures.figure5(shards(losses, 12), SIMULATION)
    assert "Unrestricted, true order" not in set(same_as_benchmark.values["curve"])
