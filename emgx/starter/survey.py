"""What a data set holds, found by loading it as a run would."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from emgx.core.errors import EmgxError, naming
from emgx.core.notices import Notice, grouped
from emgx.core.text import counted, listing, natural_sorted
from emgx.core.values import LabelledRecording, spread
from emgx.datasets.loading import Sources, find_sources_and_notices, load_subject
from emgx.datasets.relabelling import RELABELLING_WARNINGS
from emgx.datasets.selection import chosen_trials, own_notices, unlabelled_notices
from emgx.datasets.settings import Dataset
from emgx.report.table import Table
from emgx.signal.channel_set import (
    ChannelSet,
    channel_sets_to_follow,
    conform,
    left_out,
    shared_channels,
)
from emgx.signal.envelope import are_envelopes
from emgx.signal.rates import DRIFT, common_rate, rate_notices, same_rate

_MOST_COLUMNS, _MOST_ROWS = 24, 40
_RECORDINGS_TO_JUDGE = 12


@dataclass
class Survey:
    """All but `subjects` and `files` comes from the subjects that were loaded.

    `takes` has the (session, repetition) pairs of each subject and class. `runs` counts the trials
    of each label in recordings that hold several labels.
    """

    subjects: list[str]
    files: int
    takes: dict[str, dict[str, set[tuple[str, str]]]] = field(default_factory=dict)
    conditions: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    runs: Counter[str] = field(default_factory=Counter)
    own_rates: list[float | None] = field(default_factory=list)
    lengths: list[list[int]] = field(default_factory=list)
    channels: ChannelSet | None = None
    envelope: bool = False
    notices: list[Notice] = field(default_factory=list)

    @property
    def labels(self) -> list[str]:
        return natural_sorted(label for classes in self.takes.values() for label in classes)

    @property
    def sessions(self) -> list[str]:
        return natural_sorted(each for subject in self.takes for each in self.sessions_of(subject))

    def sessions_of(self, subject: str) -> set[str]:
        return {session for takes in self.takes[subject].values() for session, _ in takes}

    @property
    def rates(self) -> list[float]:
        """Those that the files state. Rates that only drift apart are one."""
        left, found = sorted(rate for rate in self.own_rates if rate), []
        while left and (rate := common_rate(left)):
            found.append(rate)
            left = [each for each in left[1:] if not same_rate(each, rate, DRIFT)]
        return found

    @property
    def n_channels(self) -> int:
        return len(self.channels.channels) if self.channels else 0

    @property
    def trial_samples(self) -> int:
        """A length that three trials in four reach, and if possible one in every recording."""
        usual = int(np.percentile(np.concatenate(self.lengths), 25, method="lower"))
        return min(usual, max(min(map(max, self.lengths)), usual // 4))

    @property
    def design(self) -> str:
        """Such as `3 subjects, 5 classes, 4 repetitions`."""
        most = max(len(takes) for classes in self.takes.values() for takes in classes.values())
        subjects = counted(len(self.subjects), "subject")
        classes = counted(len(self.labels), "class", "classes")
        return f"{subjects}, {classes}, {counted(most, 'repetition')}"

    def summary(self) -> list[str]:
        names = self.channels.channels if self.channels else []
        rate = listing(f"{each:g} Hz" for each in self.rates) or "no rate stated"
        lines = [
            f"{counted(self.files, 'file')}; {rate}",
            f"{counted(len(names), 'channel')}: {listing(names, 8)}",
            f"{counted(len(self.subjects), 'subject')}: {listing(self.subjects, 8)}",
            f"{counted(len(self.labels), 'class', 'classes')}: {listing(self.labels)}",
        ]
        if len(self.sessions) > 1:
            lines.append(f"{len(self.sessions)} sessions: {listing(self.sessions, 8)}")
        return lines + [
            f"condition {name}: {listing(natural_sorted(values), 8)}"
            for name, values in self.conditions.items()
            if len(values) > 1
        ]

    def as_data(self) -> dict[str, object]:
        """The content of `emgx inspect --json`."""
        return {
            "files": self.files,
            "rates": self.rates,
            "channels": self.channels.channels if self.channels else [],
            "subjects": self.subjects,
            "sessions": self.sessions,
            "classes": self.labels,
            "conditions": {name: natural_sorted(each) for name, each in self.conditions.items()},
            "repetitions": {
                subject: {label: len(classes.get(label, ())) for label in self.labels}
                for subject, classes in self.takes.items()
            },
            "warnings": grouped(self.notices),
        }

    def table(self) -> Table:
        """Subjects × classes, with the number of repetitions in each cell."""
        labels, subjects = self.labels[:_MOST_COLUMNS], list(self.takes)[:_MOST_ROWS]
        rows = [
            [subject, *(str(len(self.takes[subject].get(label, ())) or "-") for label in labels)]
            for subject in subjects
        ]
        more = [
            counted(count, *nouns)
            for count, *nouns in (
                (len(self.subjects) - len(subjects), "more subject", "more subjects"),
                (len(self.labels) - len(labels), "more class", "more classes"),
            )
            if count
        ]
        title = "Repetitions of each class" + ", over all sessions" * (len(self.sessions) > 1)
        return Table(
            title, ["Subject", *labels], rows, f"Not shown: {listing(more)}." if more else ""
        )


def survey(dataset: Dataset, root: Path) -> Survey:
    """Loads every subject, one at a time."""
    sources = find_sources_and_notices(dataset, root)
    return survey_of(dataset, sources, (load_subject(dataset, each) for each in sources.subjects))


def survey_of(
    dataset: Dataset, sources: Sources, loaded: Iterable[list[LabelledRecording]]
) -> Survey:
    """`loaded` has the recordings of each subject, or of the first few."""
    files = {path for source in sources.subjects for path in source.files}
    seen = Survey([source.subject for source in sources.subjects], len(files))
    own_sets: list[ChannelSet] = []
    examples: dict[tuple[str, ...], LabelledRecording] = {}
    first_few: list[LabelledRecording] = []
    for subject, recordings in zip(seen.subjects, loaded, strict=False):
        _add(seen, subject, recordings, dataset)
        if recordings := [each for each in recordings if each.trials]:
            first_few = first_few or spread(recordings, _RECORDINGS_TO_JUDGE)
            own_sets.append(shared_channels(recordings, _wanted(dataset, recordings[0])))
            examples = {
                tuple(each.recording.channels): each for each in recordings[::-1]
            } | examples
    if not seen.labels:
        raise EmgxError(f"the files in {sources.root} hold no labelled sample")
    seen.channels = next(filter(None, channel_sets_to_follow(own_sets)), own_sets[0])
    for example in examples.values():
        with naming(example.name):
            conform(example.recording, seen.channels)
            if not _wanted(dataset, example):
                seen.notices += left_out(example.recording, seen.channels)
    seen.envelope = are_envelopes((each.recording for each in first_few), seen.channels)
    seen.notices += rate_notices(seen.own_rates, min(seen.rates, default=None))
    seen.notices += sources.notices
    return seen


def _add(seen: Survey, subject: str, loaded: list[LabelledRecording], dataset: Dataset) -> None:
    takes = seen.takes[subject] = defaultdict(set)
    seen.notices += unlabelled_notices(loaded, dataset.selection)
    for each in loaded:
        trials = chosen_trials(each, dataset.selection)
        for trial in trials:
            takes[trial.label].add((each.session, trial.repetition))
        if len({trial.label for trial in trials}) > 1:
            seen.runs.update(trial.label for trial in trials)
        # The pauses that a step finds may be brief, and must not shorten the window.
        if sized := [t for t in trials if not (dataset.finds_rest and t.label == dataset.rest)]:
            seen.lengths.append([trial.stop - trial.start for trial in sized])
        if dataset.relabel:
            seen.notices += [n for n in own_notices(each) if n.code in RELABELLING_WARNINGS]
        for name, value in each.conditions.items():
            seen.conditions[name].add(value)
        seen.own_rates.append(each.recording.rate)
    seen.takes[subject] = dict(takes)


def _wanted(dataset: Dataset, example: LabelledRecording) -> Sequence[int | str] | None:
    """The channels that are asked for. In a table of features, that is every column."""
    every = example.recording.channels if dataset.trait("ready_features") else None
    return dataset.selection.channels or every
