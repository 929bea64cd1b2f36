"""The engine's folded tables, made small enough for the page. `assets/risk.js` reads the risk at a click from them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import shapely

from geo_risk.common.arrays import Array
from geo_risk.common.text import render, term
from geo_risk.field.shapes import segments_of
from geo_risk.field.sources import Source, sources_of
from geo_risk.field.table import RiskTable
from geo_risk.measures.assessment import Assessment

# Up to this many cases, each scenario is folded again by itself, so that a click can name it.
MOST_CASES_NAMED = 1000
NEGLIGIBLE_SHARE = 1e-9
DROPPED_BITS = 12  # of float32's 23, which leaves 0.02 %
# Far under the lowest level the engine has cut tails off, so a click says only "less than".
FLOOR_SHARE = 0.1


def folded_risk(assessment: Assessment, lang: str) -> dict[str, Any]:
    tables: dict[RiskTable, int] = {}
    sources, edges = [], [np.empty((0, 4))]
    for source, name in _named_sources(assessment, lang):
        place, dimension = source.place, int(shapely.get_dimensions(source.place))
        edges.append(segments_of(place) if dimension else np.array([[place.x, place.y] * 2]))
        table = tables.setdefault(source.table, len(tables))
        sources.append([source.equipment, name, table, source.north_rad, dimension, len(edges[-1])])
    # Most tables share their angular factors.
    factors = {id(table.by_bearing): table.by_bearing for table in tables if table.by_bearing is not None}
    places = {key: place for place, key in enumerate(factors)}
    return {
        "floor": FLOOR_SHARE * min(assessment.contours.areas),
        "sources": sources,
        "edges": np.concatenate(edges),
        "factors": [partial(weights.astype, np.float32) for weights in factors.values()],
        "tables": [partial(_packed_table, table, places.get(id(table.by_bearing))) for table in tables],
    }


def _named_sources(assessment: Assessment, lang: str) -> Iterator[tuple[Source, str]]:
    """Each with its scenario's name or, on a large site, the outcomes that it sums."""
    groups = assessment.groups
    if sum(len(one.consequence.cases) for group in groups for one in group.scenarios) <= MOST_CASES_NAMED:
        for group in groups:
            for scenario in group.scenarios:
                if (alone := replace(group, scenarios=(scenario,))).frequencies:
                    found = sources_of(alone, assessment.person, NEGLIGIBLE_SHARE * scenario.frequency_per_year)
                    yield from ((source, render(scenario.name, lang)) for source in found)
        return
    outcomes: dict[tuple[str, bytes], dict[str, None]] = {}
    for group in groups:
        codes = dict.fromkeys(scenario.consequence.outcome for scenario in group.scenarios)
        outcomes.setdefault(_key(group.equipment, group.place), {}).update(codes)
    for source in assessment.field.sources:
        codes = outcomes[_key(source.equipment, source.place)]
        yield source, ", ".join(term(code).render(lang) for code in codes)


def _key(equipment: str, place: shapely.Geometry) -> tuple[str, bytes]:
    """A line's sources are stretches of it."""
    return equipment, b"" if shapely.get_dimensions(place) == 1 else place.wkb


def _packed_table(table: RiskTable, factors: int | None) -> dict[str, Any]:
    return {
        "distances": table.distances_m.astype(np.float32),
        "allRound": _rounded(table.all_round),
        "aimed": _rounded(table.aimed.T),
        "aimedRows": len(table.aimed),
        "factors": factors,
    }


def _rounded(values: Array) -> Array:
    bits = values.astype(np.float32).view(np.uint32) + np.uint32(1 << (DROPPED_BITS - 1))
    return (bits >> DROPPED_BITS << DROPPED_BITS).view(np.float32)
