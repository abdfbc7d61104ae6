"""Keeps parsed files in memory, for a caller that reads each file in several ways."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar, cast

from emgx.core.errors import EmgxError

Parsed = TypeVar("Parsed")


@dataclass(eq=False)
class _Memory:
    folder: Path | None
    free_bytes: int
    kept: dict[Hashable, Any] = field(default_factory=dict)


_memories: list[_Memory] = []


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
    state = path.stat()
    key = path, state.st_ino, state.st_size, state.st_mtime_ns, state.st_ctime_ns, how
    if key not in memory.kept:
        try:
            parsed = parse()
        except EmgxError as error:
            memory.kept[key] = copy(error)  # without the traceback, which holds the file's text
            raise
        if (needed := bytes_of(parsed) + state.st_size) > memory.free_bytes:
            return parsed
        memory.kept[key] = parsed
        memory.free_bytes -= needed
    if isinstance(memory.kept[key], EmgxError):
        raise copy(memory.kept[key])
    return cast(Parsed, memory.kept[key])


def _memory_for(path: Path) -> _Memory | None:
    covering = (m for m in _memories if not m.folder or path.absolute().is_relative_to(m.folder))
    return next(covering, None)
