"""From a subject's recordings to its row facts and features. Nothing here uses the cache."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from emgx.config.slices import Extraction
from emgx.core.errors import naming
from emgx.core.registry import Choice
from emgx.core.units import WHOLE_TRIAL
from emgx.core.values import Floats, LabelledRecording
from emgx.datasets.label_changes import Changes, changes_in
from emgx.datasets.rest_inside import RestInside, rest_inside
from emgx.experiment.extract.rows import RowBuilder, SubjectRows
from emgx.signal.channel_set import ChannelSet, channel_sets_to_follow


@dataclass(frozen=True)
class Extracted:
    """`matrices` has a rows × columns matrix for each feature that was computed."""

    rows: SubjectRows
    matrices: list[Floats]


def extract_subject(
    extraction: Extraction,
    recordings: Sequence[LabelledRecording],
    channel_set: ChannelSet | None = None,
    only: Sequence[Choice] | None = None,
) -> Extracted:
    """Select, filter, window and extract. Without a `channel_set`, the subject chooses its own.

    `only` limits the features that are computed. If it is empty, only the row facts are made.
    """
    frontend = extraction.frontend
    computing = frontend if only is None else replace(frontend, features=tuple(only))
    # A table of ready features has no feature in its config, and gives one matrix.
    count = max(len(frontend.features), 1) if only is None else len(only)
    builder = RowBuilder(recordings, extraction.dataset.selection, frontend, channel_set)
    blocks: list[list[Floats]] = []
    for labelled in builder.chosen():
        with naming(labelled.name):
            filtered, windows = frontend.prepare(labelled.recording, labelled.trials)
        builder.add(labelled, filtered, windows)
        if count and windows.stretches:
            blocks.append(computing.extract(filtered, windows))
    rows = builder.finished(*_label_facts(extraction, recordings))
    # Each block is dropped once it is copied, so that memory holds the features only once.
    parts = ([block.pop(0) for block in blocks] for _ in range(count))
    return Extracted(rows, [np.concatenate(each or [np.empty((0, 0))]) for each in parts])


def extract_subjects(
    extraction: Extraction,
    subjects: Sequence[Sequence[LabelledRecording]],
    only: Sequence[Choice] | None = None,
) -> list[Extracted]:
    """`extract_subject` for each subject's recordings, with one set of channels for them all."""
    extraction = extraction.for_one_subject()
    alone = [extract_subject(extraction, recordings, None, only) for recordings in subjects]
    to_follow = channel_sets_to_follow([each.rows.summary.channel_set for each in alone])
    return [
        extract_subject(extraction, recordings, channel_set, only) if channel_set else own
        for recordings, own, channel_set in zip(subjects, alone, to_follow, strict=True)
    ]


def row_facts(
    extraction: Extraction, subjects: Sequence[Sequence[LabelledRecording]]
) -> list[SubjectRows]:
    """The facts about each subject's windows. No feature is computed."""
    return [each.rows for each in extract_subjects(extraction, subjects, only=())]


def _label_facts(
    extraction: Extraction, recordings: Sequence[LabelledRecording]
) -> tuple[Changes, RestInside]:
    """What the relabelling changed, and how much rest is still labelled as a movement."""
    dataset = extraction.dataset
    changes = changes_in(recordings, dataset.selection)
    # With one decision for each trial, no window of rest is scored as the movement.
    is_needless = extraction.frontend.window.length == WHOLE_TRIAL or dataset.has_step(
        "leaves_no_rest"
    )
    return changes, RestInside() if is_needless else rest_inside(recordings, dataset)
