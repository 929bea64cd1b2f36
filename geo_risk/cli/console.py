"""What commands print: results on stdout, progress and warnings on stderr."""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

from rich import box
from rich.console import Console
from rich.progress import track
from rich.table import Table

from geo_risk.common.notes import Notes
from geo_risk.common.text import Text, render
from geo_risk.common.workers import Progress

T = TypeVar("T")


def print_json(document: Any) -> None:
    print(json.dumps(document, ensure_ascii=False, allow_nan=False, indent=1))


def print_warnings(notes: Notes, lang: str) -> None:
    for warning in notes.warnings():
        print(Text("warning: {text}", text=warning).render(lang), file=sys.stderr)


def print_table(headings: Sequence[object], rows: Iterable[Sequence[object]], lang: str) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False)
    for heading in headings:
        table.add_column(render(heading, lang), overflow="fold")
    for row in rows:
        table.add_row(*(render(cell, lang) for cell in row))
    # Markup is off, so that a tank named "[red]" keeps its name.
    Console(markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else 120).print(table)


def print_written(paths: Sequence[Path], lang: str) -> None:
    names = ", ".join(path.name for path in paths)
    print(Text("Written to {folder}: {names}", folder=str(paths[0].parent), names=names).render(lang))


def progress_bars(lang: str) -> Progress:
    console = Console(stderr=True)

    def show(steps: Iterable[T], total: int, label: Text) -> Iterator[T]:
        hidden = not console.is_terminal
        yield from track(steps, label.render(lang), total, console=console, transient=True, disable=hidden)

    return show
