"""The one stretch of activity that answers each cue of a recording. Times are in frames."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from emgx.core.values import Floats, Integers
from emgx.signal.contractions import contractions_in
from emgx.signal.levels import (
    COST,
    LEAST_CONTRAST,
    ROUNDS,
    SOFTENING,
    Floor,
    Span,
    as_mask,
    fit_levels,
    relative_to_quiet,
    upper_level,
)

# How far a reaction is sought before and after its cue.
_EARLIEST, _LATEST = 8, 30
# What an edge pays for each frame that it lies from the usual delay.
_UNUSUAL_EDGE = 0.5
# A cue already says that a contraction is there, so a higher threshold loses none.
_CUED_SHIFT = 0.05
# Of the delays that fit within this share of the best, the smallest is taken.
_AS_GOOD = 0.02


def reactions_to(
    cues: Sequence[Span], labels: Sequence[str], amplitude: Floats, floor: Floor
) -> tuple[list[Span], list[int]]:
    """One stretch of activity for each cue of a recording, and the cues that show none.

    Those cues, and edges between two movements with no pause, move by the recording's usual delay.
    """
    relative, end = relative_to_quiet(amplitude), len(amplitude)
    delay = _usual_delay(relative, cues)
    expected = _moved(cues, delay, end)
    borders = [0, *((first[1] + second[0]) // 2 for first, second in pairwise(expected)), end]
    windows = np.column_stack(
        [
            np.maximum(borders[:-1], expected[:, 0] - _LATEST),
            np.minimum(borders[1:], expected[:, 1] + _LATEST),
        ]
    )
    reactions: list[Span] = [(start, stop) for start, stop in expected.tolist()]
    missed = []
    for label in dict.fromkeys(labels):
        own = [at for at, each in enumerate(labels) if each == label and np.ptp(expected[at])]
        if np.diff(expected[own]).sum() < 0.9 * np.diff(windows[own]).sum():
            lead = _EARLIEST + max(delay, 0)
            found = _reactions_between_pauses(amplitude, expected[own], windows[own], lead)
        else:  # with no pause to learn from, a cue is a take that may start or end at rest
            found = [_whole_activity(amplitude, floor, *windows[at]) for at in own]
        for at, span in zip(own, found, strict=True):
            reactions[at] = span or reactions[at]
            missed += [at] * (span is None)
    if len(missed) == len(cues):  # then the delay rests on nothing
        return [(start, stop) for start, stop in cues], sorted(missed)
    return reactions, sorted(missed)


def _usual_delay(relative: Floats, cues: Sequence[Span]) -> int:
    """The shift of all the edges that fits the recording best.

    With pauses, that puts the most activity inside the cues. Without, it makes each cue most even.
    """
    end = len(relative)
    edges = np.setdiff1d(np.ravel(cues), [0, end])
    logs = np.log(relative + SOFTENING)
    total = np.vstack([np.zeros(logs.shape[1]), np.cumsum(logs - logs.mean(axis=0), axis=0)])

    # Only what is above the mean counts, so that a tense pause does not attract the cues.
    loud = np.concatenate([[0], np.cumsum(np.maximum(np.diff(total.sum(axis=1)), 0))])

    def inside(delay: int) -> float:
        return float(np.diff(loud[_moved(cues, delay, end)]).sum())

    def evenness(delay: int) -> float:
        cuts = np.unique(np.clip([0, *(edges + delay), end], 0, end))
        return float((np.square(np.diff(total[cuts], axis=0)).sum(axis=1) / np.diff(cuts)).sum())

    paused = [before[1] < after[0] for before, after in pairwise(cues)] or [len(edges) > 0]
    fit = inside if 2 * sum(paused) > len(paused) else evenness
    # A delay of a whole round would give each cue the reaction to its neighbour.
    round_ = int(np.median(np.diff([start for start, _ in cues]))) if len(cues) > 1 else end
    delays = range(-min(_LATEST, round_ // 4), min(2 * _LATEST, 2 * round_ // 3) + 1)
    fits = {delay: fit(delay) for delay in sorted(delays, key=abs)}
    best = max(fits.values())
    return next(delay for delay, each in fits.items() if each >= best - _AS_GOOD * abs(best))


def _moved(cues: Sequence[Span], delay: int, end: int) -> Integers:
    """An edge at an end of the recording is no cue's own, so it stays."""
    edges = np.array(cues)
    return np.clip(np.where((edges == 0) | (edges == end), edges, edges + delay), 0, end)


def _whole_activity(amplitude: Floats, floor: Floor, start: int, stop: int) -> Span:
    spans = contractions_in(amplitude[start:stop], floor)
    return int(start + spans[0][0]), int(start + spans[-1][1])


def _reactions_between_pauses(
    amplitude: Floats, cues: Integers, windows: Integers, lead: int
) -> list[Span | None]:
    """For the cues of one movement, which share their levels and their usual delays.

    A reaction lies within its window, and starts at most `lead` frames before its cue.
    """
    relative = relative_to_quiet(np.concatenate([amplitude[start:stop] for start, stop in windows]))
    borders = np.concatenate([[0], np.cumsum(np.diff(windows))])
    offsets = (borders[:-1] - windows[:, 0])[:, None]
    spans = expected = cues = cues + offsets
    searched = np.column_stack([np.maximum(borders[:-1], cues[:, 0] - lead), borders[1:]])
    for round_number in range(ROUNDS + 1):
        levels = fit_levels(relative, as_mask(spans.tolist(), len(relative)), _CUED_SHIFT)
        if not round_number and (levels is None or levels.contrast < LEAST_CONTRAST):
            levels = fit_levels(relative, upper_level(relative))  # a reaction may be very brief
        if levels is None:
            return [None] * len(cues)
        total = np.concatenate([[0], np.cumsum(levels.evidence)])
        weight = _UNUSUAL_EDGE * levels.doubt * bool(round_number)
        spans = np.array(
            [
                _best_span(total, window, cue, usual, weight)
                for window, cue, usual in zip(searched, cues, expected, strict=True)
            ]
        )
        expected = cues + np.median(spans - cues, axis=0)
    assert levels is not None
    is_found = (np.diff(total[spans]).ravel() > COST) & (levels.contrast >= LEAST_CONTRAST)
    return [
        (start, stop) if found else None
        for (start, stop), found in zip((spans - offsets).tolist(), is_found, strict=True)
    ]


def _best_span(
    total: Floats, window: Integers, cue: Integers, usual: Floats, weight: float
) -> Span:
    """The span in the window that overlaps the cue and has the most evidence, near its usual edges.

    `total` is the running sum of the evidence.
    """
    places = np.arange(window[0], window[1] + 1)
    opening = np.where(places < cue[1], -total[places] - weight * abs(places - usual[0]), -np.inf)
    closing = np.where(places > cue[0], total[places] - weight * abs(places - usual[1]), -np.inf)
    stop = 1 + int(np.argmax(np.maximum.accumulate(opening)[:-1] + closing[1:]))
    return int(places[opening[:stop].argmax()]), int(places[stop])
