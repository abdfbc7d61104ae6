import numpy as np
import pytest

from emgx.core.errors import EmgxError
from emgx.formats.reading import read
from tests.formats.made import read_labelled, save


def timed(times, heading="time", style="{:.6f}", title=""):
    lines = (f"{style.format(time)},{row % 7}.5,{row}\n" for row, time in enumerate(times))
    return save("a.csv", f"{title}{heading},emg,label\n" + "".join(lines))


@pytest.mark.parametrize(
    ("heading", "unit"),
    [("time", 1), ("Time (s)", 1), ("t [ms]", 1e3), ("time_ms", 1e3), ("TimeStamp_us", 1e6)],
)
def test_the_unit_of_time(heading, unit):
    recording = read(timed(unit * (3 + np.arange(100) / 2000), heading))
    assert (recording.rate, recording.channels) == (2000, ["emg", "label"])


@pytest.mark.parametrize(
    ("rate", "style"),
    [(2048, "{:.3f}"), (1024, "{:.3f}"), (1500, "{:.4f}"), (800, "{:.3f}"), (1926, "{:g}")],
)
def test_rounded_times_give_the_true_rate(rate, style):
    recording = read(timed(np.arange(5000) / rate, style=style))
    assert (recording.rate, len(recording.signal), recording.warnings) == (rate, 5000, ())


@pytest.mark.parametrize(("rate", "seconds"), [(200, 3), (250, 4.5), (1000, 10)])
@pytest.mark.parametrize("start", [0, 0.3, 0.77])
def test_whole_seconds_give_the_rate_between_their_ticks(rate, seconds, start):
    times = np.floor(start + np.arange(rate * seconds) / rate + 1e-9)
    recording = read(timed(1.7e9 + times))
    assert (recording.rate, len(recording.signal)) == (rate, len(times))


def test_a_single_tick_gives_no_rate():
    recording = read(timed([1.7e9] * 140 + [1.7e9 + 1] * 160))
    assert recording.rate is None
    assert "advances only once" in recording.warnings[0]


def test_times_since_1970():
    assert read(timed(1.7e9 + np.arange(500) / 1000)).rate == 1000


def test_a_count_or_milliseconds_with_no_unit_gives_no_rate():
    recording = read(timed(range(100)))
    assert recording.rate is None
    assert "no known unit" in recording.warnings[0]


@pytest.mark.parametrize("lost", [[50], [20, 21, 22, 70]])
def test_lost_rows_become_a_gap_that_keeps_its_label(lost):
    path = timed(np.delete(np.arange(100), lost) / 1000, style="{:.3f}")
    recording, [labels] = read_labelled(path, columns=["label"])
    assert recording.rate == 1000
    assert np.flatnonzero(np.isnan(recording.signal)).tolist() == lost
    assert labels[lost[0]] == lost[0] - 1
    assert "time jumps" in recording.warnings[0]


def test_uneven_times_give_no_rate():
    recording = read(timed(np.random.default_rng(0).uniform(0, 0.01, 2000).cumsum()))
    assert recording.rate is None
    assert "uneven (about 200 Hz)" in recording.warnings[0]


@pytest.mark.parametrize(("last", "cause"), [(0, "goes back"), (900, "jumps"), (np.nan, "missing")])
def test_impossible_times_are_refused_by_line(last, cause):
    with pytest.raises(EmgxError, match=f"line 52: .*{cause}"):
        read(timed([*np.arange(50) / 1000, last]))


def test_times_that_contradict_the_header():
    with pytest.raises(EmgxError, match="give 1000 Hz, but the header states 2000"):
        read(timed(np.arange(50) / 1000, title="Sampling rate: 2 kHz\n"))
