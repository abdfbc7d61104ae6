"""How much of the trials that are labelled as movements is plainly rest. No label is changed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import median
from typing import NamedTuple

from emgx.core.notices import Notice
from emgx.core.text import subject_called
from emgx.core.values import LabelledRecording, spread
from emgx.datasets.relabelling import Subject
from emgx.datasets.relabelling.activity import Searched, activities, classes_like_rest
from emgx.datasets.selection import chosen_trials
from emgx.datasets.settings import Dataset

# Shares of the movements' time. Less rest than PLAIN is the usual cost of reacting to a prompt.
NOTICEABLE, PLAIN, PLAIN_IN_ONE_SUBJECT = 0.1, 0.2, 0.35
# Every run makes this check, so it looks at a few trials first, and at all only if it must.
_FIRST_LOOK = 12


class RestInside(NamedTuple):
    """One subject's movement trials. `samples` counts them all, and the others are of those seen.

    `cued` is the share of the rest that lies around single contractions, in recordings that hold
    other trials too. `contractions` is their usual number in a trial, and `contraction_frames`
    their usual length.
    """

    samples: int = 0
    share: float = 0.0
    cued: float = 0.0
    contractions: float = 0.0
    contraction_frames: float = 0.0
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
        searched = [Searched(a, t, a.contractions(t)) for a, t in spread(trials, most)]
        return _summed(searched, classes_like_rest(searched, subject))._replace(samples=samples)

    by_class = sorted(used, key=lambda each: each.trials[0].label)
    first = look(replace(subject, recordings=spread(by_class, _FIRST_LOOK)), _FIRST_LOOK)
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
    return RestInside(
        samples,
        sum(quiet) / samples,
        sum(each.cued * own for each, own in zip(subjects, quiet, strict=True)) / sum(quiet),
        median(each.contractions for each in subjects if each.share),
        median(each.contraction_frames for each in subjects if each.share),
        [label for label in dict.fromkeys(named) if 2 * named.count(label) >= len(subjects)],
    )


def remedy(found: RestInside) -> str:
    """The step that suits."""
    return "align_to_onsets" if found.cued > 0.5 else "find_contractions"


def rest_notices(subjects: Mapping[str, RestInside]) -> Iterator[Notice]:
    together = overall(list(subjects.values()))
    advice = (
        f"To correct the labels, add this to the dataset section: relabel: [{remedy(together)}]"
    )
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


def _summed(searched: Sequence[Searched], like_rest: list[str]) -> RestInside:
    movements = [each for each in searched if each.trial.label not in like_rest]
    quiet = {each: sum(stop - start for start, stop in each.pauses) for each in movements}
    if not any(quiet.values()):
        return RestInside()
    cued = [
        each
        for each in movements
        if len(each.contractions) == 1 and len(each.activity.labelled.trials) > 1
    ]
    return RestInside(
        0,
        sum(quiet.values()) / sum(each.trial.stop - each.trial.start for each in movements),
        sum(quiet[each] for each in cued) / sum(quiet.values()),
        median(len(each.contractions) for each in movements),
        median(
            (stop - start) / each.activity.size
            for each in movements
            for start, stop in each.contractions
        ),
        like_rest,
    )
