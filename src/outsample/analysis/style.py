"""The look of the plots of users' data."""

from contextlib import AbstractContextManager
from typing import Any

_LONGEST_LABEL = 30
# Okabe and Ito's colours, then three of Tol's. None is black, which is for the data.
_COLOURS = "#0072B2 #E69F00 #CC79A7 #009E73 #D55E00 #56B4E9 #999933 #332288 #882255 #999999"
_STYLE: dict[Any, Any] = {
    "axes.formatter.limits": (-3, 6),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "date.converter": "concise",
    "legend.frameon": False,
    "savefig.dpi": 150,
    # Labels hold users' text, in which "$" is a currency.
    "text.parse_math": False,
    "text.usetex": False,
}


def plot_style() -> AbstractContextManager[None]:
    from matplotlib import rcsetup, style

    return style.context(_STYLE | {"axes.prop_cycle": rcsetup.cycler(color=_COLOURS.split())})


def colour(index: int) -> str:
    """The style's colour itself; matplotlib would look ``C1`` up only once the style has ended."""
    from matplotlib.colors import to_hex

    return to_hex(f"C{index}")


def short(name: str) -> str:
    """A name cut to fit a label."""
    return name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…"
