import runpy
import shutil
import subprocess
import sys

import pytest

from outsample.paths import PROJECT

CHECK = runpy.run_path(str(PROJECT / "scripts/check_platform.py"))
LINUX, INTEL_MAC = ("Linux", "x86_64", "glibc"), ("Darwin", "x86_64", "")


@pytest.mark.parametrize(
    ("python", "machine", "compiler", "cure"),
    [
        ((3, 11), LINUX, False, None),
        ((3, 14), LINUX, True, None),
        ((3, 13), INTEL_MAC, False, None),
        ((3, 10), LINUX, True, "3.11 to 3.14, and this is 3.10"),
        ((3, 14), LINUX, False, "C compiler"),
        ((3, 14), INTEL_MAC, True, "3.11 to 3.13"),
        ((3, 12), ("Linux", "x86_64", ""), True, "Alpine"),
        ((3, 12), ("Windows", "AMD64", ""), True, "WSL"),
    ],
)
def test_what_the_pins_cannot_serve_is_named(python, machine, compiler, cure):
    reason = CHECK["obstacle"](python, *machine, compiler)
    assert cure in reason if cure else reason == ""


def test_intel_macos_is_told_what_it_will_lack():
    assert "stanek2024" in CHECK["limits"]("Darwin", "x86_64", 14)[0]
    assert CHECK["limits"]("Darwin", "arm64", 14) == CHECK["limits"]("Linux", "x86_64", 0) == []


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_make_says_so_before_it_installs(tmp_path):
    shutil.copytree(PROJECT / "scripts", tmp_path / "scripts")
    for name in ("Makefile", "requirements.txt", "pyproject.toml"):
        shutil.copy(PROJECT / name, tmp_path)
    newer = "import runpy, sys\nsys.version_info = (3, 15)\n"
    (tmp_path / "newer.py").write_text(newer + "runpy.run_path(sys.argv[1], run_name='__main__')")
    command = ["make", f"PYTHON='{sys.executable}' newer.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode
    assert "Nothing was installed. On this machine the pinned packages need" in done.stderr
    assert not (tmp_path / ".venv").exists()


def test_no_part_is_a_link_that_an_archive_would_lose():
    parts = [*PROJECT.iterdir(), *PROJECT.glob("profiles/**/*"), *PROJECT.glob("workflow/**/*")]
    assert [p.name for p in parts if p.is_symlink() and not p.name.startswith(".")] == []
    assert (PROJECT / "profiles/default/config.yaml").is_file()
