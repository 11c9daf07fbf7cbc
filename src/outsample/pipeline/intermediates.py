"""Any intermediate file of the workflow as a labelled table."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from outsample.errors import InputError
from outsample.pipeline import storage
from outsample.reporting.exhibit import key


def _labels(arrays: Mapping[str, Any], axis: str, length: int) -> Any:
    return arrays[axis] if np.shape(arrays.get(axis, ())) == (length,) else range(length)


def _long(arrays: Mapping[str, Any], names: Sequence[str], axes: Sequence[str]) -> pd.DataFrame:
    """Arrays of one shape, with a row for each entry and a column for each of ``axes``."""
    shape = arrays[names[0]].shape
    values = {name: arrays[name].ravel() for name in names if name not in axes}
    if not shape:
        return pd.DataFrame(values)
    levels = [_labels(arrays, axis, length) for axis, length in zip(axes, shape, strict=True)]
    return pd.DataFrame(values, pd.MultiIndex.from_product(levels, names=axes)).reset_index()


def _from_arrays(
    arrays: Mapping[str, Any], named: Mapping[str, Sequence[str]], array: str | None
) -> pd.DataFrame:
    def axes(name: str) -> tuple[str, ...]:
        return tuple(named.get(name) or (f"axis {i}" for i in range(arrays[name].ndim)))

    names = [array] if array else list(named or arrays)
    if array not in (None, *arrays) or len({(axes(n), arrays[n].shape) for n in names}) > 1:
        listed = ", ".join(f"{name} ({' × '.join(axes(name)) or 'one value'})" for name in arrays)
        raise InputError(f"Choose one of the file's arrays with array=: {listed}.")
    return _long(arrays, names, axes(names[0])) if names else pd.DataFrame()


def load_intermediate(path: str | os.PathLike[str], array: str | None = None) -> pd.DataFrame:
    """Read a file of ``data/derived`` as a table with named columns.

    A Parquet file is such a table. An npz file gives a row for each entry of its arrays, with a
    column for each dimension; if they differ in shape, name one as ``array``. An exhibit's JSON
    record gives a row for each cell. ``attrs`` has the ``data`` and the ``steps`` behind the file.

    Examples
    --------
    ``load_intermediate("data/derived/quick/coroneo2024/forecasts.parquet")``
    """
    path = Path(path)
    if not path.is_file() or path.suffix not in (".parquet", ".npz", ".json"):
        raise InputError(f"{path} is no intermediate file. `outsample trace` lists an exhibit's.")
    content, header = storage.load(path)
    if path.suffix == ".parquet":
        table = content
    elif path.suffix == ".npz":
        table = _from_arrays(content, header.get("axes", {}), array)
    elif isinstance(content, dict) and "cells" in content:
        cells = (c | {"row": key(c["row"]), "column": key(c["column"])} for c in content["cells"])
        table = pd.DataFrame(cells)
    else:
        table = pd.json_normalize(content or [])
    table.attrs = {"data": header["data"], "steps": header["steps"]}
    return table
