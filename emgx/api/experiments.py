"""Runs, sweeps and data sets, from Python."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from emgx.api.results import Result, SweepResult
from emgx.config.document import open_document, plain
from emgx.config.settings import Config, ConfigSource, load_config, parse_config
from emgx.config.slices import Extraction
from emgx.core.errors import under
from emgx.core.notices import Notice, grouped, warn
from emgx.core.options import option_defaults
from emgx.core.values import LabelledRecording
from emgx.datasets.label_changes import with_chosen_origin
from emgx.datasets.loader import LOADERS
from emgx.datasets.loaders.in_memory import Given, by_subject
from emgx.datasets.loading import load_subject
from emgx.datasets.selection import check_names, names_present
from emgx.datasets.settings import parse_dataset
from emgx.execution.plugins import load_plugins
from emgx.execution.workspace import open_workspace
from emgx.experiment.extract.rows import RowBuilder
from emgx.experiment.run import run_stages
from emgx.experiment.stages import ScoredRun
from emgx.experiment.sweep import run_sweep, with_varied
from emgx.runtime.frontend import parse_frontend
from emgx.signal.channel_set import channel_sets_to_follow

Folder = str | os.PathLike[str]


def run(
    config: ConfigSource,
    *,
    recordings: Iterable[Given] | None = None,
    out: Folder | None = None,
    data: Folder | None = None,
    overrides: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    report: bool = True,
) -> Result:
    """Do what `emgx run` does. `config` is the path of a YAML file, or a dict like one.

    `overrides` sets dotted keys, as `--set` does. Without `report`, nothing is drawn.

    `recordings` takes the place of the config's loader and path. Each is a dict of `subject`,
    `signal` (samples × channels), `rate`, `label` and `repetition`, as a plug-in loader returns,
    or one of those that `load_dataset` gives.

    Examples:
        >>> changes = {"classifier": "qda"}
        >>> result = emgx.run("configs/simulated.yaml", overrides=changes, report=False)
        >>> result.errors["subject"].tolist()
        ['1', '2', '3', '4']
    """
    load_plugins()
    if recordings is None:
        checked = load_config(config, plain(overrides))
    else:
        checked = _on_arrays(config, plain(overrides) or {}, list(recordings))
    with open_workspace(data=data, jobs=jobs) as workspace:
        outcome = run_stages(checked, workspace, out=Path(out) if out else None, draw=report)
    assert isinstance(outcome.run, ScoredRun)
    scores, warnings = outcome.run.scores, _told(outcome.notices)
    tables = scores.summary, scores.errors, scores.confusion
    return Result(*tables, warnings, outcome.out, _run=outcome.run)


def sweep(
    config: ConfigSource,
    vary: Mapping[str, Iterable[Any]] | None = None,
    *,
    out: Folder | None = None,
    data: Folder | None = None,
    jobs: int | None = None,
    report: bool = True,
) -> SweepResult:
    """Do what `emgx sweep` does. `vary` adds to the config's `sweep` section.

    Examples:
        >>> vary = {"classifier": ["lda", "qda"]}
        >>> ranked = emgx.sweep("configs/simulated.yaml", vary, report=False)
        >>> ranked.summary["rank"].tolist()
        [1, 2]
    """
    load_plugins()
    document = with_varied(open_document(config), plain(vary or {}), "vary")
    with open_workspace(data=data, jobs=jobs) as workspace:
        found, folder = run_sweep(document, workspace, out=Path(out) if out else None, draw=report)
    warnings = _told(found.notices)
    return SweepResult(
        found.summary, found.errors, found.remarks, warnings, folder, _table=found.table
    )


def load_dataset(
    dataset: str | Mapping[str, Any], *, data: Folder | None = None
) -> list[LabelledRecording]:
    """The labelled recordings of a config's `dataset` section, as a run would use them.

    Each has `name`, `subject`, `session`, `conditions`, `trials` (start, stop, label,
    repetition), `targets`, and `recording`, which is what `emgx.read` gives. The trials are those
    after `rename` and `relabel`.

    Examples:
        >>> first, *others = emgx.load_dataset({"loader": "simulated", "n_subjects": 1})
        >>> first.subject, len(first.trials), first.recording.signal.shape
        ('1', 1, (2000, 4))
    """
    load_plugins()
    with under("dataset"):
        checked = parse_dataset(plain(dataset), seed=0, rate=None)
    ready = bool(checked.trait("ready_features"))
    # Which columns count as EMG depends on whether there are features, but not on which.
    written = {} if ready else {"window": 1, "features": "mav"}
    frontend = parse_frontend(written, checked.gaps, ready_features=ready)
    sources = Extraction(checked, frontend, Path()).sources(Path(data) if data else None)
    loaded = [load_subject(checked, source) for source in sources.subjects]
    alone = [RowBuilder(recordings, checked.selection, frontend, None) for recordings in loaded]
    for builder in alone:
        next(builder.chosen(), None)  # the channels are chosen before the first recording
    found: list[LabelledRecording] = []
    notices = list(sources.notices)
    to_follow = channel_sets_to_follow([builder.channel_set for builder in alone])
    for recordings, own, common in zip(loaded, alone, to_follow, strict=True):
        builder = RowBuilder(recordings, checked.selection, frontend, common or own.channel_set)
        found += (with_chosen_origin(each, checked.selection) for each in builder.chosen())
        notices += builder.notices
    check_names(replace(checked, rest=None), [names_present(each) for each in loaded])
    _told(notices)
    return found


def _on_arrays(source: ConfigSource, overrides: Mapping[str, Any], given: list[Given]) -> Config:
    """The config with the arrays in place of its loader. What selects among them stays."""
    import joblib

    document = open_document(source).changed(overrides, "overrides")
    section = document.section("dataset")
    written = {k.casefold(): v for k, v in section.items()} if isinstance(section, dict) else {}
    loader = LOADERS[str(written["loader"])] if "loader" in written else None
    dropped = {"loader", "path", *(option_defaults(loader.target) if loader else ())}
    kept = {key: value for key, value in written.items() if key not in dropped}
    if loader and "rest" in loader.traits:
        kept.setdefault("rest", loader.traits["rest"])
    kept |= {"loader": "in_memory", "checksum": joblib.hash(given, "sha1")}
    config = parse_config(document.changed({"dataset": kept}, "recordings"))
    dataset = config.dataset
    return replace(config, arrays=by_subject(given, dataset.stated_rest, dataset.subjects))


def _told(notices: Iterable[Notice]) -> list[str]:
    messages = grouped(notices)
    for message in messages:
        warn(message)
    return messages
