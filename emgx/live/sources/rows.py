"""Lines of text as rows of numbers. The first few lines settle how the rest are read."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.values import Floats
from emgx.formats.dialect import Dialect, doubtful_grouping, is_number, is_word, sniff
from emgx.formats.text.layout import Layout, plain_layout, trimmed
from emgx.formats.text.source import Source as Text

_BRACKETED = re.compile(r"\s*[\[(]\s*([-+.\d].*?)\s*[\])],?\s*")
_NAME_OF_CELL = re.compile(r"(?<![^,;\s])([^\W\d]\w*)[:=] ?(?=[-+.\d])")
_BETWEEN_CELLS = re.compile(r"[\s,;|\"]+")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\ufffd]")
_STARTS_IN_A_ROW = re.compile(r"\s*([-+.,;|\d]|[eE][-+]?\d)")


@dataclass(frozen=True)
class RowFormat:
    """Rows have `width` cells, and numbers in those at `columns`. `names` are from within rows."""

    dialect: Dialect
    width: int
    columns: list[int]
    names: list[str]

    def numbers(self, line: str) -> list[float] | None:
        """None for a damaged line."""
        if self.names and _NAME_OF_CELL.findall(line) != self.names:
            return None
        cells = self.dialect.split(_bare(line))
        if len(cells) < self.width or any(cells[self.width :]):
            return None
        values = [self.dialect.number(cells[at]) for at in self.columns]
        return None if None in values else values  # type: ignore[return-value]

    def rows(self, lines: list[str]) -> tuple[Floats, int]:
        """A row for each line, and how many of them were damaged, and so are all NaN."""
        parsed = [self.numbers(line) for line in lines if not is_remark(line)]
        lost = [np.nan] * len(self.columns)
        rows = np.array([row or lost for row in parsed], dtype=float).reshape(-1, len(lost))
        rows[np.isinf(rows)] = np.nan
        return rows, parsed.count(None)


def is_remark(line: str) -> bool:
    return line.startswith("#") and not re.match(r"#[A-Z/0]+([!?,;\t]|$)", line)


def is_row(line: str) -> bool:
    """Whether at least half of it is numbers, whatever the separator. Times count as numbers."""
    cells = [cell for cell in _BETWEEN_CELLS.split(_bare(line)) if cell]
    numbers = sum(is_number(cell) or bool(re.match(r"\d+[:-]\d", cell)) for cell in cells)
    return 0 < len(cells) <= 2 * numbers and not (is_remark(line) or _CONTROL.search(line))


def learn_format(name: str, lines: list[str]) -> tuple[RowFormat, Layout, int]:
    """How the rows are written, what the header says, and the line at which the samples begin."""
    form = _row_format([line for line in lines if is_row(line)])
    whole = [at for at, line in enumerate(lines) if is_row(line) and form.numbers(line)]
    if not whole:
        raise EmgxError(f"{name} sends rows with no column of numbers, such as {lines[-1][:60]!r}")
    cells = [cell for at in whole for cell in form.dialect.split(_bare(lines[at])) if cell]
    if (doubt := doubtful_grouping(form.dialect, cells)) and doubt[1]:
        raise EmgxError(
            f"{name} sends {cells[doubt[0]]!r}, which could hold a decimal mark or a thousands "
            "separator. Send numbers with no thousands separators."
        )
    above = [at for at in range(whole[0]) if not _is_debris(lines[at])]
    order = [*above, *whole]
    text = [*(lines[at] for at in above), *(_bare(lines[at]) for at in whole)]
    layout = plain_layout(
        Text(Path(f"{name}.csv"), "", text, text[-3:][len(above) > 0 :], form.dialect)
    )
    if len(form.names) == len(form.columns):
        for at, heading in zip(form.columns, form.names, strict=True):
            layout.names[at] = heading
    # Between a header and the first whole row lie lost samples. A first line was only joined late.
    start = order[layout.first_line - 1] + 1 if layout.first_line else min(whole[0], 1)
    return form, layout, start


def _row_format(rows: list[str]) -> RowFormat:
    rows = rows[len(rows) > 2 :]  # the first may be a part of one
    names = Counter(tuple(_NAME_OF_CELL.findall(row)) for row in rows).most_common(1)[0][0]
    bare = list(map(_bare, rows))
    dialect = sniff(bare, bare)
    table = [dialect.split(row) for row in bare]
    usual = Counter(map(len, table)).most_common(1)[0][0]
    table = [cells for cells in table if len(cells) == usual]
    width = max(len(trimmed(cells)) for cells in table)
    is_text = [2 * sum(is_word(cells[at]) for cells in table) > len(table) for at in range(width)]
    return RowFormat(dialect, width, [at for at in range(width) if not is_text[at]], list(names))


def _bare(line: str) -> str:
    """Without the brackets of a printed list, or the names that Arduino's plotter takes."""
    if match := _BRACKETED.fullmatch(line):
        return match[1]
    return _NAME_OF_CELL.sub("", line) if ":" in line or "=" in line else line


def _is_debris(line: str) -> bool:
    """Noise, or a part of a row, and so neither a title nor a header."""
    rest = line.rstrip(")] ")
    is_part = is_row(rest) or len(rest) == 1
    return bool(_CONTROL.search(line) or (is_part and _STARTS_IN_A_ROW.match(line)) or not rest)
