"""Numbers, cells and titles as people read them."""

import math
import re
from numbers import Integral, Real

import numpy as np
import pandas as pd

from geo_risk.common.text import Text, render, term
from geo_risk.measures.dossier import Dossier

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def number(value: float, lang: str) -> str:
    """Three significant digits, or all the whole ones: 22.6, 12 345, 8.9·10⁻⁶, 10⁻⁶."""
    if not math.isfinite(value):
        return "—" if math.isnan(value) else "∞" if value > 0 else "−∞"
    if value and not 0.01 <= abs(value) < 1e9:
        mantissa, exponent = f"{value:.2e}".split("e")
        written = f"{float(mantissa):g}·".removeprefix("1·") + "10" + str(int(exponent)).translate(_RAISED)
    elif abs(value) >= 100:
        written = f"{value:,.0f}".replace(",", "\u00a0" if abs(value) >= 1e4 else "")
    else:
        written = f"{value + 0.0:.3g}"
    return (written.replace(".", ",") if lang == "ru" else written).replace("-", "−")


def is_missing(value: object) -> bool:
    return (
        value is None
        or value is pd.NA
        or value is pd.NaT
        or (isinstance(value, float | np.floating) and value != value)
    )


def cell(value: object, lang: str, coded: bool = False) -> str:
    """A table's cell. `coded` says that its column holds our own codes."""
    if is_missing(value):
        return "—"
    if isinstance(value, bool | np.bool_):
        return (Text("yes") if value else Text("no")).render(lang)
    if isinstance(value, Integral):
        return str(value)
    if isinstance(value, Real):
        return number(float(value), lang)
    return render(term(value) if coded and isinstance(value, str) else value, lang)


def printable(text: str) -> str:
    """Without the control characters that XML cannot hold."""
    return _NOT_IN_XML.sub(" ", text)


def title_of(dossier: Dossier, lang: str) -> str:
    return printable(dossier.study.settings.name) or Text("Risk map").render(lang)
