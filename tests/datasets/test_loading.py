import unicodedata
from pathlib import Path

import numpy as np
import pytest

import emgx
from emgx.core.errors import EmgxError
from emgx.core.notices import EmgxWarning, grouped
from emgx.datasets import folder_loader
from emgx.datasets.loader import LOADERS
from emgx.datasets.loading import find_sources_and_notices
from emgx.datasets.settings import parse_dataset
from emgx.execution import plugins
from tests.support import SMALL, evaluated, trial_signal, write_study, write_table


def dataset_of(config):
    return parse_dataset(config["dataset"], seed=0, rate=None)


@pytest.mark.parametrize("in_config", ["NFC", "NFD"])
@pytest.mark.parametrize("in_files", [["NFC"], ["NFD"], ["NFC", "NFD"]])
def test_accents_match_however_they_are_stored(in_config, in_files, tmp_path):
    def spelt(text):
        return unicodedata.normalize(in_config, text)

    root = tmp_path / spelt("données")
    for repetition in range(2):
        for subject in ("Zoë", "José"):
            for number, label in enumerate(["fermé", "détente", "étendu"]):
                for side in ("côté", "arrière"):
                    name = f"sujet é {subject}/{side}/{label}_{repetition}.csv"
                    name = unicodedata.normalize(in_files[repetition % len(in_files)], name)
                    write_table(root / name, trial_signal(1, number, repetition, samples=50))
    section = {
        "loader": "files",
        "path": str(root),
        "rate": 1000,
        "pattern": spelt("sujet é {subject}/{région}/{label}_{repetition}.csv"),
        "subjects": spelt("Zoë"),
        "classes": [spelt("fermé"), spelt("détente")],
        "rest": spelt("détente"),
        "where": {spelt("région"): spelt("côté")},
    }
    trials = evaluated({**SMALL, "window": 10, "dataset": section}).features.trials
    assert len(trials) == 4 and set(trials["subject"]) == {"Zoë"}
    assert set(trials["label"]) == {"fermé", "détente"}


def decomposed(text):
    return unicodedata.normalize("NFD", text)


@pytest.mark.parametrize("in_config", ["NFC", "NFD"])
@pytest.mark.parametrize(
    "options", [{"variable": "emg", "label_column": "y"}, {"variable": "{session}_{label}_take"}]
)
def test_decomposed_labels_inside_a_file_can_be_chosen(options, in_config, tmp_path):
    names = [decomposed(each) for each in ("fermé", "détente", "étendu")]
    signal = trial_signal(1, 0, 1, samples=300)
    takes = {decomposed(f"été_{name}_take"): signal for name in names}
    np.savez(tmp_path / "a.npz", emg=signal, y=np.repeat(names, 100), **takes)
    closed, rest = (unicodedata.normalize(in_config, each) for each in names[:2])
    section = {"loader": "files", "path": tmp_path, "classes": [closed, rest], "rest": rest}
    loaded = emgx.load_dataset(section | options)
    assert {trial.label for each in loaded for trial in each.trials} == {"fermé", "détente"}
    assert {each.session for each in loaded} <= {"1", "été"}


def test_a_split_may_name_a_session_with_decomposed_accents(tmp_path):
    summer = decomposed("été")
    for session in (summer, "hiver"):
        for label in range(2):
            write_table(
                tmp_path / f"lab/{session}/{label}.csv", trial_signal(1, label, len(session))
            )
    section = {"loader": "files", "path": str(tmp_path / "lab"), "rate": 1000}
    section["pattern"] = "{session}/{label}.csv"
    split = {"sessions": {"train": summer, "test": "hiver"}}
    run = evaluated({**SMALL, "dataset": section, "evaluation": {"split": split}})
    assert set(run.features.trials["session"]) == {"été", "hiver"}


def test_a_plug_ins_names_are_composed_and_one_subjects_files_are_merged(study, monkeypatch):
    monkeypatch.setattr(LOADERS, "_components", {each.name: each for each in LOADERS.components()})
    monkeypatch.setattr(plugins, "_unsaved", [])
    root = study(["Zoë/fermé.csv", decomposed("Zoë/détente.csv"), "Al/fermé.csv"])

    @emgx.register_loader
    class accented_lab:
        def find(self, root):
            return {folder.name: list(folder.iterdir()) for folder in root.iterdir()}

        def load(self, path):
            signal = np.loadtxt(path, delimiter=",")
            return {"signal": signal, "rate": 100, "label": path.stem, "repetition": 1}

    chosen = {"subjects": decomposed("Zoë"), "rest": decomposed("détente")}
    loaded = emgx.load_dataset({"loader": "accented_lab", "path": root, **chosen})
    found = {(each.subject, each.trials[0].label) for each in loaded}
    assert found == {("Zoë", "fermé"), ("Zoë", "détente")}


@pytest.mark.parametrize("in_config", ["NFC", "NFD"])
@pytest.mark.parametrize("in_files", ["NFC", "NFD"])
def test_a_file_of_labels_is_found_however_its_accents_are_stored(in_config, in_files, study):
    study([unicodedata.normalize(in_files, "étiquettes/Zoë_côté.txt")], "1\n" * 400)
    root = study([decomposed("Zoë_côté.csv")])
    written = {"pattern": "{subject}_{région}.csv", "labels": "étiquettes/{subject}_{région}.txt"}
    options = {key: unicodedata.normalize(in_config, text) for key, text in written.items()}
    [labelled] = emgx.load_dataset({"loader": "files", "path": root, **options})
    assert labelled.trials == ((0, 400, "1", "1"),)


def test_an_empty_file_is_set_aside_and_named(tmp_path):
    config = write_study(tmp_path / "lab")
    (tmp_path / "lab/S2/open_3.csv").write_bytes(b"")
    run = evaluated(config)
    assert len(run.features.trials) == 17
    named = [each for each in grouped(run.notices) if "open_3.csv" in each]
    assert named == ["Empty files (0 bytes) were left out: S2/open_3.csv"]


def test_a_folder_of_empty_files_is_refused(study):
    root = study(["fist.csv", "open.csv"], "")
    with pytest.raises(EmgxError, match=r"is empty \(0 bytes\): fist\.csv, open\.csv"):
        emgx.load_dataset({"loader": "files", "path": root, "pattern": "{label}.csv"})


def test_an_empty_file_of_a_published_data_set_is_refused(study):
    with pytest.raises(EmgxError, match=r"HC-1\.csv"):
        emgx.load_dataset({"loader": "khushaba", "path": study(["EMG-S1/HC-1.csv"], "")})


def test_the_folder_is_walked_once_for_the_files_and_the_notices(tmp_path, monkeypatch):
    dataset, walks, walk = dataset_of(write_study(tmp_path)), [], folder_loader.contents_of
    monkeypatch.setattr(folder_loader, "contents_of", lambda root: walks.append(1) or walk(root))
    assert len(find_sources_and_notices(dataset, tmp_path).subjects) == 2 and len(walks) == 1


def with_columns(folder, header, further):
    """A study of two channels, and the columns that `further` gives for each subject."""
    config = write_study(folder)
    for seed, path in enumerate(sorted(folder.glob("*/*.csv"))):
        noise = np.random.default_rng(seed).normal(size=(600, 2))
        signal = np.loadtxt(path, delimiter=",", skiprows=1)
        write_table(path, np.column_stack([signal, further(path.parent.name, noise)]), header)
    return config


def test_a_config_with_no_channels_takes_the_columns_like_the_named_muscles(tmp_path):
    names = ["biceps", "triceps", "forearm1", "forearm2"]
    config = with_columns(tmp_path, ",".join(names), lambda _, noise: noise)
    run = evaluated(config)
    assert run.features.channel_set.channels == names
    assert {notice.case for notice in run.notices} == {"forearm1", "forearm2"}
    assert run.features.channel_set.compared


def test_channels_that_are_named_as_emg_need_no_stating(tmp_path):
    assert not evaluated(write_study(tmp_path)).features.channel_set.compared


@pytest.mark.parametrize("dead_for", ["S1", "S2"])
def test_an_electrode_that_is_dead_for_one_subject_stays_for_all(dead_for, tmp_path):
    config = with_columns(
        tmp_path, "biceps,triceps,inner", lambda subject, noise: noise[:, 0] * (subject != dead_for)
    )
    run = evaluated(config)
    assert run.features.channel_set.channels == ["biceps", "triceps", "inner"]
    assert "left out" not in " ".join(grouped(run.notices))
    with pytest.warns(EmgxWarning, match="inner"):
        loaded = emgx.load_dataset(config["dataset"])
    assert {each.recording.signal.shape[1] for each in loaded} == {3}


def test_stated_channels_are_obeyed(tmp_path):
    config = with_columns(tmp_path, "raw1,raw2,envelope1", lambda _, noise: abs(noise[:, 0]))
    [notice] = set(evaluated(config).notices)
    assert notice.case == "envelope1 (named as computed from raw1)"
    run = evaluated(config, **{"dataset.channels": ["envelope1", "raw1"]})
    assert run.features.channel_set.channels == ["envelope1", "raw1"] and not run.notices


def test_a_saved_model_predicts_with_its_own_channels(tmp_path):
    config = with_columns(tmp_path / "lab", "biceps,triceps,inner,outer", lambda _, noise: noise)
    chosen = {"dataset.channels": ["biceps", "triceps"]}
    out = emgx.run(config, overrides=chosen, jobs=1, report=False).out
    model = emgx.load_model(Path(out, "models/1.skops"))
    assert len(model.predict(emgx.read(tmp_path / "lab/S1/fist_1.csv", rate=1000))) == 11
