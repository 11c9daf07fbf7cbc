"""Runs one of the steps that read finished results: report, snapshot, verify or mirror."""

import argparse
import importlib
import json
from collections.abc import Sequence
from pathlib import Path

from outsample import paths
from outsample.pipeline import storage
from outsample.pipeline.run import save_result
from outsample.pipeline.startup import plain_errors


def main(command: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("call", type=json.loads)
    parser.add_argument("--outputs", type=Path, nargs="*", help="the first records the job")
    parser.add_argument("--inputs", type=Path, nargs="*")
    arguments = parser.parse_args(command)
    module, name = arguments.call["function"].split(":")
    with plain_errors():
        getattr(importlib.import_module(module), name)(**arguments.call["arguments"])
        if arguments.outputs:
            header: storage.Header = {"data": {}, "steps": {}}
            for record in (path for path in arguments.inputs if paths.DERIVED in path.parents):
                storage.inherit(header, storage.load_header(record))
            save_result(None, header, arguments.call, arguments.inputs, arguments.outputs)
