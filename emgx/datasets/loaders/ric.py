"""Recordings in the layout of the Rehabilitation Institute of Chicago's tutorial."""

from collections.abc import Iterator
from dataclasses import dataclass

from emgx.core.units import Hertz
from emgx.core.values import LabelledRecording
from emgx.datasets.folder_loader import FolderLoader
from emgx.datasets.labelling import Labeller
from emgx.datasets.loader import LOADERS, SubjectFiles
from emgx.datasets.loaders.ninapro import Stimulus, choose_stimulus
from emgx.datasets.patterns import published_layout
from emgx.formats.reading import ReadOptions, read_take

MOVEMENTS = (
    "rest",
    "wrist flexion",
    "wrist extension",
    "wrist pronation",
    "wrist supination",
    "radial deviation",
    "ulnar deviation",
    "hand open",
    "cylindrical grasp",
    "key grasp",
    "fine pinch grasp",
)


@LOADERS.register("ric", rest="rest")
@dataclass(frozen=True, kw_only=True)
class Ric(FolderLoader):
    """The RIC tutorial's layout: a MAT file for each subject, with `emg` and a label vector.

    The labels 0 to 10 become rest, wrist flexion, wrist extension, wrist pronation, wrist
    supination, radial deviation, ulnar deviation, hand open, cylindrical grasp, key grasp and fine
    pinch grasp. A movement's repetitions are its contractions, counted from 1.

    Options:
        labels: restimulus (corrected onsets) or stimulus (the cue). By default, restimulus where a
            file has it.
        rate: the sampling rate.
    """

    labels: Stimulus | None = None
    rate: Hertz = 1000.0

    layout = published_layout("AB043.mat", r"(?P<subject>[^/]+)\.mat")

    def load(self, source: SubjectFiles) -> Iterator[LabelledRecording]:
        [path] = source.files
        stimulus = choose_stimulus(path, self.labels)
        take = read_take(path, ReadOptions(self.rate, "emg", columns=[stimulus]))
        names = {str(number): name for number, name in enumerate(MOVEMENTS)}
        yield Labeller(source).label(path, take.recording, take.columns[0], names=names)
