"""A saved model, adapted to a few recordings of a new person, day or placement."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.notices import warn
from emgx.core.text import counted, listing, named, unknown
from emgx.core.values import Floats, Integers, Recording, Trial
from emgx.runtime.adaptation.adapter import Adapter
from emgx.runtime.adaptation.calibration import Adapted, with_labels, without_labels
from emgx.runtime.trained import Trained

_FEWEST_WINDOWS = 3
_NO_CLASS = -1


def recalibrated(
    trained: Trained,
    recordings: Sequence[tuple[str, list[Recording]]],
    labels: Sequence[Any] | None,
) -> tuple[Trained, Adapted]:
    """Each source has a name and takes. Its entry in `labels` is a class, or one per sample."""
    adapter = adapter_of(trained)
    if labels is not None and len(labels) != len(recordings):
        raise EmgxError(
            f"there are {counted(len(labels), 'label')} for {counted(len(recordings), 'signal')}; "
            "give one for each, in the same order"
        )
    parts = []
    for index, (name, takes) in enumerate(recordings):
        try:
            ends = np.cumsum([len(take.signal) for take in takes])
            found = _codes(
                trained.classes, None if labels is None else labels[index], int(ends[-1])
            )
            for take, own in zip(takes, np.split(found, ends[:-1]), strict=True):
                parts += _trials(trained, take, own)
        except EmgxError as error:
            raise EmgxError(f"{name} does not fit the model: {error}") from None
    sizes = [len(rows) for _, rows in parts]
    if sum(sizes) < _FEWEST_WINDOWS:
        raise EmgxError(
            f"the calibration gives {counted(sum(sizes), 'window')}, and needs at least "
            f"{_FEWEST_WINDOWS}; record a second or more of each movement"
        )
    X, codes = np.vstack([rows for _, rows in parts]), [code for code, _ in parts]
    reference, original = adapter.reference, adapter.original or trained.predictor
    if not np.ptp(X, axis=0).any():
        raise EmgxError("the calibration's signal is flat; check the electrodes")
    if labels is None:
        adapted = without_labels(reference, original, X)
    else:
        repetitions = np.bincount(codes, minlength=len(trained.classes)).astype(float)
        adapted = with_labels(reference, original, X, np.repeat(codes, sizes), repetitions)
    if absent := [
        name for code, name in enumerate(trained.classes) if code not in adapted.assigned
    ]:
        warn(
            f"The calibration {'seems to have' if labels is None else 'has'} nothing of "
            f"{named('movement', absent)}. One repetition of every movement adapts best."
        )
    calibrated = Adapter(reference, follows=False, original=original)
    return replace(trained, predictor=adapted.predictor, adapter=calibrated), adapted


def adapter_of(trained: Trained) -> Adapter:
    if trained.predictor.regresses or trained.names_muscles:
        does = "names muscles" if trained.names_muscles else "predicts continuous targets"
        raise EmgxError(f"only a model of movements can adapt, and this one {does}")
    if trained.adapter is None:
        raise EmgxError(
            "this model holds nothing to adapt from; train it again with adapt: auto, and with "
            "dataset.ring if its channels go round a limb"
        )
    return trained.adapter


def _trials(trained: Trained, recording: Recording, codes: Integers) -> list[tuple[int, Floats]]:
    """The class and the features of each run of one label."""
    edges = [0, *(np.flatnonzero(np.diff(codes)) + 1).tolist(), len(codes)]
    trials = [Trial(start, stop, "", "") for start, stop in pairwise(edges)]
    found = trained.features_within(trained.conformed(recording), trials)
    if found is None:
        raise EmgxError(f"it holds no whole window of {trained.frontend.window.length}")
    matrix, placement, _ = found
    return [
        (int(codes[trials[trial].start]), matrix[placement.trial == trial])
        for trial in np.unique(placement.trial)
    ]


def _codes(classes: list[str], label: Any, samples: int) -> Integers:
    if label is None:
        return np.full(samples, _NO_CLASS)
    values, index = np.unique(np.asarray(label), return_inverse=True)
    if np.ndim(label) and np.size(label) != samples:
        raise EmgxError(f"it has {counted(samples, 'sample')}, but {np.size(label):,} labels")
    names = [f"{each:g}" if isinstance(each, float) else str(each) for each in values.tolist()]
    if strangers := [name for name in names if name not in classes]:
        raise EmgxError(unknown("class", listing(strangers), classes))
    return np.broadcast_to(np.array([*map(classes.index, names)])[index.ravel()], samples)
