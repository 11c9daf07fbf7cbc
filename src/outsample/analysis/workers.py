"""Worker processes that do not outlive the process that started them."""

import os
import threading
import time

_SECONDS_BETWEEN_LOOKS = 0.5


def end_with_parent(parent: int) -> None:
    """A pool's initializer: end this worker once ``parent`` is gone, even if that was killed.

    POSIX gives an orphan a new parent. Windows does not, so there an idle worker times out.
    """

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
