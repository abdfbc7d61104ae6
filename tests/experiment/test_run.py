import hashlib
import json
import os
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest

import emgx
from emgx.config.catalogue import REGISTRIES
from emgx.config.yaml_text import as_yaml
from emgx.core.errors import EmgxError
from emgx.features.registry import FEATURE_SETS
from tests.support import ROOT, SMALL, command, evaluated, small, tables, trial_signal, write_study

KHUSHABA = ROOT / "configs/khushaba.yaml"
pytestmark = pytest.mark.filterwarnings("ignore::emgx.core.notices.EmgxWarning")


def test_khushaba_matches_the_independent_script(real_data):
    holdout = emgx.run(KHUSHABA, data=real_data, jobs=1, report=False)
    assert holdout.summary["accuracy"].item() == pytest.approx(69.3, abs=0.3)
    assert holdout.errors["accuracy"][:2].tolist() == pytest.approx([77.3, 65.5], abs=0.3)
    default = emgx.run(
        KHUSHABA, data=real_data, overrides={"evaluation": None}, jobs=1, report=False
    )
    assert default.summary["accuracy"].item() == pytest.approx(73.4, abs=0.3)


def test_every_feature_set_runs_on_real_data(real_data):
    changes = {
        "dataset.subjects": [1],
        "dataset.classes": ["HC", "T", "L"],
        "window.increment": "1s",
    }
    for name in FEATURE_SETS:
        result = evaluated(
            KHUSHABA, features=name, **changes, **{"dataset.path": str(real_data / "khushaba")}
        )
        assert np.isfinite(result.features.table(result.features.jobs[0]).matrix).all(), name
        assert result.scores.headline["accuracy"] > 45, name


REQUIRED_OPTIONS = {
    "bandpass": {"low": 20, "high": 400},
    "highpass": {"cutoff": 20},
    "lowpass": {"cutoff": 400},
    "notch": {"frequency": 50},
    "resample": {"rate": 800},
    "select_features": {"k": 6},
    "select_channels": {"k": 2},
}
KEYS = {
    "gaps": "dataset.gaps",
    "filters": "preprocess",
    "scalers": "scaler",
    "reducers": "reducer",
    "classifiers": "classifier",
    "postprocess": "postprocess",
}


@pytest.mark.parametrize(
    ("key", "name"),
    [
        (key, each.name)
        for kind, key in KEYS.items()
        for each in REGISTRIES[kind].components()
        if "." not in each.name and "for_targets" not in each.traits
    ],
)
def test_every_component_learns_simulated_data(key, name):
    config = small(
        dataset={"n_subjects": 1, "separation": 2}, evaluation={"split": {"holdout": {"test": 4}}}
    )
    headline = evaluated(config, **{key: {name: REQUIRED_OPTIONS.get(name)}}).scores.headline
    assert headline.get("accepted_accuracy", headline["accuracy"]) > 45


def test_all_the_features_run_together():
    names = [each.name for each in REGISTRIES["features"].components()]
    config = small(
        dataset={"n_subjects": 1},
        features=names,
        window="256ms",
        reducer={"select_channels": {"k": 2}},
    )
    extracted = evaluated(config, **{"evaluation.split": {"holdout": {"test": 4}}}).features
    assert np.isfinite(extracted.table(extracted.jobs[0]).matrix).all()


@pytest.mark.parametrize("split", ["kfold", "leave_one_subject_out", "random_trials"])
def test_the_seed_fixes_the_result_whatever_the_jobs(split, monkeypatch):
    config = small(classifier={"extra_trees": {"n_estimators": 3}}, evaluation={"split": split})
    alone = tables(emgx.run(config, jobs=1, report=False).out)
    monkeypatch.setenv("EMGX_CACHE", "another")
    assert tables(emgx.run(config, jobs=2, report=False, out="together").out) == alone


def test_the_files_agree_with_each_other_and_with_the_input(tmp_path):
    result = emgx.run(write_study(tmp_path / "study"), jobs=1, report=False)
    with h5py.File(result.out / "features.h5") as file:
        assert file.attrs["format_version"] == 1
        column = file["columns"].asstr()[:].tolist().index("mav:emg2")
        [row] = np.flatnonzero(
            (file["recording"].asstr()[:] == "S2/open_3.csv") & (file["first_sample"][:] == 150)
        )
        assert file["features"][row, column] == pytest.approx(
            np.abs(trial_signal(2, 1, 3)[150:250, 1]).mean()
        )
    with h5py.File(result.out / "predictions.h5") as file:
        rows = pd.DataFrame(
            {key: file[key].asstr()[:] for key in ("subject", "label", "predicted")}
        )
        assert (
            file["classes"].asstr()[:][file["scores"][:].argmax(1)].tolist()
            == rows["predicted"].tolist()
        )
    right = (rows["label"] == rows["predicted"]).groupby(rows["subject"]).mean()
    assert pd.read_csv(result.out / "errors.csv")["accuracy"].tolist() == pytest.approx(100 * right)
    confusion = pd.read_csv(result.out / "confusion.csv", index_col=0)
    assert np.array_equal(confusion, pd.crosstab(rows["label"], rows["predicted"]))
    inputs = json.loads((result.out / "run.json").read_text())["inputs"]
    assert (
        inputs["S1/fist_1.csv"]
        == hashlib.sha256((tmp_path / "study/S1/fist_1.csv").read_bytes()).hexdigest()
    )


def test_the_written_config_runs_again_from_anywhere(tmp_path):
    config = write_study(tmp_path / "study")
    config["dataset"]["path"] = "study"
    first = emgx.run(config, jobs=1, report=False).out
    assert tables(emgx.run(first / "config.yaml", out="again", jobs=1, report=False).out) == tables(
        first
    )


def test_a_relative_path_is_sought_beside_the_config_first(tmp_path, monkeypatch):
    for subjects, folder in enumerate(["data", "variable", "option", "."], 1):
        config = write_study(tmp_path / folder / "study", subjects=subjects)
        config["dataset"]["path"] = "study"
        if folder == "variable":
            monkeypatch.setenv("EMGX_DATA", folder)
        data = "option" if Path("option").exists() else None
        assert (
            emgx.run(config, data=data, jobs=1, report=False).summary["subjects"].item() == subjects
        )


def test_a_fit_that_would_take_hours_is_warned_of(monkeypatch):
    monkeypatch.setitem(REGISTRIES["classifiers"]["svm"].traits, "slow_above", 100)
    with pytest.warns(UserWarning, match="228 windows may take hours.*max_train_windows"):
        evaluated(small(classifier="svm"))


def test_a_class_absent_from_training_is_refused(tmp_path):
    config = write_study(tmp_path)
    for repetition in (1, 2):
        (tmp_path / f"S2/open_{repetition}.csv").unlink()
    with pytest.raises(
        EmgxError, match="subject 2: the class 'open' is tested in fold 3 but absent"
    ):
        evaluated(config)


def test_a_run_from_the_cache_does_without_scikit_learn():
    Path("c.yaml").write_text(as_yaml(small()))
    traced = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    first, second = (command("run", "c.yaml", "--no-report", env=traced) for _ in range(2))
    assert ("sklearn" in first.stderr, "sklearn" in second.stderr) == (True, False)
    assert first.stdout == second.stdout
    assert "solver: svd" in Path("results/c/config.yaml").read_text()


def test_a_skipped_subject_has_features_but_no_score():
    dataset = {**SMALL["dataset"], "n_subjects": 3}
    whole = emgx.run({**SMALL, "dataset": dataset}, report=False, jobs=1)
    config = {**SMALL, "dataset": dataset, "evaluation": {"skip_subjects": [2]}}
    result = emgx.run(config, out="out", jobs=1)
    kept = whole.errors[whole.errors["subject"] != "2"].reset_index(drop=True)
    pd.testing.assert_frame_equal(result.errors, kept)
    with h5py.File("out/features.h5") as file:
        assert set(file["subject"].asstr()) == {"1", "2", "3"}
    assert "The evaluation left out subject 2." in Path("out/report.html").read_text("utf-8")


@pytest.mark.parametrize(("names", "cause"), [([7], "unknown subject '7'"), ([1, 2], "every")])
def test_skipping_a_stranger_or_everyone_is_refused(names, cause):
    config = {**SMALL, "dataset": {**SMALL["dataset"], "n_subjects": 2}}
    with pytest.raises(EmgxError, match=f"evaluation.skip_subjects: .*{cause}"):
        emgx.run({**config, "evaluation": {"skip_subjects": names}}, report=False, jobs=1)
