import math

import fiona
import pytest
from pyproj import Geod, Transformer

from tests.support.inputs import X, Y, centres, load, refusal, warnings_of

EARTH = Geod(ellps="WGS84")
MOSCOW, KOTKA = (37.6, 55.75), (26.9, 60.5)
REGIONAL = "+proj=tmerc +lat_0=0 +lon_0=38.48333333333 +k=1 +x_0=2250000 +y_0=-5712900.566 +ellps=krass +units=m"
SHIFTED = f"{REGIONAL} +towgs84=23.57,-140.95,-79.8,0,0.35,0.79,-0.22"


def points(*places, names="x,y"):
    return f"type,{names}\n" + "".join(f"custom,{x},{y}\n" for x, y in places)


def projected(crs, *places):
    return [Transformer.from_crs(4326, crs, always_xy=True).transform(*place) for place in places]


def gap(study):
    x0, y0, x1, y1 = centres(study, "equipment")
    return x1 - x0, y1 - y0


@pytest.mark.parametrize(
    ("crs", "site", "results"),
    [
        ("EPSG:32637", MOSCOW, "EPSG:32637"),
        ("EPSG:28407", MOSCOW, "EPSG:28407"),
        ("EPSG:3067", KOTKA, "EPSG:3067"),
        (SHIFTED, MOSCOW, "+proj=tmerc"),
        ("EPSG:4326", MOSCOW, "EPSG:32637"),
        ("EPSG:4326", (-58.4, -34.6), "EPSG:32721"),
        ("EPSG:3857", KOTKA, "EPSG:32635"),
        ("EPSG:3035", MOSCOW, "EPSG:32637"),
        ("EPSG:2263", (-74.0, 40.7), "EPSG:32618"),
        ("+proj=utm +zone=37 +datum=WGS84 +axis=wnu", MOSCOW, "EPSG:32637"),
    ],
)
def test_results_are_in_true_unmirrored_metres(tmp_path, crs, site, results):
    north_east = EARTH.fwd(*site, 45, 1000)[:2]
    study = load(tmp_path, {"equipment.csv": points(*projected(crs, site, north_east))}, f'crs = "{crs}"')
    assert study.frame.name.startswith(results)
    assert math.hypot(*gap(study)) == pytest.approx(1000, rel=1e-3)
    bearing = math.atan2(*gap(study)) - study.frame.north_rad(*centres(study, "equipment")[:2])
    assert math.degrees(bearing) == pytest.approx(45, abs=0.02)
    assert ("so the results are in" in warnings_of(study)) == (not crs.startswith(results))


def test_a_site_astride_the_180th_meridian(tmp_path):
    ring = "179.999 66, -179.999 66, -179.999 66.001, 179.999 66.001, 179.999 66"
    files = {
        "equipment.csv": points((179.999, 66), (-179.999, 66), names="lon,lat"),
        "population.csv": f'people,wkt\n5,"POLYGON (({ring}))"',
    }
    study = load(tmp_path, files, "")
    width = EARTH.inv(179.999, 66, -179.999, 66)[2]
    assert math.hypot(*gap(study)) == pytest.approx(width, rel=1e-3)
    height = EARTH.inv(180, 66, 180, 66.001)[2]
    assert study.layers["population"][0].geometry.area == pytest.approx(width * height, rel=2e-3)


def test_a_site_too_wide_for_its_zone_gets_a_mercator_of_its_own(tmp_path):
    study = load(tmp_path, {"equipment.csv": points((36.5, 55), (47, 55), names="lon,lat")}, "")
    assert "+proj=tmerc" in study.frame.name
    assert "+lon_0=41.75" in study.frame.name
    assert math.hypot(*gap(study)) == pytest.approx(EARTH.inv(36.5, 55, 47, 55)[2], rel=1e-3)
    assert "off by" not in warnings_of(study)


def test_a_site_too_wide_for_any_map_states_its_error(tmp_path):
    # 8° from the middle on the equator the scale is sec 8° = 1.0098, and half of that is made up for.
    study = load(tmp_path, {"equipment.csv": points((30, 0), (46, 0), names="lon,lat")}, "")
    assert "off by up to 0.49 %" in warnings_of(study)


def test_a_local_plan_turns_north_as_told_and_takes_geojson_for_metres(tmp_path):
    text = '{"type": "Feature", "properties": {"people": 1}, "geometry": {"type": "Point", "coordinates": [30, 40]}}'
    files = {"equipment.csv": points((0, 0)), "population.geojson": text}
    study = load(tmp_path, files, 'crs = "local"\nnorth_deg = 30')
    assert (study.frame.name, centres(study, "population")) == ("local", [30, 40])
    assert study.frame.north_rad(0, 0) == pytest.approx(math.pi / 6)


def test_surveyors_x_is_the_northing_where_only_that_fits(tmp_path):
    ((east, north),) = projected(28407, MOSCOW)
    study = load(tmp_path, {"equipment.csv": points((north, east))}, "crs = 28407")
    assert centres(study, "equipment") == [east, north]
    assert "x was read as the northing" in warnings_of(study)


def test_where_both_orders_fit_a_northing_first_system_the_user_is_asked(tmp_path):
    files = {"equipment.csv": points((6_650_000, 6_350_000))}
    assert "set swap_xy = true" in warnings_of(load(tmp_path, files, "crs = 28406"))
    study = load(tmp_path, files, "crs = 28406", equipment='{ path = "equipment.csv", swap_xy = true }')
    assert (centres(study, "equipment"), warnings_of(study)) == ([6_350_000, 6_650_000], "")


def write_shapefile(path, crs, x, y):
    with fiona.open(path, "w", schema={"geometry": "Point", "properties": {"people": "int"}}, crs=crs) as layer:
        layer.write({"geometry": {"type": "Point", "coordinates": (x, y)}, "properties": {"people": 1}})


def test_a_prj_that_lost_the_datum_shift_of_the_study_is_not_moved_by_it(tmp_path):
    (place,) = projected(SHIFTED, MOSCOW)
    write_shapefile(tmp_path / "a.shp", SHIFTED, *place)
    assert "TOWGS84" not in (tmp_path / "a.prj").read_text()
    study = load(tmp_path, {"equipment.csv": points(place)}, f'crs = "{SHIFTED}"', population="a.shp")
    assert (centres(study, "population"), warnings_of(study)) == (list(place), "")


def test_an_unknown_datum_shift_is_warned_of_until_it_is_given(tmp_path):
    write_shapefile(tmp_path / "a.shp", SHIFTED, *projected(SHIFTED, MOSCOW)[0])
    files = {"equipment.csv": points(MOSCOW, names="lon,lat")}
    assert "may lie 100 m or more off" in warnings_of(load(tmp_path, files, population="a.shp"))
    study = load(tmp_path, files, population=f'{{ path = "a.shp", crs = "{SHIFTED}" }}')
    assert centres(study, "population") == pytest.approx(centres(study, "equipment"), abs=0.05, rel=0)
    assert warnings_of(study) == ""


UTM = 'crs = "EPSG:32637"'


@pytest.mark.parametrize(
    ("keys", "equipment", "population", "message"),
    [
        ("", points((X, Y)), None, "equipment.csv: has no CRS"),
        (UTM, points((Y, X)), None, "x and y look swapped"),
        (UTM, points((X, Y)), f"x,y,people\n{Y},{X},1", "x and y look swapped"),
        (UTM, points(MOSCOW[::-1], names="lon,lat"), None, "x and y look swapped"),
        ("", points((55, 131), names="lon,lat"), None, "x and y look swapped"),
        ("", points(MOSCOW, names="lon,lat"), "lon,lat,people\n55.75,37.6,1", "x and y look swapped"),
        ("crs = 28407", points((412_000, Y)), None, "the zone's number"),
        (UTM, points((7_412_000, Y)), None, "the zone's number"),
        ("crs = 4326", points((X, Y)), None, "cannot be degrees"),
        (UTM, points((X, Y), names="lon,lat"), None, "cannot be degrees"),
        (UTM, points((37.6175, 55.7558)), None, "look like degrees"),
        (UTM, points((X, Y)), f"x,y,people\n{X},{Y - 500_000},1", "lies 500 km from all equipment"),
        ('crs = "local"', points(MOSCOW, names="lon,lat"), None, "a local plan has no place on the Earth"),
        ('crs = "EPSG:99999"', points((X, Y)), None, "key crs: found the CRS 'EPSG:99999'"),
        ('crs = "Moscow"', points((X, Y)), None, "key crs: found the CRS 'Moscow'"),
        (UTM, 'type,wkt\ncustom,"POINT (nan 5)"', None, "line 2"),
    ],
)
def test_coordinates_that_cannot_be_right_are_refused(tmp_path, keys, equipment, population, message):
    files = {"equipment.csv": equipment} | ({"population.csv": population} if population else {})
    assert message in refusal(tmp_path, files, keys)


def test_people_far_from_all_equipment_are_warned_of(tmp_path):
    assert "20 km at the nearest" in warnings_of(load(tmp_path, {"population.csv": f"x,y,people\n{X},{Y + 20_000},1"}))
    one_stray = f"id,x,y,people\nA,{X},{Y},1\nB,{X},{Y // 10},1"
    assert warnings_of(load(tmp_path, {"population.csv": one_stray})).startswith("B: lies far from all equipment")


def test_an_item_far_from_everything_else_is_warned_of(tmp_path):
    study = load(tmp_path, {"equipment.csv": points((X, Y), (X + 50, Y), (X, Y // 10))})
    assert warnings_of(study).startswith("3: lies over 100 km from all other equipment")
