"""Any change to any field of a slice changes its key. A new field needs no change here."""

from dataclasses import dataclass, fields, is_dataclass, replace
from pathlib import Path

import pytest

from emgx.config.settings import load_config
from emgx.core.registry import Choice
from emgx.datasets.settings import Dataset
from emgx.execution.workspace import open_workspace
from emgx.experiment import stages
from emgx.experiment.extract.job import SubjectJob
from emgx.experiment.fit.group import MODEL
from emgx.experiment.output.provenance import experiment_key
from tests.support import evaluated, small, write_study

# These only say which subjects there are, and where. `ring` belongs to the method.
NOT_OF_ONE_SUBJECT = {"folder", "arrays", "dataset.path", "dataset.subjects", "dataset.ring"}
AFTER_LOADING = ("dataset.selection", "dataset.gaps", "frontend")


def changes(value, path=""):
    """Copies of `value` that differ from it in one place, each with the name of that place."""
    if is_dataclass(value):
        for field in fields(value):
            for place, new in changes(getattr(value, field.name), f"{path}.{field.name}"):
                yield place.lstrip("."), replace(value, **{field.name: new})
    elif isinstance(value, dict):
        yield path, value | {"changed": 1}
        for key, item in value.items():
            yield from ((place, value | {key: new}) for place, new in changes(item, path))
    elif isinstance(value, list | tuple):
        yield path, (*value, Choice("trim", {}) if path.endswith("relabel") else "changed")
        for at, item in enumerate(value):
            for place, new in changes(item, path):
                yield place, (*value[:at], new, *value[at + 1 :])
    else:
        yield path, Path("changed") if isinstance(value, Path) else f"changed {value}"


@pytest.fixture
def run():
    config = load_config(small(preprocess="rectify", reducer="pca", postprocess="majority_vote"))
    with open_workspace(jobs=1) as workspace:
        return stages.extract(stages.batch_of([config]), workspace).all()[0]


def job_of(run, extraction):
    job = run.features.jobs[0]
    return SubjectJob(job.source, job.source_key, extraction.for_one_subject())


def test_every_field_of_the_extraction_is_in_a_subjects_keys(run):
    before = run.features.jobs[0]
    places = set()
    for place, extraction in changes(run.config.extraction):
        after, matters = job_of(run, extraction), place not in NOT_OF_ONE_SUBJECT
        is_feature = place.startswith("frontend.features")
        assert (after.feature_keys != before.feature_keys) == matters, place
        assert (after.rows_key != before.rows_key) == (matters and not is_feature), place
        reads_again = matters and not place.startswith(AFTER_LOADING)
        assert (after.recordings_key != before.recordings_key) == reads_again, place
        places.add(place)
    assert places > {*NOT_OF_ONE_SUBJECT, "dataset.rest", "frontend.window.length"}


def test_every_field_of_a_group_is_in_its_keys(run):
    before = run.groups[0]
    for field in fields(before):
        if field.name in ("cache", "jobs"):
            continue
        for place, value in changes(getattr(before, field.name), field.name):
            after = replace(before, **{field.name: value})
            assert after.key(MODEL) != before.key(MODEL), place
            only_saved = field.name in ("postprocess", "channel_set")
            matters = not only_saved or place == "channel_set.channels"
            assert (after.key(None) != before.key(None)) == matters, place


def test_a_field_that_is_added_to_the_dataset_is_in_every_key(run):
    @dataclass(frozen=True)
    class Extended(Dataset):
        added: str = ""

    def keys(step):
        dataset = Extended(**vars(run.config.dataset), added=step)
        job = job_of(run, replace(run.config.extraction, dataset=dataset))
        inputs = replace(run.features.inputs, jobs=[job])
        changed = replace(run, features=replace(run.features, jobs=[job], inputs=inputs))
        fitted = changed.groups[0].key(None), changed.groups[0].key(MODEL)
        return {
            job.recordings_key,
            job.rows_key,
            *job.feature_keys,
            *fitted,
            experiment_key(changed),
        }

    assert keys("trim").isdisjoint(keys("shift"))


def test_other_subjects_and_a_moved_folder_compute_nothing_again(tmp_path, work):
    config = write_study(tmp_path / "here")
    evaluated(config)
    (tmp_path / "here").rename(tmp_path / "there")
    work.clear()
    evaluated(config, **{"dataset.path": str(tmp_path / "there"), "dataset.subjects": [2]})
    assert not work


def test_configs_that_differ_after_the_loading_read_each_subject_once(work):
    differences = [{"dataset.channels": [1]}, {"dataset.gaps": "refuse"}, {"features": "rms"}]
    configs = [load_config(small(), each) for each in differences]
    with open_workspace(jobs=1) as workspace:
        stages.extract(stages.batch_of(configs), workspace).all()
    assert work["read"] == 2
