"""How a study declares its settings: frozen dataclasses, which are also their schema."""

from typing import Annotated, TypeVar, cast, dataclass_transform

from pydantic import AfterValidator, ConfigDict, Field
from pydantic.dataclasses import dataclass

from outsample.seeding import shard_sizes

T = TypeVar("T")


def _distinct(values: tuple[T, ...]) -> tuple[T, ...]:
    for value in (value for i, value in enumerate(values) if value in values[:i]):
        raise ValueError(f"{value} is listed twice")
    return values


#: Marks a list in which no entry may be repeated.
Distinct = AfterValidator(_distinct)
Count = Annotated[int, Field(ge=1, le=10**7)]
Share = Annotated[float, Field(gt=0, lt=1)]


@dataclass_transform(frozen_default=True, kw_only_default=True)
def settings(cls: type[T]) -> type[T]:
    """Make ``cls`` a frozen dataclass that checks its values and refuses unknown keys."""
    checked = dataclass(frozen=True, kw_only=True, config=ConfigDict(extra="forbid"))(cls)
    return cast(type[T], checked)


@settings
class Draws:
    """The size of a Monte Carlo experiment that is cut into shards."""

    replications: Annotated[int, Field(ge=2, le=10**7)]
    shard_size: Count

    @property
    def shards(self) -> range:
        return range(len(shard_sizes(self.replications, self.shard_size)))

    def in_shard(self, shard: int) -> int:
        return shard_sizes(self.replications, self.shard_size)[shard]
