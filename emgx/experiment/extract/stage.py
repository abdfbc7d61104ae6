"""Puts every subject's features in the cache, for any number of configs at once."""

from dataclasses import dataclass, replace
from pathlib import Path

from emgx.config.slices import Extraction
from emgx.core.errors import EmgxError
from emgx.core.notices import Notice
from emgx.core.values import FeatureTable
from emgx.datasets.folders import name_below
from emgx.datasets.loader import SubjectFiles
from emgx.datasets.loading import Sources
from emgx.datasets.settings import Selection
from emgx.execution.batch import Batch
from emgx.execution.cache import Cache, fields_of, key_of
from emgx.execution.code_version import code_version
from emgx.execution.workspace import Workspace
from emgx.experiment.extract.job import SubjectJob
from emgx.experiment.extract.storage import is_cached, load_summary, load_table, store_features
from emgx.experiment.extract.summary import DataSummary, summarise
from emgx.signal.channel_set import channel_sets_to_follow


@dataclass(frozen=True)
class Inputs:
    """A config's files. `checksums` is keyed by each file's name below `root`."""

    root: Path
    checksums: dict[str, str]
    jobs: list[SubjectJob]
    notices: list[Notice]

    def check_apart_from(self, out: Path) -> None:
        """Loaders pass over results folders, so recordings in one would drop out of later runs."""
        folder = out.resolve()
        if self.root.resolve() in folder.parents and any(
            (self.root / name).resolve().is_relative_to(folder) for name in self.checksums
        ):
            raise EmgxError(f"{out} holds recordings of this data set; choose another with --out")


@dataclass(frozen=True)
class StoredFeatures(DataSummary):
    """Features that are in the cache. `jobs` holds the subjects that gave windows."""

    cache: Cache
    inputs: Inputs
    jobs: list[SubjectJob]

    def table(self, job: SubjectJob) -> FeatureTable:
        return load_table(self.cache, [job], self.columns)


def extract_all(
    batch: Batch[Extraction], workspace: Workspace, preload: str = ""
) -> Batch[StoredFeatures]:
    """Each subject's files are read once for all the configs, and only if a feature is missing.

    `preload` names a module to import meanwhile.
    """
    found: dict[str, Sources] = {}
    inputs = _fill_cache(
        batch.then(lambda each: _inputs(each, workspace, found)), workspace, preload
    )
    inputs = inputs.then(lambda each: _in_one_channel_set(each, workspace.cache))
    inputs = _fill_cache(inputs, workspace)
    return batch.beside(inputs).then(lambda pair: _stored(*pair, workspace.cache))


def _inputs(extraction: Extraction, workspace: Workspace, found: dict[str, Sources]) -> Inputs:
    # The selection applies after the loading, so configs that differ in it share one search.
    search = key_of(replace(extraction.dataset, selection=Selection()), extraction.folder)
    if search not in found:
        found[search] = extraction.sources(workspace.data)
    sources = found[search]

    sums = workspace.checksums(path for source in sources.subjects for path in source.files)
    names = {path: name_below(sources.root, path) for path in sums}
    code, own_slice = code_version(), extraction.for_one_subject()

    def source_key(source: SubjectFiles) -> str:
        # Files count by their content and their names below the root, so the folder may move.
        # Arrays count by the checksum in their loader's options.
        files = [(names[path], sums[path]) for path in source.files]
        return key_of(code, fields_of(source) | {"root": None, "files": files, "recordings": None})

    jobs = [SubjectJob(source, source_key(source), own_slice) for source in sources.subjects]
    return Inputs(sources.root, {names[path]: sums[path] for path in sums}, jobs, sources.notices)


def _fill_cache(batch: Batch[Inputs], workspace: Workspace, preload: str = "") -> Batch[Inputs]:
    def identity(job: SubjectJob) -> str:
        return " ".join(job.feature_keys)

    by_source: dict[str, dict[str, SubjectJob]] = {}
    for inputs in batch.values():
        for job in inputs.jobs:
            if not is_cached(workspace.cache, job):
                by_source.setdefault(job.recordings_key, {})[identity(job)] = job
    tasks = [(workspace.cache, list(jobs.values())) for jobs in by_source.values()]
    errors: dict[str, EmgxError] = {}
    outcomes = workspace.workers.map(store_features, tasks, "Extracting", preload)
    for (_, jobs), outcome in zip(tasks, outcomes, strict=True):
        each = [outcome] * len(jobs) if isinstance(outcome, EmgxError) else outcome
        errors |= {identity(job): error for job, error in zip(jobs, each, strict=True) if error}
        if errors and batch.is_single:
            break
    return batch.failing(lambda inputs: (errors.get(identity(job)) for job in inputs.jobs))


def _in_one_channel_set(inputs: Inputs, cache: Cache) -> Inputs:
    """A subject whose channels differ from the data set's, in order or unit, is done again."""
    own = [load_summary(cache, job).channel_set for job in inputs.jobs]
    jobs = [
        replace(job, channel_set=channel_set) if channel_set else job
        for job, channel_set in zip(inputs.jobs, channel_sets_to_follow(own), strict=True)
    ]
    return replace(inputs, jobs=jobs)


def _stored(extraction: Extraction, inputs: Inputs, cache: Cache) -> StoredFeatures:
    subjects = [load_summary(cache, job) for job in inputs.jobs]
    data = summarise(extraction, subjects)
    data.notices[:0] = inputs.notices
    jobs = [job for job, each in zip(inputs.jobs, subjects, strict=True) if each.longest_window]
    return StoredFeatures(**vars(data), cache=cache, inputs=inputs, jobs=jobs)
