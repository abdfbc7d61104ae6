"""What a loader is, and the registry of loaders."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from emgx.core.registry import Registry
from emgx.core.values import LabelledRecording

ONLY_SESSION = "1"


@dataclass(frozen=True)
class SubjectFiles:
    """One subject's input. `root` is the data set's folder or file; `rest` is the rest label."""

    subject: str
    root: Path
    files: tuple[Path, ...]
    rest: str | None


class Loader(Protocol):
    """A class whose keyword-only parameters are its keys in a config's `dataset` section.

    Traits, given when it is registered:
        citation: whom to cite for the data.
        rest: the label that is rest, unless the config names another.
        rest_by_path: the same, as a function of the options and the path.
        simulated: True if the data is made up; such a loader needs no path.
        ready_features: True if each sample is a row of features, and each channel a feature.
        labels_muscles: True if a class is a muscle, which works only in part of its trial.
        envelope: a function of the options; True if the signal is already rectified.
    """

    def find(self, root: Path) -> dict[str, list[Path]]:
        """Every file that each subject's recordings depend on. Their contents key the cache.

        The subjects' names have `composed` accents, as the names in a config have.
        """

    def load(self, source: SubjectFiles) -> Iterable[LabelledRecording]:
        """One subject's recordings, in a fixed order."""


LOADERS = Registry("loader", "emgx.datasets.loaders")
