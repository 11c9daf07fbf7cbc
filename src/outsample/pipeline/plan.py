"""The vocabulary of the rules files: paths at the run's scale, and descriptions of jobs."""

import functools
import json
import re
import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python

from outsample import paths
from outsample.datasets.source import DataSet
from outsample.errors import InputError
from outsample.files.fingerprint import code_hash, file_hash, parameters
from outsample.pipeline.config import OPT_INS, Config
from outsample.pipeline.gather import EFFECTS, Setup, published_path, record_path
from outsample.pipeline.names import check_names
from outsample.pipeline.startup import plain_errors
from outsample.studies.manifest import STUDY_IDS, Exhibit, Study, load_study

REPORT_FILES = ("index.html", "audit.csv", "claims.csv", "provenance.json")


def _params(
    describe: Callable[[], Mapping[str, Any]], untracked: Mapping[str, Any] | None = None
) -> dict[str, Any]:
    """The two params that the job runner takes.

    Snakemake reruns a job when ``call`` changes. It does not watch ``job``, as that depends on the
    inputs. Both are functions because it would read the braces of plain JSON as wildcards. The call
    is described only if the run needs the rule, since that reads all the source behind it.
    """
    described = functools.cache(describe)

    def tracked(wildcards: Any) -> str:
        call = described()
        arguments = {n: v(wildcards) if callable(v) else v for n, v in call["arguments"].items()}
        return json.dumps(to_jsonable_python({**call, "arguments": arguments}))

    def job(wildcards: Any, input: Any) -> str:
        counts = {
            name.removesuffix("_"): None if isinstance(files, str) else len(files)
            for name, files in input.items()
        }
        return json.dumps({"inputs": counts, "values": {**dict(wildcards), **(untracked or {})}})

    return {"call": tracked, "job": job}


def _is_file(value: Any) -> bool:
    return isinstance(value, list) or (isinstance(value, str) and value.startswith("data/"))


class Plan:
    """Knows the run's configuration, and what each study's rules offer to its exhibits."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.studies = [load_study(study) for study in config.settings]
        self.reports = paths.REPORTS / config.scale
        self._offered: dict[str, dict[str, Any]] = {}
        self._named_datasets: set[str] = set()

    def derived(self, name: str) -> str:
        """The path of an intermediate file."""
        return (paths.DERIVED / self.config.scale / name).as_posix()

    def dataset(self, name: str) -> str:
        """The path of a data set's tidy table, for a rule that reads it."""
        self._named_datasets.add(name)
        return self.tidy_table(name)

    def tidy_table(self, name: str) -> str:
        return self.derived(f"data/{name}.parquet")

    def log_file(self, name: str) -> str:
        return (paths.LOGS / self.config.scale / f"{name}.log").as_posix()

    def benchmark_file(self, name: str) -> str:
        """For a rule's ``benchmark``, which no rule needs: each job records its own cost."""
        return (paths.LOGS / self.config.scale / f"{name}.benchmark").as_posix()

    def _call(self, function: str, arguments: Mapping[str, Any], *modules: str) -> dict[str, Any]:
        known = parameters(function)
        for name in arguments.keys() - known:
            raise InputError(f"A rule passes {name} to {function}, which has no such parameter.")
        seed = {"seed": self.config.seed} if "seed" in known else {}
        return {
            "function": function,
            "code": code_hash(function.split(":")[0], *modules),
            "arguments": {**arguments, **seed},
        }

    def step(self, function: str, **arguments: Any) -> dict[str, Any]:
        """The params of a rule that calls ``study.module:function`` with these ``arguments``.

        An argument may be a function of the wildcards.
        """
        return _params(lambda: self._call(f"outsample.studies.{function}", arguments))

    def publish(self, study: str, **offered: Any) -> None:
        """Name the files, lists of files and settings that the study's exhibits may need."""
        self._offered[study] = offered

    # What follows serves the rules that all studies share.

    def receipt(self, name: str) -> str:
        return paths.receipt(name).as_posix()

    def used(self, datasets: Iterable[str]) -> list[str]:
        """Those of ``datasets`` that the studies' rules name, with a wildcard or without."""
        patterns = [re.sub(r"\{.*?\}", "*", name) for name in self._named_datasets]
        return [name for name in datasets if any(fnmatchcase(name, p) for p in patterns)]

    def download(self, module: str, dataset: DataSet) -> dict[str, Any]:
        """The params of a download. No change in them repeats it: its receipt decides that."""
        call = {
            "function": "outsample.datasets.receipts:download",
            "code": "",
            "arguments": {"name": dataset.name},
        }
        config = self.config
        return _params(
            lambda: call, {"module": module, "strict": config.strict, "opted": config.opted}
        )

    def mirror(self, datasets: Iterable[str]) -> Callable[[Any], str]:
        """The param of the rule that saves those of ``datasets`` that are used as a mirror."""
        call = {"function": "outsample.pipeline.mirror:mirror"}
        return lambda wildcards: json.dumps({**call, "arguments": {"names": self.used(datasets)}})

    def prepare(self, module: str, dataset: DataSet) -> dict[str, Any]:
        return _params(
            lambda: {
                "function": "outsample.datasets.receipts:prepare",
                "code": code_hash(module),
                "arguments": {"module": module, "name": dataset.name},
            }
        )

    def _needs(self, study: Study, exhibit: Exhibit) -> dict[str, Any]:
        offered = self._offered.get(study.id, {})
        for name in set(exhibit.needs) - offered.keys():
            raise InputError(
                f"{study.target(exhibit)} needs {name}: add it to publish() in {study.id}.smk."
            )
        return {name: offered[name] for name in exhibit.needs}

    @plain_errors()
    def exhibit_inputs(self, study: Study, exhibit: Exhibit) -> dict[str, Any]:
        """The files that ``exhibit`` needs. Snakemake reserves names such as size, hence the _."""
        return {f"{name}_": v for name, v in self._needs(study, exhibit).items() if _is_file(v)}

    def exhibit_files(self, study: Study, exhibit: Exhibit) -> dict[str, str]:
        stem = (self.reports / study.id / exhibit.name).as_posix()
        return {ending: f"{stem}.{ending}" for ending in exhibit.formats}

    def record(self, study: Study, exhibit: Exhibit) -> str:
        return record_path(self.config.scale, study.id, exhibit.name).as_posix()

    def all_exhibit_files(self, study: Study) -> list[str]:
        """Every file of every exhibit, so that one that was deleted is made again."""
        return [
            path
            for exhibit in study.exhibits
            for path in (self.record(study, exhibit), *self.exhibit_files(study, exhibit).values())
        ]

    def published(self, study: Study, *names: str) -> str:
        """A hash of the study's published files ``names``."""
        files = (published_path(study.id, name) for name in names)
        return file_hash(*(path for path in files if path.is_file()))

    def exhibit(self, study: Study, exhibit: Exhibit) -> dict[str, Any]:
        """The params of an exhibit's rule."""
        return _params(lambda: self._exhibit_call(study, exhibit))

    def _exhibit_call(self, study: Study, exhibit: Exhibit) -> dict[str, Any]:
        settings = {name: v for name, v in self._needs(study, exhibit).items() if not _is_file(v)}
        writer = "table_files" if exhibit.is_table else "figure_files"
        modules = (f"outsample.reporting.{name}" for name in (writer, "record", "published"))
        call = self._call(study.source(exhibit), settings, *modules)
        call["quotes"] = self.published(study, *[exhibit.name] * exhibit.is_table)
        call["exhibit"] = {
            "stem": (self.reports / study.id / exhibit.name).as_posix(),
            "label": study.label(exhibit),
            "caption": exhibit.caption,
        }
        return call

    def setup(self, study: str) -> Setup:
        """The study's part in this run, as the reports describe it."""
        changes = [
            f"{name}={value if isinstance(value, str | int) else json.dumps(value)}"
            for name, value in self.config.changes.items()
            if name in ("scale", "seed", *OPT_INS, study)
        ]
        return {
            "scale": self.config.scale,
            "seed": self.config.seed,
            "settings": to_jsonable_python(self.config.settings[study]),
            "flags": shlex.join(["--config", *changes]) if changes else "",
        }

    def setups(self, *studies: Study) -> dict[str, Setup]:
        return {study.id: self.setup(study.id) for study in studies or self.studies}

    def report_files(self, study: str = "") -> list[str]:
        """The files of the report on ``study``, or on all."""
        return [(self.reports / study / name).as_posix() for name in REPORT_FILES]

    def report_record(self, study: str = "") -> str:
        """The file that says what that report was made from."""
        return self.derived(Path(study, "report.json").as_posix())

    def conclusion(self, name: str, *studies: Study, **arguments: Any) -> Callable[[Any], str]:
        """The param of a rule that runs ``pipeline.<name>`` on ``studies``, or on all."""
        return lambda _: json.dumps(self._conclusion(name, studies or self.studies, arguments))

    def _conclusion(
        self, name: str, chosen: Sequence[Study], arguments: Mapping[str, Any]
    ) -> dict[str, Any]:
        manifests = (f"outsample.studies.{study.id}.manifest" for study in chosen)
        templates = sorted((paths.PACKAGE / "reporting" / "templates").iterdir())
        return {
            "function": f"outsample.pipeline.{name}:{name}",
            "code": [code_hash(f"outsample.pipeline.{name}", *manifests), file_hash(*templates)],
            "published": [
                self.published(s, EFFECTS, *(e.name for e in s.exhibits)) for s in chosen
            ],
            "arguments": {"setups": self.setups(*chosen), **arguments},
        }

    def report(self, study: Study | None = None) -> Callable[[Any], str]:
        """The param of the report on ``study``, or on all."""
        if study is None:
            return self.conclusion("report", folder=self.reports.as_posix())
        return self.conclusion("report", study, folder=(self.reports / study.id).as_posix())

    @plain_errors()
    def refuse_target(self, target: str, rules: Iterable[str]) -> None:
        """End the run with the nearest of ``rules``, or with the study that is not loaded."""
        for study in STUDY_IDS:
            if target.partition("_")[0] == study and study not in self.config.settings:
                raise InputError(f"{target} needs the study {study}: add it to studies=.")
        check_names([target], list(rules), "target")
