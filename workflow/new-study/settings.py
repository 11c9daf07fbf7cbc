"""What settings.yaml may hold. A key that is not declared here is refused."""

from typing import Annotated

from pydantic import Field

from outsample.studies.settings import Distinct, Draws, settings

Root = Annotated[float, Field(gt=-1, lt=1)]


@settings
class Simulation(Draws):
    """``Draws`` adds the number of ``replications``, and the ``shard_size`` that one job makes."""

    roots: Annotated[tuple[Root, ...], Field(min_length=1), Distinct]


@settings
class Settings:
    simulation: Simulation
