"""Prints the tables of docs/benchmarks.md: `make benchmark`."""

import argparse
import os
import platform
from pathlib import Path

import search
from accuracy import compare_accuracy
from adaptation import compare_adaptation
from contractions import compare_contractions
from features import compare_features
from job import compare_jobs
from live import compare_live
from regression import compare_regression
from release import compare_checkouts
from scale import measure_scale

from emgx.datasets.settings import data_folders

PARTS = {
    "features": lambda libemg, data: compare_features(libemg),
    "job": compare_jobs,
    "live": lambda libemg, data: compare_live(libemg),
    "scale": lambda libemg, data: measure_scale(),
    "search": lambda libemg, data: search.markdown(),
    "accuracy": compare_accuracy,
    "adaptation": compare_adaptation,
    "regression": compare_regression,
    "contractions": compare_contractions,
}
NEED_DATA = {"regression", "job", "accuracy", "adaptation", "contractions"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("libemg_python", type=Path, help="the Python that has LibEMG")
    parser.add_argument(
        "--neurokit", type=Path, help="the Python that has NeuroKit2, if it is another one"
    )
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--beside", type=Path, help="also time another checkout of emgx")
    arguments = parser.parse_args()
    data = data_folders(None)[0].resolve()
    print(f"{platform.system()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in arguments.only:
        print(f"\n## {name.capitalize()}\n", flush=True)
        if name in NEED_DATA and not (data / "khushaba").exists():
            print(f"Skipped: no recordings in {data}. Run `make data`, or set EMGX_DATA.")
        else:
            peer = (name == "contractions" and arguments.neurokit) or arguments.libemg_python
            print(PARTS[name](peer.absolute(), data), flush=True)
    if arguments.beside:
        print("\n## Beside another checkout\n", flush=True)
        print(compare_checkouts(arguments.beside.resolve(), data))


if __name__ == "__main__":
    main()
