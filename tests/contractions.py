"""Simulated takes whose contractions are known."""

from pathlib import Path

import numpy as np
from scipy.signal import butter, sosfiltfilt

RATE = 200
GAINS = {"fist": (7, 2, 0), "open": (0, 3, 7), "pinch": (3, 7, 1)}
# In seconds.
FIVE = [(1.5, 3.5), (5.5, 7.0), (9.0, 11.5), (13.0, 15.0), (17.5, 19.5)]


def mask(spans, seconds, rate=RATE):
    times = np.arange(round(seconds * rate)) / rate
    return np.any([(start <= times) & (times < stop) for start, stop in spans] or [times < 0], 0)


def take(spans, seconds, label="fist", rate=RATE, seed=0):
    """Three channels of noise, which is 1 at rest and up to 8 in the spans."""
    loudness = 1 + mask(spans, seconds, rate)[:, None] * np.array(GAINS[label])
    return loudness * np.random.default_rng(seed).normal(size=loudness.shape)


def as_envelope(signal, rate=RATE):
    return sosfiltfilt(butter(2, 5, fs=rate, output="sos"), np.abs(signal), axis=0)


def write(name, signal, labels=None):
    header = ",".join(f"emg{number + 1}" for number in range(signal.shape[1]))
    if labels is not None:
        signal, header = np.column_stack([signal, labels]), f"{header},label"
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(name, signal, "%.6g", ",", header=header, comments="")


def folder_of_takes(spans=FIVE, seconds=21, takes=2, labels=("fist", "open")):
    """Writes lab/S1/LABEL_TAKE.csv, and returns the `dataset` section for it."""
    for number, label in enumerate(labels):
        for repetition in range(1, takes + 1):
            signal = take(spans, seconds, label, seed=10 * number + repetition)
            write(f"lab/S1/{label}_{repetition}.csv", signal)
    pattern = "S{subject}/{label}_{repetition}.csv"
    return {"loader": "files", "path": "lab", "pattern": pattern, "rate": RATE}


def cued_recording(delay=0.6, pause=2.0, rounds=3):
    """Writes lab/S1.csv, with cues of 2 s for the classes 1, 2 and 3, and 0 between them.

    Returns the `dataset` section, and the start, stop and label of each reaction, in seconds.
    """
    cues = [(2 + number * (2 + pause), number % 3 + 1) for number in range(3 * rounds)]
    seconds = cues[-1][0] + 4
    loudness, labels = np.ones((round(seconds * RATE), 3)), np.zeros(round(seconds * RATE))
    for start, code in cues:
        labels[mask([(start, start + 2)], seconds)] = code
        reacting = mask([(start + delay, start + 2 + delay)], seconds)
        loudness[reacting] += list(GAINS.values())[code - 1]
    write("lab/S1.csv", loudness * np.random.default_rng(0).normal(size=loudness.shape), labels)
    dataset = {"loader": "files", "path": "lab", "pattern": "S{subject}.csv", "rate": RATE}
    reactions = [(start + delay, start + 2 + delay, str(code)) for start, code in cues]
    return dataset | {"label_column": "label", "rest": 0}, reactions
