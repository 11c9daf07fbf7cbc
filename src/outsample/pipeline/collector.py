"""Python's garbage collector, set for processes that are mainly imports."""

import atexit
import gc


def spare_the_collector() -> None:
    """Collect garbage rarely, and not at exit.

    Searching newly imported libraries for it would take a fifth of a short command's time.
    """
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
