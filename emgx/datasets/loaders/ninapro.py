"""Ninapro DB1 to DB7."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import BeforeValidator, Field

from emgx.core.errors import EmgxError, SettingError
from emgx.core.notices import Notice
from emgx.core.values import Array, LabelledRecording
from emgx.datasets.citations import NINAPRO
from emgx.datasets.fields import Fields
from emgx.datasets.folder_loader import FolderLoader
from emgx.datasets.folders import name_below
from emgx.datasets.labelling import Labeller, with_warning
from emgx.datasets.loader import LOADERS, ONLY_SESSION, SubjectFiles
from emgx.datasets.patterns import FileLayout, published_layout
from emgx.datasets.targets import target_recording
from emgx.formats.reading import ReadOptions, contents, read_take

REST = "0"
REPETITIONS = {"restimulus": "rerepetition", "stimulus": "repetition"}
FORCE_CODES = (1, 2, 4, 6, 8, 9, 16, 32, 40)

Stimulus = Literal["restimulus", "stimulus"]


class Exercise(NamedTuple):
    """The movements' numbers across the database, and each way that a file may write them."""

    labels: Sequence[int]
    codings: tuple[Sequence[int], ...]

    def names(self, codes: Array) -> dict[str, str]:
        """The label for each code, in the coding that fits most of `codes`."""
        present = set(np.unique(codes).tolist())
        coding = max(self.codings, key=lambda each: len(present.intersection(each)))
        pairs = zip(coding, self.labels, strict=True)
        return {REST: REST} | {str(code): str(label) for code, label in pairs}


def _restarting(first: int, last: int) -> Exercise:
    return Exercise(range(first, last + 1), (range(1, last - first + 2),))


def _as_written(labels: Sequence[int], *other_codings: Sequence[int]) -> Exercise:
    return Exercise(labels, (labels, *other_codings))


class Database(NamedTuple):
    channels: int
    rate: float
    exercises: tuple[Exercise, ...]


_RESTARTING = (_restarting(1, 12), _restarting(13, 29), _restarting(30, 52))
_CONTINUING = (
    _as_written(range(1, 18)),
    _as_written(range(18, 41)),
    _as_written(range(41, 50), FORCE_CODES),
)
DATABASES = {
    1: Database(10, 100.0, _RESTARTING),
    2: Database(12, 2000.0, _CONTINUING),
    3: Database(12, 2000.0, _CONTINUING),
    4: Database(12, 2000.0, _RESTARTING),
    5: Database(16, 200.0, _RESTARTING),
    6: Database(16, 2000.0, (_as_written((1, 3, 4, 6, 9, 10, 11)),)),
    7: Database(12, 2000.0, _CONTINUING[:2]),
}


def _without_prefix(value: object) -> object:
    return value.lower().removeprefix("db") if isinstance(value, str) else value


@LOADERS.register(
    "ninapro", citation=NINAPRO, rest=REST, envelope=lambda options: options["database"] == 1
)
@dataclass(frozen=True, kw_only=True)
class Ninapro(FolderLoader):
    """Ninapro DB1 to DB7, with the exercises joined under one numbering. The label 0 is rest.

    Subject and exercise come from a file's name, as those inside it are sometimes wrong. DB1 is a
    rectified envelope. The sessions of DB6 are D1_T1 to D5_T2.

    Options:
        database: which database, 1 to 7. The files do not say.
        exercises: the exercises to load. By default, all that are there.
        labels: restimulus (corrected onsets) or stimulus (the cue). By default, restimulus where a
            file has it.
        targets: glove or force, for a regressor to predict. Exercises without it are left out.
    """

    database: Annotated[int, Field(ge=1, le=7), BeforeValidator(_without_prefix)]
    exercises: Annotated[list[Annotated[int, Field(ge=1, le=3)]], Field(min_length=1)] | None = None
    labels: Stimulus | None = None
    targets: Literal["glove", "force"] | None = None

    @property
    def layout(self) -> FileLayout:
        if self.database == 6:
            return published_layout("S1_D1_T1.mat", r"S(?P<subject>\d+)_(?P<session>D\d_T\d)\.mat")
        numbers = "".join(map(str, range(1, len(DATABASES[self.database].exercises) + 1)))
        return published_layout(
            "S1_A1_E1.mat" if self.database == 1 else "S1_E1_A1.mat",
            rf"S(?P<subject>\d+)(?:_A1)?_E(?P<exercise>[{numbers}])(?:_A1)?\.mat",
        )

    def find(self, root: Path) -> dict[str, list[Path]]:
        found: dict[str, list[Path]] = {}
        for path, fields in self._of_exercises(root).items():
            if self._has_targets(path):
                found.setdefault(fields["subject"], []).append(path)
        if not found:
            problem = f"no file in {root} holds '{self.targets}'"
            raise SettingError(problem, ("dataset", "targets"))
        return found

    def notices(self, root: Path) -> Iterator[Notice]:
        yield from super().notices(root)
        for path in self._of_exercises(root):
            if not self._has_targets(path):
                yield Notice(
                    f"Files with no {self.targets} were left out",
                    name_below(root, path),
                    code="no_targets",
                )

    def _of_exercises(self, root: Path) -> dict[Path, Fields]:
        found = self.recordings_in(root)
        for exercise in self.exercises or ():
            if exercise not in map(_exercise_number, found.values()):
                raise EmgxError(f"{root} has no file of exercise {exercise}")
        return {
            path: fields
            for path, fields in found.items()
            if self.exercises is None or _exercise_number(fields) in self.exercises
        }

    def _has_targets(self, path: Path) -> bool:
        entry = contents(path).get(self.targets) if self.targets else None
        return not self.targets or (entry is not None and entry.count > 0)

    def load(self, source: SubjectFiles) -> Iterator[LabelledRecording]:
        labeller = Labeller(source)
        for path, fields in self.named_files(source):
            yield self._load_file(labeller, path, fields)

    def _load_file(self, labeller: Labeller, path: Path, fields: Fields) -> LabelledRecording:
        database = DATABASES[self.database]
        stimulus = choose_stimulus(path, self.labels)
        wanted = [self.targets] if self.targets else []
        columns = [stimulus, REPETITIONS[stimulus]]
        options = ReadOptions(database.rate, "emg", columns=columns, targets=wanted)
        part = read_take(path, options)
        recording, [codes, repetitions] = part.recording, part.columns
        named = list(zip(wanted, part.targets, strict=True))
        if len(recording.channels) != database.channels:
            raise EmgxError(
                f"{path} has {len(recording.channels)} channels, but Ninapro DB{self.database} "
                f"has {database.channels}; check dataset.database"
            )
        if stimulus == "stimulus" and self.labels is None:
            note = "No restimulus, so the labels follow the cue"
            recording = with_warning(recording, "no_restimulus", note)
        return labeller.label(
            path,
            recording,
            codes,
            np.where(repetitions > 0, repetitions, np.nan),  # 0 stands for none
            session=fields.get("session", ONLY_SESSION).upper(),
            names=database.exercises[_exercise_number(fields) - 1].names(codes),
            targets=target_recording(named, database.rate) if named else None,
        )


def choose_stimulus(path: Path, wanted: Stimulus | None) -> Stimulus:
    """The vector asked for; else the corrected onsets where the file has them; else the cue."""
    if wanted:
        return wanted
    corrected = contents(path).get("restimulus")
    return "restimulus" if corrected and corrected.count else "stimulus"


def _exercise_number(fields: Fields) -> int:
    return int(fields.get("exercise", 1))
