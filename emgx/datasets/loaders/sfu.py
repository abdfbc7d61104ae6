"""The Simon Fraser University wrist recording."""

from collections.abc import Iterator
from dataclasses import dataclass

from emgx.core.values import LabelledRecording
from emgx.datasets.citations import SFU
from emgx.datasets.folder_loader import FolderLoader
from emgx.datasets.labelling import Labeller
from emgx.datasets.loader import LOADERS, SubjectFiles
from emgx.datasets.patterns import published_layout
from emgx.formats.reading import ReadOptions, read_take

RATE = 1000.0
VARIABLES = {"train": ("xTrain", "yTrain"), "test": ("xTest", "yTest")}


@LOADERS.register("sfu", citation=SFU)
@dataclass(frozen=True, kw_only=True)
class Sfu(FolderLoader):
    """The SFU recording: five wrist classes, eight channels at 1 kHz, in parts train and test.

    The one MAT file holds xTrain, yTrain, xTest and yTest. It is made of shuffled blocks of 200
    samples, and each run of a label counts as a repetition. The parts count as sessions, though
    nothing says that they were separate sittings.
    """

    layout = published_layout("semgExcerciseRand.mat", r"[^/]+\.mat")

    def load(self, source: SubjectFiles) -> Iterator[LabelledRecording]:
        labeller, [path] = Labeller(source), source.files
        for session, (signal, column) in VARIABLES.items():
            take = read_take(path, ReadOptions(RATE, signal, columns=[column]))
            recording, [labels] = take.recording, take.columns
            yield labeller.label(path, recording, labels, session=session, part=session)
