import numpy as np
import pytest
import rasterio
import shapely
from pyproj import Geod, Transformer
from rasterio.transform import Affine

from geo_risk import assess
from tests.support.inputs import X, Y, column, load, refusal, square, warnings_of


def write_raster(path, values, crs="EPSG:32637", cell=100, centre=(X, Y), site_crs=32637, nodata=None):
    values = np.asarray(values, dtype="float32")
    x, y = Transformer.from_crs(site_crs, crs, always_xy=True).transform(*centre)
    rows, columns = values.shape
    place = Affine(cell, 0, x - cell * columns / 2, 0, -cell, y + cell * rows / 2)
    with rasterio.open(path, "w", "GTiff", columns, rows, 1, crs, place, "float32", nodata) as raster:
        raster.write(values, 1)


def total(study):
    return sum(column(study, "population", "people"))


@pytest.mark.parametrize(
    ("crs", "cell"), [("EPSG:32637", 7), ("ESRI:54009", 100), ("EPSG:4326", 1 / 1200), ("EPSG:3857", 2000)]
)
def test_head_counts_are_conserved_whatever_the_grid(tmp_path, crs, cell):
    values = np.random.default_rng(1).integers(0, 9, (20, 30)).astype(float)
    write_raster(tmp_path / "a.tif", values, crs, cell)
    study = load(tmp_path, population="a.tif")
    assert total(study) == values.sum()
    cells = column(study, "population", "geometry")
    assert shapely.union_all(cells).area == pytest.approx(shapely.area(cells).sum(), rel=1e-9)
    assert (study.population_within_m, warnings_of(study)) == (None, "")


def test_a_cell_lies_where_the_raster_says_and_no_data_is_nobody(tmp_path):
    write_raster(tmp_path / "a.tif", [[0, 5], [9999, np.nan]], nodata=9999)
    (row,) = load(tmp_path, population='{ path = "a.tif", defaults = { use = "staff" } }').layers["population"]
    assert (row.people, row.use, row.geometry.bounds) == (5, "staff", (X, Y, X + 100, Y + 100))


def test_densities_go_by_true_area(tmp_path):
    write_raster(tmp_path / "a.tif", np.full((10, 10), 2000), "EPSG:4326", 0.001, (39, 56), 4326)
    files = {"equipment.csv": "type,lon,lat\ncustom,39,56"}
    study = load(tmp_path, files, population='{ path = "a.tif", values = "density_per_km2" }')
    area_m2 = Geod(ellps="WGS84").geometry_area_perimeter(shapely.box(38.995, 55.995, 39.005, 56.005))[0]
    assert total(study) == pytest.approx(2000 * area_m2 / 1e6, rel=2e-3)


def test_a_polygon_may_give_a_density(tmp_path):
    table = f'density_per_ha,wkt\n50,"{square(X, Y, 200)}"'
    assert total(load(tmp_path, {"population.csv": table})) == 200
    assert "no area; give people" in refusal(tmp_path, {"population.csv": f"density_per_ha,x,y\n50,{X},{Y}"})


@pytest.mark.parametrize("cell", [20, 500])
def test_exposure_does_not_depend_on_the_resolution(tmp_path, cell):
    write_raster(tmp_path / "a.tif", np.full((1000 // cell,) * 2, 0.01 * cell**2), cell=cell)
    files = {"scenarios.csv": "equipment,outcome,frequency_per_year,radius_m\nT1,zone,1e-5,150"}
    exposure = assess(load(tmp_path, files, population="a.tif"), cores=1).exposure
    assert exposure.people.max() == pytest.approx(0.01 * np.pi * 150**2, rel=0.01)


def write_sparse(path, size, crs, place, *windows):
    options = {"tiled": True, "sparse_ok": True, "compress": "deflate", "blockxsize": 512, "blockysize": 512}
    with rasterio.open(path, "w", "GTiff", *size, 1, crs, place, "float32", **options) as raster:
        for (top, bottom), (left, right) in windows:
            raster.write(np.ones((bottom - top, right - left), "float32"), 1, window=((top, bottom), (left, right)))


def test_of_a_country_only_the_ground_near_the_site_is_read(tmp_path):
    place = Affine(100, 0, X - 2e6, 0, -100, Y + 2e6)
    write_sparse(tmp_path / "a.tif", (40_000, 40_000), "EPSG:32637", place, ((19_850, 20_150),) * 2)
    study = load(tmp_path, population="a.tif")
    # A cell touches the circle if its corner nearest to the site lies inside.
    corners = np.arange(150) * 100
    assert total(study) == 4 * (np.hypot(*np.meshgrid(corners, corners)) <= 10_000).sum()
    assert study.population_within_m == 10_000
    assert "people within 10 km were read; see within_m" in warnings_of(study)
    assert total(load(tmp_path, population='{ path = "a.tif", within_m = 50 }')) == 4


def test_a_world_raster_is_read_on_both_sides_of_the_180th_meridian(tmp_path):
    place = Affine(0.01, 0, -180, 0, -0.01, 90)
    rows = (2399, 2401)
    write_sparse(tmp_path / "a.tif", (36_000, 18_000), "EPSG:4326", place, (rows, (0, 3)), (rows, (35_998, 36_000)))
    assert total(load(tmp_path, {"equipment.csv": "type,lon,lat\ncustom,179.999,66"}, "", population="a.tif")) == 10


def test_too_many_cells_near_the_site_are_refused(tmp_path):
    write_sparse(tmp_path / "a.tif", (40_000, 40_000), "EPSG:32637", Affine(1, 0, X - 2e4, 0, -1, Y + 2e4))
    assert "set within_m" in refusal(tmp_path, population="a.tif")


def test_an_unmarked_no_data_value_is_not_taken_for_people(tmp_path):
    write_raster(tmp_path / "a.tif", [[3, -200]])
    study = load(tmp_path, population="a.tif")
    assert total(study) == 3
    assert "negative values" in warnings_of(study)
    write_raster(tmp_path / "a.tif", [[3, 3e38]])
    assert "mark that value as no data" in refusal(tmp_path, population="a.tif")


def test_a_raster_of_another_place(tmp_path):
    write_raster(tmp_path / "a.tif", [[3]], centre=(X, Y + 1000))
    assert "does not cover all the equipment" in warnings_of(load(tmp_path, population="a.tif"))
    write_raster(tmp_path / "a.tif", [[3]], centre=(X, Y + 500_000))
    assert "does not reach within 10 km" in refusal(tmp_path, population="a.tif")
