"""How often premises of each kind catch fire."""

import tomllib
from functools import cache
from pathlib import Path

from geo_risk.common.errors import InputError


@cache
def _table() -> dict[str, dict[str, float]]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def fires_per_m2_year(premises: str) -> float:
    return _table()[premises]["per_m2"]


def gas_line_fires_per_m_year(premises: str) -> float:
    rates = {kind: row["per_m_of_gas_line"] for kind, row in _table().items() if "per_m_of_gas_line" in row}
    if premises not in rates:
        raise InputError(f"found the premises {premises!r}; gas-line fires are tabled only for {', '.join(rates)}")
    return rates[premises]
