"""The rules for rows, roles and orientation are the same in every format."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from scipy.io import savemat, wavfile

import emgx
from emgx.core.errors import EmgxError
from emgx.formats import reading
from emgx.formats.channels import emg_channels
from emgx.formats.reading import ReadOptions, parsed_once, read, read_take, side_columns
from tests.formats.made import parts_of, read_labelled, save
from tests.formats.tables import WRITERS, written

N = 240
ROWS = np.arange(N)
EMG = np.random.default_rng(0).normal(0, 50, (N, 3)).round(2)
CHANNELS = {f"emg{number}": column for number, column in enumerate(EMG.T, 1)}
LABELS = 1.0 + ROWS // 60


def codes(recording):
    return [warning.code for warning in recording.warnings]


def code_of_error(path, **options):
    with pytest.raises(EmgxError) as caught:
        parts_of(path, **options)
    return caught.value.code


@settings(max_examples=20, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    rate=st.sampled_from([None, 250, 1000]),
    has_counter=st.booleans(),
    has_labels=st.booleans(),
    twice=st.sampled_from([[], [50], list(range(5, N, 10))]),
    lost=st.sampled_from([[], [100], [*range(31, 34), *range(151, 154)]]),
)
def test_a_table_reads_the_same_in_every_format(rate, has_counter, has_labels, twice, lost):
    columns = {"time": ROWS / rate} if rate else {}
    columns |= {"counter": ROWS % 64 * 1.0} if has_counter else {}
    columns |= CHANNELS | ({"label": LABELS} if has_labels else {})
    rows = np.sort([*np.delete(ROWS, lost), *twice])
    is_paced = bool(rate or has_counter)
    expected = np.where(np.isin(ROWS, lost)[:, None], np.nan, EMG) if is_paced else EMG[rows]
    expected_codes = ["logged_twice"] * bool(twice) + ["lost_samples", "gaps"] * bool(lost)
    if not is_paced:
        expected_codes = ["repeated_rows"] * (len(twice) > 1)
    for name in WRITERS:
        path = written(name, {key: each[rows] for key, each in columns.items()})
        options = ReadOptions(columns=["label"] * has_labels, transposed=name == "transposed.csv")
        take = read_take(path, options)
        recording = take.recording
        assert (name, recording.rate, codes(recording)) == (name, rate, expected_codes)
        assert_array_equal(recording.signal[:, emg_channels(recording)], expected, name)
        for labels in take.columns:
            assert_array_equal(labels, LABELS if is_paced else LABELS[rows], name)


def test_a_counter_among_bare_samples_shows_the_same_losses():
    table = np.column_stack([ROWS % 64, EMG]).astype("<i2")[np.sort([*ROWS[:99], *ROWS[102:], 9])]
    np.savetxt("a.txt", table)
    np.save("a.npy", table)
    wavfile.write("a.wav", 1000, table)
    table.tofile("a.bin")
    recordings = [read(name) for name in ("a.txt", "a.npy", "a.wav")]
    for recording in [*recordings, read_labelled("a.bin", binary="int16x4")[0]]:
        assert codes(recording) == ["logged_twice", "lost_samples", "gaps"]
        assert_array_equal(recording.signal, recordings[0].signal)


@pytest.mark.parametrize("name", ["a.csv", "a.npz"])
@pytest.mark.parametrize("stamps", [{"time": ROWS // 10 / 100}, {"packet": ROWS // 10}])
def test_a_quiet_signal_in_packets_is_not_logged_twice(name, stamps):
    quiet = (EMG[:, 0] / 240).round()
    recording = read(written(name, stamps | {"emg": quiet}), rate=1000)
    assert_array_equal(recording.signal[:, emg_channels(recording)[0]], quiet)


@pytest.mark.parametrize("name", ["a.csv", "a.npz"])
def test_a_column_that_is_asked_for_is_no_counter(name):
    numbers = np.delete(np.arange(25.0), 12).repeat(10)
    recording, [found] = read_labelled(written(name, CHANNELS | {"id": numbers}), columns=["id"])
    assert_array_equal(found, numbers)
    assert not recording.warnings


def test_labels_that_end_early_lose_the_same_rows_as_the_signal():
    rows = np.sort([*ROWS, *ROWS[5:200:10]])
    np.savez("a.npz", emg=EMG[rows], t=rows / 1000, cue=LABELS[rows][:-3])
    assert_array_equal(read_labelled("a.npz", columns=["cue"])[1][0], LABELS[:-3])


@pytest.mark.parametrize("name", ["a.npy", "a.mat", "a.csv", "a.bin"])
def test_transposed_says_that_each_stored_row_is_a_channel(name):
    np.save("a.npy", EMG.T)
    savemat("a.mat", {"emg": EMG.T})
    np.savetxt("a.csv", EMG.T, delimiter=",")
    EMG.T.tofile("a.bin")
    binary = f"float64x{N}" if name == "a.bin" else None
    recording, _ = read_labelled(name, transposed=True, binary=binary)
    assert_array_equal(recording.signal, EMG)
    assert (recording.channels, recording.warnings) == (["ch1", "ch2", "ch3"], ())


@pytest.mark.parametrize("name", ["a.npy", "a.csv"])
def test_transposed_on_a_table_with_a_row_for_each_sample_is_reported(name):
    np.save("a.npy", EMG)
    np.savetxt("a.csv", EMG, delimiter=",")
    assert codes(read_labelled(name, transposed=True)[0]) == ["tall_table"]


def test_a_long_transposed_text_is_read_only_when_it_is_said_to_be():
    signal = np.tile(EMG, (170, 1))
    np.savetxt("a.csv", signal.T, "%.2f", ",")
    assert code_of_error("a.csv") == "wide_table"
    assert_array_equal(read_labelled("a.csv", transposed=True)[0].signal, signal)
    np.savetxt("a.csv", EMG.T, "%.2f", ",")
    assert codes(read("a.csv")) == ["wide_table"]


@pytest.mark.parametrize(
    "above",
    ["", "Grip study\n", ",".join(map(str, ROWS)), ",".join(f"t{row}" for row in ROWS)],
    ids=["nothing", "title", "numbers", "names"],
)
def test_what_stands_above_the_rows_of_channels_is_no_channel(above):
    rows = [",".join(map(str, row)) for row in EMG.T.tolist()]
    path = save("a.csv", "\n".join(["Sampling rate: 500 Hz", above, *rows]))
    recording, _ = read_labelled(path, transposed=True)
    assert_array_equal(recording.signal, EMG)
    assert recording.rate == 500


@pytest.mark.filterwarnings("ignore::emgx.core.notices.EmgxWarning")
@pytest.mark.parametrize("name", ["a.mat", "transposed.csv"])
@pytest.mark.parametrize("channels", [[2, 3], ["ch2", "ch3"], ["emg1", "emg2"]])
def test_the_channels_of_a_matrix_are_counted_with_its_times(name, channels):
    path = written(name, {"time": ROWS / 250} | CHANNELS)
    section = {"loader": "files", "path": path, "pattern": "{label}.*", "channels": channels}
    [labelled] = emgx.load_dataset(section | {"transposed": name != "a.mat"})
    assert_array_equal(labelled.recording.signal, EMG[:, :2])
    assert labelled.recording.rate == 250


@pytest.mark.parametrize("times", [ROWS % 60 / 250, EMG[:, 0], ROWS * np.nan])
def test_a_column_of_a_matrix_with_no_valid_times_is_only_a_channel(times):
    recording = read(written("a.mat", {"t": times} | CHANNELS), rate=500)
    assert_array_equal(recording.signal[:, emg_channels(recording)], EMG)
    assert (recording.rate, codes(recording)[0]) == (500, "time_ignored")
    assert code_of_error(written("a.csv", {"t": times} | CHANNELS)) == "bad_times"


@pytest.mark.parametrize("names", [["", ""], ["biceps,", "triceps,"]])
def test_a_transposed_table_keeps_its_first_gaps_and_a_rate_in_a_comment(names):
    rows = [f"{name},,{','.join(map(str, EMG[:, at]))}" for at, name in enumerate(names)]
    path = save("a.csv", "\n".join(["# Sampling rate: 500 Hz", "Anna Smith", *rows]))
    recording, _ = read_labelled(path, transposed=True)
    assert_array_equal(recording.signal, np.vstack([np.full((2, 2), np.nan), EMG[:, :2]]))
    assert recording.rate == 500


@pytest.mark.parametrize("name", ["a.csv", "transposed.csv", "a.npz"])
def test_a_single_channel_keeps_the_gaps_at_its_start(name):
    channel = np.where(ROWS < 5, np.nan, EMG[:, 0])
    recording, _ = read_labelled(written(name, {"emg": channel}), transposed="transposed" in name)
    assert_array_equal(recording.signal[:, 0], channel)


def test_a_first_channel_that_ends_early_is_no_title():
    path = written("transposed.csv", CHANNELS | {"emg1": EMG[:100, 0]})
    recording, _ = read_labelled(path, transposed=True)
    assert (recording.channels, codes(recording)) == (list(CHANNELS), ["gaps"])


def test_damage_in_a_transposed_table_is_placed_by_its_column():
    path = save("a.csv", "1.5,2.5,3.5,4.5,5.5,6.5\n1.5,2.5,3.5,4..5,5.5,6.5\n")
    with pytest.raises(EmgxError, match=r"a\.csv, column 4: found '4\.\.5' in data row 2"):
        read_labelled(path, transposed=True)


@pytest.mark.parametrize(
    ("name", "text"), [("a.csv", ""), ("a.csv", "emg1,emg2\n"), ("a.txt", "\n")]
)
def test_a_file_with_no_samples_has_a_code(name, text):
    assert code_of_error(save(name, text)) == "empty_file"


def test_an_array_with_no_samples_has_that_code():
    np.save("a.npy", np.empty((0, 8)))
    assert code_of_error("a.npy") == "empty_file"


@pytest.mark.parametrize("name", ["a.csv", "a.npz"])
def test_a_given_rate_overrides_a_guess_from_jittery_stamps_but_no_exact_rate(name):
    jittery = ROWS / 1000 + np.random.default_rng(0).uniform(0, 2e-4, N)
    path = written(name, {"time": jittery} | CHANNELS)
    assert read_take(path).rate_from_stamps == pytest.approx(1000, rel=0.01)
    recording = read(path, rate=900)
    assert (recording.rate, codes(recording)[-1]) == (900, "rate_overridden")
    path = written(name, {"time": ROWS / 1000} | CHANNELS)
    assert read_take(path).rate_from_stamps is None
    assert code_of_error(path, rate=900) == "contradicted_rate"


def test_a_stated_rate_is_not_overridden_though_the_stamps_jitter():
    times = ROWS / 1000 + np.random.default_rng(0).uniform(0, 2e-4, N)
    assert code_of_error(written("a.npz", {"t": times, "fs": 1000} | CHANNELS), rate=900) == (
        "contradicted_rate"
    )


def test_long_steps_that_a_counter_denies_are_no_losses():
    steps = np.random.default_rng(0).uniform(0.0012, 0.0015, N) * np.where(ROWS % 15, 1, 2.2)
    take = read_take(written("a.csv", {"time": steps.cumsum(), "count": ROWS} | CHANNELS))
    assert (len(take.recording.signal), codes(take.recording)) == (N, ["uneven_stamps"])
    assert take.rate_from_stamps == pytest.approx(1 / steps.mean(), rel=0.01)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["NULL", "fist"], ["NULL", "fist"]),
        (["NULL", "NULL"], ["NULL", "NULL"]),
        (["NA", "None"], ["NA", "None"]),
        (["NULL", "2"], [np.nan, 2]),
        (["nan", "nan"], [np.nan, np.nan]),
    ],
)
def test_a_word_for_a_gap_is_a_label_except_among_numbers(cells, expected):
    text = "label,emg\n" + f"{cells[0]},0.5\n" * 1500 + f"{cells[1]},1.5\n" * 50
    _, [labels] = read_labelled(save("a.csv", text), columns=["label"])
    assert_array_equal(labels[[0, -1]], expected)


@pytest.mark.parametrize("name", WRITERS)
def test_side_columns_are_the_facts_and_each_key_reads_its_values(name):
    columns = {"time": ROWS / 1000, **CHANNELS, "force": EMG[:, 0] / 7, "label": LABELS}
    path = written(name, columns | {"subject": np.full(N, 7.0)})
    transposed = name == "transposed.csv"
    found = side_columns(path, ReadOptions(transposed=transposed))
    assert [each[:2] for each in found] == [("label", "label"), ("subject", "auxiliary")]
    for key, _, values in found:
        assert_array_equal(read_labelled(path, columns=[key], transposed=transposed)[1][0], values)


def test_side_columns_run_through_all_takes_and_leave_settings_out():
    savemat("a.mat", {"x": np.stack([EMG] * 2), "y": [4, 5], "subject": "P7", "fs": 9, "age": 30})
    found = {each.key: each.values.tolist() for each in side_columns("a.mat")}
    assert found == {"y": [4] * N + [5] * N, "subject": ["P7"] * 2 * N}


def test_a_short_list_is_a_side_column_only_if_it_is_named_as_one():
    savemat("a.mat", {"emg": EMG, "band": [20, 450], "labels": [1, 2]})
    assert [each.key for each in side_columns("a.mat")] == ["labels"]


def test_unnamed_codes_and_constants_go_by_number():
    np.savetxt("a.txt", np.column_stack([np.zeros(N), EMG, LABELS]))
    assert [each[:2] for each in side_columns("a.txt")] == [(1, None), (5, "label")]


@pytest.fixture
def parses(monkeypatch):
    """The files that are parsed as text or as JSON, in order."""
    seen, read_bytes = [], Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda path: seen.append(path) or read_bytes(path))
    return seen


@pytest.mark.parametrize("name", ["a.csv", "a.json"])
def test_a_file_is_parsed_once_whatever_is_asked_of_it(name, parses):
    path = written(name, CHANNELS | {"label": np.where(ROWS < 100, "1.1", "1.10")})
    with parsed_once():
        read(path).signal[:] = 0
        assert reading.is_recording(path) and side_columns(path)
        [take] = parts_of(path, rate=200, columns=["label"], targets=["emg3"])
        assert parses == [path]
        assert_array_equal(take.recording.signal, EMG[:, :2])
        assert set(take.columns[0]) == {"1.1", "1.10"}
        assert len(read(written(name, {"emg": EMG[:50, 0]})).signal) == 50
    read(path)
    assert len(parses) == 3


def test_no_more_is_kept_than_the_limit(parses):
    path = written("a.csv", CHANNELS)
    with parsed_once(most_bytes=1000):
        read(path), read(path)
    assert len(parses) == 2


def test_options_are_equal_however_they_are_spelt():
    written_out = ReadOptions("1 kHz", binary={"dtype": "int16", "channels": 2}, columns=["a"])
    assert {written_out} == {ReadOptions(1000, binary="int16x2", columns=("a",))}


@pytest.mark.parametrize(
    ("pattern", "rate"), [("myo-thesis/s_0/G1/*.csv", 200), ("words-no-suffix/a*", 660)]
)
def test_real_uneven_stamps_give_a_rough_rate_and_accept_the_given_one(real_data, pattern, rate):
    paths = sorted((real_data / "labs").glob(pattern))
    rough = np.median([read_take(path).rate_from_stamps for path in paths])
    assert rough == pytest.approx(rate, rel=0.05)
    for path in paths:
        recording = read(path, rate=rate)
        assert recording.rate == rate
        assert "gaps" not in codes(recording)


def test_a_real_log_with_null_for_rest_and_a_count_of_frames(real_data, load):
    folder = real_data / "labs" / "unity-log"
    [found] = load("files", folder, pattern="data.csv", label_column="CurrentGestures", rate=200)
    assert {trial.label for trial in found.trials} == {"NULL", "PalmarGrasp"}
    assert len(emg_channels(found.recording)) == 8
    assert "counter_ignored" in codes(found.recording)
    assert not np.isnan(found.recording.signal).any()


@pytest.mark.parametrize("name", ["a.csv", "a.npz"])
def test_a_file_of_labels_loses_the_same_rows_as_the_signal(name, load, tmp_path):
    rows = np.sort([*ROWS, 3, 7, 11, 15])
    written(name, {"time": rows / 1000} | {key: each[rows] for key, each in CHANNELS.items()})
    np.savetxt("a_labels.txt", LABELS[rows], "%d")
    [found] = load("files", tmp_path, pattern=name, labels="*_labels.txt")
    assert [trial.start for trial in found.trials] == [0, 60, 120, 180]
