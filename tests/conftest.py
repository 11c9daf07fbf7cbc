import os
from pathlib import Path

import pytest

# Tests download nothing, and leave the parallel work to pytest-xdist.
os.environ["OUTSAMPLE_OFFLINE"] = "1"
os.environ.setdefault("MPLBACKEND", "Agg")
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"):
    os.environ.setdefault(variable, "1")


@pytest.fixture(scope="session")
def mirror():
    """The folder of real data."""
    folder = os.environ.get("OUTSAMPLE_MIRROR")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs the real data: set OUTSAMPLE_MIRROR to a mirror of it")
    return Path(folder)


@pytest.fixture(scope="session")
def reference(mirror):
    """Values computed by other software, kept beside the mirror."""
    folder = mirror.resolve().parent / "reference"
    if not folder.is_dir():
        pytest.skip("needs the folder 'reference' beside OUTSAMPLE_MIRROR")
    return folder
