"""The tables of the express assessment: the Russian Railways method for fuel depots, after IAEA-TECDOC-727."""

from bisect import bisect_left
from dataclasses import dataclass
from typing import Any

from geo_risk.physics.constants import M2_PER_HA
from geo_risk.reference.tables import shipped_table


@dataclass(frozen=True)
class EffectClass:
    letter: str  # the reach
    shape: str  # I is a circle, II an ellipse that runs downwind
    reach_m: float
    lethal_area_m2: float
    casualty_area_m2: float

    @property
    def name(self) -> str:
        return f"{self.letter} {self.shape}"


def express_tables() -> dict[str, Any]:
    return shipped_table("express_tables")


def transfer_correction(transfers_per_year: float) -> float:
    """Past the table's end, its last row."""
    table = express_tables()["transfers"]
    return float(table["correction"][bisect_left(table["up_to"][:-1], transfers_per_year)])


def wind_correction(shape: str, populated_share: float) -> float:
    table = express_tables()["wind"]
    return float(table[shape][bisect_left(table["up_to"], populated_share)])


def substance_code(kind: str, buried: bool) -> int | None:
    """Only flammable liquids have one."""
    codes = express_tables()["codes"].get(kind)
    return codes and codes["buried" if buried else "other"]


def effect_class(code: int, stock_t: float) -> EffectClass | None:
    """None for a stock so small that the method counts no effects."""
    classes = express_tables()["classes"]
    name = classes[str(code)][bisect_left(classes["up_to_t"], stock_t)]
    if not name:
        return None
    letter, shape = name.split()
    zone = express_tables()["zones"][letter]
    lethal_ha, casualty_ha = zone[shape]
    return EffectClass(letter, shape, float(zone["reach_m"]), lethal_ha * M2_PER_HA, casualty_ha * M2_PER_HA)
