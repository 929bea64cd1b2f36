"""Runs the tiles of a grid."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from pyproj import CRS

from geo_risk.common.text import Text
from geo_risk.common.workers import Workers, batches
from geo_risk.field.contours import Contours
from geo_risk.field.grid import Grid
from geo_risk.field.raster import Raster
from geo_risk.field.risk_field import RiskField
from geo_risk.field.tiles import TileTask, compute_tiles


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
        # Neighbouring tiles share most sources, which are then sent once.
        computed = workers.map(compute_tiles, batches(tasks, workers, most=6), Text("Risk field"))
        for tile in chain.from_iterable(computed):
            put(tile)
            peak = max(peak, tile.peak)
            for level, polygons in zip(levels, tile.outlines, strict=True):
                pieces[level].extend(polygons)
    contours = Contours({level: np.array(found, object) for level, found in pieces.items()}, grid.cell_m)
    return Survey(raster, contours, peak)
