"""Studies whose answers were worked out by hand or by a separate calculation; each expected.json says how."""

import json
from functools import cache
from pathlib import Path

import pytest

from geo_risk import assess, load_study

STUDIES = Path(__file__).parent / "studies"
EXPECTED = {path.parent.name: json.loads(path.read_text(encoding="utf-8")) for path in STUDIES.glob("*/expected.json")}


@cache
def result_of(name):
    return assess(load_study(STUDIES / name / "study.toml"))


def close(name, value):
    return pytest.approx(value, rel=EXPECTED[name]["relative_tolerance"], abs=0)


def each(key):
    return pytest.mark.parametrize(
        ("name", "row"), [(n, row) for n in sorted(EXPECTED) for row in EXPECTED[n].get(key, ())]
    )


@each("potential_risk")
def test_potential_risk(name, row):
    assert result_of(name).risk_at(row["x"], row["y"]) == close(name, row["per_year"])
    assert result_of(name).explain(row["x"], row["y"])["potential_risk"] == close(name, row["per_year"])


@each("exposure")
def test_exposure(name, row):
    found = result_of(name).exposure.set_index("level").loc[row["level"]]
    assert found.area_m2 == close(name, row["area_m2"])
    assert found.people == close(name, row["people"])


@each("workers")
def test_workers(name, row):
    risks = {worker["id"]: worker["individual_risk"] for worker in result_of(name).summary()["workers"]}
    assert risks[row["id"]] == close(name, row["individual_risk"])


@each("fn_curve")
def test_fn_curve(name, row):
    steps = result_of(name).summary()["fn_curve"]
    assert next((step["frequency"] for step in steps if step["n"] >= row["n"]), 0) == close(name, row["frequency"])


@pytest.mark.parametrize(
    ("name", "key"),
    [(n, key) for n in sorted(EXPECTED) for key in ("collective_risk", "societal_risk") if key in EXPECTED[n]],
)
def test_totals(name, key):
    assert result_of(name).summary()[key] == close(name, EXPECTED[name][key])


@pytest.mark.parametrize("item", EXPECTED["filling_station"]["scenario_frequencies"])
def test_frequencies_of_the_ignited_branches(item):
    table = result_of("filling_station").table("scenarios")
    found = table[(table.equipment == item) & (table.outcome != "no_ignition")].frequency_per_year
    expected = EXPECTED["filling_station"]["scenario_frequencies"][item]
    assert sorted(found) == pytest.approx(sorted(expected), rel=0.02, abs=0)
