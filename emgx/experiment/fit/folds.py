"""From row facts to folds, and from folds to predictions. Nothing here uses the cache."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, TypeVar

import numpy as np
import pandas as pd

from emgx.core.errors import SettingError, naming
from emgx.core.text import subject_called, unknown
from emgx.core.values import FeatureTable
from emgx.evaluation.method import Method
from emgx.evaluation.splits import Fold
from emgx.experiment.extract.rows import SubjectRows
from emgx.experiment.fit.tested import Tested, gather_folds

if TYPE_CHECKING:  # it loads scikit-learn
    from emgx.evaluation.loop import Learner

Subject = TypeVar("Subject")


def split_together(method: Method, subjects: Mapping[str, Subject]) -> list[tuple[Subject, ...]]:
    """The groups that the split divides: all the subjects pooled, or each one alone."""
    skipped, key = method.protocol.skip_subjects or [], ("evaluation", "skip_subjects")
    if strangers := [name for name in skipped if name not in subjects]:
        raise SettingError(unknown("subject", strangers[0], subjects), key)
    if not (kept := tuple(each for name, each in subjects.items() if name not in skipped)):
        raise SettingError("it names every subject, so none is left to evaluate", key)
    return [kept] if method.protocol.trait("pooled") else [(each,) for each in kept]


def naming_group(method: Method, first_subject: str) -> AbstractContextManager[None]:
    """Add the subject's name to an error, unless the subjects are pooled."""
    return naming("" if method.protocol.trait("pooled") else subject_called(first_subject))


def checked_folds(learner: "Learner", part: range | None = None) -> list[Fold]:
    """Every fold, or those whose numbers are in `part`. One that cannot be learnt is refused."""
    folds = list(learner.folds(part))
    for fold in folds:
        learner.task.check(fold)
        if len(learner.method.candidates) > 1:
            learner.method.protocol.inner_folds(learner.table.rows[fold.train])
    return folds


def check_folds(method: Method, subjects: Sequence[SubjectRows]) -> None:
    """Raise the error that a run would raise about its folds, from the row facts alone."""
    from emgx.evaluation.loop import Learner  # it loads scikit-learn

    tables = [each.table() for each in subjects if each.summary.longest_window]
    for group in split_together(method, {table["subject"].iat[0]: table for table in tables}):
        rows = pd.concat(group, ignore_index=True)
        with naming_group(method, rows["subject"].iat[0]):
            checked_folds(Learner(FeatureTable(np.empty((len(rows), 0)), [], rows), [], method))


def fit_folds(
    learner: "Learner", trials: pd.DataFrame, rest: str | None, part: range | None = None
) -> Tested:
    """Fit on the training side of each fold, and predict its test side."""
    folds = checked_folds(learner, part)
    results = [learner.predict(learner.fit_fold(fold), fold) for fold in folds]
    return gather_folds(learner, results, trials, rest)
