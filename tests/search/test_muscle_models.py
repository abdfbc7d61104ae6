import io
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy.signal import resample_poly

import emgx as api
from emgx.core.errors import EmgxError
from emgx.core.notices import EmgxWarning
from tests.search.walks import NAMES, Search, emgx, save, walk
from tests.starter.layouts import starter_config
from tests.support import small

UNLABELLED = ["EMG 1", "EMG 2", "EMG 3"]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    """Trained on simulated walks in mV, by the config that `emgx init` writes."""
    folder = tmp_path_factory.mktemp("training")
    for number in range(10, 18):
        save(folder / f"walks/{number}.csv", walk(number, 6))
    config = yaml.safe_load(starter_config(folder / "walks"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EMGX_CACHE", str(folder / "cache"))
        api.run(config, out=folder / "out", jobs=1, report=False)
    [path] = (folder / "out/models").glob("*.skops")
    return path


def predict(model, *arguments):
    done = emgx("predict", model, *arguments)
    assert done.exit_code == 0, done.stderr
    return pd.read_csv(io.StringIO(done.stdout), keep_default_na=False), done.stderr


def test_each_emg_channel_gets_one_row(model):
    signal = np.column_stack([walk(0), walk(1)[:, 0]])
    table, remarks = predict(model, save("new.csv", signal, labels=["TA", "SOL", "RF", "force"]))
    assert table["predicted"].tolist() == table["labelled"].tolist() == NAMES
    assert not table["disagrees"].any() and not remarks


def test_swapped_leads_are_flagged(model):
    table, remarks = predict(model, save("new.csv", walk(0)[:, [1, 0, 2]]))
    assert table["disagrees"].tolist() == [True, True, False]
    assert table["note"].tolist() == ["swapped with SOL?", "swapped with TA?", ""]
    assert "'TA' is labelled tibialis anterior, but looks like soleus" in remarks
    assert "most of" not in remarks


def test_a_model_that_contradicts_every_label_is_doubted(model):
    assert "trust none" in predict(model, save("new.csv", walk(0)[:, [1, 2, 0]]))[1]


def test_a_label_that_the_model_cannot_check_is_not_flagged(model):
    table, _ = predict(model, save("new.csv", walk(0), labels=["Sartorius", "EMG 2", "RF"]))
    assert table["predicted"].tolist() == NAMES and not table["disagrees"].any()
    assert "does not know" in table["note"][0]


def test_flat_foreign_and_broken_channels_are_unknown(model):
    signal = walk(0)
    signal[:, 0], signal[:, 1] = 3, np.random.default_rng(0).standard_normal(4000)
    signal[2000, 2] = np.nan
    table, _ = predict(model, save("new.csv", signal))
    assert set(table["predicted"]) == {"unknown"} and not table["disagrees"].any()
    assert [note[:7] for note in table["note"]] == ["flat", "like no", "no whol"]


def test_units_and_rates_are_reconciled(model):
    path = save("new.csv", 1000 * resample_poly(walk(0), 2, 1), 2000, unit="uV")
    table, remarks = predict(model, path)
    assert table["predicted"].tolist() == NAMES and "Resampled from 2000 Hz" in remarks


def test_a_wrong_unstated_unit_gives_unknown(model):
    table, remarks = predict(model, save("new.csv", 1000 * walk(0), unit=""))
    assert set(table["predicted"]) == {"unknown"} and "taken to be in mV" in remarks


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rate": None}, "states no sampling rate"),
        ({"rate": 500}, "lacks frequencies"),
        ({"units": ["counts"] * 3}, "cannot be converted"),
        ({"channels": ["Fx", "Fy", "Fz"]}, "looks like EMG"),
    ],
)
def test_what_cannot_be_reconciled_is_refused(model, change, message):
    recording = replace(api.read(save("new.csv", walk(0))), **change)
    with pytest.raises(EmgxError, match=message):
        api.load_model(model).predict(recording)


def test_an_array_is_named_column_by_column(model):
    with pytest.warns(EmgxWarning, match="states no unit"):
        assert api.load_model(model).predict(walk(0), rate=1000)["predicted"].tolist() == NAMES


def test_find_goes_by_the_label_first_and_says_which(model):
    save("lab/labelled.csv", walk(1)[:, [1, 0, 2]], labels=["TA", "SOL", "EMG 3"])
    save("lab/plain.csv", walk(2)[:, [1, 0, 2]], labels=UNLABELLED)
    save("lab/slow.csv", walk(3), 500, UNLABELLED)
    assert "--model names them" in Search("lab", "--muscle", "TA").remarks
    found = Search("lab", "--muscle", "TA", "--model", model)
    assert found.places == [("labelled.csv", "TA"), ("plain.csv", "EMG 2")]
    assert [hit["muscle_from"] for hit in found.hits] == ["label", "model"]
    assert "says why): slow.csv" in found.remarks
    other = Search("lab", "--muscle", "sartorius", "--model", model)
    assert "does not know the sartorius" in other.remarks


def test_find_asks_the_model_only_about_changed_files(model):
    arguments = "lab", "--muscle", "TA", "--model", model
    for name in "ab":
        save(f"lab/{name}.csv", walk(2), labels=UNLABELLED)
    first, second = Search(*arguments), Search(*arguments)
    assert "Recognising: 2/2" in first.remarks and "Recognising" not in second.remarks
    assert first.hits == second.hits
    save("lab/b.csv", walk(2)[:, ::-1], labels=UNLABELLED)
    third = Search(*arguments)
    assert "Recognising: 1/1" in third.remarks
    assert third.places == [("a.csv", "EMG 1"), ("b.csv", "EMG 3")]


def test_find_refuses_a_model_of_movements(lab):
    api.run(small(), out="out", jobs=1, report=False)
    done = emgx("find", lab, "--muscle", "TA", "--model", Path("out/models/1.skops"))
    assert done.exit_code == 2 and "names no muscles" in done.stderr


def test_the_starter_config_fits_short_walks_at_mixed_rates():
    for number, rate in enumerate([500, 1000, 1000]):
        save(f"walks/{number}.csv", resample_poly(walk(number, 2), rate, 1000), rate)
    config = yaml.safe_load(starter_config(Path("walks")))
    assert api.run(config, jobs=1, report=False).summary["accuracy"].item() > 90
