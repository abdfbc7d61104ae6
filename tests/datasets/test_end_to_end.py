from pathlib import Path

import pandas as pd
import pytest
import yaml
from scipy.io import savemat

import emgx
from emgx.datasets.loader import LOADERS
from tests.starter.layouts import starter_config

REPOSITORY = Path(__file__).parents[2]

pytestmark = pytest.mark.filterwarnings(
    "ignore:The classes are imbalanced", "ignore:Channels of no"
)


def example(name):
    return yaml.safe_load((REPOSITORY / "configs" / f"{name}.yaml").read_text("utf-8"))


def accuracy(config):
    return emgx.run(config, report=False).summary["accuracy"].item()


@pytest.fixture
def with_real_data(real_data, monkeypatch):
    monkeypatch.setenv("EMGX_DATA", str(real_data))


@pytest.fixture
def own_files(load, tmp_path):
    """Simulated trials as `data/my-study/S<subject>/<label>_<repetition>.csv`."""
    folder = tmp_path / "data" / "my-study"
    for each in load("simulated", n_subjects=2, n_classes=3, n_repetitions=3, separation=3):
        path = folder / f"{each.name.removeprefix('simulated/')}.csv"
        path.parent.mkdir(parents=True, exist_ok=True)
        pd.DataFrame(each.recording.signal, columns=each.recording.channels).to_csv(
            path, index=False
        )
    return folder


def test_every_built_in_loader_has_an_example():
    configs = (REPOSITORY / "configs").glob("*.yaml")
    shown = {example(path.stem)["dataset"]["loader"] for path in configs}
    built_in = [each for each in LOADERS.components() if each.target.__module__.startswith("emgx.")]
    assert {each.name for each in built_in if each.traits.get("listed", True)} <= shown


@pytest.mark.parametrize(("name", "expected"), [("ninapro-db1", 64.5), ("ninapro-db5", 73.7)])
def test_ninapro_agrees_with_an_independent_script(real_data, with_real_data, name, expected):
    assert accuracy(example(name)) == pytest.approx(expected, abs=0.5)


def test_ninapro_rest_is_trained_and_tested(real_data, with_real_data):
    config = example("ninapro-db1")
    del config["dataset"]["exclude_classes"]
    config["dataset"]["subjects"] = [1]
    confusion = emgx.run(config, report=False).confusion
    assert confusion.loc["0", "0"] > 0.9 * confusion.loc["0"].sum() > 0


@pytest.mark.parametrize("name", ["simulated", "blobs", "feature-table", "files"])
def test_examples_that_need_no_download(own_files, name):
    config = example(name)
    if name == "feature-table":
        config["dataset"]["path"] = str(REPOSITORY / "data" / config["dataset"]["path"])
    assert accuracy(config) > 50


def test_the_manifest_example(own_files):
    paths = (path.relative_to(own_files) for path in own_files.rglob("*.csv"))
    rows = [f"{path},{path.parent},{path.stem.replace('_', ',')}" for path in paths]
    (own_files / "manifest.csv").write_text("\n".join(["path,subject,label,repetition", *rows]))
    assert accuracy(example("manifest")) > 50


def test_the_ric_example(load, tmp_path):
    [whole] = load("simulated", n_subjects=1, n_repetitions=10, n_channels=8, continuous=True)
    stimulus = [int(t.label) for t in whole.trials for _ in range(t.start, t.stop)]
    (tmp_path / "data" / "ric").mkdir(parents=True)
    savemat(tmp_path / "data/ric/AB1.mat", {"emg": whole.recording.signal, "stimulus": stimulus})
    assert accuracy(example("ric")) > 50


@pytest.mark.parametrize("rate", [1000, None])
def test_init_runs_on_own_files(own_files, rate):
    assert accuracy(yaml.safe_load(starter_config(own_files, rate=rate))) > 80


def test_init_runs_on_a_feature_table():
    config = yaml.safe_load(starter_config(REPOSITORY / "data" / "mitzev-features.csv"))
    assert config["dataset"]["loader"] == "feature_table"
    assert accuracy(config) > 50


@pytest.mark.parametrize(
    ("folder", "loader", "subjects", "chance"),
    [
        ("khushaba", "khushaba", [1], 10),
        ("3dc", "3dc", [1], 9),
        ("ninapro/db1", "ninapro", [1], 8),
        ("ninapro/db5", "ninapro", [1], 8),
        ("sfu", "sfu", None, 20),
        ("gait/six-muscles", "gait", None, 20),
        ("gait/fifteen-muscles", "gait", None, 7),
        ("gait/lower-limb", "gait", None, 25),
    ],
)
def test_init_runs_on_real_folders(real_data, folder, loader, subjects, chance):
    config = yaml.safe_load(starter_config(real_data / folder))
    assert config["dataset"]["loader"] == loader
    config["dataset"]["subjects"] = subjects
    if loader in ("ninapro", "khushaba", "3dc"):
        config["dataset"]["repetitions"] = [1, 2]  # all of them would take a minute
    result = emgx.run(config, report=folder in ("sfu", "gait/six-muscles"))
    assert result.summary["balanced_accuracy"].item() > chance
