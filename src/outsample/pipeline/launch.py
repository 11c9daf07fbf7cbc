"""Starts one job, in a copy of the preloader's process if there is one, and records its cost.

Every job waits for this module's imports, so they are few. The arguments are the step (``run`` or
``conclude``), the rule, its log, and then those of the step.
"""

import importlib
import json
import os
import socket
import sys
import time
from pathlib import Path

#: The environment variable with the address of the preloader.
PRELOADER = "OUTSAMPLE_PRELOADER"
#: One thread a job: Snakemake does the parallel work, and results do not depend on the cores.
ONE_THREAD = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "NUMBA_NUM_THREADS": "1",
    "NPROC": "1",
    "XLA_FLAGS": "--xla_cpu_multi_thread_eigen=false intra_op_parallelism_threads=1",
    "JAX_PLATFORMS": "cpu",
    "MPLBACKEND": "Agg",
}


def execute(step: str, rule: str, log: str, *arguments: str) -> None:
    """Run the job in this process, then write its seconds and megabytes beside its log."""
    import resource

    from outsample.errors import OutsampleError
    from outsample.pipeline.collector import spare_the_collector
    from outsample.pipeline.runs import end_with_run

    start = time.perf_counter()
    os.environ.update(ONE_THREAD)
    spare_the_collector()
    end_with_run()
    try:
        importlib.import_module(f"outsample.pipeline.{step}").main(arguments)
    except OutsampleError as error:
        sys.exit(f"Error: {error}")
    except MemoryError:
        sys.exit("Error: the memory ran out. Choose smaller settings, or run fewer jobs at once.")
    per_megabyte = 2**20 if sys.platform == "darwin" else 2**10
    cost = {
        "rule_name": rule,
        "s": round(time.perf_counter() - start, 2),
        "cpu_time": round(time.process_time(), 2),
        "max_rss": round(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / per_megabyte),
    }
    lines = ("\t".join(map(str, line)) + "\n" for line in (cost, cost.values()))
    cost_file(log).write_text("".join(lines), encoding="utf-8")


def cost_file(log: str | Path) -> Path:
    return Path(log).with_suffix(".tsv")


def main() -> None:
    with socket.socket(socket.AF_UNIX) as preloader:
        try:
            preloader.connect(os.environ[PRELOADER])
            socket.send_fds(preloader, [b"\0"], [sys.stdout.fileno(), sys.stderr.fileno()])
            job = [sys.argv[1:], str(Path.cwd()), dict(os.environ)]
            preloader.sendall(json.dumps(job).encode() + b"\n")
            status = preloader.recv(1)
        except (KeyError, OSError):  # there is none, or it ended before it took the job
            pass
        else:
            sys.exit(status[0] if status else "The job was killed, perhaps for lack of memory.")
    execute(*sys.argv[1:])


if __name__ == "__main__":
    main()
