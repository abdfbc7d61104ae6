"""The contractions in a take that has no cues. Times are in frames.

They are the stretches with the most evidence, less a cost for lengths that are unusual in this
take. docs/contractions.md has the method and its limits.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product

import numpy as np

from emgx.core.values import Floats, true_runs
from emgx.signal.levels import (
    COST,
    LEAST_CONTRAST,
    ROUNDS,
    Floor,
    Levels,
    Span,
    as_mask,
    fit_levels,
    relative_to_quiet,
    smoothed,
    upper_level,
)

# A shorter take stays as it is.
_FEWEST_FRAMES = 8
_SHORTEST_PAUSE = 3
# A contraction or a pause that is shorter than this may be only the wavering of the signal.
_SHORTEST_CLEAR = 10
# This many contractions in a row are no accident. With fewer, each pause is checked.
MANY = 3

# Ratios of the active to the quiet level.
_SURELY_STEADY = 1.25
_CONTRAST_OF_FIRST_PAUSE, _CONTRAST_AFTER_HOLD, _CONTRAST_AFTER_OVERSHOOT = 2.0, 2.5, 3.0
_CONTRAST_OF_TENSE_PAUSE = 5.0
_CONTRAST_OF_WEAKER, _LITTLE_DOUBT = 2.0, 0.95

# The first pass knows no usual length, so it asks more of each contraction.
_FIRST_COST = 6
# What unusual lengths cost, in evidence for each frame.
_LONG_CONTRACTION, _SHORT_PAUSE = 0.6, 0.4

# To reach a given count: how far the threshold moves, as a share of the way between the levels,
# and what a contraction earns, as a share of the usual length. The smallest changes come first.
_NUDGES = sorted(
    product((0, -0.1, 0.1, -0.2, 0.2, -0.3, 0.3, 0.45), (0, -0.15, 0.15, -0.3, 0.3, -0.6, 0.6)),
    key=lambda nudge: 2 * abs(nudge[0]) + abs(nudge[1]),
)
# A count is not reached by an answer that is this much less regular than the first, or that
# undoes a contraction or a pause with this much evidence.
_IRREGULARITY_FOR_A_COUNT = 0.35
_CLEAR_EVIDENCE = 0.8


def contractions_in(amplitude: Floats, floor: Floor, count: int | None = None) -> list[Span]:
    """The contractions in a take of frames × channels. A steady hold gives the whole take.

    `count` settles doubtful cases, but is not forced on a take that plainly has another number.
    """
    whole = [(0, len(amplitude))]
    if len(amplitude) < _FEWEST_FRAMES or np.isnan(amplitude).all():
        return whole
    relative = relative_to_quiet(amplitude)

    def found(shift: float, bonus: float) -> tuple[list[Span], Levels | None]:
        spans, levels = _search(relative, shift, bonus)
        if levels is None or levels.contrast < LEAST_CONTRAST:
            return whole, None
        spans = sorted([*spans, *_weaker_ones(spans, relative)])
        if len(spans) < MANY:
            return _apart_by_rest(spans, levels, amplitude, floor), levels
        is_weak = levels.contrast < _CONTRAST_AFTER_OVERSHOOT
        is_wavering = is_weak and np.median(np.diff(spans)) < _SHORTEST_CLEAR
        return whole if is_wavering else spans, levels

    first, levels = found(0, 0)
    if count is None or len(first) == count or first == whole or levels is None:
        return first
    others = (found(levels.doubt * shift, bonus)[0] for shift, bonus in _NUDGES[1:])
    fitting = (each for each in others if len(each) == count and each != whole)
    return next((each for each in fitting if _is_plausible(each, first, levels)), first)


def _search(relative: Floats, shift: float, bonus: float) -> tuple[list[Span], Levels | None]:
    """Fits the levels, the usual lengths and the contractions in turn."""
    lengths = np.arange(1, len(relative) + 1)
    levels = fit_levels(relative, upper_level(relative), shift)
    free = np.zeros(len(relative))
    spans = _best_spans(levels, free + _FIRST_COST, free) if levels else []
    for _ in range(ROUNDS):
        levels = fit_levels(relative, as_mask(spans, len(relative)), shift)
        if levels is None or levels.contrast < _SURELY_STEADY:
            return [], None
        starts, stops = np.array(spans).T
        usual = np.median(stops - starts)
        pause = np.median(starts[1:] - stops[:-1]) if len(spans) > 1 else 1
        # This stays below the evidence of a clear contraction, which is never lost for its length.
        too_long = _LONG_CONTRACTION * np.clip(np.log(lengths / usual), 0, 1) ** 2 * lengths
        too_short = np.clip(np.log(pause / lengths), 0, 1) ** 2 * pause
        cost = COST + levels.doubt * (too_long - bonus * usual)
        before = spans
        spans = _best_spans(levels, cost, levels.doubt * _SHORT_PAUSE * too_short)
        if spans == before:
            break
    return spans, fit_levels(relative, as_mask(spans, len(relative)), shift)


def _best_spans(levels: Levels, cost: Floats, pause_cost: Floats) -> list[Span]:
    """The spans with the most evidence, less the costs, which are listed by length from 1.

    A span joins some pieces: runs of frames that are strong, or active but not strong.
    """
    active = smoothed(levels.evidence) > 0
    pieces = sorted([*true_runs(active & levels.strong), *true_runs(active & ~levels.strong)])
    if not pieces:
        return []
    starts, stops = np.array(pieces).T
    total = np.concatenate([[0], np.cumsum(levels.evidence)])
    pause_cost = np.concatenate(
        [np.full(_SHORTEST_PAUSE, np.inf), pause_cost[_SHORTEST_PAUSE - 1 :]]
    )
    # The best score of all that lies before a span which starts with this piece, and of all up to
    # a span which ends with it.
    opening, closing = np.zeros((2, len(pieces)))
    previous, first = np.full((2, len(pieces)), -1)
    for at, (start, stop) in enumerate(pieces):
        scores = closing[:at] - pause_cost[start - stops[:at]]
        if at and scores.max() > 0:
            previous[at], opening[at] = scores.argmax(), scores.max()
        earlier = starts[: at + 1]
        scores = opening[: at + 1] + total[stop] - total[earlier] - cost[stop - earlier - 1]
        first[at], closing[at] = scores.argmax(), scores.max()
    spans, last = [], int(closing.argmax())
    while last >= 0:
        spans.append((int(starts[first[last]]), int(stops[last])))
        last = previous[first[last]]
    return spans[::-1]


def _weaker_ones(spans: list[Span], relative: Floats) -> Iterator[Span]:
    """Clear contractions of a usual length that stand alone in a pause, as at a lower force."""
    usual = np.median(np.diff(spans))
    for first, last in true_runs(~as_mask(spans, len(relative))):
        if last - first < max(usual, 3 * _SHORTEST_CLEAR):
            continue
        inner, levels = _search(relative[first:last], 0, 0)
        if levels is None or levels.contrast < _CONTRAST_OF_WEAKER or levels.doubt > _LITTLE_DOUBT:
            continue
        for start, stop in inner:
            is_alone = min(start, last - first - stop) >= _SHORTEST_CLEAR
            if is_alone and max(usual / 2, _SHORTEST_CLEAR) <= stop - start <= 2 * usual:
                yield first + start, first + stop


def _apart_by_rest(
    spans: list[Span], levels: Levels, amplitude: Floats, floor: Floor
) -> list[Span]:
    """One or two spans, joined to the quiet stretches that are no rest.

    A hold often starts with an overshoot, and the weaker plateau after it is still the hold.
    """
    active = as_mask(spans, len(amplitude))
    strength = np.median(levels.activity[active])

    highest = floor.highest_rest * floor.height_of(amplitude[active])
    length, level_before = active.sum(), None
    for start, stop in true_runs(~active):
        level = np.median(levels.activity[start:stop])
        if not start:
            loudest = strength / _CONTRAST_OF_FIRST_PAUSE
        elif level_before is None:
            is_overshoot = stop - start > length
            loudest = strength / (
                _CONTRAST_AFTER_OVERSHOOT if is_overshoot else _CONTRAST_AFTER_HOLD
            )
        else:  # the rest before the contraction shows what rest is like
            loudest = min(2 * level_before, strength / _CONTRAST_OF_FIRST_PAUSE)
            if stop - start < 2 * length:  # muscles relax slowly
                loudest = max(loudest, strength / _CONTRAST_OF_TENSE_PAUSE)
        is_low = floor.height_of(amplitude[start:stop]) <= highest
        if level > loudest or not is_low or stop - start < 2:
            active[start:stop] = True
        elif not start:
            level_before = level
    return true_runs(active)


def _is_plausible(spans: list[Span], first: list[Span], levels: Levels) -> bool:
    """Whether these are about as regular as the first answer, and keep what was clear in it."""
    active, was_active = (as_mask(each, len(levels.evidence)) for each in (spans, first))
    pauses = [(before[1], after[0]) for before, after in pairwise(first)]
    for kind in filter(None, (first, pauses)):
        shortest = max(_SHORTEST_CLEAR, np.median(np.diff(kind)) / 3)
        for start, stop in kind:
            is_overturned = (active[start:stop] != was_active[start:stop]).all()
            is_clear = abs(np.median(levels.evidence[start:stop])) >= _CLEAR_EVIDENCE
            if is_overturned and is_clear and stop - start >= shortest:
                return False
    return _irregularity(spans) <= _irregularity(first) + _IRREGULARITY_FOR_A_COUNT * levels.doubt


def _irregularity(spans: Sequence[Span]) -> float:
    """How much the lengths, and the times from one onset to the next, vary on a log scale."""
    starts, stops = np.array(spans).T
    return sum(float(np.log(each).std()) for each in (stops - starts, np.diff(starts)) if len(each))
