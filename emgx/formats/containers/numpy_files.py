"""NumPy's .npy and .npz files. Nothing is ever unpickled."""

import math
import zipfile
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.notices import Message
from emgx.core.values import Array
from emgx.formats.containers.takes import tables_in
from emgx.formats.containers.tree import (
    OTHER,
    Entry,
    Node,
    flatten,
    from_array,
    kind_of,
    listed_once,
)
from emgx.formats.errors import check_declared, library_errors, opening, truncated
from emgx.formats.options import ReadOptions
from emgx.formats.raw_table import RawTable
from emgx.formats.registry import reader


@listed_once
def npy_contents(path: Path) -> dict[str, Entry]:
    with library_errors(path, "NumPy data"), path.open("rb") as file:
        shape, dtype, _ = _header(path, file, path.stat().st_size)
        if dtype.hasobject or (kind_of(dtype) != "numbers" and not dtype.names):
            raise EmgxError(
                f"{path} holds an array of {dtype} with shape {shape}. "
                "Save the signal as real numbers, samples × channels."
            )
        file.seek(0)
        return flatten(from_array(np.load(file, allow_pickle=False)))


@reader(".npy", signature=rb"\x93NUMPY", contents=npy_contents)
def parse_npy(path: Path, options: ReadOptions) -> list[RawTable]:
    first, *others = tables_in(path, "NumPy", npy_contents(path), options)
    with path.open("rb") as file:
        if _header(path, file, path.stat().st_size)[2]:
            unread = Message("undeclared_data", "More data follow the array, and are not read.")
            first = replace(first, warnings=[*first.warnings, unread])
    return [first, *others]


@listed_once
def npz_contents(path: Path) -> dict[str, Entry]:
    arrays: dict[str, Node] = {}
    with library_errors(path, "NumPy data"), zipfile.ZipFile(path) as archive:
        for member in archive.infolist():
            if not member.filename.endswith(".npy"):
                continue
            with archive.open(member) as file:
                shape, dtype, _ = _header(path, file, member.file_size)
            name, load = member.filename[:-4], partial(_member, path, member.filename)
            if kind_of(dtype) == "numbers":
                arrays[name] = Entry(shape, "numbers", load)
            else:
                arrays[name] = OTHER if dtype.hasobject else from_array(load())
    return flatten(arrays)


@reader(".npz", contents=npz_contents)
def parse_npz(path: Path, options: ReadOptions) -> list[RawTable]:
    return tables_in(path, "NumPy", npz_contents(path), options)


def _member(path: Path, name: str) -> Array:
    with (
        opening(path),
        library_errors(path, "NumPy data"),
        zipfile.ZipFile(path) as archive,
        archive.open(name) as file,
    ):
        return np.lib.format.read_array(file, allow_pickle=False)


def _header(path: Path, file: IO[bytes], size: int) -> tuple[tuple[int, ...], np.dtype[Any], int]:
    """The shape, the type and the count of bytes left over, checked before memory is set aside."""
    if np.lib.format.read_magic(file) == (1, 0):
        shape, _, dtype = np.lib.format.read_array_header_1_0(file)
    else:
        shape, _, dtype = np.lib.format.read_array_header_2_0(file)
    check_declared(path, shape)
    declared = file.tell() + math.prod(shape) * dtype.itemsize
    if declared > size and not dtype.hasobject:
        raise truncated(path, declared, size)
    return shape, dtype, size - declared
