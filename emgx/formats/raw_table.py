"""What a file states, before anything is guessed. Every reader gives this, and nothing more."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.notices import Message
from emgx.core.values import Array, Event, Floats
from emgx.formats.headings import distinct, time_unit

# "other" is a channel that is not EMG. A "skipped" column is neither a channel nor the time.
# "text" is for a format that stores text apart from numbers.
StatedRole = Literal["emg", "other", "counter", "text", "skipped"]


class RawColumn(NamedTuple):
    """One column. `values` is NaN where a cell is empty, or is one of the `words`, by row.

    `heading` is another name by which the user may ask for it. `rate` is its own, where the
    columns differ in rate. `step` is what one count of the converter is worth.
    `written` gives the cells as labels, where a number would alter them, as it would 01 or 1.10.
    """

    values: Floats
    name: str = ""
    unit: str = ""
    heading: str = ""
    role: StatedRole | None = None
    rate: float | None = None
    step: float = 0.0
    words: Mapping[int, str] = {}
    written: Callable[[], Array] | None = None

    @property
    def is_empty(self) -> bool:
        return not self.words and all(map(np.isnan, self.values))

    @property
    def time_unit(self) -> str | None:
        """The unit of a column that is named as the time ("" if it states none), or else None."""
        return time_unit(self.name, self.unit)

    def as_labels(self) -> Array:
        """Floats, or text. Codes that a converter has blurred, such as 1.99997, are whole again."""
        if self.written:
            return self.written()
        if 0 < abs(self.step) < 0.1:
            whole = self.values.round() + 0.0
            if not (np.abs(self.values - whole) > abs(self.step)).any():
                return whole
        return self.values


class Beside(NamedTuple):
    """An array that is stored beside the table: one value for the take, or time down its rows.

    It may have `times` of its own, in seconds, or a `rate` of its own.
    `lasts` says that a value holds until the next one, however long that takes.
    """

    name: str
    values: Array
    times: Floats | None = None
    rate: float | None = None
    lasts: bool = False


@dataclass(frozen=True)
class RawTable:
    """One take, with a row for each sample as it was logged. Rows count from 0."""

    path: Path
    format: str
    columns: Sequence[RawColumn]
    # The columns side by side, if they are stored so. A clean file's signal is then not copied.
    matrix: Floats | None = None
    rate: float | None = None
    warnings: Sequence[Message] = ()

    # The take's name among the file's takes, and the fields that a pattern finds in that name.
    name: str = ""
    fields: Mapping[str, str] = field(default_factory=dict)

    events: Sequence[Event] = ()
    event_durations: Sequence[float] = ()
    events_by_row: Sequence[tuple[int, str]] = ()
    events_by_stamp: Sequence[tuple[float, str]] = ()

    # Time stamps and a counter that are stored beside the table, with a value for each row.
    stamps: RawColumn | None = None
    counter: RawColumn | None = None
    # The stamps say when a computer received each row, and `rate` is only the nominal one.
    stamps_are_arrivals: bool = False
    # The format keeps its own time, so a channel that is named like a clock is only a channel.
    is_evenly_sampled: bool = False
    # The columns are those of a matrix, which users count with any column of times among them.
    # That column gives the rate, and stays in the recording as a channel that is not EMG.
    keeps_time_column: bool = False
    # Only custom says that the columns are the channels.
    may_be_transposed: bool = False
    # Columns of different rates share the rows, and each ends when its values run out.
    is_ragged: bool = False
    # The number of rows that the header declares, and whether any further rows are filler.
    declared_rows: int | None = None
    is_padded: bool = False
    # Where the format has blocks: the first row of each later block, and whether time passed.
    seams: Mapping[int, bool] | None = None

    # The array of a given name beside the table, and the names of the vectors among these.
    beside: Callable[[str], Beside | None] = lambda name: None
    beside_names: Sequence[str] = ()

    # For messages: how a row is found in the file, what a column is there, and the decimal mark.
    place_of: Callable[[int], str] = lambda row: f"sample {row + 1}"
    column_word: str = "column"
    decimal: str = "."

    @classmethod
    def of_matrix(
        cls,
        path: Path,
        format: str,
        matrix: Array,
        names: Sequence[str] = (),
        units: Sequence[str] = (),
        roles: Sequence[StatedRole | None] = (),
        **stated: Any,
    ) -> "RawTable":
        """From samples × channels. Channels with no names may be asked for as ch1, ch2, …"""
        with np.errstate(all="ignore"):
            matrix = matrix.astype(np.float64, copy=False)
        blank = [""] * matrix.shape[1]
        described = names or blank, units or blank, distinct(names or blank)
        columns = map(RawColumn, matrix.T, *described, roles or [None] * len(blank))
        return cls(path, format, list(columns), matrix, **stated)

    @classmethod
    def of_signals(
        cls, path: Path, format: str, signals: Sequence[RawColumn], **stated: Any
    ) -> "RawTable":
        """From channels that are stored one after another, each at a rate of its own."""
        headings = distinct([signal.name for signal in signals])
        columns = [
            signal._replace(values=np.asarray(signal.values, np.float64), heading=heading)
            for signal, heading in zip(signals, headings, strict=True)
        ]
        return cls(path, format, columns, is_evenly_sampled=True, **stated)

    def numbers(self, columns: list[int]) -> Floats:
        """Some columns side by side. A shorter column ends in NaN."""
        if self.matrix is not None and columns[-1] < self.matrix.shape[1]:
            is_whole = len(columns) == self.matrix.shape[1]
            return self.matrix if is_whole else self.matrix.take(columns, axis=1)
        values = [self.columns[index].values for index in columns]
        matrix = np.full((max(map(len, values)), len(values)), np.nan, order="F")
        for index, each in enumerate(values):
            matrix[: len(each), index] = each
        return matrix

    def error(self, row: int, problem: str, code: str = "mistake") -> EmgxError:
        return EmgxError(f"{self.path}, {self.place_of(row)}: {problem}", code=code)
