"""Hashes of modules with all that they import, which neither Snakemake nor numba follows.

The source is read, and never run. Comments, docstrings and layout count for nothing.
"""

import ast
import functools
import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from outsample.errors import InputError
from outsample.files.study_folders import study_folders
from outsample.paths import PACKAGE


@functools.cache
def source_file(module: str) -> Path | None:
    """The file of a module of outsample or of a study; None for any other name."""
    match module.split("."):
        case ["outsample", "studies", study, *parts] if study in study_folders():
            base = study_folders()[study].joinpath(*parts)
        case ["outsample", *parts]:
            base = PACKAGE.joinpath(*parts)
        case _:
            return None
    return next((p for p in (base / "__init__.py", base.with_suffix(".py")) if p.is_file()), None)


@functools.cache
def _library() -> dict[str, str]:
    """The module behind each name that ``outsample`` itself loads on first use."""
    stub = ast.parse((PACKAGE / "__init__.pyi").read_bytes())
    return {
        alias.asname or alias.name: f"outsample.{node.module or alias.name}"
        for node in stub.body
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
    }


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """All statements below ``node``, in functions too, but not those for type checkers alone."""
    yield node
    blocks = ["body", "orelse", "finalbody", "handlers", "cases"]
    if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        blocks = ["orelse"]
    for block in blocks:
        for child in getattr(node, block, ()):
            yield from _statements(child)


def _imports(tree: ast.AST, package: list[str]) -> Iterator[str]:
    """The names that may be modules, in the imports of a module of ``package``."""
    for node in _statements(tree):
        if isinstance(node, ast.Import):
            for alias in node.names:
                yield alias.name
                if (alias.name if alias.asname else alias.name.split(".")[0]) == "outsample":
                    yield from _library().values()  # any of them can now be an attribute
        elif isinstance(node, ast.ImportFrom):
            parents = package[: len(package) - node.level + 1] if node.level else []
            module = ".".join(filter(None, (*parents, node.module)))
            for name in (alias.name for alias in node.names):
                yield f"{module}.{name}" if source_file(f"{module}.{name}") else module
                if module == "outsample":
                    yield from (home for n, home in _library().items() if name in (n, "*"))


def _meaning(node: Any) -> Any:
    """A syntax tree without docstrings, as lists that are the same in each version of Python."""
    if isinstance(node, ast.AST):
        fields = ((name, getattr(node, name, None)) for name in node._fields)
        return [type(node).__name__, *((n, _meaning(v)) for n, v in fields if v not in (None, []))]
    if isinstance(node, list):
        return [
            _meaning(item)
            for item in node
            if not (isinstance(item, ast.Expr) and isinstance(item.value, ast.Constant))
        ]
    return node


class _Outline(NamedTuple):
    digest: str
    imports: set[str]
    #: The names of each function's parameters.
    functions: dict[str, set[str]]


@functools.cache
def _outline(module: str) -> _Outline:
    path = source_file(module)
    if path is None:
        raise InputError(f"A rule or kernel names the module {module}, which does not exist.")
    try:
        tree = ast.parse(path.read_bytes(), filename=path)
    except SyntaxError as error:
        raise InputError(f"{path}, line {error.lineno}, is not valid Python: {error.msg}") from None
    package = module.split(".")[: None if path.name == "__init__.py" else -1]
    functions = {
        node.name: {argument.arg for argument in (*node.args.args, *node.args.kwonlyargs)}
        for node in tree.body
        if isinstance(node, ast.FunctionDef)
    }
    imports = set(filter(source_file, _imports(tree, package)))
    return _Outline(_digest(ascii(_meaning(tree)).encode()), imports, functions)


def modules_behind(*modules: str) -> list[str]:
    """``modules``, those of ours that they import, however deep, and the packages around each."""
    seen: set[str] = set()
    pending = list(modules)
    while pending:
        if (module := pending.pop()) not in seen:
            seen.add(module)
            pending += _outline(module).imports
    packages = {m.rsplit(".", up)[0] for m in seen for up in range(1, m.count(".") + 1)}
    return sorted(seen.union(filter(source_file, packages)))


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
    """A hash of the code in :func:`modules_behind`."""
    return _digest(json.dumps([(m, _outline(m).digest) for m in modules_behind(*modules)]).encode())


def parameters(function: str) -> set[str]:
    """The parameter names of ``module:function``, found without importing it."""
    module, name = function.split(":")
    if name not in (functions := _outline(module).functions):
        raise InputError(f"A rule names the function {name}, which {module} does not define.")
    return functions[name]
