"""Runs one of the steps that read finished studies: report, snapshot or verify."""

import importlib
import json
import sys

from outsample.pipeline.startup import plain_errors

if __name__ == "__main__":
    call = json.loads(sys.argv[1])
    module, name = call["function"].split(":")
    with plain_errors():
        getattr(importlib.import_module(module), name)(**call["arguments"])
