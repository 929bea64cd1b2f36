"""The layers that hold people."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from geo_risk.common.model import Fraction, NonNegative
from geo_risk.study.schema.decision_keys import PopulationLossColumns
from geo_risk.study.schema.design_keys import HeadCountRangeColumns
from geo_risk.study.schema.row import Feature, GeometryKind, Row

Use = Literal["residential", "sensitive", "public", "recreation", "industrial", "staff"]
PUBLIC_USES = ("residential", "sensitive", "public", "recreation")
HoursPerDay = Annotated[float, Field(ge=0, le=24)]


class Population(PopulationLossColumns, HeadCountRangeColumns, Feature):
    LAYER: ClassVar[str] = "population"
    GEOMETRY: ClassVar[tuple[GeometryKind, ...]] = ("point", "polygon")

    people: NonNegative
    """The head count when it is full. A polygon may give `density_per_ha` instead."""
    density_per_ha: NonNegative | None = None
    """People on each hectare of a polygon."""
    use: Use = "residential"
    """`industrial` and `staff` take the workers' limit; the others are the public."""
    hours_per_day: HoursPerDay = 24
    """How long its people are there."""
    indoor_fraction: Fraction = 0.0
    """The share of them indoors."""
    building_type: str | None = None
    """What shelters those indoors, and what a blast damages."""
    vulnerability: NonNegative = 1.0
    """Multiplies their lethality, to 1 at most."""


class Workplace(Row):
    """A place where a role spends time. A role's rows add up."""

    LAYER: ClassVar[str] = "workplaces"
    GEOMETRY: ClassVar[tuple[GeometryKind, ...]] = ("point", "polygon")

    role: str
    """Who works here."""
    presence: Fraction
    """The share of the year spent here. Or give `hours_per_day` with `days_per_year`."""
    hours_per_day: HoursPerDay | None = None
    """Hours here on a working day."""
    days_per_year: Annotated[float, Field(ge=0, le=366)] | None = None
    """Working days."""
    building_risk_per_year: NonNegative = 0.0
    """The role's individual risk from fire inside buildings, found elsewhere. It is added as it is."""
    room: str | None = None
    """The id of the room that this place is in; the room's fire risk then joins the role's."""
