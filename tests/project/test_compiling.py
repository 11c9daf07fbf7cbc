import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from outsample.paths import PACKAGE

KERNEL = """from outsample.numerics.jit import compiled

@compiled()
def double(x):
    return 2 * x
"""


def install(folder):
    shutil.copytree(PACKAGE, folder / "outsample", ignore=shutil.ignore_patterns("*.nb[ic]"))
    return folder / "outsample"


def python(folder, *arguments):
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}
    environment |= dict.fromkeys(("PYTHONPATH", "HOME", "XDG_CACHE_HOME"), str(folder))
    command = [sys.executable, *arguments]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


def test_only_a_first_use_says_that_it_is_compiling(tmp_path):
    (install(tmp_path) / "kernel.py").write_text(KERNEL)
    use = "from outsample.kernel import double; print(double(1), double(1.5))"
    first, second = (python(tmp_path, "-c", use) for _ in range(2))
    assert first.stdout == second.stdout == "2 3.0\n"
    assert first.stderr.count("Compiling") == 1
    assert second.stderr == ""


def test_of_processes_that_start_together_one_compiles(tmp_path):
    (install(tmp_path) / "kernel.py").write_text(KERNEL)
    # Each waits for the other, so that both find the cache empty.
    use = (
        "import glob, os, time; from outsample.kernel import double\n"
        "open(f'{os.getpid()}.ready', 'w').close()\n"
        "while len(glob.glob('*.ready')) < 2: time.sleep(0.01)\n"
        "print(double(1))"
    )
    with ThreadPoolExecutor(2) as pool:
        runs = list(pool.map(lambda _: python(tmp_path, "-c", use), range(2)))
    assert [run.stdout for run in runs] == ["2\n", "2\n"]
    assert sum("Compiling" in run.stderr for run in runs) == 1


def test_a_change_in_any_file_that_a_kernel_imports_renews_its_cache(tmp_path):
    package = install(tmp_path)
    (package / "models/factor.py").write_text("FACTOR = 2\n")
    callee = "from outsample.models.factor import FACTOR\n" + KERNEL.replace("2 *", "FACTOR *")
    (package / "evaluation/callee.py").write_text(callee)
    caller = KERNEL.replace("double", "caller").replace("2 * x", "double(x) + 1")
    (package / "caller.py").write_text("from outsample.evaluation.callee import double\n" + caller)

    def after(path, source):
        (package / path).write_text(source)
        done = python(
            tmp_path, "-B", "-c", "from outsample.caller import caller; print(caller(10))"
        )
        return int(done.stdout), "Compiling" in done.stderr

    assert after("neighbour.py", KERNEL) == (21, True)
    assert after("neighbour.py", KERNEL.replace("2", "3")) == (21, False)
    assert after("evaluation/callee.py", callee.replace("* x", "* x * x")) == (201, True)
    assert after("models/factor.py", "FACTOR = 3\n") == (301, True)


@pytest.mark.parametrize(
    "other_numba",
    [
        "numba.version_info = numba.version_info._replace(short=(9, 0))",
        "import numba.core.codegen as codegen; import sys; sys.modules[codegen.__name__] = None",
        "import os; os.environ['NUMBA_DISABLE_JIT'] = '1'; numba.config.reload_config()",
    ],
)
def test_kernels_call_each_other_without_numbas_internals(tmp_path, other_numba):
    caller = KERNEL.replace("double", "caller").replace("2 * x", "double(x) + double(x=3)")
    (install(tmp_path) / "kernel.py").write_text(KERNEL + caller)
    use = f"""import numba, sys; numba.njit(lambda: 0)(); {other_numba}
from outsample.kernel import caller
print(caller(1.5), "outsample.numerics.callees" in sys.modules)"""
    assert python(tmp_path, "-c", use).stdout == "9.0 False\n"


def test_a_command_runs_where_no_cache_can_be_written(tmp_path):
    # Permissions would not stop root, so a file stands where each folder would be made.
    beside_source = install(tmp_path) / "models/volatility/__pycache__"
    shutil.rmtree(beside_source, ignore_errors=True)
    for folder in (beside_source, tmp_path / "numba", tmp_path / "Library"):
        folder.touch()
    returns = np.random.default_rng(0).normal(size=(150, 2))
    np.savetxt(tmp_path / "returns.csv", returns, delimiter=",", header="a,b", comments="")
    done = python(tmp_path, "-m", "outsample", "volatility", "returns.csv", "--json")
    assert '"forecast"' in done.stdout
    assert "set NUMBA_CACHE_DIR to a writable folder" in done.stderr
    assert not list(tmp_path.rglob("*.nbi"))
