"""The report prints each formula with its numbers. Worked out again, it must give the result printed beside it."""

import pytest

from tests.support.formulas import worked_out

LINE = "LINESTRING (200 0, 900 0)"
PRESSED = {"gauge_pressure_kpa": 400, "pipe_diameter_mm": 100}
ITEMS = [
    {"type": "tank", "volume_m3": 1000, "hole_height_m": 8, "substance": "gasoline"},
    {"type": "rail_tanker", "volume_m3": 60, "substance": "crude-oil", "x": 100, "y": 0},
    {"type": "road_tanker", "volume_m3": 10, "substance": "acetone", "x": 100, "y": 0},
    {"type": "dispenser", "count": 3, "x": 100, "y": 0},
    {"type": "hose", "hours_per_year": 50, "flow_m3_h": 30, "x": 100, "y": 0, **PRESSED},
    {"type": "pipeline", "wkt": LINE, "wall_thickness_mm": 8, "drained_length_m": 100, **PRESSED},
    {
        "type": "route",
        "wkt": LINE,
        "volume_m3": 10,
        "accidents_per_vehicle_km": 1e-6,
        "trips_per_year": 50,
        "release_probability": 0.1,
    },
]


@pytest.mark.parametrize("options", [{}, {"tank_leak": "one_hour", "aerosol": True, "cloud_blast": "tnt"}])
def test_every_formula_gives_its_result(site, west_wind, options):
    bunds = [{"wkt": "POLYGON ((-40 -40, 8 -40, 8 40, -40 40, -40 -40))", "height_m": 2}]
    items = [item | {"id": str(number)} for number, item in enumerate(ITEMS)]
    steps = []
    for scenario in site(*items, bunds=bunds, wind=west_wind(calm_percent=10), options=options).scenarios:
        steps += scenario.initiator.calculations + scenario.consequence.calculations
        steps += [step for case in scenario.consequence.cases for step in case.footprint.calculations()]
    steps = [step for step in steps if step.formula]
    assert len({step.formula for step in steps}) > 30
    for step in steps:
        assert worked_out(step) == pytest.approx(step.result, rel=1e-6, abs=0), step
