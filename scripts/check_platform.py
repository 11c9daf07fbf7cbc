"""Says, before `make` installs anything, what the pinned packages allow on this machine.

It has to run on a Python that is too old, so it uses the standard library alone.
"""

from __future__ import annotations

import platform
import shutil
import sys
import sysconfig
from pathlib import Path

OLDEST, NEWEST = (3, 11), (3, 14)
OTHER_PYTHON = "Choose another, as in: make PYTHON=python3.13"


def has_compiler() -> bool:
    compiler = (sysconfig.get_config_var("CC") or "cc").split()[0]
    return bool(shutil.which(compiler)) and Path(sysconfig.get_path("include"), "Python.h").exists()


def obstacle(python: tuple[int, ...], system: str, machine: str, libc: str, compiler: bool) -> str:
    """Why the pins cannot be installed, with the cure; empty if they can."""
    if system not in ("Linux", "Darwin"):
        return "The workflow runs on Linux and macOS. On Windows, run make in WSL."
    if machine not in ("x86_64", "aarch64", "arm64") or (system == "Linux" and libc != "glibc"):
        return "numba is built for x86-64 and ARM64, and on Linux for glibc alone (not Alpine)."
    newest = (3, 13) if (system, machine) == ("Darwin", "x86_64") else NEWEST
    if not OLDEST <= python <= newest:
        span = f"3.{OLDEST[1]} to 3.{newest[1]}, and this is {python[0]}.{python[1]}"
        return f"On this machine the pinned packages need Python {span}. {OTHER_PYTHON}"
    if python == (3, 14) and not compiler:
        return (
            "On Python 3.14, Snakemake's dependency immutables is built from source, which needs "
            "a C compiler and Python's headers. Install them, or run: make PYTHON=python3.13"
        )
    return ""


def limits(system: str, machine: str, macos: int) -> list[str]:
    """What to expect where the pins can be installed."""
    notes = []
    if (system, machine) == ("Darwin", "x86_64"):
        notes.append("JAX is not built for Intel macOS, so stanek2024 will be left out.")
    if system == "Darwin" and macos < (13 if machine == "x86_64" else 14):
        notes.append("On this macOS, TA-Lib is built from source, after: brew install ta-lib")
    return notes


def main() -> None:
    system, machine, libc = platform.system(), platform.machine(), platform.libc_ver()[0]
    reason = obstacle(sys.version_info[:2], system, machine, libc, has_compiler())
    if reason:
        sys.exit(f"Nothing was installed. {reason}")
    for note in limits(system, machine, int(platform.mac_ver()[0].partition(".")[0] or 0)):
        print(note)


if __name__ == "__main__":
    main()
