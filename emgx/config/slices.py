"""The part of a config that each stage is given. A slice is also that stage's cache key."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from emgx.datasets.loader import SubjectFiles
from emgx.datasets.loading import Sources, find_sources_and_notices
from emgx.datasets.settings import Dataset, locate
from emgx.runtime.frontend import Frontend


@dataclass(frozen=True)
class Extraction:
    """What the features depend on. `folder` is where the config lies, for relative paths.

    `arrays` are recordings that a program gave in place of files.
    """

    dataset: Dataset
    frontend: Frontend
    folder: Path
    arrays: Sequence[SubjectFiles] = ()

    def sources(self, data_folder: Path | None) -> Sources:
        """Each chosen subject's files or arrays. `data_folder` is one more place to look in."""
        if self.arrays:
            return Sources(Path(), list(self.arrays), [])
        root = locate(self.dataset, self.folder, data_folder)
        return find_sources_and_notices(self.dataset, root)

    def for_one_subject(self) -> "Extraction":
        """This slice without the settings that only say where the subjects are."""
        return replace(self, dataset=self.dataset.for_one_subject(), folder=Path(), arrays=())
