"""WAV files of integers or floats, with their cue points as events."""

import struct
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.values import Event
from emgx.formats.errors import damaged, library_errors, truncated
from emgx.formats.options import ReadOptions
from emgx.formats.raw_table import RawTable
from emgx.formats.registry import reader

_UNCOMPRESSED = (1, 3, 0xFFFE)
_UNKNOWN_SIZE = 0xFFFFFFFF
_CUE_BYTES = 24


@reader(".wav", signature=rb"(RIFF|RIFX|RF64)....WAVE")
def parse_wav(path: Path, options: ReadOptions) -> list[RawTable]:
    from scipy.io import wavfile

    with library_errors(path, "WAV"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about chunks that SciPy skips
        order, chunks = _chunks(path)
        encoding, channels, _, _, frame_bytes = struct.unpack_from(f"{order}HHIIH", chunks[b"fmt "])
        if encoding not in _UNCOMPRESSED:
            raise EmgxError(f"{path} is a compressed WAV file. Export it as PCM or as floats.")
        rate, stored = wavfile.read(path)
        events = _cues(order, chunks, rate)
        signal = stored.reshape(len(stored), channels).astype(np.float64)
        if stored.dtype.kind == "u":  # 8 bits are unsigned, with silence in the middle
            signal -= 128
        elif stored.dtype.kind == "i":  # SciPy puts 24 bits at the top of 32
            signal /= 256 ** (stored.itemsize - frame_bytes // channels)
    table = RawTable.of_matrix(path, "WAV", signal, rate=float(rate), events=events)
    return [replace(table, is_evenly_sampled=True)]


def _chunks(path: Path) -> tuple[str, dict[bytes, bytes]]:
    """The byte order, and every chunk but the samples. A list goes by its own type."""
    size = path.stat().st_size
    chunks: dict[bytes, bytes] = {}
    with path.open("rb") as file:
        head = file.read(12)
        if head[8:] != b"WAVE":
            raise damaged(path, "it does not begin as a WAV file does")
        order = ">" if head.startswith(b"RIFX") else "<"
        while len(tag := file.read(8)) == 8:
            name, length = struct.unpack(f"{order}4sI", tag)
            if name == b"data" and length == _UNKNOWN_SIZE:  # RF64 states it elsewhere
                stated = chunks.get(b"ds64")
                length = struct.unpack_from("<Q", stated, 8)[0] if stated else size - file.tell()
            end = file.tell() + length
            if name != b"data":
                content = file.read(min(length, size))
                chunks[content[:4] if name == b"LIST" else name] = content
            elif end > size:
                raise truncated(path, end, size)
            file.seek(end + length % 2)
    return order, chunks


def _cues(order: str, chunks: dict[bytes, bytes], rate: int) -> list[Event]:
    labels, notes, at = {}, chunks.get(b"adtl", b""), 4
    while at + 12 <= len(notes):
        name, length, cue = struct.unpack_from(f"{order}4sII", notes, at)
        if name == b"labl":
            labels[cue] = notes[at + 12 : at + 8 + length].rstrip(b"\0").decode("utf-8", "replace")
        at += 8 + length + length % 2
    points = chunks.get(b"cue ", b"")[4:]
    whole = points[: len(points) - len(points) % _CUE_BYTES]
    return [
        Event(sample / rate, labels.get(cue, str(cue)))
        for cue, sample in struct.iter_unpack(f"{order}I16xI", whole)
    ]
