"""What each column of a recording is: by what the file states, else its name, else its values."""

from collections.abc import Iterable, Sequence
from statistics import median_low, mode
from typing import NamedTuple

import numpy as np

from emgx.core.units import volts_per
from emgx.core.values import Floats, Recording
from emgx.formats.column_names import is_spare_input, role_of_name
from emgx.formats.column_values import (
    FEWEST_SAMPLES,
    are_codes,
    counts_takes,
    gravity_columns,
    is_active,
    is_signal_like,
    longest_hold,
    rises,
    role_of_values,
)
from emgx.formats.vocabulary import Role

LOOKS_LIKE: dict[Role, str] = {
    "emg": "EMG",
    "clock": "a clock",
    "counter": "a counter",
    "label": "labels",
    "repetition": "repetition numbers",
    "trigger": "a trigger",
    "auxiliary": "another sensor",
}
_LARGEST_CONSTANT_CODE = 99


class Column(NamedTuple):
    """A role of None is a signal of no stated kind.

    `by_values` marks a role that only the values show, and that another file may contradict.
    `constant` is the value of a column that its name does not explain and that never changes.
    """

    role: Role | None
    by_values: bool = False
    constant: float | None = None


def column_roles(recording: Recording) -> list[Column]:
    """The role of each channel, going by this recording alone."""
    named = _named_roles(recording)
    columns = [Column(role) for role in named]
    unnamed = [index for index, role in enumerate(named) if role is None]
    if unnamed and len(recording.signal) >= FEWEST_SAMPLES:
        found = _by_values(recording.signal, unnamed)
        # Values only tell a column from the EMG beside it.
        if "emg" in named or any(column.role is None for column in found.values()):
            columns = [found.get(index, column) for index, column in enumerate(columns)]
    return _with_spare_inputs(recording, columns)


def shared_roles(recordings: Iterable[Recording]) -> dict[str, Column]:
    """One role for each channel's name, from several recordings of one data set.

    One file cannot tell a dead channel from a label that stays the same. Several can: a column
    that moves freely in some files is a signal, and one with another code in each is a label.
    """
    seen: dict[str, list[Column]] = {}
    at_edge: dict[str, bool] = {}
    for recording in recordings:
        columns = column_roles(recording)
        signals = [at for at, column in enumerate(columns) if _is_signal(column)]
        for index, (name, column) in enumerate(zip(recording.channels, columns, strict=True)):
            seen.setdefault(name, []).append(column)
            at_edge[name] = at_edge.get(name, True) and _is_outside(index, signals)
    return {name: _agreed(columns, at_edge[name]) for name, columns in seen.items()}


def emg_among(columns: Iterable[Column]) -> list[int]:
    """The columns known to be EMG if there are any, else all not known to be something else."""
    roles = [column.role for column in columns]
    wanted = "emg" if "emg" in roles else None
    return [index for index, role in enumerate(roles) if role == wanted]


def starts_with_clock(signal: Floats) -> bool:
    """Whether the first column, unlike the next, only ever rises: a time or a counter."""
    return signal.shape[1] > 1 and rises(signal[:, 0]) and not rises(signal[:, 1])


def _named_roles(recording: Recording) -> list[Role | None]:
    roles = list(map(role_of_name, recording.channels, recording.units))
    for index, name in enumerate(recording.channels):
        if roles[index] == "counter" and is_signal_like(recording.signal[:, index]):
            roles[index] = None  # the `index` finger, or `ADC count`
        stated = recording.stated_emg.get(name)
        if stated:
            roles[index] = "emg"
        elif stated is not None and roles[index] in ("emg", None):
            roles[index] = role_of_values(recording.signal[:, index]) or "auxiliary"
    return roles


def _by_values(signal: Floats, unnamed: list[int]) -> dict[int, Column]:
    active = is_active(signal)
    found = {index: Column(None) if active[index] else _look_at(signal, index) for index in unnamed}
    signals = [index for index in range(signal.shape[1]) if _is_signal(found.get(index))]
    stepped = [index for index, column in found.items() if column.role in ("label", "trigger")]
    # A quiet, coarse channel stays on one step for long too, but then so do its neighbours.
    holds = [longest_hold(signal[:, index]) for index in signals[:8]] if stepped else []
    usual_hold = median_low(holds or [0])
    labels = []
    for index, (role, _, constant) in found.items():
        outside = _is_outside(index, signals)
        if role in ("label", "trigger"):
            column = signal[:, index]
            is_clear = outside or (role == "label" and np.count_nonzero(np.diff(column)) > 2)
            if not is_clear or longest_hold(column) < 4 * usual_hold:
                found[index] = Column(None)
            elif role == "label":
                labels.append(index)
        elif constant and signals and outside and _are_constant_codes([constant]):
            found[index] = Column("label", True, constant)
    # Of several, the one with rests of 0 is the label; failing that, the first.
    for index in sorted(labels, key=lambda index: 0 not in signal[:, index])[1:]:
        if counts_takes(signal[:, index]):
            found[index] = Column("repetition", True)
    candidates = np.zeros(signal.shape[1], bool)
    candidates[[index for index in signals if index in found]] = True
    return found | dict.fromkeys(gravity_columns(signal, candidates), Column("auxiliary", True))


def _look_at(signal: Floats, index: int) -> Column:
    column = signal[:, index]
    if role := role_of_values(column):
        return Column(role, True)
    if index == 0 and starts_with_clock(signal):
        return Column("clock", True)
    present = column[np.isfinite(column)]
    is_constant = present.size and present.min() == present.max()
    return Column(None, constant=float(present[0]) if is_constant else None)


def _with_spare_inputs(recording: Recording, columns: list[Column]) -> list[Column]:
    """A column of unknown kind is EMG if it has the unit of the EMG columns.

    It is auxiliary if it is named like a spare input, and other columns can be the EMG.
    """
    unknown = [index for index, column in enumerate(columns) if column.role is None]
    spare = {index for index in unknown if is_spare_input(recording.channels[index])}
    emg = [index for index, column in enumerate(columns) if column.role == "emg"]
    has_others = emg or len(unknown) - len(spare) >= min(2, len(spare))
    # Plain volts prove nothing: every socket of a converter has them.
    emg_sizes = {volts_per(recording.units[index]) for index in emg} - {None, 1}
    for index in unknown:
        if index in spare and has_others:
            columns[index] = Column("auxiliary")
        elif emg_sizes and volts_per(recording.units[index]) in emg_sizes:
            columns[index] = Column("emg")
    return columns


def _agreed(columns: list[Column], at_edge: bool) -> Column:
    """One column's role, from its role in each file. `at_edge`: it is not between signals."""
    telling = [column for column in columns if column.constant is None]
    if telling:
        signals = list(filter(_is_signal, telling))
        # A clock or a label may be too irregular to be known in one file of many.
        return signals[0] if 4 * len(signals) >= len(telling) else mode(telling)
    codes = sorted({column.constant for column in columns if column.constant is not None})
    if len(codes) == 1:
        return columns[0]
    return Column("label", True) if at_edge and _are_constant_codes(codes) else Column(None)


def _is_signal(column: Column | None) -> bool:
    return column is not None and column.role in ("emg", None) and column.constant is None


def _is_outside(index: int, signals: Sequence[int]) -> bool:
    return not signals or not signals[0] < index < signals[-1]


def _are_constant_codes(values: list[float]) -> bool:
    """A dead channel rests at 0, at -1, or in the middle or at the end of a converter's range."""
    return are_codes(np.array(values)) and 0 < max(values) <= _LARGEST_CONSTANT_CODE
