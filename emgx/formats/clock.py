"""The rate that time stamps give, and each row's place among the samples."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.notices import Message
from emgx.core.text import counted, listing
from emgx.core.values import Floats, Integers
from emgx.formats.losses import Count, dropout_spans, packet_spans, slope, steady_spans
from emgx.formats.options import DRIFT
from emgx.formats.vocabulary import SECONDS_PER

# With no unit, a longer step might be milliseconds or a count; a shorter one must be seconds.
_LONGEST_PLAIN_STEP = 0.04
_MOST_SAMPLES_A_ROW = 10
_YEARS_2001_TO_2065 = (1e9, 3e9)  # in seconds since 1970
_ROWS_IN_A_COARSE_TICK = 10
_LONGEST_DELAY = 0.5  # seconds

Blame = Callable[[int, str], EmgxError]


class Clock(NamedTuple):
    """`positions` gives each row's place among the samples, where rows are missing.

    `rough_rate` is what stamps that jitter suggest. If there is one, `rate` is only a guess.
    `span` has the times of the first and the last sample, in seconds.
    """

    rate: float | None
    positions: Integers | None = None
    warnings: tuple[Message, ...] = ()
    rough_rate: float | None = None
    span: tuple[float, float] | None = None


def read_clock(
    times: Floats,
    unit: str,
    stated: float | None,
    blame: Blame,
    count: Count | None = None,
    harmless: float = 1,
    *,
    is_uneven: bool = False,
) -> Clock:
    """Check time stamps against themselves, a stated rate and a counter.

    `blame` makes the error for a row. A step of up to `harmless` samples is no loss.
    With `is_uneven`, stamps that jitter give no rate, however nearly steady they are.
    """
    times = _in_order(times, blame, lenient=count is not None)
    advances = times[-1] - times[0] > 1e-12
    # One tick among many rows says nothing of how long either part lasted.
    if not advances or np.count_nonzero(np.diff(times)) == 1 < len(times) - 1:
        clock = read_count(count, stated)
        how = "advances only once" if advances else "does not advance"
        note = Message("time_stands_still", f"The time {how}, so it gives no rate.")
        return clock._replace(warnings=(*clock.warnings, note))
    seconds = SECONDS_PER.get(unit.casefold()) if unit else _unit_since_1970(float(times[0]))
    is_date = not unit and seconds is not None and seconds < 1
    resolution = _resolution_of(times)
    times = times - times[0]
    spans, is_steady = _spans(times, resolution)
    if spans.sum() > _MOST_SAMPLES_A_ROW * len(times):
        row = int(spans.argmax()) + 1
        jump = times[row] - times[row - 1]
        raise blame(row, f"the time jumps by {jump:.12g}. Correct it, or split the file there.")
    step = float(times[-1] / spans.sum())
    if not unit and not seconds and step <= _LONGEST_PLAIN_STEP:
        seconds = 1.0
    is_exact = is_steady and (bool(stated) or _is_straight(times, spans, resolution))
    if is_steady and not is_exact and (is_uneven or _only_seem_lost(spans, count)):
        spans, is_steady = dropout_spans(times), False
    rate, rough, notes = stated, None, []
    # A computer's stamps may be nearly steady, and still miss the device's rate.
    if not is_steady or (is_date and not is_exact):
        if count and _is_believable(count):
            spans = _with_whole_laps(count, spans)
        rough = seconds and float(spans.sum() / times[-1] / seconds)
        notes = _about_uneven(rough, stated)
    elif seconds:
        rate = _steady_rate(times * seconds, spans, resolution * seconds, stated, blame)
        rough = None if is_exact else rate
    elif not stated:
        text = "The time has no known unit, so it gives no rate; name it 'time (ms)' or the like."
        notes = [Message("time_without_unit", text)]
    clock = _by_both(np.where(spans > harmless, spans, 1), count, rate)
    return clock._replace(warnings=(*clock.warnings, *notes), rough_rate=None if stated else rough)


def read_arrivals(times: Floats, nominal: float | None, blame: Blame, count: Count | None) -> Clock:
    """For stamps that say when a computer received each sample. A line through them gives the rate.

    The `nominal` rate is kept if it is near that.
    """
    # A sample that is stamped after a later one was only delayed.
    earliest = np.minimum.accumulate(times[::-1])[::-1]
    is_jitter = (times - earliest).max() < _LONGEST_DELAY
    clock = read_clock(earliest if is_jitter else times, "s", None, blame, count)
    positions = np.arange(len(times)) if clock.positions is None else clock.positions
    step, start = np.polyfit(positions, times - times[0], 1) if len(times) > 1 else (0, 0)
    if not step > 0:
        raise blame(0, "the time stamps do not advance. Record it again.")
    span = times[0] + start, times[0] + start + step * positions[-1]
    notes = () if clock.positions is None else clock.warnings[:1]
    if nominal and math.isclose(nominal, 1 / step, rel_tol=DRIFT):
        return Clock(nominal, clock.positions, notes, None, span)
    rate = float(f"{1 / step:.4g}")
    if nominal:
        text = f"The stream states {nominal:g} Hz; the {rate:g} Hz of its time stamps is used."
        notes = (Message("nominal_rate_unfit", text), *notes)
    return Clock(rate, clock.positions, notes, rate if clock.rough_rate else None, span)


def read_count(count: Count | None, rate: float | None) -> Clock:
    """The gaps that a counter alone shows."""
    if count is None:
        return Clock(rate)
    if _is_believable(count):
        return _with_losses("The counter skips", count.spans, rate)
    fault = "skips too often" if count.is_erratic else "jumps far beyond the recording's length"
    text = f"The counter {fault}; rows are read as consecutive."
    return Clock(rate, None, (Message("counter_ignored", text),))


def _only_seem_lost(spans: Integers, count: Count | None) -> bool:
    """Long steps that come often, while a counter misses nothing, are a computer's delays."""
    return bool(count and count.spans.max() == 1 and (spans > 1).mean() > 0.02)


def _by_both(spans: Integers, count: Count | None, rate: float | None) -> Clock:
    if count and _is_believable(count):
        if (count.spans >= spans).all():
            return read_count(count, rate)
        return _with_losses("The time jumps", np.maximum(spans, count.spans), rate)
    clock = _with_losses("The time jumps", spans, rate)
    return clock._replace(warnings=(*clock.warnings, *read_count(count, rate).warnings))


def _is_believable(count: Count) -> bool:
    fits = count.spans.sum(dtype=float) <= _MOST_SAMPLES_A_ROW * len(count.spans)
    return bool(fits) and not count.is_erratic


def _spans(times: Floats, resolution: float) -> tuple[Integers, bool]:
    """The samples from each row to the next, and whether the clock is steady enough for a rate."""
    for method in (steady_spans, packet_spans):
        if (spans := method(times, resolution)) is not None:
            return spans, True
    spans = dropout_spans(times)
    # Coarsely rounded stamps are steady between their losses.
    stretches = [each for each in np.split(times, np.flatnonzero(spans > 1) + 1) if len(each) > 1]
    found = (steady_spans(each - each[0], resolution) for each in stretches)
    return spans, len(stretches) > 1 and all(each is not None and each.max() == 1 for each in found)


def _with_whole_laps(count: Count, spans: Integers) -> Integers:
    """A counter is exact where uneven stamps are rough, but cannot see a loss of a whole lap."""
    if not count.lap:
        return count.spans
    laps = np.maximum(np.rint((spans - count.spans) / count.lap), 0) * (spans > 1)
    return np.asarray(count.spans + count.lap * laps.astype(np.int64))


def _about_uneven(rough: float | None, stated: float | None) -> list[Message]:
    if stated and not (rough and abs(rough / stated - 1) > 0.1):
        return []
    about = f"about {float(f'{rough:.2g}'):g} Hz" if rough else ""
    ending = ", so they give no rate; rows are read as even."
    if stated:
        ending = f", and do not fit the stated {stated:g} Hz."
    text = f"The time steps are uneven{about and f' ({about})'}{ending}"
    return [Message("uneven_stamps", f"The time steps are uneven{ending}", about, text)]


def _with_losses(sign: str, spans: Integers, rate: float | None) -> Clock:
    rows = np.flatnonzero(spans > 1)
    if not rows.size:
        return Clock(rate)
    positions = _positions_of(spans)
    places = [
        f"{lost:,} at {start / rate:.6g} s" if rate else f"{lost:,} at sample {start + 1:,}"
        for lost, start in zip(
            (spans[rows] - 1).tolist(), (positions[rows] + 1).tolist(), strict=True
        )
    ]
    total = counted(int(spans.sum()) - len(spans), "sample")
    topic = f"{sign}, so samples are missing, and are read as a gap"
    details = f"{total} lost ({listing(places, 4)})"
    return Clock(rate, positions, (Message("lost_samples", topic, details),))


def _in_order(times: Floats, blame: Blame, lenient: bool) -> Floats:
    """The times with overflows undone. A computer's may step back by as much as they jitter."""
    unusable = np.flatnonzero(~(np.abs(times) < 1e20))
    if unusable.size:
        raise blame(int(unusable[0]), "the time is missing. Fill it in, or remove the row.")
    steps = np.diff(times)
    if not (steps < 0).any():
        return times
    for lap in (2**16, 2**24, 2**32):
        if np.ptp(times) < lap and (wraps := steps < -0.95 * lap).any():
            steps = steps + lap * wraps
    usual, longest = np.quantile(steps, [0.5, 0.95])
    jitters = (np.abs(steps - usual) > 0.4 * usual).mean() > 0.1
    back = steps < (-(20 if lenient else 2) * max(longest, 0) if jitters or lenient else 0)
    if back.any():
        row = int(back.argmax()) + 1
        raise blame(
            row,
            f"time goes back from {times[row - 1]:.12g} to {times[row]:.12g}. "
            "Put each recording in a file of its own, or rename a column that is not the time.",
        )
    return np.asarray(times + np.concatenate([[0], (steps - np.diff(times)).cumsum()]))


def _unit_since_1970(first: float) -> float | None:
    earliest, latest = _YEARS_2001_TO_2065
    return next((unit for unit in (1, 1e-3, 1e-6, 1e-9) if earliest < first * unit < latest), None)


def _resolution_of(times: Floats) -> float:
    """The last decimal place to which the times were written."""
    last = times[-1000:]
    noise = 4 * float(np.spacing(np.abs(last).max()))
    places = (n for n in range(10) if np.abs(last - last.round(n)).max() <= noise)
    return 10.0 ** -next(places, 10) + noise


def _is_straight(times: Floats, spans: Integers, resolution: float) -> bool:
    firsts = _packet_starts(times, resolution)
    positions, times = _positions_of(spans)[firsts], times[firsts]
    step = slope(positions, times)
    return bool(np.ptp(times - positions * step) <= max(1.5 * resolution, step / 100))


def _steady_rate(
    times: Floats, spans: Integers, resolution: float, stated: float | None, blame: Blame
) -> float:
    firsts = _packet_starts(times, resolution)
    rate = _simplest_rate(_positions_of(spans)[firsts], times[firsts], resolution)
    if stated and abs(rate / stated - 1) > 0.01 + min(resolution / times[-1], 0.1):
        raise blame(
            0, f"the times give {rate:g} Hz, but the header states {stated:g} Hz. Correct one."
        )
    return stated or rate


def _packet_starts(times: Floats, resolution: float) -> Integers:
    """The rows whose stamps are true: the first of each whole packet, or of each coarse tick.

    Where stamps are equal only by slight rounding, that is every row.
    """
    firsts = np.flatnonzero(np.diff(times) > 0) + 1
    if 2 <= len(firsts) <= len(times) / _ROWS_IN_A_COARSE_TICK:
        return firsts
    in_packets = 2 < len(firsts) < len(times) - 1
    if in_packets and np.median(np.diff(times[firsts])) > 1.5 * resolution:
        return firsts
    return np.arange(len(times))


def _simplest_rate(positions: Integers, times: Floats, resolution: float) -> float:
    """The rate with fewest decimals that fits the times as well as they were written."""
    fitted = 1 / slope(positions, times)
    allowed = max(min(resolution, 0.01 / fitted), 1.5 * np.ptp(times - positions / fitted))
    rounded = (round(fitted, places) for places in range(7))
    fitting = (rate for rate in rounded if rate and np.ptp(times - positions / rate) <= allowed)
    return next(fitting, fitted)


def _positions_of(spans: Integers) -> Integers:
    return np.concatenate([[0], spans.cumsum()]).astype(np.int64)
