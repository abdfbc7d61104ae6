import pytest

from emgx.core.errors import EmgxError
from emgx.datasets.loaders.manifest import Manifest

CLEAN = "path,subject,label,start,stop\nraw/a.csv,01,fist,0.5,1.5\nraw/a.csv,01,open,2,4\n"
TRIALS = ((50, 150, "fist", "1"), (200, 400, "open", "1"))


@pytest.fixture
def listed(load, study):
    """What a manifest gives of raw/a.csv and raw/b.csv, each 4 s at 100 Hz."""

    def load_listed(text, encoding="utf-8", **options):
        manifest = study(["raw/a.csv", "raw/b.csv"]) / "manifest.csv"
        manifest.write_bytes(text.encode(encoding))
        return load("manifest", manifest, **{"rate": 100} | options)

    return load_listed


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN, "utf-8"),
        (CLEAN.replace("\n", ",,\r\n") + ",,,,,,\r\n", "utf-8-sig"),
        (CLEAN.replace(",", "\t"), "utf-16"),
        ("sep=;\n" + CLEAN.replace(",", ";").replace(".5", ",5"), "cp1252"),
        ("Grip study, May\n\n" + CLEAN.replace("\n", "\n\n").replace(",", " , "), "utf-8"),
        (CLEAN.replace("raw/a", ".\\RAW\\A"), "utf-8"),
        (
            CLEAN.replace("path,subject,label,start,stop", "File,SUBJECT,Label,Start (s),End"),
            "utf-8",
        ),
    ],
)
def test_stretches_keep_their_files_name_and_samples_however_saved(listed, text, encoding):
    [labelled] = listed(text, encoding)
    assert (labelled.name, labelled.subject, labelled.offset) == ("raw/a.csv", "01", 0)
    assert labelled.trials == TRIALS and not labelled.conditions


def test_every_column(listed):
    header = "path,subject,label,session,repetition,rate,Arm Position\n"
    rows = "raw/a.csv,A,fist,am,3.0,2000,up\nraw/b.csv,A,fist,pm,4,2000,down\n"
    [labelled] = listed(header + rows, where={"arm_position": "up"})
    assert (labelled.session, labelled.recording.rate) == ("am", 2000)
    assert labelled.trials == ((0, 400, "fist", "3"),)
    assert labelled.conditions == {"arm_position": "up"}


@pytest.mark.parametrize("heading", ["start_frame", "t_start", "end_index", "srate", "emg_fs"])
def test_a_heading_that_only_resembles_a_time_or_a_rate_is_a_condition(listed, heading):
    [labelled] = listed(f"path,subject,label,{heading}\nraw/a.csv,A,fist,2\n")
    assert (labelled.conditions, labelled.recording.rate) == ({heading: "2"}, 100)
    assert labelled.trials == ((0, 400, "fist", "1"),)


def test_stretches_under_different_conditions_keep_their_place_in_the_file(listed):
    [whole] = listed(CLEAN)
    rows = "raw/a.csv,A,fist,2,,down\nraw/a.csv,A,fist,0.5,1.5,up\n"
    first, second = listed("path,subject,label,start,stop,arm\n" + rows)
    assert (first.offset, first.trials) == (50, ((0, 100, "fist", "1"),))
    assert (second.offset, second.trials) == (200, ((0, 200, "fist", "2"),))
    assert (second.recording.signal == whole.recording.signal[200:]).all()


def test_stretches_that_touch_are_pointed_out(listed):
    [labelled] = listed(CLEAN.replace("open,2", "fist,1.5"))
    assert [trial.repetition for trial in labelled.trials] == ["1", "2"]
    assert "touch" in labelled.recording.warnings[0]


def test_labels_may_come_from_the_files(load, study):
    root = study(["a.csv"], "emg,y\n1,x\n2,x\n3,z\n4,z\n")
    (root / "m.csv").write_text("path,subject,label,start\na.csv,A,,1\n")
    [labelled] = load("manifest", root / "m.csv", label_column="y", rate=1)
    assert (labelled.offset, labelled.trials) == (1, ((0, 1, "x", "1"), (1, 3, "z", "1")))


def test_a_file_that_is_not_listed_is_pointed_out(listed, tmp_path):
    listed(CLEAN)
    [notice] = Manifest().notices(tmp_path / "study" / "manifest.csv")
    assert notice.case == "raw/b.csv"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("open,2", "open,1"), "rows 2 and 3: .* overlap from 1 s"),
        (CLEAN + "raw/../raw/a.csv,02,fist\n", "rows 2 and 4: .* overlap"),
        ("path,subject,label\nraw/a.csv,1,x\n\nraw/a.csv,2,x\n", "rows 2 and 4: .* listed twice"),
        (CLEAN + "raw/c.csv,02,fist\n", "row 4: 'raw/c.csv' was not found"),
        (CLEAN + "raw/b.csv,,fist\n", "row 4: it has no subject"),
        (CLEAN + "raw/b.csv,1,fist,3,2\n", "row 4: .*stop must come after"),
        (CLEAN + "raw/b.csv,1,fist,0,5,1,5\n", "row 4: it has 7 cells"),
        (CLEAN.replace("2,4", "200,400"), "row 3: .* lasts 4 s"),
        (CLEAN.replace("start", "strat"), "Did you mean 'start'"),
        (CLEAN.replace("start", "fold"), "column of the results"),
        (CLEAN.replace("subject", "who"), "needs a column 'subject'"),
        ("path,subject,label\n", "lists no files"),
        ("path,subject,label,rate\nraw/a.csv,1,x,fast\n", "row 2: under rate"),
    ],
)
def test_a_bad_manifest_is_refused_by_its_row(listed, text, message):
    with pytest.raises(EmgxError, match=message):
        listed(text)


def test_times_need_a_rate(listed):
    with pytest.raises(EmgxError, match="row 2: start and stop need a rate"):
        listed(CLEAN, rate=None)
