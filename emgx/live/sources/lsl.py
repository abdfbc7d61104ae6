"""Lab Streaming Layer: samples in, and decisions out."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.extras import extra_library
from emgx.core.text import listing
from emgx.core.values import Floats, Recording
from emgx.formats.headings import distinct
from emgx.live.sources.source import (
    POLL_SECONDS,
    Ended,
    Source,
    check_given_rate,
    gap,
)
from emgx.signal.rates import DRIFT

_SEARCH_SECONDS = 5.0
# Long enough for every computer to answer, so that two streams of one name are both seen.
_ANSWER_SECONDS = 1.2
# Stamps that jitter cannot show a loss shorter than this.
_PLAIN_LOSS_SECONDS = 0.5
_EXACT = 0.01  # of a sample
_UNITS = {"microvolts": "uV", "millivolts": "mV", "volts": "V"}


class LslSource(Source):
    """`rate` is the user's word for it."""

    def __init__(self, stream: str, rate: float | None) -> None:
        self._lsl = extra_library("pylsl", "live", "LSL")
        self.name = f"lsl:{stream}"
        self._inlet = self._lsl.StreamInlet(self._find(stream), recover=False)
        try:
            info = self._inlet.info(timeout=_SEARCH_SECONDS)
            self._inlet.open_stream(timeout=_SEARCH_SECONDS)
        except RuntimeError as error:
            raise EmgxError(f"{self.name} was found, but does not answer: {error}") from None
        if info.channel_format() == self._lsl.cf_string:
            raise EmgxError(f"{self.name} is a stream of text, such as markers, not of samples")
        stated = info.nominal_srate() or None
        check_given_rate(self.name, stated, rate, DRIFT)
        self.rate_is_stated = stated is not None
        names, units = _described(info, "label"), _described(info, "unit")
        units = [_UNITS.get(unit.casefold(), unit) for unit in units]
        self.opening = Recording(np.empty((0, len(names))), stated or rate, distinct(names), units)
        self._last = np.nan
        self._stamps_are_exact = stated is not None

    def read(self) -> Floats:
        try:
            samples, stamps = self._inlet.pull_chunk(POLL_SECONDS, min_samples=1, as_numpy=True)
        except self._lsl.util.LostError:
            raise Ended("its sender has gone") from None
        samples = samples.astype(float)
        samples[np.isinf(samples)] = np.nan
        return self._with_gaps(samples, stamps) if len(stamps) else samples

    def close(self) -> None:
        self._inlet.close_stream()

    def _find(self, stream: str) -> Any:
        for seconds in (_ANSWER_SECONDS, _SEARCH_SECONDS):
            seen = self._lsl.resolve_streams(seconds)
            found = [each for each in seen if each.name() == stream]
            if len(found) > 1:
                hosts = listing(each.hostname() for each in found)
                raise EmgxError(
                    f"{len(found)} LSL streams are named '{stream}', on {hosts}; rename all but one"
                )
            if found:
                return found[0]
        names = listing(sorted(f"'{each.name()}'" for each in seen))
        others = f"These were: {names}" if seen else "Nor was any other: start the sender first"
        raise EmgxError(f"no LSL stream named '{stream}' was found. {others}")

    def _with_gaps(self, samples: Floats, stamps: Floats) -> Floats:
        """A device's own stamps show each lost sample. A computer's show only long losses."""
        seconds = np.diff(stamps, prepend=stamps[0] if np.isnan(self._last) else self._last)
        steps = seconds * (self.opening.rate or 0)
        if np.isnan(self._last):
            steps[0] = 1
        self._last = stamps[-1]
        spans = np.rint(steps)
        self._stamps_are_exact &= bool(((np.abs(steps - spans) < _EXACT) & (spans > 0)).all())
        follows_loss = (spans > 1) & (self._stamps_are_exact | (seconds > _PLAIN_LOSS_SECONDS))
        at = np.flatnonzero(follows_loss)
        first, *later = np.split(samples, at)
        gaps = (gap(int(spans[row]) - 1, samples.shape[1]) for row in at)
        return np.vstack(
            [first, *(part for pair in zip(gaps, later, strict=True) for part in pair)]
        )


class Outlet:
    """A stream of irregular rate: of text for classes, and of numbers for continuous targets."""

    def __init__(self, name: str, channels: Sequence[str], *, is_text: bool) -> None:
        lsl = extra_library("pylsl", "live", "LSL")
        kind, form = ("Markers", "string") if is_text else ("Control", "double64")
        # With no source id, a receiver hears that the stream has ended, and does not wait for it.
        info = lsl.StreamInfo(name, kind, len(channels), lsl.IRREGULAR_RATE, form, "")
        info.set_channel_labels(list(channels))
        self._outlet = lsl.StreamOutlet(info)

    def push(self, values: Sequence[object]) -> None:
        self._outlet.push_sample(values)

    def has_listeners(self) -> bool:
        return bool(self._outlet.have_consumers())


def _described(info: Any, field: str) -> list[str]:
    """A field of each channel. pylsl's own getters print to standard output when one is missing."""
    values, channel = [], info.desc().child("channels").child("channel")
    while not channel.empty():
        values.append(channel.child_value(field).strip())
        channel = channel.next_sibling("channel")
    return values if len(values) == info.channel_count() else [""] * info.channel_count()
