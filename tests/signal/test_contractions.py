"""The search for contractions, on simulated signals."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from emgx.signal.contractions import contractions_in
from emgx.signal.envelope import amplitudes, frame_size, is_envelope, measure_frames
from emgx.signal.levels import floor_of
from emgx.signal.reactions import reactions_to
from tests.contractions import FIVE, RATE, as_envelope, mask, take


def found(signal, rate=RATE, count=None, stated=True):
    """In seconds."""
    size = frame_size(rate if stated else None)
    [amplitude] = amplitudes([signal], size)
    return np.array(contractions_in(amplitude, floor_of([amplitude]), count)) * size / rate


def seconds(signal, rate):
    return np.arange(len(signal))[:, None] / rate


def with_gaps(signal, rate):
    signal = signal.copy()
    signal[mask([(2.2, 2.6), (4.2, 4.6)], len(signal) / rate, rate)] = np.nan
    signal[::37, 0] = np.nan
    return signal


def hum(frequency):
    def add(signal, rate):
        phase = 2 * np.pi * frequency * seconds(signal, rate) + [0, 1, 2]
        return signal + 20 * np.sin(phase) + 3 * np.sin(3 * phase)

    return add


FAULTS = {
    "none": lambda x, rate: x,
    "volts": lambda x, rate: x * 1e-6,
    "offset": lambda x, rate: x + np.array([512, 2048, 90]),
    "drift": lambda x, rate: x + 512 + 40 * np.sin(seconds(x, rate)) + 5 * seconds(x, rate),
    "50 Hz": hum(50.1),
    "60 Hz": hum(59.9),
    "dead channels": lambda x, rate: np.c_[x, 0 * x[:, 0], 0 * x[:, 0] + 3, np.nan * x[:, 0]],
    "a loud channel": lambda x, rate: np.c_[x, np.random.default_rng(9).normal(0, 200, len(x))],
    "gaps": with_gaps,
    "coarse": lambda x, rate: np.round(x / 3),
    "rectified": lambda x, rate: np.abs(x),
    "envelope": as_envelope,
    "envelope with an offset": lambda x, rate: as_envelope(x, rate) + 300,
    "envelope with gaps": lambda x, rate: with_gaps(as_envelope(x, rate), rate),
    "envelope that drifts": lambda x, rate: as_envelope(x, rate) + 0.2 * seconds(x, rate),
}


@pytest.mark.parametrize("rate", [200, 1000])
@pytest.mark.parametrize("fault", FAULTS)
def test_each_contraction_is_found_to_a_tenth_of_a_second(fault, rate):
    signal = FAULTS[fault](take(FIVE, 21, rate=rate), rate)
    assert found(signal, rate) == pytest.approx(np.array(FIVE), abs=0.101)


@pytest.mark.parametrize("rate", [200, 1000])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_steady_hold_stays_whole(fault, rate):
    signal = FAULTS[fault](take([(0, 6)], 6, rate=rate), rate)
    assert found(signal, rate).tolist() == [[0, 6]]


def test_the_overshoot_at_the_start_of_a_hold_is_no_contraction_of_its_own():
    signal = take([(1, 6)], 6)
    signal[mask([(1, 2)], 6)] *= 2.5
    assert found(signal) == pytest.approx(np.array([(1, 6)]), abs=0.101)
    assert found(signal[RATE:]).tolist() == [[0, 5]]


def test_a_contraction_that_dips_stays_one():
    signal = take(FIVE, 21)
    signal[mask([(10.1, 10.35)], 21)] /= 4
    assert found(signal) == pytest.approx(np.array(FIVE), abs=0.101)


def test_a_contraction_is_kept_however_long_short_or_weak_it_is_beside_the_others():
    spans = [(1, 2), (3, 4), (5, 17), (19, 19.5), (21, 22)]
    signal = take(spans, 23)
    signal[mask([(21, 22)], 23), 0] /= 2
    assert found(signal) == pytest.approx(np.array(spans), abs=0.101)


def test_contractions_at_a_low_force_are_found_among_strong_ones():
    loudness = 1 + 2.5 * mask(FIVE, 21) + 25 * mask(FIVE[::2], 21)
    signal = loudness[:, None] * np.random.default_rng(0).normal(size=(len(loudness), 3))
    assert found(signal) == pytest.approx(np.array(FIVE), abs=0.101)


def test_a_flat_stretch_is_a_gap_and_not_the_deepest_rest():
    signal = np.vstack([take(FIVE, 21), np.zeros((5 * RATE, 3))])
    assert found(signal) == pytest.approx(np.array(FIVE), abs=0.101)
    hold = take([(0, 6)], 6)
    hold[mask([(2, 2.5)], 6)] = 0
    assert found(hold).tolist() == [[0, 6]]


def test_a_rest_that_is_exactly_flat_is_still_rest():
    signal = take(FIVE, 21) * mask(FIVE, 21)[:, None]
    assert found(signal) == pytest.approx(np.array(FIVE), abs=0.101)


def test_the_long_holds_of_an_envelope_are_no_drift():
    spans = [(2, 14), (16, 28), (30, 42)]
    assert found(as_envelope(take(spans, 44))) == pytest.approx(np.array(spans), abs=0.151)


@pytest.mark.parametrize("length", [12, 20, 32])
def test_a_brief_reaction_is_found_within_its_long_cue(length):
    cues = [(40 + 100 * number, 100 + 100 * number) for number in range(6)]
    true = np.array([(start + 8, start + 8 + length) for start, _ in cues])
    [amplitude] = amplitudes([take((true / 20).tolist(), 32)], 10)
    reactions, missed = reactions_to(cues, "aaaaaa", amplitude, floor_of([amplitude]))
    assert np.array(reactions) == pytest.approx(true, abs=1) and not missed


@pytest.mark.parametrize("count", [1, 4, 5, 6, 12])
def test_a_count_is_not_forced_on_a_clear_take(count):
    assert len(found(take(FIVE, 21), count=count)) == 5


def test_with_no_rate_the_frames_are_counted_in_samples():
    assert found(take(FIVE, 21), stated=False) == pytest.approx(np.array(FIVE), abs=0.13)


def test_the_spread_of_a_frame_is_the_deviation_about_its_line():
    signal = np.random.default_rng(0).normal(size=(30, 1))
    time = np.arange(10)
    left = [each - np.polyval(np.polyfit(time, each, 1), time) for each in signal.reshape(3, 10)]
    frames = measure_frames(signal, 10)
    assert frames.spread[:, 0] == pytest.approx(np.sqrt(np.square(left).sum(axis=1) / 8))
    assert frames.mean[:, 0] == pytest.approx(signal.reshape(3, 10).mean(axis=1))


@pytest.mark.parametrize("spans", [FIVE, [(0, 21)]], ids=["contractions", "a hold"])
@pytest.mark.parametrize("fault", FAULTS)
def test_an_envelope_is_told_from_raw_emg(fault, spans):
    frames = measure_frames(FAULTS[fault](take(spans, 21), RATE), 10)
    assert is_envelope([frames]) == (fault.startswith("envelope") or fault == "rectified")


any_signal = arrays(
    float,
    st.tuples(st.integers(0, 120), st.integers(1, 3)),
    elements=st.sampled_from([0, 0, 1, -1, 30, -500, np.nan]),
)


@pytest.mark.filterwarnings("error")
@given(any_signal, st.none() | st.integers(1, 4))
def test_any_signal_gives_spans_in_order_and_within_it(signal, count):
    [amplitude] = amplitudes([signal], 5)
    edges = np.ravel(contractions_in(amplitude, floor_of([amplitude]), count))
    assert edges[0] >= 0 and edges[-1] <= len(amplitude)
    assert (np.diff(edges) > 0).all() or not len(amplitude)


@pytest.mark.filterwarnings("error")
@given(any_signal.filter(lambda each: len(each) >= 5), st.data())
def test_any_cues_give_one_reaction_each_and_none_overlap(signal, data):
    [amplitude] = amplitudes([signal], 5)
    edges = sorted(data.draw(st.lists(st.integers(0, len(amplitude)), min_size=2, max_size=8)))
    cues = list(zip(edges[::2], edges[1::2], strict=False))
    labels = ["a", "b", "a", "a"][: len(cues)]
    reactions, _ = reactions_to(cues, labels, amplitude, floor_of([amplitude]))
    assert len(reactions) == len(cues)
    assert (np.diff([0, *np.ravel(reactions), len(amplitude)]) >= 0).all()
