"""Automatic ARIMA, compiled. Importing `AutoARIMA` loads numba; importing the package does not."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from outsample.models.arima.model import AutoARIMA

__all__ = ["AutoARIMA"]


def __getattr__(name: str) -> Any:
    if name == "AutoARIMA":
        from outsample.models.arima.model import AutoARIMA

        return AutoARIMA
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
