import doctest
import importlib
import re
import subprocess
import sys

import pytest

from outsample.paths import PACKAGE, PROJECT

PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)
# That page shows parts of a study; tests/workflow builds a whole one.
WITH_CODE = [p for p in PAGES if BLOCK.search(p.read_text("utf-8")) and p.stem != "adding-a-study"]
WITH_DOCTESTS = [p for p in sorted(PACKAGE.rglob("*.py")) if ">>> " in p.read_text("utf-8")]


def name(path):
    return path.relative_to(PROJECT).as_posix()


@pytest.mark.parametrize("page", WITH_CODE, ids=name)
def test_the_examples_of_a_page_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "example"}
    for block in BLOCK.findall(page.read_text("utf-8")):
        exec(compile(block, page, "exec"), namespace)


@pytest.mark.parametrize("path", WITH_DOCTESTS, ids=name)
def test_the_examples_in_docstrings_hold(path):
    module = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
    failed, attempted = doctest.testmod(importlib.import_module(module))
    assert attempted
    assert not failed


def test_every_link_leads_to_a_file():
    broken = [
        (name(page), target)
        for page in [*PAGES, *(PROJECT / "reports/snapshot").rglob("README.md")]
        for target in re.findall(r"(?<!\\)\]\((?!https?:)([^)#\s]+)", page.read_text("utf-8"))
        if not (page.parent / target).exists()
    ]
    assert broken == []


def test_the_generated_parts_are_current():
    command = [sys.executable, PROJECT / "docs/generate.py", "--check"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_snapshot_is_under_15_megabytes():
    size = sum(path.stat().st_size for path in (PROJECT / "reports/snapshot").rglob("*"))
    assert 0 < size < 15e6
