"""A file of labels beside a recording: a label for each sample, or a table of stretches."""

import re
from pathlib import Path

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.text import listing, unknown
from emgx.core.values import Array, Recording
from emgx.datasets.events import Mark, rate_for_times
from emgx.datasets.labelling import as_repetition, as_text, with_warning
from emgx.datasets.sheets import Row, Sheet, as_number, folded, read_sheet
from emgx.formats.column_names import role_of_name
from emgx.formats.orientation import CHANNELS, matrix_axes
from emgx.formats.reading import contents
from emgx.formats.vocabulary import (
    EVENT_LABEL_KEYS,
    EVENT_REPETITION_KEYS,
    EVENT_TIMES,
    SECONDS_PER,
    WEAK_LABEL_KEYS,
)

NO_LABELS = "no_labels"
_CONTEXT_KEYS = ("context", "side", "foot", "leg", "limb")


def read_labels(
    path: Path, recording: Recording, column: int | str | None
) -> tuple[Recording, Array | list[Mark]]:
    """`column` is where the labels are, if its heading does not show it."""
    if contents(path):
        return recording, _vector(path, column)
    wanted = folded(column) if isinstance(column, str) else None
    sheet = read_sheet(path, lambda heading: heading == wanted or _is_known(heading))
    if not sheet.rows:
        raise EmgxError(f"{path} holds no labels", code=NO_LABELS)
    if not sheet.headings:
        sheet = _with_usual_headings(sheet, len(recording.signal), column)
    labels = _label_column(sheet, column)
    has_stretches = sheet.time_column(EVENT_TIMES["start"])[0] is not None
    has_moments = sheet.time_column(EVENT_TIMES["time"])[0] is not None
    if has_stretches or (has_moments and len(sheet.rows) < 0.95 * len(recording.signal)):
        return _marks(sheet, labels, recording)
    texts = [row.cell(labels) for row in sheet.rows]
    if len(sheet.headings) == 1:  # a blank line is a sample with no label
        first = sheet.rows[0].number
        spread = [""] * (sheet.rows[-1].number - first + 1)
        for row, text in zip(sheet.rows, texts, strict=True):
            spread[row.number - first] = text
        samples = len(recording.signal)
        texts = min(texts, spread, key=lambda each: abs(len(each) - samples))
    tidy = {text: _as_label(text) for text in set(texts)}
    return recording, np.array([tidy[text] for text in texts], dtype=object)


def _is_known(heading: str) -> bool:
    is_time = any(re.fullmatch(pattern, heading) for pattern in EVENT_TIMES.values())
    return is_time or heading in (*EVENT_LABEL_KEYS, "annotation", "y")


def _as_label(text: str) -> str:
    """NumPy writes the class 3 as 3.000e+00."""
    number = as_number(text)
    is_whole = number is not None and number.is_integer() and not text.isdecimal()
    return str(int(number or 0)) if is_whole else text


def _vector(path: Path, column: int | str | None) -> Array:
    arrays = {name: entry for name, entry in contents(path).items() if entry.count > 1}
    if isinstance(column, str) and column not in arrays:
        raise EmgxError(f"{path}: {unknown('variable', column, arrays)}")
    if not isinstance(column, str) and len(arrays) != 1:
        raise EmgxError(f"{path} holds {listing(arrays)}; name the labels in dataset.label_column")
    values = np.squeeze(arrays[column if isinstance(column, str) else next(iter(arrays))].load())
    if values.ndim == 2 and isinstance(column, int) and 1 <= column <= min(values.shape):
        return values.take(column - 1, axis=matrix_axes(values.shape).index(CHANNELS))
    if values.ndim > 1:
        raise EmgxError(f"{path} should hold one label for each sample, not {values.shape}")
    return values


def _with_usual_headings(sheet: Sheet, samples: int, column: int | str | None) -> Sheet:
    rows = sheet.rows
    if len(rows) == 1 and len(rows[0].cells) > 3:
        rows = [Row(at, [cell]) for at, cell in enumerate(rows[0].cells, 1)]
    elif len(rows) > 1 and [as_number(row.cells[0]) is None for row in rows[:2]] == [True, False]:
        return Sheet(sheet.path, list(map(folded, rows[0].cells)), rows[1:])
    width = len(rows[0].cells)
    if isinstance(column, int) and len(rows) >= 0.95 * samples:
        return Sheet(sheet.path, [""] * width, rows)
    usual = {1: ["label"], 2: ["time", "label"], 3: ["start", "stop", "label"]}.get(width)
    if usual is None or (isinstance(column, int) and column != width):
        raise EmgxError(f"{sheet.path} needs a header, such as start,stop,label")
    return Sheet(sheet.path, usual, rows)


def _label_column(sheet: Sheet, column: int | str | None) -> int:
    if isinstance(column, int) and 1 <= column <= len(sheet.headings):
        return column - 1
    if column is not None:
        if (found := sheet.column(folded(str(column)))) is None:
            raise EmgxError(f"{sheet.path}: {unknown('column', column, sheet.headings)}")
        return found
    by_role = [name for name in sheet.headings if role_of_name(name) == "label"]
    others = [name for name in sheet.headings if not _is_known(name)]
    for name in (*EVENT_LABEL_KEYS, *by_role, *WEAK_LABEL_KEYS, *others[: len(others) == 1]):
        found = sheet.column(name)
        if found is not None and any(row.cell(found) for row in sheet.rows):
            return found
    raise EmgxError(
        f"{sheet.path} has no column of labels among {listing(sheet.headings)}; "
        "name it in dataset.label_column"
    )


def _marks(sheet: Sheet, labels: int, recording: Recording) -> tuple[Recording, list[Mark]]:
    edge = "time" if sheet.time_column(EVENT_TIMES["start"])[0] is None else "start"
    columns = [sheet.time_column(EVENT_TIMES[each]) for each in (edge, "stop", "duration")]
    times = [[sheet.time(row, at) for at, _ in columns] for row in sheet.rows]
    usual = next((unit for _, unit in columns if unit), "")
    if not usual and sheet.path.stem.endswith("_events") and sheet.path.suffix == ".tsv":
        usual = "s"  # as BIDS lays down
    if not usual:
        recording, usual = _likely_unit(sheet, times, recording)
    units = [unit or usual for _, unit in columns]
    sizes = [SECONDS_PER[u] * rate_for_times(recording) if u in SECONDS_PER else 1 for u in units]
    repetitions = sheet.column(*EVENT_REPETITION_KEYS)
    contexts = sheet.column(*_CONTEXT_KEYS)
    marks = []
    for row, (start, stop, duration) in zip(sheet.rows, times, strict=True):
        if start is None:
            raise sheet.error(row, "it has no start")
        start *= sizes[0]
        stop = start + (duration or 0) * sizes[2] if stop is None else stop * sizes[1]
        if stop < start:
            raise sheet.error(row, "it stops before it starts")
        repetition = as_repetition(row.cell(repetitions))
        label, context = _as_label(row.cell(labels)), row.cell(contexts) * (contexts != labels)
        marks.append(Mark(round(start), round(stop), label, repetition, as_text(context)))
    # A moment with no label ends the one before it. A stretch with none says nothing.
    return recording, [mark for mark in marks if mark.label or mark.stop == mark.start]


def _likely_unit(
    sheet: Sheet, times: list[list[float | None]], recording: Recording
) -> tuple[Recording, str]:
    """Seconds, unless the times overrun the recording, and span it in just one other unit."""
    rate, samples = rate_for_times(recording), len(recording.signal)
    starts = [start or 0 for start, _, _ in times]
    if np.mean(np.array(starts) * rate > samples) < 0.5 and max(starts) * rate < 10 * samples:
        return recording, "s"
    last = max(max(start or 0, stop or 0) for start, stop, _ in times)
    spans = {"ms": last * rate / 1000, "samples": last}
    fitting = {span: unit for unit, span in spans.items() if samples / 2 < span <= samples + 1}
    if len(fitting) != 1:
        raise EmgxError(
            f"{sheet.path} has times up to {last:g}, but the recording lasts {samples / rate:g} s; "
            "if they are not seconds, head the columns start_ms or start_sample, and so on"
        )
    [unit] = fitting.values()
    note = f"Times in a label file overrun the recording as seconds, and are read as {unit}"
    return with_warning(recording, "label_times_not_seconds", note), unit
