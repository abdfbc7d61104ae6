"""Where a table's data begin and what its columns are, for a file from no known vendor."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from emgx.core.notices import Message
from emgx.core.values import Event
from emgx.formats.dialect import (
    SPREADSHEET_ERROR,
    is_comment,
    is_number,
    is_word,
    splits_its_numbers,
)
from emgx.formats.encoding import CONTINUED
from emgx.formats.errors import MAX_CHANNELS
from emgx.formats.headings import is_unit, name_and_unit, time_unit
from emgx.formats.orientation import too_wide
from emgx.formats.raw_table import StatedRole
from emgx.formats.text.source import Source
from emgx.formats.vocabulary import OWN_RATE, SECONDS_PER

_STATED_RATE = re.compile(
    rf"[\W_]*(?:{OWN_RATE})"
    r"[ _]*[(\[]?(k?hz)?[)\]]?[\s\":=,;|]+(\d[\d.,]*(?:e[-+]?\d+)?)(?<![.,])\s*(k?hz)?"
    r"[\s\",;|]*",
    re.IGNORECASE,
)
_CELLS_CHECKED = 2000
_DAMAGED_NUMBER = re.compile(rf"[-+(]?\.?\d[\d.,'eE+\- )]*|{SPREADSHEET_ERROR.pattern}")


@dataclass
class Layout:
    """What a header says. Lines and columns count from 0."""

    format: str
    first_line: int
    headings: list[str]
    names: list[str]
    units: list[str]
    rate: float | None = None
    # Where channels differ in rate, each has its own, and rows end as channels run out.
    rates: dict[int, float] = field(default_factory=dict)
    ragged: bool = False
    roles: dict[int, StatedRole] = field(default_factory=dict)
    declared_samples: int | None = None
    padded: bool = False  # whether rows beyond the declared samples are filler
    warnings: list[Message] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    notes: list[tuple[int, str]] = field(default_factory=list)  # events by the line
    # Where a format has blocks: the line on which each later one begins, and whether time passed.
    seams: dict[int, bool] | None = None
    # From a line on, the factors that bring each column to the units of the first block.
    gains: dict[int, list[float]] = field(default_factory=dict)
    # The file with all that is not the table blanked, so that line numbers stay true.
    source: Source | None = None

    @classmethod
    def headed(cls, format: str, first_line: int, headings: list[str]) -> "Layout":
        pairs = [name_and_unit(heading) for heading in headings]
        return cls(format, first_line, headings, [p[0] for p in pairs], [p[1] for p in pairs])

    def time_unit(self, index: int) -> str | None:
        """The unit of a time column ("" if it states none), or None for any other column."""
        return time_unit(self.names[index], self.units[index])

    def mark(self, role: StatedRole, columns: Iterable[int]) -> None:
        self.roles.update(dict.fromkeys(columns, role))

    def take_units(self, cells: list[str]) -> None:
        for index, cell in enumerate(cells[: len(self.units)]):
            self.units[index] = cell.strip("()[] -") or self.units[index]


def trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells that trailing separators make."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def plain_layout(source: Source, start: int = 0) -> Layout:
    """Titles, then perhaps a row of names and a row of units, then data."""
    rows = [source.dialect.split(line) for line in source.sample]
    rows = [row for row in rows if any(map(is_number, row))]
    if not rows:
        raise source.no_table()
    width = Counter(map(len, rows)).most_common(1)[0][0]
    filled = min(width, max(len(trimmed(row)) for row in rows))
    if width > MAX_CHANNELS:
        raise too_wide(source.path, f"{width:,}")
    textual = {
        column
        for column in range(filled)
        if any(is_word(row[column]) for row in rows if column < len(row))
    }
    mostly_words = source.dialect.separator == " " and 2 * len(textual) > filled
    if mostly_words or (textual and source.reads_as_prose()):
        raise source.no_table()
    first = _first_row(source, start, filled, textual)
    if source.dialect.separator == ",":
        _check_commas(source, first, width)
    if _numbers_the_columns(source.cells(first), rows):
        layout = Layout.headed("text", first + 1, source.cells(first))
        layout.names = [""] * len(layout.headings)
        layout.warnings.append(
            Message(
                "numbered_header",
                "The first row only numbers the columns, and is read as a header.",
            )
        )
    else:
        layout = _header(source, range(start, first), width, filled)
    if width == 1 and source.dialect.decimal == ",":
        layout.warnings.append(
            Message("decimal_comma", "Each line is read as one number with a decimal comma.")
        )
    layout.rate = stated_rate(source, first)
    return layout


def _check_commas(source: Source, first: int, width: int) -> None:
    if source.head[first].count(".") >= width:
        return
    lines = source.head[first : first + min(200, 2 + _CELLS_CHECKED // width)]
    if not re.search(r"-0,|,0\d|,\d{3}\.", "\n".join(lines)):
        return
    rows = [trimmed(source.dialect.split(line)) for line in lines]
    if splits_its_numbers([row for row in rows if len(row) >= width - 1]):
        raise source.error(
            first,
            "commas seem to stand both between the cells and within the numbers, as decimal commas "
            "or thousands separators. Export it with decimal points and no thousands separators, "
            "or with semicolons between the cells.",
        )


def states_a_rate(line: str) -> bool:
    return bool(_STATED_RATE.fullmatch(line))


def stated_rate(source: Source, before: int) -> float | None:
    """From a line such as `Sampling rate: 1000 Hz`."""
    rates = set()
    for index, line in enumerate(source.head[:before]):
        if match := _STATED_RATE.fullmatch(line):
            kilo = (match[1] or match[3] or "").casefold() == "khz"
            written = match[2].replace(",", ".")
            if not is_number(written) or (not kilo and re.fullmatch(r"\d\d?\.\d{3}", written)):
                raise source.error(
                    index, f"the rate '{match[2]}' is ambiguous. Write it as 1000 or 2148.15."
                )
            rates.add(float(written) * (1000 if kilo else 1))
            if len(rates) > 1:
                raise source.error(index, "this rate contradicts an earlier one. Keep one.")
    return rates.pop() if rates else None


def _first_row(source: Source, start: int, filled: int, textual: set[int]) -> int:
    """A damaged row counts as data, so that it is reported rather than taken for a title."""
    for index in range(start, len(source.head)):
        cells = trimmed(source.cells(index))
        if not cells or is_comment(cells[0]) or states_a_rate(source.head[index]):
            continue
        words = [cell for at, cell in enumerate(cells) if at not in textual and is_word(cell)]
        if any(map(is_number, cells)):
            is_data = all(map(_DAMAGED_NUMBER.fullmatch, words)) and (
                len(cells) >= filled or not _is_title(source, index)
            )
        else:
            is_data = not words and not textual  # NaN in every channel
        if is_data:
            return _with_worded_rows(source, start, index, filled)
    raise source.no_table()


def _with_worded_rows(source: Source, start: int, first: int, filled: int) -> int:
    """Rows of words and numbers just above the data are data too, unless they are the header."""
    top = first
    numbers: list[str] = []
    for line in range(first - 1, start - 1, -1):
        cells = trimmed(source.cells(line))
        if source.head[line] == CONTINUED or (numbers and not cells):
            continue
        if len(cells) < max(filled, 1) or is_comment(cells[0]) or cells[0].endswith((":", "=")):
            break
        if states_a_rate(source.head[line]):
            break
        if not any(map(is_number, cells)):
            return top
        numbers += filter(is_number, cells)
        top = line
    # A lone row such as `time,1,2` names the columns.
    return first if first - top == 1 and all(map(str.isdecimal, numbers)) else top


def _is_title(source: Source, index: int) -> bool:
    """A short row of numbers, such as a year, is a title if a row of names comes after it."""
    later = (cells for cells in map(source.cells, range(index + 1, len(source.head))) if any(cells))
    return not any(map(is_number, next(later, ["0"])))


def _numbers_the_columns(cells: list[str], rows: list[list[str]]) -> bool:
    """pandas heads unnamed columns 0, 1, 2; people often write 1, 2, 3."""
    written = trimmed(cells[1:] if cells[:1] == [""] else cells)
    counts = [[str(number + base) for number in range(len(written))] for base in (0, 1)]
    if len(written) < 2 or written not in counts:
        return False
    return all(any(mark in "".join(row) for mark in ".,") for row in rows) or len(written) > 5


def _header(source: Source, lines: range, width: int, filled: int) -> Layout:
    above = [
        index
        for index in lines
        if any(source.cells(index)) and not states_a_rate(source.head[index])
    ]
    units: list[str] = []
    if above:
        cells = _header_cells(source, above[-1], filled)
        marked = [is_unit(cell.strip("()[] ")) for cell in cells if cell]
        under_names = len(above) > 1 and len(_header_cells(source, above[-2], filled)) >= filled
        mostly = 2 * sum(marked) > len(marked) or not SECONDS_PER.keys().isdisjoint(cells)
        if (marked and all(marked)) or (under_names and mostly):
            units = cells
            above.pop()
    headings: list[str] = []
    warnings = []
    if above:
        cells = _header_cells(source, above[-1], filled)
        comment = source.head[above[-1]].lstrip().startswith(("#", "%"))
        named = len(trimmed(cells))
        if named == filled or (not comment and named > 1 and len(cells) == width):
            headings = cells
        elif named > 1 and not comment and source.dialect.separator != " ":
            if named > filled > 1 or filled > named >= filled - 1:
                raise source.error(
                    lines.stop,
                    f"found {width} cells, but the header on line {above[-1] + 1} names {named}. "
                    "Give each column one name.",
                )
            warnings.append(
                Message(
                    "incomplete_header",
                    "The header does not name each column, so channels are numbered.",
                )
            )
    layout = Layout.headed("text", lines.stop, (headings + [""] * width)[:width])
    layout.take_units(units)
    layout.warnings += warnings
    return layout


def _header_cells(source: Source, index: int, filled: int) -> list[str]:
    line = source.head[index].lstrip("#%")
    if source.dialect.separator != " ":
        return source.dialect.split(line)
    # Names may hold single spaces, as in `Time (s)`.
    readings = (
        source.dialect.split(line),
        re.split(r"\s+(?![\s(\[])", line.strip()),
        re.split(r"\s{2,}", line.strip()),
    )
    return next((cells for cells in readings if len(cells) == filled), readings[0])
