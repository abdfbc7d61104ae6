from pathlib import Path

import pytest

from emgx.core.errors import EmgxError
from emgx.core.notices import grouped
from emgx.datasets.folders import name_below, visible_files
from emgx.datasets.loaders.files import Files
from emgx.datasets.loaders.khushaba import Khushaba
from emgx.datasets.patterns import pattern_layout


@pytest.mark.parametrize(
    ("pattern", "name", "fields"),
    [
        ("S{subject}/{label}_{repetition}.csv", "S01/wrist_up_12.CSV", ["01", "wrist_up", "12"]),
        ("{label}{repetition}.csv", "open10.csv", ["open", "10"]),
        ("{subject}_{label}_{repetition}.csv", "S1_wrist_up_2.csv", ["S1", "wrist_up", "2"]),
        ("{label}_{subject}_{repetition}.csv", "wrist_up_S1_2.csv", ["wrist_up", "S1", "2"]),
        ("{label}_*.csv", "fist_2024_05.csv", ["fist"]),
        ("{label}_{repetition}.csv", "fist_a.csv", ["fist", "a"]),
        ("**/{label} (x).csv", "a/b/fist (x).csv", ["fist"]),
        ("{subject}/{subject}_{label}.csv", "S_1/S_1_fist.csv", ["S_1", "fist"]),
        ("{subject}/{subject}_{label}.csv", "S1/S2_fist.csv", None),
        ("{label}.csv", "old/fist.csv", None),
        ("{label}.myo", "fist.myo", ["fist"]),
        ("{label}.*", "fist.png", None),
        ("{label}_{repetition}", "fist_1", ["fist", "1"]),
        ("{Subject}/{position}/{label}.csv", "A/up/fist.csv", ["A", "up", "fist"]),
        ("{repetition}{label}.csv", "12Open.csv", ["12", "Open"]),
        ("{subject}{label}{repetition}.csv", "S12fist3.csv", ["S12", "fist", "3"]),
        ("{label}{subject}.csv", "fist12.csv", ["fist", "12"]),
        ("{subject:2d}{label:1d}{repetition}.csv", "01312.csv", ["01", "3", "12"]),
        ("{label:fist|open}{arm:a}.csv", "openL.csv", ["open", "L"]),
        ("{subject}/{session:**}/{label}.csv", "A/test/2/fist.csv", ["A", "test/2", "fist"]),
        ("S{subject}/S{subject}_{label}.csv", "S01/S1_fist.csv", ["01", "fist"]),
        ("S{subject}/S{subject}_{label}.csv", "S0/S00_fist.csv", ["0", "fist"]),
        ("S{subject}/S{subject}_{label}.csv", "S10/S1_fist.csv", None),
        ("c_{repetition*7+label}.csv", "c_23.csv", ["3", "2"]),
        ("c_{label*4+repetition+1}.csv", "c_8.csv", ["1", "3"]),
        ("ferm\u00e9_{label}.csv", "ferme\u0301_a.csv", ["a"]),
    ],
)
def test_fields_come_from_the_name(pattern, name, fields):
    matches = pattern_layout(pattern).match(Path("root"), [Path("root", name)])
    assert [list(each.values()) for each in matches.values()] == ([fields] if fields else [])


def test_a_copy_is_reported_and_is_no_repetition_of_its_own(study):
    root = study(["fist_1.csv", "fist_1 copy.csv", "._fist_2.csv", "README.txt", "photo.png"])
    loader = Files(pattern="{label}_{repetition}.csv")
    assert loader.find(root) == {"1": [root / "fist_1.csv"]}
    assert [notice.case for notice in loader.notices(root)] == ["fist_1 copy.csv"]


def test_a_pattern_that_matches_nothing_shows_what_is_there(study):
    with pytest.raises(EmgxError, match=r"\{label\}\.txt.*S1/fist\.csv"):
        Files(pattern="{label}.txt").find(study(["S1/fist.csv"]))


def test_a_misspelt_field_is_refused():
    with pytest.raises(EmgxError, match="Did you mean 'subject'"):
        Files(pattern="{subjct}/{label}.csv")


def test_two_copies_of_a_public_data_set_are_refused(study):
    with pytest.raises(EmgxError, match="same recording"):
        Khushaba().find(study(["EMG-S1/HC-1.csv", "backup/EMG-S1/HC-1.csv"]))


def test_results_hidden_folders_and_link_loops_are_not_data(study):
    results = ["out/config.yaml", "out/run.json", "out/summary.csv"]
    root = study(["S10/a.csv", "S2/a.csv", ".git/a.csv", *results])
    (root / "S2" / "loop").symlink_to(root)
    assert [name_below(root, path) for path in visible_files(root)] == ["S2/a.csv", "S10/a.csv"]


def told(loader, root):
    return "\n".join(grouped(loader.notices(root), 20))


def test_the_first_of_several_patterns_that_fits_a_file_is_used(study):
    root = study(["A/fist.csv", "A/day2/open.csv"])
    layout = pattern_layout(["{subject}/{session}/{label}.csv", "{subject}/**/{label}.csv"])
    assert list(layout.match(root, visible_files(root)).values()) == [
        {"subject": "A", "session": "day2", "label": "open"},
        {"subject": "A", "label": "fist"},
    ]


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("{label}_{trial}.csv", "write 'repetition'"),
        ("{label}_{fold}.csv", "column of the results"),
        ("{label}_{arm side}.csv", "cannot name a condition"),
        ("{label}_{repetition.csv", "brace"),
        ("{label:x}.csv", "unknown shape"),
        (["{arm}/{label}.csv", "{label}.csv"], "put it in all"),
    ],
)
def test_a_bad_pattern_is_refused(pattern, message):
    with pytest.raises(EmgxError, match=message):
        Files(pattern=pattern)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("S1/fist.txt", "end in '.txt', not '.csv'"),
        ("raw/S1/fist.csv", "would match in raw"),
        ("fist.csv", "one folder up"),
    ],
)
def test_a_pattern_that_nearly_matches_names_the_cause(study, name, cause):
    with pytest.raises(EmgxError, match=cause):
        Files(pattern="S{subject}/{label}.csv").find(study([name]))


@pytest.mark.parametrize(
    "copy",
    ["A/fist copy.csv", "A/fist copy 2.csv", "A/fist (1).csv", "A/fist - Copy (2).csv",
     "A/Copy of fist.csv", "A/fist - Kopie.csv", "A copy/fist.csv"],
)  # fmt: skip
def test_a_copy_is_no_class_or_subject(study, copy):
    root, loader = study(["A/fist.csv", copy]), Files(pattern="{subject}/{label}.csv")
    assert loader.find(root) == {"A": [root / "A/fist.csv"]}
    assert told(loader, root) == f"Files named as copies of another were left out: {copy}"


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("{label}.csv", ["fist (1).csv", "fist (2).csv"]),
        (["{label} ({repetition}).csv", "{label}.csv"], ["fist.csv", "fist (2).csv"]),
    ],
)
def test_numbers_in_brackets_are_no_copies_if_alone_or_asked_for(study, pattern, names):
    assert len(Files(pattern=pattern).find(study(names))["1"]) == 2


def test_no_subject_vanishes_without_a_word(study):
    names = ["S1/a.csv", "S2/a.csv.gz", "S3/a.bak", "S4.zip", "S5/a.txt", "S6/a.csv"]
    root = study([*names, "S6/config.yaml", "S6/run.json", "S6/report.html", "docs/a.pdf"])
    (root / "S7").symlink_to(root / "unmounted")
    (root / "S8").symlink_to(root / "S1")
    loader = Files(pattern="S{subject}/{label}.csv")
    assert list(loader.find(root)) == ["1"]
    message = told(loader, root)
    assert all(f"S{number}" in message for number in range(2, 9)) and "docs" not in message


def test_a_folder_with_another_programs_config_and_record_is_read(study):
    root = study(["S1/a.csv", "S1/config.yaml", "S1/run.json"])
    assert Files(pattern="S{subject}/{label}.csv").find(root) == {"1": [root / "S1/a.csv"]}


def test_a_recording_that_is_a_dangling_link_is_an_error(study):
    root = study(["a.csv"])
    (root / "b.csv").symlink_to(root / "gone.csv")
    with pytest.raises(EmgxError, match=r"b\.csv is a link to .*gone\.csv"):
        Files(pattern="{label}.csv").find(root)


def test_likely_slips_in_names_are_pointed_out(study):
    root = study(["A/fist.csv", "B/Fist.csv"])
    message = told(Files(pattern="{participant}/{label}.csv"), root)
    assert "label Fist and fist" in message and "'participant' is read as a condition" in message
