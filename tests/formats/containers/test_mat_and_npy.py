"""MAT and NumPy files."""

import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from numpy.testing import assert_array_equal
from scipy.io import savemat

from emgx.core.errors import EmgxError
from emgx.core.values import Event
from emgx.formats.reading import contents, read
from tests.formats.made import SIGNAL, parts_of, read_labelled, save, save_mat73


@pytest.fixture(params=["v5", "compressed", "v7.3"])
def mat(request):
    def write(**variables):
        if request.param == "v7.3":
            save_mat73("a.mat", variables)
        else:
            savemat("a.mat", variables, do_compression=request.param == "compressed")
        return Path("a.mat")

    return write


def test_variables_come_as_matlab_shows_them(mat):
    path = mat(emg=SIGNAL, row=np.arange(5), info={"a": 1})
    shapes = {name: entry.shape for name, entry in contents(path).items()}
    assert shapes == {"emg": (60, 2), "row": (1, 5), "info.a": (1, 1)}
    assert_array_equal(contents(path)["emg"].load(), SIGNAL)


@pytest.mark.parametrize("signal", [SIGNAL, SIGNAL.T])
def test_the_only_matrix_is_the_signal_either_way_round(mat, signal):
    recording = read(mat(data=signal, stimulus=np.ones(60), Fs=500, age=30))
    assert_array_equal(recording.signal, SIGNAL)
    assert (recording.rate, recording.channels) == (500, ["ch1", "ch2"])


def test_a_vector_for_each_channel_and_one_for_time(mat):
    recording = read(mat(emg1=SIGNAL[:, 0], emg2=SIGNAL[:, 1], t=np.arange(60) / 250))
    assert_array_equal(recording.signal, SIGNAL)
    assert (recording.rate, recording.channels) == (250, ["emg1", "emg2"])


def test_labels_keep_their_own_length_and_cannot_wrap(mat):
    path = mat(x=SIGNAL, z=SIGNAL + 1, y=np.uint8([2, 1, 0]))
    recording, [labels, second] = read_labelled(path, variable="x", columns=["y", 2])
    assert np.diff(labels).tolist() == [-1, -1]
    assert_array_equal(np.column_stack([recording.signal, second]), SIGNAL)


@pytest.mark.parametrize(
    ("variable", "cause"),
    [(None, "cannot tell"), ("xx", "Did you mean 'x'"), ("cube", "3 × 3 × 3"), ("info", "struct")],
)
def test_a_signal_that_is_unclear(mat, variable, cause):
    with pytest.raises(EmgxError, match=cause):
        read_labelled(mat(x=SIGNAL, cube=np.ones((3, 3, 3)), info={"a": 1}), variable=variable)


def test_a_truncated_mat_file_is_named_so(mat):
    with pytest.raises(EmgxError, match="truncated"):
        read(save("b.mat", mat(emg=SIGNAL).read_bytes()[:-100]))


def test_one_copy_of_one_variable_is_held():
    signal = np.ones((100_000, 12))
    savemat("a.mat", {"emg": signal, "glove": signal})
    read("a.mat")  # imports are not the file's cost
    tracemalloc.start()
    read("a.mat")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 1.2 * signal.nbytes


@pytest.mark.parametrize("array", [SIGNAL, SIGNAL.T, SIGNAL.astype(">f8")])
def test_npy(array):
    np.save("a.npy", array)
    assert_array_equal(read("a.npy").signal, SIGNAL, strict=True)


@pytest.mark.parametrize("array", [np.array([{}]), SIGNAL * 1j])
def test_npy_that_is_no_signal(array):
    np.save("a.npy", array)
    with pytest.raises(EmgxError, match="real numbers, samples × channels"):
        read("a.npy")


@pytest.mark.parametrize(("rows", "cause"), [(10**12, "limit"), (10**8, "truncated")])
def test_a_declared_size_is_checked_before_it_is_believed(rows, cause):
    with Path("a.npy").open("wb") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (rows, 8)}
        np.lib.format.write_array_header_1_0(file, header)
    with pytest.raises(EmgxError, match=cause):
        read("a.npy")


def test_a_file_past_the_size_limit(monkeypatch):
    monkeypatch.setattr("emgx.formats.errors.MAX_FILE_BYTES", 7)
    with pytest.raises(EmgxError, match="8 bytes, and the limit is 7"):
        read(save("a.csv", "1,2\n3,4\n"))


def test_version_4():
    savemat("a.mat", {"emg": SIGNAL, "fs": 200.0}, format="4")
    recording = read("a.mat")
    assert (recording.format, recording.rate) == ("MAT v4", 200)
    assert_array_equal(recording.signal, SIGNAL)


def test_files_that_matlab_wrote_read_as_in_scipy():
    folder = Path(scipy.io.__file__).parent / "matlab" / "tests" / "data"
    paths = [path for kind in ("3dmatrix", "stringarray") for path in folder.glob(f"test{kind}_*")]
    if not paths:
        pytest.skip("this SciPy was installed without its test data")
    for path in paths:
        [(name, entry)] = contents(path).items()
        assert_array_equal(entry.load(), scipy.io.loadmat(path)[name])
    for path in folder.glob("teststructnest_*"):
        assert contents(path)["teststructnest.two.three"].load().tolist() == ["number 3"]


def test_labchart_blocks_are_cut_from_one_vector():
    emg, cue = SIGNAL[:, 0], [1, 1, 2]
    variables = {
        "data": np.concatenate([emg[:30], cue, emg[30:], cue]),
        "datastart": [[1, 34], [31, 64]],
        "dataend": [[30, 63], [33, 66]],
        "samplerate": [[1000, 1000], [100, 100]],
        "tickrate": [[1000], [1000]],
        "titles": ["Biceps", "Cue   "],
        "unittext": ["mV", "V "],
        "unittextmap": [[1, 1], [2, 2]],
        "com": [[-1, 2, 15, 1, 1]],
        "comtext": ["go"],
    }
    savemat("a.mat", variables)
    first, second = parts_of("a.mat", columns=["Cue"])
    assert_array_equal(second.recording.signal[:, 0], emg[30:])
    assert (second.recording.rate, second.recording.units) == (1000, ["mV"])
    assert (first.recording.events, second.recording.events) == ((), (Event(0.015, "go"),))
    assert second.columns[0].tolist() == [1] * 20 + [2] * 10
