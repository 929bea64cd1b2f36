"""What a map shows of the ground."""

import numpy as np
import shapely

from geo_risk.export.layers import is_by_scenario, shapes_of, style_of
from geo_risk.measures.section import Table
from geo_risk.study.schema.equipment import Equipment
from geo_risk.study.study import Study

Bounds = tuple[float, float, float, float]  # west, south, east, north
# These may stretch far past anything of interest, so they do not set the view.
SURROUNDINGS = ("population", "parcels", "site_plan", "site_plan_text")
MARGIN = 0.06
LEAST_SIDE_M = 10.0


def is_surrounding(table: Table) -> bool:
    return table.name in SURROUNDINGS


def full_bounds(study: Study | None, layers: list[Table]) -> Bounds:
    """Of the layers, and of the study's equipment."""
    equipment = [item.geometry for item in study.rows(Equipment)] if study else []
    shapes = [np.array(equipment, dtype=object), *map(shapes_of, layers)]
    corners = shapely.bounds(np.concatenate(shapes))
    if not np.isfinite(corners).any():
        return (0.0, 0.0, LEAST_SIDE_M, LEAST_SIDE_M)
    (west, south), (east, north) = np.nanmin(corners[:, :2], axis=0), np.nanmax(corners[:, 2:], axis=0)
    margin = max(MARGIN * max(east - west, north - south), (LEAST_SIDE_M - max(east - west, north - south)) / 2)
    return (float(west - margin), float(south - margin), float(east + margin), float(north + margin))


def opening_bounds(study: Study, layers: list[Table]) -> Bounds:
    """The equipment, and the results that show when the map opens."""
    shown = [table for table in layers if style_of(table).visible and not is_surrounding(table)]
    return full_bounds(study, [table for table in shown if not is_by_scenario(table)] or shown)
