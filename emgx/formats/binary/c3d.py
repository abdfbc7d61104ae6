"""Analog channels and events of a C3D file. Markers are skipped."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.notices import Message
from emgx.core.values import Array, Event, Floats
from emgx.formats.binary.c3d_parameters import BLOCK, FLOAT, INTEGER, Parameters
from emgx.formats.channels import describe_channel
from emgx.formats.errors import check_declared, damaged, truncated
from emgx.formats.headings import without_person
from emgx.formats.options import ReadOptions
from emgx.formats.raw_table import RawTable, StatedRole
from emgx.formats.registry import reader

_MOST_SHORT_FRAMES = 65_535
_PERSONAL = ("SUBJECTS:NAMES", "SUBJECTS:LABEL_PREFIXES", "SUBJECT:NAME", "EVENT:SUBJECTS")


@reader(".c3d")
@np.errstate(all="ignore")
def parse_c3d(path: Path, options: ReadOptions) -> list[RawTable]:
    data = path.read_bytes()
    if data[1:2] != b"\x50":
        raise damaged(path, "it does not begin as a C3D file does")
    parameters = Parameters(path, data)
    words = parameters.processor.numbers(data[:20], INTEGER).astype(np.uint16).tolist()
    _, markers, per_frame, first, last, _, _, _, data_block, subframes = words
    point_scale, _, header_rate = parameters.processor.numbers(data[12:24], FLOAT).tolist()
    frame_rate = _as_written(parameters.number("POINT:RATE") or header_rate)

    used = parameters.number("ANALOG:USED")
    if not per_frame and not used:
        raise EmgxError(f"{path} has no analog channels, so no EMG. Export it with analog data.")
    channels = int(used or per_frame // max(subframes, 1))
    # The header's total wraps at 16 bits.
    if not channels or not subframes or channels * subframes % 2**16 != per_frame:
        raise damaged(path, f"{per_frame} values a frame cannot be {channels} analog channels")
    if data_block < 2 or not 0 < frame_rate < math.inf:
        raise damaged(path, "its header gives no start or no rate for the data")

    warnings: list[Message] = []
    kind = FLOAT if point_scale < 0 else INTEGER
    start, frame_bytes = (data_block - 1) * BLOCK, (4 * markers + channels * subframes) * kind
    room = (len(data) - start) // frame_bytes
    frames = _frame_count(parameters, last - first + 1, warnings)
    check_declared(path, (frames * subframes, channels))
    if frames > room:
        raise truncated(path, start + frames * frame_bytes, len(data))
    if frames == _MOST_SHORT_FRAMES and (room - frames) * frame_bytes >= BLOCK:
        warnings.append(
            Message(
                "undeclared_data",
                "The C3D frame count stops at 65,535, but more data follow, unread.",
            )
        )

    stored = np.frombuffer(data, np.uint8, frames * frame_bytes, start).reshape(-1, frame_bytes)
    analog = np.ascontiguousarray(stored[:, 4 * markers * kind :]).ravel()
    counts = parameters.processor.numbers(analog, kind).reshape(-1, channels)
    personal = [name for key in _PERSONAL for name in parameters.texts(key)]
    first_frame = _long_field(parameters, "TRIAL:ACTUAL_START_FIELD") or max(first, 1)
    began = (first_frame - 1) / frame_rate
    names = [without_person(name, personal) for name in parameters.texts("ANALOG:LABELS", channels)]
    units = parameters.texts("ANALOG:UNITS", channels)
    table = RawTable.of_matrix(
        path,
        "C3D",
        _calibrated(path, parameters, counts, warnings),
        names,
        units,
        list(_stated_roles(parameters, names, units)),
        rate=_analog_rate(path, parameters, frame_rate * subframes),
        events=[
            Event(round(time - began, 6), *(without_person(text, personal) for text in texts))
            for time, *texts in _events(parameters) or _header_events(parameters, data)
        ],
        warnings=warnings,
        is_evenly_sampled=True,
    )
    return [table]


def _stated_roles(
    parameters: Parameters, names: list[str], units: list[str]
) -> Iterator[StatedRole | None]:
    """For channels whose label does not tell: the force plates' own list, and the descriptions."""
    plates = parameters.numbers("FORCE_PLATFORM:CHANNEL").tolist()
    has_plates = parameters.number("FORCE_PLATFORM:USED")
    descriptions = parameters.texts("ANALOG:DESCRIPTIONS", len(names))
    for number, (name, unit, text) in enumerate(zip(names, units, descriptions, strict=True), 1):
        if describe_channel(name, unit).is_emg is not None:
            yield None
        elif has_plates and number in plates:
            yield "other"
        else:
            yield "emg" if "EMG" in text and describe_channel(text).is_emg else None


def _as_written(single: float) -> float:
    """59.94, not the 59.939998… that 32 bits hold."""
    return float(str(np.float32(single)))


def _analog_rate(path: Path, parameters: Parameters, from_frames: float) -> float:
    stated = _as_written(parameters.number("ANALOG:RATE") or from_frames)
    if not math.isclose(stated, from_frames, rel_tol=1e-3):
        raise damaged(path, f"ANALOG:RATE is {stated:g} Hz, but its frames give {from_frames:g} Hz")
    return stated


def _long_field(parameters: Parameters, key: str) -> int:
    words = parameters.numbers(key, unsigned=True)
    valid = len(words) == 2 and ((words >= 0) & (words < 2**16)).all()
    return int(words[0] + words[1] * 2**16) if valid else 0


def _frame_count(parameters: Parameters, in_header: int, warnings: list[Message]) -> int:
    frames = int(parameters.number("POINT:FRAMES") or max(in_header, 0))
    last = _long_field(parameters, "TRIAL:ACTUAL_END_FIELD")
    in_trial = last - _long_field(parameters, "TRIAL:ACTUAL_START_FIELD") + 1
    long_count = int(parameters.number("POINT:LONG_FRAMES") or in_trial)
    # Some writers stop the short count at its maximum, and others let it wrap.
    if long_count > frames and frames in (_MOST_SHORT_FRAMES, long_count % 2**16):
        return long_count
    if frames != in_header and frames < _MOST_SHORT_FRAMES:
        warnings.append(
            Message(
                "frame_counts_differ",
                f"POINT:FRAMES gives {frames:,} frames, but the header {in_header:,}.",
            )
        )
    return frames


def _calibrated(
    path: Path, parameters: Parameters, counts: Array, warnings: list[Message]
) -> Floats:
    """(count − OFFSET) × SCALE × GEN_SCALE."""
    channels = counts.shape[1]
    scales = parameters.numbers("ANALOG:SCALE")[:channels]
    general = parameters.numbers("ANALOG:GEN_SCALE")[:1]
    offsets = parameters.numbers("ANALOG:OFFSET")[:channels]
    if len(scales) < channels or 0 < len(offsets) < channels:
        raise damaged(path, f"ANALOG:SCALE or ANALOG:OFFSET does not cover its {channels} channels")
    if not np.isfinite(np.concatenate([scales, general, offsets])).all():
        raise damaged(path, "an analog scale or offset is not a number")
    for name, values, default in (("OFFSET", offsets, 0), ("GEN_SCALE", general, 1)):
        if not values.size:
            warnings.append(
                Message("no_calibration", f"ANALOG:{name} is missing, and is taken as {default}.")
            )

    # An offset near 2¹⁵ is the middle of an unsigned 16-bit converter.
    mid_scale = bool((np.abs(offsets) > 2**14).any())
    declared = parameters.texts("ANALOG:FORMAT", 1)[0].upper()
    if declared == "UNSIGNED" or (mid_scale and declared != "SIGNED"):
        offsets = np.where(offsets < 0, offsets + 2**16, offsets)
        if counts.dtype.kind == "i":
            counts = counts.astype(np.uint16)
    elif mid_scale:
        warnings.append(
            Message(
                "doubtful_sign",
                "ANALOG:FORMAT says SIGNED, but the offsets look unsigned; check the mean.",
            )
        )
    signal = counts.astype(np.float64)
    signal -= offsets if offsets.size else 0
    signal *= scales * general.prod()
    return signal


def _events(parameters: Parameters) -> list[Event]:
    times = parameters.numbers("EVENT:TIMES")
    used = parameters.number("EVENT:USED")
    count = len(times) // 2 if used is None else min(int(used), len(times) // 2)
    seconds = (times[: 2 * count].reshape(-1, 2) @ [60, 1]).tolist()
    labels, contexts = (parameters.texts(f"EVENT:{key}", count) for key in ("LABELS", "CONTEXTS"))
    return list(map(Event, seconds, labels, contexts))


def _header_events(parameters: Parameters, data: bytes) -> list[Event]:
    """Older files keep up to 18 events in the header, with labels of four letters."""
    key, count = parameters.processor.numbers(data[298:302], INTEGER).tolist()
    if key != 12345 or not 0 < count <= 18:
        return []
    times = parameters.processor.numbers(data[304 : 304 + 4 * count], FLOAT).tolist()
    labels = [data[at : at + 4].decode("latin-1").strip("\0 ") for at in range(396, 468, 4)]
    return list(map(Event, times, labels))
