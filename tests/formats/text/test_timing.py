import numpy as np
import pytest
from numpy.testing import assert_array_equal

from emgx.formats.channels import emg_channels
from emgx.formats.reading import read
from tests.formats.made import read_labelled, save

N = 2000
ROWS = np.arange(N)
EMG = np.random.default_rng(0).normal(0, 50, (N, 3)).round()
LOST = [*range(100, 103), *range(506, 518), *range(1500, 1525)]


def logged(stamps, rows=ROWS, title="", named=True):
    """A file with a column for each of `stamps`, then the EMG, that holds only the given rows."""
    table = np.column_stack([*stamps.values(), EMG])[rows]
    header = ",".join([*stamps, "emg1", "emg2", "emg3"]) + "\n" if named else ""
    lines = (",".join(f"{value:.17g}" for value in row) + "\n" for row in table)
    return save("a.csv", title + header + "".join(lines))


def without(lost):
    return np.delete(ROWS, lost)


def gaps(recording):
    return np.flatnonzero(np.isnan(recording.signal[:, -1])).tolist()


def host_stamps(seed, packet=2):
    """Milliseconds at which packets of 200 Hz samples reach a computer that is sometimes busy."""
    random = np.random.default_rng(seed)
    delays = random.exponential(4, N // packet) + 300 * (random.random(N // packet) < 0.002)
    delays[-100 // packet :] %= 300  # a delay at the very end cannot be told from a loss
    arrivals = np.maximum.accumulate(5 * ROWS[::packet] + delays)
    return np.repeat(arrivals.round(), packet)


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize("counter", [ROWS, ROWS % 256, (ROWS + 7) % 100 + 1, 2 * ROWS % 256])
def test_a_counter_shows_lost_samples(counter, named):
    assert read(logged({"counter": counter}, named=named)).warnings == ()
    recording = read(logged({"counter": counter}, without(LOST), named=named), rate=1000)
    assert gaps(recording) == LOST
    assert_array_equal(
        recording.signal[without(LOST)][:, emg_channels(recording)], EMG[without(LOST)]
    )
    assert "40 samples lost (3 at sample 101, 12 at sample 507" in recording.warnings[0]


def test_a_loss_across_the_only_wrap():
    rows = np.delete(ROWS[100:400], range(150, 162))
    assert gaps(read(logged({"seq": ROWS % 256}, rows))) == list(range(150, 162))


def test_a_counter_of_packets():
    lost = list(range(400, 412))
    assert gaps(read(logged({"packet": ROWS // 4 % 64}, without(lost)))) == lost


@pytest.mark.parametrize(
    "counter",
    [
        np.concatenate([np.arange(size) for size in (500, 487, 513, 500)]),
        np.concatenate([np.arange(size) for size in (1010, 990)]),
        np.where(ROWS == 700, 3, ROWS % 256),
        np.resize([0, *np.repeat(np.arange(1, 101), 2)], N),
        np.resize([0, *np.repeat(np.arange(101, 201), 2)], N),
        ROWS % 201,
    ],
    ids=["trials", "two trials", "garbled", "Ganglion", "Ganglion, no accelerometer", "0 to 200"],
)
def test_counters_that_have_lost_nothing(counter):
    recording = read(logged({"index": counter}))
    assert (len(recording.signal), recording.warnings) == (N, ())


def test_the_loggers_own_index_does_not_hide_the_devices_counter():
    index = np.zeros(N)
    index[without(LOST)] = np.arange(N - len(LOST))
    assert gaps(read(logged({"index": index, "seq": ROWS % 256}, without(LOST)))) == LOST


def test_stamps_show_the_whole_laps_that_a_counter_cannot():
    lost = list(range(900, 900 + 256 + 10))
    path = logged({"seq": ROWS % 256, "time (ms)": host_stamps(0)}, without(lost))
    assert gaps(read(path)) == lost


@pytest.mark.parametrize("packet", [2, 5, 20])
@pytest.mark.parametrize("first", [0, 1])
def test_a_stamp_for_each_packet_is_no_fault(packet, first):
    stamps = {"timestamp": 1.7e15 + ROWS // packet * packet * 5000}
    recording = read(logged(stamps, ROWS[first:]))
    assert (recording.rate, len(recording.signal), recording.warnings) == (200, N - first, ())
    recording = read(logged(stamps, without(range(900, 1000))))
    assert (recording.rate, gaps(recording)) == (200, list(range(900, 1000)))
    assert "100 at 4.5 s" in recording.warnings[0]


@pytest.mark.parametrize("packet", [1, 2, 20])
@pytest.mark.parametrize("seed", range(8))
def test_a_computers_stamps_show_a_dropout_and_nothing_else(seed, packet):
    stamps = {"time (ms)": host_stamps(seed, packet)}
    recording = read(logged(stamps, title="Sampling rate: 200 Hz\n"))
    assert (len(recording.signal), recording.warnings) == (N, ())
    lost = gaps(read(logged(stamps, without(range(900, 1000)))))
    assert (lost[0], len(lost)) == (900, pytest.approx(100, abs=3))


def test_a_loop_that_runs_a_little_slow_has_lost_nothing():
    periods = np.linspace(1.03, 1.06, N)
    assert gaps(read(logged({"millis": periods.cumsum().round()}))) == []


def test_single_samples_lost_at_random_are_gaps():
    lost = np.unique(np.random.default_rng(0).integers(1, N - 1, 50)).tolist()
    recording = read(logged({"time (ms)": ROWS}, without(lost)))
    assert (recording.rate, gaps(recording)) == (1000, lost)


def test_a_dropout_among_coarsely_rounded_times():
    recording = read(logged({"time": (ROWS / 2048).round(3)}, without(range(900, 1000))))
    assert (recording.rate, len(gaps(recording))) == pytest.approx((2048, 100), abs=1)


def test_a_clock_that_overflows():
    recording = read(logged({"micros": (2**32 - 10**6 + 1000 * ROWS) % 2**32}))
    assert (recording.rate, len(recording.signal)) == (1000, N)


def test_an_unnamed_clock_shows_losses_but_gives_no_rate():
    recording = read(logged({"": ROWS / 1000}, without(LOST), named=False))
    assert (recording.rate, gaps(recording)) == (None, LOST)


@pytest.mark.parametrize("stamps", [{"time": ROWS / 1000}, {"counter": ROWS % 256}])
@pytest.mark.parametrize(
    "rows", [np.sort([*ROWS, *ROWS[10::100]]), ROWS.repeat(2), [*ROWS[:600], *ROWS[590:]]]
)
def test_rows_logged_twice_with_their_stamps_are_read_once(stamps, rows):
    recording, [third] = read_labelled(logged(stamps, rows), columns=["emg3"], rate=1000)
    assert_array_equal(np.column_stack([recording.signal[:, -2:], third]), EMG)
    assert f"{len(rows) - N:,} repeated rows" in recording.warnings[0]


@pytest.mark.parametrize("rows", [ROWS.repeat(2), np.sort([*ROWS, *ROWS[10::30]])])
def test_without_stamps_repeated_rows_stay_and_are_reported(rows):
    recording = read(logged({}, rows))
    assert len(recording.signal) == len(rows)
    assert f"{len(rows) - N:,} of {len(rows):,} rows repeat the one before" in recording.warnings[0]


def test_a_quiet_signal_repeats_by_chance():
    lines = (f"{row // 2 * 10},{a:.0f},{b:.0f}\n" for row, (a, b, _) in enumerate(EMG / 80))
    recording = read(save("a.csv", "time (ms),a,b\n" + "".join(lines)))
    assert (len(recording.signal), recording.warnings) == (N, ())


def test_a_logger_that_polls_faster_than_the_device_loses_nothing_by_a_late_poll():
    times = np.random.default_rng(0).choice([1, 2, 5], N, p=[0.96, 0.03, 0.01]).cumsum()
    lines = (f"{t},{a},{b},{c}\n" for t, (a, b, c) in zip(times, EMG[ROWS // 10], strict=True))
    recording = read(save("a.csv", "time,a,b,c\n" + "".join(lines)))
    assert len(recording.signal) == N
    assert "1,800 of 2,000 rows repeat" in recording.warnings[0]


def test_an_empty_cell_in_a_counter_hides_no_loss():
    counter = np.where(ROWS == 700, np.nan, ROWS % 256)
    assert gaps(read(logged({"counter": counter}, without(LOST)))) == LOST


def test_a_computers_nearly_steady_stamps_do_not_overrule_the_given_rate():
    stamps = 1.7e15 + 5020 * ROWS + np.random.default_rng(0).integers(0, 800, N)
    assert read(logged({"timestamp": stamps}), rate=200).rate == 200
