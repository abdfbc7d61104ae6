"""The values that a regressor is to predict for each window: those at its last sample."""

from collections.abc import Sequence

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.notices import Notice
from emgx.core.text import counted, listing
from emgx.core.values import Floats, LabelledRecording, Recording
from emgx.signal.windows import Placement


class WindowTargets:
    """Gathers them over one subject's recordings. Where the task is classes, there are none."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self.notices: list[Notice] = []
        self._origin = ""
        self._parts: list[Floats] = []

    def add(self, labelled: LabelledRecording, filtered: Recording, windows: Placement) -> None:
        if (targets := labelled.targets) is None:
            return
        self.names, self._origin = self.names or targets.channels, self._origin or labelled.name
        check_same_targets(targets.channels, labelled.name, self.names, self._origin)
        # The filters may have changed the rate.
        samples = (windows.last + 1) * len(targets.signal) // len(filtered.signal) - 1
        self._parts.append(values := targets.signal[np.maximum(samples, 0)])
        if missing := int((~np.isfinite(values)).any(axis=1).sum()):
            case = f"{counted(missing, 'window')} in {labelled.name}"
            topic = "Windows that lack a target value were dropped"
            self.notices.append(Notice(topic, case, code="missing_target"))

    def values(self) -> Floats:
        return np.vstack(self._parts) if self._parts else np.empty((0, 0))


def check_same_targets(names: Sequence[str], of: str, first: Sequence[str], origin: str) -> None:
    if list(names) != list(first):
        raise EmgxError(
            f"{of} has the targets {listing(names, 6)}, but {origin} has {listing(first, 6)}; "
            "name those that all files share in dataset.targets"
        )
