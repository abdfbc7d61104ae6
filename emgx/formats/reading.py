"""The one way to read a file: its format's reader parses it, and `interpret` does the rest."""

import re
from collections.abc import Mapping
from copy import deepcopy
from functools import partial
from pathlib import Path

from emgx.core.errors import EmgxError
from emgx.core.extras import MissingLibrary
from emgx.core.text import listing
from emgx.core.values import Recording
from emgx.formats.binary import raw
from emgx.formats.binary.wfdb import header_of
from emgx.formats.containers.tree import Entry
from emgx.formats.containers.variable import variable_fields
from emgx.formats.errors import NotARecording, SeveralTakes, opening
from emgx.formats.interpret import Part, interpret
from emgx.formats.memory import is_remembered, parsed_once, remembered
from emgx.formats.options import ReadOptions
from emgx.formats.raw_table import RawTable
from emgx.formats.registry import Reader, readers, text_vendors
from emgx.formats.side_columns import SideColumn, side_columns_of
from emgx.formats.table import read_frame
from emgx.formats.text.reader import parse_text

__all__ = [
    "ALL_SUFFIXES", "SUFFIXES", "Part", "ReadOptions", "SideColumn", "contents", "is_recording",
    "parse", "parsed_once", "read", "read_frame", "read_parts", "read_take", "side_columns",
    "variable_fields",
]  # fmt: skip

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".asc", ".emt", ".sto", ".mot")
_BY_SUFFIX = {suffix: each for each in readers() for suffix in each.suffixes}
# A file with one of SUFFIXES is taken for a recording; one with any other has to show it.
SUFFIXES = (
    *_TEXT_SUFFIXES,
    *(suffix for suffixes in text_vendors().values() for suffix in suffixes),
    *(suffix for suffix, each in _BY_SUFFIX.items() if not each.holds_signal),
)
ALL_SUFFIXES = tuple(dict.fromkeys((*SUFFIXES, *_BY_SUFFIX, *raw.SUFFIXES)))

_HEAD_BYTES = 1024
_ROWS_OF_TEXT = re.compile(rb"(?:[\t\r -~]*\n){3,}[\t\r -~]*")
_OTHER_FILES = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"\x1f\x8b": "a gzip archive; unpack it",
    b"\x00\x05\x16\x07": "macOS's note about another file",
}
# Formats that are built on these are known by their suffix.
_WRAPPERS = {
    b"PK\x03\x04": "a zip archive or a workbook; unpack it, or give a workbook its own suffix",
    b"\xd0\xcf\x11\xe0": "an Office document; if it is a workbook, name it .xls",
}

_NO_OPTIONS = ReadOptions()
_BYTES_OF_A_WORD = 150


def read(path: Path | str, *, rate: float | None = None) -> Recording:
    """Read a recording: delimited text, a vendor's export, or a binary format such as C3D or EDF.

    The signal is float64, samples × channels, with NaN in a gap. `rate`, in Hz, is for a file that
    states none, or whose time stamps jitter. A rate that contradicts the file is an error. With
    no rate from either, `.rate` is None.

    Examples:
        >>> np.savetxt("grip.csv", [[0.1, 0.4], [-0.3, 0.2], [0.2, -0.5]], delimiter=",")
        >>> recording = emgx.read("grip.csv", rate=2000)
        >>> recording.signal.shape, recording.channels
        ((3, 2), ['ch1', 'ch2'])
    """
    return read_take(path, ReadOptions(rate, rate_tolerance=1e-3)).recording


def read_take(path: Path | str, options: ReadOptions = _NO_OPTIONS) -> Part:
    """As `read_parts`, for a file that must hold only one take."""
    parts = read_parts(path, options)
    if len(parts) > 1:
        raise SeveralTakes(
            f"{path} holds {len(parts)} takes: {listing((part.name for part in parts), 4)}. Name "
            f"one as the variable, such as '{parts[0].name}'; the loader 'files' reads them all."
        )
    return parts[0]


def read_parts(path: Path | str, options: ReadOptions = _NO_OPTIONS) -> list[Part]:
    """Each take in a file, with the columns and targets of `options` taken out of its signal."""
    path = Path(path)
    with opening(path):
        parts = [interpret(table, options).part for table in parse(path, options)]
    if len(parts) == 1:
        parts = [parts[0]._replace(name="")]
    # A caller may change its arrays, and must not reach the parsed file through them.
    return deepcopy(parts) if is_remembered(path) else parts


def side_columns(path: Path | str, options: ReadOptions = _NO_OPTIONS) -> list[SideColumn]:
    """The columns, and the arrays beside the signal, that could hold labels or other facts."""
    path = Path(path)
    with opening(path):
        return side_columns_of([interpret(table, options) for table in parse(path, options)])


def parse(path: Path, options: ReadOptions = _NO_OPTIONS) -> list[RawTable]:
    """What a file states, as a table for each take."""
    if options.binary:
        head = _head(path)
        if not options.binary.header_bytes and (_signed(head) or _ROWS_OF_TEXT.fullmatch(head)):
            raise EmgxError(
                f"{path} is not raw samples: it is text, or states its own layout. Leave the "
                "binary layout out, or choose only the raw files."
            )
        parser = partial(raw.parse_raw, path, options.binary, options.transposed)
    elif found := _reader_of(path := header_of(path) or path):
        if found.contents:
            # Which array is the signal depends on the columns, so only the arrays are remembered.
            return found.parse(path, options)
        parser = partial(found.parse, path, options)
    else:
        raw.refuse_without_layout(path, _head(path))
        parser = partial(parse_text, path, options.transposed)
    return remembered(path, (options.variable, options.binary, options.transposed), parser, _bytes)


def contents(path: Path | str) -> Mapping[str, Entry]:
    """The arrays of a container by their dotted names. Any other format has none."""
    path = Path(path)
    with opening(path):
        found = _reader_of(path)
        return found.contents(path) if found and found.contents else {}


def is_recording(path: Path) -> bool:
    """By the suffix where that tells, else by a look inside: most JSON files are only notes."""
    suffix = path.suffix.lower()
    found = _BY_SUFFIX.get(suffix)
    if found and found.holds_signal:
        try:
            with opening(path):
                return found.holds_signal(path)
        except EmgxError as error:  # a damaged recording must not vanish without a word
            return not isinstance(error, NotARecording | MissingLibrary)
    return suffix in ALL_SUFFIXES and header_of(path) is None


def _bytes(tables: list[RawTable]) -> int:
    columns = (column for table in tables for column in table.columns)
    return sum(each.values.nbytes + _BYTES_OF_A_WORD * len(each.words) for each in columns)


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    if head.startswith(b"version https://git-lfs"):
        raise EmgxError(f"{path} is a Git LFS pointer, not the data. Run 'git lfs pull'.")
    return head


def _reader_of(path: Path) -> Reader | None:
    """By the first bytes where they tell, else by the name. None stands for text."""
    head, named = _head(path), _BY_SUFFIX.get(path.suffix.lower())
    for signature, kind in (_OTHER_FILES if named else _OTHER_FILES | _WRAPPERS).items():
        if head.startswith(signature):
            raise NotARecording(f"{path} is not a recording: it is {kind}.")
    return _signed(head) or named


def _signed(head: bytes) -> Reader | None:
    return next((each for each in readers() if each.signature and each.signature.match(head)), None)
