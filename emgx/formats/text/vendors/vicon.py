"""The Devices section of a Vicon Nexus export."""

import re
from collections import Counter

from emgx.core.errors import EmgxError
from emgx.formats.dialect import is_number
from emgx.formats.registry import text_vendor
from emgx.formats.text.headers import TITLE_LINES, carried, header_number
from emgx.formats.text.layout import Layout, trimmed
from emgx.formats.text.source import Source

_SECTION = r"(?:Devices|Trajectories|Model Outputs|Joints|Segments|Events)[\s\",;]*$"


@text_vendor()
def vicon(source: Source) -> Layout | None:
    if source.find(_SECTION, TITLE_LINES) is None:
        return None
    section = _devices(source)
    return _layout(section) if section else None


def _devices(source: Source) -> Source | None:
    """The file with all but its Devices section blanked, so that line numbers stay true."""
    marks = list(re.finditer(rf'^"?{_SECTION}', source.text, re.MULTILINE))
    for mark, end in zip(marks, [*(m.start() for m in marks[1:]), None], strict=False):
        if "Devices" in mark[0]:
            before = source.text.count("\n", 0, mark.start())
            section = source.with_text(source.text[mark.start() : end])
            return section.after_blank_lines(before)
    if source.find(r"Frame\W+Sub Frame") is None:
        return None
    raise EmgxError(f"{source.path} is a Vicon export with no Devices section. Export the devices.")


def _layout(source: Source) -> Layout | None:
    line = source.find(r"Frame\W+Sub Frame", len(source.head))
    if line is None:
        return None
    above = source.filled_lines(range(line))
    below = source.filled_lines(range(line + 1, line + TITLE_LINES))
    if len(above) < 3 or not below:
        return None
    has_units = not is_number(source.cells(below[0])[0])
    layout = Layout.headed("Vicon Devices", below[0] + has_units, trimmed(source.cells(line)))
    layout.take_units(source.cells(below[0]) if has_units else [])
    layout.rate = header_number(source, above[1], source.cells(above[1])[0])
    layout.mark("counter", [0, 1])
    layout.source = source
    uses = Counter(layout.names)
    for index, device in enumerate(carried(source.cells(above[-1]), len(layout.names))):
        name = layout.names[index]
        if device and (name.isdecimal() or uses[name] > 1):
            layout.names[index] = f"{device.removeprefix('Imported ')}: {name}"
    return layout
