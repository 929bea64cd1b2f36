import ezdxf
import pytest
import shapely

from tests.support.inputs import X, Y, column, load, refusal, square, warnings_of

CORNERS = shapely.from_wkt(square(X, Y, 20)).exterior.coords[:-1]
ON_HOMES = {"layer": "Дома"}
HOMES = '{ path = "a.dxf:Дома", defaults = { people = 3 } }'


def draw(path, units, scale=1):
    drawing = ezdxf.new("R2000", units=units)
    space, corners = drawing.modelspace(), [(x * scale, y * scale) for x, y in CORNERS]
    space.add_lwpolyline(corners, close=True, dxfattribs={"layer": "homes"})
    space.add_hatch(dxfattribs={"layer": "homes"}).paths.add_polyline_path(corners)
    space.add_text("House", dxfattribs={"layer": "homes"})
    space.add_line(corners[0], corners[2], dxfattribs={"layer": "axes"})
    drawing.saveas(path)


def test_a_closed_polyline_of_a_drawing_is_one_polygon_whatever_is_hatched_or_written_on_it(tmp_path):
    draw(tmp_path / "a.dxf", ezdxf.units.M)
    study = load(tmp_path, population='{ path = "a.dxf:homes", defaults = { people = 3 } }')
    assert [(row.people, row.geometry.area) for row in study.layers["population"]] == [(3, 400)]
    assert "name one of axes, homes" in refusal(tmp_path, bunds="a.dxf")
    assert "found a line that is not closed" in refusal(tmp_path, bunds="a.dxf:axes")


def test_a_drawing_in_millimetres_must_be_confirmed(tmp_path):
    draw(tmp_path / "a.dxf", ezdxf.units.MM, 1000)
    assert 'set unit = "mm"' in refusal(tmp_path, bunds="a.dxf:homes")
    study = load(tmp_path, bunds='{ path = "a.dxf:homes", unit = "mm" }')
    assert study.layers["bunds"][0].geometry.area == pytest.approx(400)


def russian_drawing(version="R2018"):
    drawing = ezdxf.new(version, units=ezdxf.units.M)
    drawing.encoding = "cp1251"
    drawing.modelspace().add_lwpolyline(CORNERS, close=True, dxfattribs=ON_HOMES)
    return drawing


@pytest.mark.parametrize("version", ["R2000", "R2007", "R2018"])
def test_a_cyrillic_layer_is_found_in_any_version(tmp_path, version):
    russian_drawing(version).saveas(tmp_path / "a.dxf")
    study = load(tmp_path, population=HOMES)
    assert (column(study, "population", "people"), warnings_of(study)) == ([3], "")


@pytest.mark.parametrize("version", ["R2000", "R2018"])
def test_an_entity_that_cannot_be_read_is_refused_only_on_the_layer_asked_for(tmp_path, version):
    drawing = russian_drawing(version)
    polygon = drawing.modelspace().add_mpolygon(dxfattribs={"layer": "Газон"})
    polygon.paths.add_polyline_path(CORNERS)
    drawing.saveas(tmp_path / "a.dxf")
    assert column(load(tmp_path, population=HOMES), "population", "people") == [3]
    assert f"entity {polygon.dxf.handle}: found a MPOLYGON" in refusal(tmp_path, bunds="a.dxf:Газон")


def test_shapes_in_a_block_on_another_layer_are_warned_of(tmp_path):
    drawing = russian_drawing()
    drawing.blocks.new("House").add_circle((0, 0), 5, dxfattribs=ON_HOMES)
    drawing.blocks.new("Street").add_blockref("House", (0, 0))
    drawing.modelspace().add_blockref("Street", (X + 50, Y))
    drawing.modelspace().add_blockref("House", (X + 90, Y), dxfattribs=ON_HOMES)
    drawing.saveas(tmp_path / "a.dxf")
    study = load(tmp_path, population=HOMES)
    assert column(study, "population", "people") == [3, 3]
    assert warnings_of(study).startswith("a.dxf:Дома (block STREET): has shapes of this layer")


def test_a_shape_drawn_twice_is_warned_of(tmp_path):
    drawing = russian_drawing()
    drawing.modelspace().add_lwpolyline(CORNERS, close=True, dxfattribs=ON_HOMES)
    drawing.saveas(tmp_path / "a.dxf")
    assert "on top of an equal shape" in warnings_of(load(tmp_path, population=HOMES))


def test_a_binary_drawing_is_refused_with_what_to_save(tmp_path):
    russian_drawing().saveas(tmp_path / "a.dxf", fmt="bin")
    assert "save it as an ASCII DXF" in refusal(tmp_path, population=HOMES)
