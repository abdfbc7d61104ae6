"""Where samples were lost or logged twice, going by time stamps or by a counter.

Losses are given as spans: for each row but the last, the samples from it to the next row.
A span of 1 is no loss.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from emgx.core.values import Floats, Integers, Mask

_FEWEST_ROUNDING_STEPS = 5
_FEWEST_ROWS = 20
_FEWEST_REPEATS = 5
_SETTLING_ROWS = 100  # within which a computer that was held up has caught up


class Count(NamedTuple):
    """`lap` is the number of samples after which the counter comes round, or 0 if it never does.

    An erratic counter counts something other than the packets, such as a screen's frames.
    """

    spans: Integers
    lap: int = 0
    is_erratic: bool = False


def slope(positions: Integers, times: Floats) -> float:
    centred = positions - positions.mean()
    return float(centred @ times / (centred @ centred))


def steady_spans(times: Floats, resolution: float) -> Integers | None:
    """For a device's own clock, with a stamp for each sample. None if the steps follow no rule."""
    steps, rows = np.diff(times), np.arange(len(times))
    ones = np.ones(len(steps), np.int64)
    usual = float(np.median(steps))
    odd = np.abs(steps - usual) > 0.4 * usual
    if usual > 0 and not odd.any():
        return ones
    # Rounded times step unevenly, but never stray from a straight line.
    straight = np.ptp(times - rows * slope(rows, times)) <= 1.2 * resolution
    if straight and (usual == 0 or odd.sum() >= _FEWEST_ROUNDING_STEPS):
        return ones
    if usual <= 0 or (steps[odd] < usual).any():
        return None
    # A period a little over a whole number of ticks takes one tick more, at regular intervals.
    one_tick = odd & (steps < usual + 1.5 * resolution)
    waits = np.diff(np.flatnonzero(one_tick))
    if usual > 1.5 * resolution or (len(waits) >= _FEWEST_ROWS and waits.std() < waits.mean() / 3):
        odd &= ~one_tick
    if odd.sum() > max(1, len(steps) / 10):
        return None
    return _whole(np.where(odd, steps / steps[~odd].mean(), 1))


def packet_spans(times: Floats, resolution: float) -> Integers | None:
    """For a steady clock with a stamp for each packet of samples. None for any other."""
    firsts = np.flatnonzero(np.diff(times, prepend=-np.inf))
    sizes = np.diff(firsts, append=len(times))
    size = int(sizes.max())
    if size < 2 or len(firsts) < 3 or (sizes[1:-1] == size).mean() < 0.9:
        return None
    packets = steady_spans(times[firsts], resolution)
    if packets is None:
        return None
    sizes[0] = size  # the recording may begin within a packet
    spans = np.ones(len(times) - 1, np.int64)
    spans[firsts[1:] - 1] += packets * size - sizes[:-1]
    return spans


def dropout_spans(times: Floats) -> Integers:
    """For a computer's stamps, which are late by a varying amount.

    Samples that were only held up arrive in a rush, and the delay falls back. After a loss it
    stays. So a long step is a loss if it raises the least delay by far more than that wanders.
    """
    steps = np.diff(times)
    spans = np.ones(len(steps), np.int64)
    if len(steps) < _FEWEST_ROWS:
        return spans
    ordinary = _ordinary_step(steps)
    suspects = np.flatnonzero(steps > 2 * ordinary)
    lag = int(np.clip(len(times) // 20, 8, 250))
    stretches = times[lag:] - times[:-lag]
    typical = np.quantile(stretches, 0.5, method="lower")
    period = float(stretches[np.abs(stretches - typical) <= ordinary].mean()) / lag
    if not suspects.size or period <= 0:
        return spans
    for _ in range(2):  # the losses found with a rough period give a better one
        spans = _lasting_delays(times / period, suspects)
        period = _period_between(times, spans, period, ordinary) or period
    return spans


def counted_spans(values: Floats) -> Count | None:
    """For a counter of samples or of packets, which may wrap. None if this is no such counter."""
    if (present := np.flatnonzero(~np.isnan(values))).size < len(values):
        count = counted_spans(values[present])
        if count is None:
            return None
        spans = np.ones(len(values) - 1, np.int64)
        spans[present[1:] - 1] += np.maximum(count.spans - np.diff(present), 0)
        return count._replace(spans=spans)
    if len(values) < 3 or not (np.abs(values) < 2**53).all() or (values % 1).any():
        return None
    firsts = np.flatnonzero(np.diff(values, prepend=-np.inf))
    levels = values[firsts].astype(np.int64)
    hold = int(np.median(np.diff(firsts, append=len(values))))
    if hold == 2 and levels.max() <= 200 and ((levels == 0) | (levels > 100)).all():
        levels[levels == 0] = 100  # an OpenBCI Ganglion counts 0, then 101 to 200
    steps = np.diff(levels)
    step = int(np.median(steps)) if steps.size else 0
    if step < 1 or (steps == step).mean() < 0.7:
        return None
    # One garbled value between two that agree is no loss.
    garbled = (levels[2:] - levels[:-2] == 2 * step) & (steps[:-1] != step)
    levels[1:-1][garbled] = levels[:-2][garbled] + step
    steps = np.diff(levels)
    modulus = _modulus(levels, step)
    skips = np.where(steps < 0, steps + modulus if modulus else step, steps)
    spans = np.ones(len(values) - 1, np.int64)
    spans[firsts[1:] - 1] += np.maximum(skips // step - 1, 0) * hold
    # A device's count of its packets wraps. One that does not, and skips often, is a program's.
    is_erratic = (
        hold > 1 and not modulus and (skips > step).sum() > max(_FEWEST_ROWS, len(skips) / 10)
    )
    return Count(spans, modulus // step * hold, bool(is_erratic))


def _modulus(levels: Integers, step: int) -> int:
    """Where the counter wraps; 0 if it never falls, or only starts again as each trial does."""
    falls = np.flatnonzero(np.diff(levels) < 0)
    low, high = int(levels.min()), int(levels.max())
    to_start = (levels[falls + 1] == low) & (low <= step)
    plain = to_start & (levels[falls] == high)
    if falls.size and plain.sum() > to_start.sum() / 2:
        span = high - low + step
        # Rows that came late, or trials that begin at will, land anywhere.
        return span if (levels[falls] - levels[falls + 1] > span / 8).all() else 0
    if to_start.all() or low < 0:
        return 0
    power = 2 ** high.bit_length()
    return power if (levels[falls] - levels[falls + 1] > power / 2).all() else 0


def _ordinary_step(steps: Floats) -> float:
    """The longest step but for a few, of those that advance."""
    forward = np.sort(steps[steps > 0])
    return float(forward[-1 - min(max(3, len(forward) // 50), len(forward) // 3)])


def _lasting_delays(times: Floats, suspects: Integers) -> Integers:
    """`times` are in samples."""
    delays = times - np.arange(len(times))
    floors = np.minimum.reduceat(delays, np.arange(0, len(delays), _SETTLING_ROWS))[:-1]
    wander = float(np.median(np.abs(np.diff(floors)))) if len(floors) > 5 else 0.0
    spans = np.ones(len(times) - 1)
    start = 0
    for row, next_row in pairwise([*suspects.tolist(), len(times)]):
        after = _SETTLING_ROWS + int(min(5 * (delays[row + 1] - delays[row]), len(times)))
        before = delays[max(start, row - _SETTLING_ROWS) : row + 1].min()
        following = delays[row + 1 : row + 1 + after]
        rise = following.min() - before
        # A rush may be cut short by another long step, or by the end of the file.
        rush = following[: next_row - row]
        may_catch_up = rush[-1] < rush[0] - len(rush) / 2 and len(rush) < len(following)
        may_catch_up |= len(following) < min(rise, _SETTLING_ROWS)
        if rise > max(2, 5 * wander, (delays[row + 1] - delays[row]) / 4) and not may_catch_up:
            spans[row] += rise
            start = row + 1
    return _whole(spans)


def _period_between(times: Floats, spans: Integers, period: float, ordinary: float) -> float:
    """The slope that the unbroken stretches share, but for rows that were held up."""
    products = squares = 0.0
    for stretch in np.split(times, np.flatnonzero(spans > 1) + 1):
        delays = stretch - period * np.arange(len(stretch))
        rows = np.flatnonzero(delays <= np.quantile(delays, 0.75) + 2 * ordinary)
        centred = rows - rows.mean()
        products += centred @ (stretch[rows] - stretch[0])
        squares += centred @ centred
    return max(products / squares, 0.0) if squares else 0.0


def _whole(spans: Floats) -> Integers:
    return np.rint(np.clip(spans, 1, 2**40)).astype(np.int64)


def logged_twice(signal: Floats, stamps: Floats) -> Mask:
    """The rows that repeat an earlier one, stamp and all. The stamps are times or counts."""
    steps = np.diff(stamps)
    twice = np.zeros(len(signal), bool)
    if (steps > 0).all():
        return twice
    same, shares_stamp = _same_as_before(signal), steps == 0
    # Where samples share their packet's stamp, some are equal by chance. In a quiet signal
    # nearly all are, but then they are also equal from one packet to the next.
    is_quiet = _are_packets(shares_stamp) and same[~shares_stamp].mean() > 0.5
    if (same & shares_stamp).sum() >= 0.9 * shares_stamp.sum() and not is_quiet:
        twice[1:] = same & shares_stamp
    # A packet that is sent again takes the stamps a little way back. A counter that wraps goes
    # back by a whole lap, over which a test signal may well come round too.
    longest = np.ptp(stamps) / 2
    for start in (np.flatnonzero((steps < 0) & (steps > -longest)) + 1).tolist():
        near = max(0, start - 1000)
        firsts = (np.flatnonzero(stamps[near:start] == stamps[start]) + near)[-64:]
        for first in firsts[(signal[firsts] == signal[start]).all(axis=1)].tolist():
            again, before = slice(start, 2 * start - first), slice(first, start)
            if np.array_equal(signal[again], signal[before]) and np.ptp(signal[before], 0).any():
                twice[again] = np.ptp(stamps[before]) < longest
    return twice


def _are_packets(shares_stamp: Mask) -> bool:
    """Whether nearly every stamp belongs to the same number of rows, and to more than one."""
    sizes = np.diff(np.flatnonzero(~shares_stamp))
    return bool(sizes.size and (usual := np.median(sizes)) > 1 and (sizes == usual).mean() > 0.9)


def repeats_beyond_chance(signal: Floats) -> int:
    """How many rows equal the one before, or 0 if a quiet signal could do that by itself."""
    same = _same_as_before(signal)
    found = int(same.sum())
    if found < max(_FEWEST_REPEATS, len(same) / 100) or found == len(same):
        return 0
    holds = np.diff(np.flatnonzero(~same))
    if (holds > 1).sum() < _FEWEST_REPEATS:
        return 0  # a flat stretch
    usual = np.median(holds)
    leeway = max(1, usual / 4) if usual > 2 else 0
    if usual > 1 and (np.abs(holds - usual) <= leeway).mean() > 0.75:
        return found
    changes = signal[1:] != signal[:-1]
    if np.count_nonzero(changes.sum(axis=1, dtype=np.int16) == 1) > found:
        return 0  # so quiet that all channels but one often stay the same, and at times all do
    steps = changes[~same]
    chance, varying = float((~steps).mean(axis=0).prod()), int(steps.any(axis=0).sum())
    # One or two channels that clip together repeat far more often than chance allows.
    inside = ((signal > signal.min(axis=0)) & (signal < signal.max(axis=0))).any(axis=1)[1:]
    return found if varying > 2 and chance < 0.002 and (same & inside).sum() > found / 2 else 0


def _same_as_before(signal: Floats) -> Mask:
    same = np.ones(len(signal) - 1, bool)
    for column in signal.T:
        same &= column[1:] == column[:-1]
        if not same.any():
            break
    return same
