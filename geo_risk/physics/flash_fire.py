"""A flammable cloud in still air, and its flash fire (MChS orders 404 and 533, annex 3)."""

import numpy as np

from geo_risk.common.arrays import Values

EXPANSION = 1.2


def flammable_radius(mass_kg: Values, density: Values, lfl_percent: Values) -> Values:
    """R = 7.8·(m/(ρ·LFL))^0.33 in metres: how far the cloud is above its lower flammability limit."""
    return 7.8 * (mass_kg / (density * lfl_percent)) ** 0.33


def flammable_height(mass_kg: Values, density: Values, lfl_percent: Values) -> Values:
    """Z = 0.26·(m/(ρ·LFL))^0.33 in metres."""
    return 0.26 * (mass_kg / (density * lfl_percent)) ** 0.33


def burnt_radius(flammable_radius_m: Values, pool_radius_m: Values) -> Values:
    """max(1.2·R, r + 1.2·min(R, r)) in metres from the centre of a pool of radius r.

    Order 533 measures from the pool's edge when R < r. This form keeps more vapour from giving a smaller zone.
    """
    from_edge = pool_radius_m + EXPANSION * np.minimum(flammable_radius_m, pool_radius_m)
    return np.maximum(EXPANSION * flammable_radius_m, from_edge)
