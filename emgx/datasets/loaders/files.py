"""A lab's own files, in any format that emgx reads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from emgx.core.errors import SettingError, under
from emgx.core.notices import Notice
from emgx.core.values import LabelledRecording
from emgx.datasets import bids
from emgx.datasets.fields import (
    CHANNEL,
    FIELDS,
    ONLY_SUBJECT,
    Fields,
    check_where_names,
    check_where_values,
    is_chosen,
)
from emgx.datasets.file_reading import EVENT_TABLES, EVENTS, FileReading
from emgx.datasets.folder_loader import FolderLoader, where_notices
from emgx.datasets.labelling import Labeller
from emgx.datasets.loader import LOADERS, SubjectFiles
from emgx.datasets.pattern_language import LAST_STAR, field_names
from emgx.datasets.patterns import FileLayout, as_patterns, pattern_layout
from emgx.datasets.phases import TakesAndEvents, check_phases, with_repetitions
from emgx.datasets.takes import Take, stacked
from emgx.formats.containers.biopatrec import MOVEMENT, REPETITION, REST, session_in
from emgx.formats.memory import read_once
from emgx.formats.reading import contents, variable_fields

EVERY_FILE = "**/*"
_NO_LABELS = (
    "nothing gives the labels; put {label} in the pattern, or set label_column, or labels: events"
)


def _usual_rest(options: dict[str, Any], written_path: str) -> str | None:
    """Of all MAT files, only a BioPatRec session can be read with no option that gives labels."""
    path = Path(written_path)
    is_bare = not any(
        options[key] for key in ("labels", "label_column", "phases", "targets", "variable")
    )
    is_session = path.suffix.lower() == ".mat" and not bids.has_bids_name(path)
    return REST if is_session and is_bare and options["pattern"] == EVERY_FILE else None


@LOADERS.register("files", rest_by_path=_usual_rest)
@dataclass(frozen=True, kw_only=True)
class Files(FileReading, FolderLoader):
    """Your own files, labelled by their names, a column, their events or a file beside them.

    Where no repetition is given, it is the count of that label's runs so far in that subject.
    An EMG-BIDS folder and a BioPatRec session need no option.

    Options:
        pattern: the files' names below the path, with {subject}, {session}, {label} and
            {repetition}, and {channel} where each has a file; any other {name} is a condition.
            * matches any part of a name, and **/ any folders. It may be a list.
        rate: the sampling rate, where the files do not state it.
        label_column: the column (name, or number from 1), trigger channel or variable with a label
            for every sample, in place of {label}. With `labels`, the column of that table.
        repetition_column: the same for repetitions, in place of {repetition}.
        subject_column: the same for subjects, where one file holds several.
        session_column: the same for sessions.
        variable: the variable that holds the signal, or a pattern such as {label}_{repetition}.
        binary: the layout of raw interleaved samples, such as {dtype: int16, channels: 8}.
        transposed: true for tables with a row for each channel and a column for each sample.
        labels: `events`, for the file's events or a BIDS events table beside it; or the name of a
            file of labels beside each recording, such as *_labels.csv.
        duration: how long a label lasts from a trigger pulse, or an event with no duration. By
            default, until the next.
        phases: classes that each last from one event to the next of another, such as
            {stance: [RHS, RTO], swing: [RTO, RHS]}.
        where: the values to keep of each condition, such as {position: [1, 2]}.
        targets: the columns or variables that a regressor is to predict. Labels are then optional.
    """

    pattern: str | Annotated[list[str], Field(min_length=1)] = EVERY_FILE
    subject_column: int | str | None = None
    session_column: int | str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        pattern_layout(self.pattern)
        inside = {field: f"{field}_column" for field in self.columns}
        inside |= {"label": "phases" if self.phases else "labels"} if self.labels else {}
        for field in variable_fields(self.variable):
            if inside.setdefault(field, "variable") != "variable":
                raise SettingError(f"variable has {{{field}}} too; keep one", (inside[field],))
        for pattern in as_patterns(self.pattern):
            named = field_names(pattern)
            for field in inside.keys() & named:
                problem = f"the pattern has {{{field}}} too; keep one of them"
                raise SettingError(problem, (inside[field],))
            if "label" not in (*named, *inside) and pattern != EVERY_FILE and not self.targets:
                raise SettingError(_NO_LABELS, ("pattern",))
            with under("labels"):
                field_names(self.labels or "", named)
        known = [*named, *inside, *(bids.CONDITIONS if self.pattern == EVERY_FILE else ())]
        check_where_names(self.where, [name for name in known if name not in FIELDS])

    @cached_property
    def layout(self) -> FileLayout:
        return pattern_layout(self.pattern)

    def recordings_among(self, root: Path, files: Sequence[Path]) -> dict[Path, Fields]:
        if self.pattern == EVERY_FILE and (found := bids.bids_recordings(root, files)):
            return found
        if self.by_events:
            tables = (*EVENT_TABLES, "_channels.tsv")
            files = [path for path in files if not path.name.endswith(tables)]
        found = super().recordings_among(root, files)
        # The pattern may fit a recording's file of labels too.
        labels = {self.label_file(root, *each, self._star(root, each[0])) for each in found.items()}
        return {path: fields for path, fields in found.items() if path not in labels}

    def companions(self, root: Path, path: Path, fields: Fields) -> list[Path]:
        return self._for(path).read_with(root, path, fields, self._star(root, path))

    def find(self, root: Path) -> dict[str, list[Path]]:
        recordings = self.recordings_in(root)
        if not all(self._for(path)._gives_labels for path in recordings):
            raise SettingError(_NO_LABELS, ("dataset", "pattern"))
        if self.phases:
            check_phases(self.phases, (partial(self._read, root, *e) for e in recordings.items()))
        facts = self._facts(root, recordings)
        check_where_values(self.where, (fields for _, fields in facts))
        by_subject: dict[str, dict[Path, None]] = {}
        for path, fields in facts:
            if is_chosen(fields, self.where):
                files = by_subject.setdefault(fields.get("subject", ONLY_SUBJECT), {})
                files |= dict.fromkeys([path, *self.companions(root, path, recordings[path])])
        return {subject: list(files) for subject, files in by_subject.items()}

    def notices(self, root: Path) -> Iterator[Notice]:
        yield from super().notices(root)
        yield from where_notices(list(self._search(root).matches.values()), self.where)

    def load(self, source: SubjectFiles) -> Iterator[LabelledRecording]:
        labeller, named = Labeller(source), dict(self.named_files(source))
        read = partial(self._takes, source.root, named, source.rest)
        is_shared = "subject" in self._fields_inside
        takes = [
            take
            for take in (
                read_once(source.files, (self, named, source.rest), read) if is_shared else read()
            )
            if take.fields.get("subject", ONLY_SUBJECT) == source.subject
            and is_chosen(take.fields, self.where)
        ]
        takes = list(stacked(takes)) if takes and CHANNEL in takes[0].fields else takes
        for take in with_repetitions(takes, self.phases) if self.phases else takes:
            yield take.labelled(labeller)

    @property
    def _gives_labels(self) -> bool:
        is_named = self.pattern != EVERY_FILE or "label" in variable_fields(self.variable)
        return is_named or bool(self.labels or self.targets) or self.label_column is not None

    @property
    def _fields_inside(self) -> set[str]:
        return {*self.columns, *variable_fields(self.variable)}

    def _for(self, path: Path) -> "Files":
        """Unless an option gives the labels, they are those that the file's own standard gives."""
        if self._gives_labels:
            return self
        if bids.has_bids_name(path):
            return self._by_events
        if path.suffix.lower() == ".mat" and session_in(contents(path)) is not None:
            return replace(self, label_column=MOVEMENT, repetition_column=REPETITION)
        return self

    @cached_property
    def _by_events(self) -> "Files":
        return replace(self, labels=EVENTS)

    def _unused(self, root: Path, files: list[Path], matches: dict[Path, Fields]) -> list[Path]:
        if all(map(bids.has_bids_name, matches)):
            files = [path for path in files if not bids.is_accessory(root, path)]
        return super()._unused(root, files, matches)

    def _star(self, root: Path, path: Path) -> str:
        match = self.layout.matches(root, [path]).get(path) if self.labels else None
        return match.groupdict().get(LAST_STAR, "") if match else ""

    def _facts(self, root: Path, recordings: dict[Path, Fields]) -> list[tuple[Path, Fields]]:
        """The fields of each take. Files are opened only if they hold subjects or conditions."""
        if self._fields_inside.isdisjoint(["subject", *(self.where or ())]):
            return list(recordings.items())
        each_file = (self._takes(root, {path: recordings[path]}, None) for path in recordings)
        return [(take.path, take.fields) for takes in each_file for take in takes]

    def _takes(self, root: Path, recordings: dict[Path, Fields], rest: str | None) -> list[Take]:
        return [
            take
            for path, fields in recordings.items()
            for take in self._read(root, path, fields, rest).takes
        ]

    def _read(
        self, root: Path, path: Path, fields: Fields, rest: str | None = None
    ) -> TakesAndEvents:
        return self._for(path).read(root, path, fields, rest, self._star(root, path))
