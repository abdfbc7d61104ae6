"""LabChart's MATLAB export, which lays every channel of every block end to end in one vector."""

from pathlib import Path

from emgx.core.errors import EmgxError
from emgx.core.values import Event
from emgx.formats.containers.tree import Tree
from emgx.formats.errors import damaged, library_errors
from emgx.formats.raw_table import RawColumn, RawTable

MARKS = {"data", "datastart", "dataend", "samplerate", "titles"}


def parse_labchart(path: Path, tree: Tree) -> list[RawTable]:
    """A table for each block. Its tables are channels × blocks, and count from 1."""
    if "scaleunits" in tree:
        raise EmgxError(f"{path} is a 16-bit LabChart export. Export it as 32-bit floating point.")
    with library_errors(path, "as a LabChart export"):
        data, titles = (tree[name].load().ravel() for name in ("data", "titles"))
        starts, ends = (tree[name].load().astype(int) for name in ("datastart", "dataend"))
        if ends.max() > len(data):
            raise damaged(path, "a channel ends beyond its data")
        rates, tables = tree["samplerate"].load(), []
        for block in range(starts.shape[1]):
            signals = [
                RawColumn(
                    data[starts[channel, block] - 1 : ends[channel, block]],
                    title.strip(),
                    _unit(tree, channel, block),
                    rate=float(rates[channel, block]),
                )
                for channel, title in enumerate(titles.tolist())
                if starts[channel, block] > 0
            ]
            stated = {"name": f"block {block + 1}", "events": _comments(tree, block)}
            tables.append(RawTable.of_signals(path, "LabChart MAT", signals, **stated))
    return tables


def _unit(tree: Tree, channel: int, block: int) -> str:
    number = int(tree["unittextmap"].load()[channel, block]) if "unittextmap" in tree else 0
    return str(tree["unittext"].load().ravel()[number - 1]).strip() if number > 0 else ""


def _comments(tree: Tree, block: int) -> list[Event]:
    """A row of `com` has the channel, the block, the tick, the type and the number of the text."""
    if "com" not in tree or not tree["com"].count:
        return []
    texts, ticks_a_second = tree["comtext"].load().ravel(), tree["tickrate"].load().ravel()[block]
    return [
        Event(float(tick / ticks_a_second), str(texts[int(text) - 1]).strip())
        for _, in_block, tick, _, text in tree["com"].load().tolist()
        if in_block == block + 1
    ]
