"""MATLAB files, v4 to v7.3."""

from pathlib import Path

from emgx.formats.containers import biopatrec, hdf5, labchart, mat5
from emgx.formats.containers.takes import tables_in
from emgx.formats.containers.tree import Entry, Node, flatten, listed_once
from emgx.formats.errors import damaged, library_errors
from emgx.formats.options import ReadOptions
from emgx.formats.raw_table import RawTable
from emgx.formats.registry import reader


@listed_once
def mat_contents(path: Path) -> dict[str, Entry]:
    with library_errors(path, "MAT"):
        return flatten(_variables(path))


@reader(".mat", signature=rb"MATLAB [57]", contents=mat_contents)
def parse_mat(path: Path, options: ReadOptions) -> list[RawTable]:
    tree = mat_contents(path)
    if tree.keys() >= labchart.MARKS:
        return labchart.parse_labchart(path, tree)
    format, session = f"MAT {_version(path)}", biopatrec.session_in(tree, options.variable)
    if session is not None:
        return biopatrec.parse_session(path, format, tree, options, session)
    return tables_in(path, format, tree, options)


def _version(path: Path) -> str:
    with path.open("rb") as file:
        head = file.read(516)
    if hdf5.SIGNATURE in (head[:4], head[512:]):
        return "v7.3"
    if 0 in head[:4]:  # later versions begin with text
        return "v4"
    if not mat5.is_version_5(head):
        raise damaged(path, "it does not begin as a MAT file does")
    return "v5"


def _variables(path: Path) -> dict[str, Node]:
    version = _version(path)
    if version != "v4":
        return mat5.variables(path) if version == "v5" else hdf5.matlab_variables(path)
    from scipy.io import loadmat

    with path.open("rb") as file:
        loaded = loadmat(file)
    return {name: Entry.of(each) for name, each in loaded.items() if not hasattr(each, "nnz")}
