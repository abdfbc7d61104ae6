"""How a table separates its cells and writes its numbers."""

import csv
import math
import re
from dataclasses import dataclass

GAP_WORDS = {"", "nan", "-nan", "na", "n/a", "#n/a", "null"}
SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")
COMMA_AND_SPACE = ", "
_NUMBER = re.compile(r"[-+−]?(\d+([.,]\d+|\.)?|[.,]\d+)([eE][-+−]?\d+)?|[-+]?(?i:inf(inity)?)")
# Digits in threes, by decimal mark. 1,234 fits one of them, and is a plain number with the other.
_GROUPED = {
    ".": re.compile(r"[-+−]?[1-9]\d{0,2}([,'’ ])\d{3}(\1\d{3})*(\.\d+)?"),
    ",": re.compile(r"[-+−]?[1-9]\d{0,2}([.'’ ])\d{3}(\1\d{3})*(,\d+)?"),
}
_COMMA_BETWEEN_CELLS = re.compile(r"(?<!\d),|,(?!\d)")
_DIGIT = re.compile(r"\d")


def is_number(cell: str) -> bool:
    """With either decimal mark, and perhaps with thousands separators."""
    return _NUMBER.fullmatch(cell) is not None or _decimal_of_grouped(cell) is not None


def is_comment(line: str) -> bool:
    return line.startswith("#") and not SPREADSHEET_ERROR.match(line)


def is_word(cell: str) -> bool:
    return not is_number(cell) and cell.casefold() not in GAP_WORDS


@dataclass(frozen=True)
class Dialect:
    """A separator of one space stands for any run of them.

    With COMMA_AND_SPACE, a comma between two digits belongs to the number. `grouped` says that the
    table has shown thousands separators, so that 1,234 among decimal points is a number.
    """

    separator: str
    decimal: str = "."
    grouped: bool = False

    def split(self, line: str) -> list[str]:
        if self.separator == COMMA_AND_SPACE:
            return [cell.strip().strip('"') for cell in _COMMA_BETWEEN_CELLS.split(line)]
        spaced = self.separator == " "
        if '"' not in line:
            return [cell.strip() for cell in line.split(None if spaced else self.separator)]
        line = line.strip() if spaced else line.rstrip("\r")
        try:
            cells = next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
        except csv.Error:
            cells = [line]
        return [cell.strip() for cell in cells]

    def number(self, cell: str) -> float | None:
        """The cell's value: NaN for a gap, and None for what is no number in this dialect."""
        plain = cell
        if self.decimal == ",":
            plain = "?" if "." in cell else cell.replace(",", ".")
        try:
            return None if "_" in plain else float(plain.replace("−", "-"))
        except ValueError:
            return math.nan if cell.casefold() in GAP_WORDS else self._grouped_number(cell)

    def _grouped_number(self, cell: str) -> float | None:
        match = _GROUPED[self.decimal].fullmatch(cell)
        if match and (self.grouped or _decimal_of_grouped(cell) is not None):
            return self.number(cell.replace(match[1], ""))
        return None


def sniff(lines: list[str], others: list[str]) -> Dialect:
    """The dialect that makes the most numbers, and the least debris, of some rows of data.

    Where those rows hold only whole numbers, the `others` tell the decimal mark.
    """

    def merit(separator: str) -> int:
        cells = (cell for line in lines for cell in Dialect(separator).split(line))
        # Cut at its commas, `1,5 200,5` would seem to hold 5 200.
        sound = (
            is_number(c) and not (separator == "," and " " in c) for c in cells if _DIGIT.search(c)
        )
        return sum(1 if each else -1 for each in sound)

    stripped = [line.strip(" \r") for line in lines]
    present = [mark for mark in "\t;|, " if 2 * sum(mark in row for row in stripped) >= len(lines)]
    if "\t" in present and " " in present:
        present.remove(" ")
    separator = max(present, key=merit) if len(present) > 1 else [*present, ","][0]
    if separator in ", " and _has_commas_within_cells(stripped, others):
        separator = COMMA_AND_SPACE
    elif separator == "," and _is_one_column_of_decimals(stripped):
        return Dialect(";", ",")
    return with_marks(separator, lines, others)


def with_marks(separator: str, lines: list[str], others: list[str]) -> Dialect:
    """The dialect with this separator, and the decimal mark that the rows use."""
    telling = '"' if separator == "," else ","  # no line without it can hold a decimal comma
    split = Dialect(separator).split
    for rows in (lines, others):
        marked = (line for line in rows if "." in line or telling in line)
        numbers = [cell for line in marked for cell in split(line) if is_number(cell)]
        shown = [mark for number in numbers if (mark := _decimal_of_grouped(number))]
        if shown:
            return Dialect(separator, max(".,", key=shown.count), grouped=True)
        commas, points = (sum(mark in number for number in numbers) for mark in ",.")
        if commas or points:
            return Dialect(separator, "," if commas > points else ".")
    return Dialect(separator)


def splits_its_numbers(rows: list[list[str]]) -> bool:
    """Whether bare commas stand both within the numbers and between them.

    The cell after such a comma has no sign, and varies. It gives itself away by a leading zero,
    by a -0 before it, or by always having three digits before a decimal point.
    """
    columns = list(zip(*rows, strict=False))
    padded = [any(re.match(r"-?0\d", cell) for cell in column) for column in columns]
    weights = []
    for at in range(1, len(columns)):
        before, column = columns[at - 1], columns[at]
        if len(set(column)) < 8 or padded[at - 1] or "." in "".join(before):
            continue
        signed = any(cell.startswith("-") for cell in before)
        if all(map(str.isdecimal, column)):
            weights.append(2 if "-0" in before else padded[at] * (1 + signed))
        elif all(re.fullmatch(r"\d{3}\.\d+", cell) for cell in column):
            weights.append(
                all(re.fullmatch(r"-?[1-9]\d{0,2}", c) for c in before) * (1 + padded[at])
            )
    return sum(weights) >= 2


def doubtful_grouping(dialect: Dialect, cells: list[str]) -> tuple[int, bool] | None:
    """The first cell such as 1,234, if every decimal mark could be a thousands separator.

    With it, whether such cells stand among whole numbers, so that the two readings differ in shape.
    """
    if dialect.grouped or (dialect.decimal == "." and dialect.separator != ";"):
        return None
    grouped = re.compile(rf"-?[1-9]\d{{0,2}}[{dialect.decimal}]\d{{3}}")
    marked = [at for at, cell in enumerate(cells) if dialect.decimal in cell]
    if not marked or not all(grouped.fullmatch(cells[at]) for at in marked):
        return None
    return marked[0], len(marked) < 0.9 * len(cells)


def _decimal_of_grouped(cell: str) -> str | None:
    """The decimal mark that a number's thousands separators imply, or "" for either.

    None if it has none, or if they could be something else, as in 1,234.
    """
    if len(cell) < 5 or _NUMBER.fullmatch(cell):
        return None
    found = [
        (mark, match) for mark, pattern in _GROUPED.items() if (match := pattern.fullmatch(cell))
    ]
    if len(found) == 2:
        return ""
    return found[0][0] if found else None


def _has_commas_within_cells(lines: list[str], others: list[str]) -> bool:
    """As in `0, 6,29` or `12,400.50, 7.25`, where every cell with a comma is one number."""
    if not all(COMMA_AND_SPACE in line for line in lines):
        return False
    split = Dialect(COMMA_AND_SPACE).split
    width = len(split(lines[0]))
    rows = [row for row in map(split, (*lines, *others[-200:])) if len(row) == width]
    cells = [cell for row in rows if any(map(is_number, row)) for cell in row if ":" not in cell]
    inner = [cell for cell in cells if "," in cell]
    if not inner or not all(map(is_number, inner)) or any(len(split(x)) != width for x in lines):
        return False
    has_points = any("." in cell and is_number(cell) and "," not in cell for cell in cells)
    return not has_points or all(map(_GROUPED["."].fullmatch, inner))


def _is_one_column_of_decimals(lines: list[str]) -> bool:
    """`-0,049` cannot be two integers."""
    return all(
        re.fullmatch(r"-?(0|[1-9]\d*)(,\d+([eE][-+]?\d+)?)?", line) for line in lines
    ) and any(re.search(r"^-0,|,0\d|[eE]", line) for line in lines)
