"""What one subject's features depend on, and their keys in the cache.

A key is made from the whole job, so a new setting is part of it with no change here. A setting is
kept out of a key by clearing it, and the work then cannot see that setting either.
"""

from dataclasses import dataclass, replace
from functools import cached_property

from emgx.config.slices import Extraction
from emgx.core.registry import Choice
from emgx.core.values import LabelledRecording
from emgx.datasets.loader import SubjectFiles
from emgx.datasets.loading import load_subject
from emgx.datasets.settings import Dataset
from emgx.execution.cache import fields_of, key_of
from emgx.runtime.frontend import Frontend
from emgx.signal.channel_set import ChannelSet


@dataclass(frozen=True)
class SubjectJob:
    """`source_key` stands for `source` in every key: its content, and the code that reads it.

    `extraction` is the slice that `Extraction.for_one_subject` gives. `channel_set` is set where
    this subject must be made to agree with the others.
    """

    source: SubjectFiles
    source_key: str
    extraction: Extraction
    channel_set: ChannelSet | None = None

    @property
    def dataset(self) -> Dataset:
        return self.extraction.dataset

    @property
    def frontend(self) -> Frontend:
        return self.extraction.frontend

    def recordings(self) -> list[LabelledRecording]:
        return load_subject(self.dataset, self.source)

    @cached_property
    def recordings_key(self) -> str:
        """Equal for jobs that load the same recordings, which are then read once for them all."""
        return key_of(self.source_key, self.dataset.for_loading())

    @cached_property
    def rows_key(self) -> str:
        return self._key_with(features=())

    @cached_property
    def feature_keys(self) -> list[str]:
        """Each feature is kept apart, so that sets which overlap share their work."""
        keys = [self._key_with(features=(feature,)) for feature in self.frontend.features]
        return keys or [key_of(self.rows_key, "ready features")]

    def _key_with(self, features: tuple[Choice, ...]) -> str:
        extraction = replace(self.extraction, frontend=replace(self.frontend, features=features))
        return key_of(fields_of(self) | {"source": None, "extraction": extraction})
