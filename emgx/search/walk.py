"""The files below a folder that may be recordings, and what was passed over on the way."""

import os
import time
from collections import deque
from pathlib import Path

from emgx.core.errors import EmgxError
from emgx.core.notices import Notice
from emgx.datasets.folders import holds_results
from emgx.formats.binary.wfdb import header_of
from emgx.formats.reading import SUFFIXES
from emgx.search.summaries import OTHER_KIND, UNAVAILABLE

HIDDEN = "hidden"
RESULTS = "a folder of emgx's results"
REVISITED = "a link that loops, or leads to something already searched"
BROKEN_LINK = "a link that leads nowhere"

_SECOND = 10**9
_COARSEST_TICK = 2 * _SECOND  # FAT's

# Size, mtime and ctime; or None where these could not show a further change.
Stamp = list[int] | None


def check_folder(root: Path) -> None:
    if not root.is_dir():
        found = "is not a folder" if root.exists() else "does not exist"
        raise EmgxError(f"{root} {found}; give the folder to search")


def walk(root: Path) -> tuple[dict[str, Stamp], list[Notice]]:
    """Each candidate's stamp, by its name below `root`; and a reason for each thing left out."""
    stamps: dict[str, Stamp] = {}
    passed_over: list[Notice] = []
    seen: set[str] = set()
    # A name below the root, and its real path. Links wait at the far end, so that whatever has a
    # name of its own is found under that name.
    waiting = deque([("", os.path.realpath(root))])

    def visit(name: str, real: str) -> str | None:
        if real in seen:
            return REVISITED
        seen.add(real)
        # Plain strings: Path objects would take most of a repeat search's time.
        if os.path.isdir(real):  # noqa: PTH112
            return enter(name, real)
        if not name.lower().endswith(SUFFIXES) or not os.path.isfile(real):  # noqa: PTH113
            return OTHER_KIND if os.path.exists(real) else BROKEN_LINK  # noqa: PTH110
        if name.lower().endswith((".dat", ".mat")) and header_of(Path(real)):
            return None  # a WFDB record is found by its header
        stamps[name] = _stamp(os.stat(real))  # noqa: PTH116
        return None

    def enter(name: str, real: str) -> str | None:
        with os.scandir(real) as listed:
            entries = sorted(listed, key=lambda entry: entry.name)
        if name and holds_results({entry.name for entry in entries}):
            return RESULTS
        for entry in entries:
            below = f"{name}/{entry.name}" if name else entry.name
            if entry.name.startswith("."):
                passed_over.append(Notice(HIDDEN, below, code="passed_over"))
            elif entry.is_symlink():
                waiting.appendleft((below, os.path.realpath(entry.path)))
            else:
                waiting.append((below, entry.path))
        return None

    while waiting:
        name, real = waiting.pop()
        try:
            reason = visit(name, real)
        except OSError as error:
            if not name:
                raise EmgxError(f"cannot list {root}: {error.strerror}") from None
            reason = UNAVAILABLE
        if reason:
            passed_over.append(Notice(reason, name, code="passed_over"))
    return dict(sorted(stamps.items())), sorted(passed_over)


def _stamp(status: os.stat_result) -> Stamp:
    """ctime shows a rewrite that kept the size and put the date back."""
    coarse = status.st_mtime_ns % _SECOND == 0
    if coarse and abs(time.time_ns() - status.st_mtime_ns) < _COARSEST_TICK:
        return None
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]
