"""Describes outsample's interface. Run under a release, it writes what the tests hold us to:

PYTHONPATH=<the release>/src python tests/released/interface.py tests/released/<its commit>
"""

import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import re
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import typer

import outsample
from outsample import paths
from outsample.cli import main
from outsample.studies.manifest import STUDY_IDS, load_study

#: What the docs show beside the names in ``outsample``.
SHOWN = {
    "outsample.models.mtms": ("MtMsFit", "LinearMtMsFit", "Schedule"),
    "outsample.reporting.exhibit": ("Cell", "Claim", "Effect", "Trial", "Table", "Plot"),
    "outsample.reporting.errors": ("rate_cell",),
    "outsample.reporting.style": ("new_figure",),
    "outsample.studies.manifest": ("Cause", "Exhibit", "Study"),
    "outsample.studies.settings": ("Draws", "settings"),
    "outsample.datasets.source": ("Data", "DataSet", "File", "Source", "pinned"),
    "outsample.seeding": ("generator",),
}


def parameters(function):
    """Each parameter's name, kind and default; None stands for a required one."""

    def default(value):
        plain = isinstance(value, str | int | float | None)
        return None if value is inspect.Parameter.empty else repr(value) if plain else "…"

    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:
        return []
    return [[p.name, p.kind.name, default(p.default)] for p in found]


def members(kind):
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    names = {*dir(kind), *(field.name for field in fields)} - set(dir(Exception))
    return sorted(name for name in names if not name.startswith("_"))


def library():
    """The parameters of each public callable, and the members of classes and of results."""
    found = {}
    for module, names in {"outsample": outsample.__all__, **SHOWN}.items():
        for name in names:
            item, path = getattr(importlib.import_module(module), name), f"{module}.{name}"
            found[path] = parameters(item)
            kind = item if inspect.isclass(item) else inspect.signature(item).return_annotation
            if inspect.isclass(kind) and kind.__module__.startswith("outsample"):
                for member in members(kind):
                    method = getattr(kind, member, None)
                    found[f"{path}: {member}"] = (
                        parameters(method) if inspect.isroutine(method) else []
                    )
    return found


def flags():
    found = {}
    for name in main.COMMANDS:
        command = typer.main.get_command(main._application([name])).commands[name]
        options = (o for p in command.params for o in (*p.opts, *p.secondary_opts))
        found[name] = sorted(option for option in options if option.startswith("-"))
    return found


def _fields(value, path=""):
    if isinstance(value, dict):
        return {f for key, item in value.items() for f in _fields(item, f"{path}/{key}")}
    if isinstance(value, list):
        return {path, *(field for item in value for field in _fields(item, f"{path}[]"))}
    return {path}


def json_fields():
    noise = np.random.default_rng(0).normal(size=(200, 3))
    table = pd.DataFrame(noise, pd.date_range("2000", periods=200, freq="MS", name="date"))
    table.columns = ["actual", "a", "b"]
    calls = {
        "compare": [],
        "evaluate": ["--column", "a", "--model", "naive", "--model", "mean"],
        "combine": ["--column", "a", "--horizon", "2"],
        "mdh": ["--column", "a", "--lags", "2"],
        "volatility": [],
    }
    found = {}
    with tempfile.TemporaryDirectory() as folder:
        table.to_csv(file := Path(folder, "table.csv"))
        for command, arguments in calls.items():
            with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
                main.main([command, str(file), *arguments, "--json"])
            found[command] = sorted(_fields(json.loads(out.getvalue())))
    return found


def targets():
    files = [paths.SNAKEFILE, *(paths.PROJECT / "workflow" / "rules").glob("*.smk")]
    rules = {
        r for file in files for r in re.findall(r"^rule (\w+):", file.read_text("utf-8"), re.M)
    }
    exhibits = {s.target(e) for s in map(load_study, STUDY_IDS) for e in s.exhibits}
    return sorted({r for r in rules if "_" not in r} | exhibits | set(STUDY_IDS))


def saved_values(folder):
    """What the files in ``folder`` give when they are opened."""
    from outsample.models.mtms import LinearMtMsFit, MtMsFit
    from outsample.pipeline import storage

    contrasts = outsample.Contrasts.load(folder / "contrasts.npz")
    return {
        "contrasts": [outsample.estimate_loss(contrasts).optimal],
        "linear": LinearMtMsFit.load(folder / "linear.npz").forecast(2).ravel().tolist(),
        "network": MtMsFit.load(folder / "network.npz").predict([-1, 1], 1).ravel().tolist(),
        **{
            name: np.asarray(storage.load(folder / name)[0]["x"]).tolist()
            for name in ("step.json", "step.npz", "step.parquet")
        },
    }


def save_files(folder):
    from outsample.models.mtms import Schedule
    from outsample.pipeline import storage

    noise = np.random.default_rng(0).normal(size=(4, 30))
    outsample.backtest(noise[0], outsample.Mean(), window=24).save(folder / "contrasts.npz")
    outsample.LinearMtMs(lags=2, mesa_size=1).fit(noise).save(folder / "linear.npz")
    model = outsample.MtMs(hidden=(3,), mesa_size=1, training=Schedule(batch_size=3, rates=(0.01,)))
    model.fit(noise[0], noise[1], np.arange(30) % 3).save(folder / "network.npz")
    contents = {"json": {"x": [1.5]}, "npz": {"x": np.ones(2)}, "parquet": pd.DataFrame({"x": [2]})}
    for ending, content in contents.items():
        storage.save(folder / f"step.{ending}", content, {"data": {}, "steps": {}})


if __name__ == "__main__":
    release = Path(sys.argv[1])
    (release / "saved").mkdir(parents=True)
    save_files(release / "saved")
    parts = {
        "library": library(),
        "flags": flags(),
        "json": json_fields(),
        "targets": {"names": targets()},
        "saved": saved_values(release / "saved"),
    }
    blocks = (
        f'"{part}": {{\n'
        + ",\n".join(f' "{k}": {json.dumps(v, ensure_ascii=False)}' for k, v in entries.items())
        + "\n}"
        for part, entries in parts.items()
    )
    (release / "interface.json").write_text("{\n" + ",\n".join(blocks) + "\n}\n", "utf-8")
