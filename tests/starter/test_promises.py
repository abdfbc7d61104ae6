"""What holds for every folder: names of people decide nothing, and no reading is a dead end."""

import shutil
import unicodedata
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from emgx.formats import reading
from emgx.starter.choosing import ranking
from emgx.starter.folder import Folder
from emgx.starter.given import Given
from tests.starter.layouts import (
    MOVES,
    build,
    command,
    init,
    is_right,
    loaded,
    offered,
    save,
    signal,
    written,
)

# Surnames that are also words for a movement, in one language or another, and some that are not.
SURNAMES = [
    "Stein", "Bas", "Faust", "Rock", "Hook", "Ball", "Pierre", "Haut", "Love", "Little", "Pfister",
    "Okafor", "Anna",
]  # fmt: skip


def runs():
    result = command("run", "config.yaml", "--jobs", 1, "--no-report", "--out", "out")
    assert result.exit_code == 0, result.stderr
    return result


@settings(max_examples=30, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    people=st.lists(st.sampled_from(SURNAMES), min_size=2, max_size=3, unique=True),
    spelling=st.sampled_from([str, str.lower]),
    template=st.sampled_from(
        ["{s}/{c}_{r}.csv", "{s}/{c}/{r}.csv", "{c}/{s}_{r}.csv", "{s}_{c}_{r}.csv"]
    ),
)
def test_renaming_the_people_changes_no_role(people, spelling, template):
    shutil.rmtree("lab", ignore_errors=True)
    truth = build(template, s=list(map(spelling, people)), r=(1, 2))
    best = ranking(Folder(Path("lab"), Given()))[0].reading
    found = {name: (best.subject.runs[name][0], best.label.runs[name][0]) for name in truth}
    assert found == truth


@pytest.mark.parametrize("people", [("Stein", "Bas"), ("stein", "bas"), ("Stein", "Meier")])
@pytest.mark.parametrize("classes", [MOVES, ("zorp", "blick"), ("g1", "g2", "g3")])
def test_people_named_like_movements_stay_people(people, classes):
    truth = build("{s}/{c}_{r}.csv", s=people, c=classes, r=(1, 2))
    assert init().exit_code == 0 and is_right(truth)


def test_people_who_could_all_be_movements_are_asked_about():
    truth = build("{s}/{c}_{r}.csv", s=("Rock", "Hook"), c=("zorp", "blick"), r=(1, 2))
    result = init()
    assert result.exit_code == 2
    assert any("{subject}/{label}_{repetition}.csv" in each for each in offered(result)[:2])
    assert init("--pattern", "{subject}/{label}_{repetition}.csv").exit_code == 0
    assert is_right(truth)


def test_a_line_says_why_each_role_was_chosen():
    build("S{s}/{c}_{r}.csv")
    lines = init().stdout.splitlines()
    assert lines[0].startswith("The class is S1/[fist]_1.csv, because its values stand for move")
    assert lines[1].startswith("The person is S[1]/fist_1.csv, because 's' marks it")
    assert lines[2].startswith("The repetition is S1/fist_[1].csv, because it counts")


def test_each_file_is_parsed_once(monkeypatch):
    truth = build("{s}_{r}_{c}.csv", c=(1, 2, 3), r=(1, 2))
    parsed, parse = [], reading.parse_text
    monkeypatch.setattr(
        reading, "parse_text", lambda path, *rest: parsed.append(path.name) or parse(path, *rest)
    )
    assert len(offered(init())) > 1
    assert sorted(parsed) == sorted(truth)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("S2/open_4.csv", ""),
        ("S2/open_4.csv", "ch1,ch2,ch3,ch4\n"),
        ("S2/open_4.csv", "1,2,3,4\n1,2,oops,4\n" + "1,2,3,4\n" * 30),
        ("S1/ages_1.csv", "id,age\n1,23\n2,31\n"),
    ],
)
def test_one_file_that_is_no_recording_is_set_aside_and_named(name, text):
    truth = build("S{s}/{c}_{r}.csv")
    Path("lab", name).write_text(text)
    result = init()
    assert result.exit_code == 0 and name in result.stderr and is_right(truth)
    runs()


def test_many_files_that_cannot_be_read_are_not_set_aside_in_silence():
    build("S{s}/{c}_{r}.csv", s=(1, 2, 3))
    for path in Path("lab/S3").iterdir():
        path.write_text("1,2,3,4\n1,2,oops,4\n" + path.read_text())
    result = init()
    assert result.exit_code == 2 and "cannot be read" in result.stderr and "oops" in result.stderr


def test_a_file_that_holds_all_the_others_is_set_aside():
    truth = build("{c}_{r}.csv")
    Path("lab/zorp_1.csv").write_text("".join(Path("lab", name).read_text() for name in truth))
    result = init()
    assert is_right(truth) and "zorp_1.csv (it repeats samples" in result.stderr


def test_a_word_for_another_sensor_may_be_part_of_a_class():
    truth = build("S{s}/{c}_{r}.csv", c=("fist", "open", "full_force"))
    assert init().exit_code == 0 and is_right(truth)


def test_null_can_be_a_label():
    labels = np.tile(["NULL", "grasp"], 3).repeat(120)
    table = pd.DataFrame(signal(0, 0, 0, samples=len(labels))).add_prefix("emg")
    Path("lab").mkdir()
    table.assign(gesture=labels).to_csv("lab/all.csv", index=False)
    assert init().exit_code == 0
    assert {trial.label for trial in loaded()[0].trials} == {"NULL", "grasp"}


def test_names_with_decomposed_accents_work():
    people, classes = ("José", "Zoë"), ("puño", "flexión")
    stored = [[unicodedata.normalize("NFD", each) for each in names] for names in (people, classes)]
    build("sesión/{s}/{c}_{r}.csv", s=stored[0], c=stored[1])
    assert init().exit_code == 0
    assert {(each.subject, each.trials[0].label) for each in loaded()} == {
        (person, name) for person in people for name in classes
    }


def test_a_misspelt_class_has_a_command_that_mends_it():
    truth = build("S{s}/{c}_{r}.csv", r=(1, 2))
    other = build("S{s}/{c}_{r}.csv", s=[3], r=(1, 2), c=["fsit", "open", "wrist_flexion"])
    first = offered(init())[0]
    assert "fsit=fist" in first and command(*first).exit_code == 0
    assert is_right(
        truth | {name: (s, c.replace("fsit", "fist")) for name, (s, c) in other.items()}
    )


def test_rows_that_may_be_channels_have_a_command_that_turns_them():
    build("{c}.csv", lambda path, values: save(path, np.tile(values.T, 5)))
    first = offered(init())[0]
    assert "--transposed" in first and command(*first).exit_code == 0
    assert loaded()[0].recording.signal.shape == (600, 4)


def test_where_nothing_gives_a_class_the_way_on_is_named():
    build("S{s}/trial{r}.csv")
    result = init()
    assert result.exit_code == 2
    assert "emgx init lab --manifest" in result.stderr and "plug-in loader" in result.stderr


@pytest.mark.parametrize("lacking", [{"c": ["fist"]}, {"c": ["fist", "open"], "r": [1]}])
def test_a_subject_who_lacks_classes_does_not_change_the_split_of_the_others(lacking):
    build("S{s}/{c}_{r}.csv", s=(1, 2, 3), r=(1, 2))
    build("S{s}/{c}_{r}.csv", s=[4], **lacking)
    result = init()
    assert written()["evaluation"] == {"split": "leave_one_repetition_out", "skip_subjects": ["S4"]}
    assert "are not scored: S4" in result.stderr
    assert "neither trained on nor scored: S4" in runs().stderr
    assert list(pd.read_csv("out/errors.csv")["subject"]) == ["S1", "S2", "S3"]


@pytest.mark.parametrize("rate", [10, 200])
def test_a_class_with_one_take_gets_a_split_that_runs(rate):
    build("S{s}/{c}_{r}.csv")
    build("S{s}/{c}_{r}.csv", c=["rest"], r=[1], s=(1, 2))
    assert command("init", "lab", "--rate", rate).exit_code == 0
    runs()


def test_of_two_counts_the_coarser_is_the_repetition():
    """The second number may count the pieces of one take, which must stay in one fold."""
    build("{c}_{r}_{x}.csv")
    assert init("--out", "config.yaml").exit_code == 2
    best = ranking(Folder(Path("lab"), Given()))
    alone = next(each.reading for each in best if each.reading.subject is None)
    assert alone.repetition.shown_as == "fist_[1]_1.csv"


@pytest.mark.parametrize("header", ["biceps,triceps,forearm1,forearm2", "emg1,emg2,emg3,force"])
def test_init_and_a_config_of_ones_own_take_the_same_channels(header):
    build("{c}_{r}.csv", lambda path, values: save(path, values, header))
    init()
    Path("own.yaml").write_text(
        "dataset: {loader: files, path: lab, pattern: '{label}_{repetition}.csv'}"
    )
    by_init, own = (command("inspect", name).stdout for name in ("config.yaml", "own.yaml"))
    expected = ", ".join(header.removesuffix(",force").split(","))
    assert f"channels: {expected}\n" in by_init and f"channels: {expected}\n" in own


def test_long_names_keep_the_people_when_the_class_is_a_tie():
    people, classes = ("anna", "carlos"), ("river", "apple", "chair")
    truth = build("{s}/{c}/session_{d}_{r}.csv", s=people, c=classes)
    assert init().exit_code == 0
    assert is_right(truth)


def test_letters_beside_numbers_are_not_taken_for_people_in_silence():
    build("{s}/{r}{s}{c}.csv", s="AN", c=("mar", "pie", "sen"))
    result = init()
    assert result.exit_code == 2 and "may be groups" in result.stderr
    answers = [line for line in result.stderr.splitlines() if line.startswith("  ")]
    assert len(answers) == len(set(answers)) > 1
