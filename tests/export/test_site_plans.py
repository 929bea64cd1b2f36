import ezdxf
import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely
from affine import Affine
from PIL import Image
from pyproj import Transformer

from geo_risk import load_study
from geo_risk.common.errors import InputError

X, Y = 500000, 6180000


@pytest.fixture
def read_plan(make_study, tmp_path):
    """The plan's file lies in `tmp_path`."""

    def read(file, keys="", crs="EPSG:32637", at=(X, Y)):
        toml = (
            f"method = 'mchs-533'\ncrs = '{crs}'\n[wind]\ncalm_percent = 100\n[layers]\nequipment = 'equipment.csv'\n"
            f"[layers.site_plan]\npath = '../{file}'\n{keys}"
        )
        return load_study(
            make_study(toml, equipment=f"id,type,substance,volume_m3,x,y\nT,tank,diesel,50,{at[0]},{at[1]}")
        )

    return read


def dotted():
    """White, 100 × 60, with a red dot about the pixel corner (70, 20)."""
    image = Image.new("RGB", (100, 60), "white")
    image.paste("red", (67, 17, 73, 23))
    return image


def dot_of(study):
    picture = study.site_plan.picture
    red, green, _, alpha = np.moveaxis(np.asarray(picture.image), -1, 0)
    rows, columns = np.nonzero((red > 200) & (green < 128) & (alpha > 128))
    return picture.transform @ (columns.mean() + 0.5, rows.mean() + 0.5)


@pytest.mark.parametrize(
    ("file", "beside"), [("p.png", "p.pgw"), ("p.jpg", "p.jgw"), ("p.jpeg", "p.wld"), ("p.tif", "p.tfw")]
)
def test_a_world_file_gives_the_centre_of_the_first_pixel(read_plan, tmp_path, file, beside):
    dotted().save(tmp_path / file)
    (tmp_path / beside).write_text(f"2,0\r\n0\r\n0\r\n-2,0\r\n{X - 99}\r\n{Y + 59}\r\n")
    study = read_plan(file)
    assert dot_of(study) == pytest.approx((X - 100 + 140, Y + 60 - 40), abs=0.3)
    assert (tmp_path / beside).resolve() in study.checksums


def test_two_control_points_turn_and_scale_a_picture_on_a_local_plan(read_plan, tmp_path):
    dotted().save(tmp_path / "p.png")
    # The picture's top edge runs up the plan, so its rows run to the right.
    study = read_plan("p.png", "control_points = [[0, 0, 10, 10], [100, 0, 10, 60]]", "local", (20, 30))
    assert dot_of(study) == pytest.approx((10 + 20 / 2, 10 + 70 / 2))


def test_a_geotiff_in_another_crs_is_warped(read_plan, tmp_path):
    x, y = Transformer.from_crs(32637, 3035, always_xy=True).transform(X, Y)
    where = {"crs": "EPSG:3035", "transform": Affine(1, 0, x - 70, 0, -1, y + 20)}
    with rasterio.open(tmp_path / "p.tif", "w", "GTiff", 100, 60, 3, dtype="uint8", **where) as file:
        file.write(np.moveaxis(np.asarray(dotted()), -1, 0))
    assert dot_of(read_plan("p.tif")) == pytest.approx((X, Y), abs=0.3)


def test_a_vector_layer_keeps_its_own_crs(read_plan, tmp_path):
    fence = shapely.box(X - 50, Y - 20, X + 50, Y + 20)
    gpd.GeoSeries([fence], crs=32637).to_crs(4326).to_file(tmp_path / "p.gpkg")
    assert read_plan("p.gpkg").site_plan.drawing.shapes[0].bounds == pytest.approx(fence.bounds, abs=0.01)


def drawing(tmp_path, units, x=0, y=0):
    plan = ezdxf.new(units=units)
    plan.blocks.new("tank").add_circle((0, 0), 5)
    plan.layers.add("draft").off()
    plan.modelspace().add_blockref("tank", (x + 20, y + 10), {"xscale": 2, "yscale": 2, "layer": "tanks"})
    plan.modelspace().add_line((0, 0), (9e6, 9e6), {"layer": "draft"})
    plan.modelspace().add_mtext("Парк\\P№ 1", {"insert": (x + 20, y + 10)})
    plan.saveas(tmp_path / "p.dxf")


def test_a_dxf_shows_its_blocks_and_texts_but_not_its_hidden_layers(read_plan, tmp_path):
    drawing(tmp_path, ezdxf.units.M)
    plan = read_plan("p.dxf", f"control_points = [[20, 10, {X}, {Y}], [21, 10, {X}, {Y + 3}]]").site_plan.drawing
    assert (plan.layers, plan.texts) == (("tanks", "0"), ("", "Парк № 1"))
    assert plan.shapes[0].bounds == pytest.approx((X - 30, Y - 30, X + 30, Y + 30), abs=0.05)


def test_a_survey_in_metres_on_a_millimetre_template_is_read_with_a_warning(read_plan, tmp_path):
    drawing(tmp_path, ezdxf.units.MM, X, Y)
    study = read_plan("p.dxf")
    assert study.site_plan.drawing.shapes[1].coords[0] == (X + 20, Y + 10)
    assert any("read in metres" in str(warning) for warning in study.notes.warnings())


@pytest.mark.parametrize(
    ("file", "keys", "message"),
    [
        ("p.dxf", "", "far from the equipment.*control_points"),
        ("p.dxf", "layer = 'walls'", "nothing to draw on layer 'walls'; its layers are 0, draft, tanks"),
        ("loop.dxf", "", "block that holds itself"),
        ("p.png", "", "world file.*control_points"),
        ("p.png", "control_points = [[0, 0, 1, 1], [0, 0, 2, 2]]", "two different places"),
        ("text.png", "", "cannot be read as a picture"),
        ("text.tif", "", "cannot be read as a picture"),
        ("text.dxf", "", "cannot be read as a DXF"),
        ("text.dwg", "", "save it as DXF"),
    ],
)
def test_a_plan_that_cannot_be_placed_is_a_clear_error(read_plan, tmp_path, file, keys, message):
    drawing(tmp_path, ezdxf.units.M)
    dotted().save(tmp_path / "p.png")
    loop = ezdxf.new()
    loop.blocks.new("a").add_blockref("a", (0, 0))
    loop.modelspace().add_blockref("a", (0, 0))
    loop.saveas(tmp_path / "loop.dxf")
    (tmp_path / f"text.{file[-3:]}").write_text("not a plan")
    with pytest.raises(InputError, match=f"{file}: .*{message}"):
        read_plan(file, keys)
