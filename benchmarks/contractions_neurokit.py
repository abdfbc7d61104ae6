"""Prints, as JSON, the contractions that NeuroKit2's `emg_activation` finds under many settings.

    python contractions_neurokit.py TAKES.npz RATE

It runs in an environment of its own. NeuroKit2 works on one channel, so it gets the mean amplitude
of all of them, at 20 Hz.
"""

import json
import sys
import warnings
from itertools import product

import neurokit2 as nk
import numpy as np
from scipy.ndimage import uniform_filter1d

FRAMES_A_SECOND = 20
SMOOTHING_SECONDS = (0.25, 0.5, 1, 2)
SCALES = {"linear": lambda x: x, "square root": np.sqrt, "log": np.log}
METHODS = {
    "threshold, its default": lambda x: {"method": "threshold"},
    "threshold at the mean": lambda x: {"method": "threshold", "threshold": x.mean()},
    "threshold just above the mean": lambda x: {
        "method": "threshold",
        "threshold": x.mean() + 0.25 * x.std(),
    },
    "mixture at 0.33": lambda x: {"method": "mixture"},
    "mixture at 0.9": lambda x: {"method": "mixture", "threshold": 0.9},
    "biosppy": lambda x: {"method": "biosppy", "emg_cleaned": x, "size": 0.25},
}
SHORTEST_SECONDS = (0.05, 0.75)


def amplitude(emg: np.ndarray, size: int) -> np.ndarray:
    """An envelope is used as it is. Raw EMG is centred and rectified."""
    rectified = emg if emg.min() >= 0 else np.abs(emg - emg.mean(axis=0))
    return rectified[: len(emg) // size * size].reshape(-1, size * emg.shape[1]).mean(axis=1)


def contractions(level: np.ndarray, method: str, shortest: float, size: int) -> list[list[int]]:
    _, info = nk.emg_activation(
        emg_amplitude=level,
        sampling_rate=FRAMES_A_SECOND,
        duration_min=round(shortest * FRAMES_A_SECOND),
        **METHODS[method](level),
    )
    edges = zip(info["EMG_Onsets"], info["EMG_Offsets"], strict=False)
    return [[int(start) * size, int(stop) * size] for start, stop in edges]


def main() -> None:
    warnings.simplefilter("ignore")
    np.random.seed(0)  # noqa: NPY002  (NeuroKit2's mixture draws from the global state)
    size = int(sys.argv[2]) // FRAMES_A_SECOND
    levels = [amplitude(emg.astype(float), size) for emg in np.load(sys.argv[1]).values()]
    tried = {}
    for seconds, scale, method, shortest in product(
        SMOOTHING_SECONDS, SCALES, METHODS, SHORTEST_SECONDS
    ):
        smooth = (uniform_filter1d(each, round(seconds * FRAMES_A_SECOND)) for each in levels)
        scaled = (SCALES[scale](each / each.min()) for each in smooth)
        name = f"{method}, {scale} scale, smoothed over {seconds} s, at least {shortest} s"
        tried[name] = [contractions(each, method, shortest, size) for each in scaled]
    json.dump(tried, sys.stdout)


if __name__ == "__main__":
    main()
