"""The size of a jet flame (MChS orders 404 and 533, annex 3). It depends on neither direction nor wind."""

from geo_risk.common.arrays import Values

# K, by what leaves the hole: a compressed gas, or the vapour or the liquid of a liquefied gas.
LENGTH_FACTORS = {"gas": 12.5, "vapour": 13.5, "liquid": 15.0}
WIDTH_SHARE = 0.15
HYDROGEN_WIDTH_SHARE = 0.17


def flame_length(rate_kg_s: Values, factor: float) -> Values:
    """L = K·G^0.4 in metres."""
    return factor * rate_kg_s**0.4


def hydrogen_flame_length(rate_kg_s: Values, hole_m: Values) -> Values:
    """L = 54·(G·d)^0.312 in metres."""
    return 54 * (rate_kg_s * hole_m) ** 0.312
