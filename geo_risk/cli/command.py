"""What a command declares."""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Command:
    """`run` returns the exit status. It also gets the shared options: `out`, `json`, `lang` and `set`."""

    name: str
    help: str
    add_arguments: Callable[[ArgumentParser], None]
    run: Callable[[Namespace], int]


def accept_negative_values(parser: ArgumentParser) -> None:
    """Before Python 3.13, argparse takes "-1e2" and "-12,5" for options."""
    parser._negative_number_matcher = re.compile(r"-\.?\d")
