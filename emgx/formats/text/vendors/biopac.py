"""Biopac AcqKnowledge and Student Lab text, saved with its header."""

import re

from emgx.formats.registry import text_vendor
from emgx.formats.text.headers import TITLE_LINES, rate_of_interval
from emgx.formats.text.layout import Layout, trimmed
from emgx.formats.text.source import Source
from emgx.formats.vocabulary import SECONDS_PER

_INTERVAL = r"([\d.,]+(?:e[-+]?\d+)?) *(sec|msec|usec|[µμ]sec)/sample"


@text_vendor()
def biopac(source: Source) -> Layout | None:
    """An interval, a count of channels, then a line for each one's name and one for its unit."""
    line = source.find(_INTERVAL, TITLE_LINES)
    if line is None:
        return None
    lines = [text.strip('\t\r ",;') for text in source.head]
    interval = re.match(_INTERVAL, lines[line], re.IGNORECASE)
    counted = re.fullmatch(r"(\d{1,4}) channels?", "".join(lines[line + 1 : line + 2]))
    if not interval or not counted:
        return None
    count = int(counted[1])
    end = line + 2 + 2 * count
    below = source.filled_lines(range(end, end + TITLE_LINES))
    if not count or not below:
        raise source.error(line + 1, "this Biopac header is incomplete. Export it again.")

    declared = None
    if any(re.fullmatch(r"(?i)CH\d+", cell) for cell in source.cells(below[0])):
        cells = [cell for at in below[1:2] for cell in trimmed(source.cells(at))]
        sizes = [_size(cell) for cell in cells[-count:]]
        # The row of counts has nothing under the time.
        has_sizes = cells[:-count] == [""] or (len(cells) == count and all(sizes))
        declared = max(sizes) or None if has_sizes else None
        end = below[has_sizes] + 1
    extra = len(trimmed(source.cells(below[0]))) - count
    if extra not in (0, 1):
        raise source.error(
            below[0], f"found {count + extra} columns, but the header has {count} channels."
        )
    layout = Layout.headed("Biopac", end, ["time"] * extra + lines[line + 2 :: 2][:count])
    layout.take_units([""] * extra + lines[line + 3 :: 2][:count])
    # The time is worked out from the interval, and may be in minutes with too few digits.
    layout.mark("skipped", [0] * extra)
    unit = re.sub("[µμ]", "u", interval[2].lower())
    layout.rate = rate_of_interval(source, line, interval[1], SECONDS_PER[unit])
    layout.declared_samples = declared
    return layout


def _size(cell: str) -> int:
    match = re.fullmatch(r"(\d{1,15})(?:[.,]0{1,2}| samples)?", cell)
    return int(match[1]) if match else 0
