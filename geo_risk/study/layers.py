"""The layers that the schema declares, and how each column's cells are read."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from geo_risk.common.discovery import modules_of
from geo_risk.common.errors import InputError
from geo_risk.study.readers.numbers import parse_number
from geo_risk.study.readers.words import parse_code, parse_flag, parse_text
from geo_risk.study.schema.row import Row

CellParser = Callable[[Any, str | None], Any]


@dataclass(frozen=True)
class Layer:
    name: str
    base: type[Row]
    # The model for each value of the base's KIND column; empty for a layer of one kind.
    kinds: dict[str, type[Row]]

    @cached_property
    def models(self) -> tuple[type[Row], ...]:
        return tuple(dict.fromkeys((self.base, *self.kinds.values())))

    @cached_property
    def columns(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for model in self.models for name in columns_of(model)))


def columns_of(model: type[BaseModel]) -> dict[str, FieldInfo]:
    return {field.alias or name: field for name, field in model.model_fields.items() if not field.exclude}


@cache
def declared_layers() -> dict[str, Layer]:
    """Layers of hazards come first, `equipment` before all."""
    found = (value for module in modules_of("geo_risk.study.schema") for value in vars(module).values())
    models = dict.fromkeys(v for v in found if isinstance(v, type) and issubclass(v, Row) and hasattr(v, "LAYER"))
    layers = []
    for name in dict.fromkeys(model.LAYER for model in models):
        family = sorted((model for model in models if name == model.LAYER), key=lambda model: len(model.__mro__))
        base = family[0]
        # Where a subclass narrows its parent's kinds, it comes later and wins.
        kinds = {kind: model for model in family for kind in _own_kinds(model)}
        layers.append(Layer(name, base, dict(sorted(kinds.items()))))
    layers.sort(key=lambda layer: (layer.name != "equipment", not layer.base.IS_HAZARD, layer.name))
    return {layer.name: layer for layer in layers}


def _own_kinds(model: type[Row]) -> tuple[str, ...]:
    return choices_of(model.model_fields[model.KIND]) if model.KIND else ()


def parts_of(field: FieldInfo) -> tuple[list[Any], list[Any]]:
    """The types that a field may be, None aside, and the constraints on them."""
    constraints = list(field.metadata)

    def unwrap(annotation: Any) -> Iterator[Any]:
        if get_origin(annotation) is Annotated:
            inner, *marks = get_args(annotation)
            constraints.extend(rule for mark in marks for rule in getattr(mark, "metadata", [mark]))
            yield from unwrap(inner)
        elif get_origin(annotation) in (Union, UnionType):
            for argument in get_args(annotation):
                yield from unwrap(argument)
        elif annotation is not NoneType:
            yield annotation

    return list(unwrap(field.annotation)), constraints


def choices_of(field: FieldInfo) -> tuple[Any, ...]:
    return tuple(choice for kind in parts_of(field)[0] if get_origin(kind) is Literal for choice in get_args(kind))


@cache
def cell_parsers(model: type[BaseModel]) -> dict[str, CellParser]:
    return {name: _cell_parser(name, field) for name, field in columns_of(model).items()}


def _cell_parser(name: str, field: FieldInfo) -> CellParser:
    kinds, constraints = parts_of(field)
    choices = choices_of(field)
    codes = tuple(choice for choice in choices if isinstance(choice, str))
    is_share = any(1 in (getattr(rule, "le", None), getattr(rule, "lt", None)) for rule in constraints)
    percent_is = 1.0 if "percent" in name else 0.01 if is_share else None

    def number(cell: Any, decimal: str | None) -> float:
        return parse_number(cell, decimal, percent_is)

    def whole(cell: Any, decimal: str | None) -> float:
        value = parse_number(cell, decimal)
        return int(value) if value.is_integer() else value

    offered: tuple[tuple[bool, CellParser], ...] = (
        (bool in kinds, lambda cell, _: parse_flag(cell)),
        (bool(codes), lambda cell, _: parse_code(parse_text(cell), codes)),
        (float in kinds, number),
        (int in kinds or len(codes) < len(choices), whole),
        (str in kinds, lambda cell, _: parse_text(cell)),
    )
    parsers = [parser for fits, parser in offered if fits]
    # A field with a validator of its own may understand more than these do.
    if not parsers or any(type(rule).__name__ == "BeforeValidator" for rule in constraints):
        parsers.append(lambda cell, _: cell)
    return parsers[0] if len(parsers) == 1 else _first_of(parsers)


def _first_of(parsers: list[CellParser]) -> CellParser:
    def parse(cell: Any, decimal: str | None) -> Any:
        for parser in parsers[:-1]:
            try:
                return parser(cell, decimal)
            except InputError:
                continue
        return parsers[-1](cell, decimal)

    return parse
