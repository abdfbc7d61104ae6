"""One way from named arrays to takes, whichever container holds them."""

import json
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat

from emgx.core.errors import EmgxError
from emgx.formats.errors import SeveralTakes, UnclearSignal
from emgx.formats.reading import contents, is_recording, read
from tests.formats.made import parts_of, read_labelled, save, save_mat73

TRIALS = np.random.default_rng(0).normal(size=(4, 120, 3))
A, B, C, D = TRIALS


def with_cells(value):
    if isinstance(value, dict):
        return {key: with_cells(item) for key, item in value.items()}
    if not isinstance(value, list):
        return value
    cell = np.empty(len(value), object)
    for at, item in enumerate(value):
        cell[at] = with_cells(item)
    return cell


def leaves(value, name=""):
    if isinstance(value, list) and np.ndim(value[0]) == 0 and not isinstance(value[0], dict):
        value = np.array(value)
    if not isinstance(value, dict | list):
        return {name[1:]: value}
    items = value.items() if isinstance(value, dict) else enumerate(value, 1)
    return {k: v for key, item in items for k, v in leaves(item, f"{name}/{key}").items()}


@pytest.fixture(params=["v7.mat", "v73.mat", "a.json", "a.h5", "a.npz"])
def write(request):
    def written(**tree):
        name = request.param
        if name == "v7.mat":
            savemat(name, with_cells(tree), do_compression=True)
        elif name == "v73.mat":
            save_mat73(name, with_cells(tree))
        elif name == "a.json":
            save(name, json.dumps(tree, default=np.ndarray.tolist))
        elif name == "a.npz":
            np.savez(name, **{key.replace("/", "."): each for key, each in leaves(tree).items()})
        else:
            with h5py.File(name, "w") as file:
                for key, each in leaves(tree).items():
                    file[key] = (
                        each.astype("S") if np.ndim(each) and each.dtype.kind == "U" else each
                    )
        return Path(name)

    return written


def assert_takes(parts, expected):
    assert len(parts) == len(expected)
    for part, signal in zip(parts, expected, strict=True):
        assert_array_equal(part.recording.signal, signal)


def test_a_struct_gives_its_emg_with_its_own_rate_names_and_unit(write):
    emg = {"data": A, "fs": 500, "channels": ["LTA", "RTA", "LSOL"], "unit": "mV"}
    recording = read(write(take={"emg": emg, "acc": {"data": B, "fs": 50}}, age=30))
    assert_array_equal(recording.signal, A)
    assert (recording.rate, recording.channels) == (500, ["LTA", "RTA", "LSOL"])
    assert recording.units == ["mV"] * 3


@pytest.mark.parametrize(
    "stated",
    [
        {"fs": 250},
        {"SamplingRate": "250 Hz"},
        {"info": {"sfreq": 250}},
        {"fs_emg": 250, "fs_acc": 50, "fs": 100},
        {"Fs": np.full(3, 250.0)},
        {"dt": 0.004},
        {"time_ms": np.arange(120.0) * 4},
        {"Time": np.tile(np.arange(120.0) / 250, (3, 1))},
        {"isi": 4, "isi_units": "ms"},
    ],
)
def test_a_rate_beside_the_signal(write, stated):
    assert read(write(data=A, **stated)).rate == 250


def test_another_sensors_rate_is_not_the_signals(write):
    assert read(write(emg=A, acc={"fs": 50}, fs_force=100)).rate is None


def test_a_list_of_trials_with_a_label_for_each(write):
    path = write(trials=[A, B[:100]], labels=["fist", "open"], fs=100)
    parts = parts_of(path, columns=["labels"])
    assert_takes(parts, [A, B[:100]])
    assert [part.name for part in parts] == ["trials.1", "trials.2"]
    assert parts[1].columns[0].tolist() == ["open"] * 100
    assert_array_equal(read_labelled(path, variable="trials.2")[0].signal, B[:100])
    assert_takes(parts_of(path, variable="trials"), [A, B[:100]])
    with pytest.raises(SeveralTakes, match=r"2 takes: trials\.1"):
        read(path)


def test_a_list_of_structs_and_parallel_lists(write):
    path = write(take=[{"emg": A, "label": "x", "fs": 10}, {"emg": B, "label": "y", "fs": 20}])
    parts = parts_of(path, columns=["label"])
    assert [(each.recording.rate, each.columns[0][0]) for each in parts] == [(10, "x"), (20, "y")]
    times = [np.arange(120) / 100, np.arange(100) / 200]
    parts = parts_of(write(data={"trial": [A.T, B[:100].T], "time": times, "label": list("abc")}))
    assert_takes(parts, [A, B[:100]])
    assert [(each.recording.rate, each.recording.channels[2]) for each in parts] == [
        (100, "c"),
        (200, "c"),
    ]


def test_a_variable_for_each_trial_is_named_by_the_suggested_pattern(write):
    path = write(fist_1=A, fist_2=B, hand_open_1=C, hand_open_10=D, fs=100, t=np.arange(120) / 100)
    with pytest.raises(UnclearSignal) as error:
        read(path)
    assert error.value.suggestions[0] == "{label}_{repetition}"
    parts = parts_of(path, variable="{label}_{repetition}")
    assert_takes(parts, TRIALS)
    assert parts[3].fields == {"label": "hand_open", "repetition": "10"}


def test_a_variable_for_each_class_may_hold_trials(write):
    path = write(fist=[A, B[:100]], rest=[{"emg": C}], fs=100, t=np.arange(120) / 100)
    parts = parts_of(path, variable="{label}")
    assert_takes(parts, [A, B[:100], C])
    assert [part.fields["label"] for part in parts] == ["fist", "fist", "rest"]


@pytest.mark.parametrize("names", [("fist", "motion"), ("biceps_curl", "rest")])
def test_no_class_is_picked_for_its_name(write, names):
    with pytest.raises(UnclearSignal, match=r"\{label\}"):
        read(write(**dict(zip(names, (A, B), strict=True))))


def test_vectors_are_channels_by_their_names_or_by_a_pattern(write):
    listed = [{"name": name, "values": A[:, at]} for at, name in enumerate("xyz")]
    recording = read(write(channels=listed))
    assert_array_equal(recording.signal, A)
    assert recording.channels == ["x", "y", "z"]
    path = write(a1=A[:, 0], a2=A[:, 1], a10=A[:, 2])
    with pytest.raises(UnclearSignal) as error:
        read(path)
    assert "a{channel}" in error.value.suggestions
    assert_takes(parts_of(path, variable="a{channel}"), [A])


@pytest.mark.parametrize("order", [(0, 1, 2), (0, 2, 1), (1, 2, 0)])
def test_the_usual_orders_of_three_axes_are_read_with_a_warning(write, order):
    parts = parts_of(write(x=TRIALS.transpose(order)))
    assert_takes(parts, TRIALS)
    assert "three axes" in parts[0].recording.warnings[0]


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0), (2, 0, 1), (1, 0, 2)])
def test_a_label_for_each_trial_settles_any_order(write, order):
    parts = parts_of(write(X=TRIALS.transpose(order), y=np.array([5, 6, 7, 8])), columns=["y"])
    assert_takes(parts, TRIALS)
    assert [set(part.columns[0]) for part in parts] == [{5}, {6}, {7}, {8}]
    assert parts[0].recording.warnings == ()


def test_noise_shared_by_channels_shows_their_axis():
    shared = TRIALS + 2 * TRIALS[:, :, :1]
    np.save("a.npy", shared.T)
    assert_takes(parts_of("a.npy"), shared)
    np.save("a.npy", shared.transpose(2, 0, 1))
    with pytest.raises(UnclearSignal, match=r"data\(channels, trials, samples\)"):
        parts_of("a.npy")


def test_many_short_trials_and_four_axes_need_their_axes_named():
    windows = np.random.default_rng(1).normal(size=(300, 40, 2))
    np.save("a.npy", windows)
    with pytest.raises(UnclearSignal, match="300 × 40 × 2"):
        parts_of("a.npy")
    assert_takes(parts_of("a.npy", variable="data(trials, samples, channels)"), windows)
    np.save("a.npy", TRIALS.reshape(2, 2, 120, 3))
    parts = parts_of("a.npy", variable="({label}, {repetition}, samples, channels)")
    assert_takes(parts, TRIALS)
    assert parts[2].fields == {"label": "2", "repetition": "1"}


@pytest.mark.parametrize("save_mat", [savemat, save_mat73])
def test_a_cell_of_classes_by_repetitions(save_mat):
    save_mat("a.mat", {"data": with_cells([A, B, C, D]).reshape(2, 2)})
    parts = parts_of("a.mat", variable="data.{label}.{repetition}")
    assert_takes(parts, TRIALS)
    assert parts[1].fields == {"label": "1", "repetition": "2"}


@pytest.mark.parametrize("stated", [{}, {"cue_fs": 25}])
def test_slower_labels_are_held(write, stated):
    cue = np.arange(30) // 10
    recording, [held] = read_labelled(write(emg=A, fs=100, cue=cue, **stated), columns=["cue"])
    assert_array_equal(held, np.repeat(cue, 4))
    assert bool(recording.warnings) == (not stated)


def test_targets_with_a_clock_of_their_own_are_interpolated(write):
    times = 0.1 + np.arange(36) / 30
    glove = {"values": np.column_stack([times, -times]), "t": times}
    [part] = parts_of(write(emg=A, t=np.arange(120) / 100, glove=glove), targets=["glove.values"])
    assert np.isnan(part.targets[0][:10]).all()
    assert_allclose(part.targets[0][10:, 1], -np.arange(10, 120) / 100)


@pytest.mark.parametrize("lines", [False, True])
@pytest.mark.parametrize("samples", [10, 120])
def test_json_records_are_a_table(lines, samples):
    rows = [{"t": n / 100, "a": a, "b": b, "label": "x"} for n, (a, b, _) in enumerate(A[:samples])]
    rows[3]["b"] = None
    text = "\n".join(map(json.dumps, rows)) if lines else json.dumps(rows)
    recording, [labels] = read_labelled(save("a.json", text), columns=["label"])
    assert (recording.rate, recording.channels, set(labels)) == (100, ["a", "b"], {"x"})
    assert_array_equal(recording.signal[:, 0], A[:samples, 0])
    assert np.isnan(recording.signal[3, 1])


def test_json_records_may_hold_a_row_of_samples():
    rows = [{"emg": row, "gyro": {"x": 1, "y": 2}} for row in A.tolist()]
    assert_array_equal(read(save("a.json", json.dumps({"rows": rows}))).signal, A)


def test_json_labels_keep_their_spelling_and_booleans_are_codes():
    tree = {"emg": A[:2].tolist(), "label": ["1.1", "1.10"], "on": [True, False]}
    path = save("a.json", json.dumps(tree))
    _, columns = read_labelled(path, variable="emg(samples, channels)", columns=["label", "on"])
    assert [each.tolist() for each in columns] == [["1.1", "1.10"], [1, 0]]


def test_a_word_among_json_samples_is_named():
    with pytest.raises(EmgxError, match="'oops' among the numbers"):
        read(save("a.json", json.dumps({"emg": [*A[:, 0], "oops"], "other": A[:, 1].tolist()})))


def test_hdf5_attributes_and_tables():
    with h5py.File("a.h5", "w") as file:
        file["take/signal"] = A
        file["take/signal"].attrs["channel_names"] = ["x", "y", "z"]
        file.attrs["sampling_rate"] = 200
        file["elsewhere"] = h5py.ExternalLink("b.h5", "/")
    assert (read("a.h5").rate, read("a.h5").channels) == (200, ["x", "y", "z"])
    assert "elsewhere" not in contents("a.h5")
    with h5py.File("b.h5", "w") as file:
        file["rows"] = np.rec.fromarrays([np.arange(120) / 50, A[:, 0]], names="time,left")
    assert (read("b.h5").rate, read("b.h5").channels) == (50, ["left"])


def test_notes_are_not_recordings_but_a_damaged_recording_is():
    assert not is_recording(Path(save("a.json", '{"SamplingFrequency": 1000, "gains": [1, 2]}')))
    assert not is_recording(Path(save("a.json", '{"task": "grips",')))
    cut = Path(save("a.json", json.dumps({"data": A.tolist()})[:-30]))
    assert is_recording(cut)
    with pytest.raises(EmgxError, match="line 1: not valid JSON"):
        read(cut)


def test_a_jump_in_time_is_a_gap_and_labels_keep_their_place(write):
    times = np.r_[:50, 60:130] / 100
    path = write(emg=A, t=times, cue=(times >= 1) * 1.0)
    recording, [cue] = read_labelled(path, columns=["cue"])
    assert np.flatnonzero(np.isnan(recording.signal[:, 0])).tolist() == list(range(50, 60))
    assert cue.tolist() == [0] * 100 + [1] * 30


def test_channels_listed_at_another_rate_are_left_out(write):
    recording = read(write(Data=A.T, Fs=np.array([2000, 148, 2000]), Channels=["a", "b", "c"]))
    assert (recording.rate, recording.channels) == (2000, ["a", "c"])
    assert_array_equal(recording.signal, A[:, ::2])


@pytest.mark.parametrize("orient", ["columns", "split", "records", "index", "table"])
def test_json_from_pandas(orient):
    frame = pd.DataFrame({"t": np.arange(120) / 100, "a": A[:, 0], "b": A[:, 1], "label": "x"})
    frame.to_json("a.json", orient=orient)
    recording, [labels] = read_labelled("a.json", columns=["label"])
    assert (recording.rate, recording.channels[-2:], set(labels)) == (100, ["a", "b"], {"x"})
    assert_allclose(recording.signal[:, -2:], A[:, :2], atol=1e-9)


def test_a_label_for_each_row_of_a_matrix_is_not_spread_over_time():
    rows = np.tile(A[:, 0], (20, 1))
    np.savez("a.npz", x=rows, y=np.arange(20))
    with pytest.raises(EmgxError, match=r"x\(trials, samples\)"):
        parts_of("a.npz", columns=["y"])
    parts = parts_of("a.npz", columns=["y"], variable="x(trials, samples)")
    assert (parts[7].recording.signal.shape, set(parts[7].columns[0])) == ((120, 1), {7})


def test_numbered_structs_of_channels_are_takes_and_not_one_wide_take(write):
    def take(signal):
        return {"emg": {f"ch{n}": signal[:, n] for n in range(3)}, "gyro": {"x": signal[:, 0]}}

    assert_takes(parts_of(write(idx_10=take(B), idx_2=take(A))), [A, B])
    with pytest.raises(UnclearSignal):
        read(write(fist=take(A), rest=take(B)))


def test_a_matrix_of_trials_for_each_class_and_channel(write):
    classes = {"fist": TRIALS[:2], "hand_open": TRIALS[2:]}
    path = write(**{f"{c}_ch{n + 1}": x[:, :, n] for c, x in classes.items() for n in range(3)})
    with pytest.raises(UnclearSignal) as error:
        read(path)
    assert error.value.suggestions[0] == "{label}_ch{channel}(trials, samples)"
    parts = parts_of(path, variable=error.value.suggestions[0])
    assert_takes(parts, TRIALS)
    assert parts[2].fields == {"label": "hand_open"}
    assert parts[2].recording.channels == ["ch1", "ch2", "ch3"]


def test_a_list_of_vectors_is_takes_only_where_something_says_so(write):
    with pytest.raises(UnclearSignal):
        read(write(all=[{"data": A[:, 0]}, {"data": A[:, 1]}]))
    labelled = [{"gesture": "x", "data": A[:, 0]}, {"gesture": "y", "data": B[:, 0]}]
    assert_takes(parts_of(write(all=labelled)), [A[:, :1], B[:, :1]])
