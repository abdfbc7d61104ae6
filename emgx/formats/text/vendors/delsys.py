"""Delsys EMGworks and Trigno Discover, whose channels may differ in rate."""

import re

from emgx.formats.registry import text_vendor
from emgx.formats.text.headers import TITLE_LINES, carried, header_number
from emgx.formats.text.layout import Layout, trimmed
from emgx.formats.text.source import Source


@text_vendor()
def emgworks(source: Source) -> Layout | None:
    line = source.find(r"X ?\[s\]")
    if line is None:
        return None
    layout = Layout.headed("Delsys EMGworks", line + 1, trimmed(source.cells(line)))
    layout.ragged = True
    described = re.compile(
        r"Label: (.*) Sampling frequency: (\S+) Number of points: (\d{1,15}) .*?Unit: (.*?) ?Domain"
    )
    points = {}
    channels = [index for index, unit in enumerate(layout.units) if unit.lower() != "s"]
    labels = [
        (at, m) for at, text in enumerate(source.head[:line]) if (m := described.search(text))
    ]
    for at, match in labels:
        column = next((c for c in channels if layout.headings[c] == match[1].strip()), None)
        if column is not None:
            channels.remove(column)
            layout.rates[column] = header_number(source, at, match[2])
            layout.units[column] = match[4]
            points[layout.rates[column]] = int(match[3])
    layout.declared_samples = points[max(points)] if points else None
    # With one time column, EMGworks has resampled every channel.
    if [unit.lower() for unit in layout.units].count("s") == 1:
        layout.rates, layout.declared_samples = {}, None
    return layout


@text_vendor()
def discover(source: Source) -> Layout | None:
    if source.find(r"Application:\W+Trigno Discover", TITLE_LINES) is None:
        return None
    hertz = re.compile(r"(\S+) Hz")
    lines = range(3, 2 * TITLE_LINES)
    line = next((at for at in lines if any(map(hertz.fullmatch, source.cells(at)))), None)
    above = [
        at for at in source.filled_lines(range(line or 0)) if "sensor mode" not in source.head[at]
    ]
    if line is None or len(above) < 3:
        raise source.error(0, "this Trigno Discover header is incomplete. Export it again.")
    has_periods = any(cell.endswith(" s") for cell in source.cells(line + 1))
    layout = Layout.headed(
        "Trigno Discover", line + 1 + has_periods, trimmed(source.cells(above[-1]))
    )
    layout.ragged = True
    width = len(layout.names)
    sensors = carried(source.cells(above[-2]), width)
    for index, cell in enumerate(source.cells(line)[:width]):
        if match := hertz.fullmatch(cell):
            sensor = re.sub(r"\s*\(\d+\)$", "", sensors[index])
            layout.names[index] = f"{sensor}: {layout.names[index]}"
            if (rate := header_number(source, line, match[1])) > 0:
                layout.rates[index] = rate
            else:
                layout.roles[index] = "skipped"
    if has_periods:  # a table of markers may stand to the right of the channels
        for heading in source.cells(line + 1)[width:]:
            layout.roles[len(layout.names)] = "skipped"
            layout.headings.append(heading)
            layout.names.append(heading)
            layout.units.append("")
    return layout
