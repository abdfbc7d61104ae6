"""Steps that make the labels follow the muscles. They see the signal, and never a classifier."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

from emgx.core.text import counted
from emgx.core.units import Count
from emgx.core.values import LabelledRecording, Trial
from emgx.datasets.labelling import with_warning
from emgx.datasets.relabelling import RELABELLING, Subject
from emgx.datasets.relabelling.activity import (
    Activity,
    Searched,
    activities,
    classes_like_rest,
    search,
)
from emgx.datasets.trials import laid_over, merged, rests_with_their_movements

_MOST_TAKES_HOLD_REST = 0.85


def _contraction_words(*, count: int | None) -> str:
    expected = f", of which {count} {'was' if count == 1 else 'were'} expected" if count else ""
    return (
        "Each movement's label was kept only on the contractions in its take"
        f"{expected}; they were found from the amplitude of the EMG alone."
    )


def _onset_words() -> str:
    return (
        "The start and the end of each cued movement were moved to where the amplitude of the EMG "
        "rose and fell."
    )


@RELABELLING.register(
    "find_contractions", finds_rest=True, leaves_no_rest=True, words=_contraction_words
)
def find_contractions(
    subject: Subject, *, count: Count | None = None
) -> Iterator[LabelledRecording]:
    """Keep a movement's label only where the muscles work, in takes that run through rest.

    What is quiet becomes `dataset.rest`, or has no label if that is not set. A steady hold stays
    whole. Where a class has one take, its contractions become its repetitions.

    Options:
        count: The number of contractions in each take. A take with another number is named.
    """
    searched: dict[Activity, list[Searched]] = {each: [] for each in activities(subject)}
    trials = [
        (each, t) for each in searched for t in each.labelled.trials if t.label != subject.rest
    ]
    every = search(trials, count)
    for take in every:
        searched[take.activity].append(take)
    like_rest = classes_like_rest(every, subject)
    usual_share = median([each.kept for each in every] or [1])
    alone = _classes_with_one_take(subject)
    for activity, own in searched.items():
        labelled, recording = activity.labelled, activity.labelled.recording
        contractions = []
        for each in own:
            for number, (start, stop) in enumerate(each.contractions, 1):
                is_counted = each.trial.label in alone and len(each.contractions) > 1
                repetition = str(number) if is_counted else each.trial.repetition
                contractions.append(Trial(start, stop, each.trial.label, repetition))
            for warning in _doubts(each, count, like_rest, usual_share):
                recording = with_warning(recording, *warning)
        yield _relabelled(replace(labelled, recording=recording), contractions, subject.rest)


@RELABELLING.register("align_to_onsets", finds_rest=True, words=_onset_words)
def align_to_onsets(subject: Subject) -> Iterator[LabelledRecording]:
    """Move the edges of each cued trial to where the muscles start and stop.

    What is quiet becomes `dataset.rest`, or has no label if that is not set. Every cue stays one
    trial, even if no reaction to it is found.
    """
    for activity in activities(subject):
        labelled, recording = activity.labelled, activity.labelled.recording
        cues = [trial for trial in labelled.trials if trial.label != subject.rest]
        if not cues or not len(activity.amplitude):
            yield labelled
            continue
        spans, missed = activity.reactions(cues)
        moved = [
            cue._replace(start=start, stop=stop)
            for cue, (start, stop) in zip(cues, spans, strict=True)
        ]
        for index in missed:
            topic = "Some cues show no reaction; they keep their label, and move with the others"
            recording = with_warning(recording, "no_reaction", topic, _named(labelled, cues[index]))
        if lost := sum(each.start == each.stop for each in moved):
            topic = "Cues whose reaction would lie outside the recording are left out"
            recording = with_warning(recording, "trials_lost", topic, counted(lost, "trial"))
        kept = [each for each in moved if each.start < each.stop]
        yield _relabelled(replace(labelled, recording=recording), kept, subject.rest)


def _relabelled(
    labelled: LabelledRecording, movements: list[Trial], rest: str | None
) -> LabelledRecording:
    """The recording with these movements. What else had a label is now rest, if there is rest."""
    if not movements:
        return replace(labelled, trials=tuple(t for t in labelled.trials if t.label == rest))
    beneath = [trial._replace(label=rest) for trial in labelled.trials] if rest else []
    trials = rests_with_their_movements(laid_over(movements, beneath), rest)
    return replace(labelled, trials=tuple(merged(trials)))


def _classes_with_one_take(subject: Subject) -> set[str]:
    """In the chosen sessions. Merged classes count as one take, if each of them had one."""
    takes: dict[str, set[tuple[str, str]]] = defaultdict(set)
    for labelled in subject.recordings:
        if subject.sessions is None or labelled.session in subject.sessions:
            for trial in labelled.trials:
                takes[trial.label].add((labelled.session, trial.repetition))
    return {label for label, own in takes.items() if len(own) == 1}


def _doubts(
    take: Searched, count: int | None, like_rest: Sequence[str], usual_share: float
) -> Iterator[tuple[str, str, str]]:
    """The code, the topic and the details of each warning about a take.

    `usual_share` is how much of the subject's usual take is contraction.
    """
    name, found = _named(take.activity.labelled, take.trial), len(take.contractions)
    if count is not None and found != count:
        topic = f"Takes do not hold the {counted(count, 'contraction')} that count gives"
        details = f"{found} found" if take.pauses else "one steady hold"
        yield "contraction_count", topic, f"{name}: {details}"
    if take.trial.label in like_rest:
        topic = (
            f"The class '{take.trial.label}' is as quiet as the pauses of the other classes. If it "
            "is rest, name it in dataset.rest; if not, look at it with `emgx inspect CONFIG --plot`"
        )
        yield "class_like_rest", topic, ""
    elif take.is_overruled:
        topic = "Takes with a burst among steady holds are taken for holds too, and stay whole"
        yield "burst_in_hold", topic, name
    elif not take.pauses and usual_share < _MOST_TAKES_HOLD_REST and count in (None, 1):
        yield "no_rest_found", "No rest was found in some takes, so they stay whole", name
    elif take.kept < usual_share / 4:
        topic = "Some takes keep their label for far less of their time than the others do"
        yield "little_kept", topic, f"{name}: {take.kept:.0%}"


def _named(labelled: LabelledRecording, trial: Trial) -> str:
    repetition = f", repetition {trial.repetition}" if len(labelled.trials) > 1 else ""
    return f"class {trial.label}{repetition}"
