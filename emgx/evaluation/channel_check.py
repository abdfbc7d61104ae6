"""Signs of bad channels, and of channels or names that give the class away, in one subject."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from emgx.core.notices import Notice
from emgx.core.text import counted, subject_called
from emgx.core.values import Floats, LabelledRecording, Mask, Recording
from emgx.signal.quality import MAINS_FREQUENCIES, clipped_samples, flat_channels, mains_power

LABEL_COPY = "LEAKY: a channel holds one value for each class; leave it out with dataset.channels"

_CLIPPED_SHARE = 0.001
_MAINS_SHARE = 0.5
_SAMPLES_OF_A_TRIAL = 500
# A cue changes on few samples, where a muscle's signal changes on most.
_CUE_CHANGES = 0.02
_FOLLOWS_LABEL = 0.95
_UNLIKE, _ALIKE = 0.15, 0.5


class ChannelCheck:
    """Without `is_signal` the channels are ready features, and only the labels' copy is sought."""

    def __init__(self, subject: str, channels: Sequence[str], is_signal: bool) -> None:
        self._subject = subject_called(subject)
        self._names = [f"{self._subject}, {channel}" for channel in channels]
        self._is_signal = is_signal
        self._recordings = 0
        self._flat, self._clipped = np.zeros((2, len(channels)), dtype=int)
        self._humming = np.zeros((len(MAINS_FREQUENCIES), len(channels)), dtype=int)
        self._trials: list[tuple[str, str, int]] = []
        self._measures: list[Floats] = []

    def add(self, labelled: LabelledRecording, filtered: Recording) -> None:
        """Mains is measured after the filters, since only what they leave can do harm."""
        signal = labelled.recording.signal
        for start, stop, label, repetition in labelled.trials:
            samples = signal[start : stop : max((stop - start) // _SAMPLES_OF_A_TRIAL, 1)]
            if len(samples := samples[np.isfinite(samples).all(axis=1)]):
                self._trials.append((label, repetition, len(samples)))
                self._measures.append(_measures(np.ascontiguousarray(samples.T)))
        if not self._is_signal:
            return
        self._recordings += 1
        self._flat += flat_channels(signal)
        clipped = np.array([clipped_samples(channel) for channel in signal.T])
        self._clipped += clipped >= _CLIPPED_SHARE * len(signal)
        if filtered.rate is not None:
            power = mains_power(filtered.signal, filtered.rate)
            self._humming += power[:-1] > _MAINS_SHARE * power[-1]

    def notices(self, *, of_classes: bool) -> Iterator[Notice]:
        if of_classes and len({label for label, _, _ in self._trials}) > 1:
            yield from self._label_notices()
        total = counted(self._recordings, "recording")
        for topic, counts in [
            ("Flat channels carry no signal", self._flat),
            ("Clipped channels sit at their limit for over 0.1% of a recording", self._clipped),
            *(
                (f"{mains} Hz mains is most of a channel's power; add a notch filter", counts)
                for mains, counts in zip(MAINS_FREQUENCIES, self._humming, strict=True)
            ),
        ]:
            for channel in np.flatnonzero(counts):
                yield Notice(
                    topic,
                    f"{self._names[channel]} in {counts[channel]} of {total}",
                    code="faulty_channel",
                )

    def _label_notices(self) -> Iterator[Notice]:
        labels, repetitions, sizes = map(np.array, zip(*self._trials, strict=True))
        mean, variance, low, high, changes = np.stack(self._measures, axis=1)
        steps_seldom = changes.sum(axis=0) <= _CUE_CHANGES * sizes.sum() * self._is_signal
        copies = steps_seldom & _one_pair_for_each_class(low, high, labels)
        copies &= sizes.sum() > len(set(labels))
        for channel in np.flatnonzero(copies):
            yield Notice(LABEL_COPY, self._names[channel], code="label_copy")
        if not self._is_signal:
            return
        follows = _share_explained(mean, labels, variance.mean(axis=0)) > _FOLLOWS_LABEL
        for channel in np.flatnonzero(follows & ~copies):
            yield Notice(
                "A channel's level follows the label, as a cue's, a clock's or a sensor's would; "
                "unless it is EMG, leave it out with dataset.channels",
                self._names[channel],
                code="level_follows_label",
            )
        if (alive := (variance > 0).all(axis=0)).any():
            loudness = np.log(variance[:, alive])
            by_class, by_repetition = (
                _share_explained(loudness, names, 0.0).mean() for names in (labels, repetitions)
            )
            if by_class < _UNLIKE and by_repetition > _ALIKE:
                yield Notice(
                    "Trials of one repetition are alike, and trials of one class are not: "
                    "{label} and {repetition} are probably swapped in the pattern",
                    self._subject,
                    code="label_and_repetition_swapped",
                )


def _measures(channels: Floats) -> Floats:
    changes = np.count_nonzero(np.diff(channels), axis=1)
    moments = channels.mean(axis=1), channels.var(axis=1)
    return np.array([*moments, channels.min(axis=1), channels.max(axis=1), changes])


def _one_pair_for_each_class(low: Floats, high: Floats, labels: np.ndarray) -> Mask:
    """Channels whose extremes are the same in every trial of a class, and differ between classes.

    Two values allow for a cue that falls back to its resting level within a trial.
    """
    by_class = [pd.DataFrame(each).groupby(labels) for each in (low, high)]
    steady = np.all([(each.min() == each.max()).all() for each in by_class], axis=0)
    return steady & ((np.ptp(low, axis=0) > 0) | (np.ptp(high, axis=0) > 0))


def _share_explained(values: Floats, names: np.ndarray, within: Floats | float) -> Floats:
    """The share of each column's variance that the names explain, adjusted for their number.

    `values` is trials × channels, and `within` the variance that lies inside the trials.
    """
    left = values - pd.DataFrame(values).groupby(names).transform("mean").to_numpy()
    unexplained = np.square(left).sum(axis=0) / max(len(values) - len(set(names)), 1) + within
    whole = values.var(axis=0, ddof=1) + within
    if len(values) == len(set(names)) and not np.any(within):
        return np.zeros(values.shape[1])
    return 1 - np.divide(unexplained, whole, out=np.ones_like(whole), where=whole > 0)
