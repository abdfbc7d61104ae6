"""ADInstruments LabChart text: blocks that each have a header, and comments at the ends of rows."""

import re

from emgx.core.units import canonical_unit, volts_per
from emgx.formats.registry import text_vendor
from emgx.formats.text.headers import TITLE_LINES, rate_of_interval
from emgx.formats.text.layout import Layout, trimmed
from emgx.formats.text.source import Source
from emgx.formats.vocabulary import SECONDS_PER

_FIELD = re.compile(r'[ "]*([A-Za-z]+)=')
_COMMENT = re.compile(r'[\t,; ]"?#(?:\*|\d+) ')
_QUANTITY = re.compile(r"([-+\d.,]+(?:[eE][-+]?\d+)?)\s*(.*)")

Header = dict[str, list[str]]


@text_vendor()
def labchart(source: Source) -> Layout | None:
    if source.find("Interval=", TITLE_LINES) is None or source.find("ChannelTitle=", 30) is None:
        return None
    lines = source.text.split("\n")
    notes = []
    for at, text in enumerate(lines):
        if "#" in text:
            lines[at], *comments = _COMMENT.split(text)
            notes += [(at, comment.strip('\t\r ",;')) for comment in comments]
    fields = {at: text for at, text in enumerate(lines) if "=" in text and _FIELD.match(text)}
    start = min(fields, default=0)
    kept = ("" if at in fields or at < start else line for at, line in enumerate(lines))
    table = source.with_text("\n".join(kept))
    headers = _headers(table, fields)
    first, *later = headers or [0]
    rows = table.filled_lines(range(len(table.head)))
    titles = headers.get(first, {}).get("ChannelTitle")
    if not rows or not titles:
        raise source.error(first, "this LabChart export is incomplete. Export it again.")

    # The time and the date are each optional, and have no title.
    leading = table.cells(rows[0])[: max(len(trimmed(table.cells(rows[0]))) - len(titles), 0)]
    if len(leading) > 2:
        raise source.error(rows[0], f"found more cells than the {len(titles)} channel titles.")
    is_date = [re.fullmatch(r"\d+[./-]\d+[./-]\d+", cell) is not None for cell in leading]
    layout = Layout.headed("LabChart", rows[0], ["date" if d else "time" for d in is_date] + titles)
    layout.source, layout.notes = table, notes
    layout.mark("skipped", [index for index, date in enumerate(is_date) if date])
    layout.rate = _rate(source, first, headers[first])
    units = _units(headers[first], len(titles))
    layout.take_units([""] * len(leading) + units)
    layout.seams = dict.fromkeys(later, True)
    for line in later:
        header = headers[first] | headers[line]
        if (header["ChannelTitle"], _rate(source, line, header)) != (titles, layout.rate):
            raise source.error(
                line, "this block has other channels or another rate. Export each on its own."
            )
        gains = _gains(source, line, _units(header, len(titles)), units)
        layout.gains[line] = [1.0] * len(leading) + gains
    return layout


def _headers(table: Source, fields: dict[int, str]) -> dict[int, Header]:
    """Each block's header, by its first line."""
    headers: dict[int, Header] = {}
    header: Header = {}
    for at, line in fields.items():
        name, _, rest = line.lstrip(' "').partition("=")
        if name == "Interval":
            header = headers[at] = {}
        rest = rest.lstrip('"')
        cells = rest.split("\t") if "\t" in rest else table.dialect.split(rest)
        cells = [cell.strip('\r "') for cell in cells]
        header[name] = trimmed(cells[1:] if cells[:1] == [""] else cells)
    return headers


def _rate(source: Source, line: int, header: Header) -> float:
    match = _QUANTITY.fullmatch(" ".join(header["Interval"]))
    seconds = SECONDS_PER.get(match[2].casefold() or "s") if match else None
    if not match or not seconds:
        raise source.error(line, "the interval should be a time, such as 0.001 s.")
    return rate_of_interval(source, line, match[1], seconds)


def _units(header: Header, count: int) -> list[str]:
    """A channel with no unit conversion has * for a unit, and is in that of its range."""
    ranges, names = ((header.get(key, []) + [""] * count)[:count] for key in ("Range", "UnitName"))
    of_range = [match[2] if (match := _QUANTITY.fullmatch(each)) else "" for each in ranges]
    return [name.strip("*") or unit for name, unit in zip(names, of_range, strict=True)]


def _gains(source: Source, line: int, units: list[str], wanted: list[str]) -> list[float]:
    """A change of range between blocks may change mV to V."""
    gains = []
    for unit, first in zip(units, wanted, strict=True):
        size, first_size = volts_per(unit), volts_per(first)
        if unit and canonical_unit(unit) != canonical_unit(first) and not (size and first_size):
            raise source.error(
                line, f"this block is in {unit}, and the first in {first}. Export each on its own."
            )
        gains.append(size / first_size if size and first_size else 1.0)
    return gains
