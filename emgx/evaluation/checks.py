"""Checks on the trials of every run: lost ones, imbalance and copies.

`trials` has a row for each labelled trial: subject, session, recording, label, repetition, its
conditions, trial, take, cut_from, start, samples, seconds, windows and fingerprint.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from emgx.core.notices import Notice
from emgx.core.text import counted, listing, natural_sorted, subject_called
from emgx.signal.quality import NO_FINGERPRINT

_IMBALANCE = 3

LEAKY_SPLIT = "LEAKY: the split is"


def trial_notices(trials: pd.DataFrame) -> Iterator[Notice]:
    skipped = trials[trials["windows"] == 0]
    for trial in skipped.itertuples():
        yield Notice(
            f"{len(skipped):,} of {counted(len(trials), 'trial')} gave no window and were skipped",
            f"{trial.recording} (class {trial.label}, {counted(trial.samples, 'sample')})",
            code="skipped_trials",
        )
    for _, copies in _copies(trials).groupby("fingerprint", sort=False):
        yield Notice("The same signal is filed more than once", _describe(copies), code="copies")


def class_notices(trials: pd.DataFrame) -> Iterator[Notice]:
    for subject, lost in lost_classes(trials).items():
        yield Notice(
            "Whole classes gave no window, which makes the task easier; shorten the window",
            f"{subject_called(subject)}: {listing(lost, 6)}",
            code="lost_classes",
        )
    labels = natural_sorted(trials["label"].unique())
    for _, spellings in pd.Series(labels).groupby(list(map(str.casefold, labels))):
        if len(spellings) > 1:
            yield Notice(
                "Labels that differ only in case are different classes",
                listing(spellings),
                code="labels_differ_in_case",
            )
    for subject, own in trials.groupby("subject", sort=False)["label"].unique().items():
        if absent := [label for label in labels if label not in own]:
            yield Notice(
                "Subjects lack classes that others have, so their scores are not of one task",
                f"{subject_called(subject)}: {listing(absent, 6)}",
                code="uneven_classes",
            )
    windows = trials.groupby("label")["windows"].sum().loc[lambda counts: counts > 0]
    if windows.max() > _IMBALANCE * windows.min():
        yield Notice(
            "The classes are imbalanced, so read balanced_accuracy beside accuracy",
            f"class {windows.idxmax()} has {windows.max() / windows.sum():.0%} of the windows, "
            f"class {windows.idxmin()} {windows.min() / windows.sum():.1%}",
            code="imbalance",
        )


def lost_classes(trials: pd.DataFrame) -> dict[str, list[str]]:
    """For each subject that has any, the classes that are labelled but gave no window."""
    windows = trials.groupby(["subject", "label"], sort=False)["windows"].sum()
    lost = windows[windows == 0].reset_index()
    return {
        name: natural_sorted(part["label"]) for name, part in lost.groupby("subject", sort=False)
    }


def leaked_copies(trained: pd.DataFrame, tested: pd.DataFrame) -> list[str]:
    """The signals that are tested under one name and trained on under another."""
    copies = _copies(pd.concat([trained, tested]).drop_duplicates(["subject", "trial"]))
    marks = np.intersect1d(trained["fingerprint"], tested["fingerprint"])
    both = copies[copies["fingerprint"].isin(marks)].sort_index()
    return [_describe(each) for _, each in both.groupby("fingerprint")]


def has_copies(trials: pd.DataFrame) -> bool:
    return not _copies(trials).empty


def _copies(trials: pd.DataFrame) -> pd.DataFrame:
    marked = trials[trials["fingerprint"] != NO_FINGERPRINT]
    return marked[marked["fingerprint"].duplicated(keep=False)]


def _describe(copies: pd.DataFrame) -> str:
    names = copies["recording"]
    if names.duplicated().any():
        names = names + " (class " + copies["label"] + ", repetition " + copies["repetition"] + ")"
    return listing(names, 3, " = ")
