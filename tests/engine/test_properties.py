"""What must hold on any site."""

from functools import cache

import numpy as np
import pyproj
import pytest
import shapely
from shapely import affinity

from geo_risk import assess
from tests.support.sites import CENTRE, CRS, LEVELS, probe_points, random_site, study_of, with_geometry

seeds = pytest.mark.parametrize("seed", [11, 12])


@cache
def plain(seed):
    return assess(study_of(random_site(seed)))


def assert_same_risk(found, expected, rel=0.005):
    above = expected >= min(LEVELS)
    assert above.sum() > 30
    assert found[above] == pytest.approx(expected[above], rel=rel, abs=0)


def assert_same_totals(result, other, rel):
    for column in ("area_m2", "people"):
        assert list(result.exposure[column]) == pytest.approx(list(other.exposure[column]), rel=rel, abs=0)
    assert result.summary()["collective_risk"] == pytest.approx(other.summary()["collective_risk"], rel=rel, abs=0)


@seeds
def test_risk_adds_over_sources(seed):
    site, points = random_site(seed), probe_points(seed)
    parts = [assess(study_of(site, equipment=items)) for items in (site["equipment"][:2], site["equipment"][2:])]
    assert_same_risk(sum(part.risk_at(*points) for part in parts), plain(seed).risk_at(*points))


@seeds
def test_risk_scales_with_frequency(seed):
    site, points = random_site(seed), probe_points(seed)
    scaled = assess(study_of(site, equipment=site["equipment"].assign(frequency_factor=7)))
    assert_same_risk(scaled.risk_at(*points) / 7, plain(seed).risk_at(*points))
    assert scaled.summary()["societal_risk"] == pytest.approx(
        7 * plain(seed).summary()["societal_risk"], rel=1e-6, abs=0
    )


@pytest.mark.parametrize(("seed", "degrees"), [(11, 135), (12, 20)])
def test_turning_site_and_rose_together_turns_the_field(seed, degrees):
    site, points = random_site(seed), probe_points(seed)
    turned = with_geometry(site, lambda layer: layer.set_geometry(layer.rotate(-degrees, CENTRE)))
    rose = site["wind"]["rose"]
    turned["wind"] = {**site["wind"], "rose": rose.assign(**{"from": (rose["from"] + degrees) % 360})}
    result = assess(study_of(turned))
    moved = shapely.get_coordinates(affinity.rotate(shapely.multipoints(points.T), -degrees, CENTRE)).T
    assert_same_risk(result.risk_at(*moved), plain(seed).risk_at(*points))
    assert_same_totals(result, plain(seed), 0.01)


@pytest.mark.parametrize(
    "crs",
    [
        "EPSG:4326",
        "EPSG:3857",
        "EPSG:3035",
        # True metres, but its y axis points 30° off north.
        "+proj=omerc +lat_0=55.76 +lonc=39 +alpha=40 +gamma=10 +k=0.9996 +datum=WGS84 +units=m",
    ],
)
def test_the_crs_changes_nothing(crs):
    result, points = assess(study_of(with_geometry(random_site(11), lambda layer: layer.to_crs(crs)))), probe_points(11)
    moved = pyproj.Transformer.from_crs(CRS, result.contours.crs, always_xy=True).transform(*points)
    assert_same_risk(result.risk_at(*moved), plain(11).risk_at(*points))
    assert_same_totals(result, plain(11), 0.01)


@seeds
def test_halving_the_cells_moves_areas_and_counts_by_under_one_per_cent(seed):
    finer = assess(study_of(random_site(seed), grid={"cell_size_m": 2, "levels": LEVELS}))
    assert_same_totals(plain(seed), finer, 0.01)


@seeds
def test_people_inside_and_outside_make_the_total(seed):
    result = plain(seed)
    people, bands = result.table("population"), result.table("risk_bands")
    for level, inside in zip(result.exposure.level, result.exposure.people, strict=True):
        area = shapely.union_all(bands[bands.min_risk >= level].geometry)
        outside = (people.people * people.difference(area).area / people.area).sum()
        assert inside + outside == pytest.approx(random_site(seed)["population"].people.sum(), rel=1e-4)


@seeds
def test_collective_risk_is_the_area_under_fn(seed):
    summary = plain(seed).summary()
    n, frequency = np.array([(step["n"], step["frequency"]) for step in summary["fn_curve"]]).T
    assert (np.diff(n) > 0).all()
    assert np.diff(n, prepend=0) @ frequency == pytest.approx(summary["collective_risk"], rel=1e-6, abs=0)


@seeds
def test_collective_risk_is_the_field_summed_over_the_people(seed):
    result, total = plain(seed), 0.0
    for home in result.table("population").itertuples():
        west, south, east, north = home.geometry.bounds
        x, y = np.meshgrid(np.arange(west, east, 0.3), np.arange(south, north, 0.3))
        inside = shapely.contains_xy(home.geometry, x, y)
        total += home.people * home.hours_per_day / 24 * result.risk_at(x[inside], y[inside]).mean()
    assert result.summary()["collective_risk"] == pytest.approx(total, rel=0.01, abs=0)


@seeds
def test_bands_are_valid_and_do_not_overlap(seed):
    bands = plain(seed).table("risk_bands")
    assert bands.is_valid.all()
    assert bands.area.sum() == pytest.approx(bands.union_all().area, rel=1e-9)
    assert bands.area.sum() == pytest.approx(plain(seed).exposure.area_m2.max(), rel=1e-9)
