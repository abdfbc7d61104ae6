"""One subject's features in the cache: how they get there, and how they are read back."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from emgx.core.errors import EmgxError
from emgx.core.notices import Notice
from emgx.core.values import FeatureTable, LabelledRecording
from emgx.datasets.label_changes import Changes
from emgx.datasets.rest_inside import RestInside
from emgx.execution.cache import Cache, Entry
from emgx.experiment.extract.job import SubjectJob
from emgx.experiment.extract.rows import ROW_ARRAYS, SubjectRows
from emgx.experiment.extract.subject import extract_subject
from emgx.experiment.extract.summary import SubjectSummary
from emgx.signal.channel_set import ChannelSet


def is_cached(cache: Cache, job: SubjectJob) -> bool:
    return all(map(cache.has, [job.rows_key, *job.feature_keys]))


def store_features(task: tuple[Cache, Sequence[SubjectJob]]) -> list[EmgxError | None]:
    """Do jobs that share their files. One job's mistake does not stop the others."""
    cache, jobs = task
    recordings = jobs[0].recordings()
    errors: list[EmgxError | None] = []
    for job in jobs:
        try:
            _extract_missing(cache, job, recordings)
        except EmgxError as error:
            errors.append(error)
        else:
            errors.append(None)
    return errors


def load_summary(cache: Cache, job: SubjectJob) -> SubjectSummary:
    return _summary(_entry(cache, job, job.rows_key, ())[0])


def load_rows(cache: Cache, jobs: Sequence[SubjectJob]) -> pd.DataFrame:
    entries = (_entry(cache, job, job.rows_key, [*ROW_ARRAYS, "targets"]) for job in jobs)
    parts = [SubjectRows(_summary(facts), arrays).table() for facts, arrays in entries]
    return pd.concat(parts, ignore_index=True)


def load_table(cache: Cache, jobs: Sequence[SubjectJob], columns: list[str]) -> FeatureTable:
    """The features of one subject, or of several pooled."""
    rows = load_rows(cache, jobs)
    matrix = np.empty((len(rows), len(columns)))
    top = 0
    for job in jobs:
        left = 0
        for key in job.feature_keys:
            block = _entry(cache, job, key, ["matrix"])[1]["matrix"]
            matrix[top : top + len(block), left : left + block.shape[1]] = block
            left += block.shape[1]
        assert left == len(columns)
        top += len(block)
    return FeatureTable(matrix, columns, rows)


def _entry(cache: Cache, job: SubjectJob, key: str, arrays: Sequence[str]) -> Entry:
    """An entry may have been damaged, or trimmed away by another run; then it is built again."""
    return cache.get(key, arrays) or _extract_missing(cache, job, job.recordings(), key)[key]


def _extract_missing(
    cache: Cache, job: SubjectJob, recordings: Sequence[LabelledRecording], wanted: str = ""
) -> dict[str, Entry]:
    keys = [key for key in job.feature_keys if key == wanted or not cache.has(key)]
    if not keys and wanted != job.rows_key and cache.has(job.rows_key):
        return {}
    features = dict(zip(job.feature_keys, job.frontend.features, strict=False))
    # A table of ready features has one key, and no feature to name for it.
    only = None if keys and not features else [features[key] for key in keys]
    extracted = extract_subject(job.extraction, recordings, job.channel_set, only)
    rows = extracted.rows
    entries: dict[str, Entry] = {job.rows_key: (_facts(rows.summary), rows.arrays)}
    for key, matrix in zip(keys, extracted.matrices, strict=True):
        entries[key] = None, {"matrix": matrix}
    for key, (facts, arrays) in entries.items():
        cache.put(key, facts, arrays)
    return entries


def _facts(summary: SubjectSummary) -> dict[str, Any]:
    channel_set = summary.channel_set and asdict(summary.channel_set)
    return vars(summary) | {"channel_set": channel_set, "trials": summary.trials.to_dict("list")}


def _summary(facts: dict[str, Any]) -> SubjectSummary:
    restored = {
        "channel_set": facts["channel_set"] and ChannelSet(**facts["channel_set"]),
        "trials": pd.DataFrame(facts["trials"]),
        "notices": [Notice(*notice) for notice in facts["notices"]],
        "changes": Changes(*facts["changes"]),
        "rest_inside": RestInside(*facts["rest_inside"]),
    }
    return SubjectSummary(**facts | restored)
