"""Small tables that people keep beside their recordings: manifests, events and labels."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from emgx.core.errors import EmgxError
from emgx.formats.dialect import Dialect, is_comment
from emgx.formats.encoding import CONTINUED, read_lines
from emgx.formats.errors import opening

_SEPARATORS = ("\t", ";", ",", "|", " ")
_ROWS_TRIED, _CHARACTERS_TRIED = 50, 2000
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_EMPTY = {"", "n/a", "nan", "#n/a"}
_CLOCK_TIME = re.compile(r"(?:(\d+):)?(\d+):(\d\d(?:\.\d+)?)")


class Row(NamedTuple):
    """`number` is the row's place in the file, from 1, as a spreadsheet shows it."""

    number: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        """The text in a column; "" where there is none, or a mark for none."""
        text = self.cells[column] if column is not None and column < len(self.cells) else ""
        return "" if text.casefold() in _EMPTY else text


@dataclass(frozen=True)
class Sheet:
    """`headings` are folded, so that `Start (s)` is `start_s`; there are none without a header."""

    path: Path
    headings: list[str]
    rows: list[Row]

    def column(self, *names: str) -> int | None:
        """The column that has the first of these headings."""
        return next((self.headings.index(name) for name in names if name in self.headings), None)

    def time_column(self, pattern: str) -> tuple[int | None, str]:
        """The first column whose heading fits a pattern of times, and that heading's unit."""
        found = enumerate(re.fullmatch(pattern, heading) for heading in self.headings)
        return next(((at, match["unit"] or "") for at, match in found if match), (None, ""))

    def error(self, row: Row, problem: str) -> EmgxError:
        return EmgxError(f"{self.path}, row {row.number}: {problem}")

    def time(self, row: Row, column: int | None) -> float | None:
        """A number, with a decimal point or comma, or a time such as 1:30.5 in seconds."""
        if not (text := row.cell(column)):
            return None
        if (value := as_number(text.removesuffix("s"))) is not None:
            return value
        if clock := _CLOCK_TIME.fullmatch(text.replace(",", ".")):
            hours, minutes, seconds = map(float, clock.groups("0"))
            return 3600 * hours + 60 * minutes + seconds
        raise self.error(row, f"found {text!r}; it should be a time, such as 2.5")


def as_number(text: str) -> float | None:
    try:
        value = float(text.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        return None
    return value if math.isfinite(value) and "_" not in text else None


def folded(heading: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading)
    return re.sub(r"[\W_]+", "_", spaced.casefold()).strip("_")


def read_sheet(path: Path, is_known: Callable[[str], object]) -> Sheet:
    """The header is the early row with most headings that `is_known`; those above it are titles."""
    with opening(path):
        with path.open("rb") as file:
            if file.read(4) in _WORKBOOKS:
                raise EmgxError(f"{path} is a workbook; save the sheet as CSV")
        lines = [line for line in read_lines(path).split("\n") if line != CONTINUED]
    opening_lines = [line[:_CHARACTERS_TRIED] for line in lines[:_ROWS_TRIED]]

    def known(row: Row) -> int:
        return sum(bool(is_known(folded(cell))) for cell in row.cells)

    def score(separator: str) -> tuple[int, bool]:
        rows = _rows(opening_lines, separator)
        widths = {len(row.cells) for row in rows}
        is_table = len(widths) == 1 and widths != {1}
        # Spaces also part the words of a label or a heading.
        if separator == " " and not (rows and all(map(_has_number, rows[1:])) and is_table):
            return -1, False
        return max(map(known, rows), default=0), is_table

    rows = _rows(lines, max(_SEPARATORS, key=score))
    header = max(rows[:_ROWS_TRIED], key=known, default=None)
    if header is None or not known(header):
        return Sheet(path, [], [row for row in rows if not _is_comment(row)])
    body = [
        row
        for row in rows
        if row.number > header.number and row.cells != header.cells and not _is_comment(row)
    ]
    sheet = Sheet(path, list(map(folded, header.cells)), body)
    for row in body:
        if any(row.cells[len(header.cells) :]):
            raise sheet.error(
                row,
                f"it has {len(row.cells)} cells, and the header {len(header.cells)}; put quotes "
                "around a cell that holds the separator",
            )
    return sheet


def _is_comment(row: Row) -> bool:
    """A spreadsheet writes ### for a value that is too wide for its column."""
    return is_comment(row.cells[0]) and not row.cells[0].startswith("###")


def _has_number(row: Row) -> bool:
    return as_number(row.cells[0]) is not None


def _rows(lines: list[str], separator: str) -> list[Row]:
    cells = map(Dialect(separator).split, lines)
    return [Row(number, row) for number, row in enumerate(cells, 1) if any(row)]
