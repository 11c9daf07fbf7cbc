"""What stands below an exhibit wherever it is shown: warnings, its size, and credit for data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from outsample.reporting.record import data_stamps

Origins = Mapping[str, Mapping[str, Any]]


def warnings(data: Origins, changes: Sequence[str], *, remedies: bool = True) -> list[str]:
    """A sentence for the settings, and for each data set, that are not the paper's.

    The ``remedies`` say how to get the original data.
    """
    if not remedies:
        data = {name: {**origin, "remedy": ""} for name, origin in data.items()}
    settings = [f"Not the paper's specification: {'; '.join(changes)}."] if changes else []
    return [*settings, *data_stamps(data)]


def provider(origin: Mapping[str, Any]) -> str:
    """Whom to credit for a data set; nobody for a user's own file.

    A stand-in is not from the cited provider, and its note says where it is from.
    """
    return origin.get("citation", "") if origin["status"] in ("original", "substitute") else ""


@dataclass(frozen=True)
class Stamps:
    """Sentences for the foot of an exhibit: ``warnings`` must catch the eye, ``facts`` need not."""

    warnings: Sequence[str] = ()
    facts: Sequence[str] = ()

    @classmethod
    def of(cls, size: str, data: Origins, changes: Sequence[str] = ()) -> "Stamps":
        providers = dict.fromkeys(filter(None, map(provider, data.values())))
        return cls(warnings(data, changes), [f"Size: {size}.", *(f"Data: {p}." for p in providers)])
