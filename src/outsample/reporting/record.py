"""What is kept of a built exhibit for the audit and the report."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from outsample.reporting.exhibit import Cell, Claim, Effect, Trial


def data_stamps(data: Mapping[str, Mapping[str, Any]]) -> list[str]:
    """A sentence for each data set that is not the original, and how to get the originals."""
    other = {name: origin for name, origin in data.items() if origin["status"] != "original"}
    if not other:
        return []
    kinds = {"substitute": "Substitute", "stand-in": "Stand-in", "own": "Your own data"}
    stamps = [f"{kinds[o['status']]} for {name}: {o['note']}." for name, o in other.items()]
    remedies = {name: origin.get("remedy", "refetch") for name, origin in other.items()}
    if "refetch" in remedies.values():
        stamps.append(
            "To fetch the originals, run again with a network or a mirror, adding --refetch to "
            "outsample reproduce, or refetch=true to snakemake's --config."
        )
    return stamps + [
        f"To try for the original of {name}, add {remedy}=true to --config."
        for name, remedy in remedies.items()
        if remedy not in ("", "refetch")
    ]


def read_effect(stored: Mapping[str, Any]) -> Effect:
    """An effect from its JSON, in which NaN and infinity may be text."""
    numbers = {n: float(stored[n]) for n in ("value", "low", "high") if stored[n] is not None}
    return Effect(**{**stored, **numbers})


def _fields(stored: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of a cell, claim or trial, from their JSON."""
    fields = {k: tuple(v) if isinstance(v, list) else v for k, v in stored.items()}
    if "effects" in fields:
        fields["effects"] = tuple(map(read_effect, fields["effects"]))
    return fields


def read_claim(stored: Mapping[str, Any]) -> Claim:
    return Claim(**_fields(stored))


@dataclass(frozen=True)
class Record:
    """An exhibit's content and origin. ``data`` describes each data set, ``steps`` each job."""

    size: str
    notes: list[str]
    row_headers: list[str]
    cells: list[Cell]
    claims: list[Claim]
    data: dict[str, dict[str, Any]]
    steps: dict[str, dict[str, Any]]
    trial: Trial | None = None
    changes: tuple[str, ...] = ()

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Record":
        content = stored["content"]
        return cls(
            size=content["size"],
            notes=content["notes"],
            row_headers=content["row_headers"],
            cells=[Cell(**_fields(cell)) for cell in content["cells"]],
            claims=[read_claim(claim) for claim in content["claims"]],
            data=stored["data"],
            steps=stored["steps"],
            trial=Trial(**_fields(content["trial"])) if content.get("trial") else None,
            changes=tuple(stored.get("changes", ())),
        )

    @property
    def effects(self) -> list[Effect]:
        """Those of its claims and of its trial."""
        tried = self.trial.effects if self.trial else ()
        return [*(effect for claim in self.claims for effect in claim.effects), *tried]

    def incomparable(self, names: tuple[str, ...] | None) -> list[str]:
        """Those of the data sets ``names`` (None for all) that cannot give published numbers.

        A data set that the settings leave out is behind no number, and so is passed over.
        """
        return [
            name
            for name, origin in self.data.items()
            if (names is None or name in names) and not origin["comparable"]
        ]
