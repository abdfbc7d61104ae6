"""Bare interleaved samples. Nothing in such a file says how they are stored."""

import math
import re
from collections.abc import Iterable
from itertools import islice
from pathlib import Path

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.text import counted
from emgx.core.values import Array, Floats
from emgx.formats.errors import NeedsLayout, check_declared
from emgx.formats.options import Binary
from emgx.formats.raw_table import RawTable

SUFFIXES = (".bin", ".raw")

_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_UTF16 = re.compile(rb"(?:[\t\n\r -~]\0){16}|(?:\0[\t\n\r -~]){16}")

_GUESSED_TYPES = ("int8", "uint8", "int16", "uint16", "int16be", "int32", "float32", "float64")
_MOST_GUESSED_CHANNELS = 64
_FILES_TRIED, _BYTES_TRIED = 12, 2**17
_FEWEST_VALUES = 1000


def parse_raw(path: Path, layout: Binary, transposed: bool) -> list[RawTable]:
    stored = max(path.stat().st_size - layout.header_bytes, 0)
    step = _width(layout.dtype) * layout.channels
    if stored % step:
        raise EmgxError(
            f"{path} has {stored:,} bytes of samples, which is no multiple of the {step} that "
            f"{counted(layout.channels, 'channel')} of {layout.dtype} take. "
            "Correct the binary layout, or copy the file again if it is truncated."
        )
    check_declared(path, (stored // step, layout.channels))
    data = np.fromfile(path, np.uint8, offset=layout.header_bytes if stored else 0, count=stored)
    signal = _values(data, layout.dtype).reshape(-1, layout.channels)
    matrix = signal.T if transposed else signal
    return [RawTable.of_matrix(path, f"raw {layout.dtype}", matrix, may_be_transposed=True)]


def refuse_without_layout(path: Path, head: bytes) -> None:
    """Say how to give the layout, if a file that could hold raw samples is not text."""
    suffix = path.suffix.lower()
    is_text = len(_CONTROL.findall(head)) <= len(head) / 100 or _UTF16.search(head)
    if is_text or suffix not in (*SUFFIXES, ".dat", ".emg", ""):
        return
    guess = guess_binary([path])
    shown = guess or Binary(dtype="int16", channels=8)
    raise NeedsLayout(
        f"{path} is not a recording in any format that states its own layout. If it holds raw "
        f"samples, give their type and channels{', which look like' if guess else ', such as'} "
        f"--binary {shown}, or in a config's dataset section "
        f"binary: {{dtype: {shown.dtype}, channels: {shown.channels}}}."
    )


def guess_binary(paths: Iterable[Path]) -> Binary | None:
    """The layout of files of one kind, if their bytes leave no doubt about it."""
    paths = list(paths)
    common = math.gcd(*(path.stat().st_size for path in paths))
    tried = islice(paths, 0, None, max(len(paths) // _FILES_TRIED, 1))
    heads = [np.fromfile(path, np.uint8, _BYTES_TRIED) for path in tried]
    heads = [head for head in heads if len(head) >= _FEWEST_VALUES]
    if not heads:
        return None
    types = [name for name in _GUESSED_TYPES if common % _width(name) == 0]
    costs = {name: np.mean([_bits_per_byte(head, name) for head in heads]) for name in types}
    best, *others = sorted(costs, key=costs.__getitem__)
    twin = best.removeprefix("u") if best.startswith("u") else f"u{best}"
    # With no value past the sign bit, signed and unsigned are the same numbers.
    rivals = [name for name in others if name != twin or costs[name] != costs[best]]
    if costs[best] > 7.9 or (rivals and costs[rivals[0]] < costs[best] + 0.15):
        return None
    channels = _period(
        [_values(head, best).astype(float) for head in heads], common // _width(best)
    )
    return Binary(dtype=best, channels=channels) if channels else None


def _width(dtype: str) -> int:
    return int(re.sub(r"\D", "", dtype)) // 8


def _values(data: Array, dtype: str) -> Array:
    width, order = _width(dtype), ">" if dtype.endswith("be") else "<"
    data = data[: len(data) - len(data) % width]
    if width != 3:
        return data.view(f"{order}{dtype[0]}{width}")
    padded = np.pad(data.reshape(-1, 3), ((0, 0), (0, 1) if order == ">" else (1, 0)))
    return padded.view(f"{order}{dtype[0]}4").ravel() >> 8


@np.errstate(all="ignore")
def _bits_per_byte(data: Array, dtype: str) -> float:
    """How briefly the bytes can be told as numbers around one level. The true type is briefest."""
    stored = _values(data, dtype)
    values = stored.astype(float)
    if not (np.abs(values) < 1e12).all():
        return math.inf
    steps = np.spacing(np.abs(stored)).astype(float) if dtype[0] == "f" else np.ones(1)
    spread = np.abs(values - np.median(values)).mean()
    if dtype[0] == "f":
        if spread < 1e-12:  # small integers, seen as floats
            return math.inf
        steps = steps[values != 0]
    return float(np.log2(1 + 2 * math.e * spread / steps).mean() / _width(dtype))


def _period(files: list[Floats], values_in_common: int) -> int | None:
    """The fewest channels that explain how level and spread repeat along the values."""
    counts = [n for n in range(1, _MOST_GUESSED_CHANNELS + 1) if values_in_common % n == 0]
    explained = {n: float(np.mean([_explained(values, n) for values in files])) for n in counts}
    most = max(explained.values())
    chance = 10 * max(counts) ** 0.5 / min(map(len, files)) / len(files) ** 0.5
    if most < max(0.02, chance):
        return None
    fewest = min(n for n in counts if explained[n] > 0.9 * most)
    # Alike channels would hide a multiple: it must explain no more than chance does.
    more = [n for n in counts if n % fewest == 0 and explained[n] > explained[fewest] + chance]
    return None if more else fewest


def _explained(values: Floats, channels: int) -> float:
    """The share of the variance of the values, and of their sizes, that lies between channels."""
    rows = values[: len(values) - len(values) % channels].reshape(-1, channels)
    shares = [
        each.mean(axis=0).var() / each.var() - (channels - 1) / each.size
        for each in (rows, np.abs(rows - np.median(rows)))
        if each.var()
    ]
    return float(sum(shares))
