import numpy as np
import pytest

from emgx.formats.reading import ReadOptions
from emgx.runtime.files import read_as_in_training
from tests.support import trial_signal, write_table

SIGNAL = (100 * trial_signal(1, 0, 1)).round()
COLUMNS = {
    "a": SIGNAL[:, 0],
    "b": SIGNAL[:, 1],
    "label": np.repeat([0, 1], 300),
    "angle": np.sin(np.arange(600) / 50),
}


def signal_of(path, **options):
    [take] = read_as_in_training(path, 1000, ReadOptions.of_loader(options), 2, is_signal=True)
    return take.signal


@pytest.mark.parametrize("extra", [[], ["label"], ["angle"], ["angle", "label"]])
def test_labels_and_targets_may_be_there_or_not(extra, tmp_path):
    names = [*extra, "a", "b"]
    write_table(tmp_path / "new.csv", np.transpose([COLUMNS[n] for n in names]), ",".join(names))
    found = signal_of(tmp_path / "new.csv", label_column="label", targets=["angle"])
    assert np.array_equal(found, SIGNAL)


def test_a_model_of_raw_samples_reads_those_and_text(tmp_path):
    SIGNAL.astype("<i2").tofile(tmp_path / "new.dat")
    write_table(tmp_path / "new.csv", SIGNAL)
    for name in ("new.dat", "new.csv"):
        found = signal_of(tmp_path / name, binary={"dtype": "int16", "channels": 2})
        assert np.array_equal(found, SIGNAL)
