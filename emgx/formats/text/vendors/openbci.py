"""The OpenBCI GUI's recordings: a sample index, the electrodes in µV, then other inputs and times.

From version 5 the columns are named. Before that they were not, and the earliest versions do not
state the number of channels. BrainFlow's copy of a recording has no header at all.
"""

from emgx.formats.dialect import is_word
from emgx.formats.registry import text_vendor
from emgx.formats.text.headers import TITLE_LINES, header_count
from emgx.formats.text.layout import Layout, plain_layout, trimmed
from emgx.formats.text.source import Source

_BOARD_SIZES = (16, 8, 4)
_BRAINFLOW_CHANNELS = {15: 4, 24: 8, 32: 16}  # by the number of columns


@text_vendor()
def openbci(source: Source) -> Layout | None:
    if source.find("%OpenBCI Raw", TITLE_LINES) is None:
        return None
    layout = plain_layout(source)
    layout.format = "OpenBCI"
    cells = trimmed(source.cells(layout.first_line)[: len(layout.names)])
    times = [index for index, cell in enumerate(cells) if ":" in cell and is_word(cell)]
    layout.mark("skipped", [at for at in times if "formatted" in layout.names[at].casefold()])
    if any(layout.names):
        electrodes = [index for index, name in enumerate(layout.names) if name.startswith("EXG")]
    else:
        layout.mark("skipped", times)
        width = min(times, default=len(cells))
        count = header_count(source, "%Number of channels", layout.first_line)
        count = count or next((size for size in _BOARD_SIZES if size < width), width - 1)
        if count > width:
            raise source.error(
                layout.first_line, f"found {width} numbers, but the header has {count} channels."
            )
        electrodes = list(range(width))[count < width :][:count]
    return _with_electrodes(layout, electrodes)


@text_vendor()
def brainflow(source: Source) -> Layout | None:
    if not source.is_bare or source.dialect.separator != "\t":
        return None
    cells = source.cells(0)
    if len(cells) not in _BRAINFLOW_CHANNELS:
        return None
    index, time = (source.dialect.number(cells[at]) or 0 for at in (0, -2))
    if index not in range(256) or not 1e9 < time < 3e9:
        return None
    layout = Layout.headed("BrainFlow", 0, [""] * len(cells))
    return _with_electrodes(layout, list(range(1, 1 + _BRAINFLOW_CHANNELS[len(cells)])))


def _with_electrodes(layout: Layout, electrodes: list[int]) -> Layout:
    """If the electrodes are known, no other column is EMG."""
    for index in range(len(layout.names)) if electrodes else ():
        layout.roles.setdefault(index, "emg" if index in electrodes else "other")
        if index in electrodes:
            layout.units[index] = "µV"
    return layout
