"""BioPatRec sessions: made-up ones, and a real one."""

import numpy as np
import pytest
from scipy.io import loadmat, savemat

import emgx
from emgx.core.errors import EmgxError
from tests.starter.layouts import command, written


def save_session(path="session.mat", channels=2, names=("Open Hand", "Close Hand"), **changed):
    """Two rounds of 1.5 s of contraction and 1 s of rest, at 100 Hz."""
    signal = np.random.default_rng(0).normal(size=(500, channels, len(names)))
    stored = signal[..., 0] if len(names) == 1 else signal
    timing = {"sF": 100, "sT": 5, "cT": 1.5, "rT": 1, "nR": 2}
    savemat(
        path, {"recSession": {**timing, "mov": np.array(names, object), "tdata": stored, **changed}}
    )
    return signal


@pytest.mark.parametrize(
    ("channels", "names"), [(2, ["Open Hand", "Close Hand"]), (1, list("abc")), (3, ["Fist"])]
)
def test_a_session_needs_only_its_path(channels, names):
    signal = save_session(channels=channels, names=names)
    loaded = emgx.load_dataset({"loader": "files", "path": "session.mat"})
    for number, (each, name) in enumerate(zip(loaded, names, strict=True)):
        assert each.recording.rate == 100
        assert np.array_equal(each.recording.signal, signal[..., number])
        assert each.trials == (
            (0, 150, name, "1"),
            (150, 250, "rest", "2"),  # a rest goes with the movement after it
            (250, 400, name, "2"),
            (400, 500, "rest", "2"),
        )


def test_a_config_that_names_the_variables_itself_keeps_its_labels():
    save_session()
    keys = {"variable": "recSession.tdata", "label_column": "recSession.mov", "rate": 100}
    loaded = emgx.load_dataset({"loader": "files", "path": "session.mat", **keys})
    assert [each.trials for each in loaded] == [
        ((0, 500, name, "1"),) for name in ("Open Hand", "Close Hand")
    ]


@pytest.mark.parametrize(
    ("changed", "cause"),
    [({"mov": np.array(["a", "b", "c"], object)}, "names 3 movements"), ({"cT": 0}, "cT")],
)
def test_a_session_that_contradicts_itself_is_refused(changed, cause):
    save_session(**changed)
    with pytest.raises(EmgxError, match=cause):
        emgx.load_dataset({"loader": "files", "path": "session.mat"})


def test_init_takes_each_session_of_a_folder_for_a_subject(tmp_path):
    (tmp_path / "lab").mkdir()
    for number in (1, 2, 3):
        signal = np.random.default_rng(number).normal(size=(500, 2, 2))
        save_session(f"lab/subject{number}.mat", tdata=signal)
    assert command("init", "lab").exit_code == 0
    loaded = emgx.load_dataset(written()["dataset"])
    assert len({each.subject for each in loaded}) == 3
    assert {t.label for each in loaded for t in each.trials} == {"Open Hand", "Close Hand", "rest"}


def test_a_real_session_runs_from_its_path_alone(real_data):
    path = real_data / "vendors/biopatrec/01_4ch6mov_both.mat"
    assert command("init", path).exit_code == 0
    assert written()["dataset"]["rest"] == "rest"
    loaded = emgx.load_dataset(written()["dataset"])
    names = loadmat(path, simplify_cells=True)["recSession"]["mov"]
    assert [{t.label for t in each.trials} for each in loaded] == [{n, "rest"} for n in names]
    first = loaded[0].recording
    assert (first.rate, first.signal.shape) == (1000, (18000, 4))
    assert first.signal[:, 0].std() == pytest.approx(0.00024363, rel=1e-4)
    assert command("run", "config.yaml", "--no-report").exit_code == 0
