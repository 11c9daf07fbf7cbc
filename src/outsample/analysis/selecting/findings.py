"""From the evidence to a choice of model, and the verdict in words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from outsample.analysis.more_data import more_data, multiple_needed
from outsample.inference.comparison import Finding, finding_of
from outsample.inference.small_sample import Estimate, holm
from outsample.numerics.arrays import Array


@dataclass(frozen=True)
class Findings:
    """``estimates`` has an entry for each of the ``models``, and then for each pair of them."""

    models: Sequence[str]
    estimates: Estimate
    level: float

    @cached_property
    def pairs(self) -> list[tuple[str, str]]:
        return list(combinations(self.models, 2))

    @cached_property
    def differences(self) -> Estimate:
        return self.estimates[len(self.models) :]

    @cached_property
    def adjusted_pvalues(self) -> Array:
        return holm(self.differences.pvalue)

    def _pair(self, model: str, rival: str) -> tuple[int, int]:
        """The pair's position, and the sign that makes its difference the gain of ``model``."""
        if (model, rival) in self.pairs:
            return self.pairs.index((model, rival)), -1
        return self.pairs.index((rival, model)), 1

    def finding(self, model: str, rival: str) -> Finding:
        k, sign = self._pair(model, rival)
        return finding_of(sign * self.differences.value[k], self.adjusted_pvalues[k], self.level)

    def multiple(self, model: str, rival: str) -> float:
        """How many times the data would settle a test that found no clear difference."""
        if self.finding(model, rival) != "no clear difference":
            return math.nan
        lead = self.differences[self._pair(model, rival)[0]]
        return multiple_needed(lead, self.level / len(self.pairs))

    @cached_property
    def ranking(self) -> list[str]:
        """The models by their estimated loss."""
        return sorted(self.models, key=lambda name: self.estimates.value[self.models.index(name)])

    @cached_property
    def choice(self) -> str:
        """The model with the lowest estimate, among those that no test shows to be worse."""

        def is_beaten(model: str) -> bool:
            rivals = (name for name in self.models if name != model)
            return any(self.finding(model, rival) == "worse" for rival in rivals)

        return min(self.ranking, key=is_beaten)

    def _untested(self, rival: str) -> str:
        gap = self.differences[self._pair(self.choice, rival)[0]]
        if math.isnan(gap.std_error):
            return "a single forecast origin gives no standard error"
        if gap.value == 0:
            return "the two models have identical losses"
        return "the loss differential does not vary"

    def sentences(self, measure: str, count: int, unit: str) -> list[str]:
        """The choice by this ``measure``, and how firm it is on ``count`` of ``unit``."""
        best, level = self.choice, f"at the {100 * self.level:g}% level"
        among = "" if best == self.ranking[0] else " among those that no test shows to be worse"
        wording = {
            "better": f"It is significantly more accurate than {{}} {level}.",
            "worse": f"But it is significantly less accurate than {{}} {level}.",
            "no clear difference": f"Its lead over {{}} could be chance {level}.",
        }
        groups: dict[str, list[str]] = {}
        for rival in (name for name in self.models if name != best):
            words = wording.get(self.finding(best, rival))
            words = words or f"It cannot be tested against {{}}: {self._untested(rival)}."
            groups.setdefault(words, []).append(rival)
        sentences = [f"Choose {best}: it has the lowest {measure}{among}."]
        sentences += [words.format(", ".join(rivals)) for words, rivals in groups.items()]
        for rival in self.ranking:
            if rival != best and not math.isnan(multiple := self.multiple(best, rival)):
                return [*sentences, more_data(multiple, f"Its lead over {rival}", count, unit)]
        return sentences
