"""CSV, TSV and Excel: rows of cells, with the header somewhere near the top."""

import csv
import io
import re
import warnings
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from geo_risk.common.errors import InputError, Problem, Problems
from geo_risk.study import limits
from geo_risk.study.readers.encoding import decode
from geo_risk.study.readers.files import choose_part, open_archive, unreadable_as
from geo_risk.study.readers.headers import Headers
from geo_risk.study.readers.numbers import Percent
from geo_risk.study.readers.table import Table, clean, columns_of, numbered, refuse_oversized

Line = tuple[int, list[Any]]
_DELIMITERS = (",", ";", "\t", "|")
_HEADER_WITHIN_ROWS = 30
_HEAD_CHARACTERS = 200_000
_QUOTED_FORMAT = re.compile(r'"[^"]*"|\\.')


def read_delimited(path: Path, headers: Headers, encoding: str | None = None) -> Table:
    data = path.read_bytes()
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("is a workbook or an archive, not text; save it as CSV, or as .xlsx under that ending")
    refuse_oversized(data.count(b"\n") - 2 * _HEADER_WITHIN_ROWS)
    text, guessed = decode(data, encoding)
    csv.field_size_limit(limits.LAYER_FILE_BYTES)
    delimiter = max(_DELIMITERS, key=lambda mark: _header_score(text[:_HEAD_CHARACTERS], mark, headers))
    table = _tabulate(_lines(text, delimiter), headers, "line")
    table.delimiter, table.guessed_encoding = delimiter, guessed
    return table


def _header_score(head: str, delimiter: str, headers: Headers) -> int:
    rows = csv.reader(io.StringIO(head, newline=""), delimiter=delimiter, skipinitialspace=True)
    filled = islice(filter(any, rows), _HEADER_WITHIN_ROWS)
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


def read_workbook(path: Path, headers: Headers, sheet: str | None = None) -> Table:
    import openpyxl

    with open_archive(path), unreadable_as("an Excel workbook"), warnings.catch_warnings(), path.open("rb") as stream:
        warnings.simplefilter("ignore")
        values = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
        formulas = openpyxl.load_workbook(stream, read_only=True, keep_links=False)
        name = _sheet_name(values, sheet, headers)
        return _tabulate(_sheet_lines(values[name], formulas[name]), headers, "row")


def _sheet_name(book: Any, wanted: str | None, headers: Headers) -> str:
    if wanted is not None:
        return choose_part([sheet.title for sheet in book.worksheets], wanted, "sheet")
    scores = {}
    for sheet in (sheet for sheet in book.worksheets if sheet.sheet_state == "visible"):
        sheet.reset_dimensions()
        top = sheet.iter_rows(max_row=_HEADER_WITHIN_ROWS, max_col=100, values_only=True)
        scores[sheet.title] = max((headers.score(row) for row in top), default=0)
    # A lone match may be a chance word on a cover sheet.
    return choose_part([name for name, score in scores.items() if score >= min(2, max(scores.values()))], None, "sheet")


def _sheet_lines(values: Any, formulas: Any) -> Iterator[Line]:
    # Some programs write a wrong size, and rows past it would be lost.
    values.reset_dimensions()
    formulas.reset_dimensions()
    for number, (row, sources) in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        if number > 2 * limits.FEATURES:
            refuse_oversized(number)
        yield number, [_cell_value(cell, source) for cell, source in zip(row, sources, strict=True)]


def _cell_value(cell: Any, source: Any) -> Any:
    value = cell.value
    if value is None and source.data_type == "f" and cell.data_type == "n":
        raise InputError(f"the formula in {source.coordinate} has no saved value; open the workbook and save it")
    if type(value) in (int, float) and "%" in _QUOTED_FORMAT.sub("", cell.number_format or ""):
        return Percent(value)
    return clean(value)


def _tabulate(lines: Iterable[Line], headers: Headers, word: str) -> Table:
    filled = (line for line in lines if line[1].count(None) < len(line[1]))
    top = list(islice(filled, _HEADER_WITHIN_ROWS))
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
