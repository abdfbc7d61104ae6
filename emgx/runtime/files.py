"""Which of the options that a model's training files were read with apply to a new file."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from emgx.core.errors import EmgxError
from emgx.core.notices import as_message, warn
from emgx.core.values import Array, Recording
from emgx.formats.reading import Part, ReadOptions, parsed_once, read_parts

# These show that the variable is there. To try another in its place would hide the fault.
_FAULTS_OF_THE_SIGNAL = ("bad_times", "contradicted_rate")


def read_as_in_training(
    path: Path, rate: float | None, training: ReadOptions, channels: int, *, is_signal: bool
) -> list[Recording]:
    """The takes of a file, which may lack columns that the training files had.

    `channels` is the number that the training files had left once their columns were taken out.
    """
    with parsed_once():
        options, parts = _fitting(path, replace(training, rate=rate), channels, is_signal)
        is_guess = any(part.recording.rate and part.rate_from_stamps for part in parts)
        if is_guess and training.rate and not rate:
            parts = read_parts(path, replace(options, rate=training.rate))
    for message in map(as_message, parts[0].recording.warnings):
        if message.code == "rate_overridden":
            warn(message)
    return [part.recording for part in parts]


def _fitting(
    path: Path, training: ReadOptions, channels: int, is_signal: bool
) -> tuple[ReadOptions, list[Part]]:
    """The reading that is nearest to that of the training files, and that the file allows."""
    plain = replace(training, variable=None, binary=None, transposed=False)
    for storage in dict.fromkeys([training, replace(training, transposed=False), plain]):
        allowed = None
        for options in _with_fewer_columns(storage):
            try:
                parts = read_parts(path, options)
            except EmgxError as error:
                if options.variable and error.code in _FAULTS_OF_THE_SIGNAL:
                    raise
                continue
            if not _is_misread(parts[0], is_signal):
                allowed = options, parts
                if len(parts[0].recording.channels) == channels:
                    break
        if allowed:
            return allowed
    return plain, read_parts(path, replace(plain, columns=(), targets=()))


def _with_fewer_columns(options: ReadOptions) -> Iterator[ReadOptions]:
    """With all the columns and targets at first, and with none at last."""
    for count in range(len(options.columns), -1, -1):
        for columns in combinations(options.columns, count):
            for targets in dict.fromkeys([options.targets, ()]):
                yield replace(options, columns=columns, targets=targets)


def _is_misread(part: Part, is_signal: bool) -> bool:
    """Whether this reading turned a table that needs no turning, or took a channel for labels.

    In a table of ready features (`is_signal` is false), true labels can change on every row.
    """
    is_tall = any(as_message(each).code == "tall_table" for each in part.recording.warnings)
    return is_tall or (is_signal and any(map(_changes_like_a_signal, part.columns)))


def _changes_like_a_signal(column: Array) -> bool:
    """Labels come in runs, while a signal changes on most samples."""
    filled = column[pd.notna(column)]
    return bool(np.count_nonzero(filled[1:] != filled[:-1]) > len(filled) / 2)
