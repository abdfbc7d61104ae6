"""Steps 1 and 2, for the roles: every way to give the fields their roles that is an experiment."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from functools import cache, cached_property
from itertools import combinations, product

import numpy as np

from emgx.datasets.labelling import as_text
from emgx.formats.column_names import role_of_name
from emgx.formats.muscles import muscles_and_side
from emgx.formats.reading import SideColumn, side_columns
from emgx.formats.vocabulary import role_in_name, role_of_key, words_of
from emgx.starter import signals, words
from emgx.starter.fields import LETTER, WORD, Field, Runs, one_spelling, one_value_each
from emgx.starter.file_sets import FileSet
from emgx.starter.folder import spread

ROLES = ("label", "subject", "repetition", "channel")
_MOST_VALUES, _MOST_CHOICES = 300, 8
_SHORTEST_HOLD = 20
_NEAR_SPELLING = 0.75
_GAIT_EVENT = re.compile(r"strike|foot|toe|heel|general|^[lr](hs|to|on|off)$", re.IGNORECASE)


class FieldsOf:
    """All the fields of a set of files."""

    def __init__(self, files: FileSet) -> None:
        self.files, self.given = files, files.folder.given
        self.in_names = [] if self.given.patterns else files.template.fields
        # A flag or a pattern of variables states the role of these.
        self.stated = {field.announced: field for field in self._stated()}
        self.inside = [*self._columns(), *self._notes()]
        if (wanted := self.given.label_column) is not None:
            named = (each for each in self.inside if str(each.key).casefold() == wanted.casefold())
            column = next(named, Field("column", {}, f"the column {wanted}"))
            key = int(wanted) if wanted.isdecimal() else wanted
            self.stated["label"] = replace(column, key=key, announced="label", certainty=WORD)
            self.inside = [each for each in self.inside if each is not column]
        # Many readings ask the same of the same fields.
        self.repeats, self.effect = cache(self._repeats), cache(self._effect)
        self.stand_ins = cache(self._stand_ins)

    def _repeats(self, field: Field) -> list[Field]:
        """The field, and the others that say the same."""
        others = (each for each in (*self.in_names, *self.inside) if each not in field.pieces)
        return [field, *(each for each in others if each is not field and field.repeats(each))]

    def _effect(self, field: Field, within: Field | None) -> float | None:
        """How much of the signal's variance the field explains, within each value of another."""
        return signals.effect(self.files.profiles, field.values, within.values if within else {})

    def _stand_ins(self, label: Field | None, subject: Field | None) -> tuple[tuple[str, str], ...]:
        """Each class that fills just the places which another class leaves empty, with that one."""
        if not label or not label.is_in_names or not label.is_text:
            return ()
        context = [each for each in self.in_names if not label.determines(each)]
        places, people = defaultdict(set), defaultdict(set)
        for name, value in label.values.items():
            places[value].add(tuple(each.values[name] for each in context if not each.is_serial))
            people[value].add(subject and subject.values.get(name))
        everyone = set().union(*people.values())
        classes_of = Counter(person for own in people.values() for person in own)
        written = {one_spelling(text): text for text in label.distinct}
        pairs = combinations(sorted(places, key=lambda value: -len(places[value])), 2)
        apart = [pair for pair in pairs if places[pair[0]].isdisjoint(places[pair[1]])]
        meant: dict[str, str] = {}
        for usual, rare in sorted(apart, key=lambda pair: -_likeness(*pair)):
            are_shared_out = (
                min(classes_of.values()) > 1 and people[usual] == everyone - people[rare]
            )
            is_free = {written[usual], written[rare]}.isdisjoint({*meant, *meant.values()})
            if is_free and (are_shared_out or _is_misspelt(usual, rare)):
                meant[written[rare]] = written[usual]
        return tuple(meant.items()) if 2 * len(meant) < len(places) else ()

    def choices(self, role: str) -> list[Field | None]:
        """The fields that could have this role. None means that no field has it."""
        if role in self.stated:
            return [self.stated[role]]
        if self.files.are_walks and role == "label":
            return [Field("muscles", {}, "the muscle of each channel")]
        single = [each for each in self.in_names if not each.is_stamp]
        joined = [] if self.given.patterns else self.files.template.joined_fields
        whole = [each for each in (*single, *joined) if not each.is_optional]
        inside = [each for each in self.inside if len(each.runs) > 0.75 * len(self.files.takes)]
        found = {
            "label": [*whole, *filter(_may_be_label, inside), *self._other_labels()],
            "subject": [*whole, *filter(_may_be_subject, inside)],
            "repetition": [*filter(_may_count, single), *filter(_may_count, inside)],
            "channel": list(filter(self._may_be_channel, single)),
        }[role]
        return [*found, None]

    def _stated(self) -> Iterator[Field]:
        named = self.files.folder.given_fields
        for role in ("label", "subject", "repetition", "channel", "session"):
            if texts := {n: named[n][role] for n in self.files.names if role in named.get(n, ())}:
                runs = one_value_each(texts)
                yield Field("pattern", runs, f"{{{role}}} in the pattern", role, role, WORD)
            elif role in next(iter(self.files.takes.values()))[0].fields:
                runs = {
                    name: dict(enumerate(part.fields[role] for part in parts))
                    for name, parts in self.files.takes.items()
                }
                yield Field("variable", runs, f"{{{role}}} in the variable", role, role, LETTER)

    def _columns(self) -> Iterator[Field]:
        files, paths = self.files, self.files.folder.paths
        if not any(side_columns(paths[n], files.options) for n in spread(list(files.takes), 8)):
            return
        runs: dict[str | int, dict[str, Runs]] = defaultdict(dict)
        roles: dict[str | int, str] = {}
        for name in files.takes:
            for column in side_columns(paths[name], files.options):
                if str(column.key) not in self.given.targets and (found := _runs(column)):
                    runs[column.key][name] = found
                    roles[column.key] = roles.get(column.key) or column.role or ""
        for key in runs:
            field = Field("column", runs[key], f"the column {key!r}", key)
            if 1 < len(field.distinct) <= _MOST_VALUES:
                role, certainty = _role_of_column(field, roles[key])
                yield replace(field, announced=role, certainty=certainty)

    def _notes(self) -> Iterator[Field]:
        for key, texts in self.files.folder.notes.facts.items():
            runs = one_value_each({n: texts[n] for n in self.files.names if n in texts})
            field = Field("notes", runs, f"'{key}' in the notes", key, role_of_key(key) or "", WORD)
            if field.announced in (*ROLES, "session") and len(field.distinct) > 1:
                yield field

    def _other_labels(self) -> Iterator[Field]:
        """Events, files of labels, and numbers that run through the classes again and again."""
        files = self.files
        events = {
            name: dict(enumerate(event.label for event in parts[0].recording.events)) or {0: ""}
            for name, parts in files.takes.items()
        }
        field = Field("events", events, "the events in the files")
        if len(field.distinct) > 1 and words.share(_GAIT_EVENT.search, field.distinct) <= 0.5:
            do_last = any(any(parts[0].recording.event_durations) for parts in files.takes.values())
            yield replace(field, announced="label", certainty=WORD) if do_last else field
        if len(self.label_files) >= len(files.names):
            shown = f"the files of labels, such as {self.label_files[0]}"
            yield Field("label files", {}, shown, "labels", "label", WORD)
        for number in (each for each in self.in_names if each.is_number and not each.is_optional):
            yield from self._in_rounds(number)

    @cached_property
    def label_files(self) -> list[str]:
        return [name for name in self.files.left_out if self.files.is_marked(name, "label_files")]

    def _in_rounds(self, number: Field) -> Iterator[Field]:
        first, others = int(number.distinct[0]), [f for f in self.in_names if f is not number]
        counts = {name: int(value) - first for name, value in number.values.items()}
        within = {name: tuple(each.values[name] for each in others) for name in counts}
        if found := signals.rounds(self.files.profiles, counts, within):
            step, in_turn = found
            slow, fast = ("repetition", "label") if in_turn else ("label", "repetition")
            formula = f"{slow}*{step}+{fast}" + (f"+{first}" if first else "")
            classes = {name: str(divmod(count, step)[in_turn]) for name, count in counts.items()}
            shown = f"{number.shown_as} as {formula}"
            runs = one_value_each(classes)
            yield Field(
                number.place, runs, shown, span=number.span, parts=(number,), formula=formula
            )

    def _may_be_channel(self, field: Field) -> bool:
        def is_muscle(text: str) -> bool:
            return words.only("muscle_groups", text) or bool(muscles_and_side(words_of(text))[0])

        is_single = len(self.files.channels) == 1
        return field.announced == "channel" or (is_single and all(map(is_muscle, field.distinct)))


@dataclass(frozen=True, eq=False)
class Reading:
    """One way to understand a folder. A role is None if nothing gives it.

    `renamed` has the classes that are taken for misspellings, each with the class that is meant.
    """

    fields: FieldsOf
    label: Field | None
    subject: Field | None
    repetition: Field | None
    channel: Field | None
    renamed: tuple[tuple[str, str], ...] = ()

    @property
    def files(self) -> FileSet:
        return self.fields.files

    @cached_property
    def roles(self) -> dict[str, Field]:
        chosen = (self.label, self.subject, self.repetition, self.channel)
        return {role: field for role, field in zip(ROLES, chosen, strict=True) if field}

    def with_role(self, role: str, field: Field) -> "Reading":
        return replace(self, label=field) if role == "label" else replace(self, subject=field)

    def giving(self, role: str) -> list[Field]:
        """The field that has the role, its parts, and the fields that repeat it."""
        return self._giving.get(role, [])

    @cached_property
    def _giving(self) -> dict[str, list[Field]]:
        taken = {part for field in self.roles.values() for part in field.pieces}
        found = {}
        for role, field in self.roles.items():
            repeats = (each for part in {field, *field.parts} for each in self.fields.repeats(part))
            found[role] = [field, *field.parts, *(each for each in repeats if each not in taken)]
        return found

    @cached_property
    def left_over(self) -> list[Field]:
        """The fields of the names that have no role. Of those that say the same, it has one."""
        found: list[Field] = []
        used = {field for fields in self._giving.values() for field in fields}
        for field in sorted(self.fields.in_names, key=lambda each: -each.certainty):
            if field not in used:
                found.append(field)
                used.update(self.fields.repeats(field))
        # An ending that only some names have belongs to the word before it: training, trial_1.
        for whole in self.files.template.joined_fields if found else ():
            if len(whole.parts) == 2 and whole.parts[1].is_optional and {*whole.parts} <= {*found}:
                found = [whole, *(each for each in found if each not in whole.parts)]
        return sorted(found, key=lambda each: each.span.start)

    def follows_from_roles(self, field: Field) -> bool:
        """Whether it is a family of classes, or a group of people."""
        return any(each and each.determines(field) for each in (self.label, self.subject))


def readings_of(files: FileSet, score: Callable[[Reading], float]) -> list[Reading]:
    """The readings that could be an experiment, and those that find no class at all.

    Long names have too many readings to list. Only the fields that `score` finds likeliest as the
    class, and then as the person, are combined with the others.
    """
    fields = FieldsOf(files)
    choices = {role: fields.choices(role) for role in ROLES}
    best = Reading(fields, None, None, None, None, fields.given.renamed)
    for role in ("label", "subject"):
        if len(choices[role]) > _MOST_CHOICES:
            trials = {each: best.with_role(role, each) for each in choices[role] if each}
            scores = {
                each: score(trials[each]) for each in trials if _can_be_experiment(trials[each])
            }
            likeliest = sorted(scores, key=lambda each: -scores[each])[:_MOST_CHOICES]
            choices[role] = [*likeliest, None]
            best = trials[likeliest[0]] if likeliest else best
    combined = (
        Reading(fields, label, subject, count, channel, best.renamed)
        for label, subject, count, channel in product(*choices.values())
    )
    return list(filter(_can_be_experiment, combined))


def _can_be_experiment(reading: Reading) -> bool:
    """A class must come back in several subjects, and a column must count within each class."""
    label, subject, count = reading.label, reading.subject, reading.repetition
    stated = reading.fields.stated
    parts = [part for field in reading.roles.values() for part in field.pieces]
    if len(set(parts)) < len(parts):
        return False
    if label is None:
        return reading.channel is None or "channel" in stated
    if label.formula and count:
        return False
    if label.is_in_names and any(
        each.changes and each.announced == "label" for each in reading.fields.repeats(label)
    ):
        return False  # the column says the same, and also where the movement starts and stops
    if subject and "subject" not in stated and label.determines(subject):
        return False
    if (
        count
        and count.is_in_names
        and any(each.determines(count) for each in (label, subject) if each)
    ):
        return False
    if count and count.place == "column":
        pairs = label.pairs(count)
        uncounted = {value for value, number in pairs if number == "0"}
        has_pauses = any(
            3 * [*runs.values()].count("0") > len(runs) for runs in count.runs.values()
        )
        return len(pairs) > 1.5 * len(count.distinct) and (len(uncounted) < 2 or not has_pauses)
    return True


def _role_of_column(column: Field, by_values: str) -> tuple[str, float]:
    """The role that a column announces: surely by its heading, or less so by its numbers."""
    if isinstance(column.key, str) and words.words_in(column.key) != ("date",):
        named = role_of_key(column.key) or role_of_name(column.key)
        if named in (*ROLES, "session"):
            return named, WORD
        if role_in_name(column.key) == "repetition" and len(column.key) > 1:
            return "repetition", WORD
        keys = {role_in_name("".join(words.words_in(value))) for value in column.distinct}
        if keys == {"subject"} or words.only("person_headings", column.key):
            return "subject", LETTER
    if by_values == "trigger" and len(column.distinct) > 2:
        by_values = "label"
    return (by_values, LETTER) if by_values in ROLES and column.is_number else ("", 0)


def _may_be_label(field: Field) -> bool:
    is_other = field.announced in ("subject", "session", "repetition") and field.certainty == WORD
    return not is_other and not words.has("computed_labels", str(field.key))


def _may_be_subject(field: Field) -> bool:
    return field.announced == "subject" or (field.certainty < WORD and field.first_names > 0)


def _may_count(field: Field) -> bool:
    if not field.is_in_names:
        is_counter = field.announced == "repetition" or isinstance(field.key, int)
        return field.changes and is_counter and (field.counts_up or field.announced == "repetition")
    if field.is_optional and field.place == "folder":
        return False
    letters = "".join(field.distinct).casefold()
    are_in_order = len(letters) == len(field.distinct) and "abcdefghijkl".startswith(letters)
    return field.is_number or are_in_order or field.share_in("ordinals") == 1


def _runs(column: SideColumn) -> Mapping[int, str]:
    """The value of each run of a column. There are none if it counts rows or has many values."""
    values = column.values
    filled = values == values
    changes = (values[1:] != values[:-1]) & (filled[1:] | filled[:-1])
    starts = np.flatnonzero(np.concatenate([[True], changes]))
    if column.role == "counter" and len(starts) > len(values) / _SHORTEST_HOLD:
        return {}
    if len(set(map(str, values[starts[: 10 * _MOST_VALUES]].tolist()))) > _MOST_VALUES:
        return {}
    return dict(zip(starts.tolist(), map(as_text, values[starts].tolist()), strict=True))


def _likeness(first: str, second: str) -> float:
    return SequenceMatcher(None, first, second).ratio()


def _is_misspelt(usual: str, rare: str) -> bool:
    have_same_numbers = re.findall(r"\d+", usual) == re.findall(r"\d+", rare)
    are_long = min(len(usual), len(rare)) > 3
    return have_same_numbers and are_long and _likeness(usual, rare) >= _NEAR_SPELLING
