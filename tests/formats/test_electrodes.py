"""Which columns are EMG, where the names alone do not tell."""

import numpy as np
import pytest

from emgx.core.values import Recording, numbered_channels
from emgx.formats.channels import choose_emg
from emgx.formats.inspection import inspect_recording

ROWS = np.arange(600)
DRIFT = np.sin(ROWS / 40) + 0.5
GATE = 1 + 9 * (ROWS // 150 % 2)


def envelope(values):
    return np.convolve(abs(values), np.ones(32))[: len(values)] / 32


def files(header, columns):
    """Three recordings. `columns` is given four channels of simulated EMG."""
    for seed in range(3):
        emg = np.random.default_rng(seed).normal(size=(4, len(ROWS))) * GATE
        signal = np.column_stack(columns(*emg)).astype(float)
        names = header.split(",") if header else numbered_channels(signal.shape[1])
        yield Recording(signal, 200, names, [""] * len(names))


@pytest.mark.parametrize(
    ("header", "columns", "left_out", "reason"),
    [
        ("raw,envelope", lambda a, *_: [a, abs(a)], "envelope", "computed from raw"),
        ("raw,abs", lambda a, *_: [a, abs(a)], "abs", "computed from raw"),
        ("emg1,emg1_filtered", lambda a, b, *_: [a, b], "emg1_filtered", "computed from emg1"),
        ("adc,voltage", lambda a, *_: [a, (a + 512) / 200], "voltage", "a copy of adc"),
        ("ch1,ch2,fs", lambda a, b, *_: [a, b, 0 * a], "fs", "constant"),
        ("ch1,ch2,X", lambda a, b, *_: [a, b, DRIFT], "X", "slower"),
        ("a1,a2,X", lambda a, b, *_: [a, b, DRIFT], "X", "slower"),
        ("ch1,ch2,flex1", lambda a, b, *_: [a, b, DRIFT], "flex1", "slower"),
        ("biceps,triceps,x", lambda a, b, c, _: [a, b, 1000 * c], "x", "size"),
        ("ch1,ch2,ch3,ch4,x", lambda *emg: [*emg, emg[0][::-1]], "x", "numbered"),
        ("emg1,emg2,emg_active", lambda a, b, *_: [a, b, ROWS % 7 < 3], "emg_active", "flag"),
        ("emg1,emg2,emg_gain", lambda a, b, *_: [a, b, 0 * a + 24], "emg_gain", "constant"),
        ("emg1,emg2,emg_n", lambda a, b, *_: [a, b, ROWS], "emg_n", "count"),
        ("emg1,emg2,x", lambda a, b, c, _: [a, b, c], "x", "not named as EMG"),
        ("", lambda a, b, *_: [a, b, 0 * a + 1023], "ch3", "constant"),
        ("", lambda a, b, *_: [a, b, DRIFT[::4].repeat(4)], "ch3", "sampled more slowly"),
        ("", lambda a, *_: [a, envelope(a)], "ch2", "the envelope of ch1"),
    ],
)
def test_a_column_that_is_no_electrode_is_left_out_with_its_reason(
    header, columns, left_out, reason
):
    recordings = list(files(header, columns))
    choice = choose_emg(recordings)
    assert choice.channels == [name for name in recordings[0].channels if name != left_out]
    assert list(choice.reasons) == [left_out] and reason in choice.reasons[left_out]


@pytest.mark.parametrize(
    ("header", "compared"),
    [
        ("biceps,triceps,forearm1,forearm2", ["forearm1", "forearm2"]),
        ("biceps,inner,outer", ["inner", "outer"]),
        ("inner,outer", []),
        ("ch1,ch2,ch3", []),
        ("EMG Back,EMG Abs", []),
        ("L Rect Fem,L Soleus,R Soleus", []),
        ("env1,env2", []),
    ],
)
def test_columns_like_the_electrodes_are_emg(header, compared):
    names = header.split(",")
    recordings = list(files(header, lambda *emg: emg[: len(names)]))
    assert choose_emg(recordings) == (names, {}, compared)
    assert all(each["is_emg"] for each in inspect_recording(recordings[0])["channels"])


POOR = {
    "dead": lambda values: 0 * values,
    "at a rail": lambda values: 0 * values + 2047,
    "clipped": lambda values: np.clip(50 * values, -5, 5),
    "quiet": lambda values: values / 1000,
    "coarse": lambda values: np.round(values / 15),
    "loose": lambda values: 50 * DRIFT + values / 100,
}


@pytest.mark.parametrize("fault", POOR)
@pytest.mark.parametrize(
    "header",
    [
        "",
        "emg1,emg2,emg3,emg4",
        "a1,a2,a3,a4",
        "biceps,triceps,forearm1,forearm2",
        "ch1,ch2,biceps,triceps",
        "north,east,south,west",
        "EMG north,EMG east,EMG south,EMG west",
    ],
)
def test_a_poor_electrode_stays(header, fault):
    recordings = list(files(header, lambda a, b, c, d: [a, b, c, POOR[fault](d)]))
    assert choose_emg(recordings).channels == recordings[0].channels


@pytest.mark.parametrize("header", ["", "biceps,triceps,forearm1,forearm2", "rms1,rms2,rms3,rms4"])
def test_a_recording_of_envelopes_keeps_them_all(header):
    recordings = list(files(header, lambda *emg: list(map(envelope, emg))))
    assert choose_emg(recordings).channels == recordings[0].channels


def test_a_dead_channel_with_no_heading_stays_in_an_array_of_any_size():
    assert len(choose_emg(list(files("", lambda a, b, *_: [a, b, 0 * a]))).channels) == 3


def test_inspection_gives_the_reason():
    found = inspect_recording(next(files("adc,voltage", lambda a, *_: [a, a / 200])))
    assert [each["is_emg"] for each in found["channels"]] == [True, False]
    assert "a copy of adc" in found["warnings"][0]
