"""The tolls of all scenarios, and the collective and societal risk that they add up to."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import shapely

from geo_risk.common.text import Text
from geo_risk.common.workers import Workers, batches
from geo_risk.field.shapes import is_line, shape_of
from geo_risk.field.sources import Group
from geo_risk.measures.societal.census import tolls_around
from geo_risk.measures.societal.crowd import Crowd
from geo_risk.measures.societal.stations import Station, line_tolls, stations_along
from geo_risk.measures.societal.steps import Steps, mixture
from geo_risk.measures.societal.toll import NOBODY, Toll, certain_toll
from geo_risk.measures.societal.worst_kilometre import Stretch, worst_sections
from geo_risk.scenarios.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Casualties:
    tolls: Mapping[Scenario, Toll]
    societal_n: float
    in_worst_kilometre: Mapping[Scenario, Steps]
    stretches: Sequence[Stretch]

    def toll(self, scenario: Scenario) -> Toll:
        return self.tolls.get(scenario, NOBODY)

    def judged(self, scenario: Scenario) -> Steps:
        """The chances of deaths among the public that count towards societal risk."""
        return self.in_worst_kilometre.get(scenario, self.toll(scenario).public)

    @cached_property
    def everyone(self) -> Steps:
        """Frequencies per year, along the whole of every line."""
        return mixture((scenario.frequency_per_year, toll.everyone) for scenario, toll in self.tolls.items())

    @cached_property
    def public(self) -> Steps:
        """Frequencies per year, with only the worst kilometre of long lines."""
        return mixture((scenario.frequency_per_year, self.judged(scenario)) for scenario in self.tolls)

    @property
    def collective_risk(self) -> float:
        return self.everyone.expected

    @property
    def societal_risk(self) -> float:
        return self.public.at_least(self.societal_n)


def count_casualties(
    scenarios: Sequence[Scenario],
    groups: Sequence[Group],
    crowd: Crowd,
    societal_n: float,
    counted_whole: Collection[str],
    workers: Workers,
) -> Casualties:
    """`counted_whole` names the items whose lines belong to the site, and so are not judged by the kilometre."""
    batched = batches(groups, workers)
    tasks = (
        (batch, crowd.within(shapely.total_bounds([g.place for g in batch]), max(g.reach_m for g in batch)))
        for batch in batched
    )
    found = workers.map(partial(_count_batch, societal_n), tasks, Text("Casualties"), len(batched))
    tolls = {s: certain_toll(killed) for s in scenarios if (killed := s.consequence.occupants_killed)}
    lines: dict[Group, list[Station]] = {}
    for group, (group_tolls, stations) in zip(groups, (pair for batch in found for pair in batch), strict=True):
        tolls |= {s: toll for s, toll in zip(group.scenarios, group_tolls, strict=True) if toll.most_casualties}
        if is_line(group.place) and group.equipment not in counted_whole:
            lines[group] = stations
    return Casualties(tolls, societal_n, *worst_sections(lines, societal_n))


def _count_batch(societal_n: float, task: tuple[Sequence[Group], Crowd]) -> list[tuple[list[Toll], list[Station]]]:
    groups, crowd = task
    return [_count(group, crowd.within(group.place.bounds, group.reach_m), societal_n) for group in groups]


def _count(group: Group, crowd: Crowd, societal_n: float) -> tuple[list[Toll], list[Station]]:
    if is_line(group.place):
        stations = stations_along(group, crowd, societal_n)
        return line_tolls(group, stations), stations
    offsets = shape_of(group.place).offsets(crowd.x, crowd.y)
    return tolls_around(group, crowd, offsets, group.north_rad(*group.place.bounds[:2])), []
