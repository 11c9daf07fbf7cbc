"""Collects a study's records and published numbers into its audited results."""

import json
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from outsample import paths
from outsample.pipeline.causes import account, applicable, explained
from outsample.pipeline.provenance import seed_behind
from outsample.reporting.audit import audit_claims, audit_exhibit
from outsample.reporting.published import read_published
from outsample.reporting.record import Record
from outsample.reporting.results import ExhibitResult, StudyResult
from outsample.studies.manifest import Exhibit, Study, load_study

#: A study's part in a run: its ``scale``, ``seed`` and ``settings``, and the ``flags`` that ask
#: Snakemake for them.
Setup = Mapping[str, Any]
#: The published file with the effects of a study's headline claims and trials.
EFFECTS = "effects"


def record_path(scale: str, study: str, exhibit: str) -> Path:
    return paths.DERIVED / scale / study / "exhibits" / f"{exhibit}.json"


def published_path(study: str, exhibit: str) -> Path:
    return paths.PUBLISHED / study / f"{exhibit}.csv"


def gather_exhibit(study: Study, exhibit: Exhibit, setup: Setup, *, built: bool) -> ExhibitResult:
    stored = record_path(setup["scale"], study.id, exhibit.name)
    record = Record.from_json(json.loads(stored.read_bytes())) if built else None
    published = read_published(published_path(study.id, exhibit.name))
    causes = applicable(exhibit.causes, study.id, setup, record.data if record else {})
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
    )


def gather(
    study_id: str,
    setup: Setup,
    unbuilt: Collection[str] = (),
    failures: Mapping[str, str] | None = None,
) -> StudyResult:
    """The results of a study. ``unbuilt`` has the targets of exhibits that were not finished."""
    study = load_study(study_id)
    effects = read_published(published_path(study.id, EFFECTS))
    exhibits = [
        gather_exhibit(study, exhibit, setup, built=study.target(exhibit) not in unbuilt)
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
        published_effects={name: printed.text for (name, _), printed in effects.items()},
    )
