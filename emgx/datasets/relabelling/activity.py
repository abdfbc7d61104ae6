"""A subject's muscle activity, trial by trial, and what it says about the labels."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from emgx.core.errors import naming
from emgx.core.values import Floats, LabelledRecording, Trial
from emgx.datasets.relabelling import Subject
from emgx.datasets.trials import PAUSE_SHARE
from emgx.signal.channel_set import conform, shared_channels
from emgx.signal.contractions import MANY, contractions_in
from emgx.signal.envelope import amplitudes, frame_size
from emgx.signal.levels import Floor, Span, floor_of
from emgx.signal.reactions import reactions_to

# A class is like rest up to this share of the way from the pauses to the contractions.
_LIKE_REST = 0.3
# If the usual take of at least this many keeps this share, the subject recorded steady holds.
_FEWEST_TO_COMPARE, _STEADY_SHARE = 4, 0.8


@dataclass(frozen=True, eq=False)
class Activity:
    """One recording's `amplitude`, as frames of `size` samples × channels, and its session's floor.

    The methods take and give samples, and not frames.
    """

    labelled: LabelledRecording
    amplitude: Floats
    size: int
    floor: Floor

    def frames(self, start: int, stop: int) -> Floats:
        """Those that lie wholly between two samples."""
        return _between(self.amplitude, self.size, start, stop)

    def contractions(self, trial: Trial, count: int | None = None) -> list[Span]:
        frames, first = self.frames(trial.start, trial.stop), -(-trial.start // self.size)
        return [
            (
                (first + start) * self.size if start else trial.start,
                (first + stop) * self.size if stop < len(frames) else trial.stop,
            )
            for start, stop in contractions_in(frames, self.floor, count)
        ]

    def reactions(self, cues: Sequence[Trial]) -> tuple[list[Span], list[int]]:
        """As `reactions_to`. An edge that stays within its frame is left exactly where it was."""
        edges = np.array([cue[:2] for cue in cues])
        in_frames = np.minimum(np.round(edges / self.size).astype(int), len(self.amplitude))
        labels = [cue.label for cue in cues]
        found, missed = reactions_to(in_frames.tolist(), labels, self.amplitude, self.floor)
        moved = np.where(in_frames == found, edges, np.multiply(found, self.size))
        in_order = np.maximum.accumulate(moved.ravel()).reshape(-1, 2)
        return [(start, stop) for start, stop in in_order.tolist()], missed


@dataclass(frozen=True, eq=False)
class Searched:
    """A movement's trial, and the contractions that were found in it.

    `is_overruled` says that pauses were found, but that the other takes speak against them.
    """

    activity: Activity
    trial: Trial
    contractions: list[Span]
    is_overruled: bool = False

    @cached_property
    def kept(self) -> float:
        """The share of the trial that is contraction."""
        return float(np.diff(self.contractions).sum() / (self.trial.stop - self.trial.start))

    @cached_property
    def pauses(self) -> list[Span]:
        edges = [self.trial.start, *np.ravel(self.contractions).tolist(), self.trial.stop]
        return [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]

    def height(self, spans: Sequence[Span]) -> float:
        """How far these stretches lie above the session's floor, on a log scale."""
        frames = np.concatenate([self.activity.frames(*span) for span in spans])
        return self.activity.floor.height_of(frames)


def activities(subject: Subject) -> list[Activity]:
    """One for each recording. Those of one session and one rate share their floor."""
    if not subject.recordings:
        return []
    with naming(subject.recordings[0].name):
        channels = shared_channels(subject.recordings, subject.channels)
    sessions: dict[tuple[str, int], list[int]] = defaultdict(list)
    for index, each in enumerate(subject.recordings):
        sessions[each.session, frame_size(each.recording.rate)].append(index)

    def signals(indices: list[int]) -> Iterator[Floats]:
        for each in (subject.recordings[index] for index in indices):
            with naming(each.name):
                signal = conform(each.recording, channels).signal
            yield signal

    found: dict[int, Activity] = {}
    for (_, size), indices in sessions.items():
        own = dict(zip(indices, amplitudes(signals(indices), size), strict=True))
        trials, pauses = [], []
        for index, amplitude in own.items():
            labelled = subject.recordings[index]
            # A take that is all rest is deeper than the pauses between movements.
            moves = any(trial.label != subject.rest for trial in labelled.trials)
            for trial in labelled.trials:
                trials.append(_between(amplitude, size, trial.start, trial.stop))
                pauses += trials[-1:] if moves and trial.label == subject.rest else []
        floor = floor_of([*trials, *own.values()], pauses)
        for index, amplitude in own.items():
            found[index] = Activity(subject.recordings[index], amplitude, size, floor)
    return [found[index] for index in sorted(found)]


def search(trials: Sequence[tuple[Activity, Trial]], count: int | None = None) -> list[Searched]:
    """The contractions in some trials of one subject.

    Among steady holds, a take that would lose most of itself has a knock or a strong start, and
    stays whole. Only several contractions with deep pauses between them are believed there.
    """
    found = [Searched(each, trial, each.contractions(trial, count)) for each, trial in trials]
    if len(found) < _FEWEST_TO_COMPARE or np.median([each.kept for each in found]) < _STEADY_SHARE:
        return found

    def is_believed(take: Searched) -> bool:
        if len(take.contractions) < MANY:
            return take.kept >= 0.5
        return 2 * take.height(take.pauses) < take.height(take.contractions)

    return [
        each
        if is_believed(each)
        else replace(each, contractions=[each.trial[:2]], is_overruled=True)
        for each in found
    ]


def classes_like_rest(searched: Sequence[Searched], subject: Subject) -> list[str]:
    """The classes that are as quiet throughout as the pauses of the others, the quietest first.

    There are none if the subject's rest already has its label.
    """
    if any(trial.label == subject.rest for each in subject.recordings for trial in each.trials):
        return []
    if pause := _quiet_label_between_others(searched, subject):
        return [pause]
    with_pauses = [each for each in searched if each.pauses]
    if 2 * len(with_pauses) < len(searched) or not searched:
        return []
    quiet = np.median([each.height(each.pauses) for each in with_pauses])
    active = np.median([each.height(each.contractions) for each in with_pauses])
    usual = _usual_heights(searched, lambda take: take.contractions)
    limit = quiet + _LIKE_REST * (active - quiet)
    return sorted((label for label in usual if usual[label] < limit), key=usual.__getitem__)


def _quiet_label_between_others(searched: Sequence[Searched], subject: Subject) -> str | None:
    """The label of the pauses between cues. Late reactions make their starts loud."""
    cued = (each.trials for each in subject.recordings if len(each.trials) > 2)
    runs = Counter(trial.label for trials in cued for trial in trials)
    usual = _usual_heights(searched, lambda take: [take.trial[:2]])
    if len(usual) < 2:
        return None
    quietest, *others = sorted(usual, key=usual.__getitem__)
    is_between = runs[quietest] >= PAUSE_SHARE * runs.total() > 0
    return quietest if is_between and 2 * usual[quietest] < usual[others[-1]] else None


def _usual_heights(
    searched: Sequence[Searched], part: Callable[[Searched], list[Span]]
) -> dict[str, float]:
    heights: dict[str, list[float]] = defaultdict(list)
    for each in searched:
        heights[each.trial.label].append(each.height(part(each)))
    return {label: float(np.median(own)) for label, own in heights.items()}


def _between(amplitude: Floats, size: int, start: int, stop: int) -> Floats:
    return amplitude[-(-start // size) : stop // size]
