"""Gait recordings, in which the class is the muscle."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.text import listing
from emgx.core.units import Hertz
from emgx.core.values import Floats, LabelledRecording, Recording, Trial
from emgx.datasets.fields import Fields
from emgx.datasets.folder_loader import FolderLoader
from emgx.datasets.folders import name_below
from emgx.datasets.labelling import as_repetition, with_warning
from emgx.datasets.loader import LOADERS, ONLY_SESSION, SubjectFiles
from emgx.datasets.pattern_language import ANY_FOLDERS
from emgx.datasets.patterns import FileLayout, pattern_layout
from emgx.formats.channels import describe_channels
from emgx.formats.reading import read
from emgx.signal.strides import strides

_STRIDE_NEEDS = "a stride needs two foot strikes on the side that a channel names"
_USUAL_LAYOUT = FileLayout(
    "a format that emgx reads",
    (
        # The UCI lower-limb set, in which 1Nmar.txt and 1Amar.txt are two people.
        ANY_FOLDERS + r"(?P<subject>\d+[NA])(?P<session>mar|pie|sen)\.txt",
        # subject/session/…/file, where the session of a folder such as crouch3_r1 is crouch.
        rf"(?:(?P<subject>[^/]+)/(?:(?P<session>[^/]+?)(?:\d+_r\d+)?/{ANY_FOLDERS})?)?[^/]+",
    ),
)


@LOADERS.register("gait", labels_muscles=True)
@dataclass(frozen=True, kw_only=True)
class Gait(FolderLoader):
    """Each EMG channel of a walk as a one-channel trial, labelled with its muscle.

    The repetition is the file, so one walk never lands on both sides of a split. Left and right
    share a label. A channel whose muscle cannot be told from its name is left out, with a warning.

    Options:
        pattern: the files' names below the path, with {subject}, {session} and {repetition}. By
            default the first folder is the subject and the second the session; files outside any
            folder are one subject.
        rate: the sampling rate, where the files do not state it.
        strides: true to cut a trial for each stride, between the foot strikes of a channel's side.
    """

    pattern: str | None = None
    rate: Hertz | None = None
    strides: bool = False

    def __post_init__(self) -> None:
        _layout(self.pattern)

    @property
    def layout(self) -> FileLayout:
        return _layout(self.pattern)

    def load(self, source: SubjectFiles) -> Iterator[LabelledRecording]:
        for path, fields in self.named_files(source):
            yield from self._muscles(source, path, fields)

    def _muscles(
        self, source: SubjectFiles, path: Path, fields: Fields
    ) -> Iterator[LabelledRecording]:
        walk, file = read(path, rate=self.rate), name_below(source.root, path)
        session = fields.get("session", ONLY_SESSION)
        # Without its suffix, a walk and its export in another format are one repetition.
        repetition = as_repetition(fields.get("repetition", file.removesuffix(path.suffix)))
        muscles, left_out = [], []
        for index, info in enumerate(describe_channels(walk)):
            if info.is_emg and info.muscle and _varies(walk.signal[:, index]):
                muscles.append((index, info.muscle, info.side))
            elif info.is_emg:
                left_out.append(walk.channels[index])
        if not muscles:
            raise EmgxError(
                f"{path} has no EMG channel that names a muscle (it has {listing(walk.channels)}); "
                "leave the file out with dataset.pattern, or add its labels to the muscle table"
            )
        spans = {
            side: strides(walk, side) if self.strides else [(0, len(walk.signal))]
            for _, _, side in muscles
        }
        if not any(spans.values()):
            note = f"Walks with no stride are left out, as {_STRIDE_NEEDS}"
            dropped = with_warning(_channel(walk, muscles[0][0]), "no_stride", note)
            yield LabelledRecording(file, dropped, source.subject, session, ())
            return
        if left_out:
            # The channels that are kept carry this warning, so it has to name its own place.
            note = "Channels of no known muscle, or flat, are left out"
            walk = with_warning(walk, "channels_left_out", note, f"{file} ({listing(left_out)})")
        for index, muscle, side in muscles:
            channel = _channel(walk, index)
            if not spans[side]:
                note = f"Channels with no stride are left out, as {_STRIDE_NEEDS}"
                channel = with_warning(channel, "no_stride", note)
            trials = tuple(Trial(start, stop, muscle, repetition) for start, stop in spans[side])
            name = f"{file}:{walk.channels[index]}"
            yield LabelledRecording(name, channel, source.subject, session, trials)


def _channel(walk: Recording, index: int) -> Recording:
    return replace(
        walk, signal=walk.signal[:, [index]], channels=["emg"], units=[walk.units[index]]
    )


def _layout(pattern: str | None) -> FileLayout:
    if pattern is None:
        return _USUAL_LAYOUT
    return pattern_layout(pattern, ("subject", "session", "repetition"))


def _varies(samples: Floats) -> bool:
    present = samples[~np.isnan(samples)]
    return bool(present.size and np.ptp(present) > 0)
