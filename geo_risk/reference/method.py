"""A method: a data file that chooses tables and model variants."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from geo_risk.common.model import Keys
from geo_risk.reference.options import Options

_FOLDER = Path(__file__).parent / "methods"


class Method(Keys):
    title: str
    """The method's name in reports."""
    title_ru: str = ""
    """Its name in Russian reports."""
    options: Options
    """Its choices."""


def shipped_methods() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.toml"))


def shipped_method(name: str) -> dict[str, Any]:
    return tomllib.loads((_FOLDER / f"{name}.toml").read_text(encoding="utf-8"))


def build_method(document: Mapping[str, Any], options: Mapping[str, Any]) -> Method:
    """A method file, whole or `based_on` a shipped one, with the study's options on top. Raises ValidationError."""
    own = dict(document)
    base = shipped_method(own.pop("based_on")) if "based_on" in own else {}
    return Method(**{**base, **own, "options": {**base.get("options", {}), **own.get("options", {}), **options}})
