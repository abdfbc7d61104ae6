"""What the samples themselves show: which files are alike, and whether a row is one moment.

Likeness tells a class from a repetition. It never tells a person from a day or from a class,
because the signal differs between all of these.
"""

from collections.abc import Hashable, Mapping, Sequence

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from emgx.core.values import Floats

# The signal of each file, as `profile` sums it up.
Profiles = Mapping[str, Floats]
Groups = Mapping[str, Hashable]

# Shares of the variance between files that a field explains.
CLEAR_EFFECT, SLIGHT_EFFECT = 0.3, 0.1
_CHANCE = 0.002
# Deviations of log amplitude between channels. In seven labs' folders, this was 0.06 to 0.37
# between repetitions, and 0.29 to 0.64 between people.
_USUAL_IMBALANCE, _MOST_IMBALANCE = 0.25, 0.45
_FEWEST_IN_ROUNDS = 12
_STRETCH = 40
_FEWEST_IN_A_WINDOW, _FEWEST_WIDE = 10, 24
_GRID_SIZES = {24, 32, 48, 60, 64, 65, 96, 120, 126, 128, 130, 168, 192, 256, 320, 384}


@np.errstate(all="ignore")
def profile(signal: Floats) -> Floats:
    """How strong and how quick each channel is, in logarithms, so that gains add."""
    deviations = np.nan_to_num(signal - np.nansum(signal, axis=0) / len(signal))
    sizes = np.concatenate([deviations.std(axis=0), np.diff(deviations, axis=0).std(axis=0)])
    return np.nan_to_num(np.log(sizes + 0.01 * sizes.mean() + 1e-300))


def effect(profiles: Profiles, values: Groups, within: Groups) -> float | None:
    """The share of the variance within each group that the values explain, beyond chance.

    Files with one value in one group are compared. If there are none, a value must have the same
    effect in every group. The result is None if there are too few files to tell.
    """
    names = [name for name in profiles if name in values]
    if len(names) < 3:
        return None
    groups = [within.get(name) for name in names]
    centred, total_freedom = _centred(np.array([profiles[name] for name in names]), groups)
    left, freedom = _centred(centred, [(within.get(name), values[name]) for name in names])
    if not freedom:
        left, freedom = _centred(centred, [values[name] for name in names])
        freedom -= len(set(groups)) - 1
    if freedom < 1 or np.abs(centred).max() < 1e-9:
        return None
    within_squares, all_squares = float((left**2).sum()), float((centred**2).sum())
    share = max(0.0, 1 - (within_squares / freedom) / (all_squares / total_freedom))
    # A few files can differ by chance. This is the F test, pooled over the channels.
    between, channels = max(total_freedom - freedom, 1), centred.shape[1] / 2
    ratio = (all_squares - within_squares) / between / max(within_squares / freedom, 1e-300)
    is_sure = fdtrc(between * channels, freedom * channels, ratio) < _CHANCE
    return share if is_sure else min(share, (CLEAR_EFFECT + SLIGHT_EFFECT) / 2)


def unlike_repetitions(profiles: Profiles, numbers: Groups, classes: Groups) -> bool:
    """Whether the numbered files of a class differ more than one person's repetitions do.

    Effort scales all channels together, so it is the balance between them that is compared.
    """
    if not profiles:
        return False
    balances = np.array([row - row.mean() for row in profiles.values()])
    left, freedom = _centred(balances, [classes.get(name) for name in profiles])
    imbalance = np.sqrt((left**2).mean(axis=1).sum() / max(freedom, 1))
    is_consistent = (effect(profiles, numbers, classes) or 0) > CLEAR_EFFECT
    return bool(imbalance > (_USUAL_IMBALANCE if is_consistent else _MOST_IMBALANCE))


def rounds(
    profiles: Profiles, numbers: Mapping[str, int], within: Groups
) -> tuple[int, bool] | None:
    """For files that are numbered from 0 straight through the classes and repetitions.

    The result is the length of a round, and whether a round holds each class once. If it does
    not, a round holds the repetitions of one class.
    """
    count = len(set(numbers.values()))
    if count < _FEWEST_IN_ROUNDS or max(numbers.values()) + 1 != count:
        return None
    fits = {}
    for step in (step for step in range(2, count // 2 + 1) if count % step == 0):
        for in_turn in (True, False):
            classes = {name: divmod(number, step)[in_turn] for name, number in numbers.items()}
            fits[step, in_turn] = effect(profiles, classes, within) or 0
    enough = max(2 * CLEAR_EFFECT, 0.9 * max(fits.values(), default=0))
    # Halves of the true classes fit as well, so the fewest classes win.
    good = [key for key, fit in fits.items() if fit > enough]
    return min(good, key=lambda key: key[0] if key[1] else count // key[0], default=None)


@np.errstate(all="ignore")
def are_one_recording(first: Floats, second: Floats) -> bool:
    """Whether two signals rise and fall together. Separate takes have a correlation near 0."""
    rows = min(len(first), len(second))
    steps = [np.diff(np.nan_to_num(each[:rows, 0])) for each in (first, second)]
    return rows > 20 and bool(np.corrcoef(steps[0], steps[1])[0, 1] > 0.5)


def telling_stretch(signal: Floats) -> bytes:
    """Some samples from the middle of the first channel, if no other take would have the same."""
    stretch = signal[len(signal) // 2 :][:_STRETCH, :1]
    return stretch.tobytes() if len(np.unique(stretch)) > _STRETCH / 8 else b""


@np.errstate(all="ignore")
def are_channels(signals: Sequence[Floats]) -> bool:
    """Whether the columns of these signals were recorded at once, and are not separate trials.

    Channels share noise, or keep their order of strength from file to file.
    """
    if len(signals) < 4 or len({each.shape[1] for each in signals}) > 1:
        return False
    if signals[0].shape[1] == 1:  # interleaved channels resemble a later sample more than the next
        column = max(signals, key=np.std)[:, 0]
        alike = [np.corrcoef(column[:-lag], column[lag:])[0, 1] for lag in range(1, 17)]
        return bool(alike[0] == max(alike) > 0.2)
    shared = [abs(np.corrcoef(np.diff(each[:, 0]), np.diff(each[:, 1]))[0, 1]) for each in signals]
    sizes = np.log([each.std(axis=0) + 0.01 * each.std() for each in signals])
    sizes -= sizes.mean(axis=1, keepdims=True)
    chance = np.sqrt(sizes.var(axis=0, ddof=1).mean() / len(sizes))
    return bool(np.median(shared) > 0.3 or sizes.mean(axis=0).std() > max(0.2, 2 * chance))


def why_not_samples(signal: Floats, is_named_emg: bool) -> str:
    """The cause, if a row does not seem to be one moment and a column one channel; else ""."""
    signal = signal[np.isfinite(signal).all(axis=1)]
    rows, width = signal.shape
    if width >= _FEWEST_IN_A_WINDOW and _runs_on(signal):
        return "and each row seems to go on in time where the last one ended"
    if width < _FEWEST_WIDE or not rows or (is_named_emg and rows > width):
        return ""
    is_no_grid = width not in _GRID_SIZES and not _is_smooth(signal)
    if width > rows or (is_no_grid and (width > 64 or _is_smooth(signal.T, 0.5))):
        return "so time seems to run along each row"
    low, high = np.percentile(signal.mean(axis=0), [20, 80])
    if signal.min() >= 0 and high > 2 * low:
        return "never negative and of very different sizes, as ready features are"
    if step := _stride(signal):
        return f"which look like {width // step} successive samples of {step} channels"
    return ""


def _centred(rows: Floats, groups: Sequence[Hashable]) -> tuple[Floats, int]:
    """The rows less the mean of their group, and the degrees of freedom that are left."""
    codes, found = pd.factorize(pd.Series(groups), use_na_sentinel=False)
    sums = np.zeros((len(found), rows.shape[1]))
    np.add.at(sums, codes, rows)
    return rows - (sums / np.bincount(codes)[:, None])[codes], len(rows) - len(found)


@np.errstate(all="ignore")
def _is_smooth(signal: Floats, least: float = 0.1) -> bool:
    """Whether a row resembles the one before it, or its opposite."""
    centred = signal - signal.mean(axis=0)
    memory = (centred[1:] * centred[:-1]).sum(axis=0) / (centred**2).sum(axis=0)
    return bool(np.median(np.abs(np.nan_to_num(memory))) > least)


@np.errstate(all="ignore")
def _runs_on(signal: Floats) -> bool:
    """Whether a row's first value follows the end of the row before, far more than its start."""
    if len(signal) < 100:
        return False
    first, second, last = signal[:, 0], signal[:, 1], signal[:, -1]
    along, over, down = (
        abs(np.corrcoef(*pair)[0, 1])
        for pair in ((first, second), (last[:-1], first[1:]), (first[:-1], first[1:]))
    )
    return bool(over > max(0.7 * along, down + 0.3))


def _stride(signal: Floats) -> int | None:
    """The period with which the sizes of the columns repeat, if they plainly do."""
    width = signal.shape[1]
    spreads = signal.std(axis=0)
    sizes = np.log(spreads + 0.01 * spreads.mean() + 1e-300)
    # The rows of a grid of electrodes resemble each other too, but not so closely.
    fitting = [
        step
        for step in range(2, width // 3 + 1)
        if width % step == 0
        and sizes.reshape(-1, step).var(axis=0, ddof=1).mean() < 0.05 * sizes.var(ddof=1)
    ]
    return fitting[0] if fitting and sizes.std() > 0.1 else None
