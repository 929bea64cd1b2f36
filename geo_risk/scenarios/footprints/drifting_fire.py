"""A flammable cloud that has drifted before it burns, or burns and explodes."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from geo_risk.common.arrays import Array
from geo_risk.common.calculation import Calculation
from geo_risk.common.text import Text
from geo_risk.harm.effects import Effects
from geo_risk.harm.people import Person
from geo_risk.scenarios.dispersion.cloud import Cloud, last_positive
from geo_risk.scenarios.footprints import drift_bands as bands
from geo_risk.scenarios.footprints.base import Footprint

_NODES = 120
_BLAST_NODES = 2000


@dataclass(frozen=True)
class DriftingFlashFire(Footprint):
    """It burns wherever the cloud is ever at the lower flammability limit or above, and over its pool."""

    clouds: tuple[Cloud, ...]
    lfl_kg_m3: float
    pool_radius_m: float = 0.0

    def effects(self, distance_m: Array, angle_rad: Array) -> Effects:
        return Effects(in_flame=(self._margin(distance_m, angle_rad) > 0) | self._over_pool(distance_m))

    def band_lethality(self, distance_m: Array, person: Person) -> Array:
        return bands.join_halves(self.half_band_cover(distance_m)) * _in_flame(person)

    def half_band_cover(self, distance_m: Array) -> Array:
        cover = bands.cover(self._margin(distance_m[:, None], bands.sample_angles_rad()))
        return np.maximum(cover, self._over_pool(distance_m)[:, None])

    @property
    def angle_edges_rad(self) -> tuple[float, ...]:
        return bands.band_edges_rad()

    @cached_property
    def downwind_m(self) -> float:
        return max(self.pool_radius_m, *(cloud.reach_of(self.lfl_kg_m3) for cloud in self.clouds))

    @cached_property
    def upwind_m(self) -> float:
        x, squared = self._outline
        return max(self.pool_radius_m, last_positive(squared[::-1], -x[::-1]))

    @property
    def half_width_m(self) -> float:
        return max(self.pool_radius_m, float(self._outline[1].max(initial=0.0)) ** 0.5)

    @cached_property
    def reach_m(self) -> float:
        x, squared = self._outline
        furthest = float(np.max(x**2 + squared, where=squared > 0, initial=0.0)) ** 0.5
        return 1.01 * max(furthest, self.downwind_m, self.upwind_m, 0.01)

    @property
    def jumps_m(self) -> tuple[float, ...]:
        return tuple(sorted({self.pool_radius_m, self.upwind_m, self.downwind_m} - {0.0}))

    def calculations(self) -> tuple[Calculation, ...]:
        return (
            *(step for cloud in self.clouds for step in cloud.calculations()),
            Calculation(Text("Lower flammability limit, by mass"), "LFL", "", {}, self.lfl_kg_m3, Text("kg/m³")),
            Calculation(Text("Flammable cloud: reach downwind"), "xd", "", {}, self.downwind_m, Text("m")),
            Calculation(Text("Flammable cloud: reach upwind"), "xu", "", {}, self.upwind_m, Text("m")),
            Calculation(Text("Flammable cloud: greatest half-width"), "w", "", {}, self.half_width_m, Text("m")),
        )

    def _over_pool(self, distance_m: Array) -> Array:
        return (distance_m <= self.pool_radius_m) & (self.pool_radius_m > 0)

    def _margin(self, distance_m: Array, angle_rad: Array) -> Array:
        x, y = bands.along_and_across(distance_m, angle_rad)
        return np.interp(x, *self._outline) - y**2

    @cached_property
    def _outline(self) -> tuple[Array, Array]:
        """The squared half-width along the wind. It goes on past both tips, where it is negative."""
        length = max(self.downwind_m, 0.1)
        inside = length * np.sin(np.linspace(0, np.pi / 2, _NODES)) ** 2
        outside = length * np.geomspace(1e-3, 100, _NODES)
        x = np.concatenate([-outside[::-1], inside, length + outside[: _NODES // 2 : 4]])
        return x, np.max([cloud.squared_half_width(x, self.lfl_kg_m3) for cloud in self.clouds], axis=0)


@dataclass(frozen=True)
class DriftingExplosion(Footprint):
    """The flash fire, and a blast from halfway between its tips."""

    fire: DriftingFlashFire
    blast: Footprint

    @property
    def centre_m(self) -> float:
        return (self.fire.downwind_m - self.fire.upwind_m) / 2

    def effects(self, distance_m: Array, angle_rad: Array) -> Effects:
        wave = self.blast.effects(self._from_centre(distance_m, angle_rad), np.zeros(()))
        return replace(wave, in_flame=self.fire.effects(distance_m, angle_rad).in_flame)

    def band_lethality(self, distance_m: Array, person: Person) -> Array:
        angles = bands.sample_angles_rad()
        from_centre = self._from_centre(distance_m[:, None], (angles[1:] + angles[:-1]) / 2)
        by_blast = np.interp(from_centre, *_blast_lethality(self.blast, person), right=0.0)
        return bands.join_halves(by_blast + self.fire.half_band_cover(distance_m) * (_in_flame(person) - by_blast))

    @property
    def angle_edges_rad(self) -> tuple[float, ...]:
        return bands.band_edges_rad()

    @property
    def reach_m(self) -> float:
        return max(self.fire.reach_m, abs(self.centre_m) + self.blast.reach_m)

    @property
    def jumps_m(self) -> tuple[float, ...]:
        return self.fire.jumps_m

    def calculations(self) -> tuple[Calculation, ...]:
        tips = {"xd": self.fire.downwind_m, "xu": self.fire.upwind_m}
        centre = Calculation(
            Text("Drift of the blast's centre"), "xc", "({xd} − {xu})/2", tips, self.centre_m, Text("m")
        )
        return (*self.fire.calculations(), centre, *self.blast.calculations())

    def _from_centre(self, distance_m: Array, angle_rad: Array) -> Array:
        x, y = bands.along_and_across(distance_m, angle_rad)
        return np.sqrt((x - self.centre_m) ** 2 + y**2)


def _in_flame(person: Person) -> Array:
    return person.lethality(Effects(in_flame=np.ones(())))


@lru_cache(maxsize=256)
def _blast_lethality(blast: Footprint, person: Person) -> tuple[Array, Array]:
    """By distance from the centre. The same blast serves every weather."""
    distances = blast.reach_m * np.geomspace(1e-4, 1.0, _BLAST_NODES)
    return distances, blast.lethality(distances, np.zeros(()), person)
