"""Scores our M6 forecasts, the submitted ones and the uniform forecast on the official prices."""

from typing import Any

import numpy as np
import pandas as pd

from outsample.datasets.m6 import ROUNDS
from outsample.datasets.source import Data
from outsample.numerics.arrays import Array
from outsample.studies.stanek2024.quintiles import (
    CLASSES,
    quintile_shares,
    ranked_probability_score,
)

PROBABILITIES = [f"quintile{number + 1}" for number in range(CLASSES)]


def forecast_rows(model: str, round_number: int, symbols: Any, forecasts: Array) -> pd.DataFrame:
    """One round's forecasts, a row for each asset."""
    labels = pd.DataFrame({"model": model, "round": round_number, "symbol": list(symbols)})
    return labels.join(pd.DataFrame(forecasts, columns=PROBABILITIES))


def score(prices: Data, forecasts: pd.DataFrame) -> pd.DataFrame:
    """``forecasts`` with the submitted and the uniform ones added, and each row's ``rps``."""
    assets = prices.frame[prices.frame["in_m6"]]
    official, submitted = np.stack(assets["official"]), np.stack(assets["submitted"])
    others = {"uniform": np.full((len(assets), ROUNDS, CLASSES), 1 / CLASSES)}
    if submitted.size:
        others["submitted"] = submitted.reshape(len(assets), ROUNDS, CLASSES)
    frames = [
        forecast_rows(model, index + 1, assets["symbol"], values[:, index])
        for model, values in others.items()
        for index in range(ROUNDS)
    ]
    table = pd.concat([*frames, forecasts], ignore_index=True)

    returns = official[:, 1:] / official[:, :-1] - 1
    outcomes = np.stack([quintile_shares(one_round) for one_round in returns.T])
    positions = pd.Index(assets["symbol"]).get_indexer(table["symbol"])
    shares = outcomes[table["round"] - 1, positions]
    return table.assign(rps=ranked_probability_score(table[PROBABILITIES].to_numpy(), shares))
