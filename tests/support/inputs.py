"""Small studies for the tests of the readers."""

import fiona
import pytest
import shapely

from geo_risk import InputError, load_study

X, Y = 500_000, 6_180_000
ITEM = f"id,type,x,y\nT1,custom,{X},{Y}\n"
UTM = 'crs = "EPSG:32637"'


def square(x, y, side):
    return f"POLYGON (({x} {y}, {x + side} {y}, {x + side} {y + side}, {x} {y + side}, {x} {y}))"


HOUSE = shapely.from_wkt(square(X, Y, 20))
HOMES = {"id": "H1", "name": "Жилой дом", "people": 12.0, "indoor_fraction": 0.5}


def write_layer(path, shape=HOUSE, properties=HOMES, crs="EPSG:32637", **options):
    schema = {"geometry": "Unknown", "properties": {name: type(value).__name__ for name, value in properties.items()}}
    with fiona.open(path, "w", schema=schema, crs=crs, **options) as layer:
        layer.write({"geometry": shapely.geometry.mapping(shape), "properties": properties})


def write_study(folder, files=(), keys=UTM, wind="calm_percent = 100", **layers):
    """`files` are text or bytes by name. A layer is a path, or an inline table; by default, the file of its name."""
    files = {"equipment.csv": ITEM, **dict(files)}
    for name, content in files.items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    by_name = {name.partition(".")[0]: name for name in files if name.partition(".")[0] not in ("wind", "own")}
    lines = [f"{name} = {v if v[0] in '{[' else repr(v)}" for name, v in (by_name | layers).items()]
    method = "" if "method" in keys else 'method = "mchs-533"\n'
    text = f"{method}{keys}\n[wind]\n{wind}\n[layers]\n" + "\n".join(lines)
    (folder / "study.toml").write_text(text, encoding="utf-8")
    return folder / "study.toml"


def load(*arguments, **layers):
    return load_study(write_study(*arguments, **layers))


def refusal(*arguments, **layers):
    with pytest.raises(InputError) as caught:
        load(*arguments, **layers)
    return str(caught.value)


def warnings_of(study):
    return "\n".join(map(str, study.notes.warnings()))


def column(study, layer, name):
    return [getattr(row, name) for row in study.layers[layer]]


def centres(study, layer):
    return [value for row in study.layers[layer] for value in row.geometry.centroid.coords[0]]
