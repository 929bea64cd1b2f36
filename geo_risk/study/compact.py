"""Rows that take less room: a region has hundreds of thousands."""

from typing import TypeVar

from geo_risk.study.schema.row import Row

R = TypeVar("R", bound=Row)


class Compactor:
    """pydantic gives each row its own table of field names, and its own set of those given. Alike rows share both."""

    def __init__(self) -> None:
        self._given: dict[frozenset[str], set[str]] = {}

    def __call__(self, row: R) -> R:
        small = object.__new__(type(row))
        given = self._given.setdefault(frozenset(row.model_fields_set), row.model_fields_set)
        state = {"__pydantic_fields_set__": given, "__pydantic_extra__": None, "__pydantic_private__": None}
        # Python shares the names among instances only if their attributes are set one by one.
        for name, value in (vars(row) | state).items():
            object.__setattr__(small, name, value)
        return small
