"""The quiet and the active level of a take, and each frame's evidence for one of them.

Amplitudes are frames × channels, as `envelope.py` gives them. docs/contractions.md has the method.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from emgx.core.values import Floats, Mask
from emgx.signal.envelope import bridged

Span = tuple[int, int]

# Amplitudes are in units of the quiet level. This, and this share of the active level, are added
# before the logarithm is taken, so that a deep rest and a slightly tense one are still one level.
SOFTENING, _SOFTENING_OF_STRONG = 1.5, 0.1
# The evidence grows slowly above the threshold, where a tense rest lies, and fast below it. All
# three are measured in the distance between the two levels.
_GAIN_ABOVE, _GAIN_BELOW, _STRONG = 2, 6, 0.35
# Levels that are further apart than this, in standard deviations, leave less and less doubt.
_CLEAR = 4
_HIGHEST_OVER_DEEPEST_REST, _HIGHEST_OVER_USUAL_PAUSE = 0.65, 0.4

# The levels and the contractions are fitted in turn, this many times.
ROUNDS = 3
# A contraction needs this many frames of full evidence, and this ratio of active to quiet.
COST, LEAST_CONTRAST = 3, 1.6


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


class Levels(NamedTuple):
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


def relative_to_quiet(amplitude: Floats) -> Floats:
    """Each channel in units of its own quiet level. A gap is bridged, and a dead channel is 0."""
    # A coarse sensor reads zero at rest, which would make its first step look enormous.
    least = np.maximum(0.1 * _usual(_quantile(amplitude, 0.5)), _quantile(amplitude, 1) / 1000)
    quiet = np.maximum(_quantile(amplitude, 0.1), least)
    whole = np.column_stack([bridged(each) for each in amplitude.T])
    return whole / np.where(quiet > 0, quiet, np.inf)


def upper_level(relative: Floats) -> Mask:
    """A first guess at the active frames: the cut that parts two levels best (Otsu's)."""
    smooth = smoothed(np.log(relative.mean(axis=1) + 0.5))
    ordered, below = np.sort(smooth), np.arange(1, len(smooth))
    sums = np.cumsum(ordered - ordered.mean())[:-1]
    return smooth > ordered[np.argmax(sums**2 / (below * (len(smooth) - below)))]


def fit_levels(relative: Floats, active: Mask, shift: float = 0) -> Levels | None:
    """None where the frames are all of one kind."""
    if active.all() or not active.any():
        return None
    logs = np.log(relative + SOFTENING)
    rise = np.maximum(logs[active].mean(axis=0) - logs[~active].mean(axis=0), 0)
    # Channels that take no part in the movement, or only add noise, get no weight.
    weights = rise**2 / (logs[active].var(axis=0) + logs[~active].var(axis=0) + 0.01) + 1e-12
    activity = relative @ weights / weights.sum()
    value = np.log(activity + SOFTENING + _SOFTENING_OF_STRONG * np.median(activity[active]))
    low, high = np.median(value[~active]), np.median(value[active])
    if high <= low:
        return None
    spreads = np.array([value[~active].std(), value[active].std()]) + 1e-9
    # An even rest allows a low threshold, which finds a weak contraction among strong ones.
    threshold = np.clip(spreads[0] / spreads.sum(), 0.25, 0.5) + shift
    above = (value - low) / (high - low) - threshold
    return Levels(
        activity,
        np.clip(np.where(above > 0, _GAIN_ABOVE, _GAIN_BELOW) * above, -1, 1),
        smoothed(above) > _STRONG,
        float(np.median(activity[active]) / max(np.median(activity[~active]), 1e-9)),
        min(1.0, float(_CLEAR * np.sqrt(np.mean(spreads**2)) / (high - low))) ** 2,
    )


def as_mask(spans: Sequence[Span], length: int) -> Mask:
    mask = np.zeros(length, dtype=bool)
    for start, stop in spans:
        mask[start:stop] = True
    return mask


def smoothed(values: Floats) -> Floats:
    return np.convolve(np.pad(values, 1, "edge"), np.ones(3) / 3, "valid")


def _quantile(values: Floats, share: float) -> Floats:
    """Of each column, without its gaps. It is 0 for a column that is all gap."""
    ordered = np.sort(values, axis=0) if len(values) else np.zeros((1, values.shape[1]))
    last = np.maximum(np.isfinite(values).sum(axis=0) - 1, 0)
    return np.nan_to_num(ordered[(share * last).astype(int), np.arange(values.shape[1])])


def _usual(amplitudes: Floats) -> float:
    """The middle one of the live channels. Of two, the quieter, as the other may be noise."""
    alive = amplitudes[amplitudes > 0]
    return float(np.quantile(alive, 0.5, method="lower")) if len(alive) else 0.0
