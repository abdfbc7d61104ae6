"""EDF, BDF and their + forms. edfio reads the samples once the header is known to be sound."""

import math
import re
import warnings
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.notices import Message
from emgx.core.text import listing
from emgx.core.values import Array, Event
from emgx.formats.channels import describe_channel
from emgx.formats.errors import NEVER_CLOSED, check_declared, damaged, library_errors, truncated
from emgx.formats.headings import without_person
from emgx.formats.options import ReadOptions
from emgx.formats.raw_table import RawColumn, RawTable, StatedRole
from emgx.formats.registry import reader

_FIELD_BYTES = 256
_TRIGGER_BITS = 0xFFFF
# An onset, perhaps a duration, and texts that each end in byte 20.
_TIMED_TEXTS = re.compile(rb"([-+][\d.]+)(?:\x15([\d.]*))?\x14([^\0]*)")
# EDF+ has a code, the sex, the date of birth and a name, and then anything.
_PATIENT = re.compile(r"(\S+) [FMX] (?:X|\d\d-\w{3}-\d{4}) (\S+)", re.IGNORECASE)
_OTHER_TYPE = re.compile(r"(EEG|ECG|EOG|ERG|MEG|MCG|Temp|Resp|SaO2|Light|Sound|Event)\b")


class _Records(NamedTuple):
    """Where the data records start, their size, and where in each the annotations lie."""

    start: int
    size: int
    annotations: list[slice]
    warnings: list[Message]


@reader(".edf", ".bdf", signature=rb"\xffBIOS")
def parse_edf(path: Path, options: ReadOptions) -> list[RawTable]:
    import edfio

    with library_errors(path, "EDF or BDF"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # what matters is said here, with the file's name
        with path.open("rb") as file:
            is_bdf = file.read(1) == b"\xff"
        records = _records(path, 3 if is_bdf else 2)
        edf = (edfio.read_bdf if is_bdf else edfio.read_edf)(path, header_encoding="latin-1")
        if not edf.signals:
            raise EmgxError(f"{path} holds annotations only. Give the file with the signals.")
        starts, marks = _annotations(path, records)
        late = np.diff(starts) - edf.data_record_duration
        if edf.reserved.endswith("+D") and (np.abs(late) > 1e-6).any():
            raise EmgxError(f"{path} has pauses in it (EDF+D). Export each stretch on its own.")
        person = _person(edf.local_patient_identification)
        signals = [_signal(path, each, is_bdf, person) for each in edf.signals]
        notes = records.warnings
        if bare := [each.name for each in signals if not each.step and each.name != "Status"]:
            topic = "Channels with no range are read as stored codes"
            notes.append(Message("no_calibration", topic, listing(bare, 4)))
        table = RawTable.of_signals(
            path,
            "BDF" if is_bdf else "EDF",
            signals,
            events=[Event(time, without_person(text, person) or text) for time, _, text in marks],
            event_durations=[duration for _, duration, _ in marks],
            warnings=notes,
        )
    return [table]


def _person(patient: str) -> list[str]:
    """The code and the names, but for words that describe a channel, such as `left`."""
    match = _PATIENT.match(patient)
    words = [match[1], *re.split(r"[_,]+", match[2])] if match else [patient.strip()]
    return [word for word in words if len(word) > 2 and not any(_meaning(word))]


def _meaning(label: str) -> tuple[bool, str | None, str | None]:
    info = describe_channel(label)
    return info.is_emg is not None, info.muscle, info.side


def _signal(path: Path, stored: Any, is_bdf: bool, person: list[str]) -> RawColumn:
    name, unit = stored.label, stored.physical_dimension
    cut = without_person(name, person)
    if any(_meaning(cut)) and _meaning(cut) == _meaning(name):  # else the word is all that names it
        name = cut
    named = describe_channel(name, unit).is_emg
    step = _step(stored)
    if not step and named:
        raise damaged(path, f"the channel '{name}' has no range, so no calibration")
    role: StatedRole | None = None
    if not step or (_OTHER_TYPE.match(name) and not named):
        role = "other"
    elif named is None and re.search(r"EMG\b", stored.transducer_type):
        role = "emg"
    values = stored.data if step else stored.digital
    signal = RawColumn(values, name, unit, role=role, rate=stored.sampling_frequency, step=step)
    if is_bdf and name.casefold() == "status":
        return signal._replace(values=_triggers(signal, stored.digital), step=0, role="other")
    return signal


def _step(stored: Any) -> float:
    """What one count is worth, or 0 where the header gives no range."""
    try:
        span = stored.physical_max - stored.physical_min
        step = float(span / (stored.digital_max - stored.digital_min))
    except (ValueError, ZeroDivisionError):
        return 0.0
    return step if math.isfinite(step) else 0.0


def _triggers(status: RawColumn, stored: Array) -> Array:
    """BioSemi keeps its own flags above 16 bits. Other writers scale the codes like a signal."""
    if 0 < status.step < 0.01 and not ((codes := status.as_labels()) % 1).any():
        return codes
    return stored & _TRIGGER_BITS


def _annotations(
    path: Path, records: _Records
) -> tuple[list[float], list[tuple[float, float, str]]]:
    """When each record starts, and the time, duration and text of each annotation.

    edfio takes only UTF-8, as the standard says, but older software writes Latin-1.
    """
    starts: list[float] = []
    marks = []
    for is_first, data in _annotation_bytes(path, records):
        for number, (onset, duration, texts) in enumerate(_TIMED_TEXTS.findall(data)):
            if is_first and not number:
                starts.append(float(onset))
            time = round(float(onset) - (starts[0] if starts else 0), 12)
            for text in filter(None, texts.split(b"\x14")):
                try:
                    marks.append((time, float(duration or 0), text.decode()))
                except UnicodeDecodeError:
                    marks.append((time, float(duration or 0), text.decode("cp1252", "replace")))
    return starts, marks


def _annotation_bytes(path: Path, records: _Records) -> Iterator[tuple[bool, bytes]]:
    with path.open("rb") as file:
        file.seek(records.start)
        while records.annotations and len(record := file.read(records.size)) == records.size:
            yield from ((not at, record[span]) for at, span in enumerate(records.annotations))


def _records(path: Path, sample_bytes: int) -> _Records:
    size = path.stat().st_size
    with path.open("rb") as file:
        header = file.read(_FIELD_BYTES)
        signals = int(header[252:256]) if len(header) == _FIELD_BYTES else 0
        start = _FIELD_BYTES * (1 + signals)
        if size < start:
            raise truncated(path, start, size)
        if int(header[184:192]) != start:
            raise damaged(path, f"its header's length does not match its {signals} signals")
        labels = [file.read(16).strip() for _ in range(signals)]
        file.seek(_FIELD_BYTES + 216 * signals)
        edges = [0, *accumulate(int(file.read(8)) * sample_bytes for _ in range(signals))]
    if edges[-1] <= 0:
        raise damaged(path, "its records hold no samples")
    spans = [
        slice(edges[at], edges[at + 1])
        for at, label in enumerate(labels)
        if label in (b"EDF Annotations", b"BDF Annotations")
    ]
    count = int(header[236:244])
    check_declared(path, (count, edges[-1] // sample_bytes))
    declared = start + count * edges[-1]
    notes = []
    if count == -1:
        notes.append(NEVER_CLOSED)
    elif size > declared:
        text = "The file holds more data than its header declares."
        notes.append(Message("undeclared_data", text))
    elif size < declared:
        raise truncated(path, declared, size)
    return _Records(start, edges[-1], spans, notes)
