"""GDAL reads a number up to its first comma, space or letter, and says nothing. These find such cells as typed."""

import re
import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from geo_risk.study import limits
from geo_risk.study.readers.encoding import decode

# By column and feature id.
Cells: TypeAlias = dict[str, dict[str, str | float]]


def in_geopackage(base: sqlite3.Connection, layer: str) -> Cells:
    """SQLite keeps `0,5` as text even in a column of numbers, and 2.5 in a column of whole ones."""

    def quoted(name: str) -> str:
        return '"' + name.replace('"', '""') + '"'

    columns = base.execute("SELECT name, type FROM pragma_table_info(?)", (layer,)).fetchall()
    found: Cells = {}
    for name, kind in columns:
        if re.search("INT$|^(INTEGER|REAL|DOUBLE|FLOAT|BOOLEAN)", kind, re.I):
            odd = "'text', 'real'" if "INT" in kind.upper() else "'text'"
            query = (
                f"SELECT _rowid_, {quoted(name)} FROM {quoted(layer)} WHERE typeof({quoted(name)}) IN ({odd}) LIMIT ?"
            )
            found[name] = {str(key): cell for key, cell in base.execute(query, (limits.FEATURES,))}
    return found


def in_dbf(dbf: Path, names: Sequence[str], records: int, start: int, width: int) -> Cells:
    """Some programs write numbers as the user's locale has them."""
    data = dbf.read_bytes()
    rows = np.frombuffer(data, np.uint8, records * width, start).reshape(records, width)
    found: Cells = {}
    offset = 1
    for number, name in enumerate(names, 1):
        kind, length, decimals = (data[32 * number + place] for place in (11, 16, 17))
        cells, offset = rows[:, offset : offset + length], offset + length
        if kind in b"NF":
            is_plain = np.isin(cells, list(b"-0123456789." if decimals else b"-0123456789"))
            is_odd = (~is_plain & (cells != ord(" "))).any(axis=1) | (is_plain[:, :-1] & ~is_plain[:, 1:]).any(axis=1)
            typed = ((str(index), cells[index].tobytes().strip(b" \0*")) for index in np.flatnonzero(is_odd))
            found[name] = {key: _number_or_text(cell) for key, cell in typed if cell}
    return found


def in_mid(rows: Sequence[Sequence[bytes]], read: Mapping[str, Sequence[Any]]) -> Cells:
    """`read` has the columns as GDAL gave them."""
    found: Cells = {}
    for place, (name, values) in enumerate(read.items()):
        if values and isinstance(values[0], int | float) and not isinstance(values[0], bool):
            typed = (row[place].strip(b' \t"') if place < len(row) else b"" for row in rows)
            cells = (_number_or_text(cell) if cell else 0 for cell in typed)
            pairs = enumerate(zip(cells, values, strict=False), 1)
            found[name] = {str(key): cell for key, (cell, value) in pairs if cell != value}
    return found


def _number_or_text(cell: bytes) -> str | float:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(cell)
    return decode(cell)[0]
