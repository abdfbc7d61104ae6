"""From a `dataset` section to labelled recordings. Every part of emgx loads data through here."""

from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path

from emgx.core.errors import EmgxError, SettingError, under
from emgx.core.notices import Notice
from emgx.core.text import natural_sorted, unknown
from emgx.core.values import LabelledRecording, Origin, Trial
from emgx.datasets.loader import LOADERS, Loader, SubjectFiles
from emgx.datasets.relabelling import RELABELLING, Subject
from emgx.datasets.settings import Dataset
from emgx.datasets.trials import merged, rests_with_their_movements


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
    return _relabelled(dataset, list(LOADERS.call(dataset.loader).load(source)))


def _relabelled(dataset: Dataset, recordings: list[LabelledRecording]) -> list[LabelledRecording]:
    """The recordings after `dataset.rename` and `dataset.relabel`.

    A program may hand back what `load_dataset` gave it, so the same changes are never made twice.
    """
    if not (dataset.rename or dataset.relabel):
        return recordings
    steps = repr(dataset.relabel) if dataset.relabel else ""
    done = {each.origin.steps if each.origin else "" for each in recordings}
    if steps and done - {""} and done != {steps}:
        raise SettingError(
            "some of these recordings are already relabelled in another way; load them without "
            "relabel, or remove this key",
            ("dataset", "relabel"),
        )
    recordings = [_renamed(each, dataset, steps) for each in recordings]
    if done == {steps}:
        return recordings
    chosen = dataset.selection
    for index, step in enumerate(dataset.relabel):
        subject = Subject(recordings, dataset.rest, chosen.channels, chosen.sessions)
        # What can go wrong in a step that reads the signal is the files or dataset.channels.
        reads_signal = "finds_rest" in RELABELLING[step.name].traits
        with nullcontext() if reads_signal else under("dataset", "relabel", index, step.name):
            recordings = list(RELABELLING.call(step, subject))
    return recordings


def _renamed(labelled: LabelledRecording, dataset: Dataset, steps: str) -> LabelledRecording:
    """With the new names, and with the origin that the steps will start from."""
    names, labels = dataset.rename, frozenset(trial.label for trial in labelled.trials)
    origin = labelled.origin or Origin(labels, labelled.trials, "", "")
    origin = origin._replace(steps=origin.steps or steps)
    if not names or origin.rename == repr(names):
        return replace(labelled, origin=origin)
    former_rests = {label for label in labels if names.get(label, label) == dataset.rest}

    def renamed(trials: tuple[Trial, ...]) -> tuple[Trial, ...]:
        named = [trial._replace(label=names.get(trial.label, trial.label)) for trial in trials]
        # The loader knew only one of the labels that are now rest.
        if former_rests - {dataset.stated_rest} and labels - former_rests:
            named = merged(rests_with_their_movements(named, dataset.rest))
        return tuple(named)

    origin = Origin(labels, renamed(origin.trials), repr(names), origin.steps)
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
