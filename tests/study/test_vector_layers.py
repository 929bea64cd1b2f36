import json
import sqlite3
import struct
import zipfile
from contextlib import closing

import fiona
import pytest
import shapely
from pyproj import Transformer

from tests.support.inputs import HOMES, HOUSE, X, Y, centres, column, load, refusal, square, warnings_of, write_layer


def in_crs(shape, crs):
    project = Transformer.from_crs(32637, crs, always_xy=True).transform
    return shapely.transform(shape, project, interleaved=False)


def geojson(*features, **members):
    features = [{"type": "Feature", "geometry": geometry, "properties": values} for geometry, values in features]
    return json.dumps({"type": "FeatureCollection", "features": features, **members}, ensure_ascii=False)


def assert_is_the_house(study):
    (row,) = study.layers["population"]
    assert (row.id, row.name, row.people, row.indoor_fraction) == tuple(HOMES.values())
    assert row.geometry.hausdorff_distance(HOUSE) < 0.05
    assert not row.geometry.has_z


@pytest.mark.parametrize(
    ("name", "crs", "options"),
    [
        ("a.gpkg", "EPSG:3857", {}),
        ("дом #1 !?.gpkg", "EPSG:28407", {}),
        ("a.geojson", "EPSG:4326", {}),
        ("a.geojson", "EPSG:32636", {}),
        ("a.shp", "EPSG:4326", {"encoding": "utf-8"}),
        ("a.shp", "EPSG:28407", {"encoding": "cp1251"}),
        ("a.tab", "EPSG:32637", {"driver": "MapInfo File", "encoding": "cp1251"}),
        ("a.mif", "EPSG:32637", {"driver": "MapInfo File", "encoding": "cp1251"}),
        ("a.tab", "EPSG:32637", {"driver": "MapInfo File"}),
    ],
)
def test_each_format_in_its_own_crs_with_heights(tmp_path, name, crs, options):
    write_layer(tmp_path / name, shapely.force_3d(in_crs(HOUSE, crs), 150), crs=crs, **options)
    study = load(tmp_path, population=name)
    assert_is_the_house(study)
    assert warnings_of(study) == ""


@pytest.mark.parametrize("encoding", ["cp1251", "cp866", "utf-8"])
def test_a_zipped_shapefile_with_cut_names_and_no_cpg(tmp_path, encoding):
    write_layer(tmp_path / "a.shp", encoding=encoding)
    with zipfile.ZipFile(tmp_path / "homes.zip", "w") as archive:
        for ending in ("shp", "shx", "dbf", "prj"):
            archive.write(tmp_path / f"a.{ending}", f"../Дома/Дома.{ending.upper()}")
            archive.writestr(f"__MACOSX/._Дома.{ending}", "")
    assert b"indoor_fra\0" in (tmp_path / "a.dbf").read_bytes()
    study = load(tmp_path, population="homes.zip")
    assert_is_the_house(study)
    assert ("layers.columns", "indoor_fra → indoor_fraction") in study.notes.defaulted


def test_a_cut_name_that_fits_two_columns_is_refused(tmp_path):
    line = shapely.LineString([(X, Y), (X + 100, Y)])
    write_layer(tmp_path / "a.shp", line, {"type": "pipeline", "improved_c": "yes"})
    message = refusal(tmp_path, equipment="a.shp")
    assert "may be short for improved_construction or improved_corrosion_protection" in message


def test_a_shapefile_with_a_part_missing_or_cut_short(tmp_path):
    write_layer(tmp_path / "a.shp", encoding="utf-8")
    (tmp_path / "a.dbf").write_bytes((tmp_path / "a.dbf").read_bytes()[:-20])
    assert "is damaged" in refusal(tmp_path, population="a.shp")
    (tmp_path / "a.dbf").unlink()
    assert "has no .dbf" in refusal(tmp_path, population="a.shp")


def test_a_geopackage_layer_is_named_not_guessed(tmp_path):
    write_layer(tmp_path / "a.gpkg", properties={"people": 1.0}, layer="old")
    write_layer(tmp_path / "a.gpkg", layer="new")
    assert "name one of old, new" in refusal(tmp_path, population="a.gpkg")
    assert_is_the_house(load(tmp_path, population="a.gpkg:new"))


def test_a_geopackage_whose_key_is_the_id_and_one_with_no_geometry(tmp_path):
    write_layer(tmp_path / "a.gpkg", HOUSE, {"id": 70, "type": "custom"}, layer="items", FID="id")
    row = {"equipment": 70, "outcome": "zone", "radius_m": 5.0}
    schema = {"geometry": None, "properties": {"equipment": "int", "outcome": "str", "radius_m": "float"}}
    with fiona.open(tmp_path / "a.gpkg", "w", schema=schema, layer="zones") as layer:
        layer.write({"geometry": None, "properties": row})
    study = load(tmp_path, equipment="a.gpkg:items", scenarios="a.gpkg:zones")
    assert column(study, "equipment", "id") == column(study, "scenarios", "equipment") == ["70"]


@pytest.mark.parametrize(("code", "marks", "measures"), [(2001, (0, 1), (7,)), (3001, (1, 1), (150, 7))])
def test_measures_are_dropped(tmp_path, code, marks, measures):
    write_layer(tmp_path / "a.gpkg", shapely.Point(0, 0), SPATIAL_INDEX="NO")
    blob = b"GP\0\1" + struct.pack(f"<iBI{2 + len(measures)}d", 32637, 1, code, X, Y, *measures)
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as base, base:
        base.execute("UPDATE a SET geom = ?", (blob,))
        base.execute("UPDATE gpkg_geometry_columns SET geometry_type_name = 'POINT', z = ?, m = ?", marks)
    assert load(tmp_path, population="a.gpkg").layers["population"][0].geometry.wkt == f"POINT ({X} {Y})"


@pytest.mark.parametrize("name", ["a.kml", "a.kmz"])
def test_kml_keeps_its_extended_data(tmp_path, name):
    ring = " ".join(f"{x},{y},150" for x, y in in_crs(HOUSE, 4326).exterior.coords)
    text = f"""<?xml version="1.0" encoding="windows-1251"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>
    <Folder><name>Дома</name><Placemark><name>Жилой дом</name><ExtendedData>
    <Data name="people"><value>12</value></Data><SchemaData><SimpleData name="id">H1</SimpleData>
    <SimpleData name="indoor_fraction">0,5</SimpleData></SchemaData></ExtendedData><MultiGeometry><Polygon>
    <outerBoundaryIs><LinearRing><coordinates>{ring}</coordinates></LinearRing></outerBoundaryIs></Polygon>
    </MultiGeometry></Placemark></Folder><Placemark><name>elsewhere</name></Placemark></Document></kml>"""
    (tmp_path / "a.kml").write_bytes(text.encode("cp1251"))
    with zipfile.ZipFile(tmp_path / "a.kmz", "w") as archive:
        archive.write(tmp_path / "a.kml", "doc.kml")
    assert_is_the_house(load(tmp_path, population=f"{name}:Дома"))


BOW_TIE = [[X, Y], [X + 20, Y + 20], [X + 20, Y], [X, Y + 20], [X, Y]]
BROKEN = {
    "self-crossing": (BOW_TIE, 200, [X + 10, Y + 10]),
    "two points": ([[X, Y], [X + 20, Y]], 0, [X + 10, Y]),
    "flat": ([[X, Y], [X + 10, Y], [X + 20, Y], [X, Y]], 0, [X + 10, Y]),
}


@pytest.mark.parametrize("form", ["csv", "geojson"])
@pytest.mark.parametrize("fault", BROKEN)
def test_a_broken_outline_is_repaired_and_keeps_its_people(tmp_path, fault, form):
    ring, area, centre = BROKEN[fault]
    text = {
        "csv": f'id,people,wkt\nH,7,"POLYGON (({", ".join(f"{x} {y}" for x, y in ring)}))"',
        "geojson": geojson(({"type": "Polygon", "coordinates": [ring]}, {"id": "H", "people": 7}), crs="EPSG:32637"),
    }[form]
    study = load(tmp_path, {f"population.{form}": text})
    (row,) = study.layers["population"]
    assert (row.people, row.geometry.area, row.geometry.is_valid) == (7, area, True)
    assert centres(study, "population") == centre
    assert "H: the outline was broken" in warnings_of(study)


def test_multi_part_and_mixed_geometries_keep_all_their_people(tmp_path):
    shapes = [
        f"POINT ZM ({X} {Y} 150 7)",
        f"MULTIPOINT (({X} {Y}))",
        f"MULTIPOINT (({X} {Y}), ({X + 5} {Y}))",
        shapely.from_wkt([square(X, Y, 10), square(X + 20, Y, 10)]).tolist(),
        shapely.from_wkt([square(X, Y, 10), square(X + 5, Y, 10)]).tolist(),
        f"GEOMETRYCOLLECTION (POINT ({X} {Y}), {square(X, Y, 10)})",
        f"POLYGON (({X} {Y}, {X + 10} {Y}, {X + 10} {Y + 10}))",
    ]
    texts = [shapely.MultiPolygon(shape).wkt if isinstance(shape, list) else shape for shape in shapes]
    study = load(tmp_path, {"population.csv": "people,wkt\n" + "".join(f'6,"{text}"\n' for text in texts)})
    found = [(row.people, row.geometry.area) for row in study.layers["population"]]
    assert found == [(6, 0), (6, 0), (3, 0), (3, 0), (6, 200), (6, 150), (6, 100), (6, 50)]
    assert set(shapely.get_type_id(column(study, "population", "geometry"))) == {0, 3, 6}


def test_an_item_of_several_points_is_refused(tmp_path):
    table = f'type,wkt\ncustom,"MULTIPOINT (({X} {Y}), ({X + 5} {Y}))"'
    assert "make each a feature of its own" in refusal(tmp_path, {"equipment.csv": table})


def test_an_empty_geometry_is_left_out_only_if_it_holds_nothing(tmp_path):
    point, empty = {"type": "Point", "coordinates": [X, Y]}, {"type": "Polygon", "coordinates": []}
    text = geojson((point, {"people": 3, "note": "a"}), (None, {}), (empty, {"people": 0, "note": "b"}))
    study = load(tmp_path, {"population.geojson": text})
    assert column(study, "population", "people") == [3]
    assert study.extra_columns["population"] == {"note": ["a"]}
    assert "has no geometry and holds nothing" in warnings_of(study)
    text = geojson((point, {"people": 3}), (empty, {"people": 5}))
    assert "feature 2 (2): has no geometry" in refusal(tmp_path, {"population.geojson": text})


def test_geojson_may_mix_numbers_and_text_in_a_column_and_come_in_a_code_page(tmp_path):
    point = {"type": "Point", "coordinates": [39, 55.76]}
    text = geojson((point, {"people": 3, "use": "жилая"}), (point, {"people": "4,5", "use": "персонал"}))
    study = load(tmp_path, {"population.geojson": text.encode("cp1251")})
    assert [(row.people, row.use) for row in study.layers["population"]] == [(3, "residential"), (4.5, "staff")]


def test_mapinfo_has_no_empty_numbers_so_its_zeros_are_warned_of(tmp_path):
    write_layer(tmp_path / "a.tab", properties={"people": 3.0, "indoor_fraction": 0.0}, driver="MapInfo File")
    assert "0 in indoor_fraction" in warnings_of(load(tmp_path, population="a.tab"))


def test_the_second_of_two_names_that_are_cut_alike_is_not_passed_over(tmp_path):
    write_layer(tmp_path / "a.shp", properties={"type": "ladle", "frequency_per_year": 1e-4, "frequency_factor": 2.0})
    source = '{{ path = "a.shp", columns = {{ frequency_ = "frequency_per_year"{} }} }}'
    assert "column frequenc_1: may be short for" in refusal(tmp_path, equipment=source.format(""))
    study = load(tmp_path, equipment=source.format(', frequenc_1 = "frequency_factor"'))
    assert column(study, "equipment", "frequency_factor") == [2]


@pytest.mark.parametrize(("written", "stated"), [("cp1251", "1252"), ("cp1251", "UTF-8"), ("utf-8", "1251")])
def test_a_cpg_that_the_text_belies_is_overruled_with_a_warning(tmp_path, written, stated):
    write_layer(tmp_path / "a.shp", encoding=written)
    (tmp_path / "a.cpg").write_text(stated)
    study = load(tmp_path, population="a.shp")
    assert_is_the_house(study)
    assert f"read as {written}" in warnings_of(study)


@pytest.mark.parametrize("encoding", ["cp1251", "utf-16"])
def test_a_prj_is_read_in_any_encoding_and_a_damaged_one_is_not_taken_for_none(tmp_path, encoding):
    crs = "+proj=tmerc +lon_0=39 +x_0=500300 +k=0.9996 +datum=WGS84"
    write_layer(tmp_path / "a.shp", in_crs(HOUSE, crs), crs=crs, encoding="utf-8")
    text = 'PROJCS["Местная",' + (tmp_path / "a.prj").read_text().partition(",")[2]
    (tmp_path / "a.prj").write_text(text, encoding=encoding)
    assert_is_the_house(load(tmp_path, population="a.shp"))
    (tmp_path / "a.prj").write_text(text[:99], encoding=encoding)
    assert "its .prj is no CRS" in refusal(tmp_path, population="a.shp")


@pytest.mark.parametrize(("ending", "extra"), [("mid", '"H2","",5,0\n'), ("mif", f"Point {X} {Y}\n")])
def test_a_mif_and_its_mid_must_be_equally_long(tmp_path, ending, extra):
    write_layer(tmp_path / "a.mif", driver="MapInfo File")
    with (tmp_path / f"a.{ending}").open("a") as stream:
        stream.write(extra)
    assert "only 1 of its 2 features" in refusal(tmp_path, population="a.mif")


def test_a_decimal_comma_in_a_dbf_cuts_no_number_short(tmp_path):
    write_layer(tmp_path / "a.shp", encoding="utf-8")
    whole = (tmp_path / "a.dbf").read_bytes()
    assert b" 0.50" in whole
    (tmp_path / "a.dbf").write_bytes(whole.replace(b" 0.50", b" 0,50"))
    assert_is_the_house(load(tmp_path, population="a.shp"))


@pytest.mark.parametrize("name", ["homes.shp", "homes.zip"])
def test_a_prj_named_in_another_letter_case_is_found(tmp_path, name):
    write_layer(tmp_path / "homes.shp", in_crs(HOUSE, 32636), crs="EPSG:32636", encoding="utf-8")
    (tmp_path / "homes.prj").rename(tmp_path / "Homes.prj")
    parts = list(tmp_path.iterdir())
    with zipfile.ZipFile(tmp_path / "homes.zip", "w") as archive:
        for part in parts:
            archive.write(part, part.name)
    assert_is_the_house(load(tmp_path, population=name))


def test_a_layers_columns_named_as_a_geopackages_own_are_carried(tmp_path):
    write_layer(tmp_path / "a.shp", properties={"people": 3.0, "FID": "a", "geom": "b"})
    assert load(tmp_path, population="a.shp").extra_columns["population"] == {"FID_2": ["a"], "geom_2": ["b"]}
