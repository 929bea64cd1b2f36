"""The harms that no risk counts, but that a table of effects by distance shows."""

from geo_risk.common.arrays import Array
from geo_risk.harm import probits
from geo_risk.harm.effects import Effects


def other_harms(effects: Effects) -> dict[str, Array]:
    """The chance of each harm that these effects can do, by its code. `term(code)` names it."""
    found = {}
    flux, exposure = effects.heat_flux_w_m2, effects.exposure_s
    if flux is not None and exposure is not None:
        found["first_degree_burns"] = probits.first_degree_burns(flux, exposure)
        found["second_degree_burns"] = probits.second_degree_burns(flux, exposure)
    chances = {code: probits.probability(probit) for code, probit in found.items()}
    if effects.in_flame is not None:
        chances = {code: chance + (1 - chance) * effects.in_flame for code, chance in chances.items()}
    pressure, impulse = effects.overpressure_pa, effects.impulse_pa_s
    if pressure is not None and impulse is not None:
        chances["eardrum_rupture"] = probits.probability(probits.eardrum_rupture(pressure))
        chances["being_thrown"] = probits.probability(probits.being_thrown(pressure, impulse))
        chances["heavy_building_damage"] = probits.probability(probits.blast_b1(pressure, impulse))
        chances["building_collapse"] = probits.probability(probits.blast_b2(pressure, impulse))
    return chances
