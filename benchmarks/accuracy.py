"""Scores the recommended recipe, and LibEMG on the same windows, filter and splits.

LibEMG's best is picked on the test data, which favours it.
"""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from subprocess import PIPE, Popen
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

import emgx
from emgx.config.settings import load_config
from emgx.core.values import Array, targets_of
from emgx.execution.workspace import open_workspace
from emgx.experiment.extract.rows import RowBuilder
from emgx.experiment.extract.storage import load_rows
from emgx.experiment.stages import batch_of, extract

CONFIGS = Path(__file__).parents[1] / "configs" / "recommended"
DATA_SETS = ["khushaba", "3dc", "ninapro-db5", "ninapro-db1"]
SMOOTHED = {"postprocess": {"majority_vote": {"decisions": 14}}}

Subject = dict[str, Array]


def compare_accuracy(libemg_python: str | Path, data_folder: str | Path) -> str:
    """Run the whole comparison, and give its tables as Markdown."""
    ours = {name: recipe_summary(name, data_folder) for name in DATA_SETS}
    smoothed = recipe_summary("khushaba", data_folder, SMOOTHED)
    with libemg_scorer(libemg_python) as score:
        theirs = {name: pd.DataFrame(map(score, subjects(name, data_folder))) for name in DATA_SETS}
    means = pd.DataFrame({name: table.mean() for name, table in theirs.items()})
    return "\n".join([
        "Accuracy on the test data, in percent: per window, unsmoothed, the mean over subjects.",
        "",
        "| data | subjects | emgx (95% interval) | LibEMG's best | which is |",
        "|---|--:|--:|--:|---|",
        *(
            f"| `{name}` | {len(theirs[name])} | {_with_interval(ours[name])} "
            f"| {means[name].max():.1f} | {means[name].idxmax()} |"
            for name in DATA_SETS
        ),
        "",
        f"With a majority vote over {smoothed['span_ms']:g} ms, restarted at each trial, "
        f"`khushaba` gives {_with_interval(smoothed)}; never restarted, it gives "
        f"{smoothed['no_restart_accuracy']:.1f}.",
        "",
        "LibEMG's feature groups, given the rate and standardised. The SVM is "
        "scikit-learn's default, with an RBF kernel.",
        "",
        f"| group, classifier | {' | '.join(f'`{name}`' for name in DATA_SETS)} |",
        "|---|" + "--:|" * len(DATA_SETS),
        *(
            f"| {method} | {' | '.join(f'{value:.1f}' for value in row)} |".replace("nan", "–")
            for method, row in means.iterrows()
        ),
    ])  # fmt: skip


def recipe_summary(
    name: str, data_folder: str | Path, overrides: dict[str, object] | None = None
) -> pd.Series:
    with TemporaryDirectory() as out:
        config = CONFIGS / f"{name}.yaml"
        result = emgx.run(config, out=out, data=data_folder, overrides=overrides, report=False)
    return result.summary.iloc[0]


def subjects(name: str, data_folder: str | Path) -> Iterator[Subject]:
    """The very windows, labels and split that emgx uses. Windows are row × channel × sample."""
    config = load_config(CONFIGS / f"{name}.yaml")
    with open_workspace(data=data_folder) as workspace:
        [run] = extract(batch_of([config]), workspace).all()
    for job in run.features.jobs:
        rows = load_rows(run.features.cache, [job])
        [fold] = config.method.protocol.folds(rows, config.method.seed)
        length = rows["last_sample"].iloc[0] - rows["first_sample"].iloc[0] + 1
        chosen = RowBuilder(
            job.recordings(), job.dataset.selection, job.frontend, job.channel_set
        ).chosen()
        prepared = [job.frontend.prepare(each.recording, each.trials) for each in chosen]
        windows = [
            sliding_window_view(filtered.signal, length, axis=0)[placement.first]
            for filtered, placement in prepared
        ]
        yield {
            "rate": np.array(prepared[0][0].rate),
            "windows": np.concatenate(windows),
            "labels": pd.factorize(rows["label"])[0],
            "targets": rows[list(targets_of(rows).values())].to_numpy(dtype=float),
            "train": fold.train,
            "test": fold.test,
        }


@contextmanager
def libemg_scorer(
    python: str | Path, *arguments: str, script: str = "accuracy_libemg.py"
) -> Iterator[Callable[[Subject], dict[str, float]]]:
    """Start LibEMG once, in its own Python, and score subjects in it."""
    command = [python, Path(__file__).with_name(script), *arguments]
    with (
        TemporaryDirectory() as folder,
        Popen(command, stdin=PIPE, stdout=PIPE, text=True) as worker,
    ):

        def score(subject: Subject) -> dict[str, float]:
            assert worker.stdin and worker.stdout
            path = Path(folder, "subject.npz")
            np.savez(path, **subject)
            print(path, file=worker.stdin, flush=True)
            answer = worker.stdout.readline()
            if not answer:
                raise SystemExit(f"LibEMG failed in {python}; its error is above")
            return json.loads(answer)

        yield score


def _with_interval(summary: pd.Series) -> str:
    return f"{summary['accuracy']:.1f} ({summary['ci_low']:.1f}–{summary['ci_high']:.1f})"
