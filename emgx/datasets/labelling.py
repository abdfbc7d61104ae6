"""From labels on samples to trials. The work grows with the runs of a label, not its samples."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.notices import Message
from emgx.core.text import composed, counted, listing, natural_sorted
from emgx.core.values import Array, LabelledRecording, Recording, Trial
from emgx.datasets.folders import name_below
from emgx.datasets.loader import ONLY_SESSION, SubjectFiles
from emgx.datasets.trials import (
    label_between_all_others,
    merged,
    rests_with_their_movements,
    total_length,
    without_holes,
)

# One value for each sample, or one for the whole recording.
Marks = Array | str

NO_LABEL = "unlabelled"
FEW_SAMPLES = 10
LONGEST_TRIM_SECONDS = 1.0
MOST_CLASSES = 1000
LONGEST_SLIP_SECONDS = 0.5
_USUAL_RATE = 1000


def as_text(value: object) -> str:
    """A cell as a label: 3.0 is "3", an empty cell is "", and accents are composed."""
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else f"{value:.15g}"
    return "" if value is None else composed(str(value).strip())


def as_repetition(value: object) -> str:
    """A cell as a repetition, so that 03 and 3 are the same one."""
    text = as_text(value)
    return (text.lstrip("0") or "0") if text.isdecimal() else text


def with_warning(recording: Recording, code: str, topic: str, details: str = "") -> Recording:
    return replace(recording, warnings=(*recording.warnings, Message(code, topic, details)))


class Labeller:
    """Labels one subject's recordings in turn, counting repetitions where none are given."""

    def __init__(self, source: SubjectFiles) -> None:
        self._source = source
        self._runs_so_far: Counter[str] = Counter()

    def label(
        self,
        path: Path,
        recording: Recording,
        labels: Marks | list[Trial],
        repetitions: Marks | None = None,
        *,
        session: str = ONLY_SESSION,
        names: Mapping[str, str] | None = None,
        part: str = "",
        conditions: Mapping[str, str] | None = None,
        offset: int = 0,
        take: int = 0,
        targets: Recording | None = None,
    ) -> LabelledRecording:
        """`labels` may be stretches, in order, of which all or none have a repetition.

        `names` lists every label expected, with its name. `part` tells apart a file's parts.
        With `targets`, the trials cover the whole recording.
        """
        name = name_below(self._source.root, path) + (f":{part}" if part else "")
        recording = _trimmed(name, recording, "label", labels, repetitions)
        if targets:
            recording = _trimmed(name, recording, "target value", targets.signal)
            targets = replace(targets, signal=targets.signal[: len(recording.signal)])
        samples, rest = len(recording.signal), self._source.rest
        if isinstance(labels, list):
            within = [each._replace(stop=min(each.stop, samples)) for each in labels]
            trials = _with_repetitions([t for t in within if t.start < t.stop], repetitions)
            is_numbered = any(trial.repetition for trial in trials)
        else:
            trials = _runs(name, samples, labels, "" if repetitions is None else repetitions)
            is_numbered = repetitions is not None
        expected = total_length(trials) if isinstance(labels, list) else samples
        if names is not None:
            trials = _renamed(name, trials, names)
        has_movements = any(trial.label != rest for trial in trials)
        if not is_numbered:
            # Stretches were marked one by one, so each is a repetition however near the last.
            slip = not isinstance(labels, list) and LONGEST_SLIP_SECONDS
            longest = slip * (recording.rate or _USUAL_RATE)
            trials = self._counted(trials, rest if has_movements else None, longest)
            recording = _with_advice_on_counting(recording, trials, rest)
        if has_movements:
            trials = rests_with_their_movements(trials, rest)
        trials = merged([trial for trial in trials if trial.repetition])
        if targets and trials:
            trials = without_holes(trials, samples, rest or NO_LABEL)
        if total_length(trials) < expected:
            note = "Samples with no label or repetition are left out"
            recording = with_warning(recording, "unlabelled_samples", note)
        subject = self._source.subject
        return LabelledRecording(
            name,
            recording,
            subject,
            session,
            tuple(trials),
            conditions or {},
            offset,
            take,
            targets,
        )

    def _counted(self, trials: list[Trial], rest: str | None, longest: float) -> list[Trial]:
        """A run that resumes after a slip, such as one blank cell, keeps its repetition.

        Otherwise the halves of one contraction would land on both sides of a split.
        """
        latest: dict[str, Trial] = {}
        numbered = []
        for trial in trials:
            if trial.label != rest:
                run = latest.get(trial.label)
                if not run or trial.start - run.stop >= min(longest, (trial.stop - run.start) / 10):
                    self._runs_so_far[trial.label] += 1
                    run = trial._replace(repetition=str(self._runs_so_far[trial.label]))
                latest[trial.label] = run._replace(stop=trial.stop)
                trial = trial._replace(repetition=run.repetition)
            numbered.append(trial)
        return numbered


def _with_advice_on_counting(
    recording: Recording, trials: list[Trial], rest: str | None
) -> Recording:
    movements = [(each.label, each.repetition) for each in trials if each.repetition]
    if len(set(movements)) < len(movements):
        note = "A label that resumes after a brief break keeps its repetition"
        recording = with_warning(recording, "label_resumes", note)
    if any(a.stop == b.start and a.label == b.label != rest for a, b in pairwise(trials)):
        note = (
            "Stretches of one label that touch count as separate repetitions, which flatters the "
            "result if they are one contraction"
        )
        recording = with_warning(recording, "stretches_touch", note)
    if rest is None and (pause := label_between_all_others(trials)):
        note = f"The label '{pause}' lies between all others; if rest, set dataset.rest"
        recording = with_warning(recording, "possible_rest", note)
    return recording


def _with_repetitions(stretches: list[Trial], repetitions: Marks | None) -> list[Trial]:
    if repetitions is None:
        return stretches
    if isinstance(repetitions, str):
        return [each._replace(repetition=as_repetition(repetitions)) for each in stretches]
    middles = repetitions.take([(each.start + each.stop) // 2 for each in stretches], mode="clip")
    return [
        each._replace(repetition=as_repetition(middle))
        for each, middle in zip(stretches, middles, strict=True)
    ]


def _trimmed(name: str, recording: Recording, what: str, *marks: object) -> Recording:
    """Two devices seldom stop on the same sample. A large difference has another cause."""
    samples = len(recording.signal)
    lengths = [len(each) for each in marks if isinstance(each, np.ndarray)]
    brief = min(LONGEST_TRIM_SECONDS * (recording.rate or _USUAL_RATE), samples / 20)
    for length in lengths:
        if abs(length - samples) > max(FEW_SAMPLES, samples // 10_000, brief):
            raise EmgxError(
                f"{name} has {counted(samples, 'sample')} but {counted(length, what)}; "
                f"there must be one {what} for each sample"
            )
    if all(length == samples for length in lengths):
        return recording
    kept = min(samples, *lengths)
    cut = counted(samples - kept, "sample") if kept < samples else f"spare {what}s"
    return with_warning(
        replace(recording, signal=recording.signal[:kept]),
        "lengths_differ",
        f"{what.capitalize()}s and signal differ in length, and are trimmed at the end",
        cut,
    )


def _runs(name: str, samples: int, labels: Marks, repetitions: Marks) -> list[Trial]:
    """The labelled runs. A run's repetition is "" where it has none."""
    columns = [
        np.broadcast_to(each, samples) if isinstance(each, str) else each[:samples]
        for each in (labels, repetitions)
    ]
    starts_run = np.arange(samples) == 0
    for each, column in zip((labels, repetitions), columns, strict=True):
        if not isinstance(each, str):
            filled = column == column  # NaN is unequal to itself, yet a run of NaN is one run
            starts_run[1:] |= (column[1:] != column[:-1]) & (filled[1:] | filled[:-1])
    starts = np.flatnonzero(starts_run).tolist()
    if len({as_text(label) for label in columns[0][starts[: 10 * MOST_CLASSES]]}) > MOST_CLASSES:
        raise EmgxError(
            f"{name} has over {MOST_CLASSES} different labels; is that column a signal?"
        )
    return [
        Trial(start, stop, label, as_repetition(columns[1][start]))
        for start, stop in zip(starts, [*starts[1:], samples], strict=False)
        if (label := as_text(columns[0][start]))
    ]


def _renamed(name: str, trials: list[Trial], names: Mapping[str, str]) -> list[Trial]:
    if strangers := natural_sorted(trial.label for trial in trials if trial.label not in names):
        raise EmgxError(
            f"{name} has the labels {listing(strangers)}, where this data set has only "
            f"{listing(names, 30)}. Check the dataset section, or use the loader 'files'."
        )
    return [trial._replace(label=names[trial.label]) for trial in trials]
