"""From a `dataset` section to labelled recordings. Every part of emgx loads data through here."""

from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path

from emgx.core.errors import EmgxError, SettingError, under
from emgx.core.notices import Notice
from emgx.core.text import natural_sorted, unknown
from emgx.core.values import LabelledRecording, Origin, Trial
from emgx.datasets.label_changes import as_stated
from emgx.datasets.loader import LOADERS, Loader, SubjectFiles
from emgx.datasets.relabelling import RELABELLING, Subject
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
    """All of one subject's recordings, read, renamed and relabelled, before any are selected."""
    dataset = dataset.for_loading()
    return relabelled(dataset, list(LOADERS.call(dataset.loader).load(source)))


def relabelled(dataset: Dataset, recordings: list[LabelledRecording]) -> list[LabelledRecording]:
    """The recordings after `dataset.rename` and `dataset.relabel`.

    A program may hand back what `load_dataset` gave it, so the same changes are never made twice.
    """
    applied = repr((dataset.rename, dataset.relabel))
    is_done = all(each.origin and each.origin.applied == applied for each in recordings)
    if is_done or not (dataset.rename or dataset.relabel):
        return recordings
    recordings = [_renamed(each, dataset.rename, applied) for each in recordings]
    for index, step in enumerate(dataset.relabel):
        subject = Subject(recordings, dataset.rest, dataset.selection.channels)
        # What can go wrong in a step that reads the signal is the files or dataset.channels.
        reads_signal = "finds_rest" in RELABELLING[step.name].traits
        with nullcontext() if reads_signal else under("dataset", "relabel", index, step.name):
            recordings = list(RELABELLING.call(step, subject))
    return recordings


def _renamed(labelled: LabelledRecording, names: dict[str, str], applied: str) -> LabelledRecording:
    def renamed(trials: tuple[Trial, ...]) -> tuple[Trial, ...]:
        return tuple(trial._replace(label=names.get(trial.label, trial.label)) for trial in trials)

    former = frozenset(trial.label for trial in labelled.trials)
    origin = Origin(former, renamed(as_stated(labelled).trials), applied)
    return replace(labelled, trials=renamed(labelled.trials), origin=origin)


def _chosen_subjects(loader: Loader, dataset: Dataset, root: Path) -> list[SubjectFiles]:
    found = loader.find(root)
    if not found:
        raise EmgxError(f"{root}: the {dataset.loader.name} loader found no recordings here")
    for subject in dataset.subjects or ():
        if subject not in found:
            problem = unknown("subject", subject, natural_sorted(found))
            raise SettingError(problem, ("dataset", "subjects"))
    chosen = natural_sorted(dataset.subjects or found)
    rest = dataset.stated_rest
    return [SubjectFiles(subject, root, tuple(found[subject]), rest) for subject in chosen]
