"""From events and trigger pulses to labelled stretches."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.text import listing, natural_sorted
from emgx.core.units import to_samples
from emgx.core.values import Array, Recording, Trial
from emgx.datasets.labelling import as_text, with_warning

LONGEST_PULSE_SECONDS = 0.1
_LONGEST_PULSE_SAMPLES = 10
_LARGEST_SHARE_OF_PULSES = 0.1


class Mark(NamedTuple):
    """An event, in samples. One that does not say how long it lasts has `stop` equal to `start`."""

    start: int
    stop: int
    label: str
    repetition: str = ""
    context: str = ""

    @property
    def name(self) -> str:
        """The label with its context, as in `Right Foot Strike`."""
        return f"{self.context} {self.label}".strip()


def rate_for_times(recording: Recording) -> float:
    if recording.rate is None:
        raise EmgxError("its labels are given by time, but it states no rate; give dataset.rate")
    return recording.rate


def own_events(recording: Recording) -> list[Mark]:
    """The events that the file itself holds."""
    rate = rate_for_times(recording)
    durations = recording.event_durations or [0.0] * len(recording.events)
    return [
        Mark(round(time * rate), round((time + duration) * rate), as_text(label), "", as_text(side))
        for (time, label, side), duration in zip(recording.events, durations, strict=True)
        if label.strip()
    ]


def pulses(codes: Array, rate: float | None, *, surely: bool) -> list[Mark] | None:
    """The onsets in a trigger channel that idles at 0, or None if its codes last as labels do."""
    if codes.dtype.kind not in "fiu" and not surely:
        return None
    idle = (codes == "") | (codes == "0") if codes.dtype.kind in "OU" else ~(np.abs(codes) > 0)
    changes = (codes[1:] != codes[:-1]) & ~(idle[1:] & idle[:-1])
    edges = np.concatenate([[0], np.flatnonzero(changes) + 1, [len(codes)]])
    active = ~idle[edges[:-1]]
    longest = LONGEST_PULSE_SECONDS * rate if rate else _LONGEST_PULSE_SAMPLES
    brief = active.any() and np.diff(edges)[active].max() <= longest
    if not surely and not (brief and np.mean(~idle) <= _LARGEST_SHARE_OF_PULSES):
        return None
    return [Mark(at, at, as_text(codes[at])) for at in edges[:-1][active].tolist()]


def stretches(
    recording: Recording, marks: Sequence[Mark], duration: int | str | None, rest: str | None
) -> tuple[Recording, list[Trial]]:
    """The marks as stretches that lie within the recording and do not overlap.

    Where `rest` is set and no mark has that label, all between the stretches is rest.
    """
    samples = len(recording.signal)
    recording, marks = _lasting(
        recording, sorted(marks, key=lambda m: (m.start, -m.stop)), duration
    )
    if marks and all(mark.start >= samples or mark.stop <= 0 for mark in marks):
        raise EmgxError(
            f"it has {samples:,} samples, and all its events lie outside them (the first at "
            f"{marks[0].start:,}); check the rate, and that times count from the first sample"
        )
    if any(mark.start >= samples or mark.stop > samples + 1 or mark.start < 0 for mark in marks):
        note = "Events that reach outside the recording are cut short or left out"
        recording = with_warning(recording, "events_outside", note)
    # Rounding to samples may make neighbours overlap by one.
    if any(first.stop > second.start + 1 for first, second in pairwise(marks)):
        note = "Events overlap, so each ends where the next begins"
        recording = with_warning(recording, "events_overlap", note)
    limits = [*(mark.start for mark in marks[1:]), samples]
    cut = (
        Trial(max(start, 0), min(stop, limit, samples), label, repetition)
        for (start, stop, label, repetition, _), limit in zip(marks, limits, strict=False)
    )
    trials = [trial for trial in cut if trial.start < trial.stop and trial.label]
    if trials and rest is not None and all(trial.label != rest for trial in trials):
        edges = [0, *(edge for trial in trials for edge in trial[:2]), samples]
        gaps = zip(edges[::2], edges[1::2], strict=True)
        trials = sorted([*trials, *(Trial(a, b, rest, "") for a, b in gaps if a < b)])
    return recording, trials


def _lasting(
    recording: Recording, marks: list[Mark], duration: int | str | None
) -> tuple[Recording, list[Mark]]:
    """The marks, each with a length."""
    moments = [mark for mark in marks if mark.stop <= mark.start]
    if not moments:
        return recording, marks
    if duration is not None:
        length = to_samples(duration, recording.rate)
        lasting = [m._replace(stop=m.start + length) if m.stop <= m.start else m for m in marks]
        return recording, lasting
    if len(moments) < len(marks):
        names = listing(natural_sorted(mark.label for mark in moments), 4)
        note = "Events with no duration are left out, unless dataset.duration gives one"
        recording = with_warning(recording, "moments_left_out", note, names)
        return recording, [mark for mark in marks if mark.stop > mark.start]
    stops = [*(mark.start for mark in marks[1:]), len(recording.signal)]
    note = "Each label lasts from its event or pulse until the next; dataset.duration sets a length"
    recording = with_warning(recording, "labels_last_until_next", note)
    return recording, [mark._replace(stop=stop) for mark, stop in zip(marks, stops, strict=True)]
