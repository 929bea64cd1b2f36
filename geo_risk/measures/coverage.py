"""Who and what a study or an area covers."""

import numpy as np
import shapely

from geo_risk.common.arrays import Array
from geo_risk.study.schema.buildings import Room
from geo_risk.study.schema.people import Population
from geo_risk.study.study import Study


def has_people(study: Study) -> bool:
    """Without them, casualties are unknown and not zero."""
    return bool(study.layers.get(Population.LAYER) or any(room.people for room in study.rows(Room)))


def share_inside(shapes: Array, area: shapely.Geometry) -> Array:
    """The share of each polygon's area, or of each feature's points, that lies in `area`."""
    shapely.prepare(area)
    shares = shapely.intersects(area, shapes).astype(float)
    touched = np.flatnonzero(shares)
    cut = touched[~shapely.covers(area, shapes[touched])]
    parts, whole = shapely.intersection(shapes[cut], area), shapes[cut]
    sizes = shapely.area(whole)
    by_points = shapely.get_num_coordinates(parts) / shapely.get_num_coordinates(whole)
    shares[cut] = np.divide(shapely.area(parts), sizes, out=by_points, where=sizes > 0)
    return shares
