"""Steps that move the edges of every trial by a fixed time."""

from collections.abc import Iterator
from dataclasses import replace

from emgx.core.errors import naming
from emgx.core.text import counted
from emgx.core.units import Offset, SignedOffset, offset_in_samples, offset_text
from emgx.core.values import LabelledRecording, Trial
from emgx.datasets.labelling import with_warning
from emgx.datasets.relabelling import RELABELLING, Subject


def _shift_words(*, by: int | str) -> str:
    direction = "earlier" if str(by).startswith("-") else "later"
    return f"Every label was moved {offset_text(by)} {direction}."


def _trim_words(*, start: int | str, stop: int | str) -> str:
    ends = [
        f"the {end} {offset_text(cut)}" for end, cut in (("first", start), ("last", stop)) if cut
    ]
    return f"Of every trial, {' and '.join(ends) or 'nothing'} was left out."


@RELABELLING.register("shift", words=_shift_words)
def shift(subject: Subject, *, by: SignedOffset) -> Iterator[LabelledRecording]:
    """Move every label by one time, such as the usual time to react to a prompt.

    Rest that reached an end of its recording still reaches it.

    Options:
        by: How much later, as in 300ms. A negative time is earlier.
    """
    for labelled in subject.recordings:
        with naming(labelled.name):
            samples = offset_in_samples(by, labelled.recording.rate)
        end = len(labelled.recording.signal)
        moved = []
        for trial in labelled.trials:
            start, stop = trial.start + samples, trial.stop + samples
            if trial.label == subject.rest:
                start, stop = start if trial.start else 0, stop if trial.stop < end else end
            moved.append(trial._replace(start=max(start, 0), stop=min(stop, end)))
        yield _without_empty(labelled, moved, "Trials that shift moves out of their recording")


@RELABELLING.register("trim", words=_trim_words)
def trim(subject: Subject, *, start: Offset = 0, stop: Offset = 0) -> Iterator[LabelledRecording]:
    """Leave out the start and the end of every trial, those of rest too.

    Options:
        start: How much to cut from the start, as in 500ms.
        stop: How much to cut from the end.
    """
    for labelled in subject.recordings:
        with naming(labelled.name):
            first, last = (offset_in_samples(cut, labelled.recording.rate) for cut in (start, stop))
        cut = [t._replace(start=t.start + first, stop=t.stop - last) for t in labelled.trials]
        yield _without_empty(labelled, cut, "Trials that are shorter than what trim cuts off")


def _without_empty(labelled: LabelledRecording, trials: list[Trial], who: str) -> LabelledRecording:
    kept, recording = tuple(each for each in trials if each.start < each.stop), labelled.recording
    if lost := len(trials) - len(kept):
        topic = f"{who} are left out"
        recording = with_warning(recording, "trials_lost", topic, counted(lost, "trial"))
    return replace(labelled, recording=recording, trials=kept)
