"""The method that `emgx init` proposes. docs/recipe.md gives the reasons."""

import math

from emgx.core.units import to_samples
from emgx.starter.survey import Survey

# Channels and their delayed copies. The covariance of 32 gives 528 columns.
MOST_COVARIANCE_ROWS = 32
MOST_DELAYS = 8
FEWEST_SAMPLES_FOR_SHAPE = 16
LOWEST_RATE = 30

_LONGEST_GAIT_WINDOW = 3.0
_TOP_HERTZ = 400

_REGRESSION = ["regressor: kernel_ridge", "postprocess: {ema: {alpha: 0.3}}"]
_LOG_AMPLITUDES = ["{mav: {log: true}}", "{rms: {log: true}}", "{msr: {log: true}}"]


def recommended_recipe(
    rate: float | None,
    n_channels: int,
    envelope: bool,
    *,
    trial_samples: int | None = None,
    resample: bool = False,
    targets: bool = False,
    phases: bool = False,
) -> str:
    """The preprocess, window, features and classifier lines.

    The window fits `trial_samples`. `resample` brings files at other rates to `rate`.
    `targets` asks for a regressor, and `phases` for windows that fit several times into a swing.
    """
    lines = []
    has_offset = not envelope and rate is not None and rate >= LOWEST_RATE
    if resample:
        steps = f"{{resample: {{rate: {rate:.10g}}}}}" + ", remove_offset" * has_offset
        lines.append(f"preprocess: [{steps}]  # the files' rates differ")
    elif has_offset:
        lines.append("preprocess: [remove_offset]  # a drifting offset can give the class away")
    window, samples = _window(rate, trial_samples, phases)
    lines.append(window)
    if envelope:
        lines.append("features:  # the signal is an envelope, so only its amplitude counts")
        features = [*_LOG_AMPLITUDES, "mav", "msr", "wl", "outline"]
    else:
        lines.append("features:")
        features = [*_LOG_AMPLITUDES, *["{wl: {log: true}}"] * (samples > 1)]
        if samples >= FEWEST_SAMPLES_FOR_SHAPE:
            features += _shape_features(rate, n_channels, samples)
    lines += [f"  - {feature}" for feature in features]
    lines += _REGRESSION if targets else ["classifier: weighted_kernel"]
    return "\n".join(lines) + "\n"


def _window(rate: float | None, trial_samples: int | None, phases: bool) -> tuple[str, int]:
    """The window's line, and its length in samples."""
    length, increment = (200, 50) if rate is None else ("250ms", "50ms")
    remark = "  # in samples, as the rate is unknown" if rate is None else ""
    if phases and rate is not None:
        length, increment, remark = "100ms", "25ms", "  # short, as a swing lasts about 400 ms"
    if rate is not None and rate < LOWEST_RATE:
        length, increment, remark = 8, 2, "  # in samples, as the rate is low"
    if trial_samples is not None and trial_samples < to_samples(length, rate):
        # One window a trial would leave about as many features as training rows.
        length, increment = math.ceil(trial_samples / 2), math.ceil(trial_samples / 8)
        remark = "  # in samples: half a short trial"
    line = f"window: {{length: {length}, increment: {increment}}}{remark}"
    return line, to_samples(length, rate)


def _shape_features(rate: float | None, n_channels: int, samples: int) -> list[str]:
    millisecond = 1 if rate is None else round(rate / 1000)
    lag = max(1, min(millisecond, samples // (4 * MOST_DELAYS)))
    features = [
        "zc",
        "ssc",
        "skewness",
        "kurtosis",
        f"{{step_skewness: {{lag: {lag}}}}}",
        "{ar: {order: 4, method: burg}}",
    ]
    if n_channels <= MOST_COVARIANCE_ROWS:
        copies = min(MOST_COVARIANCE_ROWS, samples // 2) // n_channels
        delays = max(0, min(copies - 1, MOST_DELAYS))
        features.append(f"{{log_covariance: {{delays: {delays}, lag: {lag}, ridge: 0.001}}}}")
    return features


def gait_recipe(seen: Survey) -> str | None:
    """The lines of configs/gait.yaml, fitted to these walks.

    None where they state no rate, or are too short or too slow for it.
    """
    if not seen.rates:
        return None
    rate = min(seen.rates)
    # Half seconds, and short enough for a walk to give several windows.
    seconds = min(
        _LONGEST_GAIT_WINDOW, math.floor(2 * 0.8 * seen.trial_samples / max(seen.rates)) / 2
    )
    top = min(_TOP_HERTZ, math.floor(0.4 * rate))
    if not seconds or top < 100:
        return None
    resample = f"{{resample: {{rate: {rate:.10g}}}}}, " if len(seen.rates) > 1 else ""
    spectrum = "spectral_shape" if top == _TOP_HERTZ else f"{{spectral_shape: {{high: {top}}}}}"
    lines = [
        f"preprocess: [{resample}remove_offset]",
        f"window: {{length: {seconds:g}s, increment: 100ms}}  # best if it holds whole strides",
        "features:",
        "  - mitzev: {log: true}",
        f"  - {spectrum}",
        "  - envelope_shape: {ranked: true}",
        "  - skewness",
        "classifier: shrinkage_lda",
    ]
    return "\n".join(lines) + "\n"
