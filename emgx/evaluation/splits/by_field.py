"""Splits by repetition, session, condition or subject."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from emgx.core.errors import EmgxError, SettingError
from emgx.core.options import check_options
from emgx.core.registry import OptionCheck
from emgx.core.text import listing, named, natural_sorted, unknown
from emgx.core.units import Name, Texts
from emgx.core.values import CONDITION, conditions_of
from emgx.evaluation.splits import IN_TURN, SPLITS, WITHIN, Fold, FoldCount, Random, dealt_words

INNER_FOLDS = 5


def _sides_apart(splitter: str) -> OptionCheck:
    def check(given: object) -> dict[str, Any]:
        options = check_options(SPLITS[splitter].target, given)
        if both := [name for name in options["test"] if name in (options["train"] or ())]:
            raise SettingError(f"{listing(both)} is in both train and test; take it out of one")
        return options

    return check


def _sides_words(unit: str, test: list[str], train: list[str] | None) -> str:
    trained = named(unit, train) if train else f"the other {unit}s"
    start = "A" if unit == "subject" else f"{WITHIN} a"
    return f"{start} model was trained on {trained} and tested on {named(unit, test)}."


def _inner_by(column: str, rows: pd.DataFrame, **_: Any) -> Iterator[Fold] | None:
    return grouped_folds(rows, column, INNER_FOLDS) if rows[column].nunique() > 1 else None


def _inner_by_condition(rows: pd.DataFrame, field: str, **_: Any) -> Iterator[Fold] | None:
    return _inner_by(_condition(rows, field), rows)


@SPLITS.register("leave_one_repetition_out", words=lambda: f"{WITHIN} each repetition {IN_TURN}.")
def leave_one_repetition_out(rows: pd.DataFrame, random: Random) -> Iterator[Fold]:
    """Within each subject, test on each repetition in turn."""
    return grouped_folds(rows, "repetition")


@SPLITS.register(
    "holdout", check=_sides_apart("holdout"), single=True, words=partial(_sides_words, "repetition")
)
def holdout(
    rows: pd.DataFrame, random: Random, *, test: Texts, train: Texts | None = None
) -> Iterator[Fold]:
    """Within each subject, test on the named repetitions.

    Options:
        test: The repetitions to test on.
        train: The repetitions to train on. Default: all the others.
    """
    yield _named_sides(rows, "repetition", train, test)


@SPLITS.register(
    "kfold",
    aliases=("k_fold",),
    words=lambda folds: dealt_words("whole repetitions", folds or "up to 5"),
)
def kfold(rows: pd.DataFrame, random: Random, *, folds: FoldCount | None = None) -> Iterator[Fold]:
    """Within each subject, deal the repetitions into folds of neighbours, and test on each.

    Options:
        folds: How many folds. Default: five, or one for each repetition if there are fewer.
    """
    available = rows["repetition"].nunique()
    if folds is not None and folds > available > 1:
        raise EmgxError(f"{folds} folds need {folds} repetitions, and there are {available}")
    return grouped_folds(rows, "repetition", folds or 5)


@SPLITS.register("leave_one_session_out", words=lambda: f"{WITHIN} each session {IN_TURN}.")
def leave_one_session_out(rows: pd.DataFrame, random: Random) -> Iterator[Fold]:
    """Within each subject, test on each session in turn."""
    return grouped_folds(rows, "session")


@SPLITS.register(
    "sessions", check=_sides_apart("sessions"), single=True, words=partial(_sides_words, "session")
)
def sessions(
    rows: pd.DataFrame, random: Random, *, test: Texts, train: Texts | None = None
) -> Iterator[Fold]:
    """Within each subject, test on the named sessions.

    Options:
        test: The sessions to test on.
        train: The sessions to train on. Default: all the others.
    """
    yield _named_sides(rows, "session", train, test)


@SPLITS.register(
    "leave_one_subject_out",
    pooled=True,
    inner=partial(_inner_by, "subject"),
    words=lambda: f"Each subject {IN_TURN}.",
)
def leave_one_subject_out(rows: pd.DataFrame, random: Random) -> Iterator[Fold]:
    """Test on each subject in turn, with a model trained on the others."""
    return grouped_folds(rows, "subject")


@SPLITS.register(
    "subjects",
    check=_sides_apart("subjects"),
    pooled=True,
    single=True,
    inner=partial(_inner_by, "subject"),
    words=partial(_sides_words, "subject"),
)
def subjects(
    rows: pd.DataFrame, random: Random, *, test: Texts, train: Texts | None = None
) -> Iterator[Fold]:
    """Test on the named subjects, with one model trained on other people.

    Options:
        test: The subjects to test on.
        train: The subjects to train on. Default: all the others.
    """
    yield _named_sides(rows, "subject", train, test)


@SPLITS.register(
    "leave_one_condition_out",
    inner=_inner_by_condition,
    words=lambda field: f"{WITHIN} each {field} {IN_TURN}.",
)
def leave_one_condition_out(rows: pd.DataFrame, random: Random, *, field: Name) -> Iterator[Fold]:
    """Within each subject, test on each value of a condition in turn.

    Options:
        field: The condition, as the pattern or the manifest names it.
    """
    return grouped_folds(rows, _condition(rows, field))


@SPLITS.register(
    "conditions",
    check=_sides_apart("conditions"),
    single=True,
    inner=_inner_by_condition,
    words=lambda field, test, train: _sides_words(field, test, train),
)
def conditions(
    rows: pd.DataFrame, random: Random, *, field: Name, test: Texts, train: Texts | None = None
) -> Iterator[Fold]:
    """Within each subject, test on the named values of a condition.

    Options:
        field: The condition, as the pattern or the manifest names it.
        test: Its values to test on.
        train: Its values to train on. Default: all the others.
    """
    yield _named_sides(rows, _condition(rows, field), train, test)


def _condition(rows: pd.DataFrame, field: str) -> str:
    columns = {name.casefold(): column for name, column in conditions_of(rows).items()}
    if field.casefold() not in columns:
        problem = unknown("condition", field, conditions_of(rows))
        raise SettingError(problem, ("evaluation", "split"))
    return columns[field.casefold()]


def grouped_folds(rows: pd.DataFrame, column: str, most: int | None = None) -> Iterator[Fold]:
    """A fold for each value of the column, or for each of `most` groups of neighbouring values."""
    codes, found = pd.factorize(rows[column])
    values = natural_sorted(found)
    if len(values) < 2:
        noun = column.removeprefix(CONDITION)
        hint = " (blocks, if each class is one long take)" if column == "repetition" else ""
        raise EmgxError(
            f"there is only one {noun} ('{values[0]}'), so none is left to train on; "
            f"add more {noun}s, or choose another evaluation.split{hint}"
        )
    for group in np.array_split(
        np.array(values, dtype=object), min(most or len(values), len(values))
    ):
        test = found.isin(group)[codes]
        yield Fold("+".join(group), ~test, test)


def _named_sides(rows: pd.DataFrame, column: str, train: list[str] | None, test: list[str]) -> Fold:
    noun, present = column.removeprefix(CONDITION), natural_sorted(rows[column].unique())
    if absent := [name for name in [*test, *(train or ())] if name not in present]:
        raise EmgxError(
            f"the split names {noun} {listing(absent)}, but the {noun}s with windows are "
            f"{listing(present)}; correct the split"
            + ("" if noun == "subject" else ", or leave this subject out")
        )
    tested = rows[column].isin(test).to_numpy()
    trained = ~tested if train is None else rows[column].isin(train).to_numpy()
    if not trained.any():
        raise EmgxError(f"every {noun} is in test, so none is left to train on")
    return Fold("+".join(test), trained, tested)
