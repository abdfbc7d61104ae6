"""Nested structs, cells, groups and lists as one flat mapping from dotted names to arrays."""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import cache, wraps
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from emgx.core.text import listing
from emgx.core.values import Array
from emgx.formats.errors import size
from emgx.formats.memory import remembered

LONE_ARRAY = "data"
MOST_USUAL_CHANNELS = 32


class Entry(NamedTuple):
    """An array that is read only when it is needed.

    `kind` is `numbers`, `text` (one string for each element) or `other`. An entry `in_table` is a
    column of a table of records, so it runs along with its neighbours.
    """

    shape: tuple[int, ...]
    kind: str
    load: Callable[[], Array]
    in_table: bool = False

    @classmethod
    def of(cls, values: Array) -> "Entry":
        if values.dtype.kind == "S":
            values = np.strings.decode(values, "utf-8", "replace")
        return cls(values.shape, kind_of(values.dtype), lambda: values)

    @property
    def count(self) -> int:  # type: ignore[override]
        return math.prod(self.shape)

    @property
    def sides(self) -> tuple[int, ...]:
        """The shape without its axes of length 1."""
        return tuple(side for side in self.shape if side != 1)


Tree = Mapping[str, Entry]
# An Entry, a dict of nodes by name, or a list of nodes.
Node = Any

OTHER = Entry((1, 1), "other", lambda: np.empty((0, 0)))


def listed_once(contents: Callable[[Path], Tree]) -> Callable[[Path], Tree]:
    """Makes a container's tree read each array once, and lets `parsed_once` keep the tree."""

    def listed(path: Path) -> Tree:
        entries = contents(path).items()
        return {name: entry._replace(load=cache(entry.load)) for name, entry in entries}

    def most_bytes(tree: Tree) -> int:
        return 8 * sum(entry.count for entry in tree.values())

    return wraps(contents)(lambda path: remembered(path, "tree", lambda: listed(path), most_bytes))


def kind_of(dtype: np.dtype[Any]) -> str:
    return "numbers" if dtype.kind in "fiub" else "text" if dtype.kind in "US" else "other"


def flatten(root: Node) -> dict[str, Entry]:
    """The items of a list are named by their number, from 1."""
    return {name or LONE_ARRAY: entry for name, entry in _walk(root, "")}


def shared_start(names: list[str], separators: str) -> str:
    """The longest start of all the names that ends in one of the separators."""
    starts = (names[0][: at + 1] for at, mark in enumerate(names[0]) if mark in separators)
    return max((s for s in starts if all(name.startswith(s) for name in names)), default="")


def described(tree: Tree) -> str:
    """The largest arrays first, since the signal is among them."""
    largest = sorted(tree.items(), key=lambda item: -item[1].count)
    return listing(f"{name} ({size(entry.shape)})" for name, entry in largest) or "none"


def from_array(values: Array) -> Node:
    """An array with named fields is a table."""
    if not values.dtype.names:
        return Entry.of(values)
    return {name: Entry.of(values[name])._replace(in_table=True) for name in values.dtype.names}


def _walk(node: Node, name: str) -> Iterator[tuple[str, Entry]]:
    node = _gathered(node)
    if isinstance(node, Entry):
        yield name, node
        return
    for key, child in node.items() if isinstance(node, dict) else enumerate(node, 1):
        yield from _walk(child, f"{name}.{key}" if name else str(key))


def _gathered(node: Node) -> Node:
    """A list of single values is a vector, and a list of records of samples is a table."""
    if not isinstance(node, list) or not node:
        return node
    if all(isinstance(item, Entry) and item.count <= 1 for item in node):
        return _stacked(node) or node
    if len(node) < 2 or not all(isinstance(item, dict) for item in node):
        return node
    records = [dict(_walk(item, "")) for item in node]
    names = dict.fromkeys(name for record in records for name in record)
    widest = max(MOST_USUAL_CHANNELS, min(len(node) // 10, 256))
    entries = (entry for record in records for entry in record.values())
    if any(entry.count > widest or len(entry.sides) > 1 for entry in entries):
        return node
    columns = {name: _stacked([record.get(name) for record in records]) for name in names}
    return {name: (each or OTHER)._replace(in_table=True) for name, each in columns.items()}


def _stacked(items: list[Entry | None]) -> Entry | None:
    """Numbers among words become words, and what is missing is blank."""
    filled = [item for item in items if item and item.count]
    kinds, shapes = {item.kind for item in filled}, {item.sides for item in filled}
    if len(shapes) != 1 or "other" in kinds:
        return None
    kind, sides = "text" if "text" in kinds else "numbers", shapes.pop()
    blank = np.full(sides, "" if kind == "text" else np.nan)

    def load() -> Array:
        return np.array([i.load().reshape(sides) if i and i.count else blank for i in items])

    return Entry((len(items), *sides), kind, load)
