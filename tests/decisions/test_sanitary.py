from math import cos, pi, sqrt

import pytest
from shapely import Point

from geo_risk import InputError

COMPASS = ("n", "ne", "e", "se", "s", "sw", "w", "nw")
ROSE = "from,percent,speed_m_s\n" + "".join(
    f"{point},{percent},3\n" for point, percent in zip(COMPASS, (10, 10, 10, 10, 10, 10, 30, 10), strict=True)
)


def zones_of(result):
    return {zone["zone"]: zone for zone in result.summary()["sanitary_zones"]}


def test_three_zones_round_a_square(run_site, box, near):
    result = run_site(
        "[sanitary_zone]\nsite_class = 4",
        calm=20,
        wind=ROSE,
        zones=[("T1", 1e-7, 200)],
        boundary=f"wkt\n{box(-50, -50, 50, 50)}\n",
        population="id,use,people,wkt\n"
        f"half,residential,40,{box(-160, -10, -140, 10)}\n"
        "east,residential,7,POINT (280 0)\nshop,public,90,POINT (0 100)\nschool,sensitive,90,POINT (0 -180)\n",
    )
    normative, windy, needed = zones_of(result).values()
    ring_m2 = 4 * 100 * 100 + pi * 100**2
    assert normative["area_m2"] == near(ring_m2, 1e-3)
    assert (normative["homes"], normative["residents"], normative["sensitive_places"]) == (1, near(20), 0)
    assert normative["risk_beyond_m2"] == near(pi * 200**2 - 100**2 - ring_m2, 0.005)
    # A west wind blows 30 % of the time against an even 12.5 %, and stretches the zone to the east.
    assert [windy[f"{point}_m"] for point in COMPASS] == near([100, 100, 240, 100, 100, 100, 100, 100])
    assert result.table("sanitary_zones").geometry[1].bounds == near((-150, -150, 290, 150), 1e-3)
    assert (windy["homes"], windy["residents"]) == (2, near(27))
    assert windy["risk_beyond_m2"] < normative["risk_beyond_m2"]
    # From the corner, 22.5° off the diagonal, to the circle.
    along = 50 * sqrt(2) * cos(pi / 8)
    corner_m = sqrt(along**2 + 200**2 - 2 * 50**2) - along
    assert [needed[f"{point}_m"] for point in COMPASS] == near([150, corner_m] * 4, 0.003)
    assert (needed["residents"], needed["sensitive_places"]) == (near(40), 1)


def test_the_wind_correction_follows_true_north(run_site, box):
    keys = "north_deg = 90\n[sanitary_zone]\nwidth_m = 100"
    result = run_site(keys, calm=0, wind=ROSE, zones=[("T1", 1e-7, 20)], boundary=f"wkt\n{box(-50, -50, 50, 50)}\n")
    windy = result.table("sanitary_zones").geometry[1]
    assert (windy.contains(Point(0, -280)), windy.contains(Point(280, 0))) == (True, False)
    found = zones_of(result)
    assert (found["risk_based_zone"]["area_m2"], found["normative_zone"]["risk_beyond_m2"]) == (0, 0)
    assert found["normative_zone"]["residents"] is None


def test_a_class_with_no_boundary_is_warned_of(run_site):
    summary = run_site('[sanitary_zone]\nsite_class = "iii"', zones=[("T1", 1e-7, 20)]).summary()
    assert "sanitary_zones" not in summary
    assert any("No sanitary zone was drawn" in warning for warning in summary["warnings"])


@pytest.mark.parametrize("keys", ["site_class = 6", "site_class = 2\nwidth_m = 10"])
def test_a_faulty_class_is_refused(run_site, keys):
    with pytest.raises(InputError, match="site_class"):
        run_site(f"[sanitary_zone]\n{keys}", zones=[("T1", 1e-7, 20)])
