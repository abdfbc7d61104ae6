"""The amplitude of each channel in short frames, from raw EMG or from a sensor's envelope.

An offset, drift and mains hum are fitted and taken away inside each frame. No filter runs from one
frame into the next, so a gap spoils only its own frames, and no edge is moved in time.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from emgx.core.values import Floats, Mask, Recording, true_runs
from emgx.signal.channel_set import ChannelSet, conform

_FRAME_SECONDS = 0.05
# Where the rate is unknown. It is 125 ms at 200 Hz, and 12 ms at 2 kHz.
_FRAME_WITHOUT_RATE = 25
_FEWEST_FOR_A_SPREAD = 5

# Hum is sought in a few pieces of this many frames. A line stands this far above its neighbours.
_PIECE_FRAMES, _MOST_PIECES, _LINE_HEIGHT = 20, 6, 30
_MOST_LINES = 10
# An envelope's baseline passes below whatever is shorter than this.
_BASELINE_FRAMES = 161
_MOST_DROPOUTS = 10


class Frames(NamedTuple):
    """Each is frames × channels, with NaN in a gap. `spread` is the RMS about the frame's trend."""

    mean: Floats
    spread: Floats


def frame_size(rate: float | None) -> int:
    """The number of samples in a frame."""
    if rate is None:
        return _FRAME_WITHOUT_RATE
    return max(round(_FRAME_SECONDS * rate), _FEWEST_FOR_A_SPREAD)


def measure_frames(signal: Floats, size: int) -> Frames:
    """`signal` is samples × channels. The samples after the last whole frame are not used."""
    count = len(signal) // size
    shapes = _shapes(size, _hum_frequencies(signal, size))
    fit = np.linalg.pinv(shapes, rcond=0.01)
    mean, spread = np.empty((2, count, signal.shape[1]))
    for index, channel in enumerate(signal[: count * size].T):
        frames = bridged(channel).reshape(count, size)
        left = frames - frames[:, :1]  # so that a constant leaves no rounding error
        amounts = left @ fit.T
        left -= amounts @ shapes.T
        mean[:, index] = frames[:, 0] + amounts[:, 0]
        spread[:, index] = np.sqrt(np.einsum("ij,ij->i", left, left) / (size - len(fit)))
        if not (present := np.isfinite(channel)).all():
            lost = present.reshape(count, size).mean(axis=1) < 0.5
            mean[lost, index] = spread[lost, index] = np.nan
    return Frames(mean, spread)


def amplitudes(signals: Iterable[Floats], size: int) -> list[Floats]:
    """Frames × channels for each of some recordings that one device made."""
    measured = [measure_frames(signal, size) for signal in signals]
    if not is_envelope(measured):
        return [_without_dropouts(each.spread) for each in measured]
    measured = [each._replace(mean=_without_drift(each.mean)) for each in measured]
    low, high = np.quantile(_whole_frames(measured).mean, [0.02, 0.15], axis=0)
    # A sensor may add an offset. How much the quiet level wavers shows how large it really is.
    zero = low - 9 * (high - low)
    zero = np.where(low < 0, zero, np.maximum(zero, 0))
    return [np.maximum(each.mean - zero, 0) for each in measured]


def is_envelope(recordings: Sequence[Frames]) -> bool:
    """Whether the signal is already rectified, so that its level and not its spread is activity.

    The level of raw EMG is an offset. It may drift, but not in step with the spread.
    """
    mean, spread = _whole_frames(recordings)
    alive = np.ptp(mean, axis=0) > 0 if len(mean) > 2 else np.zeros(mean.shape[1], dtype=bool)
    if not alive.any():
        return False
    mean, spread = mean[:, alive], spread[:, alive]
    bends = np.abs(np.diff(mean, 2, axis=0)).mean(axis=0)
    is_smooth, is_very_smooth = (bends > times * spread.mean(axis=0) for times in (1.5, 2.5))
    is_rectified = _rank_correlation(np.diff(mean, axis=0), np.diff(spread, axis=0)) > 0.3
    in_step = (_rank_correlation(mean, spread) > 0.3) & (is_smooth | is_rectified)

    # Where the spread is only noise, or the signal has nothing quick in it, the level is all.
    least, usual, most = np.quantile(spread, [0.1, 0.5, 0.85], axis=0)
    is_noise, level_moves = most <= 3 * least, mean.std(axis=0) > usual
    low, middle, high = np.quantile(mean, [0.01, 0.5, 0.99], axis=0)
    has_floor = middle - low < 0.35 * (high - low)
    has_shape = is_noise & (has_floor | _moves_in_steps(recordings)[alive])
    by_level = level_moves & (low >= -usual) & (has_shape | is_very_smooth)
    has_a_say = in_step | level_moves | ~is_noise
    return bool(2 * np.sum(in_step | by_level) > np.sum(has_a_say))


def are_envelopes(recordings: Iterable[Recording], channel_set: ChannelSet) -> bool:
    """`is_envelope` for the chosen channels of some recordings of one data set."""
    size = frame_size(channel_set.rate)
    signals = (conform(each, channel_set).signal for each in recordings)
    return is_envelope([measure_frames(signal, size) for signal in signals])


def _without_dropouts(spread: Floats) -> Floats:
    """A few stretches in which every channel is flat are gaps, and not the deepest rest.

    They stay if they are the rest: many of them, as a coarse sensor gives, or the only low level.
    """
    flat = np.nansum(spread, axis=1) == 0
    if not flat.any() or flat.all() or len(true_runs(flat)) > _MOST_DROPOUTS:
        return spread
    low, high = np.quantile(np.nansum(spread[~flat], axis=1), [0.1, 0.9])
    is_the_rest = flat.mean() > 0.2 and high < 3 * low
    return spread if is_the_rest else np.where(flat[:, None], np.nan, spread)


def _without_drift(level: Floats) -> Floats:
    """An envelope less its moving baseline, in the channels whose quiet level that makes even."""
    if len(level) < _BASELINE_FRAMES:
        return level
    table, window = pd.DataFrame(level), {"center": True, "min_periods": 1}
    before = table.quantile(0.3) - table.quantile(0.02)
    # With a margin, the baseline follows a slope to the end, but also a contraction that is there.
    for margin in (0, _BASELINE_FRAMES // 2):
        lows = (
            table.reindex(range(-margin, len(table) + margin))
            .rolling(_BASELINE_FRAMES, **window)
            .min()
        )
        baseline = lows.rolling(_BASELINE_FRAMES, **window).max().loc[table.index]
        evened = table - baseline + baseline.min()
        is_even = evened.quantile(0.3) - evened.quantile(0.02) < before / 3
        # A baseline with steps in it has followed a long hold.
        is_slow = baseline.diff(20).abs().max() < (baseline.max() - baseline.min()) / 3
        level = np.where(is_even & is_slow, evened, level)
    return level


def _whole_frames(recordings: Sequence[Frames]) -> Frames:
    """The frames of all the recordings, without those in a gap. A lost channel reads as zero."""
    mean, spread = (np.concatenate(each) for each in zip(*recordings, strict=True))
    missing = np.isnan(mean)
    kept = ~(missing & ~missing.all(axis=0)).any(axis=1)
    return Frames(np.nan_to_num(mean[kept]), np.nan_to_num(spread[kept]))


def _rank_correlation(first: Floats, second: Floats) -> Floats:
    """For each column. It is 0 where either is constant."""
    ranks = [pd.DataFrame(each).rank().to_numpy() - (len(each) + 1) / 2 for each in (first, second)]
    scale = np.linalg.norm(ranks[0], axis=0) * np.linalg.norm(ranks[1], axis=0)
    return (ranks[0] * ranks[1]).sum(axis=0) / np.where(scale > 0, scale, 1)


def _moves_in_steps(recordings: Sequence[Frames]) -> Mask:
    """Channels whose level changes mostly at a few moments, where a drift changes all the time."""
    changes = np.concatenate([each.mean[3:] - each.mean[:-3] for each in recordings])
    squares = np.sort(np.square(np.nan_to_num(changes)), axis=0)
    return squares[int(0.8 * len(squares)) :].sum(axis=0) > 0.8 * squares.sum(axis=0)


def bridged(channel: Floats) -> Floats:
    """The channel with a straight line across each gap, or zeros if it is all gap."""
    present = np.flatnonzero(np.isfinite(channel))
    if len(present) == len(channel):
        return channel
    if not len(present):
        return np.zeros(len(channel))
    return np.interp(np.arange(len(channel)), present, channel[present])


def _shapes(size: int, frequencies: Sequence[float]) -> Floats:
    """Samples × shapes: a constant, a slope, and a sine and a cosine for each frequency."""
    time = np.arange(size) - (size - 1) / 2
    waves = [wave(2 * np.pi * each * time) for each in frequencies for wave in (np.sin, np.cos)]
    return np.column_stack([np.ones(size), 2 * time / size, *waves])


def _hum_frequencies(signal: Floats, size: int) -> list[float]:
    """The strongest narrow lines of the spectrum, in cycles for each sample.

    They are found and not assumed, so that harmonics, aliases and an unknown rate are all met.
    """
    length = min(_PIECE_FRAMES * size, len(signal))
    if length < _PIECE_FRAMES * size / 2:
        return []
    starts = np.linspace(0, len(signal) - length, min(len(signal) // length, _MOST_PIECES))
    pieces = np.array([signal[start : start + length].T for start in starts.astype(int)])
    pieces = np.nan_to_num(pieces - pieces[..., :1], nan=0, posinf=0, neginf=0)
    pieces -= pieces.mean(axis=-1, keepdims=True)
    power = np.square(np.abs(np.fft.rfft(pieces * np.hanning(length)))).mean(axis=0)
    # A wave with less than about one cycle in a frame cannot be told from the frame's trend.
    band = length // size
    lowest = round(0.85 * band)
    power = power[:, lowest:]
    padded = np.pad(power, [(0, 0), (0, -power.shape[1] % band)], "reflect")
    usual = np.median(padded.reshape(len(power), -1, band), axis=-1).repeat(band, axis=1)
    is_line = power > _LINE_HEIGHT * usual[:, : power.shape[1]]
    share = np.divide(power, power.sum(axis=1)[:, None], out=np.zeros_like(power), where=is_line)
    found: list[float] = []
    while share.any() and len(found) < min(size // 5, _MOST_LINES):
        channel, peak = np.unravel_index(share.argmax(), share.shape)
        near = np.arange(max(peak - 2, 0), min(peak + 3, power.shape[1]))
        found.append((lowest + float(np.average(near, weights=power[channel, near]))) / length)
        share[:, max(peak - band // 4, 0) : peak + band // 4 + 1] = 0
    return found
