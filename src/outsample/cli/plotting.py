"""The figure that a command's ``--plot`` saves, and how any of its files is saved."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from outsample.analysis.style import plot_style
from outsample.cli.output import note, warn
from outsample.errors import InputError
from outsample.files.atomic import atomic_path

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = (".png", ".pdf", ".svg")


def check_ending(path: Path | None, flag: str, endings: Sequence[str]) -> Path | None:
    """Refuse a file whose name does not tell its format, before any work is done."""
    if path is not None and path.suffix.lower() not in endings:
        raise InputError(f"{flag} {path}: the name must end in {' or '.join(endings)}.")
    if path is not None and path.is_dir():
        raise InputError(f"{flag} {path} is a folder. Give the name of a file.")
    return path


def check_plot_file(path: Path | None) -> Path | None:
    return check_ending(path, "--plot", FORMATS)


def save(content: bytes, path: Path, flag: str, what: str) -> None:
    """Write the file that ``flag`` asks for, whole or not at all, and say so."""
    try:
        if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
            path.write_bytes(content)
        else:
            with atomic_path(path.resolve()) as partial:
                partial.write_bytes(content)
    except OSError as error:
        raise InputError(f"{flag} {path} cannot be written: {error.strerror}.") from None
    note(f"Saved {what} as {path}.")


@contextmanager
def saved_figure(path: Path, *, size: tuple[float, float] = (8, 4.5)) -> Iterator["Figure"]:
    """Yield an empty figure of ``size`` inches, and save it once it is drawn.

    Mathtext is off, so a logarithmic axis needs a plain tick formatter.
    """
    from matplotlib.figure import Figure

    image = io.BytesIO()
    with plot_style():
        figure = Figure(figsize=size, layout="constrained")
        yield figure
        with warnings.catch_warnings(record=True) as caught:
            figure.savefig(image, format=path.suffix[1:].lower())
    messages = dict.fromkeys(
        "The plot's font lacks some letters of your names, and shows boxes for them."
        if "missing from font" in str(warning.message)
        else str(warning.message)
        for warning in caught
    )
    for message in messages:
        warn(message)
    save(image.getvalue(), path, "--plot", "the plot")
