"""XDF files."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from emgx.core.errors import EmgxError
from emgx.core.values import Event
from emgx.formats.channels import emg_channels
from emgx.formats.reading import read
from tests.formats.made import parts_of, read_labelled, save
from tests.formats.made_binary import xdf

VALUES = np.random.default_rng(0).normal(size=(2000, 2))
STAMPS = 5000 + np.arange(2000) / 500
MARKERS = ("cues", "Markers", 0, [5001.0, 5003.0], ["fist", "rest"], [])


def emg(stamps=STAMPS, values=VALUES, name="band", rate=500):
    return (name, "EMG", rate, stamps, values, [("a", "EMG"), ("b", "EEG")])


def test_markers_are_events_and_other_streams_are_columns():
    force = ("plate", "Force", 10, STAMPS[::50], np.arange(40.0), [("Fz", "")])
    path = save("a.xdf", xdf(MARKERS, force, emg()))
    [part] = parts_of(path, columns=["cues"], targets=["Fz"])
    assert_array_equal(part.recording.signal, VALUES)
    assert (part.recording.rate, emg_channels(part.recording)) == (500, [0])
    assert part.recording.events == (Event(1, "fist"), Event(3, "rest"))
    assert part.columns[0].tolist() == [""] * 500 + ["fist"] * 1000 + ["rest"] * 500
    assert_allclose(part.targets[0][:1950], np.arange(1950) / 50)


JITTERS = {
    "none": np.zeros(2000),
    "delays": np.random.default_rng(1).exponential(0.002, 2000),
    "chunks": (19 - np.arange(2000) % 20) / 500,
    "drift": np.arange(2000) / 500 * 0.005,
}


@pytest.mark.parametrize("jitter", JITTERS)
def test_jitter_is_no_loss_and_a_dropout_is_a_gap(jitter):
    stamps = STAMPS + JITTERS[jitter]
    recording = read(save("a.xdf", xdf(emg(stamps))))
    assert (len(recording.signal), recording.rate, recording.warnings) == (2000, 500, ())
    kept = np.r_[:800, 900:2000]
    recording = read(save("a.xdf", xdf(emg(stamps[kept], VALUES[kept]))))
    gap = np.flatnonzero(np.isnan(recording.signal[:, 0]))
    assert abs(gap[0] - 800) <= 1
    assert abs(len(gap) - 100) <= 1


def test_a_stated_rate_that_the_stamps_contradict_is_not_believed():
    recording = read(save("a.xdf", xdf(emg(rate=1000))))
    assert recording.rate == 500
    assert "states 1000 Hz" in recording.warnings[0]


def test_of_two_emg_streams_one_must_be_named():
    path = save("a.xdf", xdf(emg(name="left"), emg(values=-VALUES, name="right")))
    with pytest.raises(EmgxError, match=r"left \(EMG\), right"):
        read(path)
    assert_array_equal(read_labelled(path, variable="right")[0].signal, -VALUES)


def test_a_file_cut_within_a_chunk_is_refused():
    with pytest.raises(EmgxError, match="truncated"):
        read(save("a.xdf", xdf(emg())[:-5000]))
