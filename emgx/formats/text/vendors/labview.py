"""LabVIEW measurement files: a file header, then segments that may each have a header too."""

import re
from dataclasses import replace
from itertools import pairwise

from emgx.formats.dialect import with_marks
from emgx.formats.registry import text_vendor
from emgx.formats.text.headers import TITLE_LINES, header_number, rate_of_interval
from emgx.formats.text.layout import Layout, trimmed
from emgx.formats.text.source import Source

_TIME = "X_Value"
_ROW = re.compile(r'[\t,;" ]*(?:[-+.\d]|NaN|Inf)')
_CLOCK_TIME = re.compile(r"(\d+):(\d\d):(\d\d(?:[.,]\d+)?)")

Header = dict[str, list[str]]


@text_vendor(suffixes=(".lvm",))
def labview(source: Source) -> Layout | None:
    if source.find("LabVIEW Measurement", TITLE_LINES) is None:
        return None
    stated = re.search(r'^"?Separator"?([\t,;])', source.text[:4096], re.MULTILINE)
    separator = stated[1] if stated else "\t"
    lines = source.text.split("\n")
    segments = _take_headers(lines, separator)
    first = next(iter(segments), 0)
    headings = segments.get(first, {}).get(_TIME)
    if not headings:
        raise source.error(first, f"no samples follow a row that begins with {_TIME}.")
    headings = [_TIME, *(headings[:-1] if headings[-1] == "Comment" else headings)]
    notes = _take_comments(lines, separator, len(headings))
    table = source.with_text("\n".join(lines))
    table = replace(table, dialect=with_marks(separator, table.sample, table.head))

    header = segments[first]
    layout = Layout.headed("LabVIEW", first, headings)
    layout.source, layout.notes = table, notes
    layout.take_units(["", *header.get("Y_Unit_Label", [])])
    times = [index for index, heading in enumerate(headings) if heading == _TIME]
    has_times = table.cells(first)[:1] != [""]
    sizes = dict(enumerate(header.get("Samples", []), start=1))
    layout.mark("skipped", [index for index, size in sizes.items() if size == "0"])
    intervals = dict(enumerate(header.get("Delta_X", []), start=1))
    rates = {
        index: rate_of_interval(source, first, written)
        for index, written in intervals.items()
        if written and index < len(headings) and index not in layout.roles
        if header_number(source, first, written) != 1  # what LabVIEW writes when it knows none
    }
    for index in times:
        layout.names[index], layout.units[index] = "time", "s" if rates else ""
    if not has_times:
        layout.mark("skipped", times)
    layout.ragged = len(set(rates.values())) > 1 or len(times) > 1
    if len(set(rates.values())) > 1 and (len(times) > 1 or not has_times):
        layout.rates = rates
    elif not has_times:
        layout.rate = next(iter(rates.values()), None)
    layout.seams = _seams(source, segments, headings, has_times)
    return layout


def _take_headers(lines: list[str], separator: str) -> dict[int, Header]:
    """Blank all but the rows of numbers. Each header is returned by the line of its first row."""
    segments: dict[int, Header] = {}
    header: Header = {}
    is_special = in_header = False
    for at, line in enumerate(lines):
        if not line.strip("\r" + separator):
            lines[at] = ""
        elif not is_special and (segments or _TIME in header) and _ROW.match(line):
            if in_header:
                segments[at], header, in_header = header, {}, False
        else:
            name, *cells = (cell.strip('\r "') for cell in line.split(separator))
            if segments and not (in_header or name in ("Channels", "Notes", _TIME) or "_" in name):
                continue  # a damaged row, which the table's reader reports
            is_special = "Start_Special" in name or (is_special and "End_Special" not in name)
            header[name], lines[at], in_header = trimmed(cells), "", True
    return segments


def _take_comments(lines: list[str], separator: str, width: int) -> list[tuple[int, str]]:
    notes = []
    for at, line in enumerate(lines):
        if line.count(separator) >= width:
            *cells, comment = line.split(separator, width)
            lines[at] = separator.join(cells)
            if comment := comment.strip('\r "' + separator):
                notes.append((at, comment))
    # A program may write its state on every row; the event is where that changes.
    repeats = {now for before, now in pairwise(notes) if now == (before[0] + 1, before[1])}
    return [note for note in notes if note not in repeats]


def _seams(
    source: Source, segments: dict[int, Header], headings: list[str], has_times: bool
) -> dict[int, bool]:
    """Where a segment's X0 does not run on from the last, its time of day may show that it does."""
    seams = {}
    for (_, before), (line, header) in pairwise(segments.items()):
        names = [name for name in header.get(_TIME, headings[1:]) if name != "Comment"]
        steps = {_first(source, line, each, "Delta_X") for each in (before, header)} - {None}
        if names != headings[1:] or len(steps) > 1:
            raise source.error(
                line, "this segment has other channels or another rate. Save each on its own."
            )
        samples = _first(source, line, before, "Samples")
        start, end = (_first(source, line, each, "X0") for each in (before, header))
        if (
            samples is None
            or start is None
            or end is None
            or not steps
            or (has_times and end > start)
        ):
            continue
        step = steps.pop() or 0
        slack = max(1.5 * step, 0.002 * samples * step)
        if abs(end - start - samples * step) > slack:
            elapsed = (_time_of_day(header) - _time_of_day(before)) % 86_400
            seams[line] = not abs(elapsed - samples * step) <= slack
    return seams


def _first(source: Source, line: int, header: Header, name: str) -> float | None:
    written = next(filter(None, header.get(name, [])), None)
    return None if written is None else header_number(source, line, written)


def _time_of_day(header: Header) -> float:
    match = _CLOCK_TIME.fullmatch("".join(header.get("Time", [])[:1]))
    if not match:
        return float("nan")
    return 3600 * int(match[1]) + 60 * int(match[2]) + float(match[3].replace(",", "."))
