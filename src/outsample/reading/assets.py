"""Returns, prices or realised covariances of assets, and which of them a table holds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from outsample.errors import InputError
from outsample.models.volatility.matrices import Order, as_covariances, assets_in_triangle, triangle
from outsample.numerics.arrays import Array
from outsample.reading.cells import name_key
from outsample.reading.limits import MAX_ASSETS, check_count
from outsample.reading.matrix import Matrix, read_matrix
from outsample.reading.names import split_names, words
from outsample.reading.source import Source, named, quoted
from outsample.reading.timeline import Observations

Model = Literal["caw", "bekk"]

_FEWEST_ROWS = 20
_PRICES = "If they are prices, pass --prices"


@dataclass(frozen=True, kw_only=True, eq=False)
class Assets(Observations):
    """For ``model`` bekk, ``values`` has a row of returns a period; for caw, a matrix."""

    model: Model
    assets: tuple[str, ...]
    values: Array


def _positions(assets: Sequence[str], wanted: str) -> list[int]:
    """A name goes before a number, and before the ticker in a name such as 'Close AAA'."""
    positions = {name_key(name.split()[-1]): i for i, name in enumerate(assets)}
    positions = positions if len(positions) == len(assets) else {}
    positions |= {str(i + 1): i for i in range(len(assets))}
    positions |= {name_key(name): i for i, name in enumerate(assets)}
    chosen = []
    for word in split_names(wanted, assets):
        if word not in assets and name_key(word) not in positions:
            raise InputError(
                f"There is no asset {quoted(word)}. Choose from {named(assets)}, or give numbers "
                f"from 1 to {len(assets)}."
            )
        chosen.append(assets.index(word) if word in assets else positions[name_key(word)])
    return list(dict.fromkeys(chosen))


def _assets_named_in(columns: Sequence[str], order: Order) -> list[str] | None:
    """The assets of a triangle whose variances are named like JPM/JPM or JPM_JPM."""
    if (n := assets_in_triangle(len(columns))) is None:
        return None
    variances = np.array(columns)[np.equal(*triangle(n, order))]
    names = [found[1] for name in variances if (found := re.fullmatch(r"(.+?)[\W_]+\1", name))]
    return names if len(set(names)) == n else None


def _moves_like_prices(values: Array) -> bool:
    """Realised variances jump about and fall back. Prices move a little, or stay where they go."""
    if values.min() <= 0:
        return False
    changes = np.diff(np.log(values), axis=0)
    changes -= changes.mean(axis=0)
    if np.median(np.abs(changes)) < 0.1:
        return True
    return len(changes) > 50 and (changes[1:] * changes[:-1]).sum() > -0.1 * (changes**2).sum()


def _has_returns(columns: Sequence[Array]) -> bool:
    """A triangle starts and ends with a variance. A few bad rows must not make it returns."""
    ends = np.concatenate([columns[0], columns[-1]])
    return bool((ends < 0).sum() > 0.05 * np.isfinite(ends).sum())


def _could_be_triangle(columns: dict[str, Array]) -> bool:
    return bool(assets_in_triangle(len(columns))) and not _has_returns(list(columns.values()))


def _guess_model(table: Matrix, source: Source, order: Order) -> Model:
    count = len(table.columns)
    if _has_returns(list(table.values.T)):
        source.notify(f"Read {source.name} as returns (--model bekk).")
        return "bekk"
    if assets_in_triangle(count) is None:
        raise InputError(
            f"{source.name} holds neither returns, which are often negative, nor lower triangles, "
            f"which have 1, 3, 6, 10, ... columns, not {count}. {_PRICES}; or insist on returns "
            "with --model bekk."
        )
    says_so = any(words(name) & {"var", "variance", "cov", "rv"} for name in table.columns)
    is_named = says_so or _assets_named_in(table.columns, order)
    if not is_named and _moves_like_prices(table.values):
        raise InputError(
            f"The values in {source.name} are all positive and move like prices. {_PRICES}; if "
            "they are realised covariances, --model caw."
        )
    source.notify(f"Read {source.name} as realised covariances (--model caw), not as --prices.")
    return "caw"


def _log_returns(table: Matrix, source: Source) -> Array:
    if (table.values <= 0).any():
        row, column = np.argwhere(table.values <= 0)[0]
        raise InputError(
            f"--prices needs positive values, but {quoted(table.columns[column])} is "
            f"{table.values[row, column]:g} in {table.describe(row)}. If these are returns, leave "
            "out --prices."
        )
    source.notify("Turned the prices into 100 times their log returns.")
    return 100 * np.diff(np.log(table.values), axis=0)


def read_assets(
    source: Source,
    wanted: str | None = None,
    *,
    model: Model | None = None,
    prices: bool = False,
    order: Order = "columns",
) -> Assets:
    """The data of the ``wanted`` assets, over the periods that those share."""
    if prices and model == "caw":
        raise InputError("--prices gives returns, which need --model bekk. Leave out one of them.")
    model = "bekk" if prices else model
    pending = wanted

    def choose(columns: dict[str, Array]) -> list[str]:
        """Of returns and prices only the wanted columns count; of a triangle, all do."""
        nonlocal pending
        names = list(columns)
        if wanted is None or model == "caw" or (model is None and _could_be_triangle(columns)):
            return names
        pending = None
        return [names[i] for i in _positions(names, wanted)]

    table = read_matrix(source, min_length=_FEWEST_ROWS + prices, choose=choose)
    model = model or _guess_model(table, source, order)
    assets, values = list(table.columns), _log_returns(table, source) if prices else table.values
    if model == "caw":
        labels = [table.describe(i) for i in range(len(values))]
        values = as_covariances(values, order=order, labels=labels)
        numbered = [f"asset {i + 1}" for i in range(values.shape[1])]
        assets = _assets_named_in(assets, order) or numbered
    if pending:
        chosen = _positions(assets, pending)
        values = values[:, chosen][:, :, chosen] if model == "caw" else values[:, chosen]
        assets = [assets[i] for i in chosen]
    check_count(source.name, len(assets), MAX_ASSETS, "assets", "Pick some with --assets.")
    return Assets(
        model=model,
        assets=tuple(assets),
        values=values,
        times=table.times[prices:],
        rows=table.rows[prices:],
    )
