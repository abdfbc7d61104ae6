"""WFDB records, as PhysioNet publishes them: a header, files of samples, and annotations."""

import glob
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from emgx.core.errors import EmgxError
from emgx.core.extras import extra_library
from emgx.core.values import Event
from emgx.formats.errors import check_declared, library_errors
from emgx.formats.options import ReadOptions
from emgx.formats.raw_table import RawColumn, RawTable
from emgx.formats.registry import reader, readers

_SAMPLE_SUFFIXES = (".dat", ".mat")
_NOT_ANNOTATIONS = (".dat", ".bin", ".raw", ".zip", ".gz", ".txt", ".csv")


def header_of(path: Path) -> Path | None:
    """The header beside a file of samples, if there is one that names it."""
    header = path.with_suffix(".hea") if path.suffix.lower() in _SAMPLE_SUFFIXES else None
    names_it = header and header.is_file() and path.name.encode() in header.read_bytes()
    return header if names_it else None


@reader(".hea")
def parse_wfdb(path: Path, options: ReadOptions) -> list[RawTable]:
    wfdb = extra_library("wfdb", "formats", path)
    name = str(path.absolute().with_suffix(""))  # never taken for an address on a network
    with library_errors(path, "WFDB"):
        header = wfdb.rdheader(name)
        if not header.n_sig:
            raise EmgxError(f"{path} describes no signals. Give the record that has them.")
        check_declared(path, (header.sig_len or 0, header.n_sig))
        for file in getattr(header, "file_name", None) or ():
            if not (path.parent / file).is_file():
                raise EmgxError(f"{path} needs {file}, which is not beside it. Copy that too.")
        record = wfdb.rdrecord(name, smooth_frames=False)
        signals = [
            RawColumn(
                values,
                record.sig_name[at] or "",
                record.units[at] or "",
                rate=float(record.fs * record.samps_per_frame[at]),
                step=1 / record.adc_gain[at] if record.adc_gain else 0.0,
            )
            for at, values in enumerate(record.e_p_signal)
        ]
    events = [event for file in _annotation_files(path) for event in _events(wfdb, file, record.fs)]
    return [RawTable.of_signals(path, "WFDB", signals, events=events)]


def _annotation_files(header: Path) -> Iterator[Path]:
    """An annotator may have any suffix, but its file always ends in two zero bytes."""
    others = {*_NOT_ANNOTATIONS, *(suffix for each in readers() for suffix in each.suffixes)}
    for path in sorted(header.parent.glob(f"{glob.escape(header.stem)}.*")):
        is_other = path.stem != header.stem or path.suffix.lower() in others or not path.is_file()
        if is_other or path.name.encode() in header.read_bytes():
            continue
        if path.suffix == ".atr" or path.read_bytes().endswith(b"\0\0"):
            yield path


def _events(wfdb: Any, path: Path, rate: float) -> list[Event]:
    """An annotation's note is its label; without one, its symbol is."""
    with library_errors(path, "WFDB annotations"):
        found = wfdb.rdann(str(path.absolute().with_suffix("")), path.suffix[1:])
        marks = zip(found.sample.tolist(), found.aux_note, found.symbol, strict=True)
        return [
            Event(sample / (found.fs or rate), note.strip("\0 ") or str(symbol))
            for sample, note, symbol in marks
        ]
