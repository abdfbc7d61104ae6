"""The pictures of `emgx inspect --plot`: one file, and the writing of any."""

from pathlib import Path

import numpy as np

from emgx.core.errors import EmgxError, writing_to
from emgx.core.notices import warn
from emgx.core.values import Recording
from emgx.report.figures.traces import Span, traces_figure
from emgx.report.style import Drawing, short

_FORMATS = ("png", "pdf", "svg")
_MOST_CHANNELS = 256
_MOST_EVENTS = 200


def plot_recording(recording: Recording, source_path: Path, out_path: Path) -> None:
    """Draw the channels and events, in the format that `out_path` ends with."""
    if out_path.exists() and out_path.samefile(source_path):
        raise EmgxError(f"{out_path} is the recording itself; give --plot another name")
    if len(recording.channels) > _MOST_CHANNELS:
        warn(f"The plot shows the first {_MOST_CHANNELS} of {len(recording.channels):,} channels.")
    if len(recording.events) > _MOST_EVENTS:
        warn(f"The plot leaves out the {len(recording.events):,} events: they would hide it.")
    samples = np.arange(len(recording.signal), dtype=float)
    figure = traces_figure(
        samples / recording.rate if recording.rate else samples + 1,
        recording.signal[:, :_MOST_CHANNELS],
        recording.channels[:_MOST_CHANNELS],
        recording.units[:_MOST_CHANNELS],
        _events(recording),
        f"{'Time (s)' if recording.rate else 'Sample'} in {short(source_path.name, 70)}",
    )
    write_plot(Drawing(out_path.stem, "", figure), out_path)


def write_plot(drawing: Drawing, out_path: Path) -> None:
    file_format = out_path.suffix.lower().removeprefix(".")
    if file_format not in _FORMATS:
        raise EmgxError(f"cannot draw to {out_path}: its name must end in .png, .pdf or .svg")
    [content], legible = drawing.encoded(file_format)
    if not legible:
        warn("Some characters in the plot are in no installed font, and show as boxes.")
    with writing_to(out_path, "give --plot another place"):
        out_path.parent.mkdir(parents=True, exist_ok=True)
        out_path.write_bytes(content)


def _events(recording: Recording) -> list[Span]:
    if not recording.rate or len(recording.events) > _MOST_EVENTS:
        return []
    end = len(recording.signal) / recording.rate
    named = [(each.time, f"{each.context} {each.label}".strip()) for each in recording.events]
    kinds = list(dict.fromkeys(name for _, name in named))
    return [Span(time, time, name, kinds.index(name)) for time, name in named if 0 <= time <= end]
