import gc
import os
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

from emgx.datasets.loader import LOADERS, SubjectFiles
from emgx.formats.reading import parsed_once

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    for item in items:
        if "real_data" in item.fixturenames:
            item.add_marker(pytest.mark.real_data)


def pytest_collection_finish():
    """The libraries and the tests last to the end, so searching them for garbage is wasted."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def real_data():
    """The folder of real recordings. A test that asks for it is skipped where there is none."""
    folder = os.environ.get("EMGX_TEST_DATA")
    if not folder:
        pytest.skip("set EMGX_TEST_DATA to the folder of real recordings")
    return Path(folder).resolve()


@pytest.fixture(scope="session", autouse=True)
def real_files_are_parsed_once():
    """Many tests use the same real files, which never change."""
    folder = os.environ.get("EMGX_TEST_DATA")
    with parsed_once(Path(folder).resolve()) if folder else nullcontext():
        yield


@pytest.fixture(autouse=True)
def private_folders(tmp_path, monkeypatch):
    """Keeps each test away from the user's cache, data and results."""
    monkeypatch.setenv("EMGX_CACHE", str(tmp_path / ".cache"))
    monkeypatch.delenv("EMGX_DATA", raising=False)
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def one_core(monkeypatch):
    """The other cores run other tests. A test of the workers asks for them with `jobs`."""
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")


@pytest.fixture(autouse=True)
def seeded():
    """An estimator that is given no seed draws from NumPy's global state."""
    np.random.seed(0)  # noqa: NPY002


@pytest.fixture
def load():
    """Every recording that a loader gives, with its options checked as in a config."""

    def load_all(name, root=Path(), *, rest=None, **options):
        loader = LOADERS.call(LOADERS.choose({name: options}))
        rest = rest or LOADERS[name].traits.get("rest")
        return [
            recording
            for subject, files in loader.find(root).items()
            for recording in loader.load(SubjectFiles(subject, root, tuple(files), rest))
        ]

    return load_all


@pytest.fixture
def study(tmp_path):
    """Writes a folder of files with these names: the text given, or else two channels of noise."""

    def write(names, text=None):
        rng = np.random.default_rng(0)
        for name in names:
            path = tmp_path / "study" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            if text is None:
                np.savetxt(path, rng.normal(size=(400, 2)), fmt="%.4f", delimiter=",")
            else:
                path.write_text(text)
        return tmp_path / "study"

    return write
