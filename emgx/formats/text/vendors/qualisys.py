"""The analog TSV export of Qualisys Track Manager."""

from emgx.core.values import Event
from emgx.formats.dialect import is_word
from emgx.formats.errors import NotARecording
from emgx.formats.registry import text_vendor
from emgx.formats.text.headers import TITLE_LINES, header_number
from emgx.formats.text.layout import Layout, trimmed
from emgx.formats.text.source import Source

_LEADING = {0: [], 1: ["Time"], 2: ["Frame", "Time"]}


@text_vendor()
def qualisys(source: Source) -> Layout | None:
    start = source.find("NO_OF_(SAMPLES|FRAMES)|TOT_NO_OF_CHAN", TITLE_LINES)
    names_line = None if start is None else source.find("CHANNEL_NAMES")
    if start is None or (names_line is None and source.find("DATA_INCLUDED") is None):
        return None
    if names_line is None:
        raise NotARecording(
            f"{source.path} is a Qualisys export with no analog channels. "
            "The EMG is in the file whose name ends in _a.tsv."
        )
    rows = {at: trimmed(source.cells(at)) for at in range(start, len(source.head))}
    first = next(
        (at for at in rows if at > names_line and rows[at] and not is_word(rows[at][0])), None
    )
    names = rows.get(names_line, [])[1:]
    if first is None or not names:
        raise source.error(names_line, "this Qualisys export is incomplete. Export it again.")
    leading = _LEADING.get(len(rows[first]) - len(names))
    if leading is None:
        raise source.error(
            first, f"found {len(rows[first])} cells, but the header names {len(names)} channels."
        )
    keys = {cells[0]: at for at, cells in rows.items() if cells and at < first}

    def numbers(key: str) -> list[float]:
        return (
            [header_number(source, keys[key], c) for c in rows[keys[key]][1:]]
            if key in keys
            else []
        )

    layout = Layout.headed("Qualisys", first, leading + names)
    layout.mark("counter", [0] if len(leading) == 2 else [])
    if "CHANNEL_UNITS" in keys:
        layout.take_units([""] * len(leading) + rows[keys["CHANNEL_UNITS"]][1:])
    # From version 2 of the format, each channel has a rate and a count of its own.
    rates = numbers("CHANNEL_FREQUENCIES") or numbers("FREQUENCY")
    layout.rate = max(rates, default=None)
    if len(set(rates)) > 1:
        layout.rates, layout.ragged = dict(enumerate(rates, start=len(leading))), True
    else:
        counts = numbers("CHANNEL_SAMPLE_COUNTS") or numbers("NO_OF_SAMPLES")
        layout.declared_samples = max(map(int, counts), default=None)
    # Times in the header count from the start of the capture, and the export may begin later.
    if leading:
        origin = header_number(source, first, rows[first][len(leading) - 1])
    else:
        origin = next(iter(numbers("FIRST_SAMPLE")), 0) / (layout.rate or 1)
    for at, cells in rows.items():
        if at < first and len(cells) == 4 and cells[0] == "EVENT":
            layout.events.append(Event(header_number(source, at, cells[3]) - origin, cells[1]))
    return layout
