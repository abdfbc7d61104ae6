"""A text file as a table: a known vendor's export, or any delimited text."""

from dataclasses import replace
from functools import cache, partial
from itertools import takewhile, zip_longest
from pathlib import Path

import numpy as np

from emgx.core.notices import Message
from emgx.formats.dialect import doubtful_grouping, is_comment, is_number, is_word, with_marks
from emgx.formats.errors import MAX_CHANNELS
from emgx.formats.orientation import TRANSPOSED, too_wide
from emgx.formats.raw_table import RawColumn, RawTable
from emgx.formats.registry import text_vendors
from emgx.formats.text.body import Body, as_written, read_body
from emgx.formats.text.layout import Layout, plain_layout, states_a_rate, trimmed
from emgx.formats.text.source import Source, load_text, refuse_endless_rows

_ROWS_CHECKED = 200
_CHARACTERS_SNIFFED = 500
_MOST_NUMBERS_IN_A_TITLE = 10


def parse_text(path: Path, transposed: bool) -> list[RawTable]:
    if not transposed:
        refuse_endless_rows(path)
    text = load_text(path)
    return [parse_turned(path, text) if transposed else parse_source(Source.of(path, text))]


def parse_source(source: Source) -> RawTable:
    layouts = (recognise(source) for recognise in text_vendors())
    layout = next(filter(None, layouts), None) or plain_layout(source)
    return _table(layout.source or source, layout)


def _table(source: Source, layout: Layout) -> RawTable:
    body = _without_empty_ends(read_body(source, layout))
    columns = _columns(source, layout, body)
    _check_grouped_digits(source, layout, body, columns)

    def row_at(line: int) -> int:
        return int(np.searchsorted(body.lines, line))

    return RawTable(
        source.path,
        layout.format,
        columns,
        body.numbers,
        layout.rate,
        layout.warnings,
        events=layout.events,
        events_by_row=[(row_at(line), text) for line, text in layout.notes],
        may_be_transposed=True,
        is_ragged=layout.ragged,
        declared_rows=layout.declared_samples,
        is_padded=layout.padded,
        seams=layout.seams and {row_at(line): pause for line, pause in layout.seams.items()},
        place_of=lambda row: source.place(int(body.lines[row])),
        decimal=source.dialect.decimal,
    )


def parse_turned(path: Path, text: str) -> RawTable:
    """A text with a row for each channel. It is turned first, so the rows' names are its header."""
    lines = [line for line in text.split("\n") if line.strip()]
    comments = list(takewhile(is_comment, lines))
    lines = [line for line in lines if not is_comment(line)]
    if len(lines) > MAX_CHANNELS:
        raise too_wide(path, f"{len(lines):,}", transposed=True)
    dialect = Source.of(path, "\n".join(line[:_CHARACTERS_SNIFFED] for line in lines)).dialect
    rows = [trimmed(dialect.split(line)) for line in lines]
    width = max(map(len, rows), default=0)

    def is_title(row: list[str]) -> bool:
        return 2 * len(row) < width and sum(map(is_number, row)) <= _MOST_NUMBERS_IN_A_TITLE

    titles = lines[: len(list(takewhile(is_title, rows)))]
    rows = [row for row in rows[len(titles) :] if row]
    if rows and _names_the_samples(rows[0]):
        del rows[0]
    # Of what stands above the rows, only a rate still means the same once they are turned.
    above = list(filter(states_a_rate, [*comments, *titles]))
    samples = map("\t".join, zip_longest(*rows, fillvalue=""))
    text = "\n".join([*above, *samples]) + "\n"
    source = Source.of(path, text, lambda line: f"column {line - len(above) + 1}")
    source = replace(source, dialect=with_marks("\t", source.sample, source.head))
    layout = plain_layout(source)
    # Empty cells at the start of the rows are missing samples, and not blank lines.
    while layout.first_line and not any(source.cells(layout.first_line - 1)):
        layout.first_line -= 1
    table = _table(source, layout)
    return replace(table, format=TRANSPOSED, keeps_time_column=True, column_word="data row")


def _names_the_samples(cells: list[str]) -> bool:
    """Whether a row is a header such as 0, 1, 2 or t1, t2, t3. A row of labels repeats itself."""
    names = cells[1:]
    if len(names) < 2 or len(set(names)) < len(names):
        return False
    if not (names[0].isdecimal() and cells[0] in ("", "0", "1")):
        return all(map(is_word, names))
    return names == [str(int(names[0]) + step) for step in range(len(names))]


def _without_empty_ends(body: Body) -> Body:
    """Empty rows after the last sample are no gap."""
    if not len(body.numbers) or not np.isnan(body.numbers[-1]).all():
        return body
    stop = np.flatnonzero(body.filled_rows()).max(initial=-1) + 1
    return replace(body, numbers=body.numbers[:stop], lines=body.lines[:stop])


def _columns(source: Source, layout: Layout, body: Body) -> list[RawColumn]:
    columns = [
        RawColumn(
            body.numbers[:, index],
            name,
            layout.units[index],
            layout.headings[index],
            layout.roles.get(index),
            layout.rates.get(index),
            words=body.words.get(index, {}),
            written=cache(partial(as_written, source, body, index)),
        )
        for index, name in enumerate(layout.names)
    ]
    # Stray separators make empty columns, but inside a bare table one may be a dead channel.
    filled = [index for index, column in enumerate(columns) if not column.is_empty]
    inside = range(1, filled[-1]) if filled and not any(layout.names) else ()
    for index in set(range(len(columns))).difference(filled, inside):
        if not columns[index].name:
            columns[index] = columns[index]._replace(role="skipped")
    return columns


def _check_grouped_digits(
    source: Source, layout: Layout, body: Body, columns: list[RawColumn]
) -> None:
    """Among whole numbers, 1,234 may be a thousand and more, or one and a bit."""
    measured = [
        index
        for index, column in enumerate(columns)
        if column.role not in ("counter", "skipped") and column.time_unit is None
        if not column.words
    ]
    rows = {line: source.cells(line) for line in body.lines[:_ROWS_CHECKED].tolist()}
    cells = [(line, c[at]) for line, c in rows.items() for at in measured if at < len(c) and c[at]]
    if not (doubt := doubtful_grouping(source.dialect, [cell for _, cell in cells])):
        return
    (line, cell), is_among_whole_numbers = cells[doubt[0]], doubt[1]
    if is_among_whole_numbers:
        raise source.error(
            line,
            f"{cell!r} could hold a decimal mark or a thousands separator. "
            "Save the file with no thousands separators, or with more decimals.",
        )
    topic = "A mark before three digits is read as a decimal mark, and might separate thousands"
    layout.warnings.append(Message("doubtful_decimal_mark", topic, repr(cell)))
