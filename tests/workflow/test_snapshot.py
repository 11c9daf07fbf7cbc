import shutil
from pathlib import Path

from outsample.pipeline.snapshot import read_scores, read_verdicts
from outsample.reporting import scoreboard

RELEASED = Path(__file__).parents[1] / "released"


def test_verify_lists_what_moved_since_the_snapshot(example):
    assert "in no snapshot" in example.run("verify", fails=True)
    example.run("snapshot")
    snapshot = example.folder / "reports/snapshot"
    assert "(example2030/README.md) | smoke | original" in (snapshot / "README.md").read_text(
        "utf-8"
    )
    index = (snapshot / "README.md").read_text("utf-8")
    assert index.index("README.md): reproduced\n") < index.index("| match |")
    assert "Mean of the data: **2.000 (1.800 to 2.200)**, published 2.0." in index
    assert (snapshot / "headlines.png").stat().st_size > 1000
    assert (snapshot / "example2030/report.pdf").read_bytes().startswith(b"%PDF")
    assert "| mean | 2.000<br>✓\xa02" in (snapshot / "example2030/table2.md").read_text("utf-8")

    # The snapshot stands in for no result.
    for folder in ("reports/smoke", "data/derived"):
        shutil.rmtree(example.folder / folder)
    assert {"example2030_draw", "example2030_table1", "report"} <= example.planned("all")
    assert "Nothing moved in the 2 exhibits" in example.run("verify")
    assert "other settings" in example.run("verify", config=["seed=2"], fails=True)

    example.edit("src/outsample/studies/example2030/draws.py", "(size=", "(loc=5, size=")
    output = example.run("verify", fails=True)
    assert "Moved in example2030_table1: mean, value:" in output
    assert " differs" in output
    assert "Moved in example2030_table1: largest, value:" in output
    assert "1 of the 2 exhibits compared moved" in output


def test_a_snapshot_with_version_1_of_its_verdicts_still_opens(example):
    snapshot = example.folder / "reports/snapshot"
    shutil.copytree(RELEASED / "85707da/snapshot", snapshot)
    output = example.run("verify")
    assert "Nothing moved in the 2 exhibits" in output
    assert "Not compared" not in output
    assert "Mean of the data: **2.000 (1.800 to 2.200)**" in read_verdicts(snapshot)


def test_a_snapshot_under_the_first_audit_rule_still_opens(example):
    snapshot = example.folder / "reports/snapshot"
    shutil.copytree(RELEASED / "61ed24a/snapshot", snapshot)
    output = example.run("verify")
    assert "Nothing moved in the 2 exhibits" in output
    assert "Not compared: the verdicts of example2030" in output
    assert scoreboard.rows(read_scores(snapshot))[0][3:7] == ["1", "1", "–", "0"]
    assert "has no verdict.json" in read_verdicts(snapshot)

    audit = snapshot / "example2030/audit.csv"
    audit.write_text(audit.read_text("utf-8").replace(",2,0,match", ",3,0,match"), "utf-8")
    assert "Moved in example2030_table2: mean, value: 3 -> 2" in example.run("verify", fails=True)
