"""The heat from one cylinder of flame, and how long an escaping person feels it."""

from dataclasses import dataclass
from functools import cached_property
from math import exp, log

import numpy as np

from geo_risk.common.arrays import Array, Values
from geo_risk.physics.pool_fire import transmissivity, view_factor

SAFE_HEAT_W_M2 = 4e3
REACTION_S = 5.0
ESCAPE_SPEED_M_S = 5.0
# Gaps from the flame's edge, in flame sizes, at which its heat is sampled: finely where the thresholds fall.
_LOG_GAPS = tuple(-9.0 + 0.5 * i for i in range(10)) + tuple(-4.0 + 0.08 * i for i in range(100))


@dataclass(frozen=True)
class Flame:
    """Distances are from the centre of its base, toward its tilt."""

    diameter_m: float
    length_m: float
    emissive_power_w_m2: float
    tilt_rad: float = 0.0
    base_height_m: float = 0.0

    def flux_w_m2(self, distance_m: Values) -> Array:
        """q = Ef·Fq·exp(−7e-4·(X − d/2)), and Ef itself within the flame."""
        gap_m = np.subtract(distance_m, self.diameter_m / 2)
        seen = view_factor(distance_m, self.diameter_m, self.length_m, self.tilt_rad, self.base_height_m)
        return self.emissive_power_w_m2 * np.where(gap_m > 0, seen * transmissivity(gap_m), 1.0)

    def exposure_s(self, distance_m: Values) -> Array:
        """t = 5 + x/5, x being the way outward to 4 kW/m²."""
        return REACTION_S + np.maximum(self.safe_distance_m - distance_m, 0.0) / ESCAPE_SPEED_M_S

    @cached_property
    def safe_distance_m(self) -> float:
        return self.distance_to(SAFE_HEAT_W_M2)

    def distance_to(self, flux_w_m2: float) -> float:
        """The farthest that this flux reaches; the flame's edge if it is not reached outside."""
        hot = np.flatnonzero(self._samples >= flux_w_m2)
        if not hot.size:
            return self.diameter_m / 2
        last = min(int(hot[-1]), len(_LOG_GAPS) - 2)
        inner, outer = self._samples[last : last + 2]
        onward = log(inner / flux_w_m2) / log(inner / outer)
        return self.diameter_m / 2 + self._size_m * exp(_LOG_GAPS[last] * (1 - onward) + _LOG_GAPS[last + 1] * onward)

    @property
    def _size_m(self) -> float:
        return self.diameter_m + self.length_m + self.base_height_m

    @cached_property
    def _samples(self) -> Array:
        return self.flux_w_m2(self.diameter_m / 2 + self._size_m * np.exp(_LOG_GAPS))
