"""Works out which loader, with which options, fits a folder."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path

from emgx.core.errors import EmgxError
from emgx.core.text import listing
from emgx.datasets.bids import is_bids
from emgx.datasets.fields import Fields
from emgx.datasets.folder_loader import FolderLoader
from emgx.datasets.folders import name_below, visible_files
from emgx.datasets.loaders.feature_table import REPETITION_NAMES
from emgx.datasets.patterns import FileLayout, pattern_layout
from emgx.formats.channels import choose_emg
from emgx.starter import label_sources, manifest
from emgx.starter.casting import Evidence
from emgx.starter.class_field import NoClass
from emgx.starter.cutting import template_of
from emgx.starter.fields import Field, Template
from emgx.starter.hints import class_fields
from emgx.starter.inside import Inside, look_inside
from emgx.starter.main_names import main_template
from emgx.starter.metadata import Metadata
from emgx.starter.pattern_text import pattern_for
from emgx.starter.probe import Probe
from emgx.starter.proposal import Detected, Given
from emgx.starter.published import published
from emgx.starter.questions import Ask, nobody
from emgx.starter.roles import cast_roles
from emgx.starter.rows import are_features
from emgx.starter.sorting import Sorted, label_files_among, sort_files
from emgx.starter.spelling import rows_in_one_spelling
from emgx.starter.storage import reading_options
from emgx.starter.strays import with_numbered_takes, with_strays
from emgx.starter.versions import one_version


def detect(root: Path, given: Given | None = None, ask: Ask = nobody) -> Detected:
    return Folder(root, given or Given()).detect(ask)


class _ByPattern(FolderLoader):
    def __init__(self, patterns: list[str]) -> None:
        self.patterns = patterns

    @property
    def layout(self) -> FileLayout:
        return pattern_layout(self.patterns)


class Folder:
    """Keeps what was read, so that several sets of answers can be tried."""

    def __init__(self, root: Path, given: Given) -> None:
        if not root.exists():
            raise EmgxError(f"{root} does not exist")
        self.root, self.given = root, given
        self._probes: dict[str, Probe] = {}

    def detect(self, ask: Ask) -> Detected:
        if known := self._known():
            return known
        paths = [self._path(name) for name in self.template.names]
        reading = reading_options(paths, self.given, ask)
        probe = self._probes.setdefault(
            repr(reading), Probe(self.root, list(self.template.names), reading)
        )
        try:
            detected = self._own_files(probe, ask)
        except NoClass:
            if not label_sources.leg_muscles(probe):
                raise
            detected = self._gait()
        if len(self.notes.rates) == 1 and not (
            self.given.rate or probe.first.rate or detected.loader == "feature_table"
        ):
            detected.options["rate"] = min(self.notes.rates)
            detected.remarks["rate"] = "from the notes beside the recordings"
        return detected

    @cached_property
    def files(self) -> Sorted:
        return sort_files(self.root)

    @cached_property
    def template(self) -> Template:
        if not self.given.patterns:
            return main_template(self.files.recordings)
        found = _ByPattern(list(self.given.patterns)).recordings_in(self.root)
        names = [name_below(self.root, path) for path in found]
        # A pattern may fit the files of labels too.
        labels = set(label_files_among(names, self.root))
        return template_of([name for name in names if name not in labels])

    @cached_property
    def notes(self) -> Metadata:
        names = list(self.template.names)
        everything = (name_below(self.root, path) for path in visible_files(self.root))
        return Metadata(self.root, names, sorted(set(everything) - set(names)))

    def _path(self, name: str) -> Path:
        return self.root if self.root.is_file() else self.root / name

    def matches(self, patterns: list[str]) -> dict[str, Fields]:
        found = _ByPattern(patterns).recordings_in(self.root)
        return {name_below(self.root, path): fields for path, fields in found.items()}

    def _known(self) -> Detected | None:
        """A layout that describes itself."""
        given = self.given
        if given.database is not None:
            return Detected("ninapro", {"database": given.database})
        if given.patterns or given.label_column:
            return None
        if listed := manifest.found_in(self.root):
            reading = reading_options([], given, nobody) if given.binary or given.variable else {}
            return Detected("manifest", {"path": listed, **reading})
        if self.root.is_dir() and is_bids(self.root):
            return Detected("files", remarks={"loader": "EMG-BIDS"})
        return published(self.root, [self._path(name) for name in self.files.recordings])

    def _gait(self) -> Detected:
        patterns = [each for each in self.given.patterns if each != "**/*"]
        remarks = {"loader": "the channels name muscles, so the muscle is taken for the class"}
        return Detected("gait", {"pattern": patterns[0]} if patterns else {}, remarks)

    def _own_files(self, probe: Probe, ask: Ask) -> Detected:
        template, given = self.template, self.given
        inside = look_inside(probe, template, self.files.label_files, given, ask)
        if "label" not in inside.roles and not given.targets:
            if label_sources.leg_muscles(probe) and label_sources.only_walks(template, probe):
                return self._gait()
            if given.patterns:
                raise NoClass(template.names)
            if self._only_notes_tell():
                return Detected(
                    "manifest", inside.options, rows=manifest.rows_from(template, self.notes)
                )
        patterns = list(given.patterns) or self._patterns(probe, inside, ask)
        matches, options = self.matches(patterns), inside.options
        if inside.in_label_files:
            own = {name: matches[name] for name in template.names}
            options["labels"] = label_sources.label_file_pattern(own, self.files.label_files)
        remarks: dict[str, str] = {}
        is_table = not given.targets and are_features(probe, inside.label)
        counts = [name for name in probe.first.channels if name.casefold() in REPETITION_NAMES]
        if is_table and counts and "{repetition" not in patterns[0]:
            options.setdefault("repetition_column", counts[0])
        choice = choose_emg([look.recording for look in probe.looks.values()])
        if not is_table and not given.targets and choice.compared:
            own_emg = choice.channels
            options["channels"] = own_emg
            others = listing(name for name in probe.emg if name not in own_emg)
            remarks["channels"] = others and f"unlike these, or computed from them: {others}"
        named = {"pattern": patterns[0] if len(patterns) == 1 else patterns, **options}
        if is_table:
            alone = len(self.files.everything) == 1
            remarks = {"loader": "each row is a set of features"}
            return Detected("feature_table", options if alone else named, remarks)
        labels = {name: fields["label"] for name, fields in matches.items() if "label" in fields}
        as_named = Detected("files", named, remarks, class_names=self.notes.class_names(labels))
        if given.patterns:
            return as_named
        with_people = {} if "subject" in inside.roles else self.notes.with_subjects(matches)
        rows = rows_in_one_spelling(with_people or matches, ask) or [
            {"path": name, **fields} for name, fields in with_people.items()
        ]
        if rows:
            return Detected("manifest", options, remarks, rows, as_named=as_named)
        return as_named

    def _only_notes_tell(self) -> bool:
        """Whether the notes give each file a class that its name does not."""
        in_names = (self.notes.role_of(field, self.template) for field in self.template.fields)
        return (
            bool(self.notes.keys_for("label"))
            and not class_fields(self.template)
            and "label" not in in_names
        )

    def _patterns(self, probe: Probe, inside: Inside, ask: Ask) -> list[str]:
        def pattern_of(template: Template, ask: Ask) -> str:
            def stated(field: Field) -> str:
                for role, column in (("label", inside.label), ("subject", inside.subject)):
                    if column and column.follows(field, template):
                        return role
                return self.notes.role_of(field, template)

            # Continuous targets need no class, though the names may have one.
            needless = {"label"} if self.given.targets and not class_fields(template) else set()
            several = inside.label.changes if inside.label else "label" in inside.roles | needless
            evidence = Evidence(
                inside.roles | needless,
                stated,
                lambda at: probe.profile(template.names[at]),
                not several,
                len(probe.emg) == 1,
            )
            others = sorted(set(self.files.everything) - set(template.names))
            return pattern_for(cast_roles(template, evidence, ask), others)

        chosen = one_version(self.template, probe, ask)
        unused = set(self.template.names) - set(chosen.names)
        kept = [name for name in self.files.recordings if name not in unused]
        files = replace(self.files, recordings=kept)
        patterns = with_strays(pattern_of(chosen, ask), chosen, files, probe, pattern_of, ask)
        return with_numbered_takes(patterns, self.root, ask)
