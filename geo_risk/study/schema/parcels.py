"""The layer of land to be screened."""

from typing import ClassVar

from geo_risk.reference.criteria import Use
from geo_risk.study.schema.row import Feature, GeometryKind


class Parcel(Feature):
    """A plot that is judged for its proposed use, or else for its present one."""

    LAYER: ClassVar[str] = "parcels"
    GEOMETRY: ClassVar[tuple[GeometryKind, ...]] = ("polygon",)

    use: Use | None = None
    """Its present use. A parcel with no use at all is judged as `residential`."""
    proposed_use: Use | None = None
    """What is planned for it."""
