"""Downloads that outlast stalls, throttling and cut connections."""

import contextlib
import functools
import os
import shutil
import ssl
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote, urlsplit

from outsample import __version__
from outsample.errors import DataError
from outsample.files.atomic import write_text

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
#: These speak for the whole host. If one outlasts a file's attempts, the host is left for the run.
_BUSY = (429, 503)
#: The variables that can name trusted certificates; the first that is set counts.
_BUNDLES = ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "SSL_CERT_FILE", "SSL_CERT_DIR")
_PROXY_LOGIN = (
    "the proxy asks for a login (HTTP status 407). Set https_proxy and http_proxy to "
    "http://USER:PASSWORD@HOST:PORT"
)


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

    def hold_off(self, seconds: float) -> None:
        """Keep every job from the host for ``seconds``."""
        write_text(self._folder / "until", str(time.time_ns() / 1e9 + seconds))

    def wait(self) -> None:
        """Sit out what the host has asked for, or raise if it is not to be asked in this run."""
        if (self._folder / "busy").exists():
            raise DownloadFailed(f"{self.name} is too busy for this run. Try again later")
        if not self.answered and len(list(self._folder.glob("silent*"))) >= FILES_UNANSWERED:
            raise DownloadFailed(f"{self.name} has not answered in this run")
        with contextlib.suppress(FileNotFoundError):
            seconds = float((self._folder / "until").read_text()) - time.time_ns() / 1e9
            if seconds > LONGEST_WAIT_SECONDS:
                raise DownloadFailed(f"{self.name} asks for a wait of {seconds / 60:.0f} minutes")
            if seconds > 0:
                time.sleep(seconds)

    @property
    def answered(self) -> bool:
        return (self._folder / "answered").exists()


@functools.cache
def _session() -> "requests.Session":
    import requests

    session = requests.Session()
    session.headers["User-Agent"] = f"outsample/{__version__}"
    return session


def _asked_pause(retry: "Retry", response: "requests.Response | None") -> float:
    """The seconds that the host asks for in ``Retry-After``."""
    from urllib3.exceptions import InvalidHeader

    with contextlib.suppress(InvalidHeader):
        return 0 if response is None else retry.get_retry_after(response.raw) or 0
    return 0


def _bundle() -> tuple[str, str] | None:
    """The variable that names the trusted certificates, and its value."""
    return next(((name, os.environ[name]) for name in _BUNDLES if os.environ.get(name)), None)


def _local_fault(error: Exception, url: str) -> str | None:
    """The cause and cure of an ``error`` that lies in this machine's set-up, and will not pass."""
    import requests

    if isinstance(error, requests.exceptions.ProxyError) and "failed: 407" in str(error):
        return _PROXY_LOGIN
    name, path = _bundle() or ("", "")
    if "CERTIFICATE_VERIFY_FAILED" in str(error):
        trusted = f"those in {name} ({path})" if name else "the usual ones"
        return (
            f"the host's certificate is not vouched for by {trusted}. If your network inspects "
            f"connections, set {name or 'SSL_CERT_FILE'} to a PEM file with its certificate"
        )
    if name and url.startswith("https:") and not Path(path).is_dir():
        try:
            ssl.create_default_context(cafile=path)
        except OSError:
            return f"{name} is {path}, which is no file of PEM certificates. Mend it, or unset it"
    return None


def _in_words(error: Exception) -> str:
    import requests

    if isinstance(error, requests.exceptions.SSLError):
        return "no secure connection"
    if isinstance(error, requests.exceptions.ProxyError):
        return "the proxy that https_proxy or http_proxy names did not pass on the request"
    if isinstance(error, requests.Timeout) or "timed out" in str(error):
        return "timed out"
    return "the connection failed" if isinstance(error, OSError) else str(error)


def download(url: str, cache: Path, check: Callable[[bytes], object] | None = None) -> bytes:
    """The content at ``url``. A reply for which ``check`` raises ValueError counts as a failure."""
    from urllib3.exceptions import MaxRetryError
    from urllib3.util import Retry

    host = _Host(url, cache)
    host.wait()
    verify = bundle[1] if (bundle := _bundle()) else True
    # Mounted on the session, this would cover a request only until its headers arrive.
    retry = Retry(total=RETRIES, backoff_factor=BACKOFF_SECONDS, backoff_max=60)
    while True:
        response = status = None
        try:
            with _session().get(
                url, timeout=TIMEOUT_SECONDS, stream=True, verify=verify
            ) as response:
                host.note("answered")
                content = response.content  # of an error too, or the connection would be closed
            status = response.status_code
            if status == 407:
                raise DownloadFailed(f"{url}: {_PROXY_LOGIN}")
            if status == 200:
                if check:
                    check(content)
                return content
            problem = f"HTTP status {status}"
            if status < 500 and status not in _PASSING and "Retry-After" not in response.headers:
                raise (Gone if status in _GONE else DownloadFailed)(f"{url}: {problem}")
        except (OSError, ValueError) as error:  # the errors of requests are OSErrors
            if fault := _local_fault(error, url):
                raise DownloadFailed(f"{url}: {fault}") from None
            problem = _in_words(error)
        try:
            retry = retry.increment("GET", url)
        except MaxRetryError:
            if status in _BUSY:
                host.note("busy")
            raise DownloadFailed(f"{url}: {problem}, at the last of {RETRIES + 1} tries") from None
        if not host.answered and len(retry.history) >= ATTEMPTS_UNANSWERED:
            host.note(f"silent {time.time_ns()} {os.getpid()}")
            raise DownloadFailed(f"{url}: {problem}")
        if asked := _asked_pause(retry, response):
            host.hold_off(asked)
        if (seconds := max(asked, retry.get_backoff_time())) > LONGEST_WAIT_SECONDS:
            raise DownloadFailed(f"{url}: {problem}, and a wait of {seconds / 60:.0f} minutes")
        print(f"{url}: {problem}. Trying again in {seconds:.0f} s.", flush=True)
        time.sleep(seconds)
