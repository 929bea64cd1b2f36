"""Joins the tiles' outlines into whole areas, lines and bands."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from geo_risk.common.arrays import Array

# A plateau that equals a level belongs inside it, whatever rounding did to the sum.
PLATEAU = 1 - 1e-9
# Vertices are placed no better than this, so those as close to a straight line say nothing.
_STRAIGHT_CELLS = 0.004


@dataclass(frozen=True, eq=False)
class Contours:
    """Where the risk is at or above each level."""

    pieces: dict[float, Array]  # polygons that do not overlap, none larger than a tile
    cell_m: float

    @cached_property
    def areas(self) -> dict[float, MultiPolygon]:
        """Each holds those of the higher levels."""
        areas, higher = {}, MultiPolygon()
        for level in sorted(self.pieces, reverse=True):
            joined = shapely.disjoint_subset_union_all(self.pieces[level]).simplify(_STRAIGHT_CELLS * self.cell_m)
            # Where several levels share one jump, their outlines differ by a hair.
            areas[level] = higher = polygons_of(joined | higher)
        return dict(sorted(areas.items()))

    def shares_inside(self, polygons: Array, level: float) -> Array:
        """The share of each polygon's area that is at or above the level."""
        pieces = self.pieces[level]
        piece, polygon = shapely.STRtree(polygons).query(pieces, predicate="intersects")
        shapely.prepare(pieces)
        cut = ~shapely.contains_properly(pieces[piece], polygons[polygon])
        shapely.destroy_prepared(pieces)
        shares, parted = np.ones(len(piece)), polygons[polygon[cut]]
        shares[cut] = shapely.area(shapely.intersection(pieces[piece[cut]], parted)) / shapely.area(parted)
        return np.minimum(np.bincount(polygon, shares, len(polygons)), 1.0)


def polygons_of(geometry: BaseGeometry) -> MultiPolygon:
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return MultiPolygon(list(parts[(shapely.get_dimensions(parts) == 2) & ~shapely.is_empty(parts)]))
