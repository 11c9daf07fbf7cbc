"""Downloads, against a server of our own on the loopback interface."""

import lzma
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from outsample.datasets import fetching
from outsample.datasets.catalogue import catalogue
from outsample.datasets.fetching import Unobtainable, fetch
from outsample.datasets.receipts import obtain
from outsample.datasets.source import DataSet, File, Source
from outsample.errors import DataError

CONTENT = b"hello\n"
CHECKSUM = "ce013625030ba8dba906f756967f9e9ca394464a"  # from git hash-object


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        answer = self.server.answers.pop(0)
        self.send_response(answer if isinstance(answer, int) else 200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write({"cut": CONTENT[:3], "wrong": b"HELLO\n"}.get(answer, CONTENT))

    def log_message(self, *arguments):
        pass


@pytest.fixture(autouse=True)
def online(monkeypatch):
    monkeypatch.delenv("OUTSAMPLE_OFFLINE")
    monkeypatch.delenv("OUTSAMPLE_MIRROR", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(fetching, "PAUSE_SECONDS", 0)


@pytest.fixture
def server():
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.file = File("set", "a.csv", f"http://127.0.0.1:{server.server_port}/a", CHECKSUM)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def with_stand_in(file):
    sources = (Source("original", "", None, True, (file,)), Source("stand-in", "", None, False))
    return DataSet("set", "", "", "", sources)


@pytest.mark.parametrize("answers", [[200], [500, 200], ["cut", 200]])
def test_a_download_is_retried_and_then_cached(server, tmp_path, answers):
    server.answers = list(answers)
    assert fetch(server.file, tmp_path).read_bytes() == CONTENT
    assert server.answers == []
    assert fetch(server.file, tmp_path).read_bytes() == CONTENT


@pytest.mark.parametrize("answers", [[404], [500] * 3, ["cut"] * 3])
def test_a_failed_download_leaves_no_file_and_falls_back(server, tmp_path, answers):
    server.answers = list(answers)
    assert obtain(with_stand_in(server.file), tmp_path, strict=False)["status"] == "stand-in"
    assert server.answers == []
    assert list(tmp_path.iterdir()) == []


def test_strict_refuses_to_fall_back(server, tmp_path):
    server.answers = [404]
    with pytest.raises(DataError, match=r"404.*strict=false"):
        obtain(with_stand_in(server.file), tmp_path, strict=True)


def test_a_wrong_checksum_is_an_error_and_never_a_fallback(server, tmp_path):
    server.answers = ["wrong"]
    with pytest.raises(DataError, match="Wrong checksum"):
        obtain(with_stand_in(server.file), tmp_path, strict=False)
    assert list(tmp_path.iterdir()) == []


def test_a_host_that_does_not_answer_is_tried_once_a_run(tmp_path):
    with socket.socket() as closed:  # bound, so that the port is ours, but not listening
        closed.bind(("127.0.0.1", 0))
        file = File("set", "a.csv", f"http://127.0.0.1:{closed.getsockname()[1]}/a", CHECKSUM)
        for message in ("ConnectionError", "did not answer earlier"):
            with pytest.raises(Unobtainable, match=message):
                fetch(file, tmp_path)
        fetching.forget_unreachable_hosts(tmp_path)
        with pytest.raises(Unobtainable, match="ConnectionError"):
            fetch(file, tmp_path)


def test_offline_asks_no_server(server, tmp_path, monkeypatch):
    monkeypatch.setenv("OUTSAMPLE_OFFLINE", "1")
    server.answers = [200]
    with pytest.raises(Unobtainable, match="OUTSAMPLE_OFFLINE"):
        fetch(server.file, tmp_path)
    assert server.answers == [200]


def test_the_mirror_comes_first_and_may_be_packed(server, tmp_path, monkeypatch):
    monkeypatch.setenv("OUTSAMPLE_MIRROR", str(tmp_path / "mirror"))
    (tmp_path / "mirror/set").mkdir(parents=True)
    (tmp_path / "mirror/set/a.csv.xz").write_bytes(lzma.compress(CONTENT))
    server.answers = [200]
    assert fetch(server.file, tmp_path / "cache").read_bytes() == CONTENT
    assert server.answers == [200]


def test_comparable_downloads_are_pinned_and_the_last_source_needs_no_file():
    for _, dataset in catalogue().values():
        assert not dataset.sources[-1].files
        assert not any(s.comparable for s in dataset.sources if s.status == "stand-in")
        files = [file for source in dataset.sources if source.comparable for file in source.files]
        assert all(file.checksum for file in files if file.url), dataset.name
