"""Labels from events, trigger channels, files beside a recording, and BIDS."""

import edfio
import numpy as np
import pytest
from scipy.io import savemat

from emgx.core.errors import EmgxError
from emgx.datasets.loaders.files import Files
from emgx.formats.channels import emg_channels

NOISE = np.random.default_rng(0).normal(size=(400, 2))
TWO = ((100, 200, "fist", "1"), (250, 400, "open", "1"))


@pytest.fixture
def beside(load, study):
    """The one recording, of 4 s at 100 Hz, labelled by this text in a file beside it."""

    def labelled(text, **options):
        root = study(["a.csv"])
        (root / "a_labels.csv").write_text(text)
        [recording] = load("files", root, rate=100, labels="*_labels.csv", **options)
        return recording

    return labelled


@pytest.mark.parametrize(
    "text",
    [
        "start,stop,label\n1,2,fist\n2.5,4,open\n",
        "Gesture;Start (s);End (s)\nopen;2,5;4\n\nfist;1;2\n",
        "onset\tduration\ttrial_type\n1\t1\tfist\n2\t0.5\tn/a\n2.5\t1.5\topen\n",
        "start_ms,end_ms,what\n1000,2000,fist\n2500,4000,open\n",
        "startSample,endSample,class\n100,200,fist\n250,400,open\n",
        "start,stop,label\n100,200,fist\n250,400,open\n",
        "start,stop,label\n1000,2000,fist\n2500,4000,open\n",
        "1.0\t2.0\tfist\n2.5\t4.0\topen\n",
        "1.0 2.0 fist\n2.5 4.0 open\n",
        "time,label\n0:01,fist\n0:02,\n0:02.5,open\n",
        "label\n" + "n/a\n" * 100 + "fist\n" * 100 + "\n" * 50 + "open\n" * 150,
    ],
)
def test_a_file_of_labels_in_any_usual_form(beside, text):
    assert beside(text).trials == TWO


@pytest.mark.parametrize(
    "text",
    [
        "1\n" * 200 + "2\n" * 200,
        "code\n" + "1.0e0\n" * 20 + "2.0e0\n" * 20,
        "1," * 200 + "2," * 199 + "2",
    ],
)
def test_a_label_for_each_sample_or_each_few(beside, text):
    assert beside(text).trials == ((0, 200, "1", "1"), (200, 400, "2", "1"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("start,stop,label\n2,1,fist\n", "row 2: it stops before it starts"),
        ("start,stop,label\nsoon,1,fist\n", "row 2: found 'soon'"),
        ("start,stop,label\n70000,80000,fist\n", "the recording lasts 4 s"),
        ("start,stop,label\n#REF!,1,fist\n", "row 2: found '#REF!'"),
        ("start,stop,a,b\n1,2,x,y\n", "no column of labels"),
        ("start,stop,label\n", "holds no labels"),
        ("1\n" * 300, "400 samples but 300 labels"),
    ],
)
def test_a_bad_file_of_labels_is_refused(beside, text, message):
    with pytest.raises(EmgxError, match=message):
        beside(text)


def test_overlapping_events_share_no_sample(beside):
    labelled = beside("start,stop,label\n1,3,fist\n2,4,open\n")
    assert [trial[:2] for trial in labelled.trials] == [(100, 200), (200, 400)]
    assert "overlap" in labelled.recording.warnings[0]


def test_the_time_between_stretches_is_rest_on_request(beside):
    trials = beside("start,stop,label\n1,2,fist\n3,4,fist\n", rest="rest").trials
    assert [f"{each.label}{each.repetition}" for each in trials] == [
        "rest1", "fist1", "rest2", "fist2",
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("pattern", "labels", "name"),
    [
        ("emg/*_emg.csv", "../y/*.npy", "y/a_1.npy"),
        ("emg/a_{repetition}_emg.csv", "y{repetition}.npy", "emg/y1.npy"),
    ],
)
def test_a_file_of_labels_is_found_by_its_name_and_keys_the_cache(
    load, study, pattern, labels, name
):
    root = study(["emg/a_1_emg.csv"])
    with pytest.raises(EmgxError, match="has no file of labels"):
        load("files", root, pattern=pattern, labels=labels)
    (root / name).parent.mkdir(exist_ok=True)
    np.save(root / name, np.repeat([3, 4], 200))
    [labelled] = load("files", root, pattern=pattern, labels=labels)
    assert [trial.label for trial in labelled.trials] == ["3", "4"]
    assert root / name in Files(pattern=pattern, labels=labels).find(root)["1"]


@pytest.mark.parametrize(("duration", "stops"), [(None, [250, 400]), ("1s", [200, 350])])
def test_a_trigger_pulse_starts_a_label(load, tmp_path, duration, stops):
    trigger = np.zeros(400)
    trigger[100:103], trigger[250] = 7, 8
    savemat(tmp_path / "a.mat", {"emg": NOISE, "trigger": trigger, "fs": 100})
    [labelled] = load("files", tmp_path, label_column="trigger", duration=duration)
    assert labelled.trials == ((100, stops[0], "7", "1"), (250, stops[1], "8", "1"))


def test_a_slower_trigger_is_held(load, tmp_path):
    savemat(tmp_path / "a.mat", {"emg": NOISE, "trigger": np.repeat([1, 2], [10, 30])})
    [labelled] = load("files", tmp_path, label_column="trigger", variable="emg")
    assert labelled.trials == ((0, 100, "1", "1"), (100, 400, "2", "1"))


@pytest.mark.parametrize("count", [4, 40, 57])
def test_slower_labels_are_held_alike_in_a_variable_and_in_a_file(count, load, tmp_path):
    labels = 1 + 2 * np.arange(count) // count
    savemat(tmp_path / "a.mat", {"emg": NOISE, "y": labels})
    np.savetxt(tmp_path / "a_y.txt", labels, "%d")
    for options in ({"label_column": "y"}, {"labels": "*_y.txt"}):
        [labelled] = load("files", tmp_path, pattern="a.mat", **options)
        change = round(400 / count) * np.count_nonzero(labels == 1)
        assert [trial[:3] for trial in labelled.trials] == [(0, change, "1"), (change, 400, "2")]
        assert [each.code for each in labelled.recording.warnings] == ["slower_column"]


def write_edf(path, annotations=()):
    path.parent.mkdir(parents=True, exist_ok=True)
    signals = [edfio.EdfSignal(NOISE[:, at], 100, label=f"E{at}") for at in range(2)]
    edfio.Edf(signals, annotations=[edfio.EdfAnnotation(*each) for each in annotations]).write(path)


def test_a_files_own_events(load, tmp_path):
    write_edf(tmp_path / "a.edf", [(0, None, "start"), (1, 1, "fist"), (2.5, 1.5, "open")])
    [labelled] = load("files", tmp_path, labels="events")
    assert labelled.trials == TWO
    assert "no duration" in labelled.recording.warnings[-1]


def test_a_file_with_no_events_is_refused(load, study):
    with pytest.raises(EmgxError, match=r"a\.csv: it holds no events"):
        load("files", study(["a.csv"]), labels="events")


def test_a_bids_folder_needs_no_option(load, tmp_path):
    stem = "sub-01/ses-b/emg/sub-01_ses-b_task-grips_run-2"
    write_edf(tmp_path / f"{stem}_emg.edf")
    write_edf(tmp_path / f"derivatives/clean/{stem}_emg.edf")
    events = "onset\tduration\ttrial_type\n1\t1\tfist\n2.5\t1.5\topen\n"
    (tmp_path / f"{stem}_events.tsv").write_text(events)
    (tmp_path / "task-grips_channels.tsv").write_text("name\ttype\nE0\tMISC\nE1\tEMG\n")
    (tmp_path / "task-other_channels.tsv").write_text("name\ttype\nE0\tEMG\nE1\tEMG\n")
    (tmp_path / "participants.tsv").write_text("participant_id\nsub-01\n")
    [labelled] = load("files", tmp_path, where={"run": 2})
    assert (labelled.subject, labelled.session, labelled.trials) == ("01", "b", TWO)
    assert labelled.conditions["task"] == "grips"
    assert emg_channels(labelled.recording) == [1]
    assert not list(Files().notices(tmp_path))


def test_a_bids_sidecar_gives_the_rate_and_the_task_a_missing_label(load, study):
    root = study(["sub-1/emg/sub-1_task-fist_emg.csv"])
    (root / "task-fist_emg.json").write_text('{"SamplingFrequency": 250}')
    [labelled] = load("files", root)
    assert (labelled.recording.rate, labelled.trials) == (250, ((0, 400, "fist", "1"),))
    with pytest.raises(EmgxError, match="states 250 Hz"):
        load("files", root, rate=1000)
