"""A referee's jobs, each through the real commands."""

import json
import re
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import outsample

pytestmark = pytest.mark.xdist_group("referee")
STUDY = ("smith2026", "--config", "studies=papers/smith2026", "--cores=1")
REPORTS = "reports/quick/smith2026"


def command(folder, *arguments, fails=False):
    done = subprocess.run(
        [sys.executable, "-m", "outsample", *arguments], cwd=folder, capture_output=True, text=True
    )
    printed = done.stdout + done.stderr
    assert bool(done.returncode) == fails, printed[-4000:]
    assert "Traceback" not in printed, printed[-4000:]
    return done.stdout if "--json" in arguments else printed


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new), "utf-8")


def planned(folder, *arguments):
    printed = command(folder, "reproduce", *STUDY, "--dry-run", *arguments)
    return set(re.findall(r"^smith2026_(\w+) +\d+$", printed, re.MULTILINE))


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """A new study, built, and what that printed."""
    (folder := tmp_path_factory.mktemp("referee") / "my desk").mkdir()
    advice = command(folder, "new-study", "smith2026", "--directory", "papers")
    assert f"outsample reproduce {' '.join(STUDY[:3])}" in advice
    return folder, command(folder, "reproduce", *STUDY)


@pytest.fixture
def desk(first, tmp_path):
    return shutil.copytree(first[0], tmp_path / "another desk")


def test_a_new_study_runs_at_once_and_says_nothing_of_ours(first):
    folder, printed = first
    assert "smith2026: reproduced\n" in printed
    audit = pd.read_csv(folder / REPORTS / "audit.csv")
    assert list(audit["verdict"]) == ["match"] * 4
    page = (folder / REPORTS / "index.html").read_text("utf-8")
    assert not re.search("ACV|not contacted|model-made|stanek|six papers", page, re.IGNORECASE)
    assert "smith2026_figure1" in command(folder, "list", "papers/smith2026")
    assert "exists already" in command(folder, "new-study", "papers/smith2026", fails=True)
    assert "letters and then a year" in command(folder, "new-study", "My Paper", fails=True)
    assert "studies=FOLDER" in command(folder, "reproduce", "smith2026", fails=True)


def test_its_code_is_fingerprinted_wherever_the_folder_is_moved(desk):
    assert planned(desk) == set()
    edit(desk / "papers/smith2026/exhibits.py", '"grey"', '"black"')
    assert planned(desk) == {"table1", "figure1", "audit"}
    edit(desk / "papers/smith2026/settings.py", "lt=1", "le=1")
    assert "simulate" in planned(desk)


def test_another_setting_is_stamped_and_gets_no_verdict(first, desk):
    change = "smith2026={simulation: {roots: [0.2, 0.4]}}"
    printed = command(desk, "reproduce", *STUDY, "--config", change)
    stamp = "simulation.roots: [0.2, 0.4] (the paper has [0.2, 0.5, 0.7, 0.9])"
    assert stamp in printed
    assert "smith2026: reproduced" not in printed
    for name in ("index.html", "table1.md"):
        assert stamp in (desk / REPORTS / name).read_text("utf-8").replace("\\", "")

    text = command(desk, "diff", first[0], ".", "--html", "diff.html")
    order = ["simulation.roots", "Claims that flipped", "MSE ratio at the highest root", "0.9  "]
    assert sorted(order, key=text.index) == order
    assert "Claims that flipped" in (desk / "diff.html").read_text("utf-8")
    (study,) = json.loads(command(desk, "diff", first[0], "quick", "--json"))["studies"]
    assert [(c["a"], c["b"]) for c in study["claims"]] == [("holds", "fails")]
    sizes = [move["size"] for move in study["numbers"]]
    assert sizes == sorted(sizes, reverse=True)
    assert "None of the 2 exhibits compared moved" in command(desk, "diff", "quick", REPORTS)
    assert "no study in common" in command(desk, "diff", "snapshot", "quick", fails=True)
    assert "holds no audited study" in command(desk, "diff", "papers", "quick", fails=True)


def test_a_revision_is_audited_without_an_experiment(desk):
    edit(desk / "papers/smith2026/published/table1.csv", "1.60", "1.06")
    command(desk, "reproduce", *STUDY)
    shutil.copytree(desk / "reports/quick", desk / "submitted")
    (desk / "revised").mkdir()
    table = desk / "revised/table1.csv"
    table.write_text("row;MSE ratio\n0.2;1,60\n0.5;1,00\n0. 7;0,60\n0.9;0,20\n", "utf-8-sig")
    revision = ("--config", "published=revised")
    assert planned(desk, *revision) == {"table1", "audit"}
    printed = command(desk, "reproduce", *STUDY, *revision, fails=True)
    assert "no row '0. 7'. Did you mean '0.7'?" in printed

    edit(table, "0. 7;0,60", "0.7;−0,60")
    command(desk, "reproduce", *STUDY, *revision)
    assert "revised" in (desk / REPORTS / "index.html").read_text("utf-8")
    text = command(desk, "diff", "submitted", "quick")
    assert "Published numbers that changed: 1 broke, 1 mended" in text
    assert re.search(r"broke +table1 +0\.7 .* 0\.60 → -0\.60", text)
    table.rename(desk / "revised/tabel1.csv")
    assert "Did you mean table1?" in command(desk, "reproduce", *STUDY, *revision, fails=True)


def test_one_number_is_traced_and_its_files_load_as_tables(first):
    folder = first[0]
    text = command(folder, "trace", "smith2026_table1", "0.9", "MSE ratio")
    assert re.search(r"published +0\.20, in .*table1\.csv\n +verdict +match", text)
    assert text.index("smith2026/experiment.py") < text.index("smith2026/exhibits.py")
    facts = json.loads(command(folder, "trace", "smith2026_table1", "0.9", "MSE ratio", "--json"))
    shards = facts["jobs"][-1]["inputs"]
    sums = pd.concat(outsample.load_intermediate(folder / path) for path in shards)
    total = sums[sums["root"] == 0.9].sum()
    assert facts["cell"]["value"] == pytest.approx(total["sum"] / total["draws"])
    assert "nearest are 'MSE ratio'" in command(
        folder, "trace", "smith2026_table1", "0.9", "MSE", fails=True
    )
    assert "Did you mean smith2026_table1?" in command(folder, "trace", "table1", fails=True)


def test_a_figure_is_restyled_beside_the_audited_copy(desk):
    audited = (desk / REPORTS / "figure1.png").read_bytes()
    (desk / "large.mplstyle").write_text("font.size: 18\nsvg.fonttype: none\n")
    restyle = ("--config", "style=large.mplstyle", "--config", "size=8x4.5")
    assert "restyled.svg" in command(desk, "reproduce", "smith2026_figure1", *STUDY[1:], *restyle)
    assert (desk / REPORTS / "figure1.png").read_bytes() == audited
    svg = (desk / REPORTS / "figure1.restyled.svg").read_text("utf-8")
    assert 'width="576pt" height="324pt"' in svg
    assert re.search(r"18px[^>]*>Autoregressive root", svg)
    edit(desk / "large.mplstyle", "18", "20")
    assert planned(desk, *restyle) == {"figure1", "audit"}


def test_a_study_brings_its_own_data_set(desk):
    study = desk / "papers/smith2026"
    (study / "data/prices").mkdir(parents=True)
    (study / "data/prices/a.csv").write_text("price\n1\n2\n")
    (study / "datasets.py").write_text(
        "import pandas as pd\n"
        "from outsample.datasets.source import Data, DataSet, File, Source\n"
        "def read(paths): return Data(pd.read_csv(paths['a.csv']), 'undated', 'daily')\n"
        "SOURCE = Source('original', 'prices', read, True, (File('prices', 'a.csv'),))\n"
        "DATASETS = (DataSet('prices', 'Prices', 'The authors', 'Confidential', (SOURCE,)),)\n"
    )
    edit(study / "rules.smk", "    sums=", '    prices=dataset("prices"),\n    sums=')
    edit(study / "manifest.py", '1", needs=("sums",)', '1", needs=("sums", "prices")')
    edit(study / "exhibits.py", "figure1(sums: pd.DataFrame)", "figure1(sums, prices)")
    command(desk, "reproduce", "smith2026_figure1", *STUDY[1:])
    assert "prices (original, undated)" in command(desk, "trace", "smith2026_figure1")


def test_another_data_file_is_stamped_as_the_users_own(tmp_path):
    months = pd.date_range("1996-01", "2022-06", freq="MS", name="DATE")
    prices = 70 * np.exp(np.random.default_rng(0).normal(0.002, 0.002, len(months)).cumsum())
    table = pd.DataFrame({"CP0000EZ19M086NEST": prices}, months)
    table.to_csv(file := tmp_path / "my prices.csv")
    build = ("reproduce", "coroneo2024_table6", "--scale=smoke", "--cores=1")
    build += ("--config", "data={hicp: my prices.csv}")
    printed = command(tmp_path, *build)
    checksum = subprocess.check_output(["git", "hash-object", file], text=True)[:12]
    note = f"my prices.csv (checksum {checksum}); 1996Q1-2022Q2"
    for text in (printed, (tmp_path / "reports/smoke/coroneo2024/table6.md").read_text("utf-8")):
        assert re.search(f"own.*hicp: {re.escape(note)}", text.replace("\\", ""), re.IGNORECASE)
    assert not (tmp_path / "data/raw/hicp.json").exists()

    table.rename(columns={"CP0000EZ19M086NEST": "price"}).to_csv(file)
    printed = command(tmp_path, *build, fails=True)
    assert "my prices.csv cannot be read as the data set hicp" in printed
    assert "CP0000EZ19M086NEST" in printed
    printed = command(tmp_path, *build[:-1], "data={hcip: my prices.csv}", fails=True)
    assert "Did you mean hicp?" in printed
