"""From a tree of named arrays to a table for each take, the same way for every container."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.notices import Message
from emgx.core.text import listing, unknown
from emgx.core.values import Array
from emgx.formats.containers.beside import LABELS, NAMES, UNITS, Surroundings
from emgx.formats.containers.choice import Take, find_takes, own_name
from emgx.formats.containers.tree import Tree, shared_start
from emgx.formats.containers.variable import Variable
from emgx.formats.errors import NotARecording, check_declared, no_samples, size
from emgx.formats.headings import time_unit
from emgx.formats.options import ReadOptions
from emgx.formats.orientation import CHANNELS, SAMPLES, TRIALS, find_axes, matrix_axes
from emgx.formats.raw_table import Beside, RawColumn, RawTable, StatedRole
from emgx.formats.vocabulary import SECONDS_PER

_FEWEST_SIGNAL_SAMPLES = 100


def has_signal(tree: Tree) -> bool:
    """Whether there is a run of numbers too long to be a list of settings."""
    longest = (max(entry.shape, default=0) for entry in tree.values() if entry.kind == "numbers")
    return max(longest, default=0) >= _FEWEST_SIGNAL_SAMPLES


def tables_in(path: Path, format: str, tree: Tree, options: ReadOptions) -> list[RawTable]:
    variable = Variable.parse(options.variable or "")
    if not any(entry.count > 1 for entry in tree.values()) and not variable.name:
        if any(entry.kind == "other" for entry in tree.values()):
            raise EmgxError(
                f"{path} holds only {listing(tree, 4)}: a table, an object or complex values. "
                "Save the signal as real numbers, samples × channels."
            )
        if any(entry.count == 0 < max(entry.shape) for entry in tree.values()):
            raise no_samples(path)
        raise NotARecording(f"{path} is not a recording: it holds no array of numbers.")
    wanted = [str(key) for key in (*options.columns, *options.targets)]
    takes = find_takes(path, tree, variable, wanted)
    around = Surroundings(path, tree, {name for take in takes for name in take.arrays})
    trials = [
        trial
        for take in takes
        for trial in _trials(around, take, variable, format.startswith("MAT"), options.transposed)
    ]
    return [
        replace(trial, number=number, total=len(trials)).table(format)
        for number, trial in enumerate(trials)
    ]


@dataclass(frozen=True)
class _Trial:
    """Samples × channels, at the index `place` along an array's trial axes, of lengths `places`.

    It is take `number`, from 0, of the `total` in its file.
    """

    around: Surroundings
    take: Take
    signal: Array
    place: tuple[int, ...]
    places: tuple[int, ...]
    warnings: list[Message]
    is_transposed: bool
    number: int = 0
    total: int = 1

    def table(self, format: str) -> RawTable:
        around, name, (samples, count) = self.around, self.take.name, self.signal.shape
        units = around.texts(name, UNITS, count) or around.texts(name, UNITS, 1) * count
        table = RawTable.of_matrix(around.path, format, self.signal, self._names(), units)
        columns, rate = list(table.columns), self._rate()
        if rate is None and (rates := around.rates_of_channels(name, count)):
            columns = [each._replace(rate=own) for each, own in zip(columns, rates, strict=True)]
        clock = next(around.clocks(name, samples), None)
        if clock and (rate or columns[0].rate) and len(around.tree[clock].sides) > 1:
            clock = None  # each channel has a clock, and the first may not be the EMG's
        counter = next(around.counters(name, samples), None)
        return replace(
            table,
            columns=[*columns, *self._text_columns()],
            rate=rate,
            warnings=self.warnings,
            name=".".join([name, *(str(index + 1) for index in self.place)]),
            fields=self.take.fields,
            stamps=self._vector(clock, samples) if clock else None,
            counter=self._vector(counter, samples) if counter else None,
            keeps_time_column=True,
            may_be_transposed=self.is_transposed,
            beside=self._beside,
            beside_names=around.vectors,
            place_of=lambda row: f"{clock or name}({row + 1})",
        )

    def _rate(self) -> float | None:
        return self.around.rate(self.take.name, own_name(self.take.name), "emg")

    def _names(self) -> list[str]:
        """The channels' names, or none."""
        around, arrays, count = self.around, self.take.arrays, self.signal.shape[1]
        if len(self.take.channels) == count:
            return list(self.take.channels)
        if around.tree[arrays[0]].in_table and len(arrays) == count:
            return [name.removeprefix(shared_start(arrays, ".")) for name in arrays]
        if len(arrays) > 1:
            titles = [around.title(name) for name in arrays]
            names = titles if all(titles) else list(map(own_name, arrays))
        else:
            # With as many takes as channels, `labels` may be those of the takes.
            passed = LABELS if count == self.total else None
            names = around.texts(arrays[0], NAMES, count, passed)
        return names if len(set(names)) == count else []

    def _text_columns(self) -> Iterator[RawColumn]:
        """The fields of text in a table of records."""
        around, samples = self.around, len(self.signal)
        if not around.tree[self.take.name].in_table:
            return
        for word, name in next(filter(None, around.rings(self.take.name)), {}).items():
            entry = around.tree[name]
            if entry.kind == "text" and entry.sides == (samples,) and time_unit(word) is None:
                words = {row: text for row, text in enumerate(entry.load().tolist()) if text}
                role: StatedRole = "text" if words else "skipped"
                blank = np.full(samples, np.nan)
                yield RawColumn(blank, word, "", word, role, words=words, written=entry.load)

    def _vector(self, name: str, count: int) -> RawColumn:
        """A clock or a counter. Of a matrix with one for each channel or trial, the first."""
        values = np.squeeze(self.around.tree[name].load()).astype(np.float64)
        if values.ndim > 1:
            values = values[0] if values.shape[1] == count else values[:, 0]
        return RawColumn(np.atleast_1d(values), own_name(name))

    def _beside(self, wanted: str) -> Beside | None:
        """This take's share of an array, with its own clock or rate."""
        around = self.around
        if (name := around.named(self.take.name, wanted)) is None:
            if not self._names():
                raise EmgxError(f"{around.path}: {unknown('variable', wanted, around.tree)}")
            return None
        entry = around.tree[name]
        if entry.kind == "other":
            raise EmgxError(
                f"{around.path}: '{name}' is a table, object or complex array. "
                "Save it as a plain vector."
            )
        if entry.kind == "text" and any(each.name == wanted for each in self._text_columns()):
            return None
        values = np.squeeze(entry.load())
        if self.place and values.shape[: len(self.places)] == self.places:
            values = values[self.place]
        elif self.total > 1 and values.size == self.total:
            values = values.ravel()[self.number]
        if values.ndim == 2 and matrix_axes(values.shape)[0] == CHANNELS:
            values = values.T
        values = np.strings.strip(values) if entry.kind == "text" else values.astype(np.float64)
        if values.ndim == 0 or len(values) == len(self.signal):
            return Beside(own_name(name), values)
        times = None
        if clock := next(around.clocks(name, len(values)), None):
            stamps = self._vector(clock, len(values))
            times = stamps.values * SECONDS_PER.get(stamps.time_unit or "", 1)
        rate = around.rate(name, own_name(name))
        return Beside(own_name(name), values, times, None if rate == self._rate() else rate)


def _trials(
    around: Surroundings, take: Take, variable: Variable, is_matlab: bool, transposed: bool
) -> Iterator[_Trial]:
    path, tree = around.path, around.tree
    for name in take.arrays:
        check_declared(path, tree[name].shape)
    axes, notes = variable.axes, list[Message]()
    if len(take.arrays) == 1:
        values = tree[take.name].load()
    elif {len(tree[name].sides) for name in take.arrays} == {len(axes) or 1} and (
        len({tree[name].sides for name in take.arrays}) == 1 and CHANNELS not in axes
    ):
        values = np.stack([np.squeeze(tree[name].load()) for name in take.arrays], axis=-1)
        axes = (*(axes or [SAMPLES]), CHANNELS)
    else:
        found = listing(f"{name} ({size(tree[name].shape)})" for name in take.arrays)
        raise EmgxError(
            f"{path}: channels must be vectors of one length, or matrices of one size with their "
            f"axes named, as in '{variable.name}({TRIALS}, {SAMPLES})'; found {found}."
        )
    if len(axes) != values.ndim:
        values = np.squeeze(values)
    is_transposed = transposed and not axes and values.ndim == 2
    if not axes and values.ndim < 3:
        axes = matrix_axes(values.shape, transposed)
    elif not axes:
        axes, notes = find_axes(path, take.name, values, _lengths(around, take.name), is_matlab)
    if len(axes) != values.ndim:
        raise EmgxError(f"{path}: '{take.name}' is {size(values.shape)}, not {' × '.join(axes)}.")
    if CHANNELS not in axes:
        values, axes = values[..., None], (*axes, CHANNELS)
    values = np.moveaxis(values, (axes.index(SAMPLES), axes.index(CHANNELS)), (-2, -1))
    roles = [axis for axis in axes if axis not in (SAMPLES, CHANNELS)]
    for place in np.ndindex(values.shape[:-2]):
        counted = zip(roles, place, strict=True)
        fields = {role[1:-1]: str(index + 1) for role, index in counted if role != TRIALS}
        own = take._replace(fields=take.fields | fields)
        yield _Trial(around, own, values[place], place, values.shape[:-2], notes, is_transposed)


def _lengths(around: Surroundings, name: str) -> dict[str, set[int]]:
    """How long the vectors beside an array are, by the axis that each runs along."""
    lengths: dict[str, set[int]] = {SAMPLES: set(), CHANNELS: set(), TRIALS: set()}
    for found in around.find(name, lambda word: True):
        word, entry = own_name(found.split(".")[-1]).casefold(), around.tree[found]
        if len(entry.sides) != 1:
            continue
        if time_unit(word) is not None:
            lengths[SAMPLES].add(entry.count)
        elif LABELS.fullmatch(word):
            lengths[TRIALS].add(entry.count)
        elif NAMES.fullmatch(word):
            lengths[CHANNELS].add(entry.count)
    return lengths
