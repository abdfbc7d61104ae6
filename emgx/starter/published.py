"""Recognises a published layout, by all of its marks and not by its names alone."""

import re
from pathlib import Path

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.text import listing
from emgx.datasets.loaders.khushaba import Khushaba
from emgx.datasets.loaders.ninapro import DATABASES, Ninapro
from emgx.datasets.loaders.ric import MOVEMENTS
from emgx.datasets.loaders.three_dc import ThreeDC
from emgx.formats.reading import ReadOptions, contents, read, read_parts
from emgx.starter.proposal import Detected

_MOST = 0.9


def published(root: Path, files: list[Path]) -> Detected | None:
    for name, loader, channels in (("khushaba", Khushaba(), 2), ("3dc", ThreeDC(), 10)):
        named = list(loader.layout.match(root, files))
        if len(named) >= _MOST * len(files) and len(read(named[0]).channels) == channels:
            return Detected(name)
    if files[0].suffix.lower() != ".mat":
        return None
    return _ninapro(root, files) or _sfu(files) or _ric(files)


def _ninapro(root: Path, files: list[Path]) -> Detected | None:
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
    return Detected("ninapro", {"database": fitting[0]}, {"database": remark})


def _sfu(files: list[Path]) -> Detected | None:
    tree = contents(files[0])
    if len(files) > 1 or not {"xTrain", "yTrain", "xTest", "yTest"} <= tree.keys():
        return None
    fits = min(tree["xTrain"].shape) == 8 and len(np.unique(tree["yTrain"].load())) == 5
    return Detected("sfu") if fits else None


def _ric(files: list[Path]) -> Detected | None:
    tree = contents(files[0])
    named = all(re.fullmatch(r"(AB|TR)\d+", path.stem, re.IGNORECASE) for path in files)
    if not named or not {"emg", "stimulus"} <= tree.keys():
        return None
    labels = np.unique(tree["stimulus"].load()).tolist()
    states_rate = read_parts(files[0], ReadOptions(variable="emg"))[0].recording.rate not in (
        None,
        1000,
    )
    return Detected("ric") if labels == list(range(len(MOVEMENTS))) and not states_rate else None
