"""Loads what the report shows of one subject. Each function is one task for a worker."""

import warnings
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from emgx.core.text import subject_called
from emgx.core.values import Predictions
from emgx.datasets.selection import chosen_trials
from emgx.evaluation.postprocessing import smoothed, smoothed_without_restarts
from emgx.evaluation.protocol import evenly_spaced
from emgx.evaluation.splits import Fold
from emgx.experiment.extract.job import SubjectJob
from emgx.experiment.extract.storage import load_table
from emgx.experiment.fit.group import Group
from emgx.experiment.fit.storage import load_tested
from emgx.experiment.fit.training import learner_of
from emgx.features.registry import FEATURES
from emgx.report import space_views, time_views
from emgx.report.label_views import labels_drawing
from emgx.report.result import Result
from emgx.report.sections import Drawn
from emgx.runtime.smoothing import decisions_spanned
from emgx.signal.channel_set import conform

# Limits on each side of the fold that the views of the feature space are made from.
_MOST_ROWS = 6000
_MOST_VALUES = 20_000_000


@dataclass(frozen=True)
class ShownSubject:
    """`group` is the data that this subject's split divides."""

    result: Result
    group: Group
    job: SubjectJob
    view: str | list[str]

    @property
    def name(self) -> str:
        return self.job.source.subject

    def signal(self) -> list[Drawn]:
        result, who = self.result, subject_called(self.name)
        excerpts = self._excerpts()
        blocks = time_views.signal_blocks(result, excerpts, who)
        raw = all(
            FEATURES[each.name].traits.get("fixed_length") for each in result.frontend.features
        )
        if result.row_noun != "trial" and not raw:
            table = load_table(self.group.cache, [self.job], result.columns)
            blocks += time_views.feature_blocks(result, excerpts, table, self.view, who)
        return blocks

    def labels(self) -> list[Drawn]:
        result = self.result
        drawing = labels_drawing(self.job.recordings(), result.dataset, result.frontend.preprocess)
        return [replace(drawing, caveat=result.caveats)] if drawing else []

    def feature_space(self) -> list[Drawn]:
        rows = self.group.rows()
        fold = self._fold(rows)
        sample = self._sample(rows, fold)
        with warnings.catch_warnings():
            # The run has reported what its own fits had to say, and a view changes no score.
            warnings.simplefilter("ignore")
            blocks = space_views.space_blocks(self.result, sample, self.view)
            if space_views.may_decide_in_a_plane(self.result):
                fit = learner_of(self.group).fit(fold.train)
                blocks += space_views.regions_blocks(self.result, sample, fit)
            return blocks + space_views.variance_blocks(self.result, sample, self.view)

    def decisions(self) -> list[Drawn]:
        raw, steps = self._predictions(), self.group.postprocess
        if raw is None:
            return [f"Subject {self.name} was never tested, so has no decisions to show."]
        series = {"Classifier's decisions": raw}
        if steps:
            series["After postprocessing"] = smoothed(raw, steps)
        if decisions_spanned(steps) > 1:
            seed = self.group.method.seed
            series["Without restarts"] = smoothed_without_restarts(raw, steps, seed)
        return time_views.decision_blocks(self.result, series, subject_called(self.name))

    def predictions(self) -> list[Drawn]:
        raw, steps = self._predictions(), self.group.postprocess
        if raw is None:
            return [f"Subject {self.name} was never tested, so has no predictions to show."]
        series = {"Raw": raw, "Smoothed": smoothed(raw, steps)} if steps else {"Predicted": raw}
        return time_views.prediction_blocks(self.result, series, subject_called(self.name))

    def _excerpts(self) -> list[time_views.Excerpt]:
        trials = self.result.trials[self.result.trials["subject"] == self.name]
        wanted = time_views.trials_to_show(self.result, trials)
        every = [
            (labelled, trial)
            for labelled in self.job.recordings()
            for trial in chosen_trials(labelled, self.job.dataset.selection)
        ]
        excerpts = []
        for number in wanted:
            labelled, trial = every[number]
            recording, start = labelled.recording, labelled.offset + trial.start
            assert trial.label == trials["label"].iat[number]
            piece = replace(recording, signal=recording.signal[trial.start : trial.stop])
            signal = conform(piece, self.result.channel_set).signal
            excerpts.append(time_views.Excerpt(number, trial.label, start, signal))
        return excerpts

    def _fold(self, rows: pd.DataFrame) -> Fold:
        """The first fold that tests this subject, or the first draw of them all."""
        own = (rows["subject"] == self.name).to_numpy() | self.result.repeated
        protocol, seed = self.group.method.protocol, self.group.method.seed
        testing = (fold for fold in protocol.folds(rows, seed) if (fold.test & own).any())
        return next(testing, None) or next(protocol.folds(rows, seed))

    def _sample(self, rows: pd.DataFrame, fold: Fold) -> space_views.Sample:
        most = min(_MOST_ROWS, max(_MOST_VALUES // len(self.group.columns), 10))
        sides = [evenly_spaced(np.flatnonzero(side), most) for side in (fold.train, fold.test)]
        kept = np.union1d(*sides)
        # One subject's features at a time, however many are pooled.
        parts, top = [], 0
        for job in self.group.jobs:
            matrix = load_table(self.group.cache, [job], self.group.columns).matrix
            parts.append(matrix[kept[(top <= kept) & (kept < top + len(matrix))] - top])
            top += len(matrix)
        where = (
            "all subjects, draw" if self.result.repeated else f"{subject_called(self.name)}, fold"
        )
        return space_views.Sample(
            np.concatenate(parts),
            pd.Index(self.result.classes).get_indexer(rows["label"].iloc[kept]),
            np.isin(kept, sides[0]),
            np.isin(kept, sides[1]),
            f"{where} {fold.name}",
            thinned=len(sides[0]) < fold.train.sum(),
        )

    def _predictions(self) -> Predictions | None:
        """This subject's, in the first fold that has any."""
        for tested in load_tested(self.group):
            found = tested.predictions
            own = found.rows["subject"] == self.name
            if own.any():
                kept = (own & (found.rows["fold"] == found.rows["fold"][own].iat[0])).to_numpy()
                return replace(
                    found,
                    rows=found.rows[kept].reset_index(drop=True),
                    predicted=found.predicted[kept],
                    scores=found.scores[kept],
                )
        return None
