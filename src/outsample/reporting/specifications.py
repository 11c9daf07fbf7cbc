"""What a study's function returns for one specification of its robustness grid."""

import dataclasses
from collections.abc import Iterable
from typing import Any

from outsample.reporting.exhibit import Claim


def specification_result(claims: Iterable[Claim], size: str) -> dict[str, Any]:
    """The headline ``claims`` under one specification, and the ``size`` of what was run.

    Each claim has the key that it has in its exhibit. One that the varied choice cannot touch is
    left out, since it would hold once more for no reason.
    """
    stored = [dataclasses.asdict(claim) for claim in claims]
    return {"size": size, "notes": [], "row_headers": [], "cells": [], "claims": stored}
