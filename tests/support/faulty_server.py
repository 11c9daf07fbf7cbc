"""A file server on the loopback interface that misbehaves as real ones do."""

import contextlib
import ssl
import threading
import time
from collections import defaultdict
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

#: A stalled reply lasts until the client hangs up, and at most this long.
STALL_SECONDS = 20
EVERYDAY_FAULTS = ("stall", 429, "cut", 503, "hang up", "stall midway")


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def handle(self):
        self.server.connections.append(self.client_address)
        with contextlib.suppress(OSError):
            super().handle()

    def do_CONNECT(self):
        self.server.strays.append(self.path)
        self.send_error(self.server.proxy_status)

    def do_GET(self):
        if not self.path.startswith("/"):
            return self.do_CONNECT()
        path = self.path[1:]
        fault = self.server.next_fault(path)
        content = self.server.files.get(path)
        if fault in ("stall", "hang up", "cut", "stall midway"):
            self.close_connection = True
            if fault in ("cut", "stall midway"):
                self._reply(200, content or b"absent", share=0.5)
            if fault.startswith("stall"):
                self.connection.settimeout(STALL_SECONDS)
                self.connection.recv(1)
        elif isinstance(fault, bytes):
            self._reply(200, fault)
        elif fault or content is None:
            self._reply(fault or 404, b"<html>Sorry</html>")
        else:
            self._reply(200, content)

    def _reply(self, status, body, share=1):
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        if status == 429 and self.server.retry_after:
            self.send_header("Retry-After", self.server.retry_after)
        self.end_headers()
        self.wfile.write(body[: int(share * len(body))])

    def log_message(self, *arguments):
        pass


class FaultyServer(ThreadingHTTPServer):
    """Serves ``files`` by path. ``faults[path]`` lists what befalls the next requests for one.

    A fault is a status, the bytes of a wrong reply, or a name from ``EVERYDAY_FAULTS``; with
    ``every`` set, these also befall every so manieth request in turn.
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.address = f"http://127.0.0.1:{self.server_port}"
        self.files, self.faults = {}, defaultdict(list)
        self.every, self.retry_after, self.proxy_status = None, "1", 403
        #: Each request as (path, fault, time); each connection; each request for another host.
        self.requests, self.connections, self.strays = [], [], []
        self._lock = threading.Lock()

    @property
    def as_proxy(self):
        """The environment under which a request for any other address ends here, refused."""
        names = {"http_proxy": self.address, "https_proxy": self.address, "all_proxy": ""}
        names["no_proxy"] = "127.0.0.1"
        return names | {name.upper(): value for name, value in names.items()}

    def next_fault(self, path):
        with self._lock:
            fault = self.faults[path].pop(0) if self.faults[path] else None
            if fault is None and self.every and len(self.requests) % self.every == 0:
                fault = EVERYDAY_FAULTS[len(self.requests) // self.every % len(EVERYDAY_FAULTS)]
            self.requests.append((path, fault, time.monotonic()))
            return fault

    def waits_after(self, status):
        """The seconds between each reply of ``status`` and the next request for that file."""
        return [
            next(later for other, _, later in self.requests[i + 1 :] if other == path) - when
            for i, (path, fault, when) in enumerate(self.requests)
            if fault == status
        ]


@contextlib.contextmanager
def serving(certificate=None):
    """A running server; one for https, given the files of a ``certificate`` and of its key."""
    with FaultyServer() as server:
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(*certificate)
            server.socket = context.wrap_socket(server.socket, server_side=True)
            server.address = server.address.replace("http:", "https:")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
    assert server.strays == [], "a request was not redirected"
