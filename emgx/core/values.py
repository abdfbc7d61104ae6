"""The four values that flow from a file to a table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pandas as pd

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]
Array = NDArray[Any]
Item = TypeVar("Item")

REJECTED = -1
# In a table of rows or trials, these start the names of the columns that the user named.
CONDITION = "condition:"
TARGET = "target:"


class Event(NamedTuple):
    """A marked moment, in seconds from the first sample. The context is often a side."""

    time: float
    label: str
    context: str = ""


@dataclass(frozen=True, eq=False)
class Recording:
    """What one file holds.

    `signal` is samples × channels, with NaN in a gap. `rate` is in Hz, or None where the file
    states none. Channel names are distinct, and a unit is "" where the file states none.
    `event_durations` has the seconds that each event lasts, 0 for a moment, or is empty.
    `stated_emg` says, by name, which channels the file itself declares to be EMG or not.
    Each of the `warnings` that emgx gives is a string with a `code`, such as "logged_twice".
    """

    signal: Floats
    rate: float | None
    channels: list[str]
    units: list[str]
    events: tuple[Event, ...] = ()
    format: str = ""
    warnings: tuple[str, ...] = ()
    event_durations: tuple[float, ...] = ()
    stated_emg: Mapping[str, bool] = field(default_factory=dict)


class Trial(NamedTuple):
    """An unbroken run of one label and one repetition: samples `start` up to, not with, `stop`."""

    start: int
    stop: int
    label: str
    repetition: str


class Origin(NamedTuple):
    """What a recording was before `dataset.rename` and `dataset.relabel`.

    `labels` are the names that its files gave. `trials` have the new names, and the edges that the
    files gave. `rename` and `steps` are the two settings, as text, and are empty if not set.
    """

    labels: frozenset[str]
    trials: tuple[Trial, ...]
    rename: str
    steps: str


@dataclass(frozen=True, eq=False)
class LabelledRecording:
    """A recording, whose it is, and its trials in order. A sample in no trial has no label.

    `name` is usually the file's path below the data folder. Only the takes or stretches of one file
    share a name; `offset` is then the number of the first sample, counted on through the file,
    and `take` counts the file's separate takes: stretches of one take share its number.
    `targets` has what a regressor is to predict, a row for each sample, with NaN where unknown.
    `conditions` holds any further facts about it, such as the limb's position.
    There is an `origin` where the config has renamed or relabelled its trials.
    """

    name: str
    recording: Recording
    subject: str
    session: str
    trials: tuple[Trial, ...]
    conditions: Mapping[str, str] = field(default_factory=dict)
    offset: int = 0
    take: int = 0
    targets: Recording | None = None
    origin: Origin | None = None


@dataclass(frozen=True, eq=False)
class FeatureTable:
    """A row of features for each window, and the facts about each row.

    `rows` has the text columns subject, session, repetition, label and recording, and the integer
    columns trial (counted within the subject), first_sample and last_sample (counted from 0
    within the recording) and position (consecutive where one window follows another unbroken).
    It also has the rate, a text column for each condition, and a number for each target.
    """

    matrix: Floats
    columns: list[str]
    rows: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Predictions:
    """A decision for each test window.

    `rows` has the columns of `FeatureTable.rows`, and fold. `predicted` indexes `classes`, or is
    REJECTED. `scores` is windows × classes; a higher score is a likelier class. For continuous
    targets, `classes` names them, `scores` holds their predicted values, and `predicted` is 0.
    """

    rows: pd.DataFrame
    classes: list[str]
    predicted: Integers
    scores: Floats
    scores_are_probabilities: bool


def conditions_of(table: pd.DataFrame) -> dict[str, str]:
    """The column of each condition, by its name."""
    return _columns_after(CONDITION, table)


def targets_of(table: pd.DataFrame) -> dict[str, str]:
    """The column of each target, by its name."""
    return _columns_after(TARGET, table)


def _columns_after(prefix: str, table: pd.DataFrame) -> dict[str, str]:
    return {name.removeprefix(prefix): name for name in table if name.startswith(prefix)}


def stacked(tables: Sequence[FeatureTable]) -> FeatureTable:
    """Several subjects' tables as one."""
    import pandas as pd

    rows = pd.concat([table.rows for table in tables], ignore_index=True)
    return FeatureTable(np.vstack([table.matrix for table in tables]), tables[0].columns, rows)


def numbered_channels(count: int) -> list[str]:
    """Names for channels that have none."""
    return [f"ch{number}" for number in range(1, count + 1)]


def spread(items: Sequence[Item], count: int) -> list[Item]:
    """Some items from all over. The step is irrational, so that it follows no cycle of names."""
    places = sorted(range(len(items)), key=lambda place: place * 0.6180339887 % 1)
    return [items[place] for place in places[:count]]


def true_runs(mask: Mask) -> list[tuple[int, int]]:
    """The start and stop of each run of True."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))
