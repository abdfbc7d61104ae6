"""Finds the data for each experiment of a study, and says what that data is."""

from dataclasses import dataclass

from emgx.config.settings import Config, load_config
from emgx.core.errors import SettingError
from emgx.core.text import counted
from emgx.datasets.download.public import PUBLIC_DATA
from emgx.datasets.folders import name_below, visible_files
from emgx.datasets.loading import find_sources
from emgx.datasets.settings import MissingData, locate
from emgx.execution.workspace import Workspace
from emgx.report.tables import SIMULATED
from emgx.studies.definition import Source


@dataclass(frozen=True)
class Found:
    """An experiment whose data is there. `stand_in` says why it is not the paper's, if so."""

    source: Source
    config: Config
    subjects: int
    checksums: dict[str, str]
    stand_in: str

    @property
    def description(self) -> str:
        dataset = self.config.dataset
        if dataset.trait("simulated"):
            return "simulated"
        text = str(dataset.path)
        if self.subjects > 1:
            text += f", {counted(self.subjects, 'subject')}"
        return f"{text} (stand-in)" if self.stand_in else text

    @property
    def caveat(self) -> str:
        if self.config.dataset.trait("simulated"):
            return SIMULATED
        return f"STAND-IN: {self.stand_in}" if self.stand_in else ""


@dataclass(frozen=True)
class Absent:
    """An experiment with no data. `description` is the command that fetches it."""

    description: str

    @property
    def caveat(self) -> str:
        return f"There is no data; get it with: {self.description}."


def find_data(sources: list[Source], workspace: Workspace) -> Found | Absent:
    """The first source with data. The last one is public, or ships with emgx."""
    for source in sources:
        config = load_config(source.path, source.set)
        if found := _found(source, config, workspace):
            return found
    names = {data.folder: name for name, data in PUBLIC_DATA.items()}
    chosen = f" --subjects {','.join(config.dataset.subjects)}" if config.dataset.subjects else ""
    return Absent(f"emgx fetch {names[str(config.dataset.path)]}{chosen}")


def _found(source: Source, config: Config, workspace: Workspace) -> Found | None:
    dataset = config.dataset
    try:
        root = locate(dataset, config.document.folder, workspace.data)
    except MissingData:
        return None
    if dataset.path and not visible_files(root):
        return None
    try:
        subjects = find_sources(dataset, root)
    except SettingError as error:
        if error.key != ("dataset", "subjects"):
            raise
        return None  # a mean over some of the subjects would pass for the study's figure
    sums = workspace.checksums(path for subject in subjects for path in subject.files)
    stand_in = source.stand_in
    if source.files not in (None, len(sums)):
        stand_in = f"{counted(len(sums), 'file')} in place of the paper's {source.files}."
    checksums = {f"{root.name}/{name_below(root, path)}": mark for path, mark in sums.items()}
    return Found(source, config, len(subjects), checksums, stand_in)
