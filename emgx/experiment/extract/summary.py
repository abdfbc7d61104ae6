"""All that is known about the features, short of their values: for a subject, and for all."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from emgx.config.slices import Extraction
from emgx.core.errors import EmgxError, SettingError
from emgx.core.notices import Notice
from emgx.core.text import natural_sorted
from emgx.core.units import in_both_units
from emgx.datasets.label_changes import Changes
from emgx.datasets.rest_inside import PLAIN, RestInside, overall, rest_notices
from emgx.datasets.selection import check_names
from emgx.datasets.settings import Dataset
from emgx.evaluation.checks import class_notices, trial_notices
from emgx.evaluation.design import confounds
from emgx.experiment.extract.window_targets import check_same_targets
from emgx.runtime.frontend import Frontend
from emgx.signal.channel_set import ChannelSet
from emgx.signal.rates import check_rate, rate_notices
from emgx.signal.reach import Reach


@dataclass(frozen=True)
class SubjectSummary:
    """`own_rates` are those of the files, and `rate` is the rate after preprocessing.

    `reach` is how many samples the filters draw on, before and after. There is no channel set if
    no trial was chosen. `trials` is the table that `emgx.evaluation.checks` describes.
    """

    channel_set: ChannelSet | None
    own_rates: list[float | None]
    rate: float | None
    reach: list[int]
    longest_window: int
    present: dict[str, list[str]]
    targets: list[str]
    trials: pd.DataFrame
    notices: list[Notice]
    changes: Changes
    rest_inside: RestInside


@dataclass(frozen=True)
class DataSummary:
    """`changes` has what `dataset.relabel` did to each subject, and is empty without it."""

    dataset: Dataset
    frontend: Frontend
    channel_set: ChannelSet
    rate: float | None
    reach: Reach
    columns: list[str]
    targets: list[str]
    trials: pd.DataFrame
    notices: list[Notice]
    changes: dict[str, Changes]

    @cached_property
    def classes(self) -> list[str]:
        return natural_sorted(self.trials["label"].unique())

    @property
    def coverage(self) -> float:
        return float(100 * (_meant_for_windows(self.trials, self.dataset)["windows"] > 0).mean())

    @property
    def window_text(self) -> str:
        """The window in both units."""
        if not self.frontend.features:
            return "a row of ready features"
        sizes = self.frontend.window.in_samples(self.rate)
        if sizes is None:
            return "a whole trial"
        return f"{in_both_units(sizes[0], self.rate)} every {in_both_units(sizes[1], self.rate)}"


def summarise(extraction: Extraction, subjects: Sequence[SubjectSummary]) -> DataSummary:
    """Checks that the subjects make one data set."""
    dataset, frontend = extraction.dataset, extraction.frontend
    # A config with its `relabel` switched off may name a rest that only the step would label.
    inside = overall([subject.rest_inside for subject in subjects])
    holds_rest = inside.share >= PLAIN and not inside.like_rest
    present = [subject.present for subject in subjects]
    check_names(replace(dataset, rest=None) if holds_rest else dataset, present)
    chosen = [(subject, subject.channel_set) for subject in subjects if subject.channel_set]
    if not chosen:
        raise SettingError("no labelled trial is left after the selection", ("dataset",))
    first, channel_set = chosen[0]
    for subject, _ in chosen:
        name, origin = (each.trials["recording"].iat[0] for each in (subject, first))
        check_rate(subject.rate, name, first.rate, origin)
        check_same_targets(subject.targets, name, first.targets, origin)
    trials = pd.concat([subject.trials for subject, _ in chosen], ignore_index=True)
    lengths = {subject.longest_window for subject in subjects} - {0}
    if not lengths:
        raise _no_windows(frontend, trials, first.rate, channel_set)
    if frontend.needs_equal_windows and len(lengths) > 1:
        raise SettingError("raw samples need trials of one length", ("window", "length"))
    columns = frontend.columns(channel_set.channels, first.rate, max(lengths))
    named = {subject.trials["subject"].iat[0]: subject for subject, _ in chosen}
    notices = [
        *rest_notices({name: each.rest_inside for name, each in named.items() if not each.targets}),
        *(notice for each in subjects for notice in each.notices),
        *rate_notices((rate for each in subjects for rate in each.own_rates), channel_set.rate),
        *trial_notices(_meant_for_windows(trials, dataset)),
        *(() if first.targets else (*class_notices(trials), *confounds(trials))),
    ]
    signal = channel_set, first.rate, Reach(*first.reach)
    is_relabelled = any(each.changes.labelled for each in named.values())
    changes = {name: each.changes for name, each in named.items() if is_relabelled}
    return DataSummary(dataset, frontend, *signal, columns, first.targets, trials, notices, changes)


def _meant_for_windows(trials: pd.DataFrame, dataset: Dataset) -> pd.DataFrame:
    """A pause that a step found may be shorter than a window, and is then no lost trial."""
    is_brief_pause = (trials["label"] == dataset.rest) & (trials["windows"] == 0)
    return trials[~is_brief_pause] if dataset.finds_rest else trials


def _no_windows(
    frontend: Frontend, trials: pd.DataFrame, rate: float | None, channel_set: ChannelSet
) -> EmgxError:
    sizes = frontend.window.in_samples(rate)
    longest = int(
        trials["samples"].max() * (rate / channel_set.rate if rate and channel_set.rate else 1)
    )
    if sizes is None or sizes[0] <= longest:
        return EmgxError("every window touches a gap; try dataset.gaps: interpolate")
    return SettingError(
        f"the window, {in_both_units(sizes[0], rate)}, is longer than every trial; the longest is "
        f"{in_both_units(longest, rate)}. Shorten the window.",
        ("window", "length"),
    )
