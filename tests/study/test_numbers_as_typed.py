"""GDAL reads a number up to its first odd character, and says nothing."""

import sqlite3
from contextlib import closing

import pytest

from tests.support.inputs import X, Y, load, refusal, write_layer

MIF = """Version 300
Charset "WindowsCyrillic"
{delimiter}
CoordSys Earth Projection 8, 104, "m", 39, 0, 0.9996, 500000, 0
Columns 3
  name Char(20)
  people {people_type}
  indoor_fraction Decimal(5,2)
Data

{shape}
    Symbol (35,0,12)
"""


def write_mif(folder, row, delimiter=",", people_type="Float", shape=f"Point {X} {Y}"):
    header = f'Delimiter "{delimiter}"' if delimiter else ""
    (folder / "a.mif").write_text(MIF.format(delimiter=header, people_type=people_type, shape=shape), encoding="cp1251")
    (folder / "a.mid").write_bytes(f"{row}\r\n".encode("cp1251"))


def numbers_in(folder, name):
    (row,) = load(folder, population=name).layers["population"]
    return row.people, row.indoor_fraction


@pytest.mark.parametrize(
    ("row", "delimiter"),
    [
        ('"Дом, ""1""",1200,0.5', ","),
        ('"Дом",1 200,"0,5"', ","),
        ('"Дом",1\xa0200,50%,', ","),
        ('"Дом", "1200" ,0.5', ","),
        ('"Дом"\t1,2E3\t0,5', None),
        ('"Дом;1";1 200;0,5', ";"),
    ],
)
@pytest.mark.parametrize("people_type", ["Float", "Integer"])
def test_a_mid_is_read_as_typed(tmp_path, row, delimiter, people_type):
    write_mif(tmp_path, row, delimiter, people_type)
    assert numbers_in(tmp_path, "a.mif") == (1200, 0.5)


@pytest.mark.parametrize(("typed", "people_type"), [("2.5", "Integer"), ("40000", "Smallint")])
def test_a_mid_keeps_a_number_that_its_type_cannot_hold(tmp_path, typed, people_type):
    write_mif(tmp_path, f'"Дом",{typed},0.5', people_type=people_type)
    assert numbers_in(tmp_path, "a.mif") == (float(typed), 0.5)


@pytest.mark.parametrize(
    ("row", "message"),
    [('"Дом",много,0.5', "'много'"), ('"Дом",12,0,5', "line 1 of its .mid has 4 cells for 3 columns")],
)
def test_a_mid_that_cannot_be_read_as_typed_is_refused(tmp_path, row, message):
    write_mif(tmp_path, row)
    assert message in refusal(tmp_path, population="a.mif")


@pytest.mark.parametrize("shape", [f"Point {X:.0f},5 {Y:.0f},5", f"Multipoint 1\n{X:.0f},5 {Y:.0f},5"])
def test_a_decimal_comma_in_a_mifs_coordinates_is_refused(tmp_path, shape):
    write_mif(tmp_path, '"Дом",12,0.5', shape=shape)
    assert "comma in the coordinates" in refusal(tmp_path, population="a.mif")


@pytest.mark.parametrize(("people", "typed", "meant"), [(12.0, "'1 200'", 1200), (12, "2.5", 2.5)])
def test_a_geopackage_is_read_as_typed(tmp_path, people, typed, meant):
    write_layer(tmp_path / "a.gpkg", properties={"people": people, "indoor_fraction": 0.1}, SPATIAL_INDEX="NO")
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as base, base:
        base.execute(f"UPDATE a SET fid = 7, people = {typed}, indoor_fraction = '0,5'")
    assert numbers_in(tmp_path, "a.gpkg") == (meant, 0.5)


@pytest.mark.parametrize(("typed", "meant"), [(b"1 200", 1200), (b"  2.5", 2.5), (b"1.2E3", 1200)])
def test_a_dbf_is_read_as_typed(tmp_path, typed, meant):
    write_layer(tmp_path / "a.shp", properties={"people": 77777, "indoor_fraction": 0.5}, encoding="utf-8")
    whole = (tmp_path / "a.dbf").read_bytes()
    (tmp_path / "a.dbf").write_bytes(whole.replace(b"77777", typed).replace(b" 0.50", b" 0,50"))
    assert b" 0.50" in whole
    assert numbers_in(tmp_path, "a.shp") == (meant, 0.5)
