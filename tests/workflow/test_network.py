"""First runs through the real commands, with every address redirected to a faulty local server."""

import csv
import dataclasses
import json
import lzma
import os
import subprocess
import sys

import pytest
from faulty_server import EVERYDAY_FAULTS, serving

from outsample.datasets import fx
from outsample.datasets.fetching import git_blob_sha1
from outsample.pipeline import storage

ADDRESSES = """from outsample.datasets.catalogue import catalogue
print(*(f.url for _, d in catalogue().values() for s in d.sources for f in s.files if f.url))"""
EXAMPLE = "example/values.csv"


@pytest.fixture
def server():
    with serving() as server:
        yield server


def connect(project, server, content=str.encode):
    """Serve ``content(path)`` for each pinned file, pin that, and let the project download."""
    sources = project.root / "data/sources.csv"
    rows = list(csv.DictReader(sources.read_text("utf-8").splitlines()))
    for row in rows:
        path = f"{row['dataset']}/{row['file']}"
        server.files[path] = content(path)
        row.update(url=f"{server.address}/{path}", git_blob_sha1=git_blob_sha1(server.files[path]))
    with sources.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, rows[0].keys())
        writer.writeheader()
        writer.writerows(rows)
    project.edit("src/outsample/datasets/fx.py", fx._DUKASCOPY, f"{server.address}/dukascopy")
    if (project.root / "mirror").is_dir():
        server.files[EXAMPLE] = (project.root / "mirror" / EXAMPLE).read_bytes()
        address = f'"{server.address}/{EXAMPLE}", checksum='
        project.edit("src/outsample/datasets/example.py", "checksum=", address)
    impatience = "\nTIMEOUT_SECONDS, BACKOFF_SECONDS = (5, 1), 0.001\n"
    project.edit("src/outsample/datasets/network.py", new=impatience)

    environment = os.environ | {"PYTHONPATH": str(project.root / "src")}
    addresses = subprocess.check_output([sys.executable, "-c", ADDRESSES], env=environment).split()
    assert len(addresses) > 250
    assert all(address.decode().startswith(f"{server.address}/") for address in addresses)
    project.environment = {**server.as_proxy, "OUTSAMPLE_OFFLINE": "0"}


def obtained(project):
    """The status and the checksums of each data set."""
    receipts = {p.stem: storage.load(p)[0] for p in project.folder.glob("data/raw/*.json")}
    return {
        name: (receipt["status"], {path: f["checksum"] for path, f in receipt["files"].items()})
        for name, receipt in receipts.items()
    }


def from_mirror(project, mirror):
    """The same project offline, in another folder, with the mirror named by a relative path."""
    environment = {"OUTSAMPLE_MIRROR": os.path.relpath(mirror, project.root)}
    folder = project.root.parent / "elsewhere" / "deeper"
    return dataclasses.replace(project, folder=folder, environment=environment)


def test_all_data_arrive_despite_the_faults_and_are_saved_as_a_mirror(copy, server):
    connect(copy, server)
    server.every, server.faults["m6_extra/etfs/DIA.csv"] = 19, [404]
    output = copy.reproduce("data", "--cores", "2")
    faults = [fault for _, fault, _ in server.requests if fault]
    assert set(faults) == {*EVERYDAY_FAULTS, 404}
    assert min(server.waits_after(429)) >= 1
    assert len(server.connections) < len(server.requests) / 5
    assert not any(path.startswith("dukascopy") for path, _, _ in server.requests)
    other = {name for name, (status, _) in obtained(copy).items() if status != "original"}
    assert other == {"m6", "fx_minute"}
    assert "Substitute for m6: " in output
    assert "without m6_extra/etfs/DIA.csv" in output
    assert not (copy.folder / "data/derived").exists()

    server.every = None
    server.requests.clear()
    assert "adding --refetch to outsample reproduce" in output
    output = copy.reproduce("mirror", "--refetch")
    assert {path for path, _, _ in server.requests} == {"m6_extra/etfs/DIA.csv"}
    assert "Substitute for m6" not in output
    assert "Eurostat" in (copy.folder / "data/mirror/hicp.txt").read_text("utf-8")

    cluster = from_mirror(copy, copy.folder / "data/mirror")
    cluster.run("data", "--cores", "2", config=["strict=true"])
    assert obtained(cluster) == obtained(copy)


@pytest.mark.xdist_group("example")
def test_a_whole_first_run_ends_as_the_run_from_the_mirror(finished_example, example, server):
    connect(example, server)
    server.faults[EXAMPLE] = list(EVERYDAY_FAULTS)
    example.reproduce()
    assert server.faults[EXAMPLE] == []
    assert example.csv_files() == finished_example[0].csv_files()


def test_a_passing_failure_is_tried_again_and_reruns_nothing_until_it_ends(example, server):
    connect(example, server)
    server.faults[EXAMPLE] = [503] * 18
    output = example.run("example2030_table2")
    assert "Stand-in for example" in output
    assert "A download for example failed" in output
    assert "Nothing to be done" in example.run("example2030_table2")
    assert server.faults[EXAMPLE] == []
    assert "Audit: 1 match" in example.run("example2030_table2")


def test_dukascopy_is_asked_on_request_and_a_wrong_reply_is_not_kept(copy, server):
    connect(copy, server)
    copy.config += ("studies=escanciano2024", "dukascopy=true")
    day = lzma.compress(bytes(20) + b"\x3f\x80\0\0", lzma.FORMAT_ALONE)
    feed = [f.url.replace(fx._DUKASCOPY, "dukascopy") for f in fx.DATASETS[1].sources[0].files]
    server.files |= dict.fromkeys(feed, day)
    server.faults[feed[3]] = [b"<html>Busy</html>"] * 5 + [b""] * 4
    copy.run("download_fx_minute")
    assert obtained(copy)["fx_minute"][0] == "substitute"
    copy.run("prepare_fx_minute")
    status, checksums = obtained(copy)["fx_minute"]
    assert (status, set(checksums.values())) == ("original", {git_blob_sha1(day)})


def test_a_whole_first_run_of_every_study_on_the_real_data(mirror, copy, server, tmp_path):
    """M4's substitutes are served in place of the originals that the mirror lacks."""

    def content(path):
        folder, name = path.split("/", 1)
        places = (mirror / path, mirror / folder / "substitute" / name)
        found = next(f for p in places for f in (p, p.with_name(f"{p.name}.xz")) if f.is_file())
        served = tmp_path / "served" / f"{path}{'.xz' * (found.suffix == '.xz')}"
        served.parent.mkdir(parents=True, exist_ok=True)
        served.symlink_to(found.resolve())
        return lzma.decompress(found.read_bytes()) if found.suffix == ".xz" else found.read_bytes()

    connect(copy, server, content)
    server.every = 9
    output = copy.reproduce("--cores", "2", "--config", "strict=true")
    assert {fault for _, fault, _ in server.requests} == {*EVERYDAY_FAULTS, None}
    assert len(output.splitlines()) < 200
    studies = json.loads((copy.folder / "reports/smoke/provenance.json").read_bytes())["studies"]
    used = {name: origin for study in studies.values() for name, origin in study["data"].items()}

    mirrored = from_mirror(copy, tmp_path / "served")
    mirrored.run(*(f"prepare_{name}" for name in used), "--cores", "2")
    assert obtained(mirrored) == obtained(copy)
    for name, origin in used.items():
        table = f"data/derived/smoke/data/{name}.parquet"
        (ours, _), (theirs, header) = (storage.load(p.folder / table) for p in (copy, mirrored))
        assert header["data"][name] == origin
        assert ours.to_parquet() == theirs.to_parquet()
