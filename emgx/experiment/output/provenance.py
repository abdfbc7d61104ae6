"""What a result was made from: the contents of `config.yaml` and `run.json`."""

import json
import platform
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from emgx.config.settings import Config
from emgx.core.notices import Notice, grouped
from emgx.core.references import bibtex
from emgx.core.version import __version__
from emgx.execution.cache import key_of
from emgx.execution.code_version import code_version, library_versions
from emgx.execution.plugins import plugin_files
from emgx.experiment.stages import Run, ScoredRun
from emgx.features.registry import FEATURES
from emgx.models.registry import REDUCERS
from emgx.runtime.smoothing import SMOOTHERS
from emgx.signal.filters import FILTERS

FORMAT_VERSION = 1

_CASES_RECORDED = 1000


def full_config(run: Run) -> dict[str, Any]:
    """Every default filled in, and the data's path in full, so that it runs from anywhere."""
    config = run.config.as_config() | _steps_in_full(run)
    if run.config.dataset.path is not None:
        config["dataset"]["path"] = str(run.features.inputs.root)
    return config


def _steps_in_full(run: Run) -> dict[str, Any]:
    """Kept in the cache, since asking scikit-learn for its defaults means importing it."""
    steps, cache = run.config.steps, run.features.cache
    key = key_of(code_version(), steps)
    if entry := cache.get(key):
        return entry[0]
    written = steps.in_full().as_config()
    cache.put(key, written, {})
    return written


def experiment_key(run: Run) -> str:
    """Equal for two commands whose files describe the same experiment."""
    features = [job.feature_keys for job in run.features.inputs.jobs]
    # The full config stands for the steps, and is the same with or without their defaults.
    method = replace(run.config.method, candidates=())
    return key_of(full_config(run), features, method, run.config.postprocess)


def environment() -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "versions": {
            "emgx": __version__,
            "python": platform.python_version(),
            **library_versions(),
        },
        "plugins": [path.name for path in plugin_files()],
    }


def run_record(
    run: Run, stage: str, notices: Sequence[Notice], leaky: bool | None
) -> dict[str, Any]:
    """`leaky` is None before the evaluate stage."""
    dataset = run.config.dataset
    return {
        **environment(),
        "name": run.config.name,
        "stage": stage,
        "seed": run.config.method.seed,
        "simulated": bool(dataset.trait("simulated")),
        "leaky": leaky,
        "cite": dataset.trait("citation"),
        "rate": run.features.rate,
        "channels": run.features.channel_set.channels,
        "window": run.features.window_text,
        "trials": len(run.features.trials),
        "skipped_trials": int((run.features.trials["windows"] == 0).sum()),
        "warnings": grouped(notices, _CASES_RECORDED),
        "inputs": run.features.inputs.checksums,
    }


def sweep_record(
    name: str, results: Sequence[ScoredRun], notices: Sequence[Notice], remarks: list[str]
) -> dict[str, Any]:
    datasets = [each.config.dataset for each in results]
    inputs = [each.features.inputs for each in results]
    return {
        **environment(),
        "name": name,
        "stage": "sweep",
        "seed": results[0].config.method.seed,
        "simulated": any(dataset.trait("simulated") for dataset in datasets),
        "leaky": any(each.leaky for each in results),
        "cite": " ".join(dict.fromkeys(each.trait("citation") or "" for each in datasets)).strip(),
        "remarks": remarks,
        "warnings": grouped(notices, _CASES_RECORDED),
        "inputs": {
            f"{each.root.name}/{file}": mark
            for each in inputs
            for file, mark in each.checksums.items()
        },
    }


def references(configs: Sequence[Config]) -> str:
    """The BibTeX of the data and the methods that these configs use."""
    texts = ["Pedregosa et al. 2011"]
    for config in configs:
        used = [(FEATURES, config.frontend.features), (FILTERS, config.frontend.preprocess)]
        used.append((SMOOTHERS, config.postprocess))
        for steps in (candidate.steps for candidate in config.method.candidates):
            used += [(REDUCERS, steps.reducers), (steps.registry, (steps.classifier,))]
        texts.append(config.dataset.trait("citation") or "")
        texts += [registry[each.name].description for registry, chain in used for each in chain]
    return bibtex(texts)


def as_json(record: dict[str, Any]) -> str:
    return json.dumps(record, indent=2, ensure_ascii=False) + "\n"
