"""The effects behind the headlines and trials: their names, and their values in the paper."""

import statistics

from outsample.studies.manifest import Tables

SHORT_HORIZONS = (1, 2)
#: The simulation's headlines take this sample size, as Table 1 cannot be read in full at the other.
HEADLINE_NOBS = 50
HEADLINE_ROOTS = (0, 0.5, 0.85, 0.99)
#: The steps in the root over which the paper finds that power falls.
STEPS = ((0, 0.5), (0.5, 0.85))

POWER_LOST = "Power lost as the root goes from {} to {}"
SIZE = "Size of the 5% test at a root of 0.99"
POWER_LESS_SIZE = "Power less size at a root of 0.99"
AUTOCORRELATION = "Autocorrelation of the differential, 1-2 quarters ahead"
LOSS_RATIO = "Loss of the AR(1) over the benchmarks', 1-2 quarters ahead"
LEAST_PVALUE = "Least p-value of the cautious tests"
DISAGREEMENT = "Test statistic at a bold bandwidth over a cautious one"


def published(table: Tables) -> dict[str, float]:
    """Each effect as we compute it, but from the printed numbers."""
    import pandas as pd
    from scipy.special import stdtr

    rates = pd.concat([table("table1"), table("table2")])
    size, power = (
        rates.filter(like=f"E(d)={mean}, T={HEADLINE_NOBS}", axis=0).mean() for mean in (0, -1)
    )
    benchmarks = ("RA", "2%")
    persistence, loss = table("table5")["AC1"], table("table4")["Mean"]
    daniell = table("table7")[[f"h={horizon}" for horizon in SHORT_HORIZONS]]

    def short(column: "pd.Series", forecast: str) -> float:
        return float(column[[f"{forecast} / {horizon}" for horizon in SHORT_HORIZONS]].mean())

    def tests(rule: str) -> list[float]:
        return [t for benchmark in benchmarks for t in daniell.loc[f"{benchmark} / {rule}"]]

    return {
        **{POWER_LOST.format(a, b): power[f"φ={a}"] - power[f"φ={b}"] for a, b in STEPS},
        SIZE: size["φ=0.99"],
        POWER_LESS_SIZE: power["φ=0.99"] - size["φ=0.99"],
        AUTOCORRELATION: statistics.fmean(short(persistence, name) for name in benchmarks),
        LOSS_RATIO: short(loss, "AR(1)") / statistics.fmean((short(loss, "RA"), loss["2% / 1-8"])),
        LEAST_PVALUE: min(
            2 * stdtr(2 * m, -abs(t)) for rule, m in (("1", 1), ("T^(1/4)", 2)) for t in tests(rule)
        ),
        DISAGREEMENT: statistics.geometric_mean(
            abs(bold / cautious)
            for bold, cautious in zip(tests("T^(2/3)"), tests("T^(1/4)"), strict=True)
        ),
    }
