"""HDF5: plain, or as MATLAB writes it from v7.3 on."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from emgx.core.values import Array
from emgx.formats.containers.mat5 import as_text, nested
from emgx.formats.containers.takes import has_signal, tables_in
from emgx.formats.containers.tree import (
    OTHER,
    Entry,
    Node,
    flatten,
    from_array,
    kind_of,
    listed_once,
)
from emgx.formats.errors import check_declared, library_errors, opening
from emgx.formats.options import ReadOptions
from emgx.formats.raw_table import RawTable
from emgx.formats.registry import reader

SIGNATURE = b"\x89HDF"
_RESULT_FILES = ("features.h5", "predictions.h5")


@listed_once
def hdf5_contents(path: Path) -> dict[str, Entry]:
    """An attribute is listed below its owner, as `emg.fs`."""
    import h5py

    with library_errors(path, "HDF5"), h5py.File(path, "r", locking=False) as file:
        tree = flatten(_plain(path, file))
        owners = [file]
        file.visititems(lambda _, node: owners.append(node))
        for owner in owners:
            prefix = owner.name.strip("/").replace("/", ".")
            for key, value in owner.attrs.items():
                tree.setdefault(f"{prefix}.{key}".lstrip("."), Entry.of(_decoded(value)))
        return tree


def _holds_signal(path: Path) -> bool:
    return path.name not in _RESULT_FILES and has_signal(hdf5_contents(path))


@reader(".h5", ".hdf5", ".hdf", ".he5", holds_signal=_holds_signal, contents=hdf5_contents)
def parse_hdf5(path: Path, options: ReadOptions) -> list[RawTable]:
    return tables_in(path, "HDF5", hdf5_contents(path), options)


def matlab_variables(path: Path) -> dict[str, Node]:
    import h5py

    with h5py.File(path, "r", locking=False) as file:
        return {name: _matlab(path, node) for name, node in _members(file).items()}


def _members(group: Any) -> dict[str, Any]:
    """Without links and outside storage, which could lead to another file."""
    import h5py

    own = [name for name in group if isinstance(group.get(name, getlink=True), h5py.HardLink)]
    return {name: group[name] for name in own if not name.startswith("#")}


def _is_readable(node: Any) -> bool:
    has_values = getattr(node, "shape", None) is not None
    return has_values and not node.external and not node.is_virtual


def _plain(path: Path, node: Any) -> Node:
    if hasattr(node, "keys"):
        return {name: _plain(path, member) for name, member in _members(node).items()}
    if not _is_readable(node):
        return OTHER
    if kind_of(node.dtype) == "numbers":
        return Entry(node.shape, "numbers", partial(_load, path, node.name))
    check_declared(path, node.shape)
    return from_array(_decoded(node[()]))


def _matlab(path: Path, node: Any) -> Node:
    """MATLAB reverses every array's axes, and keeps the items of a cell behind references."""
    import h5py

    if "MATLAB_object_decode" in node.attrs or "MATLAB_sparse" in node.attrs:
        return OTHER
    if hasattr(node, "keys"):
        members = _members(node)
        fields = {name: _matlab(path, member) for name, member in members.items()}
        # In an array of structs, each field is a list of references with no class of its own.
        if fields and all(
            isinstance(fields[name], list) and "MATLAB_class" not in member.attrs
            for name, member in members.items()
        ):
            shape = next(iter(members.values())).shape[::-1]
            return _records(fields, sum(side != 1 for side in shape))
        return fields or OTHER
    if not _is_readable(node):
        return OTHER
    is_text = node.attrs.get("MATLAB_class") in (b"char", "char")
    if "MATLAB_empty" in node.attrs:
        return Entry.of(np.array([""]) if is_text else np.empty((0, 0)))
    shape = (*node.shape[::-1], 1, 1)[: max(node.ndim, 2)]
    if h5py.check_ref_dtype(node.dtype):
        check_declared(path, shape)
        items = [_matlab(path, node.file[item]) for item in np.ravel(node[()])]
        return nested(items, shape, "MATLAB_class" in node.attrs)
    if kind_of(node.dtype) != "numbers":
        return OTHER
    name = node.name
    entry = Entry(shape, "numbers", lambda: _load(path, name).T.reshape(shape))
    return as_text(entry.load()) if is_text else entry


def _records(fields: dict[str, Node], depth: int) -> Node:
    """A struct of lists as lists of structs."""
    if not depth:
        return fields
    rows = zip(*fields.values(), strict=True)
    return [_records(dict(zip(fields, row, strict=True)), depth - 1) for row in rows]


def _load(path: Path, name: str) -> Array:
    import h5py

    with opening(path), library_errors(path, "HDF5"), h5py.File(path, "r", locking=False) as file:
        check_declared(path, file[name].shape)
        return np.asarray(file[name][()])


def _decoded(value: Any) -> Array:
    """Strings of any length come as objects."""
    values = np.asarray(value)
    items = values.ravel().tolist() if values.dtype.kind == "O" else []
    if items and all(isinstance(item, str | bytes) for item in items):
        texts = [i.decode("utf-8", "replace") if isinstance(i, bytes) else i for i in items]
        return np.array(texts).reshape(values.shape)
    return values
