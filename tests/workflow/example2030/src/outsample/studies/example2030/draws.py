import os
import time
from pathlib import Path

import pandas as pd

from outsample.seeding import generator


def draw(draws: int, shard: int, seed: int):
    if shard == 2 and "EXAMPLE_FAILS" in os.environ:
        raise RuntimeError("the <last> shard broke")
    if shard == 2 and "EXAMPLE_HANGS" in os.environ:
        Path("hanging").write_text(str(os.getpid()))
        deadline = time.monotonic() + 600
        while Path("hanging").exists() and time.monotonic() < deadline:
            time.sleep(0.05)
    return pd.DataFrame({"value": generator(seed, "example2030", shard).normal(size=draws)})
