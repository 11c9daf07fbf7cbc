"""Crashes, failures and damaged data, on a small example study."""

import csv
import os
import shutil
import signal
import time


def test_a_killed_run_resumes_and_ends_with_the_same_bytes(example):
    example.run("all", "--cores", "1")
    undisturbed = example.csv_files()
    for folder in ("reports", "data/derived", "data/raw", ".snakemake"):
        shutil.rmtree(example.folder / folder)

    example.environment["EXAMPLE_HANGS"] = "1"
    process = example.start("all", "--cores", "2", start_new_session=True)
    try:
        # While one shard hangs, the other core finishes the five jobs that do not need it.
        assert any(line.startswith("5 of ") for line in process.stdout)
        example.wait_for("hanging", process)
        partial = example.folder / "data/derived/smoke/example2030/draws/.2.parquet.1.partial"
        partial.write_text("half")
        assert "locked" in example.run("all", fails=True)
        assert partial.exists(), "a live run's file was removed"
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.communicate()
    shards = example.folder / "data/derived/smoke/example2030/draws"
    finished = {path: path.stat().st_mtime_ns for path in shards.glob("*.parquet")}
    assert len(finished) == 2
    example.planned("all")
    assert partial.exists(), "a dry run removed a file"

    del example.environment["EXAMPLE_HANGS"]
    example.run("all", "--cores", "2")
    assert example.csv_files() == undisturbed
    assert finished == {path: path.stat().st_mtime_ns for path in finished}
    assert not list(shards.glob(".*"))


def test_a_job_ends_when_its_run_alone_is_killed(example):
    example.environment["EXAMPLE_HANGS"] = "1"
    run = example.start("data/derived/smoke/example2030/draws/2.parquet")
    example.wait_for("hanging", run)
    run.kill()
    log = example.folder / "logs/smoke/example2030/draws/2.log"
    deadline = time.monotonic() + 60
    while "The run has ended" not in log.read_text():
        assert time.monotonic() < deadline
        time.sleep(0.05)
    (example.folder / "hanging").unlink()
    run.communicate()  # which returns once the job's shell has ended too
    assert not list(example.folder.glob("data/derived/**/*.parquet"))


def test_a_failing_study_stops_no_other_and_is_shown_with_its_log(example):
    example.config = ("scale=smoke", "studies=example2030,coroneo2024")
    example.run("example2030")
    example.environment["EXAMPLE_FAILS"] = "1"
    output = example.run("all", "--forcerun", "example2030_draw", fails=True)
    assert "example2030 failed: see logs/smoke/example2030/draws/2.log" in output

    reports = example.folder / "reports/smoke"
    assert (reports / "coroneo2024/provenance.json").is_file()
    assert not (reports / "example2030/table1.csv").exists(), "a stale table was left"
    overview = (reports / "index.html").read_text("utf-8")
    assert overview.count("This study failed") == 1
    assert "coroneo2024/index.html" in overview
    page = (reports / "example2030/index.html").read_text("utf-8")
    assert "RuntimeError: the &lt;last&gt; shard broke" in page
    assert "&lt;b&gt;draws&lt;/b&gt;" in page

    del example.environment["EXAMPLE_FAILS"]
    assert "coroneo2024_table6" not in example.run("all")
    assert "This study failed" not in (reports / "index.html").read_text("utf-8")


def test_a_damaged_download_is_replaced_or_else_refused(example):
    example.run("example2030_table2")
    cached = example.folder / "data/raw/example/values.csv"
    sound = cached.read_bytes()
    cached.write_text("value\n9\n")
    output = example.run("example2030_table2")
    assert "values.csv is damaged" in output
    assert "Nothing to be done" in output
    assert cached.read_bytes() == sound

    cached.write_text("value\n9\n")
    example.environment.clear()
    output = example.run("example2030_table2", fails=True)
    assert "is damaged, and cannot be replaced" in output
    assert "Traceback" not in output


def test_a_stand_in_fails_when_strict_and_gives_way_to_the_original(example):
    def verdict():
        with (example.folder / "reports/smoke/example2030/audit.csv").open() as stream:
            return list(csv.DictReader(stream))[-1]["verdict"]

    mirror = example.environment.pop("OUTSAMPLE_MIRROR")
    assert "Stand-in for example" in example.run("example2030")
    assert verdict() == "not comparable"
    output = example.run("example2030", config=["strict=true"], fails=True)
    assert "The original of example cannot be obtained" in output

    example.environment["OUTSAMPLE_MIRROR"] = mirror
    assert "Stand-in" not in example.run("example2030")
    assert verdict() == "match"
