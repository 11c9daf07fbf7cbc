import math

import numpy as np
import pytest

from outsample.errors import InputError
from outsample.inference.comparison import compare_forecasts

NOISE = np.random.default_rng(0).normal(size=(5, 200))
LOSSES = {
    "base": NOISE[0] ** 2,
    "good": (0.5 * NOISE[1]) ** 2,
    "bad": (2 * NOISE[2]) ** 2,
    "similar": NOISE[3] ** 2,
    "drifting": NOISE[4].cumsum() ** 2,
    "copy": NOISE[0] ** 2,
}


def test_each_kind_of_finding_reaches_the_verdict():
    comparison = compare_forecasts(LOSSES)
    findings = [comparison.finding(model) for model in comparison.tests]
    assert findings == ["better", "worse", "no clear difference", "unreliable", "undefined"]
    for words in (
        "Lowest mean loss: good.",
        "more accurate than base at the 5% level: good.",
        "less accurate than base at the 5% level: bad.",
        "too strongly dependent: drifting.",
        "undefined for: copy.",
        "holds good and drifting, but",
    ):
        assert words in comparison.verdict


def test_holm_counts_only_the_tests_that_are_defined():
    comparison = compare_forecasts(LOSSES)
    ranked = sorted(
        set(comparison.tests) - {"copy"}, key=lambda name: comparison.tests[name].pvalue
    )
    steps = [(4 - rank) * comparison.tests[name].pvalue for rank, name in enumerate(ranked)]
    expected = np.minimum(np.maximum.accumulate(steps), 1)
    assert [comparison.adjusted_pvalues[name] for name in ranked] == pytest.approx(expected)
    assert math.isnan(comparison.adjusted_pvalues["copy"])


def test_the_benchmark_can_be_named():
    comparison = compare_forecasts(LOSSES, benchmark="good", horizon=20)
    assert comparison.finding("base") == "worse"
    assert comparison.tests["base"].bandwidth == comparison.confidence_set.block_size == 20
    with pytest.raises(InputError, match="'best' is not among 'base', 'good'"):
        compare_forecasts(LOSSES, benchmark="best")


def test_the_set_ignores_the_benchmark_and_set_and_intervals_agree_with_the_findings():
    random, seen = np.random.default_rng(0), set()
    for _ in range(150):
        errors = random.normal(size=(4, 60)) * random.uniform(1, 2, (4, 1))
        errors[random.integers(4)] = errors[0] * 1.1  # close to another, so easily told from it
        comparison = compare_forecasts(errors.T**2, benchmark="1")
        included = comparison.confidence_set.included
        findings = {model: comparison.finding(model) for model in comparison.tests}
        assert comparison.confidence_set == compare_forecasts(errors.T**2).confidence_set
        for model, finding in findings.items():
            seen.add((finding, "1" in included))
            if finding in ("better", "worse"):
                assert ("1" if finding == "better" else model) not in included
            assert (np.prod(comparison.interval(model)) > 0) == (finding in ("better", "worse"))
    assert {("better", False), ("worse", True), ("no clear difference", True)} <= seen
