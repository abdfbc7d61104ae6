"""Writes fields and their roles as the plainest patterns that read every name as it is meant."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from emgx.core.errors import EmgxError
from emgx.datasets.fields import Fields
from emgx.datasets.folder_loader import FolderLoader
from emgx.datasets.folders import name_below
from emgx.datasets.patterns import FileLayout, pattern_layout
from emgx.starter.fields import Field, one_spelling, one_to_one
from emgx.starter.names import Template

# The role of a field that says nothing new. The pattern has a * in its place.
IGNORED = ""

_MOST_PATTERNS, _MOST_WORDS = 4, 40
_ANY_TEXT, _WITH_SHAPES, _WITH_LETTERS, _WITH_WORDS = range(4)
# A name such as S1 or day2 says more than its number.
_KEY_OF_NAME = re.compile(r"(?<![^/_\- ])[^\W\d_]+(?=\{(?:subject|session)\})")
_ONE_SUBJECT = re.compile(r"^(?:s|p|sub|subject|participant|user)[-_ ]?\d+/", re.IGNORECASE)
_STARS = re.compile(r"(?<!\*)\*(?:[-_. ]+\*(?!\*))+")


@dataclass(frozen=True)
class _ByPatterns(FolderLoader):
    patterns: Sequence[str]

    @property
    def layout(self) -> FileLayout:
        return pattern_layout(self.patterns)


def matching(root: Path, patterns: Sequence[str]) -> dict[str, Fields]:
    """The files that a loader takes with these patterns, each with the fields in its name."""
    found = _ByPatterns(patterns).recordings_in(root)
    return {name_below(root, path): fields for path, fields in found.items()}


def plainest_patterns(
    root: Path,
    template: Template,
    roles: Mapping[Field, str],
    others: Collection[Path],
    may_name_subject: bool,
) -> list[str]:
    """Patterns that take as few of the `others` as they can. The list is empty if none fit.

    With `may_name_subject`, the folder of a lone subject becomes a field, so that the config needs
    no change for the next subject.
    """
    paths = {name: root / name if root.is_dir() else root for name in template.names}
    fitting = []
    for patterns in dict.fromkeys(_spellings(template, roles, may_name_subject)):
        try:
            found = _ByPatterns(patterns).recordings_among(root, [*paths.values(), *others])
        except EmgxError:
            continue
        if all(path in found for path in paths.values()) and all(
            _reads_as_meant(field, role, {name: found[path] for name, path in paths.items()})
            for field, role in roles.items()
        ):
            fitting.append((len(found), list(patterns)))
            if len(found) == len(paths):
                break
    return min(fitting, key=lambda each: each[0], default=(0, []))[1]


def _reads_as_meant(field: Field, role: str, found: Mapping[str, Fields]) -> bool:
    if role == IGNORED or field.formula or field.is_optional:
        return True
    read = {name: one_spelling(fields.get(role, "")) for name, fields in found.items()}
    if role == "label":
        return read == field.values
    return one_to_one({(read[name], value) for name, value in field.values.items()})


def _spellings(
    template: Template, roles: Mapping[Field, str], may_name_subject: bool
) -> Iterator[tuple[str, ...]]:
    """Lists of patterns, from the plainest to the most exact. Each form of name has a pattern."""
    for exactness in (_ANY_TEXT, _WITH_SHAPES, _WITH_LETTERS, _WITH_WORDS):
        pieces = list(template.pieces)
        for field, role in roles.items():
            written = _placeholder(field, field.formula or role, exactness)
            for at in field.span:
                pieces[at] = ("",) * len(template.names)
            pieces[field.span.start] = tuple(written * bool(t) for t in template.texts(field.span))
        forms = {_joined(row).casefold(): _joined(row) for row in set(zip(*pieces, strict=True))}
        exact = sorted(forms.values(), key=lambda form: (-len(form), form))
        short = [_KEY_OF_NAME.sub("", _STARS.sub("*", form)) for form in exact]
        named = [_ONE_SUBJECT.sub("{subject}/", form) for form in short]
        for patterns in (named, short, exact)[not may_name_subject :]:
            if len(set(patterns)) <= _MOST_PATTERNS:
                yield tuple(dict.fromkeys(patterns))


def _joined(pieces: Sequence[str]) -> str:
    return "".join(each for at, each in enumerate(pieces) if pieces[at : at + 2] != ("*", "*"))


def _placeholder(field: Field, role: str, exactness: int) -> str:
    texts = sorted({runs[0] for runs in field.runs.values()} - {""}, key=lambda t: (-len(t), t))
    if any("/" in text for text in texts):
        return f"{{{role}:**}}" if role else "**"
    if role == IGNORED:
        return texts[0] if len(texts) == 1 else "*"
    if exactness >= _WITH_WORDS and len(texts) <= _MOST_WORDS and not field.formula:
        return f"{{{role}:{'|'.join(texts)}}}"
    if exactness == _WITH_LETTERS and all(map(str.isalpha, texts)):
        return f"{{{role}:a}}"
    if exactness >= _WITH_SHAPES and field.is_number and not field.formula:
        widths = set(map(len, texts))
        return f"{{{role}:{min(widths) if len(widths) == 1 else ''}d}}"
    return f"{{{role}}}"
