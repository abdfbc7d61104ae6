"""The steps of `dataset.relabel`, which correct a subject's labels after they are read."""

from collections.abc import Sequence
from dataclasses import dataclass

from emgx.core.registry import Registry
from emgx.core.values import LabelledRecording


@dataclass(frozen=True)
class Subject:
    """All that a step may see. `channels` and `sessions` are those that the config chooses."""

    recordings: Sequence[LabelledRecording]
    rest: str | None
    channels: Sequence[int | str] | None = None
    sessions: Sequence[str] | None = None


# A step takes a Subject, and gives its recordings with new trials. Traits:
#   finds_rest: it goes by the EMG, and may add the class `dataset.rest`.
#   leaves_no_rest: after it, a run need not look for rest inside the movements.
#   words: a function from its options to a sentence for the methods paragraph.
RELABELLING = Registry("relabelling step", "emgx.datasets.relabelling")

# The codes of the warnings that name a take in which a step may have gone wrong, and of the others.
DOUBTFUL_TAKES = (
    "contraction_count",
    "no_rest_found",
    "burst_in_hold",
    "little_kept",
    "no_reaction",
)
RELABELLING_WARNINGS = (*DOUBTFUL_TAKES, "class_like_rest", "trials_lost")
