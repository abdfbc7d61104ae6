"""A column sampled at other moments than the EMG, and its value at each EMG sample.

Between two of its own values, a label is held and a target is interpolated.
"""

import math
from typing import NamedTuple

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.notices import Message
from emgx.core.values import Array, Floats
from emgx.formats.raw_table import Beside, RawColumn, RawTable
from emgx.formats.timeline import Timeline

_FEWEST_SLOW_VALUES = 20
_ROUNDING = 1e-6


class Sampled(NamedTuple):
    """`positions` rise, and give the place of each value in samples of the EMG, from 0.

    The last value lasts until `end`; by default, for two of the column's usual steps.
    """

    values: Array
    positions: Floats
    end: float | None = None

    @classmethod
    def at_rate(cls, values: Array, rate: float, emg_rate: float) -> "Sampled":
        """For a column that starts with the EMG."""
        return cls(values, np.arange(len(values), dtype=np.float64) * (emg_rate / rate))

    def held(self, samples: int) -> Array:
        """The latest value at each sample, so that no label is made up between two others."""
        if not len(self.values):
            return np.full(samples, np.nan)
        latest = np.searchsorted(self.positions, np.arange(samples) + _ROUNDING) - 1
        return self._within_its_span(self.values[latest])

    def interpolated(self, samples: int) -> Array:
        """Straight lines between the values, for a quantity that changes smoothly."""
        if self.values.dtype.kind not in "fiu" or not len(self.values):
            return self.held(samples)
        columns = self.values.reshape(len(self.values), -1).T
        lines = [np.interp(np.arange(samples), self.positions, each) for each in columns]
        return self._within_its_span(np.transpose(lines).reshape(samples, *self.values.shape[1:]))

    def _within_its_span(self, values: Array) -> Array:
        step = float(np.median(np.diff(self.positions))) if len(self.positions) > 1 else 1.0
        end = self.positions[-1] + 2 * step if self.end is None else self.end
        at = np.arange(len(values)) + _ROUNDING
        is_text = values.dtype.kind in "UOT"
        values = values if is_text else values.astype(np.float64, copy=False)
        values[(at < self.positions[0]) | (at >= end)] = "" if is_text else np.nan
        return values


def column_at_samples(column: RawColumn, timeline: Timeline, *, is_target: bool) -> Array:
    """The value of one of the table's columns at each sample of the EMG."""
    is_numbers = is_target and column.written and not column.words
    values, rate = column.values if is_numbers else column.as_labels(), timeline.rate
    shares_rows = column.rate == rate and len(values) == timeline.row_map.logged
    if not column.rate or not rate or shares_rows:
        return np.asarray(values[timeline.row_map.rows])
    filled = np.flatnonzero(values != "" if values.dtype.kind == "U" else ~np.isnan(values))
    sampled = Sampled.at_rate(values[: filled.max(initial=-1) + 1], column.rate, rate)
    return (sampled.interpolated if is_target else sampled.held)(len(timeline.signal))


def beside_at_samples(
    table: RawTable, beside: Beside, timeline: Timeline, warnings: list[Message], *, is_target: bool
) -> Array:
    """The same for an array beside the table. Values that cannot be placed stay as they are."""
    values, (samples, channels) = beside.values, timeline.signal.shape
    if values.ndim == 0:
        return np.full(samples, values)
    # Another stream never shares the rows, even if it happens to be as long.
    shares_rows = abs(len(values) - timeline.row_map.logged) <= 1 and not table.stamps_are_arrivals
    if not shares_rows and (positions := _own_positions(beside, timeline)) is not None:
        sampled = Sampled(values, positions, math.inf if beside.lasts else None)
        return (sampled.interpolated if is_target else sampled.held)(samples)
    values = timeline.row_map.to_samples(values)
    if len(values) == channels > 1 and abs(len(values) - samples) > 1:
        raise EmgxError(
            f"{table.path}: '{beside.name}' has a value for each of the {channels} channels. "
            f"If they are trials, give the variable as '{table.name}(trials, samples)', "
            "with the axes in the array's order."
        )
    if len(values) < _FEWEST_SLOW_VALUES:  # it may be a list of settings, so the caller decides
        return values
    return stretched(beside.name, values, samples, warnings, is_target=is_target)


def stretched(
    name: str, values: Array, samples: int, warnings: list[Message], *, is_target: bool = False
) -> Array:
    """Values that are a whole number of times slower than the EMG, with one for each sample.

    Values of any other length stay as they are. A short list fits many lengths by chance, so it
    must fit closely.
    """
    step = round(samples / max(len(values), 1))
    misfit = abs(len(values) * step - samples)
    is_long = len(values) >= _FEWEST_SLOW_VALUES
    fits = misfit <= min(step, samples / 100) or (is_long and misfit < step)
    if step < 2 or not fits:
        return values
    if len(values) > 1:
        text = f"'{name}' has a value for every {step} samples, and is taken to span them."
        warnings.append(Message("slower_column", text))
    if is_target:
        return Sampled.at_rate(values, 1, step).interpolated(samples)
    return values.take(np.arange(samples) // step, axis=0, mode="clip")


def _own_positions(beside: Beside, timeline: Timeline) -> Floats | None:
    """Where an array's values fall among the samples, if it has a clock or a rate of its own."""
    times, rate = beside.times, timeline.rate
    if times is not None and (np.diff(times) >= 0).all():
        if timeline.span:
            return timeline.samples_at(times)
        seconds = len(timeline.signal) / rate if rate else math.nan
        if rate and math.isclose(np.ptp(times), seconds, rel_tol=0.5):
            return np.asarray((times - (times[0] if times[0] > seconds else 0)) * rate)
    if beside.rate and rate:
        return np.arange(len(beside.values), dtype=np.float64) * rate / beside.rate
    return None
