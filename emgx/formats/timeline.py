"""Each row's place in time, by the table's time stamps, its counter and the seams of its blocks."""

import math
import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.notices import Message
from emgx.core.text import counted
from emgx.core.values import Array, Floats, Integers, Mask
from emgx.formats.clock import Clock, read_arrivals, read_clock, read_count
from emgx.formats.column_names import role_of_name
from emgx.formats.column_values import FEWEST_SAMPLES, is_active, role_of_values, seldom_falls
from emgx.formats.errors import no_samples
from emgx.formats.losses import Count, counted_spans, logged_twice, repeats_beyond_chance
from emgx.formats.options import ReadOptions
from emgx.formats.raw_table import RawColumn, RawTable
from emgx.formats.vocabulary import SECONDS_PER

_TIME_OF_DAY = re.compile(
    r"(?:.*[ T])?(\d\d?):(\d\d):(\d\d(?:[.,]\d+|:\d{3}|:\d{6})?)(?:Z|[-+][\d:]+)?"
)
_STALE_POLLS = 3  # a logger that polls may miss this many new values before it has lost anything
_SHORTEST_BREAK = 200  # samples
_SHARE_OF_BREAKS = 4


class RowMap(NamedTuple):
    """`rows` has, for each sample, the last of the table's `logged` rows at or before it."""

    rows: Integers
    logged: int

    def to_samples(self, values: Array) -> Array:
        """Values that go with the logged rows lose and gain the rows that the signal did.

        They may end a little early or late. Values of any other length are left as they are.
        """
        misfit, samples = abs(len(values) - self.logged), len(self.rows)
        if misfit > min(abs(len(values) - samples), samples / 20):
            return values
        if samples == self.logged and (np.diff(self.rows) == 1).all():
            return values
        return np.asarray(values[self.rows[self.rows < len(values)]])


class Timeline(NamedTuple):
    """The channels with a row for each sample, and NaN where a sample was lost.

    `span` has the time stamps of the first and the last sample, in seconds.
    """

    signal: Floats
    row_map: RowMap
    rate: float | None
    rate_from_stamps: float | None
    span: tuple[float, float] | None
    warnings: list[Message]

    def samples_at(self, stamps: Array) -> Floats:
        """Where time stamps fall among the samples, even if the two clocks drift apart."""
        first, last = self.span or (math.nan, math.nan)
        return np.asarray((stamps - first) / (last - first) * (len(self.signal) - 1))


def place_rows(
    table: RawTable,
    channels: list[int],
    time: RawColumn | None,
    stated: float | None,
    options: ReadOptions,
) -> Timeline:
    """The signal without the rows that were logged twice, and with NaN for those that were lost."""
    signal = table.numbers(channels)
    logged, warnings = len(signal), list[Message]()
    rows = _rows_of_samples(table, signal, time, warnings)
    signal = signal if len(rows) == logged else signal[rows]
    counters, clocks, measured = _pacing_columns(table, channels, signal, rows)
    times = None if time is None else _times(table, time, rows)

    stamps = [*([] if times is None else [times]), *counters, *clocks]
    if stamps and (twice := _rows_logged_twice(measured, stamps)).any():
        topic = "Rows are logged twice, and are read once"
        warnings.append(Message("logged_twice", topic, counted(int(twice.sum()), "repeated row")))
        signal, measured, rows = signal[~twice], measured[~twice], rows[~twice]
        counters, clocks = ([each[~twice] for each in kind] for kind in (counters, clocks))
        times = None if times is None else times[~twice]
    if repeats := repeats_beyond_chance(measured):
        topic = "Rows may have been logged more than once, and are all read as samples"
        details = f"{repeats:,} of {len(rows):,} rows repeat the one before"
        warnings.append(Message("repeated_rows", topic, details))
    harmless = _STALE_POLLS * len(rows) / (len(rows) - repeats) if 2 * repeats > len(rows) else 1

    def blame(row: int, problem: str) -> EmgxError:
        return table.error(int(rows[row]), problem, code="bad_times")

    times, pauses = _across_seams(table, rows, times)
    count = _best_count(counters)
    clock = read_count(count, stated)
    if time is not None and times is not None:
        unit = "s" if time.words else time.time_unit or ""
        if table.stamps_are_arrivals:
            clock = read_arrivals(times, stated, blame, count)
        else:
            clock = read_clock(times, unit, stated, blame, count, harmless)
            if clock.rough_rate and _contradicts(options, clock.rate):
                # The losses were counted in periods of the guessed rate, so they go with it.
                uneven = read_clock(times, unit, None, blame, count, harmless, is_uneven=True)
                clock = uneven._replace(rate=clock.rate, rough_rate=clock.rough_rate)
            seconds = SECONDS_PER.get(unit.casefold(), 1)
            clock = clock._replace(span=(times[0] * seconds, times[-1] * seconds))
    elif clocks:
        # A column that only looks like the time shows losses, but gives no rate and no error.
        with suppress(EmgxError):
            seen = read_clock(clocks[0], "?", stated, blame, count, harmless)
            if seen.positions is not None:
                clock = Clock(stated, seen.positions, seen.warnings[:1])
    warnings += clock.warnings
    rate = _settled_rate(table, clock, options, warnings)
    signal, rows = _with_gaps(signal, rows, clock.positions, pauses, warnings)
    span = clock.span if clock.span and clock.span[1] > clock.span[0] else None
    return Timeline(signal, RowMap(rows, logged), rate, clock.rough_rate, span, warnings)


def _contradicts(options: ReadOptions, rate: float | None) -> bool:
    given = options.rate
    return bool(given and rate and not math.isclose(given, rate, rel_tol=options.rate_tolerance))


def _settled_rate(
    table: RawTable, clock: Clock, options: ReadOptions, warnings: list[Message]
) -> float | None:
    """A stated or exact rate outranks the given rate, which outranks a guess from rough stamps."""
    given, rough = options.rate, clock.rough_rate
    is_overruled = _contradicts(options, clock.rate)
    if is_overruled and not rough:
        raise EmgxError(
            f"{table.path} states a rate of {clock.rate:g} Hz, but {given:g} Hz was given. "
            "Leave the rate out, or correct it.",
            code="contradicted_rate",
        )
    if is_overruled or (given and rough and not math.isclose(given, rough, rel_tol=0.1)):
        topic = f"The given rate of {given:g} Hz is used, though uneven time stamps suggest another"
        warnings.append(Message("rate_overridden", topic, f"about {rough:.4g} Hz"))
        return given
    return clock.rate or given


def _with_gaps(
    signal: Floats,
    rows: Integers,
    positions: Integers | None,
    pauses: Integers,
    warnings: list[Message],
) -> tuple[Floats, Integers]:
    """The signal with NaN for lost samples and pauses, and the row that stands for each sample."""
    if pauses.size:
        topic = "Blocks are joined, with a gap of one sample between them"
        warnings.append(Message("joined_blocks", topic, f"{len(pauses) + 1} blocks"))
        positions = np.arange(len(rows)) if positions is None else positions
        positions = positions + np.searchsorted(pauses, np.arange(len(rows)), side="right")
    if positions is None:
        return signal, rows
    spread = np.full((positions[-1] + 1, signal.shape[1]), np.nan)
    spread[positions] = signal
    return spread, rows[np.searchsorted(positions, np.arange(len(spread)), side="right") - 1]


def _rows_of_samples(
    table: RawTable, signal: Floats, time: RawColumn | None, warnings: list[Message]
) -> Integers:
    """All rows but those with neither a time nor a value, and those after the channels' end."""
    rows = np.arange(len(signal))
    if (time is not None or table.is_ragged) and np.isnan(signal[:, 0]).any():
        filled = np.asarray(~np.isnan(signal).all(axis=1))
        if time is None:
            rows = rows[: rows[filled].max(initial=-1) + 1]
        else:
            filled[list(time.words)] = True
            rows = rows[filled | ~np.isnan(time.values)]
    if not len(rows):
        raise no_samples(table.path)
    declared = table.declared_rows
    if declared is not None and len(rows) != declared:
        if table.is_padded and np.isnan([c.values[declared:] for c in table.columns]).any(0).all():
            rows = rows[: max(declared, 1)]
        if len(rows) < declared:
            text = "The file is truncated: its header declares more samples."
            warnings.append(Message("truncated", text))
        elif len(rows) > declared:
            text = "The file holds more samples than its header declares."
            warnings.append(Message("undeclared_data", text))
    return rows


def _pacing_columns(
    table: RawTable, channels: list[int], signal: Floats, rows: Integers
) -> tuple[list[Floats], list[Floats], Floats]:
    """The counters, the channels that look like a clock, and the other channels."""
    stated = [column.values[rows] for column in table.columns if column.role == "counter"]
    if table.counter and role_of_values(table.counter.values) == "counter":
        stated.append(table.counter.values[rows])
    counters, clocks = [], []
    for at in np.flatnonzero(~is_active(signal)).tolist():
        column = table.columns[channels[at]]
        role = role_of_name(column.name, column.unit)
        if role is None and column.role != "emg" and seldom_falls(signal[:, at]):
            role = role_of_values(signal[:, at])
        if role == "counter" or (role == "clock" and _wraps_evenly(signal[:, at])):
            counters.append(at)
        elif role == "clock":
            clocks.append(at)
    if not 0 < len(counters) + len(clocks) < len(channels):
        return stated, [], signal
    measured = np.delete(signal, [*counters, *clocks], axis=1)
    return [*stated, *signal.T[counters]], list(signal.T[clocks]), measured


def _wraps_evenly(column: Floats) -> bool:
    count = counted_spans(column)
    return bool(count and count.lap and (count.spans == 1).mean() > 0.99)


def _rows_logged_twice(measured: Floats, stamps: list[Floats]) -> Mask:
    """A row is the same sample as an earlier one only if no stamp tells the two apart."""
    twice = np.logical_or.reduce([logged_twice(measured, each) for each in stamps])
    for each in stamps:
        twice[1:] &= each[1:] <= np.maximum.accumulate(each)[:-1]
    return np.asarray(twice)


def _best_count(counters: list[Floats]) -> Count | None:
    """The counter that shows the most losses. A logger's own counter of rows never shows any."""
    counts = [count for count in map(counted_spans, counters) if count]
    return max(counts, key=lambda count: (count.spans.sum(dtype=float), count.lap), default=None)


def _across_seams(
    table: RawTable, rows: Integers, times: Floats | None
) -> tuple[Floats | None, Integers]:
    """Times that run on from block to block, and the rows that follow a pause."""
    if table.seams is not None:
        firsts = np.searchsorted(rows, list(table.seams)).tolist()
        pairs = zip(firsts, table.seams.values(), strict=True)
        is_pause = {row: pause for row, pause in pairs if 0 < row < len(rows)}
    elif not (is_pause := dict.fromkeys(_later_trials(table, times), True)):
        return times, np.empty(0, np.int64)
    if times is not None and len(times) > 2:
        steps = np.diff(times)
        is_pause = dict.fromkeys((np.flatnonzero(steps < 0) + 1).tolist(), True) | is_pause
        at = np.array(list(is_pause), np.int64) - 1
        if 0 < len(at) < len(steps):
            shifts = np.zeros(len(times))
            shifts[at + 1] = np.delete(steps, at).mean() - steps[at]
            times = times + shifts.cumsum()
    return times, np.array(sorted(row for row, pause in is_pause.items() if pause), np.int64)


def _later_trials(table: RawTable, times: Floats | None) -> list[int]:
    """In a table of labelled trials, the rows where the time starts again or follows a break.

    Stamps of arrival also place the other streams, so their breaks must keep their length.
    """
    if times is None or len(times) <= FEWEST_SAMPLES or table.stamps_are_arrivals:
        return []
    steps = np.diff(times)
    if not np.isfinite(steps).all():
        return []
    step = np.sort(np.abs(steps))[: int(0.98 * len(steps))].mean()
    again = (steps < 0) & (np.abs(times[1:] - times[0]) < 0.05 * (times[:-1] - times[0]))
    breaks = steps > _SHORTEST_BREAK * step
    # Breaks that are short beside the trials are gaps, which keep their length.
    breaks &= 0 < _SHARE_OF_BREAKS * step * len(steps) < steps[breaks].sum()
    firsts = np.flatnonzero(again | breaks) + 1
    lengths = np.diff(firsts, prepend=0, append=len(times))
    goes_back = (steps[~again] < -_SHORTEST_BREAK * step).any()
    if not firsts.size or lengths.min() < FEWEST_SAMPLES or goes_back:
        return []
    names = (*(column.name for column in table.columns), *table.beside_names)
    return [] if {"label", "repetition"}.isdisjoint(map(role_of_name, names)) else firsts.tolist()


def _times(table: RawTable, time: RawColumn, rows: Integers) -> Floats:
    """The stamps as numbers. Times of day become seconds."""
    if not time.words:
        return time.values[rows]
    matches = [_TIME_OF_DAY.fullmatch(time.words.get(row, "")) for row in rows.tolist()]
    if not any(matches):
        row, word = next(iter(time.words.items()))
        raise table.error(
            row, f"found {word[:40]!r} for a time. Write a plain number, or hh:mm:ss."
        )
    seconds = np.array(
        [
            3600 * int(m[1]) + 60 * int(m[2]) + float(re.sub("[,:]", ".", m[3])) if m else np.nan
            for m in matches
        ]
    )
    midnights = np.cumsum(np.diff(seconds, prepend=seconds[0]) < -86_000)
    return np.asarray(seconds + 86_400 * midnights)
