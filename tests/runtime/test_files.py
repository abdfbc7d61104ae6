import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st
from scipy.io import savemat

import emgx
from emgx.core.errors import EmgxError
from emgx.core.notices import EmgxWarning
from emgx.formats.reading import ReadOptions
from emgx.live.sources.opening import SourceSettings, open_source
from emgx.runtime.files import read_as_in_training
from tests.support import SMALL, trial_signal, write_table

SIGNAL = (100 * trial_signal(1, 0, 1)).round()
COLUMNS = {
    "a": SIGNAL[:, 0],
    "b": SIGNAL[:, 1],
    "label": np.repeat([0, 1], 300),
    "angle": np.sin(np.arange(600) / 50),
}


def signal_of(path, **options):
    [take] = read_as_in_training(path, 1000, ReadOptions.of_loader(options), 2, is_signal=True)
    return take.signal


@pytest.mark.parametrize("extra", [[], ["label"], ["angle"], ["angle", "label"]])
def test_labels_and_targets_may_be_there_or_not(extra, tmp_path):
    names = [*extra, "a", "b"]
    write_table(tmp_path / "new.csv", np.transpose([COLUMNS[n] for n in names]), ",".join(names))
    found = signal_of(tmp_path / "new.csv", label_column="label", targets=["angle"])
    assert np.array_equal(found, SIGNAL)


def test_a_model_of_raw_samples_reads_those_and_text(tmp_path):
    SIGNAL.astype("<i2").tofile(tmp_path / "new.dat")
    write_table(tmp_path / "new.csv", SIGNAL)
    for name in ("new.dat", "new.csv"):
        found = signal_of(tmp_path / name, binary={"dtype": "int16", "channels": 2})
        assert np.array_equal(found, SIGNAL)


def test_a_model_of_transposed_files_reads_the_usual_way_round_too(tmp_path):
    write_table(tmp_path / "wide.csv", SIGNAL.T, "")
    write_table(tmp_path / "tall.csv", SIGNAL, "")
    np.save(tmp_path / "tall.npy", SIGNAL)
    for name in ("wide.csv", "tall.csv", "tall.npy"):
        assert np.array_equal(signal_of(tmp_path / name, transposed=True), SIGNAL)


def test_a_variable_that_is_there_is_never_swapped_for_another(tmp_path):
    np.savez(tmp_path / "new.npz", raw=np.hstack([SIGNAL, SIGNAL]), emg=SIGNAL)
    assert signal_of(tmp_path / "new.npz", variable="raw").shape == (600, 4)


def test_a_variable_at_another_rate_is_refused_and_not_swapped(tmp_path):
    np.savez(tmp_path / "new.npz", raw=2 * SIGNAL, fs_raw=2000, emg=SIGNAL)
    with pytest.raises(EmgxError, match="states a rate of 2000 Hz"):
        signal_of(tmp_path / "new.npz", variable="raw")


def test_a_rate_of_training_that_overrides_a_new_files_stamps_is_pointed_out(tmp_path):
    times = np.arange(600) / 2000 + np.random.default_rng(0).uniform(0, 1e-4, 600)
    write_table(tmp_path / "new.csv", np.column_stack([times, SIGNAL]), "t,a,b")
    with pytest.warns(EmgxWarning, match="1000 Hz is used.*about 2000 Hz"):
        read_as_in_training(tmp_path / "new.csv", None, ReadOptions(1000), 2, is_signal=True)


# Two classes in turn, three times over.
TRIALS = [(100 * trial_signal(1, 2 * (at % 2), at, 300)).round() for at in range(6)]
EMG = np.vstack(TRIALS)
FACTS = {
    "label": np.arange(1800) // 300 % 2 + 1,
    "repetition": np.arange(1800) // 600 + 1,
    "subject": np.full(1800, 4),
    "session": np.full(1800, 2),
    "angle": (50 * np.sin(np.arange(1800) / 90)).round(),
}


def stored(folder, storage, transposed, columns):
    """Writes a table, and gives its path and the options that say how it is stored."""
    table = np.column_stack(list(columns.values()))
    cells = np.vstack([list(columns), table]) if storage == "named text" else table
    cells = cells.T if transposed else cells
    if storage == "raw":
        cells.astype("<i2").tofile(folder / "a.bin")
        return folder / "a.bin", {"binary": {"dtype": "int16", "channels": cells.shape[1]}}
    if storage == "variable":
        savemat(folder / "a.mat", {"mine": cells, "emg": cells[::-1] / 2})
        return folder / "a.mat", {"variable": "mine"}
    np.savetxt(folder / "a.csv", cells, "%s", ",")
    return folder / "a.csv", {}


def trained(path, model=None, **dataset):
    dataset = {"loader": "files", "path": str(path.parent), "pattern": path.name, **dataset}
    config = {"dataset": dataset, "window": SMALL["window"], "features": "htd"}
    config |= model or {"classifier": "lda"}
    [found] = emgx.run(config, out=path.parent / "results", report=False).models.values()
    return found


@pytest.mark.filterwarnings("ignore::emgx.core.notices.EmgxWarning")
@settings(max_examples=12, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    storage=st.sampled_from(["text", "named text", "raw", "variable"]),
    transposed=st.booleans(),
    others=st.lists(st.sampled_from(["repetition", "subject", "session", "angle"]), unique=True),
    come_first=st.booleans(),
)
@example("text", True, [], True)
@example("named text", True, ["angle", "subject"], False)
@example("raw", False, ["session", "repetition", "subject"], True)
@example("variable", True, ["repetition", "angle"], False)
def test_a_model_predicts_its_own_training_file(tmp_path, storage, transposed, others, come_first):
    signal, facts = {"a": EMG[:, 0], "b": EMG[:, 1]}, {n: FACTS[n] for n in ["label", *others]}
    columns = facts | signal if come_first else signal | facts
    path, options = stored(Path(tempfile.mkdtemp(dir=tmp_path)), storage, transposed, columns)
    for name in facts:
        key = name if storage == "named text" else list(columns).index(name) + 1
        options["targets" if name == "angle" else f"{name}_column"] = key
    regressor = {"regressor": "ridge"} if "angle" in others else None
    model = trained(path, regressor, rate=1000, transposed=transposed, **options)
    pd.testing.assert_frame_equal(model.predict(path), model.predict(EMG))
    if storage != "raw":  # there, the layout fixes the number of columns
        unlabelled, _ = stored(tmp_path, storage, transposed, signal)
        pd.testing.assert_frame_equal(model.predict(unlabelled), model.predict(EMG))


@pytest.mark.filterwarnings("ignore::emgx.core.notices.EmgxWarning")
def test_a_model_overrides_a_guessed_rate_as_its_training_did(tmp_path):
    times = np.arange(1800) / 1000 + np.random.default_rng(0).uniform(0, 2e-4, 1800)
    write_table(tmp_path / "a.csv", np.column_stack([times, EMG, FACTS["label"]]), "t,a,b,label")
    model = trained(tmp_path / "a.csv", label_column="label", rate=900)
    pd.testing.assert_frame_equal(model.predict(tmp_path / "a.csv"), model.predict(EMG))


@pytest.mark.filterwarnings("ignore::emgx.core.notices.EmgxWarning")
def test_the_takes_of_a_file_are_predicted_adapted_to_and_replayed_in_turn(tmp_path):
    path = tmp_path / "a.npz"
    np.savez(path, **{f"{'xy'[at % 2]}_{at // 2}": each for at, each in enumerate(TRIALS)})
    adapting = {"classifier": "lda", "adapt": "auto"}
    model = trained(path, adapting, variable="{label}_{repetition}", rate=1000)
    decisions = model.predict(path)
    firsts = [300 * take + 50 * window for take in range(6) for window in range(5)]
    assert decisions["first_sample"].tolist() == firsts
    assert np.allclose(decisions["time"], (decisions["last_sample"] + 1) / 1000)
    assert decisions["predicted"].tolist() == ["x"] * 15 + ["y"] * 15
    assert "30 windows" in model.adapt(path, np.repeat(["x", "y"], 900)).adaptation
    with open_source(SourceSettings(str(path)), model._trained.read, 1000) as source:
        gaps = np.flatnonzero(np.isnan(source.opening.signal[:, 0]))
    assert gaps.tolist() == [300, 601, 902, 1203, 1504]
