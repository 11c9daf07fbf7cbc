"""``outsample reproduce``: the workflow, from an installed package and in any folder."""

import contextlib
import os
import platform
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Literal

import typer

from outsample import paths
from outsample.cli import output
from outsample.cli.workflow import require_workflow
from outsample.errors import InputError, MissingExtraError
from outsample.files.study_folders import study_folders
from outsample.pipeline.choosing import choose_studies
from outsample.pipeline.names import check_names
from outsample.pipeline.startup import check_system, check_writable
from outsample.studies.manifest import STUDY_IDS, load_study

_WHOLE = ("all", "snapshot", "verify", "data", "mirror", "robustness")
_NEURAL = "stanek2024"


def _named_studies(config: Sequence[str]) -> list[str] | None:
    """The studies that the last ``studies=`` names, in either of Snakemake's ways."""
    import yaml

    values = [c.removeprefix("studies=") for c in config if c.startswith("studies=")]
    if not values or values[-1] == "null":
        return None
    with contextlib.suppress(yaml.YAMLError):
        if isinstance(listed := yaml.safe_load(values[-1]), list):
            return choose_studies([str(name) for name in listed])
    return choose_studies(values[-1])


def _studies_by_target() -> dict[str, tuple[str, ...]]:
    targets: dict[str, tuple[str, ...]] = dict.fromkeys(_WHOLE, STUDY_IDS)
    for study in map(load_study, (*STUDY_IDS, *study_folders())):
        names = [study.id, f"{study.id}_robustness", *map(study.target, study.exhibits)]
        targets |= dict.fromkeys(names, (study.id,))
    return targets


def _jax_is_built() -> bool:
    return (sys.platform, platform.machine()) != ("darwin", "x86_64")


def _without_jax(studies: list[str], targets: list[str]) -> list[str]:
    """Leave out the study that needs JAX where JAX cannot be installed; elsewhere ask for it."""
    if _jax_is_built():
        raise MissingExtraError(f"The study {_NEURAL}", "neural")
    reason = f"{_NEURAL} needs JAX, which is not built for Intel macOS."
    if _NEURAL in targets:
        raise InputError(f"{reason} Its results are in the snapshot.")
    output.warn(f"{reason} It is left out.")
    return [study for study in studies if study != _NEURAL]


def _make_folder(directory: Path) -> None:
    try:
        directory.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{directory} cannot be made a folder ({error.strerror}). Give another --directory."
        ) from None
    check_writable(directory)


def reproduce(
    targets: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[TARGET...]",
            help="all (the default), studies, exhibits or robustness; data "
            "only downloads, and mirror saves "
            "the downloads in data/mirror.",
        ),
    ] = None,
    scale: Annotated[
        Literal["smoke", "quick", "paper"], typer.Option(help="How large the experiments are.")
    ] = "quick",
    directory: Annotated[
        Path, typer.Option(metavar="D", help="The folder for data, logs and reports.")
    ] = Path(),
    cores: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Jobs at once. [default: all cores]")
    ] = None,
    config: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUE", help="Change a setting, such as seed=2. Repeatable."),
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only show what would run.")] = False,
    refetch: Annotated[
        bool, typer.Option("--refetch", help="Ask again for all data that are not the originals.")
    ] = False,
    verbose: Annotated[
        bool, typer.Option("--verbose", help="Show each job, in place of a line of progress.")
    ] = False,
) -> None:
    """Rebuild figures and tables, and audit them against the published numbers.

    Example: outsample reproduce coroneo2024_table6 --directory results
    """
    check_system()
    targets = targets or ["all"]
    for change in (
        change for change in config or () if change.startswith("-") or "=" not in change
    ):
        raise InputError(f"--config takes KEY=VALUE, such as seed=2, and not {change!r}.")
    require_workflow("outsample reproduce")
    limited = _named_studies(config or ()) is not None
    known = _studies_by_target()
    advice = "`outsample list` shows them all. A study of your own needs --config studies=FOLDER."
    check_names(targets, known, "target", advice)
    studies = list(dict.fromkeys(study for target in targets for study in known[target]))
    needs_jax = {"all", "snapshot", "robustness", _NEURAL} & set(targets)
    if needs_jax and not limited and not find_spec("optax"):
        studies = _without_jax(studies, targets)
    _make_folder(directory)

    settings = [f"scale={scale}", f"studies={','.join(studies)}"]
    if refetch:
        settings.append("refetch=true")
    if not verbose:
        settings.append("progress=true")
    command = [sys.executable, "-P", "-m", "snakemake", *targets]
    command += ["--snakefile", str(paths.SNAKEFILE), "--directory", str(directory.resolve())]
    command += ["--workflow-profile", str(paths.PROFILES / "default")]
    command += ["--cores", str(cores or "all"), *(["--dry-run"] if dry_run else [])]
    command += ["--config", *settings, *(config or ())]
    os.execv(sys.executable, command)
