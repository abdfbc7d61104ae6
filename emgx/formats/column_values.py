"""What a column's values say that it is.

Each test for a role asks for an order that a muscle cannot produce, so a channel that is dead,
clipped, coarsely quantised or an envelope passes none of them.
"""

import numpy as np

from emgx.core.values import Floats, Mask
from emgx.formats.vocabulary import Role

FEWEST_SAMPLES = 20
_FEWEST_LEVELS = 5  # a counter of two bits goes down nearly as often as up
_OPENING = 512
_SHORTEST_HOLD = 20  # samples for which a label stays, or between two pulses of a trigger
_LARGEST_CODE = 999
_CONVERTER_LIMITS = {127, 128, 255, 511, 512}  # where a channel rests when it is dead or clipped
_GRAVITY = (1.0, 9.81)
_ENVELOPE_LENGTHS = (1, 8, 16, 32, 64, 128, 256)  # samples


def is_active(signal: Floats) -> Mask:
    """For each column, whether its first rows plainly go up and down, as raw EMG does.

    This test is quick, and a column that passes it needs no closer look.
    """
    with np.errstate(all="ignore"):
        steps = np.diff(signal[:_OPENING], axis=0)
    ups, downs = (steps > 0).sum(axis=0), (steps < 0).sum(axis=0)
    return np.asarray(np.minimum(ups, downs) > np.maximum(len(steps) / 8, 0.3 * (ups + downs)))


@np.errstate(all="ignore")
def seldom_falls(column: Floats) -> bool:
    """A quick test that every counter and every clock passes, and that an envelope fails."""
    steps = np.diff(column)
    return bool(np.count_nonzero(steps < 0) <= np.count_nonzero(steps > 0) / 2)


def is_signal_like(column: Floats) -> bool:
    """Whether it goes up and down, and is not the row numbers of a shuffled table."""
    values = column[np.isfinite(column)]
    if len(values) < FEWEST_SAMPLES or not is_active(values[:, None])[0]:
        return False
    if (values % 1).any() or values.min() < 0:
        return True
    return _FEWEST_LEVELS <= len(np.unique(values)) < len(values)


@np.errstate(all="ignore")
def role_of_values(column: Floats) -> Role | None:
    """Clock, counter, label or trigger; None for a signal, a constant, or too few values."""
    values = column[np.isfinite(column)]
    if len(values) < FEWEST_SAMPLES:
        return None
    changes = np.flatnonzero(values[1:] != values[:-1]) + 1
    if not changes.size:
        return None
    levels = values[np.concatenate([[0], changes])]
    holds = np.diff(changes, prepend=0, append=len(values))
    if _counts(levels, holds):
        return "counter"
    if _keeps_time(values, levels, holds):
        return "clock"
    if are_codes(levels) and _is_held(holds):
        return "label"
    return "trigger" if _pulses(levels, holds) else None


def are_codes(levels: Floats) -> bool:
    """Whether these are the small whole numbers that people give to classes."""
    if (levels % 1).any() or levels.min() < -1 or levels.max() > _LARGEST_CODE:
        return False
    return levels.max() not in _CONVERTER_LIMITS


def longest_hold(column: Floats) -> int:
    """The most samples for which a column keeps one value."""
    changes = np.flatnonzero(np.diff(column[np.isfinite(column)]))
    return int(np.diff(changes, prepend=-1, append=np.isfinite(column).sum() - 1).max())


def speed_of(column: Floats) -> float:
    """The size of a step over the size of the signal: 1.4 for white noise, 0 for a constant."""
    values = column[np.isfinite(column)]
    return float(np.diff(values).std() / values.std()) if values.size and np.ptp(values) else 0.0


def repeats_each_value(column: Floats) -> bool:
    """Whether every value is written for a few rows, as that of a sensor with a lower rate is."""
    holds = np.diff(np.flatnonzero(np.diff(column[np.isfinite(column)])))
    return len(holds) >= FEWEST_SAMPLES and bool(2 <= holds.min() >= np.median(holds) - 1)


@np.errstate(all="ignore")
def correlation(first: Floats, second: Floats) -> float:
    """Pearson's coefficient over the rows that have both values; 0 if a column is constant."""
    present = np.isfinite(first) & np.isfinite(second)
    if present.sum() < FEWEST_SAMPLES:
        return 0.0
    return float(np.nan_to_num(np.corrcoef(first[present], second[present])[0, 1]))


@np.errstate(all="ignore")
def envelope_correlation(envelope: Floats, signal: Floats) -> float:
    """The best correlation of a column with a moving mean of the rectified `signal`."""
    present = np.isfinite(signal)
    if not present.any():
        return 0.0
    rectified = np.where(present, np.abs(signal - signal[present].mean()), 0)
    settled = slice(len(signal) // 5, len(signal))  # the logger's own filter starts from zero
    sums = (np.convolve(rectified, np.ones(length)) for length in _ENVELOPE_LENGTHS)
    return max(correlation(envelope[settled], each[settled]) for each in sums)


def counts_takes(column: Floats) -> bool:
    """Whether, rests of 0 aside, a column of codes only goes up by one or starts again."""
    values = column[column > 0]
    steps = np.diff(values)
    return bool(steps.any() and ((steps == 0) | (steps == 1) | (values[1:] == values[0])).all())


def rises(column: Floats) -> bool:
    """Whether a column rises at all steadily, which for the first of a table is proof enough."""
    steps = np.diff(column[np.isfinite(column)])
    enough = len(steps) >= FEWEST_SAMPLES - 1
    return enough and bool((steps >= 0).mean() > 0.99 and (steps > 0).mean() > 0.2)


@np.errstate(all="ignore")
def gravity_columns(signal: Floats, candidates: Mask) -> list[int]:
    """Three neighbours whose vector keeps the length of gravity: an accelerometer."""
    rows = signal[:: max(1, len(signal) // _OPENING)]
    rows = rows[np.isfinite(rows[:, candidates]).all(axis=1)]
    if len(rows) < FEWEST_SAMPLES:
        return []
    squares = rows**2
    lengths = np.sqrt(squares[:, :-2] + squares[:, 1:-1] + squares[:, 2:])
    means, spreads = rows.mean(axis=0), rows.std(axis=0)
    found: list[int] = []
    for gravity in _GRAVITY:
        steady = (np.abs(lengths / gravity - 1) < 0.1).mean(axis=0) > 0.8
        for start in np.flatnonzero(steady).tolist():
            axes = slice(start, start + 3)
            # Envelopes, and channels around an offset, are all well above zero.
            if candidates[axes].all() and spreads[axes].all() and means[axes].min() < gravity / 10:
                found.append(start)
    # One channel with an offset of 1 makes such a vector with any two quiet neighbours.
    places = np.flatnonzero(candidates)
    if len(found) != 1 or len(places) == 3 or found[0] not in (places[0], places[-1] - 2):
        return []
    triple = list(range(found[0], found[0] + 3))
    unlike = np.median(spreads[np.setdiff1d(places, triple)]) > 10 * spreads[triple].max()
    return triple if unlike else []


def _counts(levels: Floats, holds: Floats) -> bool:
    """Whether the values go up by one at an even pace. They may skip, and may start again."""
    steps = np.diff(levels)
    if len(steps) < FEWEST_SAMPLES - 1 or (levels % 1).any() or (steps == 1).mean() < 0.7:
        return False
    return bool((holds == np.median(holds)).mean() > 0.8)


def _keeps_time(values: Floats, levels: Floats, holds: Floats) -> bool:
    """Whether the values rise at one pace throughout, in steps or in bursts. They may overflow."""
    steps = np.diff(levels)
    if len(steps) < FEWEST_SAMPLES - 1 or np.median(holds) > 5 * _SHORTEST_HOLD:
        return False
    falls = steps[steps < 0]
    wraps = falls < -0.8 * np.ptp(levels)
    if wraps.sum() > len(steps) / 8 or (~wraps).sum() > len(steps) / 100:
        return False
    elapsed = np.maximum(np.diff(values), 0).cumsum()
    paces = np.diff(elapsed[np.linspace(0, len(elapsed) - 1, 9).astype(int)])
    return bool((np.abs(paces / np.median(paces) - 1) < 0.35).sum() >= 6)


def _is_held(holds: Floats) -> bool:
    """The file's ends may cut a label short, and a slip of the hand may make a brief one."""
    inner = holds[1:-1]
    return bool(holds.max() >= _SHORTEST_HOLD and (inner < _SHORTEST_HOLD).sum() <= len(inner) / 10)


def _pulses(levels: Floats, holds: Floats) -> bool:
    """Whether the values are pulses from 0 that lie well apart and are about equally long."""
    is_high = levels != 0
    if levels.min() != 0 or is_high.sum() < 2 or (is_high[1:] & is_high[:-1]).any():
        return False
    high = levels[is_high]
    if not (are_codes(high) or (np.ptp(high) == 0 and 3 <= high[0] <= 5)):  # or logic, in volts
        return False
    inner = holds[1:-1]
    widths, pauses = inner[is_high[1:-1]], inner[~is_high[1:-1]]
    even = not widths.size or widths.max() <= 2 * widths.min()
    return bool(even and pauses.min() >= 5 * _SHORTEST_HOLD)
