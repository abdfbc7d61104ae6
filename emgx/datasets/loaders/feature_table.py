"""Tables of features that were computed elsewhere."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.notices import Message, Notice
from emgx.core.text import composed, unknown
from emgx.core.values import Array, Integers, LabelledRecording, Recording
from emgx.datasets.fields import FIELDS, ONLY_SUBJECT, Fields, conditions_in
from emgx.datasets.folder_loader import FolderLoader
from emgx.datasets.folders import name_below
from emgx.datasets.labelling import Labeller, as_text, with_warning
from emgx.datasets.loader import LOADERS, ONLY_SESSION, SubjectFiles
from emgx.datasets.patterns import FileLayout, pattern_layout
from emgx.formats.memory import read_once
from emgx.formats.reading import read_frame
from emgx.formats.vocabulary import KEYS

if TYPE_CHECKING:
    import pandas as pd

REPETITION_NAMES = (*KEYS["repetition"], "recording")
_SHORT_RUNS = (
    "The label changes every row or two, so those rows count as repetitions, which leaks if they "
    "are shuffled windows; set repetition_column, or independent_rows if no two share a trial"
)


class _Table(NamedTuple):
    """`facts` has each row's fields as text, and `rows` the rows of each subject and session."""

    features: Recording
    facts: dict[str, Array]
    rows: dict[str, dict[str, Integers]]


@LOADERS.register("feature_table", ready_features=True)
@dataclass(frozen=True, kw_only=True)
class ReadyFeatures(FolderLoader):
    """Delimited files with a row for each example, and a column for each feature.

    Every numeric column that no option names is a feature; `channels` chooses among them. Columns
    go by name, or by number from 1. Those headed label, repetition, subject or session need no
    option.

    Options:
        pattern: the tables' names below the path, as in `files`. By default, every table; of
            several with no column of subjects, each is one subject.
        label_column: the column of labels.
        repetition_column: the column of repetitions. Without one, each run of a label is a
            repetition.
        subject_column: the column of subjects.
        session_column: the column of sessions.
        independent_rows: true to make each row a repetition of its own. Never set it for windows
            cut from one trial, which would then fall on both sides of a split.
    """

    pattern: str | None = None
    label_column: int | str = "label"
    repetition_column: int | str | None = None
    subject_column: int | str | None = None
    session_column: int | str | None = None
    independent_rows: bool = False

    def __post_init__(self) -> None:
        pattern_layout(self.pattern or "")
        if self.independent_rows and self.repetition_column is not None:
            raise EmgxError("independent_rows and repetition_column disagree; keep one")

    @cached_property
    def layout(self) -> FileLayout:
        return pattern_layout(self.pattern or "**/*")

    def recordings_among(self, root: Path, files: Sequence[Path]) -> dict[Path, Fields]:
        is_named = root.is_file() and not self.pattern
        return {root: {}} if is_named else super().recordings_among(root, files)

    def find(self, root: Path) -> dict[str, list[Path]]:
        by_subject: dict[str, list[Path]] = {}
        tables = self._tables(self.recordings_in(root), afresh=True)
        for path, table in tables.items():
            own = _own_name(root, path) if len(tables) > 1 and not self.pattern else ONLY_SUBJECT
            for subject in table.rows:
                by_subject.setdefault(subject or own, []).append(path)
        return by_subject

    def notices(self, root: Path) -> Iterator[Notice]:
        yield from super().notices(root)
        named = {} if self.pattern else self.recordings_in(root)
        if len(named) > 1 and any("" in table.rows for table in self._tables(named).values()):
            topic = "Each table is taken for one subject; dataset.pattern says otherwise"
            yield Notice(topic, code="table_as_subject")

    def load(self, source: SubjectFiles) -> Iterator[LabelledRecording]:
        labeller, named = Labeller(source), dict(self.named_files(source))
        so_far: Counter[str] = Counter()
        for path, table in self._tables(named).items():
            for session, rows in (table.rows.get(source.subject) or table.rows[""]).items():
                recording = replace(table.features, signal=table.features.signal[rows])
                labels, repetitions = table.facts["label"][rows], None
                if self.independent_rows:
                    repetitions = np.array(list(_running_counts(labels, so_far)))
                elif "repetition" in table.facts:
                    repetitions = table.facts["repetition"][rows]
                elif (labels[1:] != labels[:-1]).sum() > len(labels) / 3:
                    recording = with_warning(recording, "rows_as_repetitions", _SHORT_RUNS)
                is_whole = len(rows) == len(table.features.signal)
                yield labeller.label(
                    path,
                    recording,
                    labels,
                    repetitions,
                    session=session,
                    part="" if is_whole else f"{source.subject}/{session}",
                    conditions=conditions_in(named[path]),
                )

    def _tables(self, named: dict[Path, Fields], *, afresh: bool = False) -> dict[Path, _Table]:
        def read() -> dict[Path, _Table]:
            return {path: self._read(path, fields) for path, fields in named.items()}

        return read_once(named, self, read, afresh=afresh)

    def _read(self, path: Path, fields: Fields) -> _Table:
        """A subject is "" where neither the name nor a column gives one."""
        wanted = {field: getattr(self, f"{field}_column") for field in FIELDS}
        marks = [*FIELDS, *(column for column in wanted.values() if column is not None)]
        frame = read_frame(path, marks)
        found = {
            field: _column_name(path, frame, field, wanted[field], field in fields)
            for field in FIELDS
        }
        names = {field: name for field, name in found.items() if name is not None}
        if not set(names.values()) <= set(marks):  # as marks, 1.1 and 1.10 stay apart
            frame = read_frame(path, list(names.values()))
        if self.independent_rows and ("repetition" in names or "repetition" in fields):
            raise EmgxError(f"{path} gives repetitions, so leave independent_rows out")
        constant = {"subject": "", "session": ONLY_SESSION} | fields
        facts = {field: np.full(len(frame), text, dtype=object) for field, text in constant.items()}
        for field in names.keys() - fields.keys():
            facts[field] = frame[names[field]].map(as_text).to_numpy(dtype=object)
            if (empty := np.flatnonzero(facts[field] == "")).size:
                problem = f"data row {empty[0] + 1} has nothing under '{names[field]}'"
                raise EmgxError(f"{path}: {problem}")
        places: dict[str, dict[str, list[int]]] = {}
        for row, (who, when) in enumerate(zip(facts["subject"], facts["session"], strict=True)):
            places.setdefault(who, {}).setdefault(when, []).append(row)
        rows = {who: {when: np.array(own[when]) for when in own} for who, own in places.items()}
        return _Table(_features(path, frame.drop(columns=list({*names.values()}))), facts, rows)


def _own_name(root: Path, path: Path) -> str:
    return composed(name_below(root, path).removesuffix(path.suffix))


def _running_counts(labels: Array, so_far: Counter[str]) -> Iterator[int]:
    for label in labels:
        so_far[label] += 1
        yield so_far[label]


def _column_name(
    path: Path, frame: "pd.DataFrame", field: str, column: int | str | None, is_in_name: bool
) -> str | None:
    """The column that an option names, or else the one whose heading is the field's word."""
    names = list(frame.columns)
    if column in names:
        return str(column)
    if isinstance(column, int) and 1 <= column <= len(names):
        return names[column - 1]
    is_default = column in (None, field)
    words = KEYS[field] if column == field else (str(column or field),)
    for word in words:
        if alike := [name for name in names if name.casefold() == word.casefold()]:
            return alike[0]
    if column is None or (is_default and is_in_name):
        return None
    raise EmgxError(f"{path}: {unknown('column', column, names)}")


def _features(path: Path, frame: "pd.DataFrame") -> Recording:
    import pandas as pd

    features, warnings = {}, []
    for name, cells in frame.items():
        numbers = pd.to_numeric(cells, errors="coerce").to_numpy(dtype=float)
        words = np.isnan(numbers) & (cells.map(as_text) != "").to_numpy()
        if np.isnan(numbers).all():
            text = f"The column '{name}' holds no numbers, and is left out"
            warnings.append(Message("text_columns", text))
        elif words.any():
            row = int(words.argmax())
            raise EmgxError(
                f"{path}: data row {row + 1} has {cells.iloc[row]!r} under '{name}', among numbers"
            )
        elif len(numbers) > 2 and (np.diff(numbers) == 1).all():
            # In a table sorted by class, the row number gives the class away.
            text = f"The column '{name}' only counts the rows, and is left out"
            warnings.append(Message("counter_left_out", text))
        else:
            features[name] = numbers
            if name.casefold() in REPETITION_NAMES:
                text = f"The column '{name}' counts as a feature; see repetition_column"
                warnings.append(Message("repetition_as_feature", text))
    if not features:
        raise EmgxError(f"{path} has no column of features")
    matrix = np.column_stack(list(features.values()))
    units = [""] * len(features)
    return Recording(matrix, None, list(features), units, (), "feature table", tuple(warnings))
