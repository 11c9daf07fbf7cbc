import shutil


def test_verify_lists_what_moved_since_the_snapshot(example):
    assert "in no snapshot" in example.run("verify", fails=True)
    example.run("snapshot")
    snapshot = example.folder / "reports/snapshot"
    assert "(example2030/README.md) | smoke | original" in (snapshot / "README.md").read_text(
        "utf-8"
    )
    assert "| mean | 2.000 |" in (snapshot / "example2030/table2.md").read_text("utf-8")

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
