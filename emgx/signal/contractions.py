"""Where the muscles are active, from the amplitudes that `envelope.py` gives. Times are in frames.

Two levels, quiet and active, are fitted to a take, and each frame then gives evidence for one of
them. The contractions are the stretches with the most evidence, less a cost for lengths that are
unusual in this take. docs/contractions.md gives the method and its limits.
"""

from collections.abc import Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from emgx.core.values import Floats, Integers, Mask, true_runs
from emgx.signal.envelope import bridged

Span = tuple[int, int]

# A shorter take stays as it is.
_FEWEST_FRAMES = 8

# Amplitudes are in units of the quiet level. This, and this share of the active level, are added
# before the logarithm is taken, so that a deep rest and a slightly tense one are still one level.
_SOFTENING, _SOFTENING_OF_STRONG = 1.5, 0.1
# The evidence grows slowly above the threshold, where a tense rest lies, and fast below it. All
# three are measured in the distance between the two levels.
_GAIN_ABOVE, _GAIN_BELOW, _STRONG = 2, 6, 0.35
_ROUNDS = 3

# Costs are in frames of clear evidence. The first pass knows no usual length, and asks for more.
_FIRST_COST, _COST = 6, 3
_LONG_CONTRACTION, _SHORT_PAUSE, _UNUSUAL_EDGE = 0.6, 0.4, 0.5
# Where the levels are further apart than this, in standard deviations, lengths count for less.
_CLEAR = 4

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

# Active over quiet. This many contractions in a row are no accident, and need less of it.
_MANY, _CONTRAST_OF_MANY = 3, 1.6
# In frames. Weak bursts that are shorter than this are the wavering of a hold.
_SHORTEST_CLEAR = 10
_CONTRAST, _CONTRAST_AFTER_OVERSHOOT, _PLAIN_CONTRAST = 2.0, 3.0, 5.0
_HIGHEST_OVER_DEEPEST_REST, _HIGHEST_OVER_USUAL_PAUSE = 0.65, 0.4

# How far a reaction is sought before and after its cue.
_EARLIEST, _LATEST = 8, 30
# A cue already says that a contraction is there, so a higher threshold loses none.
_CUED_SHIFT = 0.05


class Floor(NamedTuple):
    """Each channel's `amplitude` at rest.

    On a log scale from this floor (0) to a contraction (1), a rest lies below `highest_rest`.
    """

    amplitude: Floats
    highest_rest: float

    def height_of(self, frames: Floats) -> float:
        """How far the usual amplitude of some frames lies above the floor, on a log scale."""
        floor = np.maximum(self.amplitude, 0.25 * _usual(self.amplitude))
        ratios = _quantile(frames, 0.5)[floor > 0] / floor[floor > 0]
        return float(np.log(np.maximum(ratios, 1).mean())) if len(ratios) else 0.0


class _Levels(NamedTuple):
    """`activity` mixes the channels. `evidence` is from -1 (quiet) to 1 (active) for each frame.

    `strong` marks the frames that come near the active level.
    `doubt` is 1 where the two levels overlap, and falls towards 0 as they part.
    """

    activity: Floats
    evidence: Floats
    strong: Mask
    contrast: float
    doubt: float


def floor_of(trials: Sequence[Floats], pauses: Sequence[Floats] = ()) -> Floor:
    """Going by all the trials of a session, or better, by the labelled pauses among them."""
    if medians := [_quantile(each, 0.5) for each in pauses if len(each)]:
        return Floor(_quantile(np.array(medians), 0.4), _HIGHEST_OVER_USUAL_PAUSE)
    lows = np.array([_quantile(each, 0.15) for each in trials if len(each)])
    return Floor(_quantile(lows.reshape(-1, trials[0].shape[1]), 0.1), _HIGHEST_OVER_DEEPEST_REST)


def contractions_in(amplitude: Floats, floor: Floor, count: int | None = None) -> list[Span]:
    """The contractions in a take of frames × channels. A steady hold gives the whole take.

    `count` settles doubtful cases, but is not forced on a take that plainly has another number.
    """
    whole = [(0, len(amplitude))]
    if len(amplitude) < _FEWEST_FRAMES or np.isnan(amplitude).all():
        return whole
    relative = _relative(amplitude)

    def found(shift: float, bonus: float) -> tuple[list[Span], _Levels | None]:
        spans, levels = _search(relative, shift, bonus)
        if levels is None or levels.contrast < _CONTRAST_OF_MANY:
            return whole, None
        if len(spans) < _MANY:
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


def reactions_to(
    cues: Sequence[Span], labels: Sequence[str], amplitude: Floats, floor: Floor
) -> tuple[list[Span], list[int]]:
    """One stretch of activity for each cue of a recording, and the cues that show none.

    Those cues, and edges between two movements with no pause, move by the recording's usual delay.
    """
    relative, end = _relative(amplitude), len(amplitude)
    delay = _usual_delay(relative, cues)
    moved = [tuple(at if at in (0, end) else at + delay for at in cue) for cue in cues]
    expected = np.clip(moved, 0, end)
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
    return reactions, sorted(missed)


def as_mask(spans: Sequence[Span], length: int) -> Mask:
    mask = np.zeros(length, dtype=bool)
    for start, stop in spans:
        mask[start:stop] = True
    return mask


def _quantile(values: Floats, share: float) -> Floats:
    """Of each column, without its gaps. It is 0 for a column that is all gap."""
    ordered = np.sort(values, axis=0) if len(values) else np.zeros((1, values.shape[1]))
    last = np.maximum(np.isfinite(values).sum(axis=0) - 1, 0)
    return np.nan_to_num(ordered[(share * last).astype(int), np.arange(values.shape[1])])


def _usual(amplitudes: Floats) -> float:
    """The middle one of the channels that are alive. Of two, the quieter: the other may be noise."""
    alive = amplitudes[amplitudes > 0]
    return float(np.quantile(alive, 0.5, method="lower")) if len(alive) else 0.0


def _relative(amplitude: Floats) -> Floats:
    """Each channel in units of its own quiet level. A gap is bridged, and a dead channel is 0."""
    # A coarse sensor reads zero at rest, which would make its first step look enormous.
    least = np.maximum(0.1 * _usual(_quantile(amplitude, 0.5)), _quantile(amplitude, 1) / 1000)
    quiet = np.maximum(_quantile(amplitude, 0.1), least)
    return np.column_stack([bridged(each) for each in amplitude.T]) / np.where(
        quiet > 0, quiet, np.inf
    )


def _smoothed(values: Floats) -> Floats:
    return np.convolve(np.pad(values, 1, "edge"), np.ones(3) / 3, "valid")


def _upper_level(relative: Floats) -> Mask:
    """A first guess at the active frames: the cut that parts two levels best (Otsu's)."""
    smooth = _smoothed(np.log(relative.mean(axis=1) + 0.5))
    ordered, below = np.sort(smooth), np.arange(1, len(smooth))
    sums = np.cumsum(ordered - ordered.mean())[:-1]
    return smooth > ordered[np.argmax(sums**2 / (below * (len(smooth) - below)))]


def _fit_levels(relative: Floats, active: Mask, shift: float = 0) -> _Levels | None:
    """None where the frames are all of one kind."""
    if active.all() or not active.any():
        return None
    logs = np.log(relative + _SOFTENING)
    rise = np.maximum(logs[active].mean(axis=0) - logs[~active].mean(axis=0), 0)
    # Channels that take no part in the movement, or only add noise, get no weight.
    weights = rise**2 / (logs[active].var(axis=0) + logs[~active].var(axis=0) + 0.01) + 1e-12
    activity = relative @ weights / weights.sum()
    value = np.log(activity + _SOFTENING + _SOFTENING_OF_STRONG * np.median(activity[active]))
    low, high = np.median(value[~active]), np.median(value[active])
    if high <= low:
        return None
    spreads = np.array([value[~active].std(), value[active].std()]) + 1e-9
    # An even rest allows a low threshold, which finds a weak contraction among strong ones.
    threshold = np.clip(spreads[0] / spreads.sum(), 0.25, 0.5) + shift
    above = (value - low) / (high - low) - threshold
    return _Levels(
        activity,
        np.clip(np.where(above > 0, _GAIN_ABOVE, _GAIN_BELOW) * above, -1, 1),
        _smoothed(above) > _STRONG,
        float(np.median(activity[active]) / max(np.median(activity[~active]), 1e-9)),
        min(1.0, float(_CLEAR * np.sqrt(np.mean(spreads**2)) / (high - low))) ** 2,
    )


def _search(relative: Floats, shift: float, bonus: float) -> tuple[list[Span], _Levels | None]:
    """Fits the levels, the usual lengths and the contractions in turn."""
    lengths = np.arange(1, len(relative) + 1)
    levels = _fit_levels(relative, _upper_level(relative), shift)
    free = np.zeros(len(relative))
    spans = _best_spans(levels, free + _FIRST_COST, free) if levels else []
    for _ in range(_ROUNDS):
        levels = _fit_levels(relative, as_mask(spans, len(relative)), shift)
        if levels is None or levels.contrast < 1.25:  # steady, and not worth more rounds
            return [], None
        starts, stops = np.array(spans).T
        usual = np.median(stops - starts)
        pause = np.median(starts[1:] - stops[:-1]) if len(spans) > 1 else 1
        # This stays below the evidence of a clear contraction, which is never lost for its length.
        too_long = _LONG_CONTRACTION * np.clip(np.log(lengths / usual), 0, 1) ** 2 * lengths
        too_short = np.clip(np.log(pause / lengths), 0, 1) ** 2 * pause
        cost = _COST + levels.doubt * (too_long - bonus * usual)
        before = spans
        spans = _best_spans(levels, cost, levels.doubt * _SHORT_PAUSE * too_short)
        if spans == before:
            break
    return spans, _fit_levels(relative, as_mask(spans, len(relative)), shift)


def _best_spans(levels: _Levels, cost: Floats, pause_cost: Floats) -> list[Span]:
    """The spans with the most evidence, less the costs, which are listed by length from 1.

    A span joins some pieces: runs of frames that are strong, or active but not strong.
    """
    active = _smoothed(levels.evidence) > 0
    pieces = sorted([*true_runs(active & levels.strong), *true_runs(active & ~levels.strong)])
    if not pieces:
        return []
    starts, stops = np.array(pieces).T
    total = np.concatenate([[0], np.cumsum(levels.evidence)])
    pause_cost = np.concatenate([[np.inf], pause_cost])  # spans that touch are one span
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


def _is_plausible(spans: list[Span], first: list[Span], levels: _Levels) -> bool:
    """Whether these are about as regular as the first answer, and keep what was clear in it."""
    active, was_active = (as_mask(each, len(levels.evidence)) for each in (spans, first))
    pauses = [(before[1], after[0]) for before, after in pairwise(first)]
    for start, stop in (*first, *pauses):
        is_overturned = (active[start:stop] != was_active[start:stop]).all()
        is_clear = abs(np.median(levels.evidence[start:stop])) >= _CLEAR_EVIDENCE
        if is_overturned and is_clear and stop - start >= _SHORTEST_CLEAR:
            return False
    return _irregularity(spans) <= _irregularity(first) + _IRREGULARITY_FOR_A_COUNT * levels.doubt


def _irregularity(spans: Sequence[Span]) -> float:
    """How much the lengths, and the times from one onset to the next, vary on a log scale."""
    starts, stops = np.array(spans).T
    return sum(float(np.log(each).std()) for each in (stops - starts, np.diff(starts)) if len(each))


def _apart_by_rest(
    spans: list[Span], levels: _Levels, amplitude: Floats, floor: Floor
) -> list[Span]:
    """One or two spans, joined to the quiet stretches that are no rest.

    A hold often starts with an overshoot, and the weaker plateau after it is still the hold.
    """
    active = as_mask(spans, len(amplitude))
    strength = np.median(levels.activity[active])

    highest = floor.highest_rest * floor.height_of(amplitude[active])
    loudest = strength / _CONTRAST_AFTER_OVERSHOOT
    for start, stop in true_runs(~active):
        level = np.median(levels.activity[start:stop])
        limit = loudest if start else strength / _CONTRAST
        is_low = floor.height_of(amplitude[start:stop]) <= highest
        if level > limit or not is_low or stop - start < 2:
            active[start:stop] = True
        elif not start:  # the rest before the contraction shows what rest is like
            loudest = np.clip(2 * level, strength / _PLAIN_CONTRAST, limit)
    return true_runs(active)


def _whole_activity(amplitude: Floats, floor: Floor, start: int, stop: int) -> Span:
    spans = contractions_in(amplitude[start:stop], floor)
    return int(start + spans[0][0]), int(start + spans[-1][1])


def _usual_delay(relative: Floats, cues: Sequence[Span]) -> int:
    """The shift of all the edges that makes the stretches between them most even."""
    end = len(relative)
    edges = np.setdiff1d(np.ravel(cues), [0, end])
    logs = np.log(relative + _SOFTENING)
    total = np.vstack([np.zeros(logs.shape[1]), np.cumsum(logs - logs.mean(axis=0), axis=0)])

    def explained(delay: int) -> float:
        cuts = np.unique(np.clip([0, *(edges + delay), end], 0, end))
        return float((np.square(np.diff(total[cuts], axis=0)).sum(axis=1) / np.diff(cuts)).sum())

    # A delay of a whole cue, or of a whole pause, would fit as well as none.
    stretch = int(np.median(np.diff([0, *edges, end])))
    delays = range(-min(_EARLIEST, stretch // 4), min(_LATEST, 3 * stretch // 4) + 1)
    best = max(sorted(delays, key=abs), key=explained)
    return best if explained(best) > 1.02 * explained(0) else 0


def _reactions_between_pauses(
    amplitude: Floats, cues: Integers, windows: Integers, lead: int
) -> list[Span | None]:
    """For the cues of one movement, which share their levels and their usual delays.

    A reaction lies within its window, and starts at most `lead` frames before its cue.
    """
    relative = _relative(np.concatenate([amplitude[start:stop] for start, stop in windows]))
    borders = np.concatenate([[0], np.cumsum(np.diff(windows))])
    offsets = (borders[:-1] - windows[:, 0])[:, None]
    spans = expected = cues = cues + offsets
    searched = np.column_stack([np.maximum(borders[:-1], cues[:, 0] - lead), borders[1:]])
    for round_number in range(_ROUNDS + 1):
        levels = _fit_levels(relative, as_mask(spans.tolist(), len(relative)), _CUED_SHIFT)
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
    is_found = (np.diff(total[spans]).ravel() > _COST) & (levels.contrast >= _CONTRAST_OF_MANY)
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
