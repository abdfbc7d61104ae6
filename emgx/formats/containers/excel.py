"""Workbooks. A sheet is written out as text, so that it is read as any other table is."""

import datetime
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from emgx.core.errors import EmgxError
from emgx.core.extras import extra_library
from emgx.core.text import listing, unknown
from emgx.formats.containers.variable import Variable, pattern_of
from emgx.formats.errors import (
    NotARecording,
    UnclearSignal,
    damaged,
    library_errors,
)
from emgx.formats.memory import remembered
from emgx.formats.options import ReadOptions
from emgx.formats.raw_table import RawTable
from emgx.formats.registry import reader
from emgx.formats.text.reader import parse_source, parse_turned
from emgx.formats.text.source import Source

_FEWEST_SIGNAL_ROWS = 100
_BYTES_OF_A_CELL = 40
_OPEN_IN_EXCEL = "~$"

Rows = list[list[Any]]


def _holds_signal(path: Path) -> bool:
    return any(_rows_of_numbers(rows) >= _FEWEST_SIGNAL_ROWS for rows in _sheets(path).values())


@reader(".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", holds_signal=_holds_signal)
def parse_excel(path: Path, options: ReadOptions) -> list[RawTable]:
    sheets = _sheets(path)
    tables = []
    for name, fields in _chosen(path, sheets, options.variable).items():
        text = "".join("\t".join(map(_cell, row)) + "\n" for row in sheets[name])
        if options.transposed:
            table = parse_turned(path, text)
        else:
            source = Source.of(path, text, partial(_place, name))
            table = replace(parse_source(source), format="Excel")
        tables.append(replace(table, name=name, fields=fields))
    return tables


def _place(sheet: str, row: int) -> str:
    return f"sheet '{sheet}', row {row + 1}"


def _chosen(path: Path, sheets: dict[str, Rows], wanted: str | None) -> dict[str, dict[str, str]]:
    """The sheets to read, each with the fields in its name."""
    if wanted in sheets:
        return {str(wanted): {}}
    counts = {name: _rows_of_numbers(rows) for name, rows in sheets.items()}
    fewest = min(_FEWEST_SIGNAL_ROWS, max(counts.values(), default=0) / 4)
    filled = [name for name, count in counts.items() if count > fewest]
    if not filled:
        raise NotARecording(f"{path} is not a recording: no sheet holds rows of numbers.")
    if wanted:
        matches = {name: Variable(wanted).fields_in(name) for name in filled}
        if found := {name: fields for name, fields in matches.items() if fields is not None}:
            return found
        raise EmgxError(f"{path}: {unknown('sheet', wanted, sheets)}")
    named = [name for name in filled if "emg" in name.casefold()] or filled
    if len(named) > 1:
        pattern = pattern_of(filled) or "{label}"
        raise UnclearSignal(
            f"{path}: cannot tell which sheet is the signal; found {listing(filled)}. Name one "
            f"with --variable or dataset.variable, or all of them with a pattern: '{pattern}'.",
            [pattern, *named[:2]],
        )
    return {named[0]: {}}


def _sheets(path: Path) -> dict[str, Rows]:
    def most_bytes(sheets: dict[str, Rows]) -> int:
        return _BYTES_OF_A_CELL * sum(len(row) for rows in sheets.values() for row in rows)

    return remembered(path, "sheets", partial(_read_sheets, path), most_bytes)


def _read_sheets(path: Path) -> dict[str, Rows]:
    if path.name.startswith(_OPEN_IN_EXCEL):
        raise NotARecording(f"{path} is not a recording: it is Excel's note that a file is open.")
    calamine = extra_library("python_calamine", "formats", path)
    with library_errors(path, "as a workbook"), path.open("rb") as file:
        try:
            book = calamine.CalamineWorkbook.from_filelike(file)
            return {name: _rows(book.get_sheet_by_name(name)) for name in book.sheet_names}
        except calamine.PasswordError:
            raise EmgxError(f"{path} has a password. Save a copy without one.") from None
        except BaseException as error:
            if type(error).__name__ != "PanicException":  # Rust's, and no kind of Exception
                raise
            raise damaged(path, "it is not valid as a workbook") from None


def _rows(sheet: Any) -> Rows:
    """From the first column that is used, but from row 1, so that errors give Excel's numbers."""
    return [[]] * (sheet.start or (0, 0))[0] + list(sheet.to_python())


def _rows_of_numbers(rows: Rows) -> int:
    def is_number(cell: Any) -> bool:
        return isinstance(cell, int | float) or str(cell).lstrip("-+")[:1].isdecimal()

    return sum(any(map(is_number, row)) for row in rows)


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime.timedelta):
        return repr(value.total_seconds())
    if isinstance(value, bool):
        return str(int(value))
    return " ".join(str(value).replace('"', "'").split())
