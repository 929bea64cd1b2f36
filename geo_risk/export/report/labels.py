"""The words for the keys and columns of a study."""

import tomllib
from functools import cache
from pathlib import Path

from geo_risk.common.text import Text
from geo_risk.reference.criteria import Criteria
from geo_risk.reference.method import Method
from geo_risk.reference.substance import Substance


@cache
def labels() -> dict[str, str]:
    return tomllib.loads(Path(__file__).with_name("labels.toml").read_text(encoding="utf-8"))


def label(key: str) -> Text:
    """A key that has no label stands as the user writes it."""
    return Text(labels()[key]) if key in labels() else Text("{value}", value=key)


def titled(named: Method | Criteria, lang: str) -> str:
    return (lang == "ru" and named.title_ru) or named.title


def substance_name(key: str, substance: Substance, lang: str) -> str:
    """With the study's own key, so that two grades of one fuel stay apart."""
    name = (lang == "ru" and substance.name_ru) or substance.name
    return name if name.casefold() == key.casefold() else f"{name} ({key})"
