"""Other labs' public folders, each through the short config beside this file.

The counts are model-labelled, from each repository's own description and code.
"""

from pathlib import Path

import pytest
import yaml

from emgx.config.settings import load_config
from emgx.datasets.loading import find_sources, load_subject
from emgx.datasets.settings import parse_dataset
from emgx.signal.channel_set import shared_channels

HERE = Path(__file__).parent
# Subjects, classes, channels.
LABS = {
    "ciil-minimal": (3, 5, 8),
    "ciil-shift": (3, 5, 8),
    "face-npy": (2, 4, 6),
    "flexytech": (1, 11, 1),
    "longterm": (3, 22, 8),
    "muscletracker": (7, 5, 2),
    "myo-armband": (3, 7, 8),
    "myo-readings": (2, 8, 8),
    "myo-rps": (4, 3, 8),
    "myodisco": (3, 10, 8),
    "somach": (1, 6, 2),
    "synapse": (2, 5, 8),
    "uci-gestures": (3, 7, 8),
    "unibo-inail": (2, 6, 4),
}
SHIFT = {
    "ciil": ({"pattern": "subject{subject}/{session}/R_{repetition}_C_{label}.csv"}, (11, 5, 8)),
    "myo": (
        {
            "pattern": "{subject:**}/{session}/classe_{repetition*7+label}.dat",
            "binary": {"dtype": "int16", "channels": 8},
        },
        (28, 7, 8),
    ),
    "kanoga": (
        {"pattern": "sub{subject}/day{session}/D{session}M{label}T{repetition}.csv"},
        (3, 22, 8),
    ),
}


def counts(section, root):
    """The subjects, and the first one's classes and channels."""
    dataset = parse_dataset(section, seed=0, rate=None)
    found = find_sources(dataset, root)
    recordings = load_subject(dataset, found[0])
    classes = {trial.label for each in recordings for trial in each.trials}
    return len(found), len(classes), len(shared_channels(recordings, None).channels)


def test_each_config_is_valid_and_has_its_counts():
    configs = sorted(HERE.glob("*.yaml"))
    assert {path.stem for path in configs} == set(LABS)
    assert {load_config(path).dataset.loader.name for path in configs} == {"files"}


@pytest.mark.parametrize("name", LABS)
def test_a_labs_folder_loads(real_data, name):
    section = yaml.safe_load((HERE / f"{name}.yaml").read_text("utf-8"))["dataset"]
    assert counts(section, real_data / section["path"]) == LABS[name]


@pytest.mark.parametrize("name", SHIFT)
def test_a_set_with_a_new_placement_person_or_day_loads(real_data, name):
    options, expected = SHIFT[name]
    section = {"loader": "files", "path": name, "rate": 200, **options}
    assert counts(section, real_data / "shift" / name) == expected
