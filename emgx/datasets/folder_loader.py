"""Finds the recordings whose names follow a layout, and names the files that are left out."""

import json
import re
from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from emgx.core.errors import EmgxError
from emgx.core.notices import Notice
from emgx.core.text import counted, joined, listing, natural_sorted
from emgx.datasets.fields import FIELDS, ONLY_SUBJECT, Fields, Where, is_chosen, plain
from emgx.datasets.folders import (
    Contents,
    contents_of,
    is_note,
    looks_like_data,
    name_below,
    originals,
    visible_files,
)
from emgx.datasets.loader import SubjectFiles
from emgx.datasets.patterns import FileLayout
from emgx.formats.vocabulary import KEYS

_PACKED = (".zip", ".gz", ".tgz", ".bz2", ".xz", ".7z", ".rar", ".tar", ".lnk")
_LEFT_OUT = {
    "empty_file": "Empty files (0 bytes) were left out",
    "unmatched_files": "The loader passed over {files} whose name it does not know",
    "named_as_copy": "Files named as copies of another were left out",
    "folder_without_recording": "Folders that gave no recording",
    "broken_link": "Links that lead nowhere were left out",
    "linked_folder": "Folders that are, through a link, the same as another were read only once",
    "recordings_among_results": "Folders of emgx's results are not read; "
    "move any recordings out of",
}


class _Search(NamedTuple):
    """What lies below a root, and the recordings in it. `empty` are files of 0 bytes."""

    contents: Contents
    matches: dict[Path, Fields]
    empty: list[Path]


class FolderLoader(ABC):
    @property
    @abstractmethod
    def layout(self) -> FileLayout: ...

    def recordings_among(self, root: Path, files: Sequence[Path]) -> dict[Path, Fields]:
        """The files that are recordings, each with its fields."""
        return self.layout.match(root, self._without_copies(files)[0])

    def companions(self, root: Path, path: Path, fields: Fields) -> list[Path]:
        """Other files that are read with a recording."""
        return []

    def find(self, root: Path) -> dict[str, list[Path]]:
        by_subject: dict[str, list[Path]] = {}
        for path, fields in self.recordings_in(root).items():
            by_subject.setdefault(fields.get("subject", ONLY_SUBJECT), []).append(path)
        return by_subject

    def recordings_in(self, root: Path) -> dict[Path, Fields]:
        contents, matches, empty = self._search(root)
        for path in contents.dangling:
            if looks_like_data(path) and self.layout.fits(name_below(root, path)):
                raise EmgxError(f"{path} is a link to {path.readlink()}, which does not exist")
        if empty and not matches:
            names = listing(name_below(root, path) for path in empty)
            raise EmgxError(f"every recording in {root} is empty (0 bytes): {names}")
        if not matches:
            cause = _why_nothing_fits(root, self.layout, contents)
            raise EmgxError(f"no file in {root} matches {self.layout.description}. {cause}")
        if self.layout.published:
            _refuse_copies(root, matches)
        return matches

    def named_files(self, source: SubjectFiles) -> list[tuple[Path, Fields]]:
        """One subject's recordings, each with the fields in its name."""
        return list(self.recordings_among(source.root, source.files).items())

    def notices(self, root: Path) -> Iterator[Notice]:
        """All that might be data and is not used, and names that are probably slips."""
        contents, matches, empty = self._search(root)
        copies = self._without_copies(contents.files)[1]
        unused = [path for path in self._unused(root, contents.files, matches) if path not in empty]
        unmatched = [path for path in unused if path not in copies]
        used = {folder for path in matches for folder in path.parents}
        left_out = {
            "empty_file": empty,
            "unmatched_files": unmatched,
            "named_as_copy": [path for path in unused if path in copies],
            "folder_without_recording": _without_recordings(contents.folders, used, set(copies)),
            "broken_link": contents.dangling,
            "linked_folder": contents.aliases,
            "recordings_among_results": [
                folder
                for folder in contents.results
                if self.layout.match(root, _not_written_by_emgx(folder))
            ],
        }
        for code, paths in left_out.items():
            topic = _LEFT_OUT[code].format(files=counted(len(paths), "file"))
            yield from (Notice(topic, name_below(root, path), code=code) for path in paths)
        yield from naming_notices(list(matches.values()))

    def _search(self, root: Path) -> _Search:
        """Each command makes a new loader, so the folder is walked and matched once for it."""
        if root not in self._searches:
            contents = contents_of(root)
            matches = self.recordings_among(root, contents.files)
            empty = self._empty_files(root, contents.files, matches)
            matches = {path: fields for path, fields in matches.items() if path not in empty}
            self._searches[root] = _Search(contents, matches, empty)
        return self._searches[root]

    @cached_property
    def _searches(self) -> dict[Path, _Search]:
        return {}

    def _empty_files(
        self, root: Path, files: list[Path], matches: dict[Path, Fields]
    ) -> list[Path]:
        """The empty files that are named like recordings.

        In a published data set, an empty file is a failed download, so it is left to be refused.
        """
        if self.layout.published:
            return []
        suffixes = {path.suffix for path in matches}
        named = (
            path
            for path in files
            if path in matches
            or (path.suffix in suffixes and self.layout.fits(name_below(root, path)))
        )
        return [path for path in named if path.stat().st_size == 0]

    def _without_copies(self, files: Sequence[Path]) -> tuple[list[Path], dict[Path, Path]]:
        """A pattern such as `{label} ({repetition}).csv` asks for such names."""
        asked_for = re.search(r"\(|copy", self.layout.description, re.IGNORECASE)
        return (list(files), {}) if asked_for else originals(files)

    def _unused(self, root: Path, files: list[Path], matches: dict[Path, Fields]) -> list[Path]:
        used = {each for path in matches for each in self.companions(root, path, matches[path])}
        suffixes = {path.suffix.lower() for path in matches}
        stems = {path.with_suffix("") for path in matches}

        def might_be_data(path: Path) -> bool:
            suffix = path.suffix.lower()
            if suffix == ".json" or is_note(path):
                return looks_like_data(path)
            if looks_like_data(path) or suffix in _PACKED or (suffix and suffix in suffixes):
                return True
            # As `fist_1.csv.bak` or `fist_1.csv ` is, where there is no `fist_1.csv`.
            inner = [each.strip().lower() for each in path.suffixes]
            bare = path.with_name(path.name.partition(".")[0])
            return not suffixes.isdisjoint(inner) and bare not in stems

        used.update(matches)
        return [path for path in files if path not in used and might_be_data(path)]


def where_notices(found: Sequence[Fields], where: Where | None) -> Iterator[Notice]:
    """Name each subject who has no recording that `where` allows."""
    kept = {fields.get("subject") for fields in found if is_chosen(fields, where)}
    for subject in dict.fromkeys(fields.get("subject") for fields in found):
        if subject and subject not in kept:
            topic = "Subjects with nothing that meets dataset.where were left out"
            yield Notice(topic, subject, code="subject_not_chosen")


def naming_notices(found: Sequence[Fields]) -> Iterator[Notice]:
    """Point out names that are probably slips, such as `S1` beside `s01`."""
    spellings: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
    for fields in found:
        for name, value in fields.items():
            spellings[name, plain(value)].add(value)
    for (name, _), values in spellings.items():
        if len(values) > 1 and name != "repetition":
            topic = "Names that differ only in letter case or leading zeros are kept apart"
            yield Notice(topic, f"{name} {joined(natural_sorted(values))}", code="similar_names")
    names = {name for name, _ in spellings}
    for field in FIELDS:
        for word in sorted(names.intersection(KEYS[field])) if field not in names else ():
            topic = f"'{word}' is read as a condition; if it is the {field}, name it so"
            yield Notice(topic, code="field_as_condition")


def _without_recordings(folders: list[Path], used: set[Path], copies: set[Path]) -> list[Path]:
    """Folders with no recording, named like a neighbour that has some: S3, beside S1 and S2."""

    def kind(folder: Path) -> tuple[Path, str]:
        return folder.parent, re.sub(r"\d+", "0", folder.name.casefold())

    kinds = set(map(kind, used))
    explained = used | {folder for path in copies for folder in path.parents}
    return [folder for folder in folders if folder not in explained and kind(folder) in kinds]


def _not_written_by_emgx(folder: Path) -> list[Path]:
    written = ""
    with suppress(OSError, ValueError):
        written = (folder / ".emgx" / "manifest.json").read_text("utf-8")
    return [
        path
        for path in visible_files(folder)
        if json.dumps(name_below(folder, path)) not in written
    ]


def _why_nothing_fits(root: Path, layout: FileLayout, contents: Contents) -> str:
    if contents.dangling:
        return f"{contents.dangling[0]} is a link that leads nowhere."
    if not contents.files:
        return "It holds no files" + " outside folders of results" * bool(contents.results) + "."
    files = sorted(contents.files, key=lambda path: not looks_like_data(path))
    names = [name_below(root, path) for path in files]
    hints: Counter[str] = Counter()
    for path, name in zip(files[:200], names, strict=False):
        parts = name.split("/")
        if layout.fits(name):
            hints[f"emgx does not take {path.name} for data; end the pattern with its suffix."] += 1
        elif layout.suffix and layout.fits(name.removesuffix(path.suffix) + layout.suffix):
            hints[f"The files end in '{path.suffix}', not '{layout.suffix}'."] += 1
        elif layout.fits(f"{(root if root.is_dir() else root.parent).name}/{name}"):
            hints["It would match from one folder up; shorten dataset.path."] += 1
        for depth in range(1, len(parts)):
            if layout.fits("/".join(parts[depth:])):
                above = "/".join(parts[:depth])
                hints[f"It would match in {above}; add that folder to the path or pattern."] += 1
    hint = f"{hints.most_common(1)[0][0]} " if hints else ""
    return f"{hint}Files there: {listing(names, 6)}."


def _refuse_copies(root: Path, matches: dict[Path, Fields]) -> None:
    first: dict[tuple[str, ...], Path] = {}
    for path, fields in matches.items():
        other = first.setdefault(tuple(fields.values()), path)
        if other != path:
            raise EmgxError(
                f"{name_below(root, other)} and {name_below(root, path)} in {root} name the same "
                "recording; set dataset.path to a folder that holds one copy of one data set"
            )
