"""Runs one job: loads its inputs, calls one function, and saves the result with its origin."""

import argparse
import importlib
import inspect
import json
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from outsample.datasets.source import Data
from outsample.files.fingerprint import content_hash, recipe
from outsample.pipeline import storage
from outsample.pipeline.build import this_build
from outsample.pipeline.edits import refuse_edits


def named(function: str) -> Callable[..., Any]:
    """The function ``module:name``."""
    module, name = function.split(":")
    return getattr(importlib.import_module(module), name)


def load_inputs(
    counts: Mapping[str, int | None], paths: Sequence[Path], header: storage.Header
) -> dict[str, Any]:
    """Load the named inputs, adding their origins to ``header``; a count of None is one file."""

    def load(path: Path) -> Any:
        content, origin = storage.load(path)
        storage.inherit(header, origin)
        return Data(content, **origin["description"]) if "description" in origin else content

    remaining = iter(paths)
    inputs = {}
    for name, count in counts.items():
        if count is None:
            inputs[name] = load(next(remaining))
            continue
        parts = [load(next(remaining)) for _ in range(count)]
        if any(isinstance(part, dict | Data) for part in parts):
            inputs[name] = parts
        else:
            import pandas as pd

            # An empty shard's columns have no types, and would spoil those of the rest.
            filled = [part for part in parts if len(part)] or parts or [pd.DataFrame()]
            inputs[name] = pd.concat(filled, ignore_index=True)
    return inputs


def _typed(function: Callable[..., Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """Turn settings and wildcards into the types of the parameters that take them."""
    from pydantic import TypeAdapter

    wanted = inspect.signature(function, eval_str=True).parameters
    return {
        name: TypeAdapter(wanted[name].annotation).validate_python(value)
        for name, value in values.items()
        if name in wanted
    }


def save_result(
    content: Any,
    header: storage.Header,
    call: Mapping[str, Any],
    inputs: Sequence[Path],
    outputs: Sequence[Path],
) -> None:
    """Store ``content`` in the first output, with what made it and the other outputs."""
    result, *others = outputs
    header["steps"][result.as_posix()] = {
        "function": call["function"],
        "code": call["code"],
        "source": inspect.getfile(named(call["function"])),
        "recipe": recipe(call, inputs),
        "inputs": [path.as_posix() for path in inputs],
        "seed": call["arguments"].get("seed"),
        **this_build(),
        "cpu_seconds": round(time.process_time(), 2),
    }
    header["files"] = {path.as_posix(): content_hash(path) for path in others}
    header["inputs"] = {path.as_posix(): content_hash(path) for path in inputs}
    refuse_edits()
    storage.save(result, content, header)


def run(
    call: Mapping[str, Any], job: Mapping[str, Any], inputs: list[Path], outputs: list[Path]
) -> None:
    """Run the ``call`` that a rule describes, on the files and wildcards of one ``job``."""
    function = named(call["function"])
    refuse_edits()
    header: storage.Header = {"data": {}, "steps": {}, "changes": call.get("changes", [])}
    arguments = load_inputs(job["inputs"], inputs, header)
    arguments |= _typed(function, {**job["values"], **call["arguments"]})

    if "exhibit" in call:
        # By name, so that the code of tables and figures is in no experiment's hash.
        present, options = named(call["presenter"]), call["exhibit"] | job["values"]["checking"]
        content = present(
            lambda: function(**arguments), header["data"], header["changes"], **options
        )
        refuse_edits(map(Path, job["values"]["reads"]))
    else:
        content = function(**arguments)
    if isinstance(content, tuple):
        data, origin = content
        content = data.frame
        header["data"][arguments["name"]] = origin
        header["description"] = {n: getattr(data, n) for n in ("period", "frequency", "status")}
    save_result(content, header, call, inputs, outputs)


def main(command: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("call", type=json.loads)
    parser.add_argument("job", type=json.loads)
    parser.add_argument("--outputs", type=Path, nargs="+", help="the first takes the result")
    parser.add_argument("--inputs", type=Path, nargs="*")
    arguments = parser.parse_args(command)
    output = arguments.outputs[0]
    print(f"{arguments.call['function']} {arguments.job['values']} -> {output}", flush=True)
    run(arguments.call, arguments.job, arguments.inputs, arguments.outputs)
