"""Which way round a table or an array is. No other module guesses this.

The user may say that each stored row is a channel (`transposed`), or may name an array's axes.
Otherwise a table has a row for each sample, and time runs along the longer axis of a matrix.
A reader asks here before it names the columns, since the names go with the channels.
"""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.notices import Message
from emgx.core.values import Array
from emgx.formats.errors import MAX_CHANNELS, UnclearSignal, size
from emgx.formats.raw_table import RawTable

SAMPLES, CHANNELS, TRIALS = "samples", "channels", "trials"
TRANSPOSED = "transposed table"  # the format of a text or a sheet with a row for each channel

# By the axis of time, the orders in which arrays are usually saved; the commoner first.
_USUAL = {
    0: [(SAMPLES, CHANNELS, TRIALS)],
    1: [(TRIALS, SAMPLES, CHANNELS), (CHANNELS, SAMPLES, TRIALS)],
    2: [(TRIALS, CHANNELS, SAMPLES)],
}
_SHORTEST_TRIAL = 32
_MOST_TRIED = 16
_MOST_USUAL_CHANNELS = 64
_MOST_REAL_CHANNELS = 2048


def matrix_axes(shape: tuple[int, ...], transposed: bool = False) -> tuple[str, ...]:
    """The role of each axis of a vector or a matrix."""
    if len(shape) < 2:
        return (SAMPLES,)[: len(shape)]
    return (CHANNELS, SAMPLES) if transposed or shape[1] > shape[0] else (SAMPLES, CHANNELS)


def check_width(table: RawTable, channels: int, transposed: bool) -> list[Message]:
    """Refuse more channels than the limit, and warn of a table that seems to lie on its side."""
    if channels > MAX_CHANNELS:
        raise too_wide(table.path, f"{channels:,}", transposed)
    rows = len(table.columns[0].values)
    usual = min(max(rows, _MOST_USUAL_CHANNELS), _MOST_REAL_CHANNELS)
    if not table.may_be_transposed or channels <= usual:
        return []
    if transposed:
        text = f"With dataset.transposed, the file has {channels:,} channels. Check that option."
        return [Message("tall_table", text)]
    sign = "more columns than rows" if channels > rows else "more columns than any device has"
    text = (
        f"There are {sign}, so the file is probably transposed. Each column is read as a channel; "
        "if each row is one, set dataset.transposed."
    )
    return [Message("wide_table", text)]


def too_wide(path: Path, channels: str, transposed: bool = False) -> EmgxError:
    if transposed:
        return EmgxError(
            f"{path} has {channels} rows, and the limit is {MAX_CHANNELS:,} channels. "
            "If each column is a channel, leave dataset.transposed out.",
            code="tall_table",
        )
    return EmgxError(
        f"{path} has {channels} columns, and the limit is {MAX_CHANNELS:,}. It is probably "
        "transposed: if each row is a channel, set dataset.transposed.",
        code="wide_table",
    )


def find_axes(
    path: Path, name: str, values: Array, lengths: Mapping[str, set[int]], is_matlab: bool
) -> tuple[tuple[str, ...], list[Message]]:
    """For three axes or more: the role of each, and a warning if that rests on custom alone.

    `lengths` has, for each role, the lengths of the vectors beside the array that run along it.
    """
    shape = values.shape
    if values.ndim > 3:
        fields = ("{label}", "{repetition}", *[TRIALS] * values.ndim)[: values.ndim - 2]
        raise _unclear(path, name, shape, [(*fields, SAMPLES, CHANNELS)])
    known = {
        role: found[0]
        for role, sides in lengths.items()
        if len(found := [axis for axis, side in enumerate(shape) if side in sides]) == 1
    }
    others = [axis for role, axis in known.items() if role != SAMPLES]
    time = known.get(SAMPLES, _time_axis(values, others, is_matlab))
    if time is None:
        raise _unclear(path, name, shape, [order for each in _USUAL.values() for order in each])
    first, second = (axis for axis in range(3) if axis != time)

    def order(channels: int) -> tuple[str, ...]:
        return tuple({time: SAMPLES, channels: CHANNELS}.get(axis, TRIALS) for axis in range(3))

    if known.get(CHANNELS) in (first, second):
        return order(known[CHANNELS]), []
    if known.get(TRIALS) in (first, second):
        return order(first + second - known[TRIALS]), []
    together = _simultaneous(np.moveaxis(values, time, -1))
    if together is None:
        usual = _USUAL[time][0]
        text = (
            f"An array of three axes is read as {' × '.join(usual)}. If it is not, name its axes "
            f"in the variable, as in '{TRIALS}, {SAMPLES}, {CHANNELS}' in brackets after its name."
        )
        return usual, [Message("axes_by_custom", text)]
    shown = order((first, second)[together])
    if shown not in _USUAL[time]:
        raise _unclear(path, name, shape, [shown, *_USUAL[time]])
    return shown, []


def _time_axis(values: Array, taken: list[int], is_matlab: bool) -> int | None:
    """The longest, unless it could as well count many short trials."""
    free = sorted(set(range(3)) - set(taken), key=lambda axis: -values.shape[axis])
    longest, rivals = free[0], [axis for axis in free[1:] if values.shape[axis] >= _SHORTEST_TRIAL]
    if not rivals:
        is_tie = len(free) > 1 and values.shape[free[1]] == values.shape[longest]
        return None if is_tie else longest
    where_trials_go = (0, 2) if is_matlab else (0,)
    if longest not in where_trials_go and values.shape[longest] >= 2 * values.shape[rivals[0]]:
        return longest
    smooth = {axis: _memory(values, axis) for axis in (longest, *rivals)}
    best, runner_up = sorted(smooth, key=lambda axis: -smooth[axis])[:2]
    if smooth[best] > max(0.1, 2 * smooth[runner_up]):
        return best
    is_usual = is_matlab and values.shape[longest] >= 10 * values.shape[rivals[0]]
    return longest if is_usual and values.shape[rivals[0]] < 2 * _SHORTEST_TRIAL else None


@np.errstate(all="ignore")
def _memory(values: Array, axis: int) -> float:
    """The size of the correlation between neighbours along an axis."""
    rows = np.moveaxis(values, axis, -1)[:_MOST_TRIED, :_MOST_TRIED].astype(float)
    rows -= rows.mean(axis=-1, keepdims=True)
    correlation = np.nansum(rows[..., 1:] * rows[..., :-1]) / np.nansum(rows**2)
    return float(np.nan_to_num(abs(correlation)))


@np.errstate(all="ignore")
def _simultaneous(values: Array) -> int | None:
    """Which of the first two axes was recorded at once: channels share noise, and trials do not."""
    steps = np.diff(values[:_MOST_TRIED, :_MOST_TRIED, :5000].astype(float))
    steps = np.nan_to_num(steps / np.linalg.norm(steps, axis=-1, keepdims=True))
    shared = [
        np.abs((rows[1:] * rows[:-1]).sum(axis=-1)).mean() for rows in (steps, steps.swapaxes(0, 1))
    ]
    chance = steps.shape[-1] ** -0.5
    return int(np.argmax(shared)) if max(shared) > 2.5 * max(min(shared), chance) else None


def _unclear(
    path: Path, name: str, shape: tuple[int, ...], orders: list[tuple[str, ...]]
) -> UnclearSignal:
    written = [f"{name}({', '.join(order)})" for order in orders]
    return UnclearSignal(
        f"{path}: '{name}' is {size(shape)}, and nothing shows which axis is which. Name them in "
        f"order with --variable or dataset.variable, as in '{written[0]}'.",
        written,
    )
