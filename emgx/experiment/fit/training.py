"""A worker's task: fit one group's folds or final model, and put the result in the cache."""

import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

from emgx.core.errors import EmgxError
from emgx.core.notices import Notice
from emgx.core.values import Mask
from emgx.evaluation.loop import Learner
from emgx.execution.cache import Entry
from emgx.experiment.extract.storage import load_summary, load_table
from emgx.experiment.fit.folds import fit_folds
from emgx.experiment.fit.group import Group, Part
from emgx.models.plain import predictor_of
from emgx.models.reductions import Reductions
from emgx.models.saving import model_bytes, weights_json
from emgx.runtime.adaptation.adapter import Adapter
from emgx.runtime.trained import Trained

_FEW_FEATURES = 256


def learner_of(group: Group) -> Learner:
    table = load_table(group.cache, group.jobs, group.columns)
    return Learner(table, group.channel_set.channels, group.method)


def fit_parts(tasks: Sequence[tuple[Group, Sequence[Part]]]) -> list[EmgxError | None]:
    """The groups have one table between them. One's mistake does not stop the others."""
    first = tasks[0][0]
    with first.named_in_errors():
        table = load_table(first.cache, first.jobs, first.columns)
    reductions = Reductions() if len(tasks) > 1 or len(first.method.candidates) > 1 else None
    errors: list[EmgxError | None] = []
    for group, parts in tasks:
        try:
            with group.named_in_errors():
                learner = Learner(table, group.channel_set.channels, group.method, reductions)
                for part in parts:
                    fit_part(group, part, learner)
        except EmgxError as error:
            errors.append(error)
        else:
            errors.append(None)
    return errors


def fit_part(group: Group, part: Part, learner: Learner) -> Entry:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for hidden in (DeprecationWarning, ResourceWarning):
            warnings.simplefilter("ignore", hidden)
        facts, arrays = (
            _model(group, learner) if isinstance(part, str) else _folds(group, part, learner)
        )
    first_lines = dict.fromkeys(str(warning.message).splitlines()[0] for warning in caught)
    facts["notices"] = [
        Notice(f"While fitting: {line.rstrip(':')}", group.title, code="while_fitting")
        for line in first_lines
    ]
    group.cache.put(group.key(part), facts, arrays)
    return facts, arrays


def _model(group: Group, learner: Learner) -> Entry:
    train = learner.final_rows()
    fit = learner.fit(train)
    job = group.jobs[0]
    trained = Trained(
        predictor_of(fit.pipeline),
        job.frontend,
        group.postprocess,
        group.channel_set,
        group.rate,
        fit.classes,
        group.columns,
        job.dataset.loader,
        _adapter(learner, train),
    )
    content = np.frombuffer(model_bytes(trained), dtype=np.uint8)
    return {"weights": weights_json(trained, learner.table.matrix[train])}, {"content": content}


def _adapter(learner: Learner, train: Mask) -> Adapter | None:
    """A small model can always adapt. A large one pays for that only if the config hints at it."""
    method = learner.method
    if method.candidates[0].steps.regresses:
        return None
    if method.adapt == "auto":
        return Adapter(learner.reference(train), follows=method.protocol.calibration is None)
    if method.ring or len(learner.table.columns) <= _FEW_FEATURES:
        try:
            return Adapter(learner.reference(train))
        except EmgxError as error:
            if method.ring:
                warnings.warn(f"the saved model cannot adapt: {error}", stacklevel=1)
    return None


def _folds(group: Group, part: range | None, learner: Learner) -> Entry:
    trials = pd.concat([load_summary(group.cache, job).trials for job in group.jobs])
    tested = fit_folds(learner, trials, group.jobs[0].dataset.rest, part)
    predictions = tested.predictions
    facts = {
        "classes": predictions.classes,
        "probabilities": predictions.scores_are_probabilities,
        "baselines": list(tested.baselines),
        "copies": tested.copies,
        "takes": tested.takes,
        "folds": tested.folds,
    }
    arrays = {
        "row": predictions.rows.index.to_numpy(),
        "fold": pd.Index(list(tested.folds)).get_indexer(predictions.rows["fold"]),
        "predicted": predictions.predicted,
        "scores": predictions.scores,
    }
    for name, decided in tested.baselines.items():
        arrays |= {f"{name} {part}": values for part, values in decided._asdict().items()}
    return facts, arrays
