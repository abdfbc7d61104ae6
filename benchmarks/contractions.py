"""Scores the relabelling steps, and NeuroKit2, against the onsets that Ninapro's authors corrected.

Each recording is cut into a take for each movement. A take is given to emgx as a subject of its
own, so that no step learns anything from another take.
"""

import json
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.io import loadmat

import emgx

RATES = {"db1": 100, "db5": 200}
ROWS = {
    "cue": "samples that agree: the cue itself",
    "aligned": "the same, after `align_to_onsets`",
    "found": "the same, with no cue and no count",
    "count given": "takes with the right count, when it is given",
    "count found": "takes with the right count, when it is not",
}


class Take(NamedTuple):
    """`cue` and `truth` say for each sample whether it is the movement."""

    emg: np.ndarray
    cue: np.ndarray
    truth: np.ndarray

    @property
    def count(self) -> int:
        return int(np.count_nonzero(np.diff(self.cue, prepend=False) & self.cue))


def takes_of(folder: Path) -> Iterator[Take]:
    """A take ends half-way between one movement's last sample and the next movement's first."""
    for path in sorted(folder.rglob("*_E1*.mat")):
        file = loadmat(path, variable_names=["emg", "stimulus", "restimulus"])
        cue, truth = file["stimulus"].ravel(), file["restimulus"].ravel()
        spans = [np.flatnonzero((cue == each) | (truth == each)) for each in np.unique(cue)[1:]]
        middles = [(first[-1] + second[0]) // 2 for first, second in pairwise(spans)]
        for start, stop in pairwise([max(spans[0][0] - 200, 0), *middles, len(cue)]):
            yield Take(file["emg"][start:stop], cue[start:stop] > 0, truth[start:stop] > 0)


def emgx_scores(takes: list[Take], rate: int) -> dict[str, float]:
    """Each of ROWS, in percent."""
    with tempfile.TemporaryDirectory() as folder:
        for number, take in enumerate(takes):
            np.savez(Path(folder, f"{number}_move.npz"), emg=take.emg, cue=take.cue.astype(int))
        files = {"loader": "files", "path": folder, "rate": rate, "variable": "emg", "rest": "0"}
        named = files | {"pattern": "{subject}_{label}.npz"}
        cued = files | {"pattern": "{subject}_move.npz", "label_column": "cue"}
        [count] = {take.count for take in takes}
        aligned = _movements(cued, "align_to_onsets")
        found = _movements(named, "find_contractions")
        counted = _movements(named, {"find_contractions": {"count": count}})
    scores = {
        "cue": np.mean([np.mean(take.cue == take.truth) for take in takes]),
        "aligned": np.mean(list(map(_agreement, takes, aligned))),
        "found": np.mean(list(map(_agreement, takes, found))),
        "count given": np.mean([len(spans) == count for spans in counted]),
        "count found": np.mean([len(spans) == count for spans in found]),
    }
    return {name: 100 * float(share) for name, share in scores.items()}


def _movements(dataset: dict, step: str | dict) -> list[list[tuple[int, int]]]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        loaded = emgx.load_dataset(dataset | {"relabel": [step]})
    return [[trial[:2] for trial in each.trials if trial.label != "0"] for each in loaded]


def _agreement(take: Take, spans: list) -> float:
    moving = np.zeros(len(take.truth), dtype=bool)
    for start, stop in spans:
        moving[start:stop] = True
    return float(np.mean(moving == take.truth))


def neurokit_scores(python: Path, takes: list[Take], rate: int) -> dict[str, tuple[float, str]]:
    """For each row that NeuroKit2 can fill, its best score and the settings that gave it."""
    with tempfile.TemporaryDirectory() as folder:
        np.savez(signals := Path(folder, "takes.npz"), *(take.emg for take in takes))
        script = Path(__file__).with_name("contractions_neurokit.py")
        command = [python, script, signals, str(rate)]
        tried = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    right = {
        name: [len(spans) == take.count for take, spans in zip(takes, found, strict=True)]
        for name, found in tried.items()
    }
    agree = {name: list(map(_agreement, takes, found)) for name, found in tried.items()}
    best = {
        row: max((100 * float(np.mean(each)), name) for name, each in scores.items())
        for row, scores in (("found", agree), ("count found", right))
    }
    # It takes no count, but a user could try settings on each take until the count fits.
    reached = 100 * float(np.any(list(right.values()), axis=0).mean())
    return best | {"count given": (reached, "any of the settings, chosen for each take")}


def rest_called_movement(folder: Path) -> dict[str, dict[str, float]]:
    """For `myo-readings` with its labels taken out: by step and subject, the percentage of windows.

    The model is the one that `emgx init` proposes, trained on session 1. It is asked about the file
    of rest of session 2.
    """
    with tempfile.TemporaryDirectory() as name, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        bare, config = Path(name, "bare"), Path(name, "config.yaml")
        for path in folder.rglob("*.txt"):
            (bare / path.parent.name).mkdir(parents=True, exist_ok=True)
            rows = (row.rpartition(",")[0] for row in path.read_text().split())
            (bare / path.parent.name / path.name).write_text("\n".join(rows) + "\n")
        init = [sys.executable, "-m", "emgx", "init", bare, "--rate", "200", "--out", config]
        subprocess.run(init, check=True, capture_output=True)
        shares: dict[str, dict[str, float]] = {}
        for step, changes in {"as written": {}, "no step": {"dataset.relabel": "none"}}.items():
            changes |= {"dataset.sessions": [1], "evaluation.split": "blocks"}
            result = emgx.run(config, overrides=changes, out=Path(name, step), report=False)
            for subject in result.errors["subject"]:
                model = emgx.load_model(result.out / "models" / f"{subject}.skops")
                decided = model.predict(bare / f"{subject}-2" / "0.txt", rate=200)["predicted"]
                shares.setdefault(step, {})[subject] = 100 * float(np.mean(decided != "0"))
    return shares


def compare_contractions(neurokit_python: Path, data_folder: Path) -> str:
    cells: dict[str, list[str]] = {row: [] for row in ROWS}
    notes = []
    for name, rate in RATES.items():
        takes = list(takes_of(data_folder / "ninapro" / name))
        ours, theirs = emgx_scores(takes, rate), neurokit_scores(neurokit_python, takes, rate)
        for row in ROWS:
            cells[row] += [f"{ours[row]:.1f}", f"{theirs[row][0]:.1f}" if row in theirs else ""]
        notes += [f"- {name}, {len(takes)} takes, {row}: {how}" for row, (_, how) in theirs.items()]
    if (readings := data_folder / "labs" / "myo-readings").exists():
        for step, shares in rest_called_movement(readings).items():
            figures = " and ".join(f"{share:.1f}%" for share in shares.values())
            notes.append(f"\nmyo-readings, {step}: {figures} of the rest is called a movement.")
    return "\n".join([
        "| percent | DB1: emgx | NeuroKit2 | DB5: emgx | NeuroKit2 |",
        "|---|--:|--:|--:|--:|",
        *(f"| {ROWS[row]} | {' | '.join(each)} |" for row, each in cells.items()),
        "\nNeuroKit2's best settings:\n",
        *notes,
    ])  # fmt: skip
