"""The jet fire, the fireball and the vessel burst as rows of the `scenarios` layer."""

from math import atan, exp, hypot, log, pi, sqrt
from statistics import NormalDist

import pytest

from geo_risk import assess, load_study
from geo_risk.common.bundled import bundled_folder
from geo_risk.common.errors import InputError
from tests.support.formulas import worked_out
from tests.support.gas_site import GasSite, west_wind

CUSTOM = {"type": "custom"}


def near(value, rel=1e-3):
    return pytest.approx(value, rel=rel, abs=0)


@pytest.mark.parametrize(
    ("columns", "factor"), [({"substance": "gas"}, 12.5), ({"above_liquid": True}, 13.5), ({}, 15.0)]
)
def test_a_horizontal_jet_is_as_long_as_its_phase_makes_it(columns, factor):
    site = GasSite(CUSTOM, scenario={"outcome": "jet_fire", "rate_kg_s": 32, "direction": "horizontal", **columns})
    assert site.result.risk_at(0, 0.99 * 4 * factor) == near(1e-4 / 12, 0.02)  # 32^0.4 = 4
    assert site.result.risk_at(0, 1.01 * 4 * factor) < 1e-4 / 1000


def test_an_upright_jet_radiates_as_a_cylinder():
    site = GasSite(CUSTOM, scenario={"outcome": "jet_fire", "rate_kg_s": 32, "direction": "upright"})
    # Mudan's view factors of an upright cylinder, 60 m by 9 m, from 20 m.
    h, s = 60 / 4.5, 20 / 4.5
    a, b, ratio = (h * h + s * s + 1) / (2 * s), (1 + s * s) / (2 * s), (s - 1) / (s + 1)
    top = atan(sqrt((a + 1) / (a - 1) * ratio)) / sqrt(a * a - 1)
    vertical = (atan(h / sqrt(s * s - 1)) - h * atan(sqrt(ratio)) + a * h * top) / (pi * s)
    level = ((b - 1 / s) / sqrt(b * b - 1) * atan(sqrt((b + 1) / (b - 1) * ratio)) - (a - 1 / s) * top) / pi
    flux = 200 * hypot(vertical, level) * exp(-7e-4 * 15.5)
    exposure = 5 + (site.value("jet fire", "Distance from the jet") - 20) / 5
    expected = 1e-4 * NormalDist().cdf(-17.8 + 2.56 * log(exposure * flux ** (4 / 3)))
    assert site.result.risk_at(20, 0) == near(expected, 0.01)


def test_a_jet_takes_its_pressure_from_the_item():
    item = {"type": "pressure_vessel", "substance": "gas", "volume_m3": 1, "gauge_pressure_kpa": 1898.675}
    site = GasSite(item, scenario={"outcome": "jet_fire", "name": "own", "hole_mm": 50})
    rate = 0.8 * 0.68473 * 2e6 * sqrt(0.020 / (8.31446 * 293.15)) * pi * 0.05**2 / 4
    assert site["own"].consequence.release.rate_kg_s == near(rate)
    assert [case.share for case in site["own"].consequence.cases] == near([0.67, 0.33])


@pytest.mark.parametrize(
    ("method", "substance", "power"),
    [("mchs-533", "lng", 450), ("mchs-533", "hydrogen", 330), ("mchs-533", "lpg", 350), ("mchs-404", "lng", 350)],
)
def test_only_order_533_has_a_fireball_for_each_fuel(method, substance, power):
    site = GasSite(CUSTOM, scenario={"outcome": "fireball", "mass_kg": 1000, "substance": substance}, method=method)
    d = 6.48 * 1000**0.325
    assert site.value("fireball", "Heat flux at 60 m") == near(
        power * d**2 / (4 * (d**2 + 60**2)) * exp(-7e-4 * (hypot(d, 60) - d / 2))
    )


def test_a_tnt_equivalent_kills_as_the_manual_has_it():
    site = GasSite(CUSTOM, scenario={"outcome": "vessel_burst", "tnt_kg": 6677})
    assert 1e-4 - site.result.explain(30, 0)["potential_risk"] == near(1e-4 * NormalDist().cdf(5 - 8.76), 0.1)


def test_a_burst_needs_enough_superheat():
    burst = {"outcome": "vessel_burst", "mass_kg": 4520}
    boiling_at = {t: 101.325 * 10 ** (1000 / 243.15 - 1000 / (t + 273.15)) for t in (39, 41)}  # 0.35 is at 40 °C
    hot, cool = (GasSite(CUSTOM, scenario=burst | {"relief_pressure_kpa": boiling_at[t]}) for t in (41, 39))
    assert hot.value("vessel burst", "TNT") == near(71)
    assert cool["vessel burst"].consequence.cases == ()
    assert "too little superheated" in cool.warnings


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ({"outcome": "jet_fire"}, "hole_mm"),
        ({"outcome": "jet_fire", "substance": "hydrogen", "rate_kg_s": 1}, "hole_mm"),
        ({"outcome": "jet_fire", "substance": "gas", "hole_mm": 10}, "gauge_pressure_kpa"),
        ({"outcome": "jet_fire", "substance": "lng", "hole_mm": 10}, "gauge_pressure_kpa"),
        ({"outcome": "fireball", "substance": "chlorine", "mass_kg": 10}, "outcome"),
        ({"outcome": "vessel_burst"}, "mass_kg"),
        ({"outcome": "vessel_burst", "mass_kg": 10, "temperature_c": 60}, "temperature_c"),
    ],
)
def test_what_an_outcome_lacks_is_named(row, column):
    with pytest.raises(InputError) as raised:
        GasSite(CUSTOM, scenario=row)
    assert [problem.column for problem in raised.value.problems] == [column]


def test_the_rail_siding_gives_the_papers_fireball_risk():
    result = assess(load_study(bundled_folder("layers") / "lpg_siding", {"grid.cell_size_m": "50"}), cores=1)
    risks = {row["scenario"]: row["risk"] for row in result.explain(500165, 6180000)["contributions"]}
    assert risks["The tanker fails: fireball"] == near(0.035195e-6 * NormalDist().cdf(5.18 - 5), 0.01)
    assert risks["The tanker fails: flash fire"] == near(0.03477e-6)


@pytest.mark.parametrize(
    "item",
    [
        {"type": "rail_tanker", "substance": "propane", "volume_m3": 50},
        {"type": "tank", "substance": "lng", "volume_m3": 500},
        {"type": "pressure_vessel", "substance": "hydrogen", "volume_m3": 5, "gauge_pressure_kpa": 3000},
        {"type": "pressure_vessel", "substance": "ammonia", "volume_m3": 5, "shutoff_s": 60},
        {"type": "pump", "substance": "butane", "gauge_pressure_kpa": 900, "pipe_diameter_mm": 80, "flow_m3_h": 20},
        {"type": "dispenser", "substance": "lpg"},
    ],
)
@pytest.mark.parametrize("options", [{}, {"fireball_model": "gost-1998", "cloud_blast": "tnt"}])
def test_every_printed_formula_gives_its_printed_result(item, options):
    steps = []
    for scenario in GasSite(item, method="mchs-533", wind=west_wind(10), options=options).scenarios:
        end = scenario.consequence
        cases = end.cases if end.outcome != "toxic_cloud" else ()
        steps += [*end.calculations, *(step for case in cases for step in case.footprint.calculations())]
    steps = [step for step in steps if step.formula]
    assert len({step.formula for step in steps}) > 8
    for step in steps:
        assert worked_out(step) == near(step.result, 1e-4), step
