"""Layouts that describe themselves: a manifest, EMG-BIDS, and the published data sets."""

import re
from pathlib import Path

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.text import listing
from emgx.datasets.bids import is_bids
from emgx.datasets.loaders.khushaba import Khushaba
from emgx.datasets.loaders.ninapro import DATABASES, Ninapro
from emgx.datasets.loaders.ric import MOVEMENTS
from emgx.datasets.loaders.three_dc import ThreeDC
from emgx.datasets.sheets import read_sheet
from emgx.formats.reading import ReadOptions, contents, read, read_parts
from emgx.starter.folder import Folder
from emgx.starter.proposal import Proposal, as_config_keys

_MOST = 0.9
_MANIFEST_HEADINGS = {"path", "subject", "label"}


def known_layout(folder: Folder) -> Proposal | None:
    """The result is None for a lab's own layout, and where the flags describe the layout."""
    root, given = folder.root, folder.given
    if given.database is not None:
        return Proposal("ninapro", {"database": given.database})
    if given.patterns or given.label_column:
        return None
    tables = [root] if root.is_file() else sorted(root.glob("*.csv"))
    if len(manifests := list(filter(_is_manifest, tables))) == 1:
        return Proposal("manifest", {"path": manifests[0], **as_config_keys(given.read_options)})
    if root.is_dir() and is_bids(root):
        return Proposal("files", remarks={"loader": "EMG-BIDS"})
    files = [folder.paths[name] for name in folder.candidates]
    files = [path for path in files if path.stat().st_size]
    return _published(root, files) if files else None


def _is_manifest(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        head = file.read(2048).replace(b"\0", b"").lower()  # this suits UTF-16 too
    if not all(heading.encode() in head for heading in _MANIFEST_HEADINGS):
        return False
    return set(read_sheet(path, _MANIFEST_HEADINGS.__contains__).headings) >= _MANIFEST_HEADINGS


def _published(root: Path, files: list[Path]) -> Proposal | None:
    """A data set is known by its names, its variables and its number of channels together."""
    for name, loader, channels in (("khushaba", Khushaba(), 2), ("3dc", ThreeDC(), 10)):
        named = list(loader.layout.match(root, files))
        if len(named) >= _MOST * len(files) and len(read(named[0]).channels) == channels:
            return Proposal(name)
    mats = [path for path in files if path.suffix.lower() == ".mat"]
    if 2 * len(mats) <= len(files):
        return None
    return _ninapro(root, mats) or _sfu(mats) or _ric(mats)


def _ninapro(root: Path, files: list[Path]) -> Proposal | None:
    named = {number: Ninapro(database=number).layout.match(root, files) for number in DATABASES}
    first = next((path for matches in named.values() for path in matches), None)
    tree = contents(first) if first else {}
    if "emg" not in tree or tree.keys().isdisjoint({"repetition", "rerepetition"}):
        return None
    channels = min(tree["emg"].shape)
    fitting = [
        number for number, each in DATABASES.items() if named[number] and each.channels == channels
    ]
    if len(fitting) > 1:
        raise EmgxError(
            f"Ninapro files do not name their database; give --database, one of {listing(fitting)}"
        )
    if not fitting:
        return None
    remark = f"only DB{fitting[0]} has such names and {channels} channels"
    return Proposal("ninapro", {"database": fitting[0]}, {"database": remark})


def _sfu(files: list[Path]) -> Proposal | None:
    tree = contents(files[0])
    if len(files) > 1 or not {"xTrain", "yTrain", "xTest", "yTest"} <= tree.keys():
        return None
    fits = min(tree["xTrain"].shape) == 8 and len(np.unique(tree["yTrain"].load())) == 5
    return Proposal("sfu") if fits else None


def _ric(files: list[Path]) -> Proposal | None:
    tree = contents(files[0])
    named = all(re.fullmatch(r"(AB|TR)\d+", path.stem, re.IGNORECASE) for path in files)
    if not named or not {"emg", "stimulus"} <= tree.keys():
        return None
    labels = np.unique(tree["stimulus"].load()).tolist()
    states_rate = read_parts(files[0], ReadOptions(variable="emg"))[0].recording.rate not in (
        None,
        1000,
    )
    return Proposal("ric") if labels == list(range(len(MOVEMENTS))) and not states_rate else None
