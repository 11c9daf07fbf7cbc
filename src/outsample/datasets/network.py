"""Downloads that outlast stalls, throttling and cut connections."""

import functools
import os
import shutil
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote, urlsplit

from outsample import __version__
from outsample.errors import DataError

if TYPE_CHECKING:
    import requests
    from urllib3.util import Retry

TIMEOUT_SECONDS = (6, 30)  # to connect, and between bytes
#: The pauses between these attempts double up to a minute, and add up to three minutes.
RETRIES, BACKOFF_SECONDS = 8, 1.0
#: A host that asks for a longer pause than this is left for the next run.
LONGEST_WAIT_SECONDS = 900
#: Where there is no network, a run should not wait for long. So until a host has answered, a file
#: gets few attempts, and after a few such files the host is given up for the run.
ATTEMPTS_UNANSWERED, FILES_UNANSWERED = 3, 2

_HOSTS = ".hosts"
_GONE = (404, 410)
_PASSING = (408, 425, 429)


class Unobtainable(DataError):
    """A file cannot be had now; the next source may be tried."""


class DownloadFailed(Unobtainable):
    """A host did not supply a file. Another time it may."""


class Gone(DownloadFailed):
    """A host says that it does not have a file."""


def offline() -> bool:
    return os.environ.get("OUTSAMPLE_OFFLINE", "0") not in ("", "0")


def forget_hosts(cache: Path) -> None:
    """Let the next download try again the hosts that did not answer."""
    shutil.rmtree(cache / _HOSTS, ignore_errors=True)


class _Host:
    """What this run has seen of a host. Jobs are separate processes, and share it through files."""

    def __init__(self, url: str, cache: Path) -> None:
        self.name = urlsplit(url).netloc
        self._folder = cache / _HOSTS / quote(self.name)

    def note(self, event: str) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        (self._folder / event).touch()

    @property
    def answered(self) -> bool:
        return (self._folder / "answered").exists()

    @property
    def given_up(self) -> bool:
        return not self.answered and len(list(self._folder.glob("silent*"))) >= FILES_UNANSWERED


@functools.cache
def _session() -> "requests.Session":
    import requests

    session = requests.Session()
    session.headers["User-Agent"] = f"outsample/{__version__}"
    return session


def _pause(retry: "Retry", response: "requests.Response | None") -> float:
    """The back-off, or what the host asks for in ``Retry-After`` if that is longer."""
    from urllib3.exceptions import InvalidHeader

    try:
        asked = None if response is None else retry.get_retry_after(response.raw)
    except InvalidHeader:
        asked = None
    return max(asked or 0, retry.get_backoff_time())


def _in_words(error: Exception) -> str:
    import requests

    if isinstance(error, requests.exceptions.SSLError):
        return "no secure connection"
    if isinstance(error, requests.Timeout) or "timed out" in str(error):
        return "timed out"
    return "the connection failed" if isinstance(error, OSError) else str(error)


def download(url: str, cache: Path, check: Callable[[bytes], object] | None = None) -> bytes:
    """The content at ``url``. A reply for which ``check`` raises ValueError counts as a failure."""
    from urllib3.exceptions import MaxRetryError
    from urllib3.util import Retry

    host = _Host(url, cache)
    if host.given_up:
        raise DownloadFailed(f"{host.name} has not answered in this run")
    # Mounted on the session, this would cover a request only until its headers arrive.
    retry = Retry(total=RETRIES, backoff_factor=BACKOFF_SECONDS, backoff_max=60)
    while True:
        response = None
        try:
            with _session().get(url, timeout=TIMEOUT_SECONDS, stream=True) as response:
                host.note("answered")
                content = response.content  # of an error too, or the connection would be closed
            status = response.status_code
            if status == 200:
                if check:
                    check(content)
                return content
            problem = f"HTTP status {status}"
            if status < 500 and status not in _PASSING and "Retry-After" not in response.headers:
                raise (Gone if status in _GONE else DownloadFailed)(f"{url}: {problem}")
        except (OSError, ValueError) as error:  # the errors of requests are OSErrors
            problem = _in_words(error)
        try:
            retry = retry.increment("GET", url)
        except MaxRetryError:
            raise DownloadFailed(f"{url}: {problem}, at the last of {RETRIES + 1} tries") from None
        if not host.answered and len(retry.history) >= ATTEMPTS_UNANSWERED:
            host.note(f"silent {time.time_ns()} {os.getpid()}")
            raise DownloadFailed(f"{url}: {problem}")
        if (seconds := _pause(retry, response)) > LONGEST_WAIT_SECONDS:
            raise DownloadFailed(f"{url}: {problem}, and a wait of {seconds / 60:.0f} minutes")
        print(f"{url}: {problem}. Trying again in {seconds:.0f} s.", flush=True)
        time.sleep(seconds)
