"""WFDB records, from wfdb's writer."""

from pathlib import Path

import numpy as np
import pytest
import wfdb
from numpy.testing import assert_allclose, assert_array_equal

from emgx.core.errors import EmgxError
from emgx.core.values import Event
from emgx.formats.reading import is_recording, read
from tests.formats.made import SIGNAL, read_labelled, save


@pytest.fixture
def record():
    wfdb.wrsamp("a", 200, ["mV", "mV"], ["F1", "F2"], SIGNAL, fmt=["16", "16"])
    wfdb.wrann("a", "cue", np.array([10, 40]), ['"', "N"], aux_note=["fist", ""])


@pytest.mark.parametrize("name", ["a.hea", "a.dat"])
def test_either_file_gives_the_record_and_its_annotations(record, name):
    recording = read(name)
    assert_allclose(recording.signal, SIGNAL, atol=0.01)
    assert (recording.rate, recording.channels, recording.units) == (200, ["F1", "F2"], ["mV"] * 2)
    assert recording.events == (Event(0.05, "fist"), Event(0.2, "N"))


def test_a_record_counts_once(record):
    assert [path.name for path in Path().glob("a.*") if is_recording(path)] == ["a.hea"]


def test_a_slower_channel_is_held():
    save("b.hea", "b 2 100 2\nb.dat 16x3 10/mV 16 0 0 0 0 EMG\nb.dat 16 1/V 16 0 0 0 0 Cue\n")
    np.array([1, 2, 3, 7, 4, 5, 6, 9], "<i2").tofile("b.dat")
    recording, [cue] = read_labelled("b.hea", columns=["Cue"])
    assert_allclose(recording.signal[:, 0], np.arange(1, 7) / 10)
    assert recording.rate == 300
    assert_array_equal(cue, [7, 7, 7, 9, 9, 9])


def test_samples_that_are_cut_or_missing(record):
    save("a.dat", Path("a.dat").read_bytes()[:-40])
    with pytest.raises(EmgxError, match="truncated"):
        read("a.hea")
    Path("a.dat").unlink()
    with pytest.raises(EmgxError, match=r"needs a\.dat"):
        read("a.hea")
