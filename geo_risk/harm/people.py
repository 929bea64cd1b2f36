"""The chance that a person dies of, or is hurt by, the effects at a point."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce

import numpy as np

from geo_risk.common.arrays import Array
from geo_risk.harm import probits
from geo_risk.harm.effects import Effects

INJURY_HEAT_W_M2 = 7e3
INJURY_OVERPRESSURE_PA = 70e3
CERTAIN_DEATH_PA = 120e3

_HEAT = {"H1": probits.heat_h1, "H2": probits.heat_h2, "protective_clothing": probits.heat_in_protective_clothing}
_BLAST = {
    "B1": lambda p, i: probits.probability(probits.blast_b1(p, i)),
    "B3": lambda p, i: np.where(p >= CERTAIN_DEATH_PA, 1.0, probits.probability(probits.blast_b3(p, i))),
    "B3-404": lambda p, i: probits.probability(probits.blast_b3(p, i, with_atmosphere=False)),
}


@dataclass(frozen=True, slots=True)
class Person:
    """Who is exposed, and by which probits."""

    heat_probit: str
    blast_probit: str
    indoors: bool = False
    building_type: str | None = None
    vulnerability: float = 1.0

    def lethality(self, effects: Effects) -> Array:
        return np.minimum(self.vulnerability * _either(self._deaths(effects)), 1.0)

    def injury(self, effects: Effects) -> Array:
        """The chance of being hurt and not killed."""
        return _either(self._hurts(effects)) * (1.0 - self.lethality(effects))

    def _deaths(self, effects: Effects) -> Iterator[Array | None]:
        yield from (effects.in_flame, effects.given_lethality, effects.toxic_lethality)
        if effects.heat_flux_w_m2 is not None and effects.exposure_s is not None:
            yield probits.probability(_HEAT[self.heat_probit](effects.heat_flux_w_m2, effects.exposure_s))
        if effects.overpressure_pa is not None:
            yield _BLAST[self.blast_probit](effects.overpressure_pa, effects.impulse_pa_s)

    def _hurts(self, effects: Effects) -> Iterator[Array | None]:
        yield from (effects.in_flame, effects.toxic_injury)
        if effects.heat_flux_w_m2 is not None:
            yield effects.heat_flux_w_m2 >= INJURY_HEAT_W_M2
        if effects.overpressure_pa is not None:
            yield effects.overpressure_pa >= INJURY_OVERPRESSURE_PA


def _either(chances: Iterator[Array | None]) -> Array:
    # 1 − Π(1 − P), written so that far tails keep their digits.
    return reduce(lambda a, b: a + b - a * b, (np.asarray(c, float) for c in chances if c is not None), np.zeros(()))
