"""What a model file holds: a predictor, and the way from a recording to its input."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from emgx.core.errors import EmgxError
from emgx.core.notices import warn
from emgx.core.registry import Choice
from emgx.core.text import counted, listing
from emgx.core.values import REJECTED, Floats, Recording, Trial, numbered_channels
from emgx.formats.columns import starts_with_clock
from emgx.formats.options import ReadOptions
from emgx.runtime.adaptation.adapter import Adapter
from emgx.runtime.adaptation.following import Follower
from emgx.runtime.files import read_as_in_training
from emgx.runtime.frontend import Frontend
from emgx.runtime.predictor import Predictor
from emgx.runtime.smoothing import Decisions, smooth
from emgx.signal.channel_set import ChannelSet, conform
from emgx.signal.rates import same_rate
from emgx.signal.windows import Placement

_PLACE_COLUMNS = ("file", "first_sample", "last_sample", "time")


@dataclass(frozen=True)
class Trained:
    """A predictor with all that it takes to turn a recording into its input.

    `rate` is the rate after preprocessing; the channel set has the rate before it.
    A regressor has the names of its targets in `classes`.
    """

    predictor: Predictor
    frontend: Frontend
    postprocess: tuple[Choice, ...]
    channel_set: ChannelSet
    rate: float | None
    classes: list[str]
    columns: list[str]
    loader: Choice
    adapter: Adapter | None = None

    @property
    def follows(self) -> bool:
        return self.adapter is not None and self.adapter.follows

    def decider(self) -> Predictor | Follower:
        """What decides on one signal from its start."""
        if self.adapter is not None and self.adapter.follows:
            return Follower(self.adapter.reference, self.predictor)
        return self.predictor

    @property
    def names_muscles(self) -> bool:
        return self.loader.name == "gait"

    @property
    def target_columns(self) -> list[str]:
        """The targets' names, set apart from the other columns of a table of decisions."""
        return [f"target_{name}" if name in _PLACE_COLUMNS else name for name in self.classes]

    def decisions_of_takes(self, takes: list[Recording]) -> pd.DataFrame:
        """No window spans two takes. Samples are counted on through the file, as in training."""
        tables, seen = [], 0
        for take in takes:
            table = self.decisions(take)
            own_rate = take.rate or self.channel_set.rate
            offset = math.ceil(seen * self.rate / own_rate) if self.rate and own_rate else seen
            if offset:
                table[["first_sample", "last_sample"]] += offset
                table["time"] += offset / (self.rate or np.nan)
            tables.append(table)
            seen += len(take.signal)
        return pd.concat(tables, ignore_index=True)

    def decisions(self, recording: Recording) -> pd.DataFrame:
        """A row for each window of a recording, smoothed as in the evaluation."""
        whole = Trial(0, len(recording.signal), "", "")
        table = self.decisions_within(self.conformed(recording), [whole])
        if table is None:
            raise EmgxError(
                f"its {counted(len(recording.signal), 'sample')} hold no whole window of "
                f"{self.frontend.window.length} without a gap"
            )
        return table

    def decisions_within(
        self, recording: Recording, trials: list[Trial], most_deviations: float = np.inf
    ) -> pd.DataFrame | None:
        """The same for a recording that fits the channel set; None if no trial holds a window.

        A window is rejected if a feature lies over `most_deviations` from its training mean.
        """
        if (found := self.features_within(recording, trials)) is None:
            return None
        matrix, placement, rate = found
        restarts = np.diff(placement.position, prepend=-2) != 1
        decided = smooth(self.decider().decide(matrix), restarts, self.postprocess)
        if most_deviations < np.inf:
            decided.predicted[self.predictor.deviations(matrix) > most_deviations] = REJECTED
        table = pd.DataFrame({"first_sample": placement.first, "last_sample": placement.last})
        table["time"] = (placement.last + 1) / (rate or np.nan)
        if self.predictor.regresses:
            return table.join(pd.DataFrame(decided.scores, columns=self.target_columns))
        table["predicted"] = np.array([*self.classes, ""], dtype=object)[decided.predicted]
        table["rejected"] = decided.predicted == REJECTED
        table["confidence"] = self.confidence(decided)
        return table

    def features_within(
        self, recording: Recording, trials: list[Trial]
    ) -> tuple[Floats, Placement, float | None] | None:
        """The features of the trials' windows, where those lie, and the rate after filtering."""
        frontend = replace(self.frontend, window=replace(self.frontend.window, labels="pure"))
        filtered, placement = frontend.prepare(recording, trials)
        if self.rate is not None and not same_rate(filtered.rate, self.rate):
            raise EmgxError(f"it is at {filtered.rate:g} Hz, but the model needs {self.rate:g} Hz")
        if not placement.stretches:
            return None
        if placement.dropped:
            warn(f"{counted(placement.dropped, 'window')} touched a gap and got no decision")
        matrix = np.hstack(frontend.extract(filtered, placement))
        if matrix.shape[1] != len(self.columns):
            raise EmgxError(f"it gives {matrix.shape[1]} features, not {len(self.columns)}")
        return matrix, placement, filtered.rate

    def confidence(self, decided: Decisions) -> list[float]:
        """The score of each smoothed decision; NaN for a rejection, or a score that is no share."""
        known, score = self.postprocess or self.predictor.gives_probabilities, decided.scores.item
        return [
            score(row, chosen) if known and chosen != REJECTED else np.nan
            for row, chosen in enumerate(decided.predicted.tolist())
        ]

    def read(self, path: Path, rate: float | None) -> list[Recording]:
        """The takes of a file, read as the training files were."""
        options = ReadOptions.of_loader(self.loader.options)
        channels = len(self.channel_set.available)
        is_signal = bool(self.frontend.features)
        return read_as_in_training(path, rate, options, channels, is_signal=is_signal)

    def unnamed_channels(self, count: int) -> list[str]:
        """With no names to go by, only their count shows which channels these are."""
        expected = self.channel_set
        for names in (expected.available, expected.channels):
            if len(names) == count:
                if names != numbered_channels(count):
                    warn(f"Unnamed channels are taken to be, in order: {listing(names, 32)}")
                return names
        raise EmgxError(
            f"it has {counted(count, 'unnamed channel')}, but the model was trained on "
            f"files with {len(expected.available)} ({listing(expected.available)})"
        )

    def conformed(self, recording: Recording) -> Recording:
        """The recording with the channels, units and rate of the training data."""
        expected, count = self.channel_set, len(recording.channels)
        if recording.channels == numbered_channels(count):
            names = self.unnamed_channels(count)
            if names[0] not in expected.channels and not starts_with_clock(recording.signal):
                warn(
                    "The first column is left out, as in training, though it is no time column. "
                    "Check that the columns are those of the training files."
                )
            recording = replace(recording, channels=names)
        if recording.rate is None and expected.rate is not None:
            warn(
                f"No rate is stated, so that of the training data is used: {expected.rate:g} Hz. "
                "Give the rate to have it checked."
            )
            recording = replace(recording, rate=expected.rate)
        if any(expected.units) and not any(recording.units):
            units = listing(dict.fromkeys(filter(None, expected.units)))
            warn(f"No unit is stated, so that of the training data is assumed: {units}.")
        elif any(recording.units) and not any(expected.units):
            warn("The training data stated no unit, and is assumed to have had this one's.")
        return conform(recording, replace(expected, origin="the model"))
