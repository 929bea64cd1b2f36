"""The blast of a TNT equivalent (GOST R 12.3.047-98; MChS orders 404 and 533 for a vessel burst)."""

import numpy as np

from geo_risk.common.arrays import Array, Values
from geo_risk.physics.constants import ATMOSPHERE_PA

TNT_ENERGY_J_KG = 4.52e6


def overpressure(tnt_kg: Values, distance_m: Values, ambient_pa: float = ATMOSPHERE_PA) -> Array:
    """ΔP = P0·(0.8·m^0.33/r + 3·m^0.66/r² + 5·m/r³), in Pa, for r > 0."""
    r = np.asarray(distance_m, float)
    return ambient_pa * (0.8 * tnt_kg**0.33 / r + 3 * tnt_kg**0.66 / r**2 + 5 * tnt_kg / r**3)


def impulse(tnt_kg: Values, distance_m: Values) -> Array:
    """I = 123·m^0.66/r, in Pa·s, for r > 0."""
    return 123 * tnt_kg**0.66 / np.asarray(distance_m, float)


def cloud_tnt(burning_kg: float, heat_of_combustion_j_kg: float) -> float:
    """m = M·H/4.52e6 kg, where M is the part of the cloud that takes part (Z × its mass)."""
    return burning_kg * heat_of_combustion_j_kg / TNT_ENERGY_J_KG


def boiling_liquid_tnt(mass_kg: float, above_boiling_k: float, heat_capacity: float, wave_share: float) -> float:
    """m = k·Cp·M·(T − Tb)/4.52e6 kg, for a vessel of superheated liquid; k is the share that goes into the wave."""
    return wave_share * heat_capacity * mass_kg * above_boiling_k / TNT_ENERGY_J_KG


def compressed_gas_tnt(volume_m3: float, gauge_pa: float, gamma: float, wave_share: float) -> float:
    """m = k·ΔP·V/((γ − 1)·4.52e6) kg: Brode's energy of a vessel of ideal gas."""
    return wave_share * gauge_pa * volume_m3 / ((gamma - 1) * TNT_ENERGY_J_KG)
