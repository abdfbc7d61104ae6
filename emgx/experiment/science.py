"""The whole experiment, with no cache, no workers and no files written.

`emgx run` calls these same functions, but stores what each gives and shares them out among
workers: see `stages.py`.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from emgx.config.settings import Config
from emgx.core.values import FeatureTable, LabelledRecording, stacked
from emgx.datasets.loading import load_subject
from emgx.evaluation.loop import Learner
from emgx.evaluation.scores import Scores
from emgx.experiment.extract.rows import SubjectRows
from emgx.experiment.extract.subject import extract_subjects, row_facts
from emgx.experiment.extract.summary import summarise
from emgx.experiment.fit.folds import fit_folds, naming_group, split_together
from emgx.experiment.fit.scoring import score_run


def run_experiment(config: Config, data_folder: Path | None = None) -> Scores:
    """Load, filter, window, extract, split, fit, predict, score."""
    extraction, method = config.extraction, config.method
    with config.document.explaining():
        sources = extraction.sources(data_folder).subjects
        loaded = [load_subject(config.dataset, source) for source in sources]  # load
        subjects = extract_subjects(extraction, loaded)  # filter, window, extract
        data = summarise(extraction, [each.rows.summary for each in subjects])
        config.check_task(data.targets)

        tables = {
            source.subject: FeatureTable(np.hstack(each.matrices), data.columns, each.rows.table())
            for source, each in zip(sources, subjects, strict=True)
            if each.rows.summary.longest_window
        }
        tested = []
        for table in map(stacked, split_together(method, tables)):
            with naming_group(method, table.rows["subject"].iat[0]):
                learner = Learner(table, data.channel_set.channels, method)
                tested.append(fit_folds(learner, data.trials, config.dataset.rest))  # fit, predict
        return score_run(data, method, config.postprocess, tested).scores  # score


def checked_rows(
    config: Config, loaded: Sequence[Sequence[LabelledRecording]]
) -> list[SubjectRows]:
    """The row facts of a run, with its checks of the data. No feature is computed.

    `loaded` has what `load_subject` gave for each subject. `check_folds` then checks the split.
    """
    with config.document.explaining():
        subjects = row_facts(config.extraction, loaded)
        config.check_task(summarise(config.extraction, [each.summary for each in subjects]).targets)
    return subjects
