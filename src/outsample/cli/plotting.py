"""The figure that a command's ``--plot`` saves."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from outsample.analysis.style import plot_style
from outsample.cli.output import note, warn
from outsample.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = (".png", ".pdf", ".svg")


def check_output_file(path: Path, flag: str, endings: Sequence[str]) -> None:
    """Refuse a file that could not be saved, before any work is done."""
    if path.suffix.lower() not in endings:
        raise InputError(f"{flag} {path}: the name must end in {' or '.join(endings)}.")
    if path.is_dir():
        raise InputError(f"{flag} {path} is a folder. Give the name of a file.")
    if not path.parent.is_dir():
        raise InputError(f"{flag} {path}: there is no folder {path.parent}. Create it first.")


def check_plot_file(path: Path | None) -> Path | None:
    if path is not None:
        check_output_file(path, "--plot", FORMATS)
    return path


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
    try:
        path.write_bytes(image.getvalue())
    except OSError as error:
        raise InputError(f"--plot {path} cannot be written: {error.strerror}.") from None
    note(f"Saved the plot as {path}.")
