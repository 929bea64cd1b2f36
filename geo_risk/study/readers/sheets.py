"""CSV and TSV, and any other rows of cells, with the header somewhere near the top."""

import csv
import io
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from geo_risk.common.errors import InputError, Problem, Problems
from geo_risk.study import limits
from geo_risk.study.readers.encoding import decode
from geo_risk.study.readers.headers import Headers
from geo_risk.study.readers.table import Table, clean, columns_of, numbered, refuse_oversized

Line = tuple[int, list[Any]]
_DELIMITERS = (",", ";", "\t", "|")
HEADER_WITHIN_ROWS = 30
_HEAD_CHARACTERS = 200_000


def read_delimited(path: Path, headers: Headers, encoding: str | None = None) -> Table:
    data = path.read_bytes()
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("is a workbook or an archive, not text; save it as CSV, or as .xlsx under that ending")
    # Excel may pad a table to 1,048,576 lines with empty ones.
    refuse_oversized(data.count(b"\n") - 100_000)
    text, guessed = decode(data, encoding)
    csv.field_size_limit(limits.LAYER_FILE_BYTES)
    delimiter = max(_DELIMITERS, key=lambda mark: _header_score(text[:_HEAD_CHARACTERS], mark, headers))
    table = tabulate(_lines(text, delimiter), headers, "line")
    table.delimiter, table.guessed_encoding = delimiter, guessed
    return table


def _header_score(head: str, delimiter: str, headers: Headers) -> int:
    rows = csv.reader(io.StringIO(head, newline=""), delimiter=delimiter, skipinitialspace=True)
    filled = islice(filter(any, rows), HEADER_WITHIN_ROWS)
    return max((headers.score([clean(cell) for cell in row[: limits.COLUMNS]]) for row in filled), default=0)


def _lines(text: str, delimiter: str) -> Iterator[Line]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    number = 1
    for row in reader:
        if reader.line_num > number and _swallows_rows(row, delimiter):
            raise InputError(Problem("a quote opens here and takes in the next rows; close it", "", f"line {number}"))
        yield number, [clean(cell) for cell in row]
        number = reader.line_num + 1


def _swallows_rows(row: list[str], delimiter: str) -> bool:
    """A cell may hold a line break, but not lines that are as wide as rows."""
    for index, cell in enumerate(row):
        later = cell.splitlines()[1:]
        if any(line.count(delimiter) >= max(len(row) - 1, index, 2) for line in later) and "((" not in cell[:30]:
            return True
    return False


def tabulate(lines: Iterable[Line], headers: Headers, word: str) -> Table:
    filled = (line for line in lines if line[1].count(None) < len(line[1]))
    top = list(islice(filled, HEADER_WITHIN_ROWS))
    scores = [headers.score(cells[: limits.COLUMNS]) for _, cells in top]
    if not any(scores):
        found = f"its first row is {', '.join(str(c) for c in top[0][1][:12] if c)[:200]!r}" if top else "it is empty"
        raise InputError(f"found no header ({found}); name columns such as {', '.join(islice(headers.known, 12))}")
    start = scores.index(max(scores))
    names = top[start][1]
    while names[-1] is None:
        names = names[:-1]
    problems = Problems()
    numbers, rows = [], []
    for part in (top[start + 1 :], filled):
        for number, cells in part:
            if cells[: len(names)] == names or _is_comment(cells):
                continue
            if len(cells) > len(names) and any(cell is not None for cell in cells[len(names) :]):
                problems.add(
                    f"has cells beyond the header's {len(names)} columns; name every column, "
                    "and put quotes round a cell that holds the separator, such as a decimal comma",
                    feature=f"{word} {number}",
                )
            numbers.append(number)
            rows.append(cells)
            refuse_oversized(len(rows), len(names))
    problems.raise_any()
    return Table(columns_of(names, rows), numbered(word, numbers))


def _is_comment(cells: list[Any]) -> bool:
    return isinstance(cells[0], str) and cells[0].startswith("#") and cells.count(None) == len(cells) - 1
