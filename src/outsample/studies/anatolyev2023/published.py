"""The paper's own value of each effect, from its transcribed tables."""

from outsample.studies.manifest import Tables


def effects(tables: Tables) -> dict[str, float]:
    """The mean ranks are those of Table 2.1's legible rows, weighted by their windows."""
    ranks, rises = tables("table1")["all"], tables("figure4")["% a year"]
    windows = {"2y": 13, "3y": 11, "4y": 9}
    scalar, diagonal, full, regularised = (
        sum(count * ranks[f"{model} / {t}"] for t, count in windows.items()) / sum(windows.values())
        for model in ("sCAW", "dCAW", "fCAW", "rCAW")
    )
    return {
        "Mean rank: full less scalar": full - scalar,
        "Mean rank: full less diagonal": full - diagonal,
        "Mean rank: best restricted less regularised": min(scalar, diagonal) - regularised,
        "Rise in loss after the window, % a year": rises["older estimates"],
        "Rise in sCAW's loss per extra year of window, %": rises["longer window, sCAW"],
    }
