"""Faults in how an experiment is laid out, which no classifier can show by itself."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from emgx.core.notices import Notice
from emgx.core.text import listing, natural_sorted, subject_called
from emgx.core.values import conditions_of

SHARED_TAKE = (
    "One take lies on both sides of the split, so whatever drifted in it helps to name its class"
)

# The share of the way from chance to 100% below which a result is near chance.
_NEAR_CHANCE = 0.25


def confounds(trials: pd.DataFrame) -> Iterator[Notice]:
    """Classes that cannot be told from the person, the session or the condition they came with."""
    for name, column in _fields(trials).items():
        if trials[column].nunique() > 1:
            for label, values in trials.groupby("label", sort=False)[column].unique().items():
                if len(values) == 1:
                    yield Notice(
                        f"Classes have only one {name}, so a model can recognise the {name} in "
                        "place of the class",
                        f"class {label} in {name} {values[0]}",
                        code="confound",
                    )


def why_untrainable(rows: pd.DataFrame, label: str) -> str:
    """The likely reason that a tested class has no training data."""
    own = rows[rows["label"] == label]
    if own.groupby(["subject", "session", "repetition"]).ngroups == 1:
        return (
            "it has only one repetition. Check that {label} and {repetition} stand in the right "
            "places, record more of it, name it in dataset.exclude_classes, or, if each class is "
            "one long take, use evaluation.split: blocks"
        )
    for name, column in (_fields(rows) | {"repetition": "repetition"}).items():
        if own[column].nunique() == 1 < rows[column].nunique():
            return (
                f"it was recorded only in {name} {own[column].iat[0]}; change the split, or name "
                "it in dataset.exclude_classes"
            )
    return "record more of it, change the split, or name it in dataset.exclude_classes"


def shared_takes(trained: pd.DataFrame, tested: pd.DataFrame) -> list[str]:
    """The takes with trials on both sides of a fold. They are numbered by `number_takes`."""
    both = tested[tested["take"].isin(trained["take"])].drop_duplicates("take")
    return [f"{each.recording} (class {each.label})" for each in both.itertuples()]


def number_takes(trials: pd.DataFrame, rest: str | None) -> pd.DataFrame:
    """The trials, with one `take` number for those that whatever drifted could give away.

    That is a recording of one class, or an unbroken run of a class, even if `dataset.relabel` has
    cut it into contractions. A recording that alternates between classes gives none of them away.
    """
    ordered = trials.sort_values(["subject", "recording", "take", "start"])
    recording = ordered.groupby(["subject", "recording", "take"], sort=False).ngroup()
    is_rest = ordered["label"] == rest
    classes = ordered["label"].mask(is_rest).groupby(recording).transform("nunique")
    one_class = (classes == 0) | ((classes == 1) & ~is_rest)
    before = ordered.shift()
    unbroken = (recording.diff() == 0) & (ordered["label"] == before["label"])
    unbroken &= ordered["start"] <= before["start"] + before["samples"]
    take = (~unbroken).cumsum()
    if "cut_from" in ordered:
        first_of_stated = take.groupby([recording, ordered["cut_from"]]).transform("first")
        take = take.mask((ordered["cut_from"] >= 0) & ~is_rest, first_of_stated)
    return trials.assign(take=take.mask(one_class, -1 - recording))


def near_chance(headline: Mapping[str, Any], classes: int, pooled: bool) -> Iterator[Notice]:
    levels = [("accuracy", headline["chance"]), ("balanced_accuracy", 100 / classes)]
    gains = [(headline[name] - chance) / max(100 - chance, 1e-9) for name, chance in levels]
    # Rejections count as errors, but say nothing about the layout.
    if classes > 1 and np.max(gains) < _NEAR_CHANCE and not headline.get("rejection_rate"):
        cause = "Models often fail on new people; otherwise, check" if pooled else "Check"
        yield Notice(
            f"The accuracy is near chance. {cause} that the class is not swapped with the "
            "repetition or the subject, and that the channels are the EMG (`emgx inspect CONFIG`)",
            f"{headline['accuracy']:.1f}% where chance is {headline['chance']:.1f}%",
            code="near_chance",
        )


def untested_classes(trials: pd.DataFrame, tested: pd.Series) -> Iterator[Notice]:
    """`tested` counts test windows by subject and class."""
    used = trials[trials["windows"] > 0]
    for subject, labels in used.groupby("subject", sort=False)["label"].unique().items():
        if subject in tested and (missed := [x for x in labels if not tested[subject, x]]):
            case = f"{subject_called(subject)}: {listing(natural_sorted(missed), 6)}"
            yield Notice("Classes were trained but never tested", case, code="untested_classes")


def _fields(table: pd.DataFrame) -> dict[str, str]:
    return {"subject": "subject", "session": "session", **conditions_of(table)}
