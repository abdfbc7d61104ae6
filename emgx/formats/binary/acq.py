"""Biopac AcqKnowledge files, with their markers as events."""

from pathlib import Path
from typing import Any

from emgx.core.extras import extra_library
from emgx.core.notices import Message
from emgx.core.text import counted
from emgx.core.values import Event
from emgx.formats.errors import check_declared, damaged, library_errors, logged
from emgx.formats.options import ReadOptions
from emgx.formats.raw_table import RawColumn, RawTable
from emgx.formats.registry import reader

_APPENDED = "apnd"


@reader(".acq")
def parse_acq(path: Path, options: ReadOptions) -> list[RawTable]:
    bioread = extra_library("bioread", "formats", path)
    with library_errors(path, "Biopac data"), logged("bioread"), path.open("rb") as file:
        # bioread passes over a broken header. The markers follow the samples, so show them whole.
        header = bioread.read_headers(file)
        if header is None or header.event_markers is None:
            raise damaged(path, "it is not valid Biopac data, or is truncated")
        check_declared(path, [sum(channel.point_count for channel in header.channels)])
        file.seek(0)
        found = bioread.read(file)
        events = [
            Event(marker.sample_index / found.samples_per_second, _label(marker))
            for marker in found.event_markers
        ]
        joins = sum(m.type_code == _APPENDED and m.sample_index > 0 for m in found.event_markers)
        note = (
            f"The recording was resumed {counted(joins, 'time')}; its segments are read end to end."
        )
        signals = list(map(_signal, found.channels))
        notes = [Message("resumed", note)] if joins else []
        return [RawTable.of_signals(path, "Biopac", signals, events=events, warnings=notes)]


def _label(marker: Any) -> str:
    return str(marker.text.strip() or (marker.type if marker.type_code else "marker"))


def _signal(channel: Any) -> RawColumn:
    step = channel.raw_scale_factor if channel.dtype.kind == "i" else 0.0
    rate = float(f"{channel.samples_per_second:.12g}")
    return RawColumn(
        channel.data, channel.name.strip(), channel.units.strip(), rate=rate, step=step
    )
