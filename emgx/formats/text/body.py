"""The rows of a table as numbers, with whatever is not a number kept beside them."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from emgx.core.notices import Message
from emgx.core.text import counted
from emgx.core.values import Array, Floats, Integers, Mask
from emgx.formats.dialect import is_comment, is_word
from emgx.formats.encoding import CONTINUED
from emgx.formats.errors import check_declared
from emgx.formats.text.fast import parse_clean
from emgx.formats.text.layout import Layout, trimmed
from emgx.formats.text.source import Source

_BLOCK_CHARACTERS = 2**17  # small enough for every working array to stay in the cache
_CODE = re.compile(r"0\d+|\d{16,}")
_ENDS_IN_ZERO = re.compile(r"-?\d+[.,]\d*[1-9]0+")

Words = dict[int, dict[int, str]]


@dataclass(frozen=True)
class Body:
    """`words[column][row]` is a cell that is text; its number is NaN. `lines` count from 0."""

    numbers: Floats
    lines: Integers
    words: Words

    def filled_rows(self) -> Mask:
        filled = np.asarray(~np.isnan(self.numbers).all(axis=1))
        for words in self.words.values():
            filled[list(words)] = True
        return filled


def read_body(source: Source, layout: Layout) -> Body:
    """Each block takes the quickest way that is right for it."""
    width = len(layout.headings)
    parts, lines = [np.empty((0, width))], [np.empty(0, np.int64)]
    words: Words = {}
    rows, line = 0, layout.first_line
    for block in _blocks(source, layout.first_line):
        values = parse_clean(block, source.dialect, width)
        if values is None:
            numbered, cells = _split_rows(source, layout, block, line)
            values = _parse_cells(source, cells, width, words, rows)
            lines.append(np.array(numbered, np.int64))
            line += block.count("\n")
        else:
            lines.append(np.arange(line, line + len(values)))
            line += len(values)
        parts.append(values)
        rows += len(values)
        check_declared(source.path, (rows, width))
    body = Body(np.concatenate(parts), np.concatenate(lines), words)
    starts = np.searchsorted(body.lines, list(layout.gains)).tolist()
    for (start, stop), gains in zip(pairwise([*starts, rows]), layout.gains.values(), strict=True):
        body.numbers[start:stop] *= gains
    return body


def as_written(source: Source, body: Body, index: int) -> Array:
    """A column of labels: floats, or text if a number would alter a cell, such as 01 or 1.10.

    A word for a gap, such as NULL or NA, is a gap among numbers, and a label among words.
    """
    numbers = body.numbers[:, index]
    is_text = index in body.words or bool(np.isnan(numbers).all())
    with np.errstate(invalid="ignore"):
        if not (is_text or (numbers % 1 > 0).any() or shows_codes(source, body, index)):
            return numbers
    lines = source.text.split("\n")
    rows = (source.dialect.split(lines[line]) for line in body.lines.tolist())
    cells = [row[index] if index < len(row) else "" for row in rows]
    spelt, is_altered = {}, False
    for cell in set(cells):
        number = source.dialect.number(cell)
        if number is None or (math.isnan(number) and is_text and cell):
            spelt[cell], is_altered = cell, is_altered or cell.casefold() != "nan"
        elif _CODE.fullmatch(cell) or _ENDS_IN_ZERO.fullmatch(cell):
            spelt[cell], is_altered = cell.replace(",", "."), True
        else:
            spelt[cell] = "" if math.isnan(number) else f"{number:.15g}"
    return np.array([spelt[cell] for cell in cells]) if is_altered else numbers


def shows_codes(source: Source, body: Body, index: int) -> bool:
    """Whether a column begins with whole numbers that a float would alter, such as 01."""
    opening = body.lines < len(source.head)
    with np.errstate(invalid="ignore"):
        if (body.numbers[opening, index] % 1 > 0).any():
            return False
    rows = (source.head_cells[line] for line in body.lines[opening].tolist())
    return any(_CODE.fullmatch(cells[index]) for cells in rows if index < len(cells))


def _blocks(source: Source, first_line: int) -> Iterator[str]:
    text = source.text
    start = sum(len(line) + 1 for line in source.head[:first_line])
    while start < len(text):
        stop = text.find("\n", start + _BLOCK_CHARACTERS) + 1 or len(text)
        block = text[start:stop]
        yield block if block.endswith("\n") else block + "\n"
        start = stop


def _split_rows(
    source: Source, layout: Layout, block: str, first_line: int
) -> tuple[list[int], list[list[str]]]:
    """Each row's line, and its cells, padded to the table's width."""
    width = len(layout.headings)
    named = len(trimmed(layout.headings)) or _filled_width(source, width)
    lines, rows = [], []
    for line, text in enumerate(block.split("\n")[:-1], start=first_line):
        cells = source.dialect.split(text)
        if len(cells) <= 1 and not any(cells) and width > 1:
            continue  # in a single column, a blank line is an empty cell
        if is_comment(text) or text == CONTINUED:
            continue
        if cells == layout.headings and all(map(is_word, cells)):
            layout.warnings.append(
                Message(
                    "repeated_header", "The header comes again further down, and is skipped there."
                )
            )
            continue
        if len(cells) != width:
            too_few = len(cells) < named and any(cells) and not layout.ragged
            if too_few and _is_broken_off(source, line):
                layout.warnings.append(
                    Message(
                        "broken_row", "The file begins or ends within a row, which is left out."
                    )
                )
                continue
            if too_few or any(cells[width:]):
                raise source.error(
                    line,
                    f"found {counted(len(trimmed(cells)), 'cell')} ({text.strip()[:60]!r}) where "
                    f"the table has {named}. {_advice(source, text)}",
                )
            cells = (cells + [""] * width)[:width]
        lines.append(line)
        rows.append(cells)
    return lines, rows


def _is_broken_off(source: Source, line: int) -> bool:
    """The very first line, or a last one with no end: a logger starts and stops at any byte."""
    return line in (0, source.text.count("\n"))


def _advice(source: Source, row: str) -> str:
    if source.dialect.separator == "," and re.search(r"(?<![\d.])[1-9]\d?,\d{3}\.\d", row):
        return "If it has thousands separators, export it without; else mend or remove the row."
    return "The row is damaged or cut short: mend or remove it."


def _filled_width(source: Source, width: int) -> int:
    widths = (len(trimmed(source.dialect.split(line))) for line in source.sample)
    return min(width, max(widths, default=width))


def _parse_cells(
    source: Source, rows: list[list[str]], width: int, words: Words, offset: int
) -> Floats:
    """The numbers. Other cells are added to `words`, with rows counted from `offset`."""
    values = np.full((len(rows), width), np.nan)
    for column, cells in enumerate(zip(*rows, strict=True)):
        numbers = list(map(source.dialect.number, cells))
        values[:, column] = numbers
        if None in numbers:
            pairs = enumerate(zip(cells, numbers, strict=True), start=offset)
            found = {row: cell for row, (cell, number) in pairs if number is None and cell}
            words.setdefault(column, {}).update(found)
    return values
