import numpy as np
import pytest
import yaml
from scipy.io import savemat

from emgx.core.errors import EmgxError
from tests.starter.layouts import starter_config


def names(template):
    return {
        template.format(subject=subject, label=label, repetition=repetition)
        for subject in (1, 2)
        for label in ("wrist_up", "clear")
        for repetition in (1, 2, 10)
    }


def test_subjects_are_not_taken_for_classes(study):
    with pytest.raises(EmgxError, match=r"cannot tell the labels.*S1/trial1\.csv"):
        starter_config(study(["S1/trial1.csv", "S1/trial2.csv", "S2/trial3.csv", "S2/trial4.csv"]))


def test_a_folder_without_recordings_is_refused(study):
    with pytest.raises(EmgxError, match=r"photo\.png"):
        starter_config(study(["photo.png"], ""))


def test_a_label_column_and_its_rest_are_found(study):
    rows = "".join(f"{(-1) ** row},{label}\n" for row, label in enumerate([0, 1, 0, 2] * 2))
    root = study(["S1.csv", "S2.csv"], "emg1,Gesture\n" + rows)
    assert yaml.safe_load(starter_config(root, path_as_written="a: #b", rate=200))["dataset"] == {
        "loader": "files",
        "path": "a: #b",
        "pattern": "{subject}.csv",
        "label_column": "Gesture",
        "rate": 200,
        "rest": "0",
    }


def test_an_unknown_rate_is_marked_and_not_guessed(study):
    text = starter_config(study(names("S{subject}/{label}_{repetition}.csv")))
    config = yaml.safe_load(text)
    assert "rate" not in config["dataset"] and "CHECK: the files state no rate" in text
    assert isinstance(config["window"]["length"], int)


@pytest.mark.parametrize(("prepare", "envelope"), [(np.abs, True), (lambda x: x + 512, False)])
def test_an_envelope_is_told_from_positive_counts(study, prepare, envelope):
    values = prepare(np.random.default_rng(0).normal(size=500))
    root = study(names("{label}_{repetition}.csv"), "\n".join(map(str, values)))
    assert ("is an envelope" in starter_config(root, rate=100)) == envelope


def test_a_rate_that_contradicts_the_data_set_is_refused(study):
    with pytest.raises(EmgxError, match="4000 Hz, not 1000"):
        starter_config(study(["EMG-S1/HC-1.csv"]), rate=1000)


def test_the_window_fits_short_trials(study):
    config = yaml.safe_load(starter_config(study(names("{label}_{repetition}.csv")), rate=4000))
    assert config["window"] == {"length": 200, "increment": 50}


def test_an_ambiguous_database_is_asked_for(tmp_path):
    savemat(tmp_path / "S1_E1_A1.mat", {"emg": np.ones((50, 12)), "repetition": np.ones(50)})
    with pytest.raises(EmgxError, match="--database, one of 2, 3, 4, 7"):
        starter_config(tmp_path)


def test_no_folder_means_simulated_data():
    assert starter_config(None).startswith("# This data is simulated")
