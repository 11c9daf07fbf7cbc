"""Hashes of modules with all that they import, which neither Snakemake nor numba follows."""

import ast
import functools
import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from outsample.errors import InputError
from outsample.paths import PACKAGE


@functools.cache
def _path(module: str) -> Path | None:
    package, *parts = module.split(".")
    if package != "outsample":
        return None
    base = PACKAGE.joinpath(*parts)
    return next((p for p in (base / "__init__.py", base.with_suffix(".py")) if p.is_file()), None)


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """All statements below ``node``, in functions too, but not those for type checkers alone."""
    if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        return
    yield node
    for block in ("body", "orelse", "finalbody", "handlers", "cases"):
        for child in getattr(node, block, ()):
            yield from _statements(child)


@functools.cache
def _outline(path: Path) -> tuple[frozenset[Path], dict[str, set[str]]]:
    """The files that a module imports, and the parameters of each of its functions."""
    tree = ast.parse(path.read_bytes(), filename=path)
    package = path.relative_to(PACKAGE.parent).parts[:-1]
    found: list[Path | None] = []
    for node in _statements(tree):
        if isinstance(node, ast.Import):
            found += [_path(alias.name) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            parents = package[: len(package) - node.level + 1] if node.level else ()
            module = ".".join(filter(None, (*parents, node.module)))
            found += [_path(f"{module}.{alias.name}") or _path(module) for alias in node.names]
    functions = {
        node.name: {argument.arg for argument in (*node.args.args, *node.args.kwonlyargs)}
        for node in tree.body
        if isinstance(node, ast.FunctionDef)
    }
    return frozenset(path for path in found if path), functions


def _require(module: str) -> Path:
    path = _path(module)
    if path is None:
        raise InputError(f"A rule or kernel names the module {module}, which outsample lacks.")
    return path


def sources(*modules: str) -> list[Path]:
    """The files of ``modules``, and of the modules of outsample that they import, however deep."""
    seen: set[Path] = set()
    pending = [_require(module) for module in modules]
    while pending:
        if (path := pending.pop()) not in seen:
            seen.add(path)
            pending += _outline(path)[0]
    return sorted(seen)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def content_hash(*paths: Path) -> str:
    """A hash of the files' contents, wherever they lie and whenever they were touched."""
    return _digest(b"\0".join(path.read_bytes() for path in paths))


#: The same, for files that do not change during a run.
file_hash = functools.cache(content_hash)


def recipe(call: Mapping[str, Any], inputs: Iterable[Path]) -> str:
    """A hash of a job's call, which has its function, code and arguments, and its inputs' names."""
    return _digest(json.dumps([call, [path.as_posix() for path in inputs]]).encode())


@functools.cache
def code_hash(*modules: str) -> str:
    """A hash of :func:`sources`."""
    return file_hash(*sources(*modules))


def parameters(function: str) -> set[str]:
    """The parameter names of ``module:function``, found without importing it."""
    module, name = function.split(":")
    if name not in (functions := _outline(_require(module))[1]):
        raise InputError(f"A rule names the function {name}, which {module} does not define.")
    return functions[name]
