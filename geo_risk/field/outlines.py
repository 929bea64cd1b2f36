"""The areas of one tile at or above each level: traced on its cells, then moved onto the field itself."""

from collections.abc import Sequence
from dataclasses import dataclass

import contourpy
import numpy as np
import shapely

from geo_risk.common.arrays import Array
from geo_risk.field.crossings import crossings
from geo_risk.field.sources import Source

# A plateau that equals a level belongs inside it, whatever rounding did to the sum.
PLATEAU = 1 - 1e-9
# A circle drawn with turns of this size lacks 0.2 % of its area.
_SHARPEST_TURN_RAD = 0.11
_SHORTEST_EDGE_CELLS = 1 / 12
_MOST_ROUNDS = 6


@dataclass
class _Rings:
    """Closed rings, end to end, with the inside on their left."""

    points: Array
    ring: Array  # of each point
    polygon: Array  # of each ring
    level: Array  # of each polygon, as a position in the levels

    @property
    def point_levels(self) -> Array:
        return self.level[self.polygon[self.ring]]


def trace_outlines(
    sources: Sequence[Source], x: Array, y: Array, risk: Array, levels: Array, cell_m: float
) -> list[Array]:
    """Polygons for each level. `risk` is as (y, x), for rising x and y."""
    thresholds = levels * PLATEAU
    rings = _trace(risk, thresholds)
    if rings is None:
        return [np.empty(0, object) for _ in levels]
    _move_onto_field(rings, sources, x, y, risk, thresholds)
    corners = np.array([[x[0], y[0]], [x[-1], y[-1]]])
    fresh = np.ones(len(rings.points), bool)
    for _ in range(_MOST_ROUNDS):
        fresh = _round_off(rings, fresh, sources, corners, thresholds, cell_m)
        if not fresh.any():
            break
    polygons = shapely.polygons(shapely.linearrings(rings.points, indices=rings.ring), indices=rings.polygon)
    broken = ~shapely.is_valid(polygons)
    polygons[broken] = shapely.make_valid(polygons[broken], method="structure", keep_collapsed=False)
    return [shapely.get_parts(polygons[rings.level == position]) for position in range(len(levels))]


def _trace(risk: Array, thresholds: Array) -> _Rings | None:
    """In cell indices. Tracing inside against outside puts each vertex half-way between two known cells."""
    points, ring_sizes, polygon_sizes, level = [], [], [], []
    for position, threshold in enumerate(thresholds):
        inside = risk >= threshold
        if not inside.any() or min(risk.shape) < 2:
            continue
        generator = contourpy.contour_generator(z=inside, fill_type=contourpy.FillType.ChunkCombinedOffsetOffset)
        (vertices,), (ring_starts,), (polygon_starts,) = generator.filled(0.5, 2.0)  # type: ignore[misc]
        points.append(np.asarray(vertices))
        ring_sizes += np.diff(np.asarray(ring_starts)).tolist()
        polygon_sizes += np.diff(np.asarray(polygon_starts)).tolist()
        level += [position] * (len(np.asarray(polygon_starts)) - 1)
    if not points:
        return None
    ring, polygon = (np.repeat(np.arange(len(sizes)), sizes) for sizes in (ring_sizes, polygon_sizes))
    return _Rings(np.concatenate(points), ring, polygon, np.array(level))


def _move_onto_field(
    rings: _Rings, sources: Sequence[Source], x: Array, y: Array, risk: Array, thresholds: Array
) -> None:
    low, high = np.floor(rings.points + 0.25).astype(int), np.ceil(rings.points - 0.25).astype(int)
    threshold = thresholds[rings.point_levels]
    low_inside = (risk[low[:, 1], low[:, 0]] >= threshold)[:, None]
    inner, outer = (
        np.column_stack([x[index[:, 0]], y[index[:, 1]]])
        for index in (np.where(low_inside, low, high), np.where(low_inside, high, low))
    )
    # The others are cells on the tile's rim.
    between = (low != high).any(axis=1)
    rings.points = (inner + outer) / 2
    moved = crossings(sources, inner[between], outer[between], threshold[between])
    rings.points[between] = np.where(np.isnan(moved), rings.points[between], moved)


def _round_off(
    rings: _Rings, fresh: Array, sources: Sequence[Source], corners: Array, thresholds: Array, cell_m: float
) -> Array:
    """Adds a vertex beside each edge that cuts a bend short, and says which vertices are new."""
    points = rings.points
    edges = np.flatnonzero(rings.ring[1:] == rings.ring[:-1])
    span = points[edges + 1] - points[edges]
    length = np.hypot(*span.T)
    first, last = (np.flatnonzero(np.diff(rings.ring[edges], **{end: -1})) for end in ("prepend", "append"))
    following = np.arange(1, len(edges) + 1)
    following[last] = first
    heading = np.arctan2(span[:, 1], span[:, 0])
    bent = np.abs((heading[following] - heading + np.pi) % (2 * np.pi) - np.pi) > _SHARPEST_TURN_RAD
    bent[following[bent]] = True
    on_rim = ((points[edges, None] == corners) & (span[:, None] == 0)).any(axis=(1, 2))
    chosen = bent & ~on_rim & (length > _SHORTEST_EDGE_CELLS * cell_m) & (fresh[edges] | fresh[edges + 1])
    edges, span = edges[chosen], span[chosen]
    middle, outward = points[edges] + span / 2, 0.75 * span[:, ::-1] * (1, -1)
    inner, outer = (np.clip(middle + side * outward, *corners) for side in (-1, 1))
    added = crossings(sources, inner, outer, thresholds[rings.point_levels[edges]])
    # A vertex on the edge itself would only add weight to the files.
    useful = np.hypot(*(added - middle).T) > 0.006 * length[chosen]
    after = edges[useful] + 1
    rings.points = np.insert(points, after, added[useful], axis=0)
    rings.ring = np.insert(rings.ring, after, rings.ring[after])
    return np.insert(np.zeros(len(points), bool), after, True)
