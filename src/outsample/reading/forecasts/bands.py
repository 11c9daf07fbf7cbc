"""Columns that are named as the bounds of intervals, or as quantiles."""

import re
from typing import NamedTuple

import numpy as np

from outsample.numerics.arrays import Array
from outsample.reading.cells import name_key
from outsample.reading.forecasts.tidy import Interval, Quantile
from outsample.reading.names import LEVEL_NAMES, says_forecast, says_point_forecast
from outsample.reading.numbers import is_missing, to_number
from outsample.reading.source import DecimalMark
from outsample.reading.table import Column


class Part(NamedTuple):
    """A model's point forecast; or, with a ``level``, a quantile, or its lower or upper bound."""

    model: str
    level: float | str | None = None


_LOWER, _UPPER = "lo lower lwr lb lcl lci", "hi upper upr ub ucl uci"
# These may as well name a scenario or a price.
_LOW, _HIGH = "low min l inf unten untere", "high max u sup oben obere"
_WORDS = "|".join(f"{_LOWER} {_UPPER} {_LOW} {_HIGH}".split())
_SIDE = re.compile(
    rf"(?<![a-z])(?:(?<!\d)([5-9]\d)%?[\W_]*)?({_WORDS})(?![a-z])(?:[\W_]*(\d+(?:\.\d+)?))?"
)
_FILLER = r"(?<![a-z])(?:conf|confidence|ci|pi|interval|bound|limit|band|quantile)(?![a-z])"
_LEVEL = re.compile(
    r"(?<![a-z\d])(?P<mark>[qp]|quantile|percentile|pctl)?[-_ ]?(?P<level>\d*\.\d+|\d{1,3})"
    r"(?P<sign> ?%|th|(?:th)?[-_ ]?(?:percentile|quantile))?[\])]?(?=$|[-_ ][a-z][a-z_ ]*$)"
)


class _Bound(NamedTuple):
    stem: str
    side: str
    share: float | None
    sure: bool


def _bound(name: str) -> _Bound | None:
    """What ``yhat_lower``, ``Lo 80``, ``ets-hi-95`` or ``conf.high`` says."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()
    text = re.sub(_FILLER, "", spaced)
    if not (matches := list(_SIDE.finditer(text))):
        return None
    before, word, after = (last := matches[-1]).groups()
    number = float(before or after or 0)
    share = number / 100 if number >= 1 else number
    stem = name_key(text[: last.start()] + text[last.end() :])
    side = "lower" if word in f"{_LOWER} {_LOW}".split() else "upper"
    sure = word in f"{_LOWER} {_UPPER}".split() or text != spaced or stem == "yhat"
    return _Bound(stem, side, share if 0.01 < share < 1 else None, sure)


def _bounds(values: dict[str, Array]) -> dict[str, Part]:
    """A bound needs a partner, a level or a forecast. Low and high must always hold a forecast."""
    said = {name: bound for name in values if (bound := _bound(name))}
    stems, found = {"", *map(name_key, values)}, {}
    for name, (stem, side, share, sure) in said.items():
        partners = {n: b.share for n, b in said.items() if b.stem == stem and b.side != side}
        ends = [(values[name], values[n])[:: 1 if side == "lower" else -1] for n in partners]
        inner = [own for other, own in values.items() if other != name and other not in partners]
        holds = (not ((x < low) | (x > high)).any() for low, high in ends for x in inner)
        if (partners or (share or 0) >= 0.5 or stem in stems) if sure else any(holds):
            # In lower_5 and upper_95 the numbers are levels; in lo-90 and hi-90, the coverage.
            is_level = partners and share not in partners.values()
            if share and not is_level:
                share = (1 + share if side == "upper" else 1 - share) / 2
            found[name] = Part(stem, round(share, 6) if share else side)
    return found


def _quantiles(values: dict[str, Array]) -> dict[str, Part]:
    """``q10``, ``ets_p90``, ``97.5%``, ``0.1``. ``ses_0.1`` and ``p1`` may as well be models."""
    families: dict[str, list[tuple[float, bool, str]]] = {}
    for name in values:
        if match := _LEVEL.search(name.lower()):
            digits, mark, sign = match["level"], match["mark"], match["sign"]
            stem = name_key(name[: match.start()] + name[match.end() :])
            is_share = 0 < float(digits) < 1 and sign != "%"
            scale = 1 if is_share else 1000 if re.fullmatch(r"\d{3}", digits) else 100
            is_round = is_share or (len(digits) > 1 and float(digits) % 2.5 == 0)
            is_marked = sign or mark not in (None, "p") or not (stem or mark)
            sure = bool(is_round and is_marked and match.end() == len(name)) or len(mark or "") > 1
            if is_share or mark or sign:
                families.setdefault(stem, []).append((round(float(digits) / scale, 6), sure, name))
    found = {}
    for stem, family in families.items():
        levels, _, names = zip(*sorted(family), strict=True)
        crossed = np.mean(values[names[0]] > values[names[-1]])
        in_order = levels[0] < 0.5 < levels[-1] and crossed < 0.05
        for level, sure, name in family:
            is_model = says_forecast(name) and "." in name and stem not in map(name_key, values)
            if sure or (in_order and not is_model):
                found[name] = Part(stem, level)
    return found


def owner(stem: str, forecasts: list[str]) -> str | None:
    """The forecast that bounds with this stem belong to."""
    own = [name for name in forecasts if name_key(name) == stem]
    if not own and (not stem or says_point_forecast(stem)):
        own = [name for name in forecasts if says_point_forecast(name)]
    return own[0] if own else None


def find_bands(values: dict[str, Array]) -> tuple[dict[str, Part], list[str]]:
    """The bounds and quantiles under their stems, and the columns that may be point forecasts.

    A median is both, unless its model has another point forecast.
    """
    bands = _bounds(values)
    bands |= _quantiles({name: own for name, own in values.items() if name not in bands})
    points = [name for name in values if name not in bands]
    medians = [n for n, (stem, level) in bands.items() if level == 0.5 and not owner(stem, points)]
    return bands, [name for name in values if name not in bands or name in medians]


def holds_levels(column: Column) -> bool:
    """Whether it is named as the levels of quantiles, and some rows are points or medians."""
    texts = set(column.texts) if column.key in LEVEL_NAMES else set()
    return any(is_missing(text) or re.fullmatch(r"0?[.,]50*|50", text) for text in texts)


def by_level(column: Column | None, values: dict[Part, Array]) -> dict[Part, Array]:
    """Of a row for each quantile, the point forecasts are those with no level, or the medians."""
    if column is None:
        return values
    texts = list(dict.fromkeys(column.texts))
    numbers = [to_number(text.replace(",", "."), DecimalMark.POINT) for text in texts]
    levels = np.array(numbers, dtype=np.float64)
    levels = (levels / (100 if (levels > 1).any() and column.key != "outputtypeid" else 1)).round(6)
    is_point = np.array(list(map(is_missing, texts)))
    rows = {None: is_point if is_point.any() else levels == 0.5}
    rows |= {level: levels == level for level in levels.tolist() if 0 < level < 1}
    return {
        Part(part.model, part.level or level): np.where(own[column.codes], x, np.nan)
        for part, x in values.items()
        for level, own in rows.items()
        if not (part.level and level)
    }


def tidy_bands(values: dict[Part, Array]) -> tuple[tuple[Quantile, ...], tuple[Interval, ...]]:
    """The quantiles, and the intervals that pairs of them or of bounds make."""
    quantiles, intervals = [], []
    for (model, level), own in values.items():
        if isinstance(level, float):
            quantiles.append(Quantile(model, level, own))
            if level < 0.5 and (upper := Part(model, round(1 - level, 6))) in values:
                intervals.append(Interval(model, round(1 - 2 * level, 6), own, values[upper]))
        elif level == "lower" and Part(model, "upper") in values:
            intervals.append(Interval(model, None, own, values[Part(model, "upper")]))
    return tuple(quantiles), tuple(intervals)
