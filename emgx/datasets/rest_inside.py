"""How much of the trials that are labelled as movements is plainly rest. No label is changed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from emgx.core.notices import Notice
from emgx.core.text import subject_called
from emgx.core.values import LabelledRecording, spread
from emgx.datasets.relabelling import Subject
from emgx.datasets.relabelling.activity import Searched, activities, classes_like_rest, search
from emgx.datasets.selection import chosen_trials
from emgx.datasets.settings import Dataset

# Shares of the movements' time. Less rest than PLAIN is the usual cost of reacting to a prompt.
NOTICEABLE, PLAIN, PLAIN_IN_ONE_SUBJECT = 0.1, 0.2, 0.35
# Every run makes this check, so it looks at a few trials first, and at all only if it must.
_FIRST_LOOK = 12
# In seconds: the longest stride, and the longest trial that holds one quick gesture.
_CYCLE, _BRIEF_TRIAL = 1.6, 2.2


class RestInside(NamedTuple):
    """One subject's movement trials: how many `samples` they have, and the `share` that is rest.

    `cued` is the part of that rest which lies around single contractions, in recordings that hold
    other trials too. `brief` is the part that lies in trials of short gestures.
    """

    samples: int = 0
    share: float = 0.0
    cued: float = 0.0
    brief: float = 0.0
    like_rest: Sequence[str] = ()


def rest_inside(recordings: Sequence[LabelledRecording], dataset: Dataset) -> RestInside:
    if not dataset.labels_movements:
        return RestInside()
    movements = {
        labelled: [t for t in chosen_trials(labelled, dataset.selection) if t.label != dataset.rest]
        for labelled in recordings
    }
    samples = sum(trial.stop - trial.start for own in movements.values() for trial in own)
    sessions = {labelled.session for labelled, own in movements.items() if own}
    used = [each for each in recordings if each.session in sessions and each.trials]
    subject = Subject(used, dataset.rest, dataset.selection.channels)

    def look(subject: Subject, most: int) -> RestInside:
        trials = [
            (activity, trial)
            for activity in activities(subject)
            for trial in movements[activity.labelled]
        ]
        searched = search(spread(trials, most))
        return _summed(searched, classes_like_rest(searched, subject), subject.rest)._replace(
            samples=samples
        )

    first = look(replace(subject, recordings=spread(used, _FIRST_LOOK)), _FIRST_LOOK)
    count = sum(map(len, movements.values()))
    is_settled = first.share < NOTICEABLE or max(count, len(used)) <= _FIRST_LOOK
    return first if is_settled else look(subject, count)


def overall(subjects: Sequence[RestInside]) -> RestInside:
    """The subjects together. A class is like rest if it is so for most of them."""
    samples = sum(each.samples for each in subjects)
    quiet = [each.share * each.samples for each in subjects]
    if not any(quiet):
        return RestInside(samples)
    named = [label for each in subjects for label in each.like_rest]
    cued, brief = np.average([(each.cued, each.brief) for each in subjects], 0, quiet).tolist()
    like_rest = [label for label in dict.fromkeys(named) if 2 * named.count(label) >= len(subjects)]
    return RestInside(samples, sum(quiet) / samples, cued, brief, like_rest)


def remedy(found: RestInside) -> str:
    """The step that suits."""
    return "align_to_onsets" if found.cued > 0.5 else "find_contractions"


def rest_notices(subjects: Mapping[str, RestInside]) -> Iterator[Notice]:
    together = overall(list(subjects.values()))
    advice = (
        f"To correct the labels, add this to the dataset section: relabel: [{remedy(together)}]"
    )
    if together.brief > 0.5:
        advice += ". If each trial is one short gesture, window: trial may suit the data better"
    if together.share >= PLAIN:
        yield Notice(
            f"{together.share:.0%} of the time in the movement trials is rest, yet it is trained "
            f"on and scored as the movement. {advice}",
            code="rest_inside",
        )
        return
    for name, found in subjects.items():
        if found.share >= PLAIN_IN_ONE_SUBJECT:
            yield Notice(
                "Some subjects' movement trials are part rest, which is trained on and scored as "
                f"the movement. {advice}. The share of rest",
                f"{found.share:.0%} in {subject_called(name)}",
                code="rest_inside",
            )


def _summed(searched: Sequence[Searched], like_rest: list[str], rest: str | None) -> RestInside:
    movements = [each for each in searched if each.trial.label not in like_rest]
    quiet = {each: sum(stop - start for start, stop in each.pauses) for each in movements}
    with_pauses = [each for each in movements if quiet[each]]
    if not with_pauses or 2 * sum(map(_is_all_rhythm, with_pauses)) >= len(with_pauses):
        return RestInside(like_rest=like_rest)
    single = [each for each in with_pauses if len(each.contractions) == 1]
    cued = [each for each in single if len(each.activity.labelled.trials) > 1]
    between_pauses = {
        each for each in cued if _has_pauses(each.activity.labelled, [rest, *like_rest])
    }
    brief = [each for each in with_pauses if each not in between_pauses and _is_brief(each)]
    inside, whole = (
        sum(quiet.values()),
        sum(each.trial.stop - each.trial.start for each in movements),
    )
    cued_part, brief_part = (sum(quiet[each] for each in own) / inside for own in (cued, brief))
    return RestInside(0, inside / whole, cued_part, brief_part, like_rest)


def _has_pauses(labelled: LabelledRecording, rests: Sequence[str | None]) -> bool:
    return any(a.label in rests or a.stop < b.start for a, b in pairwise(labelled.trials))


def _is_rhythm(take: Searched) -> bool:
    """In a walk, or in chewing, the pause in every cycle is part of the movement."""
    cycle = _CYCLE * (take.activity.labelled.recording.rate or 0)
    onsets, lengths = np.diff([start for start, _ in take.contractions]), np.diff(take.contractions)
    return bool(len(onsets) and max(np.median(onsets), 2 * np.median(lengths)) < cycle)


def _is_all_rhythm(take: Searched) -> bool:
    cycle = _CYCLE * (take.activity.labelled.recording.rate or 0)
    return _is_rhythm(take) and all(stop - start < cycle for start, stop in take.pauses)


def _is_brief(take: Searched) -> bool:
    longest = _BRIEF_TRIAL * (take.activity.labelled.recording.rate or 0)
    return take.trial.stop - take.trial.start <= longest or _is_rhythm(take)
