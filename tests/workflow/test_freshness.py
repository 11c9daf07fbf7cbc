"""No result is stale, even where Snakemake has lost its own memory."""

import json
import os
import shutil
from pathlib import Path

import pytest

from outsample.errors import DataError
from outsample.pipeline import storage
from outsample.pipeline.provenance import read_provenance, seed_behind

pytestmark = pytest.mark.xdist_group("example")

DERIVED = "data/derived/smoke/example2030"
CONCLUSIONS = {"example2030_audit", "report", "all"}
SIMULATION = {"example2030_draw", "example2030_table1", *CONCLUSIONS}
DATA = {"download_example", "prepare_example", "example2030_table2", *CONCLUSIONS}


def forget(project):
    shutil.rmtree(project.folder / ".snakemake")
    for path in (*project.folder.glob("data/**/*"), *project.folder.glob("reports/**/*")):
        os.utime(path, (1e9, 1e9))


def test_an_archive_is_up_to_date_even_without_its_downloads_and_shards(archived):
    shutil.rmtree(archived.folder / "data/raw")
    shutil.rmtree(archived.folder / DERIVED / "draws")
    assert "Nothing to be done" in archived.run("all")
    assert archived.planned("all", config=["example2030={draws: 7}"]) == SIMULATION


def test_a_new_seed_gives_new_numbers_even_after_half_a_run(archived):
    before = archived.csv_files()
    archived.run(*(f"{DERIVED}/draws/{shard}.parquet" for shard in range(3)), config=["seed=2"])
    forget(archived)
    # The table's own call has no seed, and the shards are now those of seed 2.
    assert archived.planned("all", config=["seed=2"]) == SIMULATION - {"example2030_draw"}
    archived.run("all", config=["seed=2"])
    after, table = archived.csv_files(), Path("example2030/table1.csv")
    assert after[table] != before[table]
    assert read_provenance(archived.folder / "reports/smoke")["studies"]["example2030"]["seed"] == 2
    forget(archived)
    assert archived.planned("all") == SIMULATION


def test_a_file_of_another_run_or_a_damaged_one_is_made_again(archived):
    (archived.folder / "reports/smoke/example2030/table2.csv").write_text("mean,9\n")
    (archived.folder / DERIVED / "draws/1.parquet").write_bytes(b"PAR1")
    assert archived.planned("all") == SIMULATION | {"example2030_table2"}


def test_a_plain_copy_is_up_to_date_whatever_the_times_of_its_files(archived):
    # The worst order that `cp -r` can leave: each input is newer than what was made from it.
    order = ("reports", "report.json", "exhibits", "draws", "smoke/data", "raw/example.json")
    for age, part in enumerate(order):
        for path in (p for p in archived.folder.glob("[dr]*/**/*") if part in p.as_posix()):
            os.utime(path, (1e9 + age, 1e9 + age))
    assert "Nothing to be done" in archived.run("all")
    shard = archived.folder / DERIVED / "draws/0.parquet"
    draws, header = storage.load(shard)
    storage.save(shard, draws + 1, header)
    assert archived.planned("all") == SIMULATION - {"example2030_draw"}


@pytest.mark.parametrize(
    ("module", "rerun"),
    [
        ("datasets/receipts", DATA - {"download_example"}),
        ("pipeline/present", {"example2030_table1", "example2030_table2", *CONCLUSIONS}),
        ("pipeline/storage", (SIMULATION | DATA) - {"download_example"}),
    ],
)
def test_the_code_that_runs_a_job_is_in_its_hash(archived, module, rerun):
    archived.edit(f"src/outsample/{module}.py")
    archived.edit("src/outsample/seeding.py", new="\n# A comment counts for nothing.\n")
    assert archived.planned("all") == rerun


def test_an_edit_during_the_run_is_never_stored_even_if_it_is_undone(example):
    module = "src/outsample/studies/example2030/draws.py"
    example.environment["EXAMPLE_HANGS"] = "1"
    run = example.start("example2030_table1", "--cores", "1")
    example.wait_for("hanging", run)
    example.edit(module, "(size=", "(loc=5, size=")
    example.edit(module, "(loc=5, size=", "(size=")
    (example.folder / "hanging").unlink()
    assert "draws.py was changed after the run had started" in run.communicate()[0]
    assert not (example.folder / DERIVED / "draws/2.parquet").exists()


def test_a_damaged_receipt_is_written_again(archived):
    receipt = archived.folder / "data/raw/example.json"
    receipt.write_text('{"format": 1, "content": {"source": 0}}')
    assert archived.planned("all") == DATA
    receipt.write_text('{"format": 1, "con')
    output = archived.run("data")
    assert "example.json is damaged, and will be written again" in output
    assert "1 of 1 data sets are the originals" in output


def test_provenance_names_the_software_that_made_the_numbers(archived):
    record = archived.folder / DERIVED / "exhibits/table1.json"
    stored = json.loads(record.read_bytes())
    for step in stored["steps"].values():
        step["versions"]["numpy"] = "1.0"
    record.write_text(json.dumps(stored))
    archived.run("report")
    provenance = read_provenance(archived.folder / "reports/smoke")
    assert provenance["versions"]["numpy"].startswith("1.0 and 2.")
    assert provenance["studies"]["example2030"]["versions"] == provenance["versions"]


def test_the_seed_in_a_report_is_the_one_that_was_drawn_from():
    assert seed_behind([{"seed": 1}, {"seed": None}], default=2) == 1
    with pytest.raises(DataError, match="mix the seeds"):
        seed_behind([{"seed": 1}, {"seed": 2}], default=2)


def test_files_of_the_first_release_open_and_its_downloads_are_kept(example):
    shutil.copytree(Path(__file__).with_name("first_release"), example.folder, dirs_exist_ok=True)
    draws, header = storage.load(example.folder / DERIVED / "draws/0.parquet")
    assert (len(draws), len(header["steps"])) == (100, 1)
    assert read_provenance(example.folder / "reports/smoke")["studies"]["example2030"]["jobs"] == 7
    # The results cannot say what made them, so they are rebuilt.
    example.environment.clear()
    assert example.planned("all") == (SIMULATION | DATA) - {"download_example"}
    assert "Audit: 1 match" in example.run("example2030_table2")
