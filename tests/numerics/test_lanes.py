import os
import subprocess
import sys

import numba
import numpy as np
import pytest

from outsample.numerics.lanes import (
    of_width,
    select_less,
    split,
    square_root,
    store,
    where_positive,
)


@pytest.mark.parametrize("width", [8, 16])
def test_vectors_compute_lane_by_lane_as_numpy_does(width):
    load, fill, unit = of_width(width)

    @numba.njit
    def compute(x, out):
        a, b = load(x, 1), load(x, (1, 2))
        store(out, 0, (a - b) / (a * b + fill(0.5)))
        store(out, (1, 0), where_positive(a, 3.0 * b))
        store(out, (2, 0), unit(2) + unit(-1) + unit(width))
        store(out, (3, 0), select_less(a, b, -a + 1.0, square_root(abs(b)) / 2.0))
        mantissa, exponent = split(a + 0.25)
        store(out, (4, 0), mantissa)
        store(out, (5, 0), exponent)

    # Whole numbers, so that a fused multiplication and addition rounds no differently.
    x = np.random.default_rng(0).integers(-4, 5, (2, width + 2)).astype(float)
    compute(x, out := np.empty((6, width)))
    a, b = x[0, 1:-1], x[1, 2:]
    exponent = np.floor(np.log2(abs(a + 0.25)))
    expected = [
        (a - b) / (a * b + 0.5),
        np.where(a > 0, 3 * b, 0),
        np.eye(width)[2],
        np.where(a < b, 1 - a, np.sqrt(abs(b)) / 2),
        abs(a + 0.25) / 2**exponent,
        exponent,
    ]
    np.testing.assert_array_equal(out, expected)


def test_vectors_of_two_widths_do_not_mix():
    narrow, wide = of_width(8)[1], of_width(16)[1]
    with pytest.raises(numba.TypingError, match="Lanes8, Lanes16"):
        numba.njit(lambda out: store(out, 0, narrow(1.0) + wide(1.0)))(np.empty(16))


def test_vectors_mean_the_same_without_the_compiler():
    test = test_vectors_compute_lane_by_lane_as_numpy_does.__name__
    subprocess.run(
        [sys.executable, "-c", f"import runpy; runpy.run_path({__file__!r})[{test!r}](8)"],
        env={**os.environ, "NUMBA_DISABLE_JIT": "1"},
        check=True,
    )
