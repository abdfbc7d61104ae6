"""The fields that are not in the files' names: columns, variables, events and notes."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import filterfalse

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.values import Array, spread
from emgx.datasets.fields import FIELDS
from emgx.datasets.labelling import as_text
from emgx.formats.column_names import role_of_name
from emgx.formats.reading import SideColumn, read_parts, side_columns
from emgx.formats.vocabulary import role_in_name, role_of_key
from emgx.starter import words
from emgx.starter.fields import LETTER, WORD, Field, Runs, one_value_each
from emgx.starter.file_sets import FileSet

_MOST_VALUES, _SHORTEST_HOLD, _FILES_TRIED = 300, 20, 8
_GAIT_EVENT = re.compile(r"strike|foot|toe|heel|general|^[lr](hs|to|on|off)$", re.IGNORECASE)


def stated_fields(files: FileSet) -> Iterator[Field]:
    """The fields whose role is stated by a flag, or by a pattern of variables."""
    named, paths = files.folder.given_fields, files.folder.paths
    for role in (*FIELDS, "channel"):
        if texts := {
            name: named[name][role] for name in files.names if role in named.get(name, ())
        }:
            shown = f"{{{role}}} in the pattern"
            yield Field("pattern", one_value_each(texts), shown, role, role, WORD)
        elif role in next(iter(files.takes.values()))[0].fields:
            runs = {
                name: dict(enumerate(part.fields[role] for part in parts))
                for name, parts in files.takes.items()
            }
            yield Field("variable", runs, f"{{{role}}} in the variable", role, role, LETTER)
    if files.folder.given.phases:
        yield Field("phases", {}, "the phase of the stride", "phases", "label", WORD)
    if (wanted := files.folder.given.label_column) is not None:
        key, found = int(wanted) if wanted.isdecimal() else wanted, {}
        for name in files.takes:
            # The trial reports a file that lacks the column.
            with suppress(EmgxError):
                parts = read_parts(paths[name], replace(files.options, columns=(key,)))
                found[name] = _runs(np.concatenate([part.columns[0] for part in parts])) or {0: ""}
        yield Field("column", found, f"the column {key!r}", key, "label", WORD)


def columns(files: FileSet) -> Iterator[Field]:
    """The columns, and the arrays beside the signal, that hold a few different values."""
    paths, targets = files.folder.paths, files.folder.given.targets
    some = spread(list(files.takes), _FILES_TRIED)
    if not any(side_columns(paths[name], files.options) for name in some):
        return
    runs: dict[str | int, dict[str, Runs]] = defaultdict(dict)
    keys: dict[str, str | int] = {}  # headings may differ in letter case from file to file
    by_values: dict[str | int, str] = {}
    for name in files.takes:
        for column in filterfalse(_counts_rows, side_columns(paths[name], files.options)):
            key = keys.setdefault(str(column.key).casefold(), column.key)
            if str(key) not in targets and (found := _runs(column.values)):
                runs[key][name] = found
                by_values[key] = by_values.get(key) or column.role or ""
    events = {event.label for parts in files.takes.values() for event in parts[0].recording.events}
    for key in runs:
        field = Field("column", runs[key], f"the column {key!r}", key)
        # A stream of markers is both a column and events.
        repeats_events = not field.is_number and events == set(field.distinct)
        if 1 < len(field.distinct) <= _MOST_VALUES and not repeats_events:
            role, certainty = _role_by_heading(field) or _role_by_values(field, by_values[key])
            yield replace(field, announced=role, certainty=certainty)


def in_notes(files: FileSet) -> Iterator[Field]:
    for key, texts in files.folder.notes.facts.items():
        runs = one_value_each({name: texts[name] for name in files.names if name in texts})
        field = Field("notes", runs, f"'{key}' in the notes", key, role_of_key(key) or "", WORD)
        if field.announced in FIELDS and len(field.distinct) > 1:
            yield field


def events_and_label_files(files: FileSet) -> Iterator[Field]:
    recordings = {name: parts[0].recording for name, parts in files.takes.items()}
    events = {
        name: dict(enumerate(event.label for event in recording.events)) or {0: ""}
        for name, recording in recordings.items()
    }
    field = Field("events", events, "the events in the files")
    if len(field.distinct) > 1 and words.share(_GAIT_EVENT.search, field.distinct) <= 0.5:
        have_durations = any(any(each.event_durations) for each in recordings.values())
        yield replace(field, announced="label", certainty=WORD) if have_durations else field
    if len(files.label_files) > len(files.names) / 2:
        shown = f"the files of labels, such as {files.label_files[0]}"
        yield Field("label files", {}, shown, "labels", "label", WORD)


def _role_by_heading(column: Field) -> tuple[str, float] | None:
    heading = column.key
    if not isinstance(heading, str) or words.words_in(heading) == ("date",):
        return None
    named = role_of_key(heading) or role_of_name(heading) or {"y": "label"}.get(heading.casefold())
    # A word that announces a class in a name, such as `grip`, may head a signal.
    as_in_name = role_in_name(heading) if len(heading) > 3 or not heading.isascii() else None
    if named in FIELDS or as_in_name in ("subject", "repetition"):
        return str(named if named in FIELDS else as_in_name), WORD
    keys = {role_in_name("".join(words.words_in(value))) for value in column.distinct}
    is_person = keys == {"subject"} or words.only("person_headings", heading)
    return ("subject", LETTER) if is_person else None


def _role_by_values(column: Field, role: str) -> tuple[str, float]:
    """Words say nothing by their order, but numbers may step as labels or counts do."""
    if role == "trigger" and len(column.distinct) > 2:
        role = "label"
    return (role, LETTER) if role in FIELDS and column.is_number else ("", 0)


def _counts_rows(column: SideColumn) -> bool:
    changes = int(np.count_nonzero(column.values[1:] != column.values[:-1]))
    return column.role == "counter" and changes > len(column.values) / _SHORTEST_HOLD


def _runs(values: Array) -> Runs:
    """The value of each run of a column. There are none if the column has too many values."""
    filled = values == values
    changes = (values[1:] != values[:-1]) & (filled[1:] | filled[:-1])
    starts = np.flatnonzero(np.concatenate([[True], changes]))
    if len(set(map(str, values[starts[: 10 * _MOST_VALUES]].tolist()))) > _MOST_VALUES:
        return {}
    return dict(zip(starts.tolist(), map(as_text, values[starts].tolist()), strict=True))
