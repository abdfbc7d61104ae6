"""The relabelling steps on real recordings, against references from outside emgx."""

import numpy as np
import pytest

import emgx
from benchmarks.contractions import RATES, emgx_scores, rest_called_movement, takes_of
from tests.starter.layouts import command, written
from tests.support import ROOT, evaluated

pytestmark = pytest.mark.filterwarnings("ignore::emgx.core.notices.EmgxWarning")

FLOORS = {
    "db1": {"aligned": 89, "found": 86, "count given": 95, "count found": 70},
    "db5": {"aligned": 94, "found": 92, "count given": 94, "count found": 85},
}
QUICK = {"window": "250ms", "features": "mav", "classifier": "lda"}


@pytest.mark.parametrize("name", FLOORS)
def test_the_steps_agree_with_ninapros_corrected_onsets(real_data, name):
    scores = emgx_scores(list(takes_of(real_data / "ninapro" / name)), RATES[name])
    assert {row: scores[row] for row, floor in FLOORS[name].items() if scores[row] < floor} == {}


def test_with_its_labels_taken_out_a_folder_still_gives_a_model_that_knows_rest(real_data):
    shares = rest_called_movement(real_data / "labs/myo-readings")
    assert max(shares["as written"].values()) < 2 < min(shares["no step"].values())


@pytest.mark.parametrize(
    ("folder", "rate", "step", "rest"),
    [
        ("labs/myo-thesis", [], "find_contractions", "rest"),
        ("labs/opensignals", [], "find_contractions", "rest"),
        ("labs/senic", ["--rate", 200], "find_contractions", "rest"),
        ("labs/ss-stm", ["--rate", 200], "find_contractions", "1"),
        ("cases/cue_before_onset/data", ["--rate", 200], "align_to_onsets", "0"),
    ],
)
def test_init_writes_the_step(real_data, folder, rate, step, rest):
    assert command("init", real_data / folder, *rate).exit_code == 0
    assert (written()["dataset"]["relabel"], written()["dataset"]["rest"]) == ([step], rest)


@pytest.mark.parametrize(
    ("dataset", "warned"),
    [
        ({"loader": "khushaba", "path": "khushaba", "subjects": [1, 2]}, False),
        ({"loader": "3dc", "path": "3dc", "subjects": [3]}, False),
        ({"loader": "ninapro", "path": "ninapro/db5", "database": 5}, False),
        ({"loader": "ninapro", "path": "ninapro/db5", "database": 5, "labels": "stimulus"}, True),
        ({"loader": "ninapro", "path": "ninapro/db1", "database": 1}, False),
        ({"loader": "ninapro", "path": "ninapro/db1", "database": 1, "labels": "stimulus"}, True),
    ],
)
def test_only_trials_that_are_plainly_part_rest_get_the_warning(real_data, dataset, warned):
    scored = evaluated({"dataset": dataset | {"path": str(real_data / dataset["path"])}, **QUICK})
    assert any(each.code == "rest_inside" for each in scored.notices) == warned


def test_steady_holds_stay_whole(real_data):
    dataset = {"loader": "khushaba", "path": "khushaba", "subjects": [1, 2]}
    loaded = emgx.load_dataset(dataset | {"relabel": "find_contractions"}, data=real_data)
    assert np.mean([each.trials == each.origin.trials for each in loaded]) >= 0.95


@pytest.mark.parametrize("step", ["align_to_onsets", {"shift": {"by": "600ms"}}])
def test_cues_that_come_before_the_onset(real_data, step):
    config = real_data / "cases/cue_before_onset/config.yaml"
    assert evaluated(config).scores.headline["accuracy"] == pytest.approx(71.2)
    assert evaluated(config, **{"dataset.relabel": [step]}).scores.headline["accuracy"] == 100


@pytest.mark.parametrize("name", ["3dc", "ninapro-db1", "ninapro-db5"])
def test_a_config_with_names_scores_as_the_one_with_numbers(real_data, monkeypatch, name):
    monkeypatch.setenv("EMGX_DATA", str(real_data))
    numbered, named = (
        evaluated(ROOT / folder / f"{name}.yaml", **{"dataset.subjects": [3]})
        for folder in ("configs", "configs/named")
    )
    names = named.config.dataset.rename
    assert all(map(str.isdecimal, numbered.features.classes))
    renamed = numbered.scores.confusion.rename(index=names, columns=names)
    assert renamed.reindex_like(named.scores.confusion).equals(named.scores.confusion)
