"""The figures of docs/browser.md."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import yaml
from scipy.signal import resample_poly

import emgx
from emgx.formats.channels import describe_channel, emg_channels
from tests.search.walks import Search, save
from tests.starter.layouts import starter_config
from tests.support import ROOT

LOWER_LIMB = {"dataset.path": "gait/lower-limb", "dataset.rate": 1000}

pytestmark = pytest.mark.filterwarnings("ignore::emgx.core.notices.EmgxWarning")


@pytest.fixture
def fifteen(real_data):
    return real_data / "gait/fifteen-muscles"


def run(name, real_data, overrides=None):
    config = ROOT / f"configs/{name}.yaml"
    return emgx.run(config, data=real_data, overrides=overrides, jobs=1, report=False)


def test_the_nearest_hit_in_other_walks_is_the_same_muscle(fifteen):
    right = []
    for query in fifteen.glob("*.c3d"):
        others = shutil.copytree(fifteen, query.stem, ignore=shutil.ignore_patterns(query.name))
        recording = emgx.read(query)
        for name in (recording.channels[index] for index in emg_channels(recording)):
            [hit] = Search(query, others, "--channel", name, "--top", 1).hits
            right.append(hit["muscle"] == describe_channel(name).muscle)
    assert (sum(right), len(right)) == (72, 75)


@pytest.mark.parametrize("rate", [500, 2000])
def test_an_export_finds_its_original_first(fifteen, rate):
    recording = emgx.read(fifteen / "Walking3.c3d")
    indices = emg_channels(recording)
    signal = 1e6 * resample_poly(recording.signal[:, indices], rate, 1020) + 40
    save("export.csv", signal, rate, [f"EMG {n}" for n in range(15)], "uV")
    for number, index in enumerate(indices, 1):
        found = Search("export.csv", fifteen, "--channel", number, "--top", 2)
        assert found.places[0] == ("Walking3.c3d", recording.channels[index])
        assert [hit["copy"] for hit in found.hits] == [True, False]


def test_only_true_copies_are_marked(real_data):
    query = real_data / "gait/fifteen-muscles/Walking1.c3d"
    copies = [
        Path(hit["path"]).stem
        for folder in ("gait", "formats")
        for hit in Search(query, real_data / folder, "--channel", "TA", "--top", 999).hits
        if hit["copy"] or hit["copy_of"]
    ]
    # Six files hold one trial of four channels.
    assert len(copies) == 5 * 4 and all(name.endswith(("_int", "_real")) for name in copies)


@pytest.mark.parametrize(
    ("name", "overrides", "accuracy"),
    [
        ("gait", None, 94.0),
        ("gait-mitzev", None, 70.0),
        ("gait-new-person", None, 66.4),
        ("gait-new-person", LOWER_LIMB, 45.4),
    ],
)
def test_recognition(real_data, name, overrides, accuracy):
    summary = run(name, real_data, overrides).summary
    assert summary["accuracy"].item() == pytest.approx(accuracy, abs=0.3)


def test_a_stride_model_judges_strides(real_data):
    result = run("gait-strides", real_data)
    assert result.summary["accuracy"].item() == pytest.approx(76.7, abs=0.3)
    model = emgx.load_model(result.out / "models/pooled.skops")
    person = real_data / "gait/six-muscles/TD006"
    table = model.predict(person / "normal2_r1/trial2.c3d").query("labelled != ''")
    assert np.mean(table["predicted"] == table["labelled"]) >= 0.8
    without_events = model.predict(person / "crouch3_r1/trial3.c3d")
    assert without_events["note"].str.startswith("no stride").all()


def test_init_proposes_the_shipped_config(fifteen):
    proposed = yaml.safe_load(starter_config(fifteen))
    assert proposed.pop("name") == "fifteen-muscles"
    shipped = yaml.safe_load((ROOT / "configs/gait.yaml").read_text(encoding="utf-8"))
    assert proposed | {"dataset": None} == shipped | {"dataset": None}
