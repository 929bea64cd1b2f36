"""Numbers as people read them."""

import math
from dataclasses import dataclass

RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True, slots=True)
class Number:
    """A value of a Text that is written as `number` writes it."""

    value: float


def number(value: float, lang: str) -> str:
    """Three significant digits, or all the whole ones: 22.6, 12 345, 8.9·10⁻⁶, 10⁻⁶."""
    if not math.isfinite(value):
        return "—" if math.isnan(value) else "∞" if value > 0 else "−∞"
    if value and not 0.01 <= abs(value) < 1e9:
        mantissa, exponent = f"{value:.2e}".split("e")
        written = f"{float(mantissa):g}·".removeprefix("1·") + "10" + str(int(exponent)).translate(RAISED)
    elif abs(value) >= 100:
        written = f"{value:,.0f}".replace(",", "\u00a0" if abs(value) >= 1e4 else "")
    else:
        written = f"{value + 0.0:.3g}"
    return (written.replace(".", ",") if lang == "ru" else written).replace("-", "−")
