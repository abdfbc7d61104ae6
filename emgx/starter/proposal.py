"""From a reading to the `dataset` section of a config, and to the flags that lead back to it."""

import csv
import io
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import Any

from emgx.core.errors import EmgxError
from emgx.core.text import listing, unknown
from emgx.datasets.fields import ONLY_SUBJECT, Fields
from emgx.datasets.file_reading import EVENTS
from emgx.datasets.loaders.files import EVERY_FILE
from emgx.datasets.pattern_language import filled
from emgx.formats.column_names import role_of_name
from emgx.formats.reading import ReadOptions
from emgx.starter.fields import WORD, Field, one_spelling
from emgx.starter.file_sets import EMPTY, FileSet
from emgx.starter.folder import Folder
from emgx.starter.foot_phases import foot_phases
from emgx.starter.given import Given
from emgx.starter.patterns import IGNORED, matching, plainest_patterns
from emgx.starter.readings import Reading

Rows = list[dict[str, str]]

# If the label changes more often than this, in rows, each row is a set of features.
_SHORTEST_RUN, _SHORTEST_RUN_WITH_RATE = 50, 20


@dataclass(frozen=True)
class Proposal:
    """A loader with its options. `remarks` explain some of the keys.

    `rows` are those of a manifest that has to be written, with paths below the folder.
    `class_names` has what the notes call each label. `flags` is None if no flags lead here.
    """

    loader: str
    options: dict[str, Any] = field(default_factory=dict)
    remarks: dict[str, str] = field(default_factory=dict)
    rows: Rows = field(default_factory=list)
    class_names: dict[str, str] = field(default_factory=dict)
    flags: Given | None = None

    def with_option(self, key: str, value: Any, remark: str = "") -> "Proposal":
        remarks = {**self.remarks, key: remark}
        return replace(self, options={**self.options, key: value}, remarks=remarks)


def proposal_for(reading: Reading) -> Proposal:
    files, given = reading.files, reading.fields.given
    if files.are_walks:
        stated = [each for each in given.patterns if each != EVERY_FILE]
        remarks = {"loader": "the channels name muscles, so the muscle is taken for the class"}
        flags = replace(given, patterns=tuple(stated) or (EVERY_FILE,))
        return Proposal("gait", {"pattern": stated[0]} if stated else {}, remarks, flags=flags)
    _check_renamed(reading)
    patterns = list(given.patterns) or _patterns(reading)
    named = matching(files.folder.root, patterns) if patterns else {}
    meant = facts_of(reading, named)
    options = _reading_options(reading, meant)
    flags = replace(
        given,
        patterns=tuple(patterns),
        label_column=str(options["label_column"]) if "label_column" in options else None,
        variable=files.options.variable,
        binary=str(files.options.binary or "") or None,
        transposed=files.options.transposed,
        renamed=reading.renamed,
    )
    proposal = Proposal("files", options, flags=flags if patterns else None)
    proposal = with_phases(proposal, files.folder)
    if unshared := files.unshared_channels:
        shared = [name for name in files.channels if name not in unshared]
        remark = f"only some of the files have {listing(unshared)}"
        proposal = proposal.with_option("channels", shared, remark)
    if not given.rate:
        proposal = _with_rate(proposal, files)
    proposal = replace(proposal, class_names=_class_names(reading))
    by_pattern = {"pattern": patterns[0] if len(patterns) == 1 else patterns, **proposal.options}
    if _are_features(reading):
        is_alone = len(files.folder.paths) == 1
        remarks = {"loader": "each row is a set of features"}
        by_pattern.pop("rate", None)
        return Proposal("feature_table", options if is_alone else by_pattern, remarks, flags=flags)
    # The loader itself sets aside empty files, and knows the files of labels.
    label_files = reading.files.label_files if "labels" in proposal.options else ()
    harmless = {name for name, excuse in files.left_out.items() if excuse == EMPTY}
    if {name: named[name] for name in named.keys() - harmless - set(label_files)} == meant:
        return replace(proposal, options=by_pattern)
    rows = [{"path": name, "subject": ONLY_SUBJECT, **facts} for name, facts in meant.items()]
    remarks = {**proposal.remarks, "loader": "no pattern says all this, so a table lists the files"}
    return replace(proposal, loader="manifest", remarks=remarks, rows=rows)


def with_phases(proposal: Proposal, folder: Folder) -> Proposal:
    """The proposal with stance and swing as its classes, if the flags ask for that."""
    if not folder.given.phases:
        return proposal
    remark = "walks without these events are left out"
    return proposal.with_option("labels", EVENTS).with_option("phases", foot_phases(folder), remark)


def facts_of(reading: Reading, named: Mapping[str, Fields]) -> dict[str, Fields]:
    """The facts about each file: those that a pattern has `named`, corrected and completed."""
    if not named:
        roles = {field: role for field, role in _roles_in_names(reading).items() if role}
        named = {
            name: {role: field.runs[name][0] for field, role in roles.items()}
            for name in reading.files.names
        }
    from_notes = {role: field for role, field in reading.roles.items() if field.place == "notes"}
    # Where a manifest is needed anyway, it gets the sessions and repetitions of the notes too.
    for noted in reading.fields.inside if from_notes else ():
        is_new = noted.announced not in {*reading.roles, *next(iter(named.values()))}
        is_whole = noted.place == "notes" and len(noted.runs) == len(reading.files.names)
        if is_new and is_whole and noted.announced in ("session", "repetition"):
            from_notes[noted.announced] = noted
    renamed = {one_spelling(old): new for old, new in reading.renamed}
    spellings: dict[tuple[str, str], str] = {}
    facts = {}
    for name in reading.files.names:
        own = {role: field.runs.get(name, {0: ""})[0] for role, field in from_notes.items()}
        facts[name] = own = {**named[name], **own}
        for role in own.keys() & {"label", "subject"}:
            text = renamed.get(one_spelling(own[role]), own[role]) if role == "label" else own[role]
            own[role] = spellings.setdefault((role, one_spelling(text)), text)
    return facts


def as_config_keys(options: ReadOptions) -> dict[str, Any]:
    keys = {
        "binary": options.binary and options.binary.model_dump(exclude_defaults=True),
        "variable": options.variable,
        "transposed": options.transposed,
    }
    return {key: value for key, value in keys.items() if value}


def manifest_text(rows: Rows, root: Path, place: Path, *, keep_empty: bool = False) -> str:
    """The text of a manifest that is to lie in the folder `place`."""
    names = dict.fromkeys(name for row in rows for name in row if keep_empty or row[name])
    base = root if root.is_dir() else root.parent
    text = io.StringIO()
    writer = csv.DictWriter(text, names, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    for row in rows:
        path = os.path.relpath((base / row["path"]).absolute(), place.resolve())
        writer.writerow({**row, "path": Path(path).as_posix()})
    return text.getvalue()


def _check_renamed(reading: Reading) -> None:
    label = reading.label
    for old, _ in reading.renamed:
        if label is None or not (label.is_in_names or label.place in ("pattern", "notes")):
            raise EmgxError("--rename is for classes in the files' names; mend others in the files")
        if one_spelling(old) not in label.values.values():
            raise EmgxError(f"--rename: {unknown('class', old, label.distinct)}")


def _patterns(reading: Reading) -> list[str]:
    files, folder = reading.files, reading.files.folder
    others = [folder.paths[name] for name, excuse in files.left_out.items() if excuse != EMPTY]
    roles = _roles_in_names(reading)
    return plainest_patterns(folder.root, files.template, roles, others, reading.subject is None)


def _roles_in_names(reading: Reading) -> dict[Field, str]:
    """What the pattern calls each field of the names."""
    roles = {field: role for role, field in reading.roles.items() if field.is_in_names}
    if reading.repetition in roles and _counts_on(reading):
        roles[reading.repetition] = IGNORED
    taken = {*reading.roles, *reading.fields.stated, *["session"] * bool(_session_column(reading))}
    for each in reading.left_over:
        wished = _further_role(reading, each)
        wished = "part" if wished in taken and wished == "session" else wished
        numbered = (f"{wished}{number}" if number > 1 else wished for number in range(1, 99))
        roles[each] = wished and next(name for name in numbered if name not in taken)
        taken.add(roles[each])
    covered = {part for each in roles for part in each.pieces}
    for each in (each for each in reading.fields.in_names if each not in covered):
        same = (role for other, role in roles.items() if other.values == each.values)
        roles[each] = next(same, IGNORED)
    return roles


def _further_role(reading: Reading, field: Field) -> str:
    """The name of a field that is neither the class, the person nor the repetition."""
    label, subject = reading.label, reading.subject
    is_of_class = label is not None and (label.determines(field) or field.determines(label))
    is_of_person = subject is not None and subject.determines(field)
    is_day = field.place == "folder" or 4 * len(field.distinct) <= len(field.runs)
    is_idle = field.is_optional or (field.is_serial and label is not None and not label.changes)
    if is_of_class or is_idle or (field.is_stamp and not is_day):
        return IGNORED
    if field.announced and field.announced not in reading.roles.keys() | {"subject", "label"}:
        return {"channel": "sensor", "repetition": "session"}.get(field.announced, field.announced)
    if is_of_person:
        return "group" if field.is_text else IGNORED
    if field.is_text and field.circumstance[1] >= 0.5 and not field.are_dates:
        return field.circumstance[0]
    if field.key == "p":
        return "position"
    return "condition" if field.is_text and field.place == "name" else "session"


def _counts_on(reading: Reading) -> bool:
    """Whether the count goes on from class to class. The loader then counts within each class."""
    count, label, subject = reading.roles["repetition"], reading.label, reading.subject
    if count.is_optional or not label or label.changes or not label.runs:
        return count.is_optional
    takes = {
        name: (subject and subject.values.get(name), count.values[name]) for name in count.runs
    }
    with_class = {(take, label.values.get(name)) for name, take in takes.items()}
    return len(with_class) <= 1.3 * len(set(takes.values()))


def _session_column(reading: Reading) -> Field | None:
    """The column of sessions, unless the names say the same."""
    columns = (each for each in reading.fields.inside if each.place == "column")
    for column in (each for each in columns if each.announces("session") == WORD):
        is_in_names = any(each.is_in_names for each in reading.fields.repeats(column))
        is_free = "session" not in reading.fields.stated and column not in reading.roles.values()
        if is_free and not is_in_names:
            return column
    return None


def _reading_options(reading: Reading, facts: Mapping[str, Fields]) -> dict[str, Any]:
    options = as_config_keys(reading.files.options)
    for role, column in {**reading.roles, "session": _session_column(reading)}.items():
        if column and column.place == "column":
            options[f"{role}_column"] = column.key
    if reading.label and reading.label.place == "events":
        options["labels"] = "events"
    if reading.label and reading.label.place == "label files":
        options["labels"] = _label_file_pattern(facts, reading.files.label_files)
    return options


def _label_file_pattern(recordings: Mapping[str, Fields], label_files: list[str]) -> str:
    """How to get from each recording to its file of labels, as the option `labels` says it."""

    def beside(name: str, pattern: str) -> str:
        path = PurePosixPath(name)
        found = path.parent / filled(pattern, recordings[name], path.stem)
        return os.path.normpath(found).replace(os.sep, "/")

    first = PurePosixPath(next(iter(recordings)))
    for label_file in label_files:
        by_fields = relative = os.path.relpath(label_file, first.parent).replace(os.sep, "/")
        for role, value in recordings[str(first)].items():
            by_fields = re.sub(rf"(?<![\d{{]){re.escape(value)}(?!\d)", f"{{{role}}}", by_fields)
        for pattern in (relative.replace(first.stem, "*"), by_fields):
            found = {beside(name, pattern) for name in recordings}
            if found <= set(label_files) and len(found) == len(recordings):
                return pattern
    raise EmgxError(
        f"cannot tell which file of labels, such as {label_files[0]}, goes with which recording; "
        "write a config with dataset.labels"
    )


def _with_rate(proposal: Proposal, files: FileSet) -> Proposal:
    """Adds a rate where the files do not state one, but their notes or their stamps give it."""
    rough, noted = files.rough_rate, files.folder.notes.rates
    if len(noted) == 1 and (rough or not files.first.rate):
        return proposal.with_option("rate", min(noted), "from the notes beside the recordings")
    if rough and len({parts[0].recording.rate for parts in files.takes.values()}) > 1:
        return proposal.with_option("rate", rough, "CHECK: a guess from time stamps that jitter")
    return proposal


def _class_names(reading: Reading) -> dict[str, str]:
    label = reading.label
    for words in (each for each in reading.giving("label") if each.place == "notes"):
        if label and not label.changes and words.is_text and words.repeats(label):
            return {label.runs[n][0]: runs[0] for n, runs in words.runs.items() if n in label.runs}
    return {}


def _are_features(reading: Reading) -> bool:
    """Whether the headings, or a label that keeps changing, show a table of ready features."""
    files, label = reading.files, reading.label
    if reading.fields.given.targets or files.are_features:
        return not reading.fields.given.targets
    if not label or label.place != "column" or not label.changes or isinstance(label.key, int):
        return False
    rows = sum(len(part.recording.signal) for name in label.runs for part in files.takes[name])
    shortest = _SHORTEST_RUN_WITH_RATE if reading.fields.given.rate else _SHORTEST_RUN
    is_brief = rows < shortest * sum(map(len, label.runs.values()))
    is_emg = len(files.names) > 1 and any(role_of_name(each) == "emg" for each in files.channels)
    return is_brief and files.first.rate is None and not is_emg
