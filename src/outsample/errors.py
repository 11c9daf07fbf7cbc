"""The failures that outsample reports by name. Each message gives the cause and the cure."""


class OutsampleError(Exception):
    """Base of all expected failures; commands print the message without a traceback."""


class InputError(OutsampleError, ValueError):
    """An argument or a user's file cannot be used as given."""


class FitError(OutsampleError):
    """A model cannot be fitted to this sample. A backtest records it and falls back."""


class DataError(OutsampleError):
    """A study's data set cannot be obtained, or is damaged."""


class MissingExtraError(OutsampleError, ImportError):
    """An optional dependency is not installed."""

    def __init__(self, feature: str, extra: str) -> None:
        super().__init__(
            f"{feature} needs the '{extra}' extra. From a clone of outsample, run: "
            f'pip install ".[{extra}]"'
        )
