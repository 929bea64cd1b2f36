"""Runs the tiles of a grid."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from pyproj import CRS

from geo_risk.common.text import Text
from geo_risk.common.workers import Workers
from geo_risk.field.contours import Contours
from geo_risk.field.grid import Grid
from geo_risk.field.raster import Raster
from geo_risk.field.risk_field import RiskField
from geo_risk.field.tiles import TileTask, compute_tile


@dataclass(frozen=True)
class Survey:
    raster: Raster
    contours: Contours
    peak: tuple[float, float, float]  # the highest risk, and its x and y


def survey(field: RiskField, grid: Grid, crs: CRS | None, levels: Sequence[float], workers: Workers) -> Survey:
    tasks = [
        TileTask(grid, row, column, sources, np.array(levels))
        for (row, column), sources in grid.tiles_reached(field.sources).items()
    ]
    raster, peak = Raster(grid, crs), (0.0, grid.west, grid.north)
    pieces: dict[float, list[object]] = {level: [] for level in levels}
    with raster.filling() as put:
        for tile in workers.map(compute_tile, tasks, Text("Risk field")):
            put(tile)
            peak = max(peak, tile.peak)
            for level, polygons in zip(levels, tile.outlines, strict=True):
                pieces[level].extend(polygons)
    contours = Contours({level: np.array(found, object) for level, found in pieces.items()}, grid.cell_m)
    return Survey(raster, contours, peak)
