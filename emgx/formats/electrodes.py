"""Tells the electrodes from the other signals of a table, by comparing the columns.

1. Where the file or a heading says "EMG", the columns with no such word are not EMG.
2. Otherwise the electrodes are the columns named as muscles, or else a numbered series such as
   ch1, ch2. Any other column is EMG if it is like them. A series is taken or left out whole, so
   a dead, clipped, quiet or coarse electrode stays with its neighbours.
3. A column that is computed from another, a flag, a setting or a slower sensor is not EMG.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from statistics import median

import numpy as np

from emgx.core.values import Floats, Recording, numbered_channels
from emgx.formats.column_names import role_of_name
from emgx.formats.column_values import (
    FEWEST_SAMPLES,
    correlation,
    envelope_correlation,
    repeats_each_value,
    role_of_values,
    speed_of,
)
from emgx.formats.muscles import muscles_and_side
from emgx.formats.vocabulary import CHANNEL, DERIVED, DERIVED_OR_MUSCLE, Role, matches_any, words_of

NOT_NAMED = "not named as EMG"

_MOST_ROWS = 4000
_MOST_COLUMNS_PAIRED = 32
# The electrodes of one device lie within these factors of each other.
_SIZES_APART, _SPEEDS_APART = 30, 4
_SLOW = 0.2  # raw EMG is faster at the usual rates
_OUT_OF_RANGE = 10  # times the largest value of any signal
_COPY = 0.9999  # a correlation that two electrodes do not reach
_ENVELOPE = 0.9
_RELATED = 0.5
_ARRAY_SIZES = (4, 8, 16, 32, 64)


@np.errstate(all="ignore")  # a damaged file may hold values whose squares overflow
def unlike_electrodes(
    recordings: Sequence[Recording], signals: Mapping[str, Role | None]
) -> dict[str, str]:
    """The reason for each of the `signals` that is not EMG. Their roles are "emg" or None."""
    columns = _Columns(recordings, list(signals))
    named = [name for name, role in signals.items() if role == "emg"]
    declared = [name for name in named if recordings[0].stated_emg.get(name)]
    if declared or any(map(_says_emg, named)) or (named and not columns.files):
        reasons = {name: NOT_NAMED for name in signals if name not in named}
    else:
        reasons = _unlike_the_reference(columns, named)
    for rule in (_derived_by_name, _computed, _flag_or_count, _setting, _slower_sensor):
        kept = [name for name in signals if name not in reasons]
        found = {name: why for name in kept if (why := rule(columns, name, kept))}
        if len(found) < len(kept):  # a rule only tells a column from the EMG beside it
            reasons |= {name: why for name, why in found.items() if name not in declared}
    return reasons


def is_named_as_derived(name: str) -> bool:
    """Whether a name has a word such as `filtered` or `envelope`."""
    return matches_any(f"{DERIVED}|{DERIVED_OR_MUSCLE}", words_of(name))


class _Columns:
    """The names of the signals, and a bounded number of their rows in each file."""

    def __init__(self, recordings: Sequence[Recording], names: list[str]) -> None:
        self.names = names
        self.have_headings = not set(names) <= set(numbered_channels(len(recordings[0].channels)))
        self.files = [
            dict(zip(each.channels, each.signal.T, strict=True))
            for each in recordings
            if len(each.signal) >= FEWEST_SAMPLES and set(names) <= set(each.channels)
        ]

    def openings(self, name: str) -> list[Floats]:
        """The first rows of a column in each file."""
        return [file[name][:_MOST_ROWS] for file in self.files]

    def samples(self, name: str) -> list[Floats]:
        """Values from the whole length of a column, in each file that has any."""
        spread = (file[name][:: len(file[name]) // _MOST_ROWS + 1] for file in self.files)
        return [values for each in spread if (values := each[np.isfinite(each)]).size]

    def is_constant(self, name: str) -> bool:
        return bool(self.files) and not any(np.ptp(each) for each in self.samples(name))

    @cached_property
    def speed(self) -> dict[str, float]:
        return {name: _usual(map(speed_of, self.openings(name))) for name in self.names}

    @cached_property
    def size(self) -> dict[str, float]:
        return {
            name: _usual(float(each.std()) for each in self.samples(name) if np.ptp(each))
            for name in self.names
        }

    @cached_property
    def series(self) -> dict[str, list[str]]:
        """For each name, all the names that differ from it only in a number."""
        by_words: dict[tuple[str, ...], list[str]] = {}
        for name in self.names:
            words = tuple("#" if word.isdecimal() else word for word in words_of(name))
            by_words.setdefault(words if "#" in words else (name,), []).append(name)
        return {name: members for members in by_words.values() for name in members}

    @cached_property
    def fastest(self) -> str:
        return max(self.names, key=self.speed.__getitem__)

    def is_slower(self, name: str, others: Iterable[str]) -> bool:
        """Whether a column moves, but far more slowly than the others do."""
        usual = _usual(self.speed[other] for other in others)
        return 0 < self.speed[name] < min(_SLOW, usual / _SPEEDS_APART)

    def is_like(self, name: str, others: Sequence[str]) -> bool:
        """Whether a column has about the size and the speed of the others."""
        for measure, factor in ((self.size, _SIZES_APART), (self.speed, _SPEEDS_APART)):
            usual = _usual(measure[other] for other in others)
            if not usual / factor < measure[name] < usual * factor:
                return False
        return True

    def agreement(self, measure: Callable[[Floats, Floats], float], name: str, other: str) -> float:
        """The median, over the files, of a correlation between two columns."""
        return median(map(measure, self.openings(name), self.openings(other))) if self.files else 0


def _unlike_the_reference(columns: _Columns, muscles: list[str]) -> dict[str, str]:
    """Compare each column with those that are surest to be electrodes."""
    numbered = [members for members in columns.series.values() if len(members) > 1]
    series = max(numbered, key=lambda each: (_says_channel(each[0]), len(each)), default=[])
    are_channels = bool(series) and _says_channel(series[0])
    # Beside ch1 and ch2, a slow column named flex1 is a bend sensor and not a flexor.
    is_outnumbered = are_channels and len(muscles) < len(series)
    if is_outnumbered and all(columns.is_slower(name, series) for name in muscles):
        muscles = []
    reference = muscles or series
    others = [name for name in columns.names if name not in reference]
    if not others or not (muscles or any(columns.speed[name] for name in series)):
        return {}

    def reason(name: str) -> str | None:
        members = columns.series[name]
        if any(each in reference for each in members):
            return None
        if not muscles and len(series) >= min(_ARRAY_SIZES) and len(members) == 1 and are_channels:
            return "not one of the numbered channels"
        if any(columns.is_like(each, reference) for each in members):
            return None
        if all(columns.is_slower(each, reference) for each in members):
            return "far slower than the EMG"
        # A series of unknown meaning, such as a1 and a2, does not prove that this is no electrode.
        if not muscles and not are_channels:
            return None
        return "constant" if columns.is_constant(name) else "unlike the EMG in size or speed"

    return {name: why for name in others if (why := reason(name))}


def _derived_by_name(columns: _Columns, name: str, kept: list[str]) -> str | None:
    if not is_named_as_derived(name):
        return None
    is_plain = matches_any(DERIVED, words_of(name))
    for origin in kept:
        if is_named_as_derived(origin) or not _may_share_an_electrode(name, origin):
            continue
        measures = correlation, envelope_correlation
        if is_plain or any(columns.agreement(each, name, origin) > _RELATED for each in measures):
            return f"named as computed from {origin}"
    return None


def _computed(columns: _Columns, name: str, kept: list[str]) -> str | None:
    if len(kept) > _MOST_COLUMNS_PAIRED:
        return None
    for at, origin in enumerate(kept):
        if origin == name or (columns.have_headings and not _may_share_an_electrode(name, origin)):
            continue
        may_copy = columns.have_headings and at < kept.index(name)
        if may_copy and columns.agreement(correlation, name, origin) > _COPY:
            return f"a copy of {origin}"
        is_slower = columns.is_slower(name, [origin])
        if is_slower and columns.agreement(envelope_correlation, name, origin) > _ENVELOPE:
            return f"the envelope of {origin}"
    return None


def _flag_or_count(columns: _Columns, name: str, kept: list[str]) -> str | None:
    if not _stands_alone(columns, name) or not columns.samples(name):
        return None
    if set(np.unique(np.concatenate(columns.samples(name)))) == {0, 1}:
        return "a flag, which is only 0 or 1"
    roles = map(role_of_values, columns.openings(name))
    return "a count or a time" if all(role in ("counter", "clock") for role in roles) else None


def _setting(columns: _Columns, name: str, kept: list[str]) -> str | None:
    """A constant may be a dead electrode, so its name or its value must also set it apart."""
    if not columns.is_constant(name):
        return None
    if columns.have_headings:
        has_series = any(len(columns.series[each]) > 1 and _says_emg(each) for each in kept)
        return "constant" if has_series and _stands_alone(columns, name) else None
    moving = [at for at, each in enumerate(kept) if columns.size[each]]
    if not moving or moving[0] < kept.index(name) < moving[-1] or len(kept) in _ARRAY_SIZES:
        return None
    largest = max(np.abs(each).max() for at in moving for each in columns.samples(kept[at]))
    is_far = any(abs(each[0]) > _OUT_OF_RANGE * largest for each in columns.samples(name))
    return "constant, and far outside the range of the EMG" if is_far else None


def _slower_sensor(columns: _Columns, name: str, kept: list[str]) -> str | None:
    if columns.have_headings or not columns.is_slower(name, [columns.fastest]):
        return None
    # In a recording of envelopes, the fastest column may be one that repeats its values too.
    own, fastest = (
        [repeats_each_value(each) for each in columns.openings(column)]
        for column in (name, columns.fastest)
    )
    return "sampled more slowly than the EMG" if median(own) > 0.5 and not any(fastest) else None


def _may_share_an_electrode(name: str, origin: str) -> bool:
    """Whether `name` has no number, muscle or side that `origin` lacks."""

    def marks(text: str) -> set[str | None]:
        words = words_of(text)
        muscles, side = muscles_and_side(words)
        return {*filter(str.isdecimal, words), *muscles, side} - {None}

    return marks(name) <= marks(origin)


def _stands_alone(columns: _Columns, name: str) -> bool:
    """Whether a column has a heading that is neither a muscle nor one of a series."""
    is_single = columns.have_headings and len(columns.series[name]) == 1
    return is_single and not muscles_and_side(words_of(name))[0]


def _says_emg(name: str) -> bool:
    words = words_of(name)
    if muscles_and_side(words)[0]:
        return any("emg" in word for word in words)
    return role_of_name(name) == "emg"


def _says_channel(name: str) -> bool:
    words = [word for word in words_of(name) if not word.isdecimal()]
    return not words or matches_any(CHANNEL, words)


def _usual(measures: Iterable[float]) -> float:
    """The median of those above zero, so that a dead channel or file does not count."""
    return median([each for each in measures if each > 0] or [0.0])
