"""Writes geo_risk/reference/substance_tables/computed.toml: what the handbook table lacks.

    pip install CoolProp chemicals
    python -m data.build_substance_figures

Liquid properties come from CoolProp's reference equations of state where it has the fluid, else from `chemicals`.
"""

import json
from typing import Any

import CoolProp
import numpy as np
from CoolProp.CoolProp import FluidsList, PropsSI, get_fluid_param_string
from scipy.optimize import brentq

from geo_risk.physics.constants import ATMOSPHERE_PA, GAS_CONSTANT, ZERO_CELSIUS_K
from geo_risk.reference.substance_lookup import ROOM_K, curve, liquid_entry, look_up
from geo_risk.reference.substance_table import TABLES, handbook_rows

COOLPROP = f"CoolProp {CoolProp.__version__}"
LPG_MASS_SHARES = {"Propane": 0.5, "n-Butane": 0.5}


def saturated(key: str, fluid: str, kelvin: float, quality: int = 0) -> float:
    return PropsSI(key, "T", kelvin, "Q", quality, fluid)


def from_coolprop(mass_shares: dict[str, float]) -> dict[str, Any]:
    """A mixture is ideal: Raoult's bubble pressure, Kay's critical point, and volumes and heats that add."""
    moles = {fluid: share / PropsSI("M", fluid) for fluid, share in mass_shares.items()}

    def by_mass(value: Any) -> float:
        return sum(share * value(fluid) for fluid, share in mass_shares.items())

    def by_mole(value: Any) -> float:
        return sum(n * value(fluid) for fluid, n in moles.items()) / sum(moles.values())

    def pressure(t: float) -> float:
        return by_mole(lambda fluid: saturated("P", fluid, t))

    top = min(PropsSI("Tcrit", fluid) for fluid in moles)
    boiling = brentq(lambda t: pressure(t) - ATMOSPHERE_PA, 0.5 * top, 0.95 * top)
    entry = liquid_entry(
        boiling,
        top,
        pressure,
        lambda t: 1 / by_mass(lambda fluid: 1 / saturated("D", fluid, t)),
        lambda t: by_mass(lambda fluid: saturated("C", fluid, t)),
    )
    if boiling < ROOM_K:
        entry["vapour_density_by_temperature"] = curve(
            lambda t: by_mole(lambda fluid: saturated("D", fluid, t, 1)), 0.85 * boiling, 0.98 * top
        )
    gas_cp = by_mole(lambda fluid: PropsSI("Cp0molar", "T", ROOM_K, "Dmolar", 1e-3, fluid))
    latent = by_mass(lambda fluid: saturated("H", fluid, boiling, 1) - saturated("H", fluid, boiling))
    return entry | {
        "molar_mass_kg_kmol": 1e3 * by_mole(lambda fluid: PropsSI("M", fluid)),
        "heat_of_vaporisation_kj_kg": latent / 1e3,
        "critical_temperature_c": by_mole(lambda fluid: PropsSI("Tcrit", fluid)) - ZERO_CELSIUS_K,
        "critical_pressure_kpa": by_mole(lambda fluid: PropsSI("pcrit", fluid)) / 1e3,
        "heat_capacity_ratio": gas_cp / (gas_cp - GAS_CONSTANT),
    }


def figures(row: dict[str, Any], fluids: dict[str, str]) -> dict[str, Any]:
    entry = dict(look_up(row["cas"]) or {})
    library = entry["origin"].split(":")[0]
    if row["cas"] in fluids:
        entry |= from_coolprop({fluids[row["cas"]]: 1.0})
    unwanted = {*row, "flammable"}
    if row.get("flammable") == "false":
        unwanted.add("heat_of_combustion_kj_kg")
    if row.get("phase", entry["phase"]) != "liquid":
        # The flash points that the library lists for gases are of their solutions, as with formalin.
        unwanted.add("flash_point_c")
    handbook = "VNIIPO handbook tables, gaps filled from " if "lfl_percent" in row else ""
    entry["origin"] = handbook + (f"{COOLPROP} and {library}" if row["cas"] in fluids else library)
    return {key: value for key, value in entry.items() if key not in unwanted}


def written(key: str, value: Any) -> str:
    digits = 7 if key == "antoine" else 5
    rounded = value if isinstance(value, str) else np.vectorize(lambda v: float(f"{v:.{digits}g}"))(value).tolist()
    return f"{key} = {json.dumps(rounded)}\n"


def main() -> None:
    fluids = {get_fluid_param_string(fluid, "CAS"): fluid for fluid in FluidsList()}
    entries = {name: figures(row, fluids) for name, row in handbook_rows().items()}
    entries["lpg"] = from_coolprop(LPG_MASS_SHARES)
    tables = (f'["{name}"]\n' + "".join(written(*pair) for pair in entry.items()) for name, entry in entries.items())
    head = "# Written by data/build_substance_figures.py. A value in handbook.csv or mixtures.toml wins over these.\n"
    (TABLES / "computed.toml").write_text("\n".join([head, *tables]), encoding="utf-8")


if __name__ == "__main__":
    main()
