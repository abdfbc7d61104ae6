"""Which of a source's columns are the model's channels."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.notices import warn
from emgx.core.text import counted, listing
from emgx.core.values import Floats, Recording, numbered_channels
from emgx.formats.column_values import is_active
from emgx.formats.columns import starts_with_clock
from emgx.formats.options import field_columns
from emgx.live.sources.source import Source, only_columns
from emgx.runtime.trained import Trained
from emgx.signal.channel_set import conform
from emgx.signal.rates import same_rate


class Match(NamedTuple):
    """`raw` describes the source's `columns`, under the names of the training files."""

    columns: list[int]
    raw: Recording
    conformed: Recording
    gains: Floats

    def for_model(self, chunk: Floats) -> Recording:
        """A chunk of those columns, in the model's units."""
        return replace(self.conformed, signal=chunk * self.gains)


def match(trained: Trained, source: Source) -> Match:
    """By the rules of `emgx predict`. A wrong rate or channel is refused."""
    opening, expected = source.opening, trained.channel_set
    kept = list(range(len(opening.channels)))
    try:
        if opening.channels == numbered_channels(len(kept)):
            kept = _without_extras(trained, source)
            opening = replace(only_columns(opening, kept), channels=numbered_channels(len(kept)))
            conformed = trained.conformed(opening)
            opening = replace(opening, channels=trained.unnamed_channels(len(kept)))
        else:
            conformed = trained.conformed(opening)
        if expected.rate and not same_rate(conformed.rate, expected.rate):
            raise EmgxError(
                f"it is at {conformed.rate:g} Hz, but the model needs {expected.rate:g} Hz"
            )
    except EmgxError as error:
        raise EmgxError(f"{source.name} does not fit the model: {error}") from None
    # Each column of this matrix has one entry: the gain, in the row of the channel that it takes.
    mixing = conform(replace(opening, signal=np.eye(len(kept))), expected).signal
    used = mixing.argmax(axis=0).tolist()
    raw = replace(only_columns(opening, used), channels=expected.channels, rate=conformed.rate)
    return Match([kept[at] for at in used], raw, conformed, mixing.max(axis=0))


def _without_extras(trained: Trained, source: Source) -> list[int]:
    """Of unnamed columns, all but a counter, clock or label that the model has no name for."""
    opening, expected = source.opening, trained.channel_set
    every = list(range(len(opening.channels)))
    pacing = [at for at in every if opening.channels[at] in source.pacing]
    counts = (len(expected.available), len(expected.channels))
    names = expected.available if len(every) == counts[0] else expected.channels
    if len(every) in counts and not any(names[at] in expected.channels for at in pacing):
        return every
    clock = [0] if starts_with_clock(opening.signal) else []
    labels = _label_columns(trained, opening)
    for extras in (labels, pacing, clock, [*labels, *pacing], [*labels, *clock]):
        kept = [at for at in every if at not in extras]
        if extras and len(kept) in counts:
            numbers = listing(at + 1 for at in sorted(set(extras)))
            warn(f"Columns that count, time or label the rows are left out: {numbers}.")
            return kept
    if len(every) in counts:
        raise EmgxError(
            f"its column {pacing[0] + 1} counts or times the rows, which leaves "
            f"{counted(len(every) - len(pacing), 'channel')}, and the model needs {counts[1]}"
        )
    return every


def _label_columns(trained: Trained, opening: Recording) -> list[int]:
    """Those in which the training files had labels, unless they hold a signal here."""
    numbers = field_columns(trained.loader.options).values()
    still = ~is_active(opening.signal) if len(opening.signal) else np.zeros(0, bool)
    return [n - 1 for n in numbers if isinstance(n, int) and 0 < n <= len(still) and still[n - 1]]
