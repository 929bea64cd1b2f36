import sys
from collections import Counter
from pathlib import Path

import pytest

from geo_risk.common.errors import InputError
from geo_risk.common.notes import Notes
from geo_risk.reference.substance_lookup import look_up
from geo_risk.reference.substance_table import names_of, plain, shipped_entries
from geo_risk.reference.substances import find_substance
from tests.support.gas_site import GasSite, west_wind


def warnings_of(name, own=None):
    notes = Notes()
    find_substance(name, own or {}, notes)
    return "\n".join(map(str, notes.warnings()))


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("Бензин", "gasoline"),
        ("crude oil", "crude-oil"),
        ("СУГ", "lpg"),
        ("н-бутан", "butane"),
        ("7782-50-5", "chlorine"),
    ],
)
def test_names_are_found_as_people_type_them(typed, name):
    assert find_substance(typed, {}).name == name


def test_no_name_means_two_substances():
    names = Counter(
        alias
        for name, entry in shipped_entries().items()
        for alias in {plain(word) for word in (*names_of(name, entry), *entry.get("stands_for", ()))}
    )
    assert [alias for alias, count in names.items() if count > 1] == []


@pytest.mark.parametrize("name", shipped_entries())
def test_every_substance_runs_from_a_bare_vessel(name):
    substance = find_substance(name, {})
    item = {"type": "tank" if substance.phase == "liquid" else "pressure_vessel", "substance": name, "volume_m3": 100}
    item |= {"gauge_pressure_kpa": 1000} if substance.phase == "gas" else {}
    site = GasSite(item, {"hole_mm": None, "frequency_per_year": 1e-4}, method="mchs-533", wind=west_wind(10))
    ruptures = [scenario for scenario in site.scenarios if scenario.initiator.is_rupture]
    assert sum(scenario.frequency_per_year for scenario in ruptures) == pytest.approx(1e-4, rel=1e-9, abs=0)
    assert any(case.footprint.reach_m > 0 for scenario in ruptures for case in scenario.consequence.cases)


# Saturation tables of the NIST Chemistry WebBook, rounded: °C, kPa, liquid kg/m³.
@pytest.mark.parametrize(
    ("name", "celsius", "kpa", "density"),
    [
        ("propane", 20, 836.5, 500.1),
        ("propane", 50, 1713, 448.9),
        ("butane", 20, 207.6, 578.6),
        ("ammonia", 20, 857.5, 610.2),
        ("ammonia", 50, 2034, 562.9),
        ("lng", -133.15, 641.2, 376.9),
    ],
)
def test_a_liquefied_gas_is_right_far_above_its_boiling_point(name, celsius, kpa, density):
    substance, kelvin = find_substance(name, {}), celsius + 273.15
    assert substance.saturation_pressure_pa(kelvin) == pytest.approx(1e3 * kpa, rel=0.01)
    assert substance.liquid_density(kelvin) == pytest.approx(density, rel=0.005)
    assert substance.boiling_point_k(1e3 * kpa) == pytest.approx(kelvin, abs=0.5)


def test_antoine_constants_boil_pure_substances_at_their_boiling_points():
    pure = [find_substance(name, {}) for name, entry in shipped_entries().items() if "cas" in entry]
    assert len(pure) > 90
    assert [s.name for s in pure if abs(s.boiling_point_k(101325) - s.boiling_point_k()) > 6.5] == []


def test_a_given_value_displaces_the_inherited_one_that_stood_for_it():
    own = {
        "heavy": {"based_on": "propane", "density_kg_m3": 600, "heat_of_combustion_kj_kg": 22000},
        "light": {"based_on": "crude-oil", "antoine": [3, 200, 80]},
    }
    heavy = find_substance("heavy", own)
    assert (heavy.liquid_density(293.15), heavy.explosion_beta, heavy.lfl_percent) == (600, 0.5, 2.3)
    assert find_substance("light", own).saturation_pressure_pa(293.15) == pytest.approx(10e3)


def test_only_an_entry_under_the_main_name_changes_the_other_names():
    assert find_substance("бензин", {"gasoline": {"density_kg_m3": 700}}).density_kg_m3 == 700
    assert find_substance("gasoline", {"АИ-93": {"based_on": "gasoline", "density_kg_m3": 700}}).density_kg_m3 == 745


def test_doubtful_figures_and_stand_ins_are_warned_of():
    assert "density_kg_m3 = 805" in warnings_of("kerosene")
    assert "density" not in warnings_of("kerosene", {"kerosene": {"density_kg_m3": 790}})
    assert "modelled as gasoline" in warnings_of("АИ-95")
    assert warnings_of("propane") == ""


@pytest.mark.parametrize(
    ("name", "own", "words"),
    [
        ("gasolin", {}, "did you mean 'gasoline'"),
        ("1", {}, "unknown substance"),
        ("a", {"a": {"based_on": "b"}, "b": {"based_on": "a"}}, "a -> b -> a"),
        ("a", {"a": {"densty_kg_m3": 1}}, "did you mean 'density_kg_m3'"),
        ("a", {"a": {"lfl_percent": 120}}, "substances.a.lfl_percent: found 120"),
    ],
)
def test_bad_names_and_entries_are_refused(name, own, words):
    with pytest.raises(InputError, match=words):
        find_substance(name, own)


@pytest.mark.parametrize("name", ["dimethyl ether", "115-10-6"])
def test_other_substances_come_from_the_library_and_say_so(name):
    pytest.importorskip("chemicals")
    ether = find_substance(name, {})
    assert (ether.phase, ether.explosion_class) == ("liquefied_gas", 1)
    assert ether.saturation_pressure_pa(293.15) == pytest.approx(510e3, rel=0.02)
    site = GasSite({"type": "pressure_vessel", "substance": name, "volume_m3": 10, "fill_fraction": 1})
    assert site["rupture: no ignition"].consequence.release.mass_kg == pytest.approx(6680, rel=0.01)
    assert "CAS 115-10-6" in site.warnings


def test_a_fuel_whose_limit_the_library_lacks_is_not_taken_as_inert():
    pytest.importorskip("chemicals")
    assert not find_substance("nitrous oxide", {}).flammable
    with pytest.raises(InputError, match="'silane' has no lfl_percent"):
        GasSite({"type": "pressure_vessel", "substance": "silane", "volume_m3": 1, "gauge_pressure_kpa": 1000})


def test_a_synonym_of_a_shipped_substance_keeps_its_toxicity():
    pytest.importorskip("chemicals")
    assert find_substance("carbonyl chloride", {}).toxic_probit == (-19.27, 3.686, 1)


def test_without_the_library_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "chemicals", None)
    look_up.cache_clear()
    with pytest.raises(InputError, match=r"pip install .geo-risk\[chemicals\]"):
        find_substance("dimethyl ether", {})


def test_the_manual_lists_every_shipped_substance():
    page = (Path(__file__).parents[2] / "docs" / "substances.md").read_text(encoding="utf-8")
    assert [name for name in shipped_entries() if f"`{name}`" not in page] == []
