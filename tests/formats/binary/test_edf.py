"""EDF and BDF files, from edfio's writer."""

from pathlib import Path

import edfio
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from emgx.core.errors import EmgxError
from emgx.core.values import Event
from emgx.formats.channels import emg_channels
from emgx.formats.reading import read
from tests.formats.made import SIGNAL, parts_of, read_labelled, save


@pytest.fixture(params=["edf", "bdf"])
def edf(request):
    kinds = {"edf": (edfio.Edf, edfio.EdfSignal), "bdf": (edfio.Bdf, edfio.BdfSignal)}
    file, signal = kinds[request.param]
    signals = [
        signal(np.arange(120.0), 60, label="Force", physical_dimension="N"),
        signal(SIGNAL[:, 0], 30, label="Doe EMG 1", physical_dimension="uV"),
    ]
    annotations = [edfio.EdfAnnotation(0.5, None, "Jane grips")]
    path = Path(f"a.{request.param}")
    file(signals, patient=edfio.Patient(name="Jane_Doe"), annotations=annotations).write(path)
    return path


def test_edf_is_read_at_the_rate_of_its_emg_and_without_the_person(edf):
    recording = read(edf)
    assert_allclose(recording.signal, SIGNAL[:, :1], atol=0.01)
    assert (recording.rate, recording.channels, recording.units) == (30, ["EMG 1"], ["uV"])
    assert recording.events == (Event(0.5, "grips"),)
    assert "Force (60 Hz)" in recording.warnings[0]


def test_a_truncated_edf_file_is_named_so(edf):
    with pytest.raises(EmgxError, match="is truncated: it should have"):
        read(save(edf, edf.read_bytes()[:-10]))


def test_edf_with_pauses_is_refused(edf):
    paused = edf.read_bytes().replace(b"DF+C", b"DF+D").replace(b"+1\x14\x14", b"+5\x14\x14")
    with pytest.raises(EmgxError, match="pauses"):
        read(save(edf, paused))


def write(*others, label="EMG 1", patient=None, **options):
    file = edfio.Edf([edfio.EdfSignal(SIGNAL[:, 0], 30, label=label), *others], **options)
    if patient:
        file.local_patient_identification = patient
    file.write("a.edf")
    return Path("a.edf")


@pytest.mark.parametrize("written", ["fermée".encode(), "fermée".encode("latin-1") + b"\x14"])
def test_annotations_in_either_encoding_keep_their_durations(written):
    marks = [edfio.EdfAnnotation(1.5, None, "end"), edfio.EdfAnnotation(0.25, 1, "1234567")]
    path = write(annotations=marks)
    recording = read(save(path, path.read_bytes().replace(b"1234567", written)))
    assert recording.events == (Event(0.25, "fermée"), Event(1.5, "end"))
    assert recording.event_durations == (1, 0)


@pytest.mark.parametrize(
    ("patient", "label"),
    [
        ("P07 X X X left arm study", "Left Biceps"),
        ("P07 X X X forearm study", "Forearm EMG"),
        ("forearm study", "Forearm EMG"),
        ("EMG_01 F X Left_Biceps", "EMG Left Biceps"),
        ("X F X Thumb", "Thumb 1"),
    ],
)
def test_a_word_shared_with_the_patient_field_stays_in_a_channel_name(patient, label):
    assert read(write(label=label, patient=patient)).channels == [label]


def test_a_slower_trigger_is_held_and_a_slower_target_is_interpolated():
    path = write(edfio.EdfSignal(np.array([0.0, 1, 4, 3]), 2, label="Cue"))
    [part] = parts_of(path, columns=["Cue"], targets=[2])
    assert_array_equal(part.columns[0], np.repeat([0, 1, 4, 3], 15))
    assert_allclose(part.targets[0][[0, 5, 20, 59]], [0, 1 / 3, 2, 3])
    assert part.recording.warnings == ()


def test_a_channel_with_no_range_is_read_as_codes_unless_it_is_emg():
    limits = {"physical_range": (-77, 88), "digital_range": (-77, 88)}
    path = write(edfio.EdfSignal(np.repeat([0.0, 7], 30), 30, label="Box", **limits))
    flat = path.read_bytes().replace(b"88      ", b"-77     ")
    recording = read(save(path, flat))
    assert recording.signal[[0, -1], 1].tolist() == [0, 7]
    assert recording.stated_emg == {"Box": False}
    with pytest.raises(EmgxError, match="'LTA' has no range"):
        read(save(path, flat.replace(b"Box", b"LTA")))


@pytest.mark.parametrize("flags", [0x140000, -0x800000, None])
def test_status_is_its_sixteen_trigger_bits(flags):
    codes, whole = np.repeat([0.0, 1, 4], 20), (-(2**23), 2**23 - 1)
    status = edfio.BdfSignal(
        codes + (flags or 0), 30, label="Status", physical_range=whole if flags else None
    )
    edfio.Bdf([edfio.BdfSignal(SIGNAL[:, 0], 30, label="A1"), status]).write("a.bdf")
    assert_array_equal(read_labelled("a.bdf", columns=["Status"])[1][0], codes)
    assert emg_channels(read("a.bdf")) == [0]


def test_the_transducer_says_which_channel_is_emg():
    stated = edfio.EdfSignal(SIGNAL[:, 1], 30, label="B", transducer_type="surface EMG")
    assert emg_channels(read(write(stated, label="A"))) == [1]
