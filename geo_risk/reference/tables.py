"""Reads the shipped data files."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any


@cache
def shipped_table(name: str) -> dict[str, Any]:
    """The file `NAME.toml` of this package. All callers share the result, so none may change it."""
    return tomllib.loads((Path(__file__).parent / f"{name}.toml").read_text(encoding="utf-8"))
