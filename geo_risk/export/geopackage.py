"""Every table and layer in one GeoPackage."""

import warnings
from pathlib import Path

import pandas as pd
import pyogrio
import shapely
from geopandas import GeoDataFrame
from pyogrio.errors import DataLayerError, DataSourceError

from geo_risk.export.layers import free_name, is_layer, shapes_of, stored_columns, stored_names
from geo_risk.measures.dossier import Dossier
from geo_risk.measures.section import Table

VERSION = "1.2"  # QGIS before 3.36 warns about 1.4
# GDAL stores this name as the standard's own "undefined Cartesian" system. With no CRS at all, readers assume degrees.
LOCAL_CRS = 'LOCAL_CS["Undefined Cartesian SRS",UNIT["metre",1]]'
_KINDS = ("Point", "LineString", "Polygon")
_WHEN_EMPTY = {"iso_risk": "MultiLineString", "risk_bands": "MultiPolygon", "damage_zones": "MultiPolygon"}


def write_geopackage(dossier: Dossier, path: Path, lang: str) -> None:
    crs = dossier.study.frame.crs or LOCAL_CRS
    for table in dossier.tables.values():
        frame = stored_columns(table, lang)
        options = {"FID": _own_column(table, "fid"), "DESCRIPTION": table.title.render(lang)}
        if is_layer(table):
            options["GEOMETRY_NAME"] = name = geometry_column(table)
            frame = GeoDataFrame(frame.assign(**{name: shapes_of(table)}), geometry=name, crs=crs)
        elif frame.columns.empty:  # as one made from an empty list of rows is
            frame = pd.DataFrame(columns=list(table.headings) or ["id"])
        _write(frame, path, table.name, options, geometry_type(table) if is_layer(table) else None)


def geometry_column(table: Table) -> str:
    return _own_column(table, "geom")


def geometry_type(table: Table) -> str:
    """As GDAL names it. `Unknown` takes any mix."""
    shapes = shapes_of(table)
    types = set(shapely.get_type_id(shapes).tolist()) - {shapely.GeometryType.MISSING}
    dimensions = set(shapely.get_dimensions(shapes).tolist()) - {-1}
    if not types:
        return _WHEN_EMPTY.get(table.name, "Unknown")
    if len(dimensions) != 1 or shapely.GeometryType.GEOMETRYCOLLECTION in types:
        return "Unknown"
    return ("Multi" if max(types) >= shapely.GeometryType.MULTIPOINT else "") + _KINDS[dimensions.pop()]


def _own_column(table: Table, name: str) -> str:
    """The user's `fid` or `geom` keeps its name, and the GeoPackage's gives way."""
    return free_name(name, {stored.lower() for stored in stored_names(table).values()})


def _write(frame: pd.DataFrame, path: Path, name: str, options: dict[str, str], kind: str | None = None) -> None:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "'crs' was not provided")
            pyogrio.write_dataframe(
                frame,
                path,
                layer=name,
                driver="GPKG",
                geometry_type=kind,
                promote_to_multi=bool(kind and kind.startswith("Multi")),
                dataset_options={"VERSION": VERSION},
                layer_options=options,
            )
    except (DataSourceError, DataLayerError) as error:
        raise OSError(None, str(error), str(path)) from error
