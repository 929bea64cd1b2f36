"""Finds a substance by name: among the study's own, then the shipped ones, then in the `chemicals` library."""

import re
import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from geo_risk.common.errors import InputError, Problem, suggestion
from geo_risk.common.notes import Notes
from geo_risk.reference.substance import Substance

Own = Mapping[str, Mapping[str, Any]]

_TABLES = Path(__file__).parent / "substance_tables"
# A key given on top of `based_on` must not lose to an inherited one that stands in its place.
_DISPLACES = {
    "antoine": ("vapour_pressure_kpa", "antoine_range_c", "vapour_density_by_temperature"),
    "vapour_pressure_kpa": ("antoine_range_c", "vapour_density_by_temperature"),
    "molar_mass_kg_kmol": ("vapour_density_by_temperature",),
    "density_kg_m3": ("density_by_temperature",),
    "liquid_heat_capacity_kj_kg_k": ("heat_capacity_by_temperature",),
}


def find_substance(name: str, own: Own, notes: Notes | None = None) -> Substance:
    """`own` is the study's `[substances]`. What the user should know of the figures goes into `notes`."""
    return _find(name, own, notes or Notes(), ())


def shipped_substances() -> list[str]:
    return list(_shipped())


def _find(name: str, own: Own, notes: Notes, within: tuple[str, ...]) -> Substance:
    key = _own_key(name, own)
    if key is not None and key not in within:
        return _own_substance(key, own, notes, within)
    shipped = _names().get(_plain(name))
    if shipped:
        return Substance(name=shipped, **{k: v for k, v in _shipped()[shipped].items() if k != "aliases"})
    if key is not None:
        raise InputError(f"substances are based on each other in a loop: {' -> '.join((*within, key))}")
    raise InputError(f"found unknown substance {name!r}{suggestion(name, [*own, *_shipped()])}")


def _own_key(name: str, own: Own) -> str | None:
    """A study's entry under a shipped name stands for all of that substance's names."""
    if name in own:
        return name
    alike = [key for key in own if _plain(key) == _plain(name)]
    shipped = _names().get(_plain(name))
    return next(iter(alike or [key for key in own if shipped and _names().get(_plain(key)) == shipped]), None)


def _own_substance(key: str, own: Own, notes: Notes, within: tuple[str, ...]) -> Substance:
    given = dict(own[key])
    base = given.pop("based_on", key if _plain(key) in _names() else None)
    inherited: dict[str, Any] = {"origin": "The study"}
    if base is not None:
        parent = _find(str(base), own, notes, (*within, key))
        dropped = {gone for changed in given for gone in _DISPLACES.get(changed, ())}
        if _plain(str(base)) != _plain(key):
            dropped.add("name_ru")
        inherited = parent.model_dump(exclude=dropped)
        inherited["origin"] = f"The study, based on {parent.name}: {parent.origin}"
    try:
        return Substance(**{**inherited, "name": key, **given})
    except ValidationError as error:
        raise InputError(*(_problem(key, fault) for fault in error.errors())) from None


def _problem(name: str, fault: Mapping[str, Any]) -> Problem:
    key = str(fault["loc"][0])
    if fault["type"] == "extra_forbidden":
        return Problem(
            f"substances.{name}: unknown key {key!r}{suggestion(key, ['based_on', *Substance.model_fields])}"
        )
    return Problem(f"substances.{name}.{key}: found {fault['input']!r}; {fault['msg'][0].lower()}{fault['msg'][1:]}")


def _plain(name: str) -> str:
    """A name without its letter case, spaces, hyphens and brackets."""
    return re.sub(r"[\W_]", "", name.casefold().replace("ё", "е"))


@cache
def _shipped() -> dict[str, dict[str, Any]]:
    return {
        name: entry
        for path in sorted(_TABLES.glob("*.toml"))
        for name, entry in tomllib.loads(path.read_text(encoding="utf-8")).items()
    }


@cache
def _names() -> dict[str, str]:
    return {
        _plain(alias): name
        for name, entry in _shipped().items()
        for alias in (name, entry["name_ru"], *entry.get("aliases", ()))
    }
