"""The vocabulary of the rules files: paths at the run's scale, and descriptions of jobs."""

import functools
import json
import re
import shlex
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python

from outsample import paths
from outsample.datasets import own
from outsample.datasets.catalogue import catalogue
from outsample.datasets.source import DataSet
from outsample.errors import InputError
from outsample.files.fingerprint import code_hash, file_hash, parameters
from outsample.files.study_folders import study_folders
from outsample.pipeline.config import OPT_INS, Config
from outsample.pipeline.departures import Departure, departures
from outsample.pipeline.gather import EFFECTS, Setup, record_path
from outsample.pipeline.names import check_names
from outsample.pipeline.places import find_snapshot, report_sources
from outsample.pipeline.report_files import OVERVIEW_FILES, STUDY_FILES
from outsample.pipeline.startup import plain_errors
from outsample.pipeline.study_config import study_settings
from outsample.reporting.published import published_path
from outsample.studies.manifest import STUDY_IDS, Exhibit, Study, load_study

#: The modules that call each job's function and store its result.
_RUNNER, _CONCLUDER = "outsample.pipeline.run", "outsample.pipeline.conclude"
_RESTYLED = ("restyled.pdf", "restyled.png", "restyled.svg")


def _params(
    describe: Callable[[], Mapping[str, Any]],
    untracked: Mapping[str, Any] | None = None,
    departed: Sequence[Departure] = (),
) -> dict[str, Any]:
    """The two params that the job runner takes.

    Snakemake reruns a job when ``call`` changes. It does not watch ``job``, as that depends on the
    inputs. Both are functions because it would read the braces of plain JSON as wildcards. The call
    is described only if the run needs the rule, since that reads all the source behind it.
    """
    described = functools.cache(describe)

    @plain_errors()
    def tracked(wildcards: Any) -> str:
        call = described()
        arguments = {n: v(wildcards) if callable(v) else v for n, v in call["arguments"].items()}
        changes = [change.text for change in departed if change.is_in(arguments.values())]
        changes += call.get("changes", [])
        return json.dumps(to_jsonable_python({**call, "arguments": arguments, "changes": changes}))

    def job(wildcards: Any, input: Any) -> str:
        counts = {
            name.removesuffix("_"): None if isinstance(files, str) else len(files)
            for name, files in input.items()
        }
        return json.dumps({"inputs": counts, "values": {**dict(wildcards), **(untracked or {})}})

    return {"call": tracked, "job": job}


def is_file(value: Any) -> bool:
    return isinstance(value, list) or (isinstance(value, str) and value.startswith("data/"))


class Plan:
    """Knows the run's configuration, and what each study's rules offer to its exhibits."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.studies = [load_study(study) for study in config.settings]
        self.reports = paths.REPORTS / config.scale
        self._offered: dict[str, dict[str, Any]] = {}
        self._named_datasets: set[str] = set()
        self.catalogue = catalogue()
        check_names(list(config.data), self.catalogue, "data set", "Mend the setting data=.")
        self._own = {n: own.own_files(self.catalogue[n][1], p) for n, p in config.data.items()}
        for study in (study for study in self.studies if study.id in config.published):
            folder = config.published[study.id]
            names = [EFFECTS, *(exhibit.name for exhibit in study.exhibits)]
            files = [path.stem for path in folder.glob("*.csv") if not path.name.startswith(".")]
            check_names(files, names, f"exhibit of {study.id}", f"Rename its file in {folder}.")
        self._departures = {s: departures(s, config.scale, v) for s, v in config.settings.items()}
        #: By study, all that its rules pass to steps and offer to exhibits.
        self._passed: defaultdict[str, list[Any]] = defaultdict(list)
        self.setup = functools.cache(self._setup)

    @property
    def read_by_jobs(self) -> list[Path]:
        """The files, other than code and data, whose hashes are in some job's call."""
        revised = {study.id: self.config.published.get(study.id) for study in self.studies}
        return [*report_sources(revised), *self._style_files]

    @property
    def _style_files(self) -> list[Path]:
        style = Path(self.config.restyle.get("style", ""))
        return [style] if style.is_absolute() else []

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
            "code": code_hash(function.split(":")[0], _RUNNER, *modules),
            "arguments": {**arguments, **seed},
        }

    def step(self, function: str, **arguments: Any) -> dict[str, Any]:
        """The params of a rule that calls ``study.module:function`` with these ``arguments``.

        An argument may be a function of the wildcards.
        """
        study = function.partition(".")[0]
        self._passed[study] += arguments.values()
        return _params(
            lambda: self._call(f"outsample.studies.{function}", arguments),
            departed=self._departures.get(study, ()),
        )

    def publish(self, study: str, **offered: Any) -> None:
        """Name the files, lists of files and settings that the study's exhibits may need."""
        self._offered[study] = offered
        self._passed[study] += offered.values()

    # What follows serves the rules that all studies share.

    def receipt(self, name: str) -> str:
        return paths.receipt(name).as_posix()

    def used(self, datasets: Iterable[str]) -> list[str]:
        """Those of ``datasets`` to fetch: the rules name them, with a wildcard or without."""
        patterns = [re.sub(r"\{.*?\}", "*", name) for name in self._named_datasets]
        named = (name for name in datasets if any(fnmatchcase(name, p) for p in patterns))
        return [name for name in named if name not in self._own]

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

    def prepare_inputs(self, name: str) -> dict[str, str]:
        return {} if name in self._own else {"receipt": self.receipt(name)}

    def prepare(self, module: str, dataset: DataSet) -> dict[str, Any]:
        """The params of the rule that reads what was fetched, or else the user's own files."""
        arguments = {"module": module, "name": dataset.name}
        if (files := self._own.get(dataset.name)) is None:
            function = "outsample.datasets.receipts:prepare"
            return _params(lambda: self._call(function, arguments, module))

        def describe() -> dict[str, Any]:
            pinned = {**arguments, "pins": own.checksums(files)}
            call = self._call("outsample.datasets.own:prepare", pinned, module)
            return call | {"names": [path.name for path in files.values()]}

        return _params(describe, {"files": {name: str(path) for name, path in files.items()}})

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
        return {f"{name}_": v for name, v in self._needs(study, exhibit).items() if is_file(v)}

    def exhibit_files(self, study: Study, exhibit: Exhibit) -> dict[str, str]:
        stem = (self.reports / study.id / exhibit.name).as_posix()
        return {ending: f"{stem}.{ending}" for ending in self.formats(exhibit)}

    def formats(self, exhibit: Exhibit) -> tuple[str, ...]:
        restyled = self.config.restyle and not exhibit.is_table
        return (*exhibit.formats, *_RESTYLED) if restyled else exhibit.formats

    def record(self, study: Study, exhibit: Exhibit) -> str:
        return record_path(self.config.scale, study.id, exhibit.name).as_posix()

    def all_exhibit_files(self, study: Study) -> list[str]:
        """Every file of every exhibit, so that one that was deleted is made again."""
        return [
            path
            for exhibit in study.exhibits
            for path in (self.record(study, exhibit), *self.exhibit_files(study, exhibit).values())
        ]

    def exhibit(self, study: Study, exhibit: Exhibit) -> dict[str, Any]:
        """The params of an exhibit's rule. Files count by their content, wherever they lie."""
        published = published_path(study.id, exhibit.name, self.config.published.get(study.id))
        reads, departed = [published] if published.is_file() else [], self._departures[study.id]
        full_size = not (departed or self.setup(study.id)["reduced"])
        checking = {"published": str(published), "full_size": full_size}
        restyle = {} if exhibit.is_table else self.config.restyle
        if restyle:
            reads += self._style_files
        untracked = {"checking": checking, "reads": [str(path) for path in reads]}

        def describe() -> dict[str, Any]:
            needs = self._needs(study, exhibit)
            settings = {name: value for name, value in needs.items() if not is_file(value)}
            writer = f"outsample.pipeline.present_{'table' if exhibit.is_table else 'figure'}"
            return self._call(study.source(exhibit), settings, writer) | {
                "reads": file_hash(*reads),
                # A setting that only the rules read may bear on any exhibit.
                "changes": [d.text for d in departed if not d.is_in(self._passed[study.id])],
                "presenter": "outsample.pipeline.present:present",
                "exhibit": {
                    "writer": writer,
                    "stem": (self.reports / study.id / exhibit.name).as_posix(),
                    "label": study.label(exhibit),
                    "caption": exhibit.caption,
                    **({"restyle": restyle} if restyle else {}),
                },
            }

        return _params(describe, untracked, departed)

    def _flags(self, study: str) -> str:
        """The flags that ask Snakemake for this run of ``study``."""
        keys = ["scale", "seed", *OPT_INS, "data", study]
        keys += ["studies"] if study in study_folders() else []
        changes = {name: value for name, value in self.config.changes.items() if name in keys}
        if study in self.config.published:
            changes |= {
                k: v for k, v in self.config.changes.items() if k in ("published", "studies")
            }
        words = [
            f"{name}={value if isinstance(value, str | int) else json.dumps(value)}"
            for name, value in changes.items()
        ]
        return shlex.join(["--config", *words]) if words else ""

    def _setup(self, study: str) -> Setup:
        """The study's part in this run, as the reports describe it."""
        config, revised = self.config, self.config.published.get(study)
        return {
            "scale": config.scale,
            "seed": config.seed,
            "settings": to_jsonable_python(config.settings[study]),
            "changes": [departure.text for departure in self._departures[study]],
            "reduced": study_settings(study, config.scale) != study_settings(study, "paper"),
            "published": str(revised) if revised else None,
            "flags": self._flags(study),
        }

    def setups(self, *studies: Study) -> dict[str, Setup]:
        return {study.id: self.setup(study.id) for study in studies or self.studies}

    def report_files(self, study: str = "") -> list[str]:
        """The files of the report on ``study``, or on all."""
        return [
            (self.reports / study / name).as_posix()
            for name in (STUDY_FILES if study else OVERVIEW_FILES)
        ]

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
        setups = self.setups(*chosen)
        reads = report_sources({study: setup["published"] for study, setup in setups.items()})
        if self.config.scale != "paper":  # the report then quotes these
            reads += sorted(find_snapshot().rglob("*.json"))
        return {
            "function": f"outsample.pipeline.{name}:{name}",
            "code": code_hash(f"outsample.pipeline.{name}", _CONCLUDER, *manifests),
            "reads": file_hash(*reads),
            "arguments": {"setups": setups, **arguments},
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
