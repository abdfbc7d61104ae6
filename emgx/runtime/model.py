"""A trained model that decides on new recordings."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from emgx.core.errors import EmgxError
from emgx.core.text import counted
from emgx.core.units import parse_hertz
from emgx.core.values import Recording
from emgx.runtime.adaptation.ring import Turns
from emgx.runtime.frontend import as_recording
from emgx.runtime.muscle_naming import name_muscles
from emgx.runtime.recalibration import adapter_of, recalibrated
from emgx.runtime.stream import Stream
from emgx.runtime.trained import Trained

Source = str | os.PathLike[str] | Recording | ArrayLike


class Model:
    """A saved model, as `emgx.load_model` returns it."""

    def __init__(self, trained: Trained) -> None:
        self._trained = trained
        self.classes = [] if trained.predictor.regresses else trained.classes
        self.targets = trained.classes if trained.predictor.regresses else []
        self.channels = trained.channel_set.channels
        self.rate = trained.channel_set.rate
        self.turns: Turns = ()
        self.adaptation = ""

    def predict(self, source: Source, *, rate: float | None = None) -> pd.DataFrame:
        """A row for each window of a file, a recording, or an array of samples × channels.

        The columns are first_sample, last_sample, time, predicted, rejected and confidence.
        A regressor has a column for each target in place of the last three.
        `rate` is for a source that states none. The takes of a file follow one another.

        A model trained with the gait loader gives a row for each EMG channel instead, with the
        columns channel, labelled, predicted, vote, windows, disagrees and note.
        """
        name, takes = self._named(source, rate)
        try:
            if self._trained.names_muscles:
                rows = (name_muscles(self._trained, take) for take in takes)
                return pd.concat(map(pd.DataFrame, rows), ignore_index=True)
            return self._trained.decisions_of_takes(takes)
        except EmgxError as error:
            raise EmgxError(f"{name} does not fit the model: {error}", code=error.code) from None

    def stream(self, *, rate: float | None = None) -> Stream:
        """Start a live signal, whose `push(samples)` gives the decisions that `predict` would.

        Give the source's `rate` to have it checked.
        """
        return Stream(self._trained, None if rate is None else parse_hertz(rate))

    def adapt(
        self, signals: Source | Sequence[Source], labels: Any = None, *, rate: float | None = None
    ) -> Self:
        """A new model, recalibrated to a few seconds of each movement. This one is unchanged.

        `signals` is one source, as for `predict`, or a list of them. `labels` has for each a class,
        or a class for every sample. The new model's `turns` and `adaptation` say what was found.
        """
        adapter_of(self._trained)
        sources = cast(Sequence[Source], signals)
        if _is_one(signals):
            is_listed = isinstance(labels, list | tuple) and len(labels) == 1
            sources = [cast(Source, signals)]
            labels = labels if labels is None or is_listed else [labels]
        elif labels is not None and np.isscalar(labels):
            labels = [labels]
        recordings = [self._named(each, rate) for each in sources]
        trained, found = recalibrated(
            self._trained, recordings, None if labels is None else list(labels)
        )
        model = type(self)(trained)
        model.turns = found.turns
        rings = [f"ring {number} {turn}" for number, turn in enumerate(found.turns, 1)]
        model.adaptation = (
            f"Adapted to {counted(len(found.assigned), 'window')}, "
            f"{'without' if labels is None else 'with'} labels: "
            f"{'; '.join([*rings, found.outcome])}."
        )
        return model

    def _named(self, source: Source, rate: float | None) -> tuple[str, list[Recording]]:
        if isinstance(source, str | os.PathLike):
            return os.fspath(source), self._trained.read(Path(source), rate)
        return "the signal", [as_recording(source, rate)]


def _is_one(signals: Any) -> bool:
    """Rows of numbers are one signal, even as a list."""
    if isinstance(signals, np.ndarray):
        return signals.ndim < 3
    if not isinstance(signals, list | tuple):
        return True
    first = signals[0] if signals else ""
    return not isinstance(first, str | os.PathLike | Recording) and np.ndim(first) < 2
