"""One key for all the code that anything in the cache depends on."""

import os
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from emgx.execution.cache import checksum, key_of
from emgx.execution.plugins import plugin_versions

_LIBRARIES = (
    "numpy", "scipy", "scikit-learn", "pandas", "h5py", "PyWavelets", "skops", "matplotlib",
    "edfio", "charset-normalizer", "bioread", "python-calamine", "pyxdf", "wfdb",
)  # fmt: skip


def code_version() -> str:
    """Changes with any file of emgx, any library's version, any plug-in and the user's table."""
    # The user's table of muscles decides which channels are EMG, and the gait loader's labels.
    muscles = Path(os.environ.get("EMGX_MUSCLES", ""))
    additions = plugin_versions(), muscles.is_file() and checksum(muscles)
    return key_of(package_checksum(Path(__file__).parents[1]), library_versions(), additions)


@cache
def library_versions() -> dict[str, str]:
    """Of those that are installed."""
    versions = {}
    for name in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return versions


@cache
def package_checksum(package: Path) -> str:
    files = (path for path in sorted(package.rglob("*")) if "__pycache__" not in path.parts)
    return key_of([checksum(path) for path in files if path.is_file()])
