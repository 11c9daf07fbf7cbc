"""What a job's hash covers, on the modules of a study in a folder of its own."""

import os

import pytest

from outsample.errors import InputError
from outsample.files import fingerprint
from outsample.files.study_folders import set_study_folders

MODULE = "outsample.studies.smith2026.step"
DM = "outsample.inference.diebold_mariano"


@pytest.fixture
def written(tmp_path, monkeypatch):
    """Writes the module, and forgets what was read before."""
    monkeypatch.setattr(os, "environ", os.environ.copy())
    (folder := tmp_path / "smith2026").mkdir()
    (folder / "__init__.py").touch()
    (folder / "other.py").touch()
    set_study_folders([folder])

    def write(source):
        (folder / "step.py").write_text(source, encoding="utf-8")
        for cached in (fingerprint.source_file, fingerprint._outline, fingerprint.code_hash):
            cached.cache_clear()
        return MODULE

    return write


@pytest.mark.parametrize(
    ("source", "module"),
    [
        ("from outsample import dm_test", DM),
        ("from outsample import dm_test as test", DM),
        ("from outsample import *", DM),
        ("import outsample", DM),
        ("import outsample as o", DM),
        ("import outsample.seeding", DM),
        ("def step():\n    from outsample import dm_test", DM),
        ("from outsample import dm_test", "outsample.numerics.arrays"),
        ("from . import other", "outsample.studies.smith2026.other"),
        ("if TYPE_CHECKING: pass\nelse: from .other import x", "outsample.studies.smith2026.other"),
    ],
)
def test_an_import_is_followed(written, source, module):
    assert module in fingerprint.modules_behind(written(source))


def test_one_name_of_the_library_brings_in_no_other(written):
    behind = fingerprint.modules_behind(written("from outsample import dm_test"))
    assert not [module for module in behind if module.startswith("outsample.models.ets")]


def test_only_what_the_code_does_counts(written):
    plain = fingerprint.code_hash(written("def f(x):\n    return [x, 1, '#']"))
    dressed = '"""Words."""\n\n# More.\ndef f(x):\n    """Yet more."""\n    return [\n x, 1, "#",]'
    assert fingerprint.code_hash(written(dressed)) == plain
    others = ["[x, 1.0, '#']", "[x, True, '#']", "[x, 1, '# ']", "[x, 0, '#']", "[x, None, '#']"]
    hashes = {fingerprint.code_hash(written(f"def f(x):\n    return {body}")) for body in others}
    assert len(hashes | {plain}) == 1 + len(others)


def test_a_syntax_error_is_named(written):
    with pytest.raises(InputError, match=r"step\.py, line 2, is not valid Python"):
        fingerprint.code_hash(written("x = 1\ndef f(:"))
