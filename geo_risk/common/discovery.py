"""Finds what the modules of a package offer, so that a new hazard or command is one new file."""

import pkgutil
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any


@cache
def modules_of(package: str) -> tuple[ModuleType, ...]:
    names = sorted(module.name for module in pkgutil.iter_modules(import_module(package).__path__))
    return tuple(import_module(f"{package}.{name}") for name in names)


@cache
def registry(package: str, name: str) -> dict[str, Any]:
    """The dictionaries called `name` in the package's modules, as one."""
    return {key: value for module in modules_of(package) for key, value in getattr(module, name, {}).items()}
