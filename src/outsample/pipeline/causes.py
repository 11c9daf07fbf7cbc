"""Gives each difference the cause that its study has on record, if that applies to this run."""

import dataclasses
import functools
import re
from collections.abc import Mapping, Sequence
from typing import Any

from pydantic_core import to_jsonable_python

from outsample.pipeline.config import load_config
from outsample.reporting.audit import Finding
from outsample.reporting.exhibit import Claim
from outsample.studies.manifest import Cause


@functools.cache
def _defaults(study: str, scale: str) -> tuple[int, Any]:
    """The seed and the settings of a run that changes neither."""
    config = load_config({"scale": scale, "studies": study})
    return config.seed, to_jsonable_python(config.settings[study])


def applicable(
    causes: Sequence[Cause], study: str, setup: Mapping[str, Any], data: Mapping[str, Any]
) -> list[Cause]:
    """Those of ``causes`` that hold for a run with this ``setup`` on these ``data``."""

    def fits_run(cause: Cause) -> bool:
        if cause.any_scale:
            return bool(setup["settings"] == _defaults(study, setup["scale"])[1])
        return (setup["seed"], setup["settings"]) == _defaults(study, "paper")

    return [
        cause
        for cause in causes
        if all(data.get(name, {}).get("status") == "substitute" for name in cause.substitutes)
        and fits_run(cause)
    ]


def _fits(pattern: str | None, text: str) -> bool:
    return pattern is not None and re.search(pattern, text) is not None


def explained(findings: Sequence[Finding], causes: Sequence[Cause]) -> list[Finding]:
    """The ``findings``, each that differs with the first of ``causes`` that names it."""

    def cause(finding: Finding) -> str:
        return next((c.text for c in causes if _fits(c.cells, finding.place)), "")

    return [
        dataclasses.replace(f, cause=cause(f)) if f.verdict == "differs" else f for f in findings
    ]


def account(findings: Sequence[Finding], claims: Sequence[Claim], causes: Sequence[Cause]) -> str:
    """The text of those ``causes`` that name a number that differs, or a claim that fails."""
    differing = [finding.place for finding in findings if finding.verdict == "differs"]
    failing = [claim.statement for claim in claims if claim.verdict == "fails"]
    return " ".join(
        cause.text
        for cause in causes
        if any(_fits(cause.cells, place) for place in differing)
        or any(_fits(cause.claims, statement) for statement in failing)
    )
