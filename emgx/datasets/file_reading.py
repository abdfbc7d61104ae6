"""The options that say how to read a lab's file and where its labels are."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from emgx.core.errors import EmgxError, SettingError, under
from emgx.core.notices import Message
from emgx.core.text import composed
from emgx.core.units import Duration, Hertz
from emgx.core.values import Array, Recording, Trial
from emgx.datasets import bids
from emgx.datasets.events import Mark, own_events, pulses, stretches
from emgx.datasets.fields import FIELDS, Fields, Where, check_condition_name
from emgx.datasets.folders import as_stored
from emgx.datasets.label_files import NO_LABELS, read_labels
from emgx.datasets.labelling import with_warning
from emgx.datasets.pattern_language import filled
from emgx.datasets.phases import Phases, TakesAndEvents, phase_trials
from emgx.datasets.takes import Take
from emgx.datasets.targets import TargetColumns, target_recording
from emgx.formats.binary.wfdb import header_of
from emgx.formats.options import Binary, ReadOptions, field_columns
from emgx.formats.rates import stretched
from emgx.formats.reading import Part, read_parts, variable_fields

EVENTS = "events"
EVENT_TABLES = ("_events.tsv", "_events.csv")


@dataclass(frozen=True, kw_only=True)
class FileReading:
    """What the loaders `files` and `manifest` share."""

    rate: Hertz | None = None
    label_column: int | str | None = None
    repetition_column: int | str | None = None
    variable: str | None = None
    binary: Binary | None = None
    transposed: bool = False
    labels: str | None = None
    duration: Duration | None = None
    phases: Phases | None = None
    where: Where | None = None
    targets: TargetColumns | None = None

    def __post_init__(self) -> None:
        with under("variable"):
            for name in set(variable_fields(self.variable)).difference(FIELDS):
                check_condition_name(name)
        if self.labels and not self.by_events and not Path(self.labels).suffix:
            raise SettingError(
                f"found '{self.labels}'; write 'events', or a file's name such as '*_labels.csv'. "
                "For a column, set label_column.",
                ("labels",),
            )
        if self.phases and self.duration is not None:
            problem = (
                "each of dataset.phases lasts until its second event; keep one of the two keys"
            )
            raise SettingError(problem, ("duration",))
        if self.phases and not self.labels and self.label_column is None:
            object.__setattr__(self, "labels", EVENTS)  # phases can only be made of events

    @property
    def by_events(self) -> bool:
        return str(self.labels).casefold() == EVENTS

    @property
    def columns(self) -> dict[str, int | str]:
        """The columns of the recording that hold a field; with `labels`, not label_column."""
        return field_columns(vars(self))

    def label_files(self, root: Path, path: Path, fields: Fields, star: str = "") -> list[Path]:
        """Where a recording's labels may be, the likeliest first."""
        if self.by_events:
            stems = dict.fromkeys([path.stem, path.stem.removesuffix("_emg")])
            beside = [path.with_name(stem + ending) for stem in stems for ending in EVENT_TABLES]
            return [*beside, *reversed(bids.sidecars(path, "events.tsv"))]
        if not self.labels:
            return []
        names = [filled(self.labels, fields, each) for each in (path.stem, star) if each]
        folders = path.parent, root.parent if root.is_file() else root
        places = (Path(os.path.normpath(folder / name)) for folder in folders for name in names)
        return [place for place in dict.fromkeys(map(as_stored, places)) if place != path]

    def label_file(self, root: Path, path: Path, fields: Fields, star: str = "") -> Path | None:
        return next(filter(Path.is_file, self.label_files(root, path, fields, star)), None)

    def read_with(self, root: Path, path: Path, fields: Fields, star: str = "") -> list[Path]:
        """The other files on which a recording depends."""
        samples = [path.with_suffix(each) for each in (".dat", ".mat", ".atr")]
        found = [
            self.label_file(root, path, fields, star),
            *bids.sidecars(path, "emg.json"),
            *bids.sidecars(path, "channels.tsv"),
            *(filter(Path.is_file, samples) if path.suffix.lower() == ".hea" else ()),
            header_of(path),
        ]
        return [each for each in found if each]

    def read(
        self, root: Path, path: Path, fields: Fields, rest: str | None, star: str = ""
    ) -> TakesAndEvents:
        """`star` is what the pattern's last * stood for."""
        label_file = self.label_file(root, path, fields, star)
        if self.labels and not self.by_events and label_file is None and not self.phases:
            tried = self.label_files(root, path, fields, star) or [path]
            raise EmgxError(f"{path} has no file of labels: {tried[0]} was not found")
        parts = read_parts(path, ReadOptions.of_loader(vars(self)))
        takes: list[Take] = []
        events: list[Mark] = []
        offset = 0
        try:
            for at, part in enumerate(parts):
                recording = bids.described(path, part.recording)
                inside = {composed(name): composed(value) for name, value in part.fields.items()}
                take = Take(path, recording, fields | inside, offset=offset, number=at)
                if self.targets:
                    named = zip(self.targets, part.targets, strict=True)
                    take = replace(take, targets=target_recording(named, recording.rate))
                marked = self._marked(take, part, label_file, rest, len(parts))
                takes += marked.takes
                events += marked.events
                offset += len(recording.signal)
        except EmgxError as error:
            raise EmgxError(f"{path}: {error}", code=error.code) from None
        return TakesAndEvents(takes, events)

    def _marked(
        self,
        take: Take,
        part: Part,
        label_file: Path | None,
        rest: str | None,
        takes: int,
    ) -> TakesAndEvents:
        recording, columns = take.recording, dict(zip(self.columns, part.columns, strict=True))
        for field, key in self.columns.items():
            recording, columns[field] = _held(str(key), columns[field], recording)
        found: Array | list[Mark] | None = columns.pop("label", None)
        if label_file:
            recording, found = self._from_file(label_file, recording)
            if takes > 1:
                found = _label_of_take(label_file, found, take.number, takes)
            if not isinstance(found, list):
                recording, found = _held(label_file.name, part.row_map.to_samples(found), recording)
        elif self.by_events and recording.events:
            found = own_events(recording)
        elif self.by_events and not self.phases:
            recording, found = _by_task(take, recording)
        if isinstance(found, np.ndarray):
            are_events = self.duration is not None or self.phases is not None
            onsets = pulses(found, recording.rate, surely=are_events)
            found = found if onsets is None else onsets
        events = found if isinstance(found, list) else []
        labels: Array | list[Trial] | None
        if self.phases:
            recording, labels = phase_trials(recording, events, self.phases)
        elif isinstance(found, list):
            recording, labels = stretches(recording, found, self.duration, rest)
        else:
            labels = found
        repetitions = columns.pop("repetition", None)
        marked = replace(take, recording=recording, labels=labels, repetitions=repetitions)
        return TakesAndEvents(list(marked.divided(columns)) if columns else [marked], events)

    def _from_file(self, path: Path, recording: Recording) -> tuple[Recording, Array | list[Mark]]:
        """With phases, an empty table is a walk in which nobody marked an event."""
        try:
            return read_labels(path, recording, self.label_column)
        except EmgxError as error:
            if self.phases and error.code == NO_LABELS:
                return recording, []
            raise


def _held(name: str, labels: Array, recording: Recording) -> tuple[Recording, Array]:
    warnings: list[Message] = []
    labels = stretched(name, labels, len(recording.signal), warnings)
    return replace(recording, warnings=(*recording.warnings, *warnings)), labels


def _label_of_take(path: Path, labels: Array | list[Mark], number: int, takes: int) -> Array:
    if isinstance(labels, list) or len(labels) != takes:
        raise EmgxError(f"it holds {takes} takes, so {path.name} needs one label for each")
    return labels[number : number + 1]


def _by_task(take: Take, recording: Recording) -> tuple[Recording, list[Mark]]:
    if "task" not in take.fields or not bids.has_bids_name(take.path):
        raise EmgxError(f"it holds no events, and no table named *{EVENT_TABLES[0]} is beside it")
    whole = Mark(0, len(recording.signal), take.fields["task"])
    note = "Recordings with no events are labelled with their task"
    return with_warning(recording, "labelled_by_task", note), [whole]
