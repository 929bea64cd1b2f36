"""Which contours go unlabelled. At a cliff in the risk several levels share one ring, and the highest names it."""

from copy import copy
from itertools import pairwise

import numpy as np
import shapely

from geo_risk.common.arrays import Array
from geo_risk.export.layers import LINE, Parts, shapes_of, style_of
from geo_risk.measures.section import Table

# Of a ring's area over its length: half a millimetre on a circle drawn 16 cm across, and as fine along a pipeline.
_NEAR = 0.012
_PROBES = np.linspace(0, 1, 48)


def is_covered(table: Table, parts: Parts) -> Array:
    """For each part, whether the next higher level's contour runs along all of it."""
    covered = np.zeros(len(parts.rows), dtype=bool)
    if style_of(table).column != "level":
        return covered
    for row, higher in pairwise(np.argsort(table.frame["level"].to_numpy())):
        these = (parts.rows == row) & (parts.dimensions == LINE)
        rings, above = parts.shapes[these, None], copy(shapes_of(table)[higher])
        shapely.prepare(above)
        probes = shapely.line_interpolate_point(rings, _PROBES, normalized=True)
        near = _NEAR * shapely.area(shapely.build_area(rings)) / shapely.length(rings)
        covered[these] = shapely.dwithin(above, probes, near).all(axis=1)
    return covered
