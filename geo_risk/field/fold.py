"""Folds all the scenarios and winds of one source into one table."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from geo_risk.common.arrays import Array
from geo_risk.field.bearings import BEARINGS, tabled_shares_within
from geo_risk.field.nodes import JUMP_WIDTH, distance_nodes, spread
from geo_risk.field.table import RiskTable
from geo_risk.harm.people import Person
from geo_risk.scenarios.footprints.base import Footprint
from geo_risk.scenarios.scenario import Scenario
from geo_risk.study.wind import Directions

Frequencies: TypeAlias = dict[Footprint, dict[Directions, float]]
_Aim: TypeAlias = tuple[Directions, tuple[float, ...]]

FIRST_STEP = 0.06
# Checked at the middle of each interval. The middle then becomes a node, which leaves a quarter of this.
TOLERANCE = 0.006
MOST_ROUNDS = 5
MOST_FACTORS = 32
_CHECKED = slice(0, BEARINGS, BEARINGS // 16)


def frequencies_of(scenarios: Iterable[Scenario], scale: float = 1.0) -> Frequencies:
    frequencies: Frequencies = defaultdict(lambda: defaultdict(float))
    for scenario in scenarios:
        frequency = scenario.frequency_per_year * scale
        for case in scenario.consequence.cases:
            if frequency * case.share > 0 and case.footprint.reach_m > 0:
                frequencies[case.footprint][case.weather.directions] += frequency * case.share
    return {footprint: dict(by_directions) for footprint, by_directions in frequencies.items()}


def fold(frequencies: Frequencies, person: Person, negligible: float) -> RiskTable | None:
    """The table leaves out at most `negligible` anywhere; None if that is all there is."""
    sampler = _Sampler(frequencies, person)
    distances, samples = _refined(distance_nodes(frequencies, FIRST_STEP), sampler, sampler.checked, negligible)
    all_round, aimed = samples[:, 0], samples[:, 1:]
    peak = sampler.checked(samples).max(axis=1)
    # A factor's weight at any bearing is at most 1, so its size bounds what it adds.
    aimed_size = np.abs(aimed).max(axis=1) if sampler.dense else np.abs(aimed).sum(axis=1)
    rows = _rows_above(np.abs(all_round) + aimed_size, negligible / 2)
    if not rows:
        return None
    aimed = aimed[: _rows_above(aimed_size, negligible / 2)].copy()
    return RiskTable(distances[:rows].copy(), all_round[:rows].copy(), aimed, sampler.by_bearing, peak[:rows].copy())


def _rows_above(values: Array, negligible: float) -> int:
    above = np.flatnonzero(values > negligible)
    return min(above[-1] + 2, len(values)) if len(above) else 0


class _Sampler:
    """Gives a row for each distance: the all-round risk, then the factors of the aimed risk.

    A footprint is its outermost band all round, plus the step at each band edge wherever the wind puts a point
    within that edge. So there is a factor for each edge and each set of wind directions.
    """

    def __init__(self, frequencies: Frequencies, person: Person) -> None:
        self.person = person
        self.terms: list[tuple[Footprint, float, float, float, list[tuple[slice, float]]]] = []
        columns: dict[_Aim, slice] = {}
        self.width = 1
        for footprint, by_directions in frequencies.items():
            edges, aims, unaimed = footprint.angle_edges_rad[1:-1], [], 0.0
            for directions, frequency in by_directions.items():
                if not edges or len(directions.shares) == 1:
                    unaimed += frequency
                    continue
                if (directions, edges) not in columns:
                    columns[directions, edges] = slice(self.width, self.width + len(edges))
                    self.width += len(edges)
                aims.append((columns[directions, edges], frequency))
            self.terms.append((footprint, footprint.reach_m, sum(by_directions.values()), unaimed, aims))
        self.dense = self.width > MOST_FACTORS
        self.weights = (_weights.__wrapped__ if self.dense else _weights)(tuple(columns))
        self.by_bearing = None if self.dense else self.weights

    def __call__(self, distances_m: Array) -> Array:
        samples = np.zeros((len(distances_m), self.width))
        for footprint, reach, total, unaimed, aims in self.terms:
            rows = distances_m.searchsorted(reach, "right")
            if not rows:
                continue
            lethality = footprint.band_lethality(distances_m[:rows], self.person)
            samples[:rows, 0] += total * lethality[:, -1]
            if lethality.shape[1] == 1:
                continue
            steps = lethality[:, :-1] - lethality[:, 1:]
            if unaimed:
                samples[:rows, 0] += unaimed / np.pi * (steps @ footprint.angle_edges_rad[1:-1])
            for columns, frequency in aims:
                samples[:rows, columns] += frequency * steps
        return np.column_stack([samples[:, 0], samples[:, 1:] @ self.weights]) if self.dense else samples

    def checked(self, samples: Array) -> Array:
        """The risk at a few bearings."""
        aimed = samples[:, 1:]
        return samples[:, :1] + (aimed[:, _CHECKED] if self.dense else aimed @ self.weights[:, _CHECKED])


@lru_cache(maxsize=64)
def _weights(aims: tuple[_Aim, ...]) -> Array:
    rows = [tabled_shares_within(directions, edges) for directions, edges in aims]
    return np.asfortranarray(np.concatenate([np.empty((0, BEARINGS + 1)), *rows]))


def _refined(
    nodes: Array, sample: Callable[[Array], Array], checked: Callable[[Array], Array], negligible: float
) -> tuple[Array, Array]:
    """Splits the intervals whose middles a straight line misses."""
    found_distances, found_samples = [], []
    starts, ends = nodes[:-1], nodes[1:]
    for _ in range(MOST_ROUNDS):
        triples = np.concatenate([starts, (starts + ends) / 2, ends])
        distances, where = np.unique(triples, return_inverse=True)
        samples = sample(distances)
        found_distances.append(distances)
        found_samples.append(samples)
        start, middle, end = np.split(checked(samples)[where], 3)
        miss = (np.abs((start + end) / 2 - middle) / (TOLERANCE * np.abs(middle) + negligible)).max(axis=1)
        coarse = (miss > 1) & (ends - starts > 1e4 * JUMP_WIDTH * ends)
        if not coarse.any():
            break
        # The miss falls with the square of the step; the margin saves a round.
        parts = np.minimum(np.ceil(1.5 * np.sqrt(miss[coarse])), 24).astype(np.intp)
        starts, ends = spread(starts[coarse], ends[coarse], parts)[1:]
    distances, first = np.unique(np.concatenate(found_distances), return_index=True)
    return distances, np.concatenate(found_samples)[first]
