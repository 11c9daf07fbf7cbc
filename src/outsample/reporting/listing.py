"""The source code of a study, cut into pieces that a link can lead to."""

import ast

from outsample.files.fingerprint import modules_behind, source_file
from outsample.reporting.results import StudyResult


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


def listings(study: StudyResult) -> dict[str, list[tuple[str, str]]]:
    """The study's modules behind its results, those of the exhibits first.

    A module is a list of its pieces: a function as ``module:function``, and other code unnamed.
    """
    own = f"outsample.studies.{study.id}."
    functions = [e.function for e in study.exhibits] + [s["function"] for s in study.steps.values()]
    named = dict.fromkeys(function.partition(":")[0] for function in functions)
    first = [module for module in named if module.startswith(own) and source_file(module)]
    modules = dict.fromkeys([*first, *modules_behind(*first)])
    return {module: _pieces(module) for module in modules if module.startswith(own)}
