"""Refuses a misspelt name with a suggestion."""

import difflib
from collections.abc import Collection, Iterable, Sequence

from outsample.errors import InputError


def check_names(
    names: Sequence[str],
    known: Collection[str],
    kind: str,
    advice: str = "`outsample list` shows them all.",
) -> None:
    """Refuse a name that is not ``known``, and suggest the nearest that are."""
    by_lower_case = {name.lower(): name for name in known}
    for name in (name for name in names if name not in known):
        close = difflib.get_close_matches(name.lower(), by_lower_case, n=1)
        close = [n for n in by_lower_case if n.endswith(f"_{name.lower()}")] or close
        hint = f"Did you mean {' or '.join(by_lower_case[n] for n in close)}? " if close else ""
        raise InputError(f"There is no {kind} {name!r}. {hint}{advice}")


def unknown_key(name: str, known: Iterable[str]) -> str:
    names = list(known)
    close = difflib.get_close_matches(str(name), names, n=1)
    return f"unknown key. Did you mean {close[0]}?" if close else f"unknown key; use one of {names}"
