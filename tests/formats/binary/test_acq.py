"""Biopac files."""

import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from emgx.core.errors import EmgxError
from emgx.core.values import Event
from emgx.formats.reading import read
from tests.formats.made import read_labelled, save
from tests.formats.made_binary import acq

COUNTS = np.arange(40) * 7 % 11
FILE = acq([("Cue", "V", 10, [0, 2, 2, 4]), ("EMG", "mV", 1, COUNTS)], [(30, "grip")], 0.5)


def test_counts_are_scaled_and_a_slower_cue_is_held():
    recording, [cue] = read_labelled(save("a.acq", FILE), columns=["Cue"])
    assert_array_equal(recording.signal[:, 0], COUNTS * 0.5 + 1)
    assert (recording.rate, recording.channels, recording.units) == (2000, ["EMG"], ["mV"])
    assert recording.events == (Event(0.015, "grip"),)
    assert_array_equal(cue, np.repeat([1, 2, 2, 3], 10))


def test_a_file_cut_within_its_samples_is_refused_without_a_log(capsys):
    with pytest.raises(EmgxError, match="truncated"):
        read(save("a.acq", FILE[:2550]))
    assert capsys.readouterr().err == ""


def test_a_missing_library_is_named_with_its_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "bioread", None)
    with pytest.raises(EmgxError, match=r"bioread.*pip install 'emgx\[formats\]'"):
        read(save("a.acq", FILE))
