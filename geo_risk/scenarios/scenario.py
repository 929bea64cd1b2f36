"""The end of every accident. Contours, F/N, damage zones, `explain` and the report all read these."""

from dataclasses import dataclass
from math import prod

from shapely.geometry.base import BaseGeometry

from geo_risk.common.calculation import Calculation
from geo_risk.common.text import Text
from geo_risk.reference.substance import Substance
from geo_risk.scenarios.footprints.base import Footprint
from geo_risk.study.wind import Weather


@dataclass(frozen=True, slots=True)
class Initiator:
    """The event at the root of an event tree."""

    name: Text | str
    frequency_per_year: float  # for the whole item, with its count, hours and factor
    table_row: str  # where the frequency came from; initiators that share a row share its uncertainty
    is_rupture: bool = False
    calculations: tuple[Calculation, ...] = ()


@dataclass(frozen=True, slots=True)
class Step:
    """One fork of an event tree, and the way taken."""

    question: Text | str  # "immediate ignition"
    answer: bool | Text | str  # yes or no, or the name of one of several ways
    probability: float  # of this answer
    ignition_row: str = ""  # set where a yes is a tabled ignition probability, which may be uncertain


@dataclass(frozen=True, slots=True)
class Release:
    """What gets out, and what burns."""

    substance: Substance
    mass_kg: float
    rate_kg_s: float | None = None  # None: all at once
    pool_area_m2: float = 0.0
    cloud_mass_kg: float = 0.0
    burnt_kg: float = 0.0
    fire_duration_s: float = 0.0


@dataclass(frozen=True, slots=True)
class Case:
    """A scenario in one kind of weather. `share` is of the scenario's frequency."""

    share: float
    weather: Weather
    footprint: Footprint


@dataclass(frozen=True, slots=True)
class Consequence:
    """An outcome with no frequency yet. The shares of its cases sum to 1; one that harms nobody has none."""

    outcome: str
    place: BaseGeometry  # a point, a polygon, or a line along which it is equally likely
    cases: tuple[Case, ...] = ()
    release: Release | None = None
    calculations: tuple[Calculation, ...] = ()  # those that lead up to the footprints' own
    occupants_killed: float = 0.0  # staff who die inside a building, where there is no footprint


@dataclass(frozen=True, slots=True, eq=False)
class Scenario:
    """One branch of an event tree, summed over the weather."""

    equipment: str
    name: Text | str  # unique within its item
    initiator: Initiator
    path: tuple[Step, ...]
    consequence: Consequence

    @property
    def frequency_per_year(self) -> float:
        return self.initiator.frequency_per_year * prod(step.probability for step in self.path)


def in_any_weather(footprint: Footprint) -> tuple[Case, ...]:
    """The one case of a footprint that the weather neither shapes nor aims."""
    return (Case(1.0, Weather(), footprint),)
