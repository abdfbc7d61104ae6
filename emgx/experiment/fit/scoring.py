"""Smooths and scores the predictions of a run, and says what may make the scores misleading."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from emgx.config.yaml_text import value_text
from emgx.core.notices import Notice
from emgx.core.registry import Choice
from emgx.core.values import Predictions
from emgx.datasets.label_changes import Changes, total
from emgx.evaluation.checks import LEAKY_SPLIT
from emgx.evaluation.design import SHARED_TAKE, near_chance, untested_classes
from emgx.evaluation.method import Method
from emgx.evaluation.postprocessing import smoothed, smoothed_without_restarts
from emgx.evaluation.scores import FINAL, NO_RESTART, RAW, Scores, ScoreSheet
from emgx.evaluation.tasks.class_scores import ClassScorer
from emgx.evaluation.tasks.target_scores import TargetScorer, target_notices
from emgx.evaluation.tasks.targets import MOVEMENT_ONLY
from emgx.evaluation.tasks.task import Scorer
from emgx.evaluation.tasks.wearer import Wearer, movement_onsets
from emgx.experiment.extract.summary import DataSummary
from emgx.experiment.fit.adaptation import with_adaptation
from emgx.experiment.fit.tested import Tested
from emgx.runtime.smoothing import SMOOTHERS, decisions_spanned

_LEAKED_COPY = "LEAKY: a copy of a test signal is in the training data"
SKIPPED = "Subjects in evaluation.skip_subjects are neither trained on nor scored"
_LOOKS_AHEAD = (
    "The filters look into the future, which a controller cannot; use causal ones to score what "
    "could run live"
)

Smoothing = tuple[Choice, ...]


@dataclass(frozen=True)
class Scored:
    scores: Scores
    notices: list[Notice]


def score_run(
    data: DataSummary, method: Method, postprocess: Smoothing, parts: Iterable[Tested]
) -> Scored:
    protocol = method.protocol
    sheet = ScoreSheet(
        _scorer(data, method, postprocess), repeated=bool(protocol.trait("repeated"))
    )
    leaks, takes, notices = [], [], list(data.notices)
    adapted: list[Any] = []
    for tested in parts:
        for fold, stored in tested.folds.items():
            adapted += [{**each, "fold": fold} for each in stored.get("adaptation", ())]
        facts = {fold: _fold_facts(stored) for fold, stored in tested.folds.items()}
        sheet.add(_series(tested, postprocess, None if data.targets else method.seed), facts)
        leaks += [Notice(_LEAKED_COPY, each, code="leaked_copy") for each in tested.copies]
        takes += [Notice(SHARED_TAKE, each, code="shared_take") for each in tested.takes]
        notices += tested.notices
    for subject in protocol.skip_subjects or ():
        notices.append(Notice(SKIPPED, subject, code="skipped_subject"))
    if reason := protocol.trait("leaky"):
        topic = f"{LEAKY_SPLIT} {protocol.split.name}, and {reason}."
        leaks, takes = [Notice(topic, code="leaky_split")], []
    # A take names no target, and neighbouring rows of a table need not be neighbours in time.
    if (data.targets or not data.frontend.features) and protocol.split.name != "blocks":
        takes = []
    remarks: dict[str, Any] = {
        "coverage": data.coverage,
        "span_ms": _span_ms(data, postprocess),
        "leaky": bool(leaks) or any(each.code == "label_copy" for each in notices),
    }
    if takes:
        remarks["shared_take"] = True
    if data.reach.future:
        ahead = remarks["look_ahead_ms"] = 1000 * data.reach.future / (data.rate or math.nan)
        notices.append(Notice(_LOOKS_AHEAD, f"{ahead:,.0f} ms ahead", code="looks_ahead"))
    scores = with_adaptation(sheet.scores(remarks), method, adapted, data.rate)
    scores = _with_changes(scores, data.changes)
    return Scored(scores, [*leaks, *takes, *notices, *_score_notices(data, method, scores)])


def _with_changes(scores: Scores, changes: Mapping[str, Changes]) -> Scores:
    """Adds how much `dataset.relabel` changed, for each scored subject and for them all."""
    if not changes:
        return scores
    own = [changes[subject] for subject in scores.errors["subject"]]
    errors = scores.errors.join(pd.DataFrame(each.columns() for each in own))
    return replace(scores, errors=errors, summary=scores.summary.assign(**total(own).columns()))


def _scorer(data: DataSummary, method: Method, postprocess: Smoothing) -> Scorer:
    sizes = data.frontend.window.in_samples(data.rate)
    step = sizes[1] / data.rate if sizes and data.rate else math.nan
    if data.targets:
        return TargetScorer(data.targets, step)
    rejects = any(SMOOTHERS[each.name].traits.get("rejects") for each in postprocess)
    rejects |= any(candidate.steps.rejects for candidate in method.candidates)
    onsets = movement_onsets(data.trials, data.dataset.rest, data.channel_set.rate or math.nan)
    wearer = Wearer(onsets, step) if onsets and not math.isnan(step) else None
    return ClassScorer(data.classes, data.dataset.rest, rejects, wearer)


def _series(tested: Tested, postprocess: Smoothing, seed: int | None) -> dict[str, Predictions]:
    """With a `seed`, the test trials are also joined up in an order that it draws."""
    raw = tested.predictions
    series = {FINAL: smoothed(raw, postprocess)}
    if postprocess:
        series[RAW] = raw
        if seed is not None:
            series[NO_RESTART] = smoothed_without_restarts(raw, postprocess, seed)
    for name, (predicted, scores) in tested.baselines.items():
        baseline = replace(raw, predicted=predicted, scores=scores)
        series[name] = baseline if name == MOVEMENT_ONLY else smoothed(baseline, postprocess)
    return series


def _fold_facts(stored: dict[str, Any]) -> dict[str, Any]:
    tuned = {f"tuned.{key}": value_text(value) for key, value in stored["tuned"].items()}
    return {
        name: value for name, value in stored.items() if name not in ("tuned", "adaptation")
    } | tuned


def _span_ms(data: DataSummary, postprocess: Smoothing) -> float:
    """All the signal that one decision draws on: its windows, and the filters' reach."""
    if data.rate is None:
        return math.nan
    decisions = decisions_spanned(postprocess)
    if sizes := data.frontend.window.in_samples(data.rate):
        return 1000 * (sizes[0] + (decisions - 1) * sizes[1] + sum(data.reach)) / data.rate
    return float(
        1000 * decisions * data.trials["seconds"].mean() + 1000 * sum(data.reach) / data.rate
    )


def _score_notices(data: DataSummary, method: Method, scores: Scores) -> Iterator[Notice]:
    if data.targets:
        yield from target_notices(scores.errors_by_target, len(scores.errors))
        return
    if not method.protocol.trait("repeated"):
        yield from untested_classes(data.trials, scores.confusion_by_subject.sum(axis=1))
    classes = int((scores.confusion_by_subject.sum(axis=1) > 0).groupby("subject").sum().max())
    yield from near_chance(scores.headline, classes, bool(method.protocol.trait("pooled")))
