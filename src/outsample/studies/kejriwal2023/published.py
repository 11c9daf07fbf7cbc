"""The paper's own values of our effects, from its tables. Its figures print no numbers."""

import math
from statistics import fmean

from outsample.studies.manifest import Tables

_HORIZONS = (1, 3, 6, 12)
_RIVALS = ("MPA", "MGA", "CPA", "CGA", "APA", "MS", "CVhS", "APES")


def _core_ratio(tables: Tables) -> float:
    """AGA's entry over the other nine methods', as a geometric mean of the middle half of cases."""
    logs = sorted(
        math.log(column[f"h={h} / AGA"])
        # The ninth is the benchmark, whose entry is 1.
        - sum(math.log(column[f"h={h} / {rival}"]) for rival in _RIVALS) / (len(_RIVALS) + 1)
        for name in ("table3", "table4")
        for _, column in tables(name).items()
        for h in _HORIZONS
    )
    return math.exp(fmean(logs[len(logs) // 4 : -(len(logs) // 4)]))


def effects(tables: Tables) -> dict[str, float]:
    table1 = tables("table1")

    def shares(*pairs: tuple[str, str]) -> list[float]:
        return [table1[rival][f"h={h} / {method}"] for method, rival in pairs for h in _HORIZONS]

    general = shares(("MGA", "MPA"), ("CGA", "CPA"), ("AGA", "APA"))
    by_aga = shares(*(("AGA", rival) for rival in (*_RIVALS, "AR")))
    return {
        "Series on which AGA beats its closest rival, %": min(by_aga),
        "Series on which general beats partial averaging, at worst, %": min(general),
        "Series on which AGA beats CGA, %": fmean(shares(("AGA", "CGA"))),
        "Series on which AGA beats MGA, %": fmean(shares(("AGA", "MGA"))),
        "Series on which general beats partial averaging, %": fmean(general),
        "AGA's root MSFE against the others, core series": _core_ratio(tables),
    }
