"""Scores adaptation to a new person, day or placement, and LibEMG on the same windows.

LibEMG does not adapt. It is trained on the source, or on the labelled calibration alone, and its
best feature group and classifier are picked on the test data, which favours it.

    python benchmarks/adaptation.py DATA_FOLDER [LIBEMG_PYTHON [GROUP ...]]
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import yaml
from accuracy import Subject, libemg_scorer
from numpy.lib.stride_tricks import sliding_window_view

import emgx
from emgx.config.settings import load_config
from emgx.evaluation.calibration import tested_sessions
from emgx.execution.workspace import open_workspace
from emgx.experiment.extract.rows import RowBuilder
from emgx.experiment.extract.storage import load_rows
from emgx.experiment.stages import batch_of, extract

CONFIGS = Path(__file__).parents[1] / "configs" / "adaptation"
# `emgx init` writes these same steps for the Myo's 8 channels.
RECIPE = yaml.safe_load((CONFIGS.parent / "recommended" / "3dc.yaml").read_text(encoding="utf-8"))
MYO = {"loader": "files", "rate": 200, "ring": True}
NEW_PEOPLE = [
    f"EvaluationDataset/{name}" for name in ("Female0", *(f"Male{n}" for n in range(0, 15, 2)))
]
LATER_DAYS = [str(day) for day in range(2, 11)]


class Shift(NamedTuple):
    """What changes in the shipped configs. Only the sessions in `scored` count."""

    settings: dict[str, Any]
    calibration: dict[str, Any]
    scored: list[str]


SHIFTS = {
    "myo": Shift(
        {
            "dataset": MYO
            | {
                "path": "shift/myo",
                "pattern": "{subject:**}/{session}/classe_{repetition*7+label}.dat",
                "binary": {"dtype": "int16", "channels": 8},
            },
            "window.increment": "200ms",
            "evaluation.split": {"subjects": {"test": NEW_PEOPLE}},
        },
        {"sessions": ["training0"], "repetitions": [0]},
        ["Test0", "Test1"],
    ),
    "3dc": Shift(
        {
            "dataset": {"loader": "3dc", "path": "3dc", "ring": True},
            "window.increment": "200ms",
            "evaluation.split": "leave_one_subject_out",
        },
        {"sessions": ["train"], "repetitions": [0]},
        ["test"],
    ),
    "ciil": Shift(
        {}, {"sessions": ["trial_1"], "repetitions": [0]}, ["trial_2", "trial_3", "trial_4"]
    ),
    "kanoga": Shift(
        {
            "dataset": MYO
            | {
                "path": "shift/kanoga",
                "pattern": "sub{subject}/day{session}/D{session}M{label}T{repetition}.csv",
            },
            "evaluation.split": {"sessions": {"train": ["1"], "test": LATER_DAYS}},
        },
        {"repetitions": [1]},
        LATER_DAYS,
    ),
}
NOTHING, UNLABELLED, LABELLED = "nothing", "one repetition, no labels", "one repetition, labelled"
# What is given, the row's name, the config (`recipe` is `labelled` with the recipe's steps),
# and `adapt`.
OURS = [
    (NOTHING, "emgx's recipe", "recipe", "none"),
    (NOTHING, "emgx, no adaptation", "labelled", "none"),
    (NOTHING, "emgx, on the stream", "stream", "auto"),
    (UNLABELLED, "emgx", "unlabelled", "auto"),
    (LABELLED, "emgx's recipe, on it alone", "recipe", "calibration_only"),
    (LABELLED, "emgx, on it alone", "labelled", "calibration_only"),
    (LABELLED, "emgx", "labelled", "auto"),
]


def compare_adaptation(libemg_python: str | Path | None, data: str | Path, *groups: str) -> str:
    """Run the whole comparison, and give its table as Markdown."""
    rows = {}
    for given, name, config, adapt in OURS:
        rows[given, name] = [by_subject(each, config, adapt, data).mean() for each in SHIFTS]
    if libemg_python:
        with libemg_scorer(libemg_python, *groups) as score:
            for given, name in (
                (NOTHING, "LibEMG's best"),
                (LABELLED, "LibEMG's best, on it alone"),
            ):
                rows[given, name] = [
                    pd.DataFrame(map(score, tasks(each, data, alone=given == LABELLED)))
                    .mean()
                    .max()
                    for each in SHIFTS
                ]
    order = [NOTHING, UNLABELLED, LABELLED]
    lines = [
        f"| {given} | {name} | {' | '.join(f'{each:.1f}' for each in rows[given, name])} |"
        for given, name in sorted(rows, key=lambda key: (order.index(key[0]), "emgx" in key[1]))
    ]
    heading = f"| given from the target | | {' | '.join(f'`{name}`' for name in SHIFTS)} |"
    return "\n".join([heading, "|---|---|" + "--:|" * len(SHIFTS), *lines])


def overrides(name: str, config: str) -> dict[str, Any]:
    shift = SHIFTS[name]
    if config == "stream":
        return shift.settings
    calibration = shift.calibration | {"labels": config == "labelled"}
    return shift.settings | {"evaluation.calibration": calibration}


def by_subject(name: str, config: str, adapt: str, data: str | Path) -> pd.Series:
    settings = {"adapt": adapt}
    if config == "recipe":
        config = "labelled"
        settings |= {key: RECIPE[key] for key in ("preprocess", "features", "classifier")}
    settings |= overrides(name, config)
    with TemporaryDirectory() as out:
        path = CONFIGS / f"{config}.yaml"
        rows = emgx.run(path, out=out, data=data, overrides=settings, report=False).predictions
    rows = rows[rows["session"].isin(SHIFTS[name].scored)]
    return 100 * (rows["predicted"] == rows["label"]).groupby(rows["subject"]).mean()


def tasks(name: str, data: str | Path, *, alone: bool) -> Iterator[Subject]:
    """The very windows that emgx is tested on, with the source's or the calibration's."""
    config = load_config(CONFIGS / "labelled.yaml", overrides(name, "labelled"))
    protocol = config.method.protocol
    with open_workspace(data=data) as workspace:
        [run] = extract(batch_of([config]), workspace).all()
    jobs = run.features.jobs
    for group in [jobs] if protocol.trait("pooled") else [[job] for job in jobs]:
        rows = load_rows(run.features.cache, group)
        windows = np.concatenate([each for job in group for each in _windows(job)])
        labels = pd.factorize(rows["label"])[0]
        for fold in protocol.folds(rows, config.method.seed):
            scored = fold.test & rows["session"].isin(SHIFTS[name].scored).to_numpy()
            tests = [own for *_, own in tested_sessions(rows, scored)] if alone else [scored]
            for test in (np.arange(len(rows))[each] for each in tests):
                train = np.flatnonzero(
                    protocol.calibration.windows(rows, test) if alone else fold.train
                )
                used = np.concatenate([train, test])
                trained = np.arange(len(used)) < len(train)
                yield {
                    "rate": np.array(run.features.rate),
                    "windows": windows[used],
                    "labels": labels[used],
                    "train": trained,
                    "test": ~trained,
                }


def _windows(job: Any) -> Iterator[np.ndarray]:
    for each in RowBuilder(
        job.recordings(), job.dataset.selection, job.frontend, job.channel_set
    ).chosen():
        filtered, placement = job.frontend.prepare(each.recording, each.trials)
        length = placement.last[0] - placement.first[0] + 1
        yield sliding_window_view(filtered.signal, length, axis=0)[placement.first]


if __name__ == "__main__":
    python = sys.argv[2] if len(sys.argv) > 2 else None
    print(compare_adaptation(python, sys.argv[1], *sys.argv[3:]))
