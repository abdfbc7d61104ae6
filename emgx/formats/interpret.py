"""From what a file states to a recording, by the same rules for every format.

This module settles which columns are channels. `timeline` settles the rows and the rate.
"""

import math
import re
from bisect import bisect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, groupby, repeat
from typing import NamedTuple

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.notices import Message
from emgx.core.text import listing, unknown
from emgx.core.values import Array, Event, Floats, Recording
from emgx.formats.channels import describe_channel
from emgx.formats.errors import damaged, no_samples, size
from emgx.formats.headings import distinct
from emgx.formats.options import ReadOptions
from emgx.formats.orientation import check_width
from emgx.formats.rates import beside_at_samples, column_at_samples
from emgx.formats.raw_table import Beside, RawColumn, RawTable
from emgx.formats.timeline import RowMap, Timeline, place_rows
from emgx.formats.vocabulary import EVENT_COLUMN, SECONDS_PER

_MISWRITTEN_NUMBER = re.compile(
    r"(?!\d+[./-]\d+[./-]\d+$)[-+−(]?[\d.,'’\s]+([eE][-+]?\d+)?([-)]| ?[mµμu]?V)?"
)


class Part(NamedTuple):
    """One take. `name` is "" for a file's only one, and `fields` come from a pattern of variables.

    `columns` and `targets` are those that were asked for, as floats (NaN where empty) or as text
    ("" where empty). `rate_from_stamps` is the rough rate of time stamps that jitter.
    `row_map` brings values that go with the file's rows, such as a file of labels, to the samples.
    """

    name: str
    fields: Mapping[str, str]
    recording: Recording
    columns: Sequence[Array]
    targets: Sequence[Array]
    rate_from_stamps: float | None
    row_map: RowMap


@dataclass(frozen=True)
class Interpretation:
    """A take, and how it came from its table: the columns that are channels, and the rows."""

    part: Part
    table: RawTable
    channels: list[int]
    timeline: Timeline


def interpret(table: RawTable, options: ReadOptions) -> Interpretation:
    """The recording in a table, with the columns and targets of `options` taken out of it."""
    if not any(len(column.values) for column in table.columns):
        raise no_samples(table.path)
    table = _in_order_of_numbers(table)
    wanted = [_find(table, key) for key in (*options.columns, *options.targets)]
    taken = [each for each in wanted if isinstance(each, int)]
    if table.counter and table.counter.name in (w.name for w in wanted if isinstance(w, Beside)):
        table = replace(table, counter=None)  # it numbers the classes or the repetitions
    warnings = list(table.warnings)
    channels, times, marks = _sort_columns(table, taken, warnings)
    if set(channels) <= set(times):
        if taken:
            keys = listing((*options.columns, *options.targets))
            raise EmgxError(f"{table.path} has no channel left once {keys} is taken out.")
        raise EmgxError(f"{table.path} has no column of numbers that could be a channel.")
    channels, time, stated = _at_one_rate(table, channels, times, warnings)
    warnings += check_width(table, len(channels), options.transposed)
    try:
        timeline = place_rows(table, channels, time, stated, options)
    except EmgxError as error:
        is_channel = any(time is table.columns[index] for index in channels)
        if error.code != "bad_times" or time is None or not is_channel:
            raise
        topic = "A channel is named as the time, but its values do not fit as time stamps"
        warnings.append(Message("time_ignored", topic, time.name))
        timeline = place_rows(table, channels, table.stamps, stated, options)
    warnings += timeline.warnings

    values = [
        _values(table, each, timeline, warnings, is_target=index >= len(options.columns))
        for index, each in enumerate(wanted)
    ]
    labels, targets = values[: len(options.columns)], values[len(options.columns) :]
    for key, each in zip(options.columns, labels, strict=True):
        if each.ndim > 1:
            raise EmgxError(f"{table.path}: '{key}' is {size(each.shape)}; it should be a vector.")
    columns = [table.columns[index] for index in channels]
    events = _events(table, marks, timeline, warnings)
    recording = _recording(table, columns, timeline, events, warnings)
    timing = timeline.rate_from_stamps, timeline.row_map
    part = Part(table.name, table.fields, recording, labels, targets, *timing)
    return Interpretation(part, table, channels, timeline)


def values_of(take: Interpretation, key: str | int) -> Array:
    """One more column of a take, as `Part.columns` would have it."""
    return _values(take.table, _find(take.table, key), take.timeline, [], is_target=False)


def _in_order_of_numbers(table: RawTable) -> RawTable:
    """The table with the channels at the EMG's rate first, if each channel is stored apart.

    A column that is asked for by its number is counted in this order.
    """
    rates = [column.rate for column in table.columns]
    if not all(rate is None or 0 < rate < math.inf for rate in rates):
        raise damaged(table.path, "a channel has no sampling rate")
    if table.is_ragged or len(set(rates)) < 2:
        return table
    emg_rate = _rate_of_emg(table.columns, [rate or 0 for rate in rates])
    columns = sorted(table.columns, key=lambda column: column.rate != emg_rate)
    return replace(table, columns=columns, matrix=None)


def _find(table: RawTable, key: str | int) -> int | Beside:
    """An array beside the table, or a column's index, given its name or its number from 1."""
    path, columns = table.path, table.columns
    if isinstance(key, str):
        if not key.isdecimal() and (beside := table.beside(key)):
            return beside
        headings, names = [each.heading for each in columns], [each.name for each in columns]
        for fold in (str.strip, lambda text: text.strip().casefold()):
            for spelling in (headings, names):
                found = [at for at, name in enumerate(spelling) if fold(name) == fold(key)]
                if len(found) == 1:
                    return found[0]
                if found:
                    raise EmgxError(
                        f"{path} has {len(found)} columns named '{key}'; give its number."
                    )
        if not key.strip().isdecimal():
            if not any(headings):
                raise EmgxError(
                    f"{path} names no columns; in place of '{key}', give a number "
                    f"from 1 to {len(columns)}."
                )
            raise EmgxError(f"{path}: {unknown('column', key, filter(None, headings))}")
    if not 1 <= int(key) <= len(columns):
        raise EmgxError(f"{path} has no column {key}; give a number from 1 to {len(columns)}.")
    return int(key) - 1


def _sort_columns(
    table: RawTable, taken: list[int], warnings: list[Message]
) -> tuple[list[int], list[int], list[RawColumn]]:
    """The channels, the times, and the columns that mark events. A word among numbers is damage."""
    channels, times, marks, text, damage = [], [], [], [], []
    for index, column in enumerate(table.columns):
        is_mark = re.fullmatch(EVENT_COLUMN, column.name.casefold())
        if column.role == "skipped":
            continue
        if not table.is_evenly_sampled and column.time_unit is not None:
            times.append(index)
            if table.keeps_time_column and not column.words and index not in taken:
                channels.append(index)
        elif column.role == "counter" or index in taken:
            damage += [index] if column.words and column.role == "counter" else []
        elif not column.words:
            channels += [] if is_mark and column.is_empty else [index]
        elif is_mark:
            marks.append(column)
        elif _holds_text(column):
            text.append(column.name or f"column {index + 1}")
        else:
            damage.append(index)
    if damage:
        row, index = min((min(table.columns[index].words), index) for index in damage)
        word = table.columns[index].words[row][:40]
        raise table.error(
            row,
            f"found {word!r} in {table.column_word} {index + 1}, in place of a number such as "
            f"1234{table.decimal}5. Correct it, or empty the cell to mark a gap.",
        )
    if text:
        topic = "Columns of text are not channels"
        warnings.append(Message("text_columns", topic, listing(text, 4)))
    return channels, times, marks


def _holds_text(column: RawColumn) -> bool:
    """Whether a column's words belong there, and are not damaged numbers."""
    if column.role == "text" or describe_channel(column.name, column.unit).is_emg is False:
        return True
    is_mostly_words = len(column.words) > int(np.count_nonzero(~np.isnan(column.values)))
    return is_mostly_words and not _MISWRITTEN_NUMBER.fullmatch(next(iter(column.words.values())))


def _at_one_rate(
    table: RawTable, channels: list[int], times: list[int], warnings: list[Message]
) -> tuple[list[int], RawColumn | None, float | None]:
    """The channels that share the EMG's rate, their time stamps, and their stated rate."""
    time_of = _time_columns(table, channels, times)
    if len(set(time_of.values())) > 1 or any(table.columns[index].rate for index in channels):
        columns = [table.columns[index] for index in channels]
        rough = {time: _rough_rate(table.columns[time]) for time in times}
        rates = [table.columns[at].rate or rough.get(time_of.get(at, -1), 0.0) for at in channels]
        chosen = _rate_of_emg(columns, rates)
        channels = [index for index, rate in zip(channels, rates, strict=True) if rate == chosen]
        if len(channels) < len(columns):
            warnings.append(_about_other_rates(columns, rates, chosen))
    time = table.columns[time_of[channels[0]]] if times else table.stamps
    stated = table.columns[channels[0]].rate or table.rate
    if stated is not None and not 0 < stated < math.inf:
        raise damaged(table.path, f"it states a rate of {stated:g} Hz")
    return channels, time, stated


def _time_columns(table: RawTable, channels: list[int], times: list[int]) -> dict[int, int]:
    """The time column of each channel: the nearest one to its left, or else the first.

    Of several time columns side by side, the first that has a unit is taken.
    """

    def best_of(block: list[int]) -> int:
        return min(block, key=lambda index: not table.columns[index].time_unit)

    if not times:
        return {}
    blocks = [[at for _, at in run] for _, run in groupby(enumerate(times), lambda p: p[1] - p[0])]
    starts, best = [block[0] for block in blocks], [best_of(times), *map(best_of, blocks)]
    return {channel: best[bisect(starts, channel)] for channel in channels}


def _rough_rate(time: RawColumn) -> float:
    stamps = time.values[np.isfinite(time.values)]
    seconds = SECONDS_PER.get((time.time_unit or "").casefold(), 1)
    span = float(stamps.max()) - float(stamps.min()) if stamps.size else 0
    return float(f"{(len(stamps) - 1) / span / seconds:.3g}") if span else 0.0


def _rate_of_emg(columns: Sequence[RawColumn], rates: list[float]) -> float:
    """The rate that most EMG channels have. If no channel is known to be EMG, the highest."""
    if len(set(rates)) == 1:
        return rates[0]
    verdicts = [describe_channel(column.name, column.unit).is_emg for column in columns]
    emg = [rate for rate, is_emg in zip(rates, verdicts, strict=True) if is_emg]
    possible = [rate for rate, is_emg in zip(rates, verdicts, strict=True) if is_emg is None]
    return max(set(emg or possible or rates), key=lambda rate: (emg.count(rate), rate))


def _about_other_rates(columns: list[RawColumn], rates: list[float], chosen: float) -> Message:
    described = zip(distinct([column.name for column in columns]), columns, rates, strict=True)
    others = [(name, column.unit, rate) for name, column, rate in described if rate != chosen]
    others.sort(key=lambda other: not describe_channel(*other[:2]).is_emg)
    left_out = listing((f"{name} ({rate:g} Hz)" for name, _, rate in others), 3)
    topic = f"Only the channels at {chosen:g} Hz are read. Left out"
    return Message("other_rates", topic, left_out)


def _values(
    table: RawTable,
    wanted: int | Beside,
    timeline: Timeline,
    warnings: list[Message],
    *,
    is_target: bool,
) -> Array:
    if isinstance(wanted, Beside):
        return beside_at_samples(table, wanted, timeline, warnings, is_target=is_target)
    return column_at_samples(table.columns[wanted], timeline, is_target=is_target)


def _events(
    table: RawTable, marks: list[RawColumn], timeline: Timeline, warnings: list[Message]
) -> list[tuple[Event, float]]:
    """Each event with its duration, in order. A column marks one wherever its text changes."""
    events = list(zip(table.events, chain(table.event_durations, repeat(0.0)), strict=False))
    by_sample: list[tuple[float, str]] = []
    rows = timeline.row_map.rows
    for column in marks:
        texts = np.array([column.words.get(row) or _number(column, row) for row in rows])
        begins = np.flatnonzero((texts != "") & np.concatenate([[True], texts[1:] != texts[:-1]]))
        by_sample += [(sample, str(texts[sample])) for sample in begins.tolist()]
    for row, text in table.events_by_row:
        by_sample += [(int(np.searchsorted(rows, row)), text)] if text else []
    for stamp, text in table.events_by_stamp:
        by_sample.append((round(float(timeline.samples_at(np.array(stamp))), 3), text))
    if timeline.rate:
        events += [(Event(sample / timeline.rate, text), 0.0) for sample, text in by_sample]
    elif by_sample:
        source = listing(f"'{column.name}'" for column in marks) or "its comments"
        topic = f"The file has no rate, so no events are read from {source}."
        warnings.append(Message("events_need_a_rate", topic))
    return sorted(pair for pair in events if math.isfinite(pair[0].time))


def _number(column: RawColumn, row: int) -> str:
    return "" if math.isnan(column.values[row]) else f"{column.values[row]:.15g}"


def _recording(
    table: RawTable,
    columns: list[RawColumn],
    timeline: Timeline,
    events: list[tuple[Event, float]],
    warnings: list[Message],
) -> Recording:
    names = distinct([column.name for column in columns])
    signal = _with_infinities_as_gaps(timeline.signal, names, warnings)
    durations = tuple(float(seconds) for _, seconds in events)
    return Recording(
        signal,
        timeline.rate,
        names,
        [column.unit for column in columns],
        tuple(event for event, _ in events),
        table.format,
        tuple(warnings),
        durations if any(durations) else (),
        {name: each.role == "emg" for name, each in zip(names, columns, strict=True) if each.role},
    )


@np.errstate(all="ignore")
def _with_infinities_as_gaps(signal: Floats, names: list[str], warnings: list[Message]) -> Floats:
    if math.isfinite(signal.sum()):
        return signal
    if (infinite := np.isinf(signal)).any():
        signal = np.where(infinite, np.nan, signal)
        warnings.append(Message("infinite_values", "Infinite values are read as gaps."))
    if gaps := [names[index] for index in np.flatnonzero(np.isnan(signal).any(axis=0))]:
        warnings.append(Message("gaps", f"There are gaps in {listing(gaps, 4)}."))
    return signal
