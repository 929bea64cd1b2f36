"""Vector layers. GDAL is held to the one driver that the file's ending names, so no file can point it elsewhere."""

from pathlib import Path

from geo_risk.common.errors import InputError
from geo_risk.study.readers.crs import earthly, parse_crs
from geo_risk.study.readers.files import unreadable_as
from geo_risk.study.readers.geojson import read_geojson
from geo_risk.study.readers.shapes import shapes_from_mappings
from geo_risk.study.readers.table import Table, columns_of_records, numbered

_DRIVERS = {".gpkg": "GPKG", ".shp": "ESRI Shapefile", ".tab": "MapInfo File", ".mif": "MapInfo File", ".dxf": "DXF"}


def read_vector(path: Path, layer: str | None = None, encoding: str | None = None) -> Table:
    import fiona

    if path.suffix.lower() in (".geojson", ".json"):
        return read_geojson(path, layer, encoding)
    if path.suffix.lower() not in _DRIVERS:
        raise InputError(f"found the ending {path.suffix!r}; allowed: .csv, .xlsx, .geojson, {', '.join(_DRIVERS)}")
    driver = _DRIVERS[path.suffix.lower()]
    with unreadable_as(driver), fiona.open(path, layer=layer, enabled_drivers=[driver], encoding=encoding) as source:
        features = list(source)
        places = numbered("feature", range(1, len(features) + 1))
        return Table(
            columns_of_records([dict(feature.properties) for feature in features]),
            places,
            shapes_from_mappings([feature.geometry for feature in features], places),
            earthly(parse_crs(source.crs_wkt)) if source.crs_wkt else None,
        )
