"""Keeps parsed files in memory, for callers that come back to the same file."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar, cast

from emgx.core.errors import EmgxError
from emgx.formats.errors import opening

Parsed = TypeVar("Parsed")


@dataclass(eq=False)
class _Memory:
    folder: Path | None
    free_bytes: int
    kept: dict[Hashable, Any] = field(default_factory=dict)


_memories: list[_Memory] = []
_latest: dict[Hashable, Any] = {}


@contextmanager
def parsed_once(folder: Path | None = None, most_bytes: int = 2**30) -> Iterator[None]:
    """Inside, each file is parsed once, whatever rate, columns or targets are asked of it.

    With `folder`, this holds only for the files below it. Once `most_bytes` are used, further files
    are parsed each time: dropping older ones would not help a caller that goes round all files.
    """
    memory = _Memory(folder and folder.absolute(), most_bytes)
    _memories.append(memory)
    try:
        yield
    finally:
        _memories.remove(memory)


def is_remembered(path: Path) -> bool:
    return _memory_for(path) is not None


def remembered(
    path: Path, how: Hashable, parse: Callable[[], Parsed], bytes_of: Callable[[Parsed], int]
) -> Parsed:
    """What `parse` gives or raises. It is called again only if the file or `how` has changed."""
    if (memory := _memory_for(path)) is None:
        return parse()
    key = _state(path), how
    if key not in memory.kept:
        try:
            parsed = parse()
        except EmgxError as error:
            memory.kept[key] = copy(error)  # without the traceback, which holds the file's text
            raise
        if (needed := bytes_of(parsed) + path.stat().st_size) > memory.free_bytes:
            return parsed
        memory.kept[key] = parsed
        memory.free_bytes -= needed
    if isinstance(memory.kept[key], EmgxError):
        raise copy(memory.kept[key])
    return cast(Parsed, memory.kept[key])


def read_once(
    paths: Iterable[Path], how: object, read: Callable[[], Parsed], *, afresh: bool = False
) -> Parsed:
    """What `read` gives, from memory if the latest call was for the same files and `how`.

    This serves files that many subjects share, and it works outside `parsed_once` too.
    """
    key = (*map(_state, paths), repr(how))
    if afresh or key not in _latest:
        _latest.clear()
        _latest[key] = read()
    return cast(Parsed, _latest[key])


def _state(path: Path) -> Hashable:
    """A value that changes when the file does."""
    with opening(path):
        facts = path.stat()
    return path, facts.st_ino, facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns


def _memory_for(path: Path) -> _Memory | None:
    covering = (m for m in _memories if not m.folder or path.absolute().is_relative_to(m.folder))
    return next(covering, None)
