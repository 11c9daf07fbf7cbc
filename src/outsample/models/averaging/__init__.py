"""Averages of autoregressions with and without a unit root (Kejriwal, Nguyen and Yu, 2023)."""

from outsample.models.averaging.model import AveragedAR, Combination, combine

__all__ = ["AveragedAR", "Combination", "combine"]
