"""How much of the signal the steps gave another label, or left out."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from emgx.core.values import Array, Integers, LabelledRecording, Trial
from emgx.datasets.selection import chosen_trials
from emgx.datasets.settings import Selection


class Changes(NamedTuple):
    """The seconds are NaN where a rate is unknown.

    `labelled` counts the samples that had a label before the steps or after them, and `changed`
    counts those among them that were relabelled or left out.
    """

    relabelled_seconds: float = 0.0
    left_out_seconds: float = 0.0
    changed: int = 0
    labelled: int = 0

    def columns(self) -> dict[str, float]:
        """For a table of results."""
        return {
            "relabelled_seconds": self.relabelled_seconds,
            "left_out_seconds": self.left_out_seconds,
            "changed_by_relabelling": 100 * self.changed / max(self.labelled, 1),
        }


def total(parts: Iterable[Changes]) -> Changes:
    return Changes(*map(sum, zip(*parts, strict=True)))


def changes_in(recordings: Sequence[LabelledRecording], selection: Selection) -> Changes:
    """Over the chosen sessions and classes. Signal that goes to an excluded class is left out.

    All repetitions count, since a step may number them anew.
    """
    if not any(each.origin and each.origin.steps for each in recordings):
        return Changes()
    selection = replace(selection, repetitions=None)
    parts = []
    for labelled in recordings:
        before = chosen_trials(as_stated(labelled), selection)
        after = chosen_trials(labelled, selection)
        edges = np.unique([trial[:2] for trial in (*before, *after)]).astype(np.int64)
        old, new = (_labels_at(edges[:-1], trials) for trials in (before, after))
        relabelled, left_out, either = (
            int(np.diff(edges)[mask].sum())
            for mask in ((new != old) & (new != ""), (new != old) & (new == ""), old + new != "")
        )
        rate = labelled.recording.rate or np.nan
        parts.append(Changes(relabelled / rate, left_out / rate, relabelled + left_out, either))
    return total(parts)


def with_chosen_origin(labelled: LabelledRecording, selection: Selection) -> LabelledRecording:
    """So that what a selection has left out is not later counted as left out by a step."""
    if labelled.origin is None:
        return labelled
    trials = chosen_trials(as_stated(labelled), replace(selection, repetitions=None))
    return replace(labelled, origin=labelled.origin._replace(trials=trials))


def stated_starts(labelled: LabelledRecording) -> list[int]:
    """For each trial, where the stated trial of its class that it was cut from starts, or -1.

    Samples are counted through the file, since several stretches of one take are compared.
    """
    stated = as_stated(labelled).trials
    starts = [trial.start for trial in stated]

    def start_of(trial: Trial) -> int:
        at = bisect_right(starts, (trial.start + trial.stop) // 2) - 1
        is_cut_from = at >= 0 and stated[at].label == trial.label and trial.stop <= stated[at].stop
        return int(labelled.offset + starts[at]) if is_cut_from else -1

    return [start_of(trial) for trial in labelled.trials]


def as_stated(labelled: LabelledRecording) -> LabelledRecording:
    """The recording with the trials that it had before the steps."""
    return replace(labelled, trials=labelled.origin.trials) if labelled.origin else labelled


def _labels_at(samples: Integers, trials: Sequence[Trial]) -> Array:
    """The label of each of these samples, or the empty text."""
    labels = np.full(len(samples), "", dtype=object)
    for start, stop, label, _ in trials:
        labels[np.searchsorted(samples, start) : np.searchsorted(samples, stop)] = label
    return labels
