"""XDF, as Lab Streaming Layer records it: one stream is the EMG, and marker streams are events."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.extras import extra_library
from emgx.core.text import listing, unknown
from emgx.core.values import Array, Floats
from emgx.formats.channels import describe_channel
from emgx.formats.errors import NEVER_CLOSED, UnclearSignal, damaged, library_errors, logged
from emgx.formats.options import ReadOptions
from emgx.formats.raw_table import Beside, RawColumn, RawTable, StatedRole
from emgx.formats.registry import reader

_NOT_EMG_TYPES = {
    "eeg", "ecg", "eog", "acc", "accelerometer", "gyro", "gyroscope", "imu", "force", "mocap",
    "position", "orientation", "marker", "markers", "trigger", "trg", "stim", "counter", "misc",
}  # fmt: skip
_ROLES: dict[str, StatedRole] = {"emg": "emg", **dict.fromkeys(_NOT_EMG_TYPES, "other")}


@dataclass(frozen=True)
class _Stream:
    """`rate` is the nominal one, and 0 for a stream of irregular samples."""

    name: str
    type: str
    rate: float
    values: Array
    stamps: Floats
    channels: list[dict[str, Any]]

    @classmethod
    def of(cls, loaded: dict[str, Any]) -> "_Stream":
        info = loaded["info"]
        count = int(_text(info, "channel_count"))
        listed = _child(_child(info, "desc"), "channels").get("channel") or []
        return cls(
            _text(info, "name"),
            _text(info, "type"),
            float(_text(info, "nominal_srate")),
            np.asarray(loaded["time_series"]).reshape(-1, count),
            loaded["time_stamps"],
            [each or {} for each in listed] if len(listed) == count else [{}] * count,
        )

    def described(self, key: str) -> list[str]:
        return [_text(channel, key) for channel in self.channels]

    @property
    def is_markers(self) -> bool:
        is_irregular = not self.rate and len(self.channels) == 1 and self.type.casefold() != "emg"
        return self.values.dtype.kind == "U" or is_irregular or self.type.casefold() == "markers"


@reader(".xdf", ".xdfz", signature=rb"XDF:")
def parse_xdf(path: Path, options: ReadOptions) -> list[RawTable]:
    pyxdf = extra_library("pyxdf", "formats", path)
    with library_errors(path, "XDF"), logged("pyxdf") as errors, np.errstate(all="ignore"):
        loaded, _ = pyxdf.load_xdf(path, dejitter_timestamps=False)
        streams = [stream for stream in map(_Stream.of, loaded) if len(stream.stamps)]
    if errors or not all((np.abs(stream.stamps) < 1e12).all() for stream in streams):
        raise damaged(path, "a chunk of it is not valid XDF, or it is truncated")
    emg = _emg_stream(path, streams, options.variable)
    others = [stream for stream in streams if stream is not emg]
    names = emg.described("label")

    def beside(name: str) -> Beside | None:
        found = (_column(stream, name) for stream in others if name not in names)
        return next(filter(None, found), None)

    table = RawTable.of_matrix(
        path,
        "XDF",
        emg.values,
        names,
        emg.described("unit"),
        [_ROLES.get(kind.casefold()) for kind in emg.described("type")],
        rate=emg.rate or None,
        warnings=[] if all("footer" in stream for stream in loaded) else [NEVER_CLOSED],
        events_by_stamp=[mark for stream in others if stream.is_markers for mark in _marks(stream)],
        stamps=RawColumn(emg.stamps, "time", "s"),
        stamps_are_arrivals=True,
        is_evenly_sampled=True,
        beside=beside,
        beside_names=[stream.name for stream in others],
        place_of=lambda row: f"sample {row + 1} of '{emg.name}'",
    )
    return [table]


def _emg_stream(path: Path, streams: list[_Stream], wanted: str | None) -> _Stream:
    signals = [stream for stream in streams if not stream.is_markers and len(stream.stamps) > 1]
    if not signals:
        raise EmgxError(f"{path} holds no stream of samples. Record the EMG stream too.")
    typed = [each for each in signals if each.type.casefold() == "emg"]
    named = [each for each in signals if describe_channel(each.name).is_emg]
    possible = [each for each in signals if each.type.casefold() not in _NOT_EMG_TYPES]
    found = typed or named or possible or signals
    if wanted and not (found := [each for each in signals if each.name == wanted]):
        raise EmgxError(f"{path}: {unknown('stream', wanted, (each.name for each in signals))}")
    if len(found) > 1:
        raise UnclearSignal(
            f"{path}: cannot tell which stream is the signal; found "
            f"{listing(f'{each.name} ({each.type})' for each in signals)}. "
            "Name it with --variable or dataset.variable.",
            [each.name for each in found],
        )
    return found[0]


def _marks(stream: _Stream) -> list[tuple[float, str]]:
    """Every marker with its stamp. A stream with a rate repeats its value until the next marker."""
    values = stream.values[:, 0]
    is_new = np.concatenate([[True], (values[1:] != values[:-1]) | (not stream.rate)])
    texts = (each if isinstance(each, str) else f"{each:.15g}" for each in values[is_new].tolist())
    return list(zip(stream.stamps[is_new].tolist(), texts, strict=True))


def _column(stream: _Stream, name: str) -> Beside | None:
    """A whole stream by its name, or one of its channels by its label."""
    labels = stream.described("label")
    if name == stream.name:
        values = stream.values[:, 0] if len(labels) == 1 or stream.is_markers else stream.values
    elif name in labels:
        values = stream.values[:, labels.index(name)]
    else:
        return None
    return Beside(name, values, np.maximum.accumulate(stream.stamps), lasts=not stream.rate)


def _child(node: dict[str, Any], key: str) -> Any:
    return (node.get(key) or [None])[0] or {}


def _text(node: dict[str, Any], key: str) -> str:
    return str(_child(node, key) or "").strip()
