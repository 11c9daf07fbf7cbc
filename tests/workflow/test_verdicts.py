"""What the audit asks of every study, on the run at smoke scale."""

import json
import re
from dataclasses import replace
from functools import partial

import pytest

from outsample.pipeline.causes import names_cell, names_claim
from outsample.pipeline.gather import record_path
from outsample.pipeline.published_effects import published_effects
from outsample.reporting.audit import audit_claims, verdict
from outsample.reporting.audit_files import read_rows
from outsample.reporting.exhibit import key
from outsample.reporting.materiality import MATERIAL
from outsample.reporting.published import published_path, read_published
from outsample.reporting.record import Record
from outsample.studies.manifest import STUDY_IDS, load_study

pytestmark = pytest.mark.xdist_group("smoke")
each_study = pytest.mark.parametrize("study", STUDY_IDS)


def records(smoke, study):
    folder, exhibits = smoke[0].folder, load_study(study).exhibits
    files = {e.name: folder / record_path("smoke", study, e.name) for e in exhibits}
    return {name: Record.from_json(json.loads(path.read_bytes())) for name, path in files.items()}


def compared(smoke, study):
    """Each of our numbers that has a published one, with that."""
    for name, record in records(smoke, study).items():
        published = read_published(published_path(study, name))
        for cell in (c for c in record.cells if not c.missing and not c.quoted):
            printed = published.get((key(cell.row), key(cell.column)))
            if printed and printed.value is not None:
                yield printed, cell


@each_study
def test_each_audited_number_says_what_kind_it_is(smoke, study):
    assert {cell.kind for _, cell in compared(smoke, study)} <= set(MATERIAL)


def test_few_numbers_that_pass_still_pass_when_moved_by_a_material_amount(smoke):
    agree = ("match", "consistent")
    passing = [p for s in STUDY_IDS for p in compared(smoke, s) if verdict(*p) in agree]
    still = [
        verdict(printed, replace(cell, value=cell.value + step)) in agree
        for printed, cell in passing
        for step in (MATERIAL[cell.kind].amount(printed.value) * sign for sign in (-1, 1))
    ]
    assert len(passing) > 100
    assert sum(still) <= 0.05 * len(still)


@each_study
def test_a_paper_has_two_to_six_headlines_and_a_trial(smoke, study):
    rows = read_rows(smoke[0].folder / "reports/smoke" / study / "claims.csv")
    assert 2 <= [row["headline"] for row in rows].count("true") <= 6
    found = records(smoke, study)
    assert all(c.effects for record in found.values() for c in record.claims if c.headline)
    assert found["table_new_data"].trial
    assert re.search(f"^{study}: (not )?(reproduced|testable)", smoke[1], re.MULTILINE)


@each_study
def test_each_published_effect_is_one_that_the_study_measures(smoke, study):
    found = records(smoke, study).values()
    names = {effect.published_as or effect.name for record in found for effect in record.effects}
    published = published_effects(load_study(study), partial(published_path, study), found)
    assert set(published) <= names


@each_study
def test_each_cause_names_something_in_its_exhibit(smoke, study):
    found = records(smoke, study)
    for exhibit in load_study(study).exhibits:
        places = read_published(published_path(study, exhibit.name))
        for cause in exhibit.causes:
            assert any(names_cell(cause, *place) for place in places) or any(
                names_claim(cause, claim) for claim in found[exhibit.name].claims
            ), (exhibit.name, cause.text)


@each_study
def test_each_claim_says_where_the_paper_makes_it_and_why_it_is_open(smoke, study):
    claims = [c for record in records(smoke, study).values() for c in audit_claims(record)]
    assert not [claim.statement for claim in claims if not claim.where]
    undecided = (claim for claim in claims if claim.verdict not in ("holds", "fails"))
    assert not [claim.statement for claim in undecided if not claim.reason]
    keys = [claim.key for claim in claims if claim.headline]
    assert all(keys) and len(set(keys)) == len(keys)


@each_study
def test_our_exhibits_have_titles_and_their_causes_go_by_keys(study):
    exhibits = load_study(study).exhibits
    assert not [exhibit.name for exhibit in exhibits if not (exhibit.in_paper or exhibit.title)]
    for cause in (cause for exhibit in exhibits for cause in exhibit.causes):
        assert not isinstance(cause.cells, str) and not isinstance(cause.claims, str), cause.text
