"""Steps 1 and 2, for the roles: every way to give the fields their roles that is an experiment."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from functools import cache, cached_property
from itertools import chain, combinations, product

from emgx.formats.muscles import muscles_and_side
from emgx.formats.vocabulary import role_of_key, words_of
from emgx.starter import contents, signals, words
from emgx.starter.fields import WORD, Field, one_spelling, one_value_each
from emgx.starter.file_sets import FileSet

ROLES = ("label", "subject", "repetition", "channel")
_MOST_CHOICES = 8
_NEAR_SPELLING, _MOST_PAIRS = 0.75, 0.8


class FieldsOf:
    """All the fields of a set of files."""

    def __init__(self, files: FileSet) -> None:
        self.files, self.given = files, files.folder.given
        self.in_names = [] if self.given.patterns else files.template.fields
        self.stated = {field.announced: field for field in contents.stated_fields(files)}
        given = [each.grouping for each in self.stated.values() if each.place == "column"]
        columns = (each for each in contents.columns(files) if each.grouping not in given)
        self.inside = [*columns, *contents.in_notes(files)]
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
        if not label or not label.is_in_names or not label.is_text or self.given.renamed:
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
        inside = [each for each in self.inside if each.runs.keys() >= self.files.takes.keys()]
        found = {
            "label": chain(whole, filter(_may_be_label, inside), self._further_labels()),
            "subject": chain(whole, filter(self._may_be_subject, inside)),
            "repetition": filter(_may_count, [*single, *inside]),
            "channel": filter(self._may_be_channel, single),
        }[role]
        return [*found, None]

    def _further_labels(self) -> Iterator[Field]:
        yield from contents.events_and_label_files(self.files)
        for number in (each for each in self.in_names if each.is_number and not each.is_optional):
            yield from self._in_rounds(number)

    def _may_be_subject(self, inside: Field) -> bool:
        """First names in a column may be the staff's, if the files' names give the person."""
        is_in_names = any(each.announced == "subject" for each in self.in_names)
        has_names = inside.first_names > 0 and inside.certainty < WORD and not is_in_names
        return inside.announced == "subject" or has_names

    def _in_rounds(self, number: Field) -> Iterator[Field]:
        """The class within a number that runs through the classes again and again."""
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

    def _fields_in_roles(self) -> set[Field]:
        return {field for fields in self._giving.values() for field in fields}

    @cached_property
    def left_over(self) -> list[Field]:
        """The fields of the names that have no role. Of those that say the same, it has one."""
        found: list[Field] = []
        used = self._fields_in_roles()
        for field in sorted(self.fields.in_names, key=lambda each: -each.certainty):
            if field not in used:
                found.append(field)
                used.update(self.fields.repeats(field))
        # An ending that only some names have belongs to the word before it: training, trial_1.
        for whole in self.files.template.joined_fields if found else ():
            if len(whole.parts) == 2 and whole.parts[1].is_optional and {*whole.parts} <= {*found}:
                found = [whole, *(each for each in found if each not in whole.parts)]
        return sorted(found, key=lambda each: each.span.start)

    @property
    def unused_groups(self) -> list[Field]:
        """The columns with no role that divide the samples into long blocks of all the classes."""
        used = self._fields_in_roles()
        free = (each for each in self.fields.inside if each.place == "column" and each not in used)
        blocks = (each for each in free if each.announced != "session" and each.never_returns)
        return [each for each in blocks if self.label and each.crossing(self.label) > _MOST_PAIRS]

    def follows_from_roles(self, field: Field) -> bool:
        """Whether it is a family of classes, or a group of people."""
        return any(each and each.determines(field) for each in (self.label, self.subject))


def readings_of(files: FileSet, score: Callable[[Reading], float]) -> list[Reading]:
    """The readings that could be an experiment, and those that find no class at all.

    Long names have too many readings to list. Only the fields that `score` finds likeliest as the
    class, or as the person, are combined with the others. Each role is judged alone, so that a tie
    for the class cannot take a field away from the people.
    """
    fields = FieldsOf(files)
    choices = {role: fields.choices(role) for role in ROLES}
    empty = Reading(fields, None, None, None, None, fields.given.renamed)
    for role in ("label", "subject"):
        if len(choices[role]) > _MOST_CHOICES:
            scores = {each: score(empty.with_role(role, each)) for each in choices[role] if each}
            choices[role] = [*sorted(scores, key=lambda each: -scores[each])[:_MOST_CHOICES], None]
    combined = (
        Reading(fields, label, subject, count, channel, empty.renamed)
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
    columns = (each for each in reading.fields.repeats(label) if each.changes)
    if label.is_in_names and any(each.announced == "label" or each.movements for each in columns):
        return False  # the column says the same, and also where the movement starts and stops
    if subject and "subject" not in stated and label.determines(subject):
        return False
    if count and count.place == "column":
        return _counts_takes(count, label)
    if count is None or not count.is_in_names:
        return True
    says_the_class = count in reading.fields.repeats(label)
    return not (says_the_class or any(each.determines(count) for each in (label, subject) if each))


def _counts_takes(column: Field, label: Field) -> bool:
    """Whether a column counts within each class, or is headed as a count that runs on."""
    pairs = label.pairs(column)
    uncounted = {value for value, number in pairs if number == "0"}
    has_pauses = any(3 * [*runs.values()].count("0") > len(runs) for runs in column.runs.values())
    starts_again = len(pairs) > 1.5 * len(column.distinct)
    runs_on = column.certainty == WORD and len(column.distinct) >= 2 * len(label.distinct)
    return (starts_again or runs_on) and (len(uncounted) < 2 or not has_pauses)


def _may_be_label(field: Field) -> bool:
    is_other = field.announced in ("subject", "session", "repetition") and field.certainty == WORD
    is_other |= role_of_key(str(field.key)) == "file"
    return not is_other and not words.has("computed_labels", str(field.key))


def _may_count(field: Field) -> bool:
    if not field.is_in_names:
        is_counter = field.announced == "repetition" or isinstance(field.key, int)
        return field.changes and is_counter and (field.counts_up or field.announced == "repetition")
    if field.is_optional and field.place == "folder":
        return False
    letters = "".join(field.distinct).casefold()
    are_in_order = len(letters) == len(field.distinct) and "abcdefghijkl".startswith(letters)
    return field.is_number or are_in_order or field.share_in("ordinals") == 1


def _likeness(first: str, second: str) -> float:
    return SequenceMatcher(None, first, second).ratio()


def _is_misspelt(usual: str, rare: str) -> bool:
    have_same_numbers = re.findall(r"\d+", usual) == re.findall(r"\d+", rare)
    are_long = min(len(usual), len(rare)) > 3
    return have_same_numbers and are_long and _likeness(usual, rare) >= _NEAR_SPELLING
