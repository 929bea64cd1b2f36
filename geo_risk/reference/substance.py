"""The properties of a substance. A model that needs a missing one raises an error that names it."""

from typing import Annotated, Any, Literal

from pydantic import Field

from geo_risk.common.errors import InputError
from geo_risk.common.model import Celsius, Keys, NonNegative, Positive


class Substance(Keys):
    name: str
    """Its key in a study."""
    name_ru: str = ""
    """Its name in Russian reports."""
    phase: Literal["liquid", "gas", "liquefied_gas"] = "liquid"
    """How it is kept. This is declared: gasoline stays a liquid on a hot day."""
    flammable: bool = True
    """Whether it can burn."""
    molar_mass_kg_kmol: Positive | None = None
    """Of the vapour."""
    density_kg_m3: Positive | None = None
    """Of the liquid."""
    boiling_point_c: Celsius | None = None
    """At atmospheric pressure; for a mixture, where it starts to boil."""
    flash_point_c: Celsius | None = None
    """Below it a spill makes no flammable cloud."""
    antoine: tuple[float, float, float] | None = None
    """A, B and C of lg kPa = A − B/(°C + C)."""
    antoine_range_c: tuple[float, float] | None = None
    """Where the Antoine constants hold; use outside it is warned of."""
    vapour_pressure_kpa: NonNegative | None = None
    """A fixed saturation pressure, in place of `antoine`."""
    lfl_percent: Annotated[float, Field(gt=0, le=100)] | None = None
    """Lower flammability limit, by volume."""
    heat_of_combustion_kj_kg: Positive | None = None
    """The lower heating value."""
    heat_of_vaporisation_kj_kg: Positive | None = None
    """At the boiling point."""
    liquid_heat_capacity_kj_kg_k: Positive | None = None
    """Of the liquid."""
    explosion_class: Literal[1, 2, 3, 4] | None = None
    """Sensitivity of its cloud to detonation: 1 is the highest."""
    explosion_beta: Positive | None = None
    """Its heat of combustion over 44 MJ/kg."""
    flame: Literal["lng", "lpg", "gasoline", "diesel", "crude-oil", "oil", "pure"] = "pure"
    """The row or formula that gives its pool fire's emissive power and burning rate."""
    burning_rate_kg_m2_s: Positive | None = None
    """In place of the one that `flame` gives."""
    emissive_power_kw_m2: Positive | None = None
    """Of its pool fire, in place of the one that `flame` gives."""
    toxic_probit: tuple[float, float, float] | None = None
    """a, b and n of Pr = a + b·ln(Cⁿ·t), in ppm and minutes."""
    threshold_dose_mg_min_l: Positive | None = None
    """The toxic dose from which people count as injured."""
    lethal_dose_mg_min_l: Positive | None = None
    """The toxic dose that kills."""

    @property
    def toxic(self) -> bool:
        return self.toxic_probit is not None or self.lethal_dose_mg_min_l is not None

    def need(self, key: str) -> Any:
        value = getattr(self, key)
        if value is None:
            raise InputError(f'substance {self.name!r} has no {key}; give it under [substances."{self.name}"]')
        return value
