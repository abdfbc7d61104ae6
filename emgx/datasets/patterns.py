"""Which files of a folder belong to a data set, and what their names say."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import TypeVar

from emgx.core.errors import SettingError, under
from emgx.core.text import composed, listing
from emgx.datasets.fields import FIELDS, Fields
from emgx.datasets.folders import is_note, looks_like_data, name_below
from emgx.datasets.pattern_language import ANY_FOLDERS, expressions, field_names, fields_of, tidy
from emgx.formats.reading import ALL_SUFFIXES, SUFFIXES

Key = TypeVar("Key")


@dataclass(frozen=True)
class FileLayout:
    """How a data set names its files.

    `expressions` are regular expressions with named groups, strictest first; the first that fits
    any file is used for all. `description` is how a message shows them. In a `published` layout
    no two files can have the same fields. `suffix` admits files that emgx does not know as data.
    `further` is tried on the files that are left.
    """

    description: str
    expressions: tuple[str, ...]
    published: bool = False
    suffix: str = ""
    further: "FileLayout | None" = None

    def match(self, root: Path, files: Sequence[Path]) -> dict[Path, Fields]:
        """The fields of each file that fits."""
        return {path: fields_of(match) for path, match in self.matches(root, files).items()}

    def matches(self, root: Path, files: Sequence[Path]) -> dict[Path, re.Match[str]]:
        found: dict[Path, re.Match[str]] = {}
        ranks = {path: self._rank(path) for path in files}
        for rank in range(3):
            names = {path: name_below(root, path) for path in files if ranks[path] == rank}
            fitting = first_reading(self.expressions, names)
            if found := {path: match for path, match in fitting.items() if self._is_data(path)}:
                break
        if self.further:
            found |= self.further.matches(root, [path for path in files if path not in found])
        return {path: found[path] for path in files if path in found}

    def fits(self, name: str) -> bool:
        """Whether any reading fits the name, whatever kind of file it is."""
        fits = first_reading(self.expressions, {name: name})
        return bool(fits or (self.further and self.further.fits(name)))

    def _rank(self, path: Path) -> int | None:
        """JSON and the like are notes on other recordings, unless named or there are no others."""
        suffix = path.suffix.lower()
        if is_note(path):
            return None
        if suffix == self.suffix:
            return 0 if suffix else 2
        return int(suffix not in SUFFIXES) if suffix in ALL_SUFFIXES else None

    def _is_data(self, path: Path) -> bool:
        suffix = path.suffix.lower()
        return (suffix == self.suffix and suffix != ".json") or looks_like_data(path)


def first_reading(readings: Sequence[str], names: dict[Key, str]) -> dict[Key, re.Match[str]]:
    """The names that fit the first expression that any of them fits."""
    names = {key: composed(name) for key, name in names.items()}
    for reading in readings:
        fit = re.compile(reading, re.IGNORECASE).fullmatch
        if matches := {key: match for key, name in names.items() if (match := fit(name))}:
            return matches
    return {}


def published_layout(example: str, expression: str) -> FileLayout:
    """The layout of a public data set, however deep its archive was unpacked."""
    return FileLayout(f"a name such as {example}", (ANY_FOLDERS + expression,), published=True)


def pattern_layout(pattern: str | Sequence[str], fields: Sequence[str] | None = None) -> FileLayout:
    """The layout that a user's patterns describe. `fields` shuts out all others."""
    first, *others = patterns = as_patterns(pattern)
    with under("pattern"):
        names = [set(field_names(each, fields)) for each in patterns]
        readings = expressions(first)
    # Without these, the files of one pattern would have no value, or one that means nothing.
    if uneven := (set.union(*names) - set.intersection(*names)) - set(FIELDS[1:]):
        raise SettingError(
            f"{{{min(uneven)}}} is in some of the patterns; put it in all, or in none", ("pattern",)
        )
    return FileLayout(
        listing((f"'{each}'" for each in patterns), separator=" or "),
        readings,
        suffix=PurePosixPath(re.sub(r"\{[^{}]*\}", "*", tidy(first))).suffix.lower(),
        further=pattern_layout(others, fields) if others else None,
    )


def as_patterns(pattern: str | Sequence[str]) -> list[str]:
    return [pattern] if isinstance(pattern, str) else list(pattern)
