"""Runs one of the steps that read finished results: report, snapshot, verify or mirror."""

import argparse
import json
from collections.abc import Sequence
from pathlib import Path

from outsample import paths
from outsample.pipeline import storage
from outsample.pipeline.edits import refuse_edits
from outsample.pipeline.places import report_sources
from outsample.pipeline.run import named, save_result


def main(command: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("call", type=json.loads)
    parser.add_argument("--outputs", type=Path, nargs="*", help="the first records the job")
    parser.add_argument("--inputs", type=Path, nargs="*")
    arguments = parser.parse_args(command)
    named(arguments.call["function"])(**arguments.call["arguments"])
    if arguments.outputs:
        setups = arguments.call["arguments"].get("setups", {})
        refuse_edits(report_sources({s: setup.get("published") for s, setup in setups.items()}))
        header: storage.Header = {"data": {}, "steps": {}}
        for record in (path for path in arguments.inputs if paths.DERIVED in path.parents):
            storage.inherit(header, storage.load_header(record))
        save_result(None, header, arguments.call, arguments.inputs, arguments.outputs)
