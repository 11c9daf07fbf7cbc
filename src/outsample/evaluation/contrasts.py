"""The in-sample and out-of-sample losses of every window of a backtest."""

import os
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from outsample.errors import InputError
from outsample.evaluation.scheme import Scheme
from outsample.files.atomic import atomic_path
from outsample.numerics.arrays import Array, as_count

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMAT = 1


@dataclass(frozen=True, eq=False, repr=False)
class Contrasts:
    """The losses of a backtest: φ in Staněk (2023). Subtract two to compare their models.

    Attributes
    ----------
    values : a row for each window and a column for each position in it; 0 beyond the data
    scheme : the window, horizon, step and test length
    fallbacks : the cause, for each window whose fit failed and was replaced by the naive forecast
    left_out : how many of the oldest observations were left out to make whole steps
    """

    values: Array
    scheme: Scheme
    fallbacks: Mapping[int, str] = field(default_factory=dict)
    left_out: int = 0

    def __post_init__(self) -> None:
        shape = (self.scheme.windows, self.scheme.width)
        if np.shape(self.values) != shape:
            raise InputError(f"The values have shape {np.shape(self.values)}, not {shape}.")
        values = np.where(self.scheme.observed(), self.values, 0.0)
        if not np.isfinite(values).all():
            window, position = np.argwhere(~np.isfinite(values))[0]
            raise InputError(
                f"The loss of window {window} in period {window * self.scheme.step + position} "
                f"(both from 0) is {values[window, position]}. Each window needs a finite loss for "
                "each of its periods, and for the horizon after it."
            )
        values.flags.writeable = False
        object.__setattr__(self, "values", values)

    @classmethod
    def from_matrix(
        cls, losses: ArrayLike, *, window: int, horizon: int = 1, step: int = 1
    ) -> "Contrasts":
        """Build from your own losses, with a row for each period and a column for each window.

        Column k holds the losses of the model fitted to the ``window`` periods from k·``step`` on,
        in those periods and the ``horizon`` after them. Other entries are ignored, and may be NaN.
        """
        try:
            matrix = np.asarray(losses, dtype=np.float64)
        except (TypeError, ValueError) as error:
            raise InputError(f"The losses must be numbers, or NaN ({error}).") from None
        if matrix.ndim != 2 or len(matrix) <= as_count(window, "window"):
            raise InputError(
                f"The losses have shape {matrix.shape}, but need a column for each window and a "
                f"row for each period, more than the window of {window}."
            )
        scheme = Scheme(window, horizon, step, len(matrix) - window)
        if matrix.shape[1] != scheme.windows:
            raise InputError(
                f"{len(matrix)} periods with window {window} and step {step} make {scheme.windows} "
                f"windows, but there are {matrix.shape[1]} columns. The last window ends with the "
                "data, and has in-sample losses only."
            )
        rows = np.minimum(scheme.periods(), scheme.length - 1)
        return cls(matrix[rows, np.arange(scheme.windows)[:, None]], scheme)

    def to_matrix(self) -> Array:
        """The losses as :meth:`from_matrix` takes them, with NaN where a window has none."""
        observed = self.scheme.observed()
        matrix = np.full((self.scheme.length, self.scheme.windows), np.nan)
        matrix[self.scheme.periods()[observed], np.nonzero(observed)[0]] = self.values[observed]
        return matrix

    @property
    def out_of_sample(self) -> Array:
        """The out-of-sample losses, window by window."""
        window = self.scheme.window
        return self.values[:, window:][self.scheme.observed()[:, window:]]

    def __sub__(self, other: "Contrasts") -> "Contrasts":
        if not isinstance(other, Contrasts):
            return NotImplemented
        if self.scheme != other.scheme:
            raise InputError(
                f"Cannot subtract {other.scheme} from {self.scheme}. Backtest both models on the "
                "same series, with the same window, horizon and step."
            )
        fallbacks = {**other.fallbacks, **self.fallbacks}
        return Contrasts(self.values - other.values, self.scheme, fallbacks, self.left_out)

    def __repr__(self) -> str:
        return f"Contrasts({self.scheme}, fallbacks={len(self.fallbacks)})"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write to ``path`` as a NumPy archive, which :meth:`load` reads."""
        scheme = self.scheme
        with atomic_path(Path(path)) as partial, partial.open("wb") as stream:
            np.savez_compressed(
                stream,
                contrasts_format=FORMAT,
                values=self.values,
                scheme=[scheme.window, scheme.horizon, scheme.step, scheme.test_length],
                fallback_windows=np.array(list(self.fallbacks), dtype=np.int64),
                fallback_causes=np.array(list(self.fallbacks.values()), dtype=np.str_),
                left_out=self.left_out,
            )

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Contrasts":
        """Read what :meth:`save` wrote."""
        try:
            with Path(path).open("rb") as stream, np.load(stream) as archive:
                stored = dict(archive)
            if stored["contrasts_format"] <= FORMAT:
                failed = stored["fallback_windows"].tolist(), stored["fallback_causes"].tolist()
                fallbacks, scheme = dict(zip(*failed, strict=True)), Scheme(*stored["scheme"])
                return cls(stored["values"], scheme, fallbacks, int(stored["left_out"]))
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}.") from None
        except (ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error):
            raise InputError(f"{path} is damaged, or was not written by Contrasts.save.") from None
        raise InputError(f"{path} was written by a newer outsample. Upgrade to read it.")

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the losses by window and period; a line marks where each window ends."""
        if ax is None:
            import matplotlib.pyplot as plt

            ax = plt.subplots(layout="constrained")[1]
        image = ax.imshow(self.to_matrix().T, aspect="auto", interpolation="none", cmap="cividis")
        edges = np.arange(self.scheme.windows + 1) - 0.5
        ends = self.scheme.window + np.arange(self.scheme.windows) * self.scheme.step - 0.5
        ax.stairs(ends, edges, orientation="horizontal", baseline=None, color="#D55E00", lw=1.5)
        ax.locator_params(integer=True)
        ax.set(xlabel="Period (out of sample to the right of the line)", ylabel="Window")
        ax.figure.colorbar(image, ax=ax, label="Loss")
        return ax
