"""Refuses a misspelt name with a suggestion."""

import difflib
from collections.abc import Collection, Sequence

from outsample.errors import InputError


def check_names(names: Sequence[str], known: Collection[str], kind: str) -> None:
    """Refuse a name that is not ``known``, and suggest the nearest that are."""
    by_lower_case = {name.lower(): name for name in known}
    for name in (name for name in names if name not in known):
        close = difflib.get_close_matches(name.lower(), by_lower_case, n=1)
        close = [n for n in by_lower_case if n.endswith(f"_{name.lower()}")] or close
        hint = f"Did you mean {' or '.join(by_lower_case[n] for n in close)}? " * bool(close)
        raise InputError(f"There is no {kind} {name!r}. {hint}`outsample list` shows them all.")
