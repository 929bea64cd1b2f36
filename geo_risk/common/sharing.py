"""One object in place of many equal ones."""

from collections.abc import Hashable
from functools import lru_cache
from typing import TypeVar, cast

H = TypeVar("H", bound=Hashable)


def shared(value: H) -> H:
    """An equal value that was seen lately, or this one."""
    return cast(H, _first_seen(value))


@lru_cache(maxsize=4096, typed=True)
def _first_seen(value: Hashable) -> Hashable:
    return value
