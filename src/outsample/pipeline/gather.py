"""Collects a study's records and published numbers into its audited results."""

import functools
import json
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from outsample import paths
from outsample.pipeline.causes import account, applicable, explained
from outsample.pipeline.provenance import seed_behind
from outsample.pipeline.published_effects import EFFECTS as EFFECTS
from outsample.pipeline.published_effects import published_effects
from outsample.pipeline.robustness_record import read_current
from outsample.reporting.audit import audit_claims, audit_exhibit
from outsample.reporting.published import published_path, read_published
from outsample.reporting.record import Record
from outsample.reporting.results import ExhibitResult, StudyResult
from outsample.studies.manifest import Exhibit, Study, load_study

#: A study's part in a run: its ``scale``, ``seed`` and ``settings``, and the ``flags`` that ask
#: Snakemake for them. ``changes`` lists its departures from the paper's settings, in words.
Setup = Mapping[str, Any]


def record_path(scale: str, study: str, exhibit: str) -> Path:
    return paths.DERIVED / scale / study / "exhibits" / f"{exhibit}.json"


def _read_record(scale: str, study: Study, exhibit: Exhibit) -> Record:
    return Record.from_json(json.loads(record_path(scale, study.id, exhibit.name).read_bytes()))


def _changes(setup: Setup, records: Iterable[Record]) -> tuple[str, ...]:
    """How the run departs from the paper, in its settings or by data of the user's own."""
    own = {n for record in records for n, data in record.data.items() if data["status"] == "own"}
    return (*setup.get("changes", ()), *(f"{name}: your own data" for name in sorted(own)))


def _audited(
    study: Study, exhibit: Exhibit, setup: Setup, record: Record | None, *, changed: bool
) -> ExhibitResult:
    published = read_published(published_path(study.id, exhibit.name, setup.get("published")))
    on_record = () if changed else exhibit.causes
    causes = applicable(on_record, setup["scale"], record.data if record else {})
    findings = explained(audit_exhibit(study.id, exhibit.name, record, published), causes)
    claims = audit_claims(record) if record else []
    return ExhibitResult(
        name=exhibit.name,
        label=study.label(exhibit),
        caption=exhibit.caption,
        differences=account(findings, claims, causes),
        command=f"snakemake {study.target(exhibit)} {setup['flags']}".strip(),
        function=study.source(exhibit),
        stem=paths.REPORTS / setup["scale"] / study.id / exhibit.name,
        record=record,
        findings=findings,
        claims=claims,
        in_paper=exhibit.in_paper,
    )


def gather_exhibit(study: Study, exhibit: Exhibit, setup: Setup, *, built: bool) -> ExhibitResult:
    records = [_read_record(setup["scale"], study, exhibit)] if built else []
    changed = bool(_changes(setup, records))
    return _audited(study, exhibit, setup, records[0] if built else None, changed=changed)


def gather(
    study_id: str,
    setup: Setup,
    unbuilt: Collection[str] = (),
    failures: Mapping[str, str] | None = None,
) -> StudyResult:
    """The results of a study. ``unbuilt`` has the targets of exhibits that were not finished."""
    study = load_study(study_id)
    records = {
        exhibit.name: _read_record(setup["scale"], study, exhibit)
        for exhibit in study.exhibits
        if study.target(exhibit) not in unbuilt
    }
    changes = _changes(setup, records.values())
    path = functools.partial(published_path, study.id, revised=setup.get("published"))
    transcribed = (*(exhibit.name for exhibit in study.exhibits), EFFECTS)
    exhibits = [
        _audited(study, exhibit, setup, records.get(exhibit.name), changed=bool(changes))
        for exhibit in study.exhibits
    ]
    steps = (step for e in exhibits if e.record for step in e.record.steps.values())
    return StudyResult(
        id=study.id,
        title=study.title,
        citation=study.citation,
        readings=study.readings,
        errata=study.errata,
        scale=setup["scale"],
        seed=seed_behind(steps, setup["seed"]),
        settings=setup["settings"],
        exhibits=exhibits,
        failures=dict(failures or {}),
        published_effects=published_effects(study, path, records.values()),
        misprints=study.misprints,
        notes=study.notes,
        questions=study.questions,
        changes=changes,
        robustness=read_current(study.id, setup, records.values()),
        revised=tuple(name for name in transcribed if path(name) != published_path(study.id, name)),
        revised_folder=setup.get("published") or "",
        reduced=setup["reduced"],
    )
