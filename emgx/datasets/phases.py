"""Phases, such as stance and swing: each lasts from one event to the next event of another name."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median_low
from typing import Annotated, NamedTuple

from pydantic import BeforeValidator

from emgx.core.errors import EmgxError, SettingError
from emgx.core.text import counted, listing, natural_sorted, unknown
from emgx.core.units import Name
from emgx.core.values import Recording, Trial
from emgx.datasets.events import Mark, stretches
from emgx.datasets.labelling import with_warning
from emgx.datasets.takes import Take
from emgx.signal.strides import LONGEST_OVER_TYPICAL, foot_event

# A phase is a part of a stride. The margin is for a stride that is slower than the others.
_MOST_STRIDES_IN_PHASE = 1.25
# If only the steps on a force plate are marked, the events alone suggest far longer strides.
_SLOWEST_STRIDE_SECONDS = 3.0


def _two_events_each(written: object) -> object:
    example = "as in {stance: [RHS, RTO], swing: [RTO, RHS]}"
    if not isinstance(written, dict) or not written:
        raise ValueError(f"found {written!r}; give each phase a name and two events, {example}")
    for name, events in written.items():
        if not str(name).strip():
            raise ValueError(f"a phase has no name; give each a name and two events, {example}")
        if not isinstance(events, list | tuple) or len(events) != 2:
            raise ValueError(
                f"the phase '{name}' has {events!r}; give the event that starts it and the event "
                f"that ends it, {example}"
            )
        if _plain(str(events[0])) == _plain(str(events[1])):
            raise ValueError(
                f"the phase '{name}' starts and ends with '{events[0]}'; give two different "
                f"events, {example}"
            )
    return written


Phases = Annotated[dict[Name, list[Name]], BeforeValidator(_two_events_each)]


class TakesAndEvents(NamedTuple):
    """A file's takes, and the events from which their labels were made."""

    takes: list[Take]
    events: list[Mark]


def phase_trials(
    recording: Recording, events: Sequence[Mark], phases: Phases
) -> tuple[Recording, list[Trial]]:
    """A trial for each phase that the events mark, and warnings about those that they do not.

    The time outside the phases has no label.
    """
    if not events:
        return with_warning(recording, "no_events", "Recordings with no events are left out"), []
    stride = _typical_stride(events, phases, recording.rate)
    spans: list[Mark] = []
    broken, absent = [], []
    for name, (first, last) in phases.items():
        own, lost = _spans(name, _called(first, events), _called(last, events), stride)
        spans += own
        broken += [f"{lost} of {lost + len(own)} for {name}"] if lost else []
        absent += [] if own else [name]
    _refuse_overlap(spans)
    if broken:
        note = "Phases in which an event seems to be missing are left out"
        recording = with_warning(recording, "phase_event_missing", note, listing(broken))
    if not spans:
        note = "Recordings whose events mark none of the phases are left out"
        names = listing(natural_sorted(event.name for event in events), 6)
        recording = with_warning(recording, "no_phases", note, f"its events are {names}")
    elif absent:
        note = "In some recordings, the events never mark one of the phases"
        recording = with_warning(recording, "phase_absent", note, listing(absent))
    return stretches(recording, spans, duration=None, rest=None)


def check_phases(phases: Phases, files: Iterable[Callable[[], TakesAndEvents]]) -> None:
    """Refuse an event that no file has, and phases that no file marks.

    Each of `files` reads one file. They are read only until all the events have been seen.
    """
    unseen = list(dict.fromkeys(name for pair in phases.values() for name in pair))
    known: set[str] = set()
    errors, has_phases = [], False
    for read in files:
        try:
            takes, events = read()
        except EmgxError as error:  # the file may be of a subject whom the config leaves out
            errors.append(error)
            continue
        unseen = [name for name in unseen if not _called(name, events)]
        known.update(event.name for event in events if event.label)
        has_phases |= any(take.labels for take in takes)
        if has_phases and not unseen:
            return
    if errors:
        raise errors[0]
    if not known:
        problem = "no recording holds events, or has a table of events beside it"
    elif unseen:
        problem = unknown("event", unseen[0], natural_sorted(known))
    else:
        problem = "in no recording is the first event of a phase followed by its second event"
    code = "unknown_event" if known and unseen else "no_phases"
    raise SettingError(problem, ("dataset", "phases"), code=code)


def with_repetitions(takes: Sequence[Take], phases: Phases) -> Iterator[Take]:
    """One subject's takes, with a repetition for the phases that were given none.

    The repetition is the walk. If the subject has only one walk, it is the stride.
    """
    walks = list(dict.fromkeys(_walk(take) for take in takes if take.labels))
    strides = 0
    for take in takes:
        trials = take.labels if isinstance(take.labels, list) else []
        is_given = "repetition" in take.fields or take.repetitions is not None
        if not trials or is_given or any(trial.repetition for trial in trials):
            yield take
        elif len(walks) > 1:
            yield replace(take, repetitions=str(walks.index(_walk(take)) + 1))
        else:
            trials = _by_stride(trials, phases, strides)
            strides = int(trials[-1].repetition)
            yield replace(take, labels=trials)


def _plain(name: str) -> str:
    """The same text for `Foot Strike`, `foot_strike` and `FootStrike`. A minus sign stays."""
    return re.sub(r"[\s_]+|(?<=\w)-", "", name.casefold())


def _called(name: str, events: Iterable[Mark]) -> list[Mark]:
    """The events of that name. A label that names its foot, as `RHS` does, needs no context."""

    def names(event: Mark) -> list[str]:
        foot = foot_event(event.label)
        return [event.name, event.label] if foot and foot.side else [event.name]

    wanted = _plain(name)
    return [event for event in events if wanted in map(_plain, names(event))]


def _typical_stride(events: Sequence[Mark], phases: Phases, rate: float | None) -> float:
    """The usual number of samples until an event comes again. The other foot's events count too."""
    named = {each for pair in phases.values() for name in pair for each in _called(name, events)}
    of_feet = {event for event in events if foot_event(event.label)}
    if named.isdisjoint(of_feet):  # other phases, such as a grasp, need not come in a rhythm
        return math.inf
    times = defaultdict(set)
    for event in named | of_feet:
        times[_plain(event.name)].add(event.start)
    periods = sorted(b - a for own in times.values() for a, b in pairwise(sorted(own)))
    # In a short walk, most periods may hide a missing event.
    periods = [each for each in periods if each < LONGEST_OVER_TYPICAL * periods[len(periods) // 4]]
    slowest = _SLOWEST_STRIDE_SECONDS * rate if rate and named <= of_feet else math.inf
    return min(median_low(periods), slowest) if periods else slowest


def _spans(
    label: str, starts: Sequence[Mark], stops: Sequence[Mark], stride: float
) -> tuple[list[Mark], int]:
    """Each span from a start to the next stop, and the number that a missing event spoils.

    Where one event is missing, the other comes twice in a row. Where both are missing, the span is
    too long by a stride.
    """
    repetitions = {event.start: event.repetition for event in starts}
    edges = sorted({(e.start, "start") for e in starts} | {(e.start, "stop") for e in stops})
    spans, lost = [], 0
    for (start, edge), (stop, next_edge) in pairwise(edges):
        if edge == next_edge:
            lost += 1
        elif edge == "start" and start < stop:
            spans.append(Mark(start, stop, label, repetitions[start]))
    if not spans:
        return [], lost
    typical = median_low(span.stop - span.start for span in spans)
    longest = min(typical + (LONGEST_OVER_TYPICAL - 1) * stride, _MOST_STRIDES_IN_PHASE * stride)
    whole = [span for span in spans if span.stop - span.start < longest]
    return whole, lost + len(spans) - len(whole)


def _refuse_overlap(spans: Sequence[Mark]) -> None:
    for first, second in pairwise(sorted(spans)):
        if second.start < first.stop:
            shared = counted(min(first.stop, second.stop) - second.start, "sample")
            raise EmgxError(
                f"the phases '{first.label}' and '{second.label}' overlap for {shared} from sample "
                f"{second.start:,}, but a sample can have only one class. In dataset.phases, give "
                "the phases of one leg, or make the time that they share a phase of its own.",
                code="phases_overlap",
            )


def _walk(take: Take) -> object:
    """Equal for the stretches of one take, and for its export in another format."""
    return take.path.with_suffix(""), take.number


def _by_stride(trials: Sequence[Trial], phases: Phases, before: int) -> list[Trial]:
    """The trials, with their strides numbered on from `before`.

    A stride starts at a foot strike, or with other events, at the phase that comes first.
    """
    feet = ((trial.label, foot_event(phases[trial.label][0])) for trial in trials)
    opening = next((name for name, foot in feet if foot and foot.kind == "strike"), trials[0].label)
    numbered: list[Trial] = []
    number, in_stride = before, set[str]()
    for trial in trials:
        if not numbered or trial.label == opening or trial.label in in_stride:
            number, in_stride = number + 1, set()
        in_stride.add(trial.label)
        numbered.append(trial._replace(repetition=str(number)))
    return numbered
