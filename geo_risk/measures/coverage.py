"""How much of each feature an area covers."""

import numpy as np
import shapely

from geo_risk.common.arrays import Array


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
