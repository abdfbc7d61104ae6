"""Decisions on samples as they arrive: those that `predict` gives for the whole recording."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from emgx.core.errors import EmgxError
from emgx.core.values import REJECTED, Floats, Recording
from emgx.runtime.adaptation.following import Follower
from emgx.runtime.adaptation.ring import Turns
from emgx.runtime.frontend import as_recording, as_samples
from emgx.runtime.running import RunningFrontend
from emgx.runtime.smoothing import Decisions, Smoother
from emgx.runtime.trained import Trained
from emgx.signal.channel_set import same_rate


class Decision(NamedTuple):
    """A row of `predict`. Samples count from 0, and `time` is the window's end in seconds.

    `predicted` is "" where `rejected`. `confidence` is NaN then, or where the model has none.
    A regressor's `predicted` has a value for each of the model's `targets`.
    """

    first_sample: int
    last_sample: int
    time: float
    predicted: str | tuple[float, ...]
    rejected: bool
    confidence: float


class Stream:
    """One unbroken signal, pushed a few samples at a time. `Model.stream` makes it."""

    def __init__(self, trained: Trained, rate: float | None = None) -> None:
        self._trained = trained
        expected = trained.channel_set
        if rate is not None and expected.rate is not None and not same_rate(rate, expected.rate):
            raise EmgxError(
                f"the signal is at {rate:g} Hz, but the model needs {expected.rate:g} Hz"
            )
        try:
            if trained.names_muscles:
                raise EmgxError("it names the muscle of each channel from a whole recording")
            self._frontend = RunningFrontend(trained.frontend, expected.channels, expected.rate)
        except EmgxError as error:
            raise EmgxError(f"the model cannot run live: {error}", code="not_live") from error
        self._decider = trained.decider()
        self._smoother = Smoother(trained.postprocess)
        self._names = [*trained.classes, ""]
        self._columns: dict[int, list[int] | slice] = {}
        self._next_in_line = -1

    @property
    def samples(self) -> int:
        """How many have been pushed."""
        return self._frontend.received

    @property
    def dropped(self) -> int:
        """How many windows touched a gap, and got no decision."""
        return self._frontend.dropped

    @property
    def turns(self) -> Turns:
        """The turn of each ring so far, if the model follows it."""
        return self._decider.turns if isinstance(self._decider, Follower) else ()

    def push(self, samples: Recording | ArrayLike) -> list[Decision]:
        """The decisions that these samples × channels complete. NaN marks a lost sample.

        Channels are matched as by `predict`. Samples that are refused leave the stream as it was.
        """
        try:
            signal = self._signal(samples)
        except EmgxError as error:
            raise EmgxError(f"the signal does not fit the model: {error}") from None
        return [
            decision
            for first, rows in self._frontend.push(signal)
            for decision in self._decide(first, rows)
        ]

    def _decide(self, first: int, rows: Floats) -> list[Decision]:
        """For consecutive windows, of which the earliest starts at the sample `first`."""
        length, increment = self._frontend.length, self._frontend.increment
        if first != self._next_in_line:
            self._smoother.restart()
        self._next_in_line = first + len(rows) * increment
        decided = self._smoother.push(self._decider.decide(rows))
        rate = self._trained.channel_set.rate or np.nan
        decisions = []
        for row, outcome in enumerate(self._outcomes(decided)):
            stop = first + row * increment + length
            decisions.append(Decision(stop - length, stop - 1, stop / rate, *outcome))
        return decisions

    def _outcomes(self, decided: Decisions) -> list[tuple[Any, bool, float]]:
        if self._trained.predictor.regresses:
            return [(tuple(values), False, np.nan) for values in decided.scores.tolist()]
        pairs = zip(decided.predicted.tolist(), self._trained.confidence(decided), strict=True)
        return [(self._names[chosen], chosen == REJECTED, sure) for chosen, sure in pairs]

    def _signal(self, samples: Recording | ArrayLike) -> Floats:
        expected = self._trained.channel_set
        if isinstance(samples, Recording) or (hasattr(samples, "columns") and np.size(samples)):
            return self._trained.conformed(as_recording(samples, expected.rate)).signal
        signal = as_samples(samples)
        if not len(signal):
            return np.empty((0, len(expected.channels)))
        if signal.ndim == 1:
            is_one_sample = len(expected.channels) > 1
            signal = signal[None] if is_one_sample else signal[:, None]
        width = signal.shape[1]
        if width not in self._columns:
            order = list(map(self._trained.unnamed_channels(width).index, expected.channels))
            self._columns[width] = slice(None) if order == list(range(width)) else order
        return signal[:, self._columns[width]]
