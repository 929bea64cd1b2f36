"""A vessel that comes apart: its blast wave and its fireball."""

from geo_risk.common.calculation import Calculation
from geo_risk.common.text import Text
from geo_risk.physics import tnt_blast
from geo_risk.physics.boiling import ALL_AIRBORNE_FROM
from geo_risk.physics.constants import ATMOSPHERE_PA
from geo_risk.reference.substance import Substance
from geo_risk.scenarios.context import Context
from geo_risk.scenarios.footprints.base import Footprint
from geo_risk.scenarios.footprints.cloud_explosion import CloudExplosion
from geo_risk.scenarios.footprints.fireball import Fireball
from geo_risk.scenarios.footprints.tnt_blast import TntBlast
from geo_risk.scenarios.gas.flashing import Flash, flash_of
from geo_risk.scenarios.gas.state import State

Steps = tuple[Calculation, ...]


def fireball_of(substance: Substance, mass_kg: float, context: Context, power_kw_m2: float | None = None) -> Fireball:
    options = context.study.options
    if power_kw_m2 is None and options.fireball_model == "gost-1998":
        power_kw_m2 = context.constant("fireball_1998_emissive_power_kw_m2")
    if power_kw_m2 is None and options.fireball_power_by_fuel:
        power_kw_m2 = substance.fireball_power_kw_m2
    power_kw_m2 = power_kw_m2 or context.constant("fireball_emissive_power_kw_m2")
    # The 1998 standard has its own duration, which order 533 went back to.
    exposure = "mchs-533" if options.fireball_model == "gost-1998" else options.fireball_exposure
    return Fireball(mass_kg, 1e3 * power_kw_m2, options.fireball_model, exposure)


def fireball_mass(contents_kg: float, flash: Flash, context: Context) -> Calculation:
    share = flash.cloud_share if context.study.options.fireball_mass == "flashed" else 1.0
    values = {"s": share, "m": contents_kg}
    return Calculation(Text("Mass of the fireball"), "m", "{s}·{m}", values, share * contents_kg, Text("kg"))


def burst_of(state: State, contents_kg: float, context: Context) -> tuple[TntBlast | None, Steps]:
    """A liquid makes a blast only if it is hot enough to boil explosively."""
    title, substance = Text("TNT equivalent of the burst"), state.substance
    if state.phase != "liquid":
        values = {
            "V": contents_kg / state.density_kg_m3,
            "ΔP": state.pressure_pa - ATMOSPHERE_PA,
            "γ": substance.need("heat_capacity_ratio"),
            "k": context.constant("burst_wave_share"),
        }
        tnt_kg = tnt_blast.compressed_gas_tnt(*values.values())
        formula = "{k}·{ΔP}·{V}/(({γ} − 1)·4.52·10⁶)"
        return TntBlast(tnt_kg), (Calculation(title, "m", formula, values, tnt_kg, Text("kg")),)
    flash = flash_of(state)
    steps = (
        Calculation(Text("Absolute relief pressure"), "P", "", {}, state.pressure_pa / 1e3, Text("kPa")),
        Calculation(Text("Boiling point at the relief pressure"), "T", "", {}, state.temperature_k, Text("K")),
        *flash.calculations[:1],
    )
    if flash.superheat < ALL_AIRBORNE_FROM:
        return None, steps
    values = {
        "M": contents_kg,
        "ΔT": state.temperature_k - substance.boiling_point_k(),
        "Cp": context.constant("burst_heat_capacity_j_kg_k"),
        "k": context.constant("burst_wave_share"),
    }
    tnt_kg = tnt_blast.boiling_liquid_tnt(*values.values())
    step = Calculation(title, "m", "{k}·{Cp}·{M}·{ΔT}/(4.52·10⁶)", values, tnt_kg, Text("kg"))
    return TntBlast(tnt_kg), (*steps, step)


def with_blast(fire: Footprint, blast: TntBlast | None) -> Footprint:
    return CloudExplosion(blast, fire) if blast else fire
