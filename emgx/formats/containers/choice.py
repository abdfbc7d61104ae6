"""Which arrays of a tree are the signal, and how they make up takes."""

import re
from collections import defaultdict
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from emgx.core.errors import EmgxError
from emgx.core.text import natural_key, unknown
from emgx.formats import vocabulary
from emgx.formats.channels import describe_channel
from emgx.formats.containers.tree import Tree, described
from emgx.formats.containers.variable import CHANNEL, Variable, suggested
from emgx.formats.errors import UnclearSignal
from emgx.formats.headings import time_unit

FEWEST_SAMPLES = 20
_NUMBER = re.compile(r"(?<![^.])\d+(?![^.])")
_TAKE_WORD = re.compile(r"trial|rep|sample|movement|motion|gesture|epoch|session|subject", re.I)
_CHANNEL_WORD = re.compile(rf"({vocabulary.CHANNEL})s?[ _-]?\d*", re.I)
_OTHER_SENSOR = re.compile(
    r"(?<![^.])(acc(el\w*)?|gyro?\w*|mag|imu|quat\w*|orientation|forces?|markers?|events?|e[ec]g)\.",
    re.I,
)
_PLAIN_WORD = re.compile(r"data|values?|samples|signals?|raw|y", re.I)
_CHANNEL_STEP = re.compile(rf"\.?[^.]+?(\.({_PLAIN_WORD.pattern}))*$", re.I)
_PLACE = re.compile(r"(?<![^.])((trial|rep|repetition|take|epoch|idx)[_ ]?)?\d+(?![^.])", re.I)
_LABEL_WORD = re.compile("|".join(vocabulary.KEYS["label"]), re.I)


class Take(NamedTuple):
    """One array, or a vector for each channel. `name` is the path of the first.

    `channels` has the names that a pattern's {channel} gives them.
    """

    name: str
    fields: dict[str, str]
    arrays: list[str]
    channels: tuple[str, ...] = ()


def own_name(path: str) -> str:
    """The last step of a path that says what it holds: `emg` in `emg.3` and in `emg.values`."""
    words = [step for step in path.split(".") if not step.isdecimal()]
    telling = [word for word in words if not _PLAIN_WORD.fullmatch(word)]
    return (telling or words or [path])[-1]


def find_takes(path: Path, tree: Tree, variable: Variable, columns: Collection[str]) -> list[Take]:
    """`columns` are asked for beside the signal, so they are not part of it."""
    arrays = [
        name
        for name, entry in tree.items()
        if entry.kind == "numbers" and entry.count > 1
        if name == variable.name or not (name in columns or own_name(name) in columns)
    ]
    if not variable.name:
        return _unaided(path, tree, arrays)
    takes: dict[tuple[str, ...], Take] = {}
    for name in sorted(arrays, key=natural_key):
        if (fields := variable.fields_in(name)) is None or _is_aside(tree, name, variable):
            continue
        channel = fields.pop(CHANNEL, None)
        if channel is None:
            takes[name,] = Take(name, fields, [name])
            continue
        take = takes.get(key := tuple(fields.values()), Take(name, fields, []))
        channels = (*take.channels, f"ch{channel}" if channel.isdecimal() else channel)
        takes[key] = Take(take.name, fields, [*take.arrays, name], channels)
    return list(takes.values()) or _below(path, tree, arrays, variable)


def _is_aside(tree: Tree, name: str, variable: Variable) -> bool:
    """A bare `{label}` also matches the time, and short lists of settings."""
    is_time = time_unit(name.split(".")[-1]) is not None
    is_short = tree[name].count < FEWEST_SAMPLES
    return bool(re.search(r"[{*]", variable.name)) and (is_time or is_short)


def _below(path: Path, tree: Tree, arrays: list[str], variable: Variable) -> list[Take]:
    """The variable is a struct, a cell or a group: the signal is somewhere in each match."""
    branches: dict[str, list[str]] = defaultdict(list)
    for name in arrays:
        for dot in re.finditer(r"\.", name):
            if variable.fields_in(name[: dot.start()]) is not None:
                branches[name[: dot.start()]].append(name)
    takes = [
        take._replace(fields=variable.fields_in(branch) or {})
        for branch in sorted(branches, key=natural_key)
        if branch == variable.name or any(tree[n].count >= FEWEST_SAMPLES for n in branches[branch])
        for take in _unaided(path, tree, branches[branch], branch)
    ]
    if takes:
        return takes
    if any(name == variable.name or name.startswith(f"{variable.name}.") for name in tree):
        raise EmgxError(
            f"{path}: '{variable.name}' is not a matrix of real numbers, nor a struct or cell that "
            f"holds one; found {described(tree)}. Save a table or an object as a plain matrix."
        )
    if re.search(r"[{*]", variable.name):
        raise EmgxError(f"{path}: no variable matches '{variable.name}'; found {described(tree)}.")
    raise EmgxError(f"{path}: {unknown('variable', variable.name, tree)}")


def _unaided(path: Path, tree: Tree, arrays: list[str], branch: str = "") -> list[Take]:
    best = _likeliest(tree, arrays, branch)
    if best and all(tree[name].in_table and len(tree[name].sides) == 1 for name in best):
        best = [
            name
            for name in arrays
            if tree[name].in_table and tree[name].sides == tree[best[0]].sides
            if time_unit(name.split(".")[-1]) is None
        ]
    if found := _as_takes(tree, best):
        return found
    patterns = suggested(tree, best)
    example = f", such as '{patterns[0]}'" if patterns else ""
    raise UnclearSignal(
        f"{path}: cannot tell which variable is the signal; found {described(tree)}. Name it "
        f"with --variable or dataset.variable{example}, or save it as a matrix called 'emg'.",
        patterns,
    )


def _likeliest(tree: Tree, arrays: list[str], branch: str) -> list[str]:
    """`emg`, else all that is named as EMG, else whatever could be a signal."""
    arrays = [name for name in arrays if tree[name].count >= FEWEST_SAMPLES] or arrays
    paths = {name: name.removeprefix(branch).lstrip(".") for name in arrays}
    paths = {name: path for name, path in paths.items() if not _OTHER_SENSOR.search(path)}
    words = {name: own_name(path) for name, path in paths.items()}
    verdicts = {word: describe_channel(word).is_emg for word in set(words.values())}
    matrices = {name for name in words if len(tree[name].sides) > 1}
    takes = {name for name, word in words.items() if _TAKE_WORD.search(word) and "time" not in word}
    possible = [
        name
        for name, word in words.items()
        if verdicts[word] is not False
        or (name in takes and (name in matrices or _NUMBER.search(name)))
    ]
    exact = [name for name, word in words.items() if word.casefold() == "emg"]
    named = [name for name in possible if "emg" in paths[name].casefold()]
    if matrices.isdisjoint(named):  # vectors may be the channels, or only say when the EMG is on
        are_channels = len(named) > 1 or (named and matrices.isdisjoint(possible))
        vectors = [name for name in possible if name not in matrices and are_channels]
        named = [name for name in vectors if name in named or verdicts[words[name]]]
    tiers = (
        [name for name in exact if "." not in name][:1],
        exact,
        [name for name in named if name in matrices] or named,
        [name for name in possible if name in matrices],
        possible,
        [name for name in words if name in takes],
    )
    return next(filter(None, tiers), [])


def _as_takes(tree: Tree, names: list[str]) -> list[Take]:
    """Vectors may be the channels of a take. Takes differ only in their place in a list."""
    takes: dict[str, Take] = {}
    are_vectors = all(len(tree[name].sides) == 1 for name in names)
    are_channels = are_vectors and all(_is_channel(tree, name) for name in names)
    for name in names:
        owner = "" if tree[name].in_table else _CHANNEL_STEP.sub("", name)
        takes.setdefault(owner if are_channels else name, Take(name, {}, [])).arrays.append(name)
    lengths = [{tree[name].count for name in take.arrays} for take in takes.values()]
    if len({_PLACE.sub("*", owner) for owner in takes}) > 1 or any(len(n) > 1 for n in lengths):
        return []
    if are_vectors and len(takes) == len(names) > 1 and len(set.union(*lengths)) == 1:
        # Vectors of one length could as well be channels, unless something says otherwise.
        parent = names[0].rpartition(".")[0]
        inside = [name.removeprefix(parent) for name in tree if name.startswith(f"{parent}.")]
        words = [names[0], *(inside if _PLACE.search(parent) else ())]
        if not any(_TAKE_WORD.search(word) or _LABEL_WORD.search(word) for word in words):
            return []
    return [_in_order(takes[owner]) for owner in sorted(takes, key=natural_key)]


def _in_order(take: Take) -> Take:
    """HDF5 lists item 10 before item 2."""
    is_list = len({_NUMBER.sub("", name) for name in take.arrays}) == 1
    return take._replace(arrays=sorted(take.arrays, key=natural_key)) if is_list else take


def _is_channel(tree: Tree, name: str) -> bool:
    word = own_name(name)
    listed = any(map(_CHANNEL_WORD.fullmatch, name.split(".")))
    # In `emg.1` and `emg.2`, or in `1.emg` and `2.emg`, the word names no one channel.
    is_own = word.casefold() != "emg" and not name.rpartition(".")[2].isdecimal()
    is_emg = is_own and describe_channel(word).is_emg and not _TAKE_WORD.search(word)
    return bool(tree[name].in_table or listed or is_emg)
