"""The paper's own value of each effect, to be shown beside ours."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from outsample.errors import DataError
from outsample.reporting.published import read_published
from outsample.reporting.record import Record
from outsample.studies.manifest import Study

if TYPE_CHECKING:
    import pandas as pd

#: The published file with those effects that cannot be computed from the paper's tables.
EFFECTS = "effects"


def _numbers(path: Path) -> "pd.DataFrame":
    """A published table in its own order, with NaN for words and gaps."""
    import pandas as pd

    rows: dict[str, dict[str, float | None]] = {}
    for (row, column), printed in read_published(path).items():
        rows.setdefault(row, {})[column] = printed.value
    return pd.DataFrame(list(rows.values()), index=list(rows), dtype=float)


def published_effects(
    study: Study, path: Callable[[str], Path], records: Iterable[Record]
) -> dict[str, str]:
    """The effects that were transcribed, and those that are computed from the paper's tables.

    ``path`` finds a transcription by its name. A computed effect gets the digits that ours has in
    ``records``.
    """
    typed = path(EFFECTS)
    effects = {name: printed.text for (name, _), printed in read_published(typed).items()}
    if study.published_effects is None:
        return effects
    try:
        computed = study.published_effects(lambda name: _numbers(path(name)))
    except KeyError as missing:
        raise DataError(
            f"The transcribed tables of {study.id} lack an entry that the published effects need: "
            f"{missing}. Restore it."
        ) from None
    for name in effects.keys() & computed.keys():
        raise DataError(f"“{name}” is computed from the paper's tables. Delete it from {typed}.")
    digits = {e.published_as or e.name: e.digits for record in records for e in record.effects}
    return effects | {name: f"{v:z.{digits.get(name, 3)}f}" for name, v in computed.items()}
