import numpy as np
import pytest

from emgx.core.errors import EmgxError
from emgx.signal.gaps import GAP_POLICIES
from tests.support import evaluated, recording_of, trial_signal, write_study, write_table

NAN = np.nan


def features(config, **overrides):
    extracted = evaluated(config, **overrides).features
    return extracted.columns, np.vstack([extracted.table(job).matrix for job in extracted.jobs])


def rewrite(folder, names, header, change=lambda signal: signal):
    for path in folder.glob(names):
        write_table(path, change(np.loadtxt(path, delimiter=",", skiprows=1)), header)


@pytest.mark.parametrize("names", ["S1/open_2.csv", "S2/*"])
@pytest.mark.parametrize("channels", [None, [2]])
def test_order_and_unit_are_reconciled_within_and_between_subjects(names, channels, tmp_path):
    config, chosen = write_study(tmp_path), {"dataset.channels": channels}
    rewrite(tmp_path, "*/*.csv", "emg1 (mV),emg2 (mV)")
    columns, expected = features(config, **chosen)
    rewrite(tmp_path, names, "emg2 (V),emg1 (uV)", lambda x: x[:, ::-1] * [1e-3, 1e3])
    found_columns, found = features(config, **chosen)
    assert found_columns == columns
    np.testing.assert_allclose(found, expected, rtol=1e-9)


@pytest.mark.parametrize("names", ["S1/open_2.csv", "S2/*"])
@pytest.mark.parametrize(
    ("header", "change", "cause"),
    [
        ("emg1,emg3", lambda x: x, "no channel 'emg2', which S1/fist_1.csv has"),
        ("emg1,emg2,emg3", lambda x: x[:, [0, 1, 1]], "emg3, which S1/fist_1.csv lacks"),
    ],
)
def test_files_with_other_channels_are_refused(names, header, change, cause, tmp_path):
    config = write_study(tmp_path)
    rewrite(tmp_path, names, header, change)
    with pytest.raises(EmgxError, match=cause):
        evaluated(config)


@pytest.mark.parametrize("names", ["S1/open_2.csv", "S2/*"])
def test_rates_that_differ_are_refused_unless_resampled(names, tmp_path):
    config = write_study(tmp_path)
    del config["dataset"]["rate"]
    header = "time (s),emg1,emg2"
    rewrite(tmp_path, "*/*.csv", header, lambda x: np.column_stack([np.arange(600) / 1000, x]))
    rewrite(tmp_path, names, header, lambda x: x * [0.5, 1, 1])
    with pytest.raises(EmgxError, match=r"at 2000 Hz, but S1/fist_1\.csv is at 1000 Hz"):
        evaluated(config)
    trials = evaluated(config, preprocess={"resample": {"rate": 1000}}).features.trials
    assert set(trials["windows"]) == {11, 5}


def test_channels_go_by_name_or_by_number_from_one(tmp_path):
    config = {**write_study(tmp_path), "features": "mav"}
    for channels in ([2], ["EMG2"], 2):
        columns, matrix = features(config, **{"dataset.channels": channels})
        assert columns == ["mav:emg2"]
        assert matrix[0, 0] == pytest.approx(np.abs(trial_signal(1, 0, 1)[:100, 1]).mean())


def test_a_channel_that_is_left_out_is_named(tmp_path):
    config = write_study(tmp_path)
    rewrite(tmp_path, "*/*.csv", "emg1,Force (N)")
    [notice] = set(evaluated(config).notices)
    assert notice.case == "Force (marked as another sensor)"


def test_selection_keeps_what_it_names(tmp_path):
    config = write_study(tmp_path)
    config["dataset"] |= {"subjects": 2, "repetitions": [1, 3], "exclude_classes": "open"}
    assert evaluated(config).features.trials["recording"].tolist() == [
        f"S2/{label}_{repetition}.csv" for label in ("fist", "rest") for repetition in (1, 3)
    ]


def test_only_short_inner_gaps_are_bridged():
    recording = recording_of([NAN, 1, NAN, NAN, 4, NAN, NAN, NAN, 8])
    bridged = GAP_POLICIES.call(GAP_POLICIES.choose({"interpolate": {"longest": 2}}), recording)
    np.testing.assert_array_equal(bridged.signal[:, 0], [NAN, 1, 2, 3, 4, NAN, NAN, NAN, 8])
    assert np.isnan(recording.signal[2, 0])


def test_gaps_can_be_refused():
    with pytest.raises(EmgxError, match="'ch1' has no value at sample 2"):
        GAP_POLICIES.call(GAP_POLICIES.choose("refuse"), recording_of([1, NAN]))
