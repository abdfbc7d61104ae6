"""A look into a few of the files. Each is read once, however many readings are tried."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.values import Array, Floats, Recording
from emgx.datasets.labelling import as_text
from emgx.formats.column_names import Role
from emgx.formats.column_values import longest_hold
from emgx.formats.columns import emg_among, shared_roles
from emgx.formats.reading import Part, ReadOptions, read_parts, side_columns
from emgx.starter.likeness import profile
from emgx.starter.sorting import spread

MOST_FILES = 16
ENOUGH_BYTES = 24 * 2**20
MOST_CODES = 300
_SHORTEST_CLASS = 100  # samples


class Mark(NamedTuple):
    """A column that holds few values. `key` is its name, or else its number; `runs` has the value
    of each of its runs, which begin at `starts`."""

    key: str | int
    role: Role | None
    runs: list[str]
    starts: list[int]
    rows: int


@dataclass(frozen=True)
class Look:
    """What one file holds."""

    parts: list[Part]
    marks: dict[str | int, Mark]

    @property
    def recording(self) -> Recording:
        return self.parts[0].recording


class Probe:
    """`reading` has the options `variable`, `binary` and `transposed`, where they are needed."""

    def __init__(self, root: Path, names: list[str], reading: dict[str, Any]) -> None:
        self.root, self.names, self.reading = root, names, reading
        self._profiles: dict[str, Floats | None] = {}

    def path(self, name: str) -> Path:
        return self.root if self.root.is_file() else self.root / name

    def parts(self, name: str) -> list[Part]:
        return read_parts(self.path(name), ReadOptions(**self.reading))

    @cached_property
    def looks(self) -> dict[str, Look]:
        """A file that cannot be read is left for the loader to report, unless none can."""
        found, errors, size = {}, [], 0
        for name in spread(self.names, MOST_FILES):
            try:
                parts = self.parts(name)
                marks = self._marks(self.path(name), parts)
                found[name] = Look(parts, {mark.key: mark for mark in marks if mark})
            except EmgxError as error:
                errors.append(error)
            size += self.path(name).stat().st_size
            if size > ENOUGH_BYTES and len(found) > 2:
                break
        if not found:
            raise errors[0]
        return found

    @property
    def first(self) -> Recording:
        return next(iter(self.looks.values())).recording

    @cached_property
    def emg(self) -> list[str]:
        """The names of the EMG channels."""
        roles = shared_roles(look.recording for look in self.looks.values())
        return [list(roles)[index] for index in emg_among(roles.values())]

    def signal(self, recording: Recording) -> Floats:
        return recording.signal[:, [name in self.emg for name in recording.channels]]

    def profile(self, name: str) -> Floats | None:
        if name not in self._profiles:
            self._profiles[name] = None
            with suppress(EmgxError):
                parts = self.looks[name].parts if name in self.looks else self.parts(name)
                signal = self.signal(parts[0].recording)
                if len(signal) > 1 and signal.size:
                    self._profiles[name] = profile(signal)
        return self._profiles[name]

    def _marks(self, path: Path, parts: list[Part]) -> Iterator[Mark | None]:
        for each in side_columns(path, ReadOptions(**self.reading)):
            yield _mark(*each)


def _mark(key: str | int, role: Role | None, values: Array) -> Mark | None:
    if role == "counter" and isinstance(key, int) and longest_hold(values) >= _SHORTEST_CLASS:
        role = "label"  # classes that come in turn, each for as long
    if role in ("emg", "clock") or (role == "counter" and isinstance(key, int)):
        return None
    filled = values == values
    changes = (values[1:] != values[:-1]) & (filled[1:] | filled[:-1])
    starts = np.flatnonzero(np.concatenate([[True], changes]))
    levels = values[starts]
    if len(set(map(str, levels[: 10 * MOST_CODES].tolist()))) > MOST_CODES:
        return None
    if role is None and isinstance(key, int) and len(starts) > 1:
        return None  # a signal with few levels
    return Mark(key, role, list(map(as_text, levels.tolist())), starts.tolist(), len(values))
