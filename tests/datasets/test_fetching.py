"""Downloads, against a server of our own on the loopback interface."""

import dataclasses
import email.utils
import lzma
import shutil
import socket
import subprocess
import time
from types import SimpleNamespace

import pytest
from faulty_server import EVERYDAY_FAULTS, serving

from outsample.datasets import network
from outsample.datasets.catalogue import catalogue
from outsample.datasets.fetching import Unobtainable, fetch, git_blob_sha1
from outsample.datasets.fx_files import check_dukascopy_day
from outsample.datasets.receipts import MOST_MISSING, describe, obtain
from outsample.datasets.renewal import Renewal
from outsample.datasets.source import DataSet, File, Source
from outsample.errors import DataError

CONTENT = b"hello\n"
CHECKSUM = "ce013625030ba8dba906f756967f9e9ca394464a"  # from git hash-object
TRIES = network.RETRIES + 1
PAGE = b"<html>Please log in</html>"
CANDLE = lzma.compress(bytes(20) + b"\x3f\x80\0\0", lzma.FORMAT_ALONE)  # with a volume of 1


@pytest.fixture
def pauses(monkeypatch):
    """The seconds that downloads would have slept, by which their clock moves on."""
    pauses = []
    clock = SimpleNamespace(sleep=pauses.append, time_ns=lambda: time.time_ns() + 1e9 * sum(pauses))
    monkeypatch.setattr(network, "time", clock)
    return pauses


@pytest.fixture
def server(monkeypatch, pauses):
    with serving() as server:
        for name, value in server.as_proxy.items():
            monkeypatch.setenv(name, value)
        monkeypatch.delenv("OUTSAMPLE_OFFLINE")
        monkeypatch.delenv("OUTSAMPLE_MIRROR", raising=False)
        yield server
        network._session.cache_clear()


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(network, "TIMEOUT_SECONDS", (5, 0.3))


def offer(server, name="a", faults=(), **fields):
    server.files[name], server.faults[name] = CONTENT, list(faults)
    return File("set", name, f"{server.address}/{name}", **{"checksum": CHECKSUM, **fields})


def with_stand_in(*files):
    sources = (Source("original", "all", None, True, files), Source("stand-in", "", None, False))
    return DataSet("set", "", "", "", sources)


@pytest.mark.parametrize("faults", [[], *([fault] for fault in EVERYDAY_FAULTS), EVERYDAY_FAULTS])
def test_a_download_is_retried_and_then_cached(server, impatient, tmp_path, faults):
    file = offer(server, faults=faults)
    assert fetch(file, tmp_path).read_bytes() == CONTENT
    assert server.faults["a"] == []
    server.requests.clear()
    assert fetch(file, tmp_path).read_bytes() == CONTENT
    assert server.requests == []


@pytest.mark.parametrize("faults", [[404], [403], [500] * TRIES, ["cut"] * TRIES])
def test_a_failed_download_leaves_no_file_and_falls_back(server, tmp_path, faults):
    receipt = obtain(with_stand_in(offer(server, faults=faults)), tmp_path, strict=False)
    assert receipt["status"] == "stand-in"
    assert receipt["gone"] == ["set/a"] * (faults == [404])
    assert server.faults["a"] == []
    assert not (tmp_path / "set").exists()


@pytest.mark.parametrize("header", [None, "soon"])
def test_throttling_gets_minutes_of_patience(server, tmp_path, pauses, header):
    server.retry_after = header
    assert fetch(offer(server, faults=[429] * network.RETRIES), tmp_path).is_file()
    assert pauses == [0, 2, 4, 8, 16, 32, 60, 60]


def test_retry_after_is_obeyed_within_reason(server, tmp_path, pauses):
    server.retry_after = "120"
    fetch(offer(server, "a", [429]), tmp_path)
    server.retry_after = email.utils.formatdate(time.time() + 300, usegmt=True)
    fetch(offer(server, "b", [429]), tmp_path)
    assert pauses == [120, pytest.approx(300, abs=20)]
    server.retry_after = "3600"
    with pytest.raises(Unobtainable, match="429, and a wait of 60 minutes"):
        fetch(offer(server, "c", [429]), tmp_path)


def test_a_long_retry_after_holds_for_the_hosts_other_files(server, tmp_path, pauses):
    server.retry_after = "1000"
    with pytest.raises(Unobtainable, match="a wait of 17 minutes"):
        fetch(offer(server, "a", [429]), tmp_path)
    with pytest.raises(Unobtainable, match="asks for a wait of 17 minutes"):
        fetch(offer(server, "b"), tmp_path)
    assert len(server.requests) == 1
    pauses.append(400)
    assert fetch(offer(server, "c"), tmp_path).is_file()
    assert pauses == [400, pytest.approx(600, abs=30)]


def test_lasting_throttling_is_sat_out_once_a_host(server, tmp_path, pauses):
    for name in "abc":
        with pytest.raises(Unobtainable, match="429" if name == "a" else "too busy"):
            fetch(offer(server, name, [429] * TRIES), tmp_path)
    assert len(server.requests) == TRIES
    assert sum(pauses) < 200
    network.forget_hosts(tmp_path)
    assert fetch(offer(server, "d"), tmp_path).is_file()


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_a_proxy_that_asks_for_a_login_is_named(server, tmp_path, pauses, monkeypatch, scheme):
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name)
    server.proxy_status = 407
    file = File("set", "a", f"{scheme}://127.0.0.1:{server.server_port}/a", CHECKSUM)
    with pytest.raises(Unobtainable, match=r"proxy asks for a login.*USER:PASSWORD"):
        fetch(file, tmp_path)
    assert (server.strays.pop(), pauses) in [(file.url, []), (file.url[8:-2], [])]


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl")
def test_the_certificates_in_ssl_cert_file_are_trusted(server, tmp_path, pauses, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "openssl req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=test"
    request += " -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*request.split(), "-keyout", key, "-out", certificate], capture_output=True)
    for name in network._BUNDLES:
        monkeypatch.delenv(name, raising=False)
    with serving(certificate=(certificate, key)) as secure:
        file = offer(secure)
        with pytest.raises(Unobtainable, match=r"not vouched for by the usual.*set SSL_CERT_FILE"):
            fetch(file, tmp_path)
        for wrong in (tmp_path / "absent.pem", key):
            monkeypatch.setenv("SSL_CERT_FILE", str(wrong))
            with pytest.raises(Unobtainable, match=r"SSL_CERT_FILE is .* no file of PEM"):
                fetch(file, tmp_path)
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        assert fetch(file, tmp_path).read_bytes() == CONTENT
    assert pauses == []


def test_files_share_a_connection(server, tmp_path):
    for name in "abcde":
        fetch(offer(server, name, [429]), tmp_path)
    assert (len(server.requests), len(server.connections)) == (10, 1)


def test_a_host_that_has_answered_is_never_given_up(server, impatient, tmp_path):
    with pytest.raises(Unobtainable, match="timed out"):
        fetch(offer(server, "a", ["stall"] * network.ATTEMPTS_UNANSWERED), tmp_path)
    assert fetch(offer(server, "b"), tmp_path).is_file()
    for name in "cde":
        with pytest.raises(Unobtainable, match=f"last of {TRIES} tries"):
            fetch(offer(server, name, ["hang up"] * TRIES), tmp_path)
    assert fetch(offer(server, "f"), tmp_path).is_file()


def test_a_host_that_never_answers_costs_a_run_seconds(server, tmp_path, pauses):
    with socket.socket() as closed:  # bound, so that the port is ours, but not listening
        closed.bind(("127.0.0.1", 0))
        file = File("set", "a.csv", f"http://127.0.0.1:{closed.getsockname()[1]}/a", CHECKSUM)
        for message in ("connection failed", "connection failed", "has not answered"):
            with pytest.raises(Unobtainable, match=message):
                fetch(file, tmp_path)
        assert sum(pauses) == 4
        network.forget_hosts(tmp_path)
        with pytest.raises(Unobtainable, match="connection failed"):
            fetch(file, tmp_path)


def test_strict_refuses_to_fall_back(server, tmp_path):
    with pytest.raises(DataError, match=r"404.*strict=false"):
        obtain(with_stand_in(offer(server, faults=[404], optional=True)), tmp_path, strict=True)


def test_a_wrong_checksum_is_an_error_and_never_a_fallback(server, tmp_path):
    with pytest.raises(DataError, match="Wrong checksum"):
        obtain(with_stand_in(offer(server, faults=[PAGE], optional=True)), tmp_path, strict=False)
    assert not (tmp_path / "set").exists()


@pytest.mark.parametrize("lost", [1, MOST_MISSING, MOST_MISSING + 1])
def test_a_few_optional_files_may_be_missing(server, tmp_path, lost):
    extras = [offer(server, f"x{i}", [404] * (i < lost), optional=True) for i in range(20)]
    dataset = with_stand_in(offer(server), *extras)
    receipt = obtain(dataset, tmp_path, strict=False)
    origin = describe(dataset, receipt)
    assert origin["status"] == ("substitute" if lost <= MOST_MISSING else "stand-in")
    assert origin["note"].startswith("all; without set/x0,") == (lost <= MOST_MISSING)
    assert not Renewal(tmp_path).is_due(dataset, receipt, may_fetch=True)
    assert Renewal(tmp_path, strict=True).is_due(dataset, receipt, may_fetch=False)
    assert Renewal(tmp_path, refetch=True).is_due(dataset, receipt, may_fetch=True)


def test_a_dry_run_asks_no_server(server, tmp_path):
    dataset = with_stand_in(offer(server, faults=[403]))
    receipt = obtain(dataset, tmp_path, strict=False)
    assert Renewal(tmp_path).is_due(dataset, receipt, may_fetch=False)
    assert len(server.requests) == 1


def test_a_changed_pin_is_fetched(server, tmp_path):
    file = offer(server)
    receipt = obtain(with_stand_in(file), tmp_path, strict=False)
    repinned = with_stand_in(dataclasses.replace(file, checksum="0" * 40))
    assert Renewal(tmp_path).is_due(repinned, receipt, may_fetch=True)


@pytest.mark.parametrize("reply", [PAGE, b"", CANDLE[:-9]])
def test_a_file_without_a_pin_is_decoded_before_it_is_cached(server, tmp_path, reply):
    file = offer(server, faults=[reply] * TRIES, checksum=None, check=check_dukascopy_day)
    server.files["a"] = CANDLE
    with pytest.raises(Unobtainable):
        fetch(file, tmp_path)
    assert not (tmp_path / "set").exists()

    # The first release cached such a reply, and vouched for it in the receipt.
    (tmp_path / "set").mkdir()
    (tmp_path / "set/a").write_bytes(reply)
    entry = {"checksum": git_blob_sha1(reply), "modified": 0, "mirror": None}
    receipt = {"source": 0, "status": "original", "files": {"set/a": entry}, "edition": 0}
    assert Renewal(tmp_path).is_due(with_stand_in(file), receipt, may_fetch=True)
    assert fetch(file, tmp_path).read_bytes() == CANDLE


def test_offline_asks_no_server(server, tmp_path, monkeypatch):
    monkeypatch.setenv("OUTSAMPLE_OFFLINE", "1")
    with pytest.raises(Unobtainable, match="OUTSAMPLE_OFFLINE"):
        fetch(offer(server), tmp_path)
    assert server.requests == []


def test_the_mirror_comes_first_and_may_be_packed(server, tmp_path, monkeypatch):
    monkeypatch.setenv("OUTSAMPLE_MIRROR", str(tmp_path / "mirror"))
    (tmp_path / "mirror/set").mkdir(parents=True)
    (tmp_path / "mirror/set/a.xz").write_bytes(lzma.compress(CONTENT))
    assert fetch(offer(server), tmp_path / "cache").read_bytes() == CONTENT
    assert server.requests == []


def test_comparable_downloads_are_pinned_and_the_last_source_needs_no_file():
    for _, dataset in catalogue().values():
        assert not dataset.sources[-1].files
        assert not any(s.comparable for s in dataset.sources if s.status == "stand-in")
        files = [file for source in dataset.sources if source.comparable for file in source.files]
        assert all(file.checksum for file in files if file.url), dataset.name
