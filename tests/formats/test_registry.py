"""A new format is one module in a package."""

import subprocess
import sys
from pathlib import Path

MODULE = """
import numpy as np
from emgx.formats.raw_table import RawTable
from emgx.formats.registry import reader

@reader(".toy")
def parse_toy(path, options):
    return [RawTable.of_matrix(path, "Toy", np.fromfile(path, "u1")[:, None], rate=50)]
"""
PROGRAM = """
import sys
import emgx.formats.binary
emgx.formats.binary.__path__.append(sys.argv[1])
from emgx.formats.reading import SUFFIXES, read
heavy = {"bioread", "edfio", "h5py", "python_calamine", "pyxdf", "scipy.io", "wfdb"}
print(read(sys.argv[1] + "/a.toy").signal.sum(), ".toy" in SUFFIXES, heavy & set(sys.modules))
"""


def test_a_module_is_found_unlisted_and_no_library_is_imported_early(tmp_path):
    (tmp_path / "toy.py").write_text(MODULE)
    (tmp_path / "a.toy").write_bytes(b"\1\2\4")
    command = [sys.executable, "-c", PROGRAM, str(tmp_path)]
    printed = subprocess.check_output(command, cwd=Path(__file__).parents[2], text=True)
    assert printed == "7.0 True set()\n"
