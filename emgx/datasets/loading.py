"""From a `dataset` section to labelled recordings. Every part of emgx loads data through here."""

from dataclasses import dataclass
from pathlib import Path

from emgx.core.errors import EmgxError, SettingError
from emgx.core.notices import Notice
from emgx.core.text import natural_sorted, unknown
from emgx.core.values import LabelledRecording
from emgx.datasets.loader import LOADERS, Loader, SubjectFiles
from emgx.datasets.settings import Dataset


@dataclass(frozen=True)
class Sources:
    """The files of each chosen subject. `notices` names the files below `root` that are unused."""

    root: Path
    subjects: list[SubjectFiles]
    notices: list[Notice]


def find_sources(dataset: Dataset, root: Path) -> list[SubjectFiles]:
    """The files of each chosen subject, with the subjects in natural order."""
    return _chosen_subjects(LOADERS.call(dataset.loader), dataset, root)


def find_sources_and_notices(dataset: Dataset, root: Path) -> Sources:
    """As `find_sources`, with the loader's warnings about the same search of the folder."""
    loader = LOADERS.call(dataset.loader)
    subjects = _chosen_subjects(loader, dataset, root)
    return Sources(root, subjects, list(loader.notices(root)) if hasattr(loader, "notices") else [])


def load_subject(dataset: Dataset, source: SubjectFiles) -> list[LabelledRecording]:
    """All of one subject's recordings, with their final labels, before any are selected.

    A step that changes the labels belongs here, after the loader. Its setting is a field of
    `Dataset`, and is therefore part of every cache key.
    """
    dataset = dataset.for_loading()
    return list(LOADERS.call(dataset.loader).load(source))


def _chosen_subjects(loader: Loader, dataset: Dataset, root: Path) -> list[SubjectFiles]:
    found = loader.find(root)
    if not found:
        raise EmgxError(f"{root}: the {dataset.loader.name} loader found no recordings here")
    for subject in dataset.subjects or ():
        if subject not in found:
            problem = unknown("subject", subject, natural_sorted(found))
            raise SettingError(problem, ("dataset", "subjects"))
    chosen = natural_sorted(dataset.subjects or found)
    return [SubjectFiles(subject, root, tuple(found[subject]), dataset.rest) for subject in chosen]
