"""The source code of a study's exhibits, cut into pieces that a link can lead to."""

import ast
from collections.abc import Iterable

from outsample.files.fingerprint import source_file


def _pieces(module: str) -> list[tuple[str, str]]:
    path = source_file(module)
    text = path.read_text(encoding="utf-8") if path else ""
    lines, pieces, done = text.split("\n"), [], 0
    for node in ast.parse(text).body:
        if isinstance(node, ast.FunctionDef):
            pieces.append(("", lines[done : node.lineno - 1]))
            pieces.append((f"{module}:{node.name}", lines[node.lineno - 1 : node.end_lineno]))
            done = node.end_lineno or done
    pieces.append(("", lines[done:]))
    return [(name, "".join(f"{line}\n" for line in piece)) for name, piece in pieces]


def listings(functions: Iterable[str]) -> dict[str, list[tuple[str, str]]]:
    """Each module that holds one of ``functions``, which are given as ``module:function``.

    A module is a list of its pieces: a function under that name, and other code under none.
    """
    modules = dict.fromkeys(function.partition(":")[0] for function in functions)
    return {module: _pieces(module) for module in modules if module}
