"""The facts about each row of one subject's features."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from emgx.core.errors import EmgxError, SettingError, naming
from emgx.core.notices import Notice
from emgx.core.text import counted, listing
from emgx.core.values import CONDITION, TARGET, Array, LabelledRecording, Recording, conditions_of
from emgx.datasets.label_changes import Changes, stated_starts
from emgx.datasets.rest_inside import RestInside
from emgx.datasets.selection import chosen_trials, names_present, own_notices, unlabelled_notices
from emgx.datasets.settings import Selection
from emgx.evaluation.channel_check import ChannelCheck
from emgx.experiment.extract.summary import SubjectSummary
from emgx.experiment.extract.window_targets import WindowTargets
from emgx.runtime.frontend import Frontend
from emgx.signal.channel_set import ChannelSet, conform, left_out, shared_channels
from emgx.signal.quality import NO_FINGERPRINT, fingerprint
from emgx.signal.rates import check_rate
from emgx.signal.reach import filter_reach
from emgx.signal.windows import Placement

TRIAL_NAMES = ("subject", "session", "repetition", "label", "recording")
ROW_ARRAYS = ("trial", "first_sample", "last_sample", "position")


@dataclass(frozen=True)
class SubjectRows:
    """`arrays` has each of ROW_ARRAYS, and `targets`, rows × targets."""

    summary: SubjectSummary
    arrays: dict[str, Array]

    def table(self) -> pd.DataFrame:
        """As `FeatureTable.rows`."""
        trials = self.summary.trials
        names = trials[[*TRIAL_NAMES, *conditions_of(trials).values()]].take(self.arrays["trial"])
        numbers = {name: self.arrays[name] for name in ROW_ARRAYS}
        columns = [TARGET + name for name in self.summary.targets]
        targets = pd.DataFrame(self.arrays["targets"], columns=columns)
        rows = names.reset_index(drop=True).assign(**numbers, rate=self.summary.rate or np.nan)
        return rows.join(targets) if columns else rows


class RowBuilder:
    """Walks through a subject's recordings, and gathers all but their features.

    With a `channel_set`, they are made to agree with it. Without, they settle their own.
    """

    def __init__(
        self,
        recordings: Sequence[LabelledRecording],
        selection: Selection,
        frontend: Frontend,
        channel_set: ChannelSet | None,
    ) -> None:
        self._recordings = recordings
        self._selection = selection
        self._frontend = frontend
        self.channel_set = channel_set
        self._own_rates: list[float | None] = []
        self._rates: list[tuple[float | None, str]] = []
        self._trials: list[dict[str, Any]] = []
        self._rows: list[Array] = [np.empty((len(ROW_ARRAYS), 0), dtype=np.int64)]
        self._next_position = 0
        self._targets = WindowTargets()
        self.notices: list[Notice] = []
        self._check: ChannelCheck | None = None

    def chosen(self) -> Iterator[LabelledRecording]:
        """Each recording with just the trials and channels that the selection keeps."""
        every = (
            replace(each, trials=chosen_trials(each, self._selection)) for each in self._recordings
        )
        kept = [each for each in every if each.trials]
        self.notices += unlabelled_notices(self._recordings, self._selection)
        for labelled in kept:
            with naming(labelled.name):
                self.channel_set = self.channel_set or self._shared_channels(kept)
                recording = conform(labelled.recording, self.channel_set)
                self.notices += self._reading_notices(labelled, self.channel_set)
            self._own_rates.append(labelled.recording.rate)
            yield replace(labelled, recording=recording)

    def add(self, labelled: LabelledRecording, filtered: Recording, windows: Placement) -> None:
        """`labelled` is one of `chosen`, and the others are what the frontend made of it."""
        self._rates.append((filtered.rate, labelled.name))
        check_rate(*self._rates[-1], *self._rates[0])
        raw, is_signal = labelled.recording, bool(self._frontend.features)
        self._check = self._check or ChannelCheck(labelled.subject, raw.channels, is_signal)
        self._check.add(labelled, filtered)
        if windows.dropped:
            case = f"{counted(windows.dropped, 'window')} in {labelled.name}"
            self.notices.append(
                Notice("Windows that touch a gap were dropped", case, code="dropped_windows")
            )
        if self._frontend.gaps.name == "interpolate" and np.isnan(raw.signal).any():
            self.notices.append(
                Notice(
                    "There are gaps; short ones were bridged", labelled.name, code="bridged_gaps"
                )
            )
        offset = int(np.ceil(labelled.offset * len(filtered.signal) / len(raw.signal)))
        trial, position = windows.trial + len(self._trials), windows.position + self._next_position
        self._rows.append(
            np.stack([trial, windows.first + offset, windows.last + offset, position])
        )
        # Takes of one file share a name, so only a jump in position shows the break between them.
        self._next_position = int(position.max(initial=self._next_position)) + 2
        self._targets.add(labelled, filtered, windows)
        self._trials += self._trial_facts(labelled, windows)

    def finished(self, changes: Changes, rest_inside: RestInside) -> SubjectRows:
        arrays = dict(zip(ROW_ARRAYS, np.hstack(self._rows).astype(np.int64), strict=True))
        lengths = arrays["last_sample"] - arrays["first_sample"] + 1
        if self._frontend.needs_equal_windows and len(np.unique(lengths)) > 1:
            raise SettingError(
                f"raw samples need windows of one length, and these trials have {lengths.min()} "
                f"to {lengths.max()} samples; give a length in place of 'trial'",
                ("window", "length"),
            )
        arrays["targets"] = self._targets.values()
        notices = [*self.notices, *self._targets.notices]
        if self._check:
            notices += self._check.notices(of_classes=not self._targets.names)
        if self._recordings and not len(lengths):
            subject = self._recordings[0].subject
            notices.append(
                Notice(
                    "Subjects with no window were left out", subject, code="subject_without_windows"
                )
            )
        channel_set = self.channel_set if self._trials else None
        summary = SubjectSummary(
            channel_set,
            list(dict.fromkeys(self._own_rates)),
            self._rates[0][0] if self._rates else None,
            list(filter_reach(self._frontend.preprocess, channel_set.rate) if channel_set else ()),
            int(lengths.max(initial=0)),
            names_present(self._recordings),
            self._targets.names,
            pd.DataFrame(self._trials),
            notices,
            changes,
            rest_inside,
        )
        return SubjectRows(summary, arrays)

    def _shared_channels(self, recordings: Sequence[LabelledRecording]) -> ChannelSet:
        wanted = self._selection.channels
        if wanted is None and not self._frontend.features:
            wanted = list(recordings[0].recording.channels)
        return shared_channels(recordings, wanted)

    def _reading_notices(self, labelled: LabelledRecording, chosen: ChannelSet) -> Iterator[Notice]:
        recording, used = labelled.recording, {name.casefold() for name in chosen.channels}
        if self._selection.channels is None:
            if self._frontend.features:
                yield from left_out(recording, chosen)
            elif extra := [name for name in recording.channels if name.casefold() not in used]:
                raise EmgxError(
                    f"it has the column {listing(extra)}, which {chosen.origin} lacks; name the "
                    "columns that all files share in dataset.channels"
                )
        units = zip(recording.channels, recording.units, strict=True)
        if any(unit for name, unit in units if name.casefold() in used) != any(chosen.units):
            topic = "Some files state no unit, and are taken to be in the same unit as the others"
            yield Notice(topic, f"{labelled.name} and {chosen.origin}", code="unit_assumed")
        yield from own_notices(labelled)

    def _trial_facts(self, labelled: LabelledRecording, windows: Placement) -> list[dict[str, Any]]:
        """Rows of the table that `emgx.evaluation.checks` describes."""
        raw, is_signal = labelled.recording, bool(self._frontend.features)
        counts = np.bincount(windows.trial, minlength=len(labelled.trials))
        facts, cut_from = [], stated_starts(labelled)
        for number, (trial, count) in enumerate(zip(labelled.trials, counts, strict=True)):
            samples = raw.signal[trial.start : trial.stop]
            facts.append(
                {
                    "subject": labelled.subject,
                    "session": labelled.session,
                    "recording": labelled.name,
                    "label": trial.label,
                    "repetition": trial.repetition,
                    **{CONDITION + name: value for name, value in labelled.conditions.items()},
                    "trial": len(self._trials) + number,
                    "take": labelled.take,
                    "cut_from": cut_from[number],
                    "start": int(labelled.offset + trial.start),
                    "samples": len(samples),
                    "seconds": len(samples) / (raw.rate or np.nan),
                    "windows": int(count),
                    "fingerprint": fingerprint(samples) if is_signal else NO_FINGERPRINT,
                }
            )
        return facts
