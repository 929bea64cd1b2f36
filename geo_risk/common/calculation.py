"""One step of arithmetic as the run made it, for the report to show."""

from collections.abc import Mapping
from dataclasses import dataclass

from geo_risk.common.text import Text


@dataclass(frozen=True, slots=True)
class Calculation:
    """`Calculation(Text("Pool diameter"), "d", "√(4·{F}/π)", {"F": 57.0}, 8.52, Text("m"))`.

    The formula reads with its names, and again with the numbers put in. A value read from a table has no formula.
    """

    title: Text
    symbol: str
    formula: str
    values: Mapping[str, float]
    result: float
    unit: Text | None = None
