"""Pydantic's findings, in our words: what was found, and what is allowed."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from geo_risk.common.errors import InputError, Problem, suggestion

M = TypeVar("M", bound=BaseModel)
_NEEDED = {
    "greater_than": "it must be above {gt:g}",
    "greater_than_equal": "it must be {ge:g} or more",
    "less_than": "it must be below {lt:g}",
    "less_than_equal": "it must be {le:g} or less",
    "literal_error": "allowed: {expected}",
    "finite_number": "a finite number is needed",
    "too_short": "at least {min_length} values are needed",
    "too_long": "at most {max_length} values are allowed",
    **dict.fromkeys(("float_type", "float_parsing"), "a number is needed, such as 1.5 or 2e-6"),
    **dict.fromkeys(("int_type", "int_parsing", "int_from_float"), "a whole number is needed"),
    **dict.fromkeys(("bool_type", "bool_parsing"), "true or false is needed"),
    **dict.fromkeys(("dict_type", "model_type"), "a table of keys is needed"),
    **dict.fromkeys(("tuple_type", "list_type"), "a list in square brackets is needed"),
    "string_type": "text in quotes is needed",
}


def validated(model: type[M], keys: Any, prefix: str = "") -> M:
    try:
        return model.model_validate(keys)
    except ValidationError as error:
        raise key_faults(error, model, prefix) from None


def key_faults(error: ValidationError, model: type[BaseModel], prefix: str = "") -> InputError:
    return InputError(
        *(
            Problem(message, feature=f"key {key}" if (key := ".".join(filter(None, (prefix, place)))) else "")
            for place, message in findings(error, model)
        )
    )


def findings(error: ValidationError, model: type[BaseModel]) -> Iterator[tuple[str, str]]:
    """The dotted key or the column of each fault, and its message."""
    faults = error.errors()
    for fault in faults:
        depth = len(fault["loc"])
        # A list whose members are faulty is also reported as too short.
        if fault["type"] == "too_short" and any(f["loc"][:depth] == fault["loc"] for f in faults if f is not fault):
            continue
        yield ".".join(map(str, fault["loc"])), _message(fault, model)


def _message(fault: Mapping[str, Any], model: type[BaseModel]) -> str:
    kind, context = fault["type"], fault.get("ctx", {})
    if kind == "missing":
        return "found nothing; a value is needed"
    if kind == "extra_forbidden":
        allowed = _keys_at(model, fault["loc"][:-1])
        return f"is not a known key{suggestion(str(fault['loc'][-1]), allowed) or '; allowed: ' + ', '.join(allowed)}"
    if kind == "value_error":
        return str(context["error"])
    needed = _NEEDED[kind].format(**context) if kind in _NEEDED else fault["msg"]
    return f"found {fault['input']!r:.80}; {needed}"


def models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and not get_args(annotation) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from models_in(argument)


def _keys_at(model: type[BaseModel], place: tuple[Any, ...]) -> list[str]:
    for key in place:
        if key in model.model_fields:
            model = next(models_in(model.model_fields[key].annotation), model)
    return [field.alias or name for name, field in model.model_fields.items()]
