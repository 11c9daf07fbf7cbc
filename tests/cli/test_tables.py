"""The table by horizon, printed and saved."""

import csv
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

import outsample

NAME = "=a_b|50% & $x"
NOISE = np.random.default_rng(0).normal(size=(3, 3, 90))
TABLE = pd.concat(
    pd.DataFrame({"cutoff": np.arange(90), "ds": np.arange(90) + h})
    .assign(y=lambda x: np.sin(x["ds"]))
    .assign(base=lambda x, h=h: x["y"] + NOISE[0, h - 1])
    .assign(**{NAME: lambda x, h=h: x["y"] + h / 3 * NOISE[1, h - 1]})
    for h in (1, 2, 3)
)


@pytest.fixture
def saved(run, tmp_path):
    def saved(name):
        TABLE.to_csv(tmp_path / "forecasts.csv", index=False)
        outcome = run("compare", tmp_path / "forecasts.csv", "--table", tmp_path / name)
        assert outcome.status == 0, outcome.err
        return (tmp_path / name).read_text("utf-8")

    return saved


def test_each_horizon_has_its_own_ratio_and_test():
    result = outsample.compare(TABLE)
    for row in result.to_dict()["by_horizon"]:
        own = TABLE[TABLE["ds"] - TABLE["cutoff"] == row["horizon"]]
        losses = own[["base", NAME]].sub(own["y"], axis=0) ** 2
        alone = outsample.compare_forecasts(losses, horizon=row["horizon"])
        (test,) = row["tests"]
        assert test["relative"] == pytest.approx(
            (losses[NAME].mean() / losses["base"].mean()) ** 0.5
        )
        assert test["pvalue"] == pytest.approx(alone.duels[NAME].pvalue)
        stars = sum(test["pvalue"] < level for level in (0.1, 0.05, 0.01))
        cell = result.to_table().loc[str(row["horizon"]), NAME]
        assert cell == f"{test['relative']:.3f}{'*' * stars}"
    assert [x.count("*") for x in result.to_table()[NAME].iloc[[0, 2]]] == [3, 0]


def test_csv_and_markdown_hold_the_table_with_names_as_text(saved):
    expected = outsample.compare(TABLE).to_table().reset_index().to_numpy().tolist()
    header, *rows = csv.reader(saved("table.csv").splitlines())
    assert (header, rows) == (["horizon", "base (RMSE)", f"'{NAME}"], expected)
    lines = [line for line in saved("table.MD").splitlines() if line.startswith("|")]
    assert lines[0] == r"| horizon | base (RMSE) | =a_b\|50% & \$x |"
    assert [line.replace("\\", "")[2:-2].split(" | ") for line in lines[2:]] == expected


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_latex_compiles(saved, tmp_path):
    assert r"=a\_b$|$50\% \& \$x" in saved("table.tex")
    document = (
        r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{table}\end{document}"
    )
    (tmp_path / "paper.tex").write_text(document)
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "paper.tex"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)


def test_evaluate_saves_it_too_and_an_unknown_ending_is_refused(run, tmp_path):
    pd.DataFrame({"y": NOISE[2].ravel()}).to_csv(data := tmp_path / "y.csv", index=False)
    arguments = ("evaluate", data, "--model", "naive,mean", "--loss", "absolute", "--table")
    assert ".csv or .md or .tex" in run(*arguments, tmp_path / "t.xlsx").err
    run(*arguments, tmp_path / "t.csv")
    header, row = (tmp_path / "t.csv").read_text().splitlines()
    assert header == "horizon,naive (mean absolute loss),mean"
    assert row.startswith("1,") and row.endswith("***")
