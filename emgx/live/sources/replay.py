"""A recording, given out at the pace at which it was made."""

import time
from dataclasses import replace

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.notices import warn
from emgx.core.values import Floats, Recording
from emgx.live.sources.source import POLL_SECONDS, Ended, Source, gap

_PACKET_SECONDS = 0.005
_MOST_AT_ONCE = 4096


class Replay(Source):
    """`assumed` is the rate for a file that states none."""

    def __init__(
        self, name: str, takes: list[Recording], assumed: float | None, speed: float = 1.0
    ) -> None:
        recording = takes[0] if len(takes) == 1 else _joined(name, takes)
        rate = recording.rate or assumed
        if rate is None:
            raise EmgxError(f"{name} states no sampling rate; give it with --rate")
        self.name = name
        self.opening = replace(recording, signal=recording.signal[:_MOST_AT_ONCE])
        self._signal, self._pace = recording.signal, rate * speed
        self._given = 0
        self._start: float | None = None

    def read(self) -> Floats:
        if self._given == len(self._signal):
            raise Ended
        self._start = self._start or time.monotonic()
        wait = self._start + (self._given + 1) / self._pace - time.monotonic()
        if wait > -_PACKET_SECONDS:
            time.sleep(min(max(wait, _PACKET_SECONDS), POLL_SECONDS))
        due = min((time.monotonic() - self._start) * self._pace, self._given + _MOST_AT_ONCE)
        samples = self._signal[self._given : int(due)]
        self._given += len(samples)
        return samples


def _joined(name: str, takes: list[Recording]) -> Recording:
    """A gap keeps each window within one take."""
    if len({(take.rate, *take.channels, *take.units) for take in takes}) > 1:
        raise EmgxError(
            f"the takes of {name} differ in rate or channels, so they are no one stream"
        )
    warn(f"The {len(takes)} takes of {name} are replayed with a gap of one sample between them.")
    pause = gap(1, len(takes[0].channels))
    signal = np.vstack([each for take in takes for each in (pause, take.signal)][1:])
    return replace(takes[0], signal=signal)
