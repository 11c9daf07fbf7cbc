"""What a run prints."""

import pytest

from outsample.pipeline.progress import Task, in_words, seconds_left


@pytest.mark.xdist_group("example")
def test_a_run_is_quiet_and_ends_with_the_verdict_even_with_nothing_to_do(
    finished_example, archived
):
    project, output = finished_example
    assert len(output.splitlines()) < 30
    assert "jobid" not in output
    (log,) = project.folder.glob(".snakemake/log/*")
    assert f"Running 10 jobs. The details are in {log}" in output
    assert "Finished jobid" in log.read_text("utf-8")
    for printed in (output, archived.reproduce()):
        *_, verdict, last = printed.strip().split("\n\n")
        assert verdict.startswith("example2030: reproduced")
        assert last.startswith("The report is ")


def test_a_quiet_run_shows_its_progress_and_the_end_of_a_failed_jobs_log(example):
    example.edit("src/outsample/pipeline/progress.py", new="\nQUIET_SECONDS = 0\n")
    example.environment["EXAMPLE_FAILS"] = "1"
    output = example.reproduce("example2030_table1", "--cores", "1", fails=True)
    assert "0 of 4 jobs done, under a minute left: example2030_draw" in output
    assert "example2030_draw failed. The end of logs/smoke/example2030/draws/2.log:" in output
    assert output.count("RuntimeError: the <last> shard broke") == 1
    assert "OUTSAMPLE_PYTHON" not in output


def test_time_left_comes_from_the_job_itself_then_its_rule_then_its_kind():
    done = [Task("fit", "experiments", seconds=100), Task("draw", "experiments", seconds=20)]
    waiting = [Task("fit", "experiments"), Task("test", "experiments")]
    waiting += [Task("table1", "exhibits", earlier=8), Task("draw", "experiments", started=5)]
    assert seconds_left(done + waiting, cores=1, now=10) == 100 + 60 + 8 + 15
    assert seconds_left(done + waiting, cores=64, now=10) == 100
    assert [in_words(s) for s in (59, 400, 9000)] == [
        "under a minute",
        "about 7 min",
        "about 2.5 h",
    ]


@pytest.mark.parametrize(
    ("target", "cure"),
    [("coroneo2024_tabel6", "Did you mean coroneo2024_table6?"), ("stanek2023", "to studies=")],
)
def test_snakemake_suggests_a_target(fresh, target, cure):
    output = fresh.run(target, config=["studies=coroneo2024"], fails=True)
    assert cure in output
    assert "Traceback" not in output
