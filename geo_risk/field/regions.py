"""Outlines any regions that can be told point by point, such as those of a ratio or of a percentile."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeAlias

import numpy as np
import shapely
from shapely import MultiPolygon

from geo_risk.common.arrays import Array
from geo_risk.common.text import Text
from geo_risk.common.workers import Workers
from geo_risk.field.contours import polygons_of
from geo_risk.field.crossings import exits
from geo_risk.field.grid import Grid
from geo_risk.field.outlines import trace_outlines

# Given x and y: whether each point is in each region, as (regions, points).
Membership: TypeAlias = Callable[[Array, Array], Array]


def trace_regions(
    grid: Grid, tiles: Mapping[tuple[int, int], Membership], regions: int, workers: Workers, rounds: int = 2
) -> list[MultiPolygon]:
    """`tiles` has the test for each tile that may hold something. Each of the `rounds` rounds off bends further."""
    traced = list(workers.map(partial(_trace_tile, grid, rounds), list(tiles.items()), Text("Outlines")))
    return [
        polygons_of(shapely.union_all([polygon for tile in traced for polygon in tile[region]]))
        for region in range(regions)
    ]


def _trace_tile(grid: Grid, rounds: int, task: tuple[tuple[int, int], Membership]) -> list[Array]:
    tile, membership = task
    x, y = grid.centres(*tile)
    inside = membership(np.tile(x, len(y)), np.repeat(y, len(x))).reshape(-1, len(y), len(x))

    def locate(inner: Array, outer: Array, region: Array) -> tuple[Array, Array]:
        def is_inside(shares: Array) -> Array:
            points = inner[:, None] + (outer - inner)[:, None] * shares[..., None]
            found = membership(*points.reshape(-1, 2).T.copy()).reshape(len(inside), *shares.shape)
            return found[region, np.arange(len(region))]

        return exits(is_inside, is_inside(np.tile([0.0, 1.0], (len(region), 1))), inner, outer)

    return trace_outlines(inside, x, y, locate, grid.cell_m, rounds)
