"""Signs of a bad channel, and a fingerprint that finds a signal filed twice."""

import hashlib

import numpy as np

from emgx.core.values import Floats, Mask

MAINS_FREQUENCIES = (50, 60)
NO_FINGERPRINT = 0

# A converter at its limit still adds its own noise, so a pile has a width: this share of the range.
_PILE_WIDTH = 0.001
_MAINS_SECONDS = 2.0
_FINGERPRINT_REACH = 32


def flat_channels(signal: Floats) -> Mask:
    """Channels that never change."""
    return np.array([not np.fmax.reduce(each) > np.fmin.reduce(each) for each in signal.T])


def clipped_samples(channel: Floats) -> int:
    """How many samples are piled up at the channel's highest or lowest value."""
    low, high = np.fmin.reduce(channel), np.fmax.reduce(channel)
    if not high > low:
        return 0
    clipped, width = 0, _PILE_WIDTH * (high - low)
    # The floor of a rectified signal is rest, not clipping.
    for limit in (high, low) if low < 0 else (high,):
        at_limit = channel >= high - width if limit == high else channel <= low + width
        pile = np.count_nonzero(at_limit)
        if pile >= 10:
            others = channel[~at_limit]
            beside = np.fmax.reduce(others) if limit == high else np.fmin.reduce(others)
            # A coarse signal or a sine wave dwells at its extreme too, but also just inside it.
            if pile > 3 * np.count_nonzero(np.abs(others - beside) <= width):
                clipped += int(pile)
    return clipped


def mains_power(signal: Floats, rate: float) -> Floats:
    """Each channel's power within 2 Hz of 50 Hz, of 60 Hz, and in all; from its middle 2 s."""
    count = min(len(signal), int(_MAINS_SECONDS * rate))
    if count < rate / 2 or rate <= 2.5 * max(MAINS_FREQUENCIES):
        return np.zeros((3, signal.shape[1]))
    middle = signal[(len(signal) - count) // 2 :][:count].T
    power = np.nan_to_num(np.abs(np.fft.rfft(middle - middle.mean(axis=1, keepdims=True))) ** 2)
    frequencies = np.fft.rfftfreq(count, 1 / rate)
    bands = [np.abs(frequencies - mains) <= 2 for mains in MAINS_FREQUENCIES]
    return np.array([*(power[:, band].sum(axis=1) for band in bands), power.sum(axis=1)])


def fingerprint(trial: Floats) -> int:
    """A hash of the samples around the trial's largest step, so that a trimmed copy matches too.

    A trial with too few distinct values could match another by chance, and gets NO_FINGERPRINT.
    """
    for channel in trial.T:
        steps = np.abs(np.diff(channel))
        if not len(steps):
            break
        peak = int(np.argmax(steps))
        if np.isnan(steps[peak]):
            peak = int(np.argmax(np.nan_to_num(steps)))
        around = slice(max(peak - _FINGERPRINT_REACH, 0), peak + _FINGERPRINT_REACH)
        if len(np.unique(channel[around])) >= 12:
            return _hashed(trial[around])
    return NO_FINGERPRINT


def _hashed(values: Floats) -> int:
    content = np.ascontiguousarray(values, dtype=np.float32).tobytes()
    return int.from_bytes(hashlib.blake2b(content, digest_size=7).digest()) + 1
