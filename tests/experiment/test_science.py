import numpy as np
import pandas as pd
import pytest

import emgx
from emgx.config.settings import load_config
from emgx.core.errors import EmgxError
from emgx.datasets.loader import LOADERS
from emgx.datasets.loading import load_subject
from emgx.evaluation.splits import SPLITS, Fold
from emgx.execution import plugins
from emgx.execution.workspace import open_workspace
from emgx.experiment.fit.folds import check_folds
from emgx.experiment.fit.group import Group
from emgx.experiment.science import checked_rows, run_experiment
from emgx.experiment.stages import batch_of, score_all, score_one
from emgx.models.projections import UncorrelatedLDA
from emgx.report.tables import score_files
from tests.support import SMALL, evaluated, small, write_study


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"preprocess": {"highpass": {"cutoff": 20}}, "postprocess": "majority_vote"},
        {"evaluation": {"split": "leave_one_subject_out"}, "tune": {"classifier": ["lda", "qda"]}},
        {"evaluation": {"split": {"random_trials": {"repeats": 7}}}, "reducer": "ulda"},
    ],
)
def test_the_cache_and_the_workers_change_no_table(keys):
    config = load_config(small(**keys))
    plain = score_files(run_experiment(config), "")
    for _ in ("cold", "from the cache"):
        with open_workspace(jobs=2) as workspace:
            assert score_files(score_one(config, workspace).scores, "") == plain


def checked(config):
    sources = config.extraction.sources(None).subjects
    rows = checked_rows(config, [load_subject(config.dataset, each) for each in sources])
    with config.document.explaining():
        check_folds(config.method, rows)
    return rows


def one_error_on_every_path(written):
    config, messages = load_config(written), set()
    for attempt in (
        lambda: evaluated(written),
        lambda: run_experiment(config),
        lambda: checked(config),
    ):
        with pytest.raises(EmgxError) as caught:
            attempt()
        messages.add(str(caught.value))
    [message] = messages
    return message


def test_a_regressor_with_no_targets_is_refused():
    assert "needs dataset.targets" in one_error_on_every_path(
        small(classifier=None, regressor="ridge")
    )


def test_a_classifier_with_targets_is_refused(monkeypatch):
    monkeypatch.setattr(LOADERS, "_components", {each.name: each for each in LOADERS.components()})
    monkeypatch.setattr(plugins, "_unsaved", [])

    @emgx.register_loader
    class with_force:
        def find(self, root):
            return {"1": [__file__]}

        def load(self, path):
            signal = np.random.default_rng(0).normal(size=(900, 2))
            return {"signal": signal, "rate": 1000, "repetition": 1, "targets": signal[:, 0]}

    written = {**SMALL, "dataset": {"loader": "with_force", "path": "."}}
    assert "a classifier cannot predict" in one_error_on_every_path(written)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"window": "5s"}, "longer than every trial"),
        ({"dataset": {"classes": [1]}}, "subject 1: only the class"),
        ({"dataset": {"classes": [1, 9]}}, "unknown class '9'"),
        ({"dataset": {"repetitions": [1]}}, "repetition"),
        ({"dataset": {"repetitions": [1, 2]}, "tune": {"classifier": ["lda", "qda"]}}, "tuning"),
        ({"dataset": {"subjects": 1}, "evaluation": {"split": "leave_one_subject_out"}}, "subject"),
        ({"preprocess": {"lowpass": {"cutoff": 9000}}}, "9000"),
    ],
)
def test_the_check_raises_what_a_run_raises(keys, cause):
    assert cause in one_error_on_every_path(small(**keys))


def test_the_check_finds_a_class_that_a_fold_cannot_train_on(tmp_path):
    written = write_study(tmp_path, repetitions=2)
    (tmp_path / "S2/open_2.csv").unlink()
    assert one_error_on_every_path(written).startswith("subject 2: the class 'open' is tested")


def test_the_check_computes_no_feature_and_fits_nothing(work):
    assert set(checked(load_config(small()))[0].table()["label"]) == {"1", "2", "3"}
    assert not work


def test_classifiers_share_a_fitted_reducer_and_no_table_changes(monkeypatch):
    configs = [
        load_config(small(reducer={"ulda": {"n_components": size}}, classifier=classifier))
        for size in (1, 2)
        for classifier in ("lda", "qda", "knn")
    ]
    fits, fit = [], UncorrelatedLDA.fit
    monkeypatch.setattr(UncorrelatedLDA, "fit", lambda *given: fits.append(1) or fit(*given))
    plain = [score_files(run_experiment(config), "") for config in configs]
    apart = len(fits)
    with open_workspace(jobs=1) as workspace:
        runs = score_all(batch_of(configs), workspace).all()
    assert [score_files(run.scores, "") for run in runs] == plain
    assert len(fits) - apart == apart / 3 > 0


@pytest.fixture
def nine_folds(monkeypatch):
    monkeypatch.setattr(SPLITS, "_components", {each.name: each for each in SPLITS.components()})

    @SPLITS.register("nine", pooled=True)
    def nine(rows, random):
        trial = pd.factorize(rows["subject"] + rows["trial"].astype(str))[0]
        return (Fold(str(n), trial % 9 != n, trial % 9 == n) for n in range(9))

    return small(evaluation={"split": "nine"})


def test_a_pooled_split_is_asked_how_many_folds_it_has(nine_folds):
    result = evaluated(nine_folds)
    assert sorted(set(result.scores.folds["fold"])) == list("012345678")
    assert result.scores.headline["windows"] == result.features.trials["windows"].sum()


def test_a_fold_that_was_not_scored_is_noticed(nine_folds, monkeypatch):
    monkeypatch.setattr(Group, "fold_parts", [range(3)])
    with pytest.raises(RuntimeError, match="were scored"):
        evaluated(nine_folds)
