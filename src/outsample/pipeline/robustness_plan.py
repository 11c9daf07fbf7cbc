"""The vocabulary of the rules for robustness, beside that of ``plan``."""

import json
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from outsample.errors import InputError
from outsample.files.fingerprint import code_hash, file_hash
from outsample.pipeline.grids import Experiment, read_grid
from outsample.pipeline.names import check_names
from outsample.pipeline.places import rules_file
from outsample.pipeline.plan import Plan, is_file
from outsample.pipeline.robustness_record import read_current, record_file
from outsample.pipeline.startup import plain_errors
from outsample.reporting.robustness import TABLE

_STEPS = "outsample.pipeline.robustness"


@dataclass(frozen=True)
class Variation:
    """What the rule that judges an experiment under each specification is made of."""

    experiment: Experiment
    files: Mapping[str, Any]
    params: Mapping[str, Any]

    @property
    def stem(self) -> str:
        return f"{self.experiment.study}/robustness/{self.experiment.name}/{{variant}}"

    def inputs(self, wildcards: Any) -> dict[str, Any]:
        """Snakemake reserves names such as size, hence the _."""
        specification = self.experiment.specifications[wildcards.variant]
        return {f"{n}_": v(specification) if callable(v) else v for n, v in self.files.items()}


class RobustnessPlan:
    """Knows each study's grid. ``targets`` gives those that the user asked for."""

    @plain_errors()
    def __init__(self, plan: Plan, targets: Callable[[], Collection[str]]) -> None:
        self._plan, self._targets = plan, targets
        self._own = plan.config.robustness
        self._grids = {s.id: read_grid(s.id, self._own.get(s.id)) for s in plan.studies}
        self.variations: list[Variation] = []

    @plain_errors()
    def grid(self, study: str, experiment: str) -> Experiment:
        """The specifications of one of the experiments in the study's choices.py."""
        advice = "Add it to EXPERIMENTS in the study's choices.py."
        check_names([experiment], self._grids[study], f"experiment of {study}", advice)
        return self._grids[study][experiment]

    def vary(self, experiment: Experiment, function: str, **arguments: Any) -> None:
        """Call ``study.module:function`` with each specification's ``choices``.

        The other ``arguments`` are settings, files or lists of files, or functions that give the
        files for a specification.
        """
        files = {name: v for name, v in arguments.items() if callable(v) or is_file(v)}
        settings = {name: v for name, v in arguments.items() if name not in files}
        params = self._plan.step(function, choices=experiment.choices, **settings)
        self.variations.append(Variation(experiment, files, params))

    # What follows serves the rules that all studies share.

    def _specifications(self, study: str) -> Iterator[tuple[str, dict[str, str], str]]:
        for variation in (v for v in self.variations if v.experiment.study == study):
            for name, specification in variation.experiment.specifications.items():
                result = self._plan.derived(f"{variation.stem.format(variant=name)}.json")
                yield variation.experiment.name, specification.changed, result

    def _results(self, study: str) -> list[str]:
        return [result for _, _, result in self._specifications(study)]

    @property
    def studies(self) -> list[str]:
        """Those that have a grid."""
        return [study for study in self._grids if self._results(study)]

    def _is_wanted(self, study: str) -> bool:
        """Whether a target asks for the study's robustness: by its rule, its files, or for all."""
        asked = (target for target in self._targets() if "robustness" in Path(target).name)
        return study in self.studies and any(
            study in target or not any(other in target for other in self._grids) for target in asked
        )

    def results(self, study: str) -> list[str]:
        """The inputs of the study's table and record.

        Unless a target wants those, the one input is a file that nothing makes. Snakemake then
        takes the record as it finds it, and so a report that reads it never starts the grid.
        """
        if self._is_wanted(study):
            return self._results(study)
        return [self._plan.derived(f"{study}/only-for-the-target-robustness")]

    def table(self, study: str = "") -> str:
        return (self._plan.reports / study / TABLE).as_posix()

    def record(self, study: str) -> str:
        return record_file(self._plan.config.scale, study).as_posix()

    def shown(self, study: str) -> list[str]:
        """What the report on ``study`` reads of its robustness."""
        is_there = self._is_wanted(study) or read_current(study, self._plan.setup(study))
        return [self.record(study)] if is_there else []

    @plain_errors()
    def target(self, study: str = "") -> list[str]:
        """The table of ``study`` or of all, and the reports that exist and would lack it."""
        plan, studies = self._plan, [s for s in self.studies if study in ("", s)]
        if not studies:
            raise InputError(
                f"There is no robustness grid for {study or ', '.join(self._grids)}. "
                "docs/robustness.md says how to give one."
            )
        built = [s for s in ("", *self._grids) if (plan.reports / s / "index.html").is_file()]
        reports = [s for s in studies if s in built]
        if not study and len(built) > len(self._grids):
            reports.append("")
        return [self.table(study), *(path for s in reports for path in plan.report_files(s))]

    def _call(self, function: str, reads: str = "", **arguments: Any) -> str:
        code = code_hash(_STEPS, "outsample.pipeline.conclude")
        call = {"function": f"{_STEPS}:{function}", "code": code, "reads": reads}
        return json.dumps({**call, "arguments": arguments})

    def summary(self, study: str) -> Callable[[Any], str]:
        """The param of the rule that collects the study's specifications."""
        return lambda _: self._call(
            "summarise",
            file_hash(rules_file(study)),
            study=study,
            setup={k: self._plan.setup(study)[k] for k in ("scale", "seed", "settings", "changes")},
            specifications=list(self._specifications(study)),
            own_grid=study in self._own,
        )

    def joined(self) -> Callable[[Any], str]:
        """The param of the rule that writes the table of all studies."""
        tables = [self.table(study) for study in self.studies]
        return lambda _: self._call("join_tables", tables=tables, output=self.table())
