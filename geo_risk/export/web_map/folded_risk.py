"""The engine's folded tables, made small enough for the page. `assets/risk.js` reads the risk at a click from them."""

from collections.abc import Iterator
from dataclasses import replace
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
THINNING_TOLERANCE = 0.002
THINNING_ROUNDS = 3
DROPPED_BITS = 12  # of float32's 23, which leaves 0.02 %


def folded_risk(assessment: Assessment, lang: str) -> dict[str, Any]:
    tables: dict[int, tuple[int, dict[str, Any]]] = {}
    factors: dict[int, tuple[int, Array]] = {}
    sources, edges = [], []
    named = list(_named_sources(assessment, lang))  # kept alive, as `id` tells their tables apart
    for source, name in named:
        table, place = source.table, source.place
        if id(table) not in tables:
            if table.by_bearing is not None and id(table.by_bearing) not in factors:
                factors[id(table.by_bearing)] = len(factors), table.by_bearing.astype(np.float32)
            bearings = None if table.by_bearing is None else factors[id(table.by_bearing)][0]
            tables[id(table)] = len(tables), _thinned(table) | {"bearings": bearings}
        dimension = int(shapely.get_dimensions(place))
        edges.append(segments_of(place) if dimension else np.array([[place.x, place.y] * 2]))
        sources.append([source.equipment, name, tables[id(table)][0], source.north_rad, dimension, len(edges[-1])])
    kept = [table for _, table in tables.values()]
    return {
        "sources": sources,
        "edges": np.concatenate([np.empty((0, 4)), *edges]),
        "tables": [[len(one["distances"]), *one["aimed"].shape, one["bearings"]] for one in kept],
        "factors": [weights for _, weights in factors.values()],
        "distances": _joined([one["distances"] for one in kept]),
        "allRound": _rounded(_joined([one["all_round"] for one in kept])),
        "aimed": _rounded(_joined([one["aimed"].T for one in kept])),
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


def _thinned(table: RiskTable) -> dict[str, Any]:
    """Without the distances at which a straight line between their neighbours is as good."""
    distances, aimed_rows = table.distances_m, len(table.aimed)
    values = np.zeros((len(distances), 2))
    values[:, 0] = table.all_round
    values[:, 1] = table.peak
    if aimed_rows:
        values = np.pad(values, ((0, 0), (0, min(table.aimed.shape[1], 48))))
        values[:aimed_rows, 2:] = table.aimed[:, :: -(-table.aimed.shape[1] // 48)][:, : values.shape[1] - 2]
    kept = np.arange(len(distances))
    return {
        "distances": distances[kept].astype(np.float32),
        "all_round": table.all_round[kept].astype(np.float32),
        "aimed": table.aimed[kept[kept < aimed_rows]].astype(np.float32),
    }


def _joined(arrays: list[Array]) -> Array:
    return np.concatenate([np.empty(0, np.float32), *(array.ravel() for array in arrays)])


def _rounded(values: Array) -> Array:
    bits = values.view(np.uint32)
    bits += 1 << (DROPPED_BITS - 1)
    bits &= np.uint32(0xFFFFFFFF << DROPPED_BITS & 0xFFFFFFFF)
    return values
