"""The subjects that one split divides: one alone, or all of them pooled."""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from emgx.core.registry import Choice
from emgx.core.text import subject_called
from emgx.evaluation.method import Method
from emgx.execution.cache import Cache, fields_of, key_of
from emgx.experiment.extract.job import SubjectJob
from emgx.experiment.extract.stage import StoredFeatures
from emgx.experiment.extract.storage import load_rows
from emgx.experiment.fit.folds import naming_group, split_together
from emgx.signal.channel_set import ChannelSet

MODEL = "model"

_REPEATS_IN_A_TASK = 5

# What one cache entry holds: the final model, some folds by number, or (None) every fold.
Part = str | range | None


@dataclass(frozen=True)
class Group:
    """All that fitting depends on. It is small, so that it can be sent to a worker."""

    cache: Cache
    jobs: tuple[SubjectJob, ...]
    method: Method
    postprocess: tuple[Choice, ...]
    channel_set: ChannelSet
    rate: float | None
    columns: list[str]

    @property
    def is_pooled(self) -> bool:
        return bool(self.method.protocol.trait("pooled"))

    @property
    def name(self) -> str:
        return "pooled" if self.is_pooled else self.jobs[0].source.subject

    @property
    def title(self) -> str:
        return self.name if self.is_pooled else subject_called(self.name)

    def rows(self) -> pd.DataFrame:
        return load_rows(self.cache, self.jobs)

    @cached_property
    def fold_parts(self) -> list[Part]:
        """Pooled folds are shared out among the workers, since there is only one group."""
        protocol = self.method.protocol
        if not self.is_pooled:
            return [None]
        count = len(protocol.fold_names(self.rows(), self.method.seed))
        step = _REPEATS_IN_A_TASK if protocol.trait("repeated") else 1
        return [range(first, first + step) for first in range(0, count, step)]

    def key(self, part: Part) -> str:
        """The key of a part in the cache. It holds every field that is not replaced here."""
        if part == MODEL:
            return key_of(self._fields_in_keys, MODEL)
        return key_of(self._folds_key, part and list(part))

    def reducer_key(self, part: Part) -> str:
        """Equal for parts that have one table and one reducer, and so suit one worker.

        Nothing is stored under this key.
        """
        steps, method = self.method.candidates[0].steps, self.method
        if not steps.reducers:
            return self.key(part)
        tables = [job.feature_keys for job in self.jobs]
        rows = method.protocol, method.seed, str(part)
        return key_of(tables, self.channel_set, rows, steps.scalers, steps.reducers)

    def named_in_errors(self) -> AbstractContextManager[None]:
        return naming_group(self.method, self.jobs[0].source.subject)

    @property
    def _fields_in_keys(self) -> dict[str, Any]:
        return fields_of(self) | {"cache": None, "jobs": [job.feature_keys for job in self.jobs]}

    @cached_property
    def _folds_key(self) -> str:
        # Predictions are stored before smoothing. The channel set names the first subject's file,
        # so with it in the key, another choice of subjects would fit every subject again.
        unused = {"postprocess": None, "channel_set": self.channel_set.channels}
        return key_of(self._fields_in_keys | unused)


def groups_of(
    features: StoredFeatures, method: Method, postprocess: tuple[Choice, ...]
) -> list[Group]:
    shared = method, postprocess, features.channel_set, features.rate, features.columns
    jobs = {job.source.subject: job for job in features.jobs}
    return [Group(features.cache, each, *shared) for each in split_together(method, jobs)]
