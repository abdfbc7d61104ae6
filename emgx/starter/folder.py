"""The files of a folder: which may be recordings, and what came of reading each."""

import filecmp
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from itertools import zip_longest
from pathlib import Path, PurePosixPath
from typing import TypeVar

from emgx.core.errors import EmgxError
from emgx.core.values import spread
from emgx.datasets.fields import Fields
from emgx.datasets.folders import is_note, name_below, originals, visible_files
from emgx.formats.binary.wfdb import header_of
from emgx.formats.reading import (
    ALL_SUFFIXES,
    NotARecording,
    Part,
    ReadOptions,
    is_recording,
    read_parts,
)
from emgx.formats.vocabulary import words_of
from emgx.starter import words
from emgx.starter.given import Given
from emgx.starter.notes import Notes
from emgx.starter.patterns import matching
from emgx.starter.storage import other_ways_to_read

Item = TypeVar("Item")

# In a larger folder, a file that is not read is taken to be like those that are named like it.
_BYTES_READ, _FILES_READ = 200 * 2**20, 2000


class Folder:
    """The files below a root, by their names. Each is read once for each way to read it."""

    def __init__(self, root: Path, given: Given) -> None:
        if not root.exists():
            raise EmgxError(f"{root} does not exist")
        self.root, self.given = root, given
        self.paths = {name_below(root, path): path for path in visible_files(root)}
        self._read: dict[tuple[str, ReadOptions], list[Part] | EmgxError] = {}

    @cached_property
    def given_fields(self) -> dict[str, Fields]:
        """What the patterns of the flags make of each name."""
        return matching(self.root, self.given.patterns) if self.given.patterns else {}

    @cached_property
    def candidates(self) -> list[str]:
        """The files that may be recordings, going by their names."""
        if self.root.is_file() or self.given_fields:
            return list(self.given_fields or self.paths)
        copies = originals(list(self.paths.values()))[1]
        names = [
            name
            for name, path in self.paths.items()
            if not is_note(path) and not header_of(path)
            if path not in copies or _is_further_take(path, copies[path])
        ]
        suffixes = Counter(map(suffix_of, names))
        # A suffix that emgx does not know, or none, is tried if more files have it than any other.
        known = max([1, *(suffixes[suffix] for suffix in ALL_SUFFIXES)])
        return [
            name
            for name in names
            if suffixes[suffix_of(name)] > known or is_recording(self.paths[name])
        ]

    @cached_property
    def sample(self) -> list[str]:
        """The candidates that are read: all of them, or in a large folder, some of each form."""
        by_form = grouped(self.candidates, form_of)
        in_turn = zip_longest(*(spread(names, len(names)) for names in by_form.values()))
        chosen, size = set[str](), 0
        for name in (name for names in in_turn for name in names if name):
            if len(chosen) < _FILES_READ and (size < _BYTES_READ or len(chosen) < 3):
                chosen.add(name)
                size += self.size(name)
        return [name for name in self.candidates if name in chosen]

    @cached_property
    def other_streams(self) -> set[str]:
        """The files of another sensor, or computed from the EMG, that lie beside the EMG's own.

        A word such as `force` may be part of a class's name, so it counts only if the other names
        say `emg` in its place, or if another name is the same without it.
        """
        shared = shared_words(self.candidates)
        own = {name: set(words.words_in(without_suffix(name))) - shared for name in self.candidates}
        marked = {name for name in own if words.has("other_streams", " ".join(own[name]))}
        plain = [name for name in own if name not in marked]
        say_emg = bool(plain) and all(words.has("measured", " ".join(own[n])) for n in plain)
        bare = set(map(_without_stream, plain))
        return {name for name in marked if say_emg or _without_stream(name) in bare}

    @cached_property
    def mixtures(self) -> set[str]:
        """The few files that are named like all_data.csv or Sequences/1.csv, among the others."""
        parts = {name: set(without_suffix(name).split("/")) for name in self.candidates}
        shared = set.intersection(*parts.values())
        found = {name for name in parts if any(map(words.is_mixture, parts[name] - shared))}
        are_few = 5 * len(found) <= len(parts) or (len(found) < 3 and 3 * len(found) <= len(parts))
        return found if are_few else set()

    @cached_property
    def notes(self) -> Notes:
        return Notes(self.root, self.candidates, [] if self.root.is_file() else list(self.paths))

    def size(self, name: str) -> int:
        return self.paths[name].stat().st_size

    @cached_property
    def unreadable(self) -> list[EmgxError]:
        """The errors of the files that seem to be recordings, and that no way of reading suits."""
        errors = []
        for name in filter(self.size, self.sample):
            first, *others = (self.read(name, options) for options in self.ways_to_read)
            is_other = name in self.other_streams or isinstance(first, NotARecording)
            is_never_read = all(isinstance(each, EmgxError) for each in others)
            if isinstance(first, EmgxError) and is_never_read and not is_other:
                errors.append(first)
        return errors

    def read(self, name: str, options: ReadOptions) -> list[Part] | EmgxError:
        if (name, options) not in self._read:
            try:
                self._read[name, options] = read_parts(self.paths[name], options)
            except EmgxError as error:
                self._read[name, options] = error
        return self._read[name, options]

    @cached_property
    def ways_to_read(self) -> list[ReadOptions]:
        stated = self.given.read_options
        if stated != ReadOptions():
            return [stated]
        by_suffix = grouped(self.sample, suffix_of).values()
        found = (
            other_ways_to_read({self.paths[name]: self.read(name, stated) for name in names})
            for names in by_suffix
        )
        return list(dict.fromkeys([stated, *(way for ways in found for way in ways)]))


def grouped(names: Sequence[str], key: Callable[[str], Hashable]) -> dict[Hashable, list[str]]:
    groups = defaultdict(list)
    for name in names:
        groups[key(name)].append(name)
    return groups


def shared_words(names: Sequence[str]) -> set[str]:
    return set.intersection(*(set(words.words_in(name)) for name in names))


def form_of(name: str) -> str:
    return re.sub(r"\d+", "0", name)


def suffix_of(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def without_suffix(name: str) -> str:
    return name.removesuffix(PurePosixPath(name).suffix)


def _without_stream(name: str) -> tuple[str, ...]:
    parts = words_of(without_suffix(name))
    return tuple(
        part
        for part in parts
        if not (words.has("other_streams", part) or words.has("measured", part))
    )


def _is_further_take(copy: Path, original: Path) -> bool:
    """A browser saves a second take of fist.csv as `fist (1).csv`, and a true copy too."""
    return copy.stem.endswith(")") and not filecmp.cmp(copy, original, shallow=False)
