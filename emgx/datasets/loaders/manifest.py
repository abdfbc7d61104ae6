"""Files that a table lists, whatever their names."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from pathlib import Path

from emgx.core.errors import EmgxError, SettingError, under
from emgx.core.notices import Notice
from emgx.core.values import LabelledRecording, Trial
from emgx.datasets.events import rate_for_times
from emgx.datasets.fields import (
    Fields,
    check_where_names,
    check_where_values,
    conditions_in,
    is_chosen,
)
from emgx.datasets.file_reading import FileReading
from emgx.datasets.folder_loader import naming_notices, where_notices
from emgx.datasets.folders import looks_like_data, name_below, visible_files
from emgx.datasets.labelling import Labeller, as_repetition, with_warning
from emgx.datasets.loader import LOADERS, SubjectFiles
from emgx.datasets.manifest_rows import Entry, read_manifest
from emgx.datasets.phases import TakesAndEvents, check_phases, with_repetitions
from emgx.datasets.takes import Take
from emgx.formats.memory import read_once
from emgx.formats.reading import variable_fields

_LONGEST_OVERRUN = 0.05


@LOADERS.register("manifest")
@dataclass(frozen=True, kw_only=True)
class Manifest(FileReading):
    """Your own files, listed in a CSV file with a row for each file or stretch of one.

    The path is that file. Its columns are path (from the manifest's folder), subject and label,
    and optionally session, repetition, start and stop (in seconds), and rate. Any other column is
    a condition.

    Options:
        rate: the sampling rate, where neither a file nor its row states it.
        label_column: as in `files`, in place of the manifest's label.
        repetition_column: as in `files`, in place of the manifest's repetition.
        variable: as in `files`.
        binary: as in `files`.
        transposed: as in `files`.
        labels: as in `files`, in place of the manifest's label.
        duration: as in `files`.
        phases: as in `files`.
        where: as in `files`.
        targets: as in `files`.
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        if "subject" in variable_fields(self.variable):
            raise SettingError("the manifest gives the subjects; use 'files'", ("variable",))

    def find(self, root: Path) -> dict[str, list[Path]]:
        by_subject = self._entries(root, afresh=True)
        found = [entry.fields for entries in by_subject.values() for entry in entries]
        with under("dataset"):
            inside = conditions_in(dict.fromkeys(variable_fields(self.variable), ""))
            check_where_names(self.where, [*conditions_in(found[0]), *inside])
        check_where_values(self.where, found)
        if self.phases:
            by_file = _by_file(entry for entries in by_subject.values() for entry in entries)
            check_phases(self.phases, (partial(self._read, root, rows) for rows in by_file))
        files = {subject: self._files(root, entries) for subject, entries in by_subject.items()}
        return {subject: [root, *paths] for subject, paths in files.items() if paths}

    def notices(self, root: Path) -> Iterator[Notice]:
        entries = [entry for own in self._entries(root).values() for entry in own]
        found = [entry.fields for entry in entries]
        yield from naming_notices(found)
        yield from where_notices(found, self.where)
        listed = {*replace(self, where=None)._files(root, entries), root}
        suffixes = {entry.path.suffix for entry in entries}
        folders = {entry.path.parent for entry in entries} - {root.parent}
        with suppress(EmgxError):  # a folder that cannot be listed holds none of the rows' files
            for folder in sorted(folders) or [root.parent]:
                for path in visible_files(folder):
                    if path.suffix in suffixes and path not in listed and looks_like_data(path):
                        topic = "Files beside those in the manifest are not in it"
                        yield Notice(topic, name_below(root, path), code="unlisted_files")

    def load(self, source: SubjectFiles) -> Iterator[LabelledRecording]:
        labeller = Labeller(source)
        takes = [
            take
            for entries in _by_file(self._entries(source.root)[source.subject])
            if any(is_chosen(entry.fields, self.where) for entry in entries)
            for take in self._takes(source, entries)
            if is_chosen(take.fields, self.where)
        ]
        for take in with_repetitions(takes, self.phases) if self.phases else takes:
            yield take.labelled(labeller)

    def _entries(self, root: Path, *, afresh: bool = False) -> dict[str, list[Entry]]:
        inside = [*self.columns, *variable_fields(self.variable), *["label"] * bool(self.labels)]

        def read() -> dict[str, list[Entry]]:
            by_subject: dict[str, list[Entry]] = {}
            for entry in read_manifest(root, inside, needs_labels=not self.targets):
                by_subject.setdefault(entry.fields["subject"], []).append(entry)
            return by_subject

        if root.is_dir():
            raise EmgxError(f"{root} is a folder; set dataset.path to the manifest, a CSV file")
        return read_once([root], (root, inside, self.targets), read, afresh=afresh)

    def _files(self, root: Path, entries: list[Entry]) -> list[Path]:
        chosen = {entry.path: entry for entry in entries if is_chosen(entry.fields, self.where)}
        others = (self.read_with(root, path, entry.fields) for path, entry in chosen.items())
        return list(dict.fromkeys([*chosen, *(path for paths in others for path in paths)]))

    def _read(self, root: Path, entries: list[Entry], rest: str | None = None) -> TakesAndEvents:
        """The whole file that these rows name."""
        rate = next((each.rate for each in entries if each.rate), self.rate)
        return replace(self, rate=rate).read(root, entries[0].path, entries[0].fields, rest)

    def _takes(self, source: SubjectFiles, entries: list[Entry]) -> Iterator[Take]:
        """What the rows of one file describe. Neighbouring stretches stay in one recording."""
        entry = entries[0]
        try:
            takes = self._read(source.root, entries, source.rest).takes
            if entry.is_whole:
                yield from takes
                return
            if len(takes) > 1:
                raise EmgxError(f"{entry.path} holds several takes, so it has no one time line")
            [take], spans = takes, {}
            for entry in entries:
                take, spans[entry.row] = _span(take, entry)
        except EmgxError as error:
            raise EmgxError(f"{source.root}, row {entry.row}: {error}", code=error.code) from None
        if "label" not in entry.fields or self.targets:
            for entry in entries:
                yield replace(take, fields=take.fields | entry.fields).cut(*spans[entry.row])
            return
        groups = [list(group) for _, group in groupby(entries, lambda each: _shared(each.fields))]
        for group in groups:
            trials = [
                Trial(*spans[each.row], each.fields["label"], _repetition(each)) for each in group
            ]
            whole = replace(take, fields=_shared(take.fields | group[0].fields), labels=trials)
            yield whole if len(groups) == 1 else whole.cut(trials[0].start, trials[-1].stop)


def _by_file(entries: Iterable[Entry]) -> list[list[Entry]]:
    """The rows of each file, in the order of their starts."""
    by_file: dict[Path, list[Entry]] = {}
    for entry in entries:
        by_file.setdefault(entry.path, []).append(entry)
    return [sorted(rows, key=lambda entry: entry.start) for rows in by_file.values()]


def _span(take: Take, entry: Entry) -> tuple[Take, tuple[int, int]]:
    """A row's samples. A stop may be rounded up past the end of the file, but not far."""
    samples = len(take.recording.signal)
    try:
        rate = rate_for_times(take.recording)
    except EmgxError:
        raise EmgxError(f"start and stop need a rate, and {entry.path} states none") from None
    start = round(entry.start * rate)
    stop = samples if entry.stop is None else round(entry.stop * rate)
    if start >= samples or stop - samples > max(1, _LONGEST_OVERRUN * (stop - start)):
        raise EmgxError(
            f"the stretch reaches {max(start, stop) / rate:g} s, but {entry.path.name} lasts "
            f"{samples / rate:g} s; start and stop are in seconds"
        )
    if start == stop:
        raise EmgxError("the stretch is shorter than one sample")
    if stop > samples + 1:
        note = "Stretches that pass the end of their file are cut short"
        recording = with_warning(take.recording, "stretch_cut_short", note, f"row {entry.row}")
        take = replace(take, recording=recording)
    return take, (start, min(stop, samples))


def _shared(fields: Fields) -> Fields:
    return {name: value for name, value in fields.items() if name not in ("label", "repetition")}


def _repetition(entry: Entry) -> str:
    return as_repetition(entry.fields.get("repetition", ""))
