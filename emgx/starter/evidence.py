"""Step 3: the one table of evidence, from which each reading gets its score.

A row is a function from a reading to how far the row applies to it, from 0 to 1. In place of 1, it
may give a text, which takes the place of `{}` in its reason. The score is the sum over the rows of
this share times the row's points. A row that `asks` is a doubt which no score can settle.

`make docs` writes this table into the manual.
"""

import re
from collections.abc import Callable
from itertools import pairwise
from operator import attrgetter
from typing import Literal, NamedTuple, TypeVar

import numpy as np

from emgx.core.text import counted, listing
from emgx.formats.column_names import role_of_name
from emgx.formats.vocabulary import role_in_name
from emgx.starter import signals, words
from emgx.starter.fields import LETTER, WORD, Field
from emgx.starter.file_sets import MIXTURE
from emgx.starter.readings import Reading

Topic = Literal["files", "label", "subject", "repetition", "channel", "others"]
Test = TypeVar("Test", bound=Callable[[Reading], float | str])

# A reading is written with no question if it leads every different one by this many points.
CLEAR_LEAD = 2

_MARK = "a word, a letter or a heading"
_START = attrgetter("start")
_CODE = re.compile(r"[^\W\d_]{1,3}\d+|\d{4,}")


class Row(NamedTuple):
    about: Topic
    points: float
    reason: str
    test: Callable[[Reading], float | str]
    asks: bool

    @property
    def explains(self) -> bool:
        """Whether its reason speaks for the very field that has the role."""
        return self.points > 0 and self.test is not has_classes


class Finding(NamedTuple):
    """A row that applies to a reading, with the points that it gives and its reason in full."""

    row: Row
    points: float
    reason: str


TABLE: list[Row] = []


def findings(reading: Reading) -> list[Finding]:
    """A row about a role is skipped if the reading has no field in that role."""
    topics = {"files", "others", *reading.roles}
    rows = (row for row in TABLE if row.about in topics or row.test is other_field_gives_subject)
    outcomes = ((row, row.test(reading)) for row in rows)
    return [
        Finding(row, row.points, row.reason.format(outcome))
        if isinstance(outcome, str)
        else Finding(row, row.points * outcome, _with_its_mark(row, reading))
        for row, outcome in outcomes
        if outcome
    ]


def evidence(
    topic: Topic, points: float, reason: str, asks: bool = False
) -> Callable[[Test], Test]:
    def add(test: Test) -> Test:
        TABLE.append(Row(topic, points, reason, test, asks))
        return test

    return add


# Which files, and how to read them


@evidence("files", -5, "nothing shows whether to use or to leave out {}", asks=True)
def leaves_out_recordings(reading: Reading) -> str:
    left, left_words = reading.files.unexcused, reading.files.words_of_unexcused
    classes = reading.label.distinct if reading.label else ()
    are_named = any(map(words.is_movement, left_words)) or any(
        left_words.intersection(words.words_in(value)) for value in classes
    )
    are_many = len(left) > max(1, len(reading.files.names) / 10)
    return f"{counted(len(left), 'file')} ({listing(left, 3)})" if are_named or are_many else ""


@evidence("files", -2, "many files cannot be read, such as {}", asks=True)
def many_are_unreadable(reading: Reading) -> str:
    errors = reading.files.folder.unreadable
    return str(errors[0]).rstrip(".") if len(errors) > max(1, len(reading.files.names) / 10) else ""


@evidence("files", -4, "it uses only a part of the files")
def uses_few_files(reading: Reading) -> float:
    return reading.files.share_left_out


@evidence("files", -2.5, "it leaves out files only because of a word such as `test` or `all`")
def leaves_out_mixtures(reading: Reading) -> float:
    return MIXTURE in reading.files.left_out.values()


@evidence("files", -6, "the files hold no signal, or are named as another sensor or as notes")
def are_no_emg(reading: Reading) -> float:
    files = reading.files
    return files.has_names_aside or not files.holds_signal or files.are_features


@evidence("files", -3, "some of the files are named as old or extra ones, such as {}", asks=True)
def has_extra_files(reading: Reading) -> str:
    extra = reading.files.named_as_extra
    return extra[0] if 0 < len(extra) < 0.4 * len(reading.files.names) else ""


@evidence(
    "files", -8, "the same samples are used twice, in two versions or in a merged file", asks=True
)
def uses_two_versions(reading: Reading) -> float:
    field = reading.files.version_field
    has_versions = field is not None and field not in reading.giving("label")
    return has_versions or bool(reading.files.merged_files)


@evidence("files", -2, "the same recordings are here in two versions", asks=True)
def uses_one_version(reading: Reading) -> float:
    return not reading.files.other_versions <= reading.files.folder.other_streams


@evidence("files", -3, "the rows do not seem to be samples: {}", asks=True)
def rows_are_no_samples(reading: Reading) -> str:
    return reading.files.why_not_samples


@evidence(
    "files",
    -1,
    "in these files, time seems to run along each row, but a row may be a channel or a trial",
    asks=True,
)
def rows_may_be_trials(reading: Reading) -> float:
    files = reading.files
    is_guess = files.options.transposed and not files.folder.given.transposed
    return is_guess and not files.has_simultaneous_channels


@evidence("files", 0, "raw samples do not say how they are stored; these look like {}", asks=True)
def layout_is_guessed(reading: Reading) -> str:
    return "" if reading.fields.given.binary else str(reading.files.options.binary or "")


@evidence("files", 2.5, "the variable is named as the measured signal")
def variable_is_named(reading: Reading) -> float:
    return words.only("measured", reading.files.options.variable or "")


@evidence("files", 0, "nothing shows that the variable '{}' is the signal", asks=True)
def variable_is_guessed(reading: Reading) -> str:
    is_shown = variable_is_named(reading) or support(reading, "label", "variable") > LETTER
    return "" if is_shown or reading.fields.given.variable else reading.files.options.variable or ""


# Which field is the class


@evidence("label", 2.5, "an experiment needs classes")
def has_classes(reading: Reading) -> float:
    return not reading.fields.given.targets


@evidence("label", 5, f"{_MARK} marks it as the class")
def label_key(reading: Reading) -> float:
    return max(each.announces("label") for each in reading.giving("label"))


@evidence("label", 6, "its values stand for movements")
def label_words(reading: Reading) -> float:
    return max(each.movements for each in reading.giving("label"))


@evidence("label", 2, "its values are words")
def label_is_text(reading: Reading) -> float:
    """A word with a number after it, as in finger_2, counts half."""
    if any(each.is_text for each in _whole(reading, "label")):
        return 1
    return 0.5 * reading.roles["label"].pieces[0].is_text


@evidence("label", 4, "it joins a part of the body and its movement, or a movement and its side")
def parts_make_one_movement(reading: Reading) -> float:
    first, *others = reading.roles["label"].pieces
    if len(others) != 1 or not others[0].is_text:
        return 0
    is_directed = first.share_in("directed") > 0.5 and others[0].circumstance == ("arm", 1)
    return is_directed or (first.share_in("body") == 1 and others[0].movements > 0.5)


@evidence("label", 1.5, "single letters stand for classes more often than for people")
def label_is_letters(reading: Reading) -> float:
    label = reading.roles["label"]
    return label.is_in_names and label.is_text and max(map(len, label.distinct)) == 1


@evidence("label", 3, "the files of one class are alike in their signal")
def classes_are_alike(reading: Reading) -> float:
    """This is -1 for a number that has no effect on the signal, as a repetition has none."""
    label = reading.roles["label"]
    if label_is_text(reading) or label.changes or len(label.parts) > 1:
        return 0
    effect = reading.fields.effect(label, reading.subject)
    steps = [signals.SLIGHT_EFFECT, signals.CLEAR_EFFECT]
    return 0 if effect is None else float(np.interp(effect, steps, [-1, 1]))


@evidence("label", 2, "the class that is named as rest has the weakest signal")
def rest_is_quiet(reading: Reading) -> float:
    label, profiles = reading.roles["label"], reading.files.profiles
    if not label.is_in_names or not profiles or not any(map(words.is_rest, label.distinct)):
        return 0
    return words.is_rest(label.runs[reading.files.quietest][0])


@evidence("label", 1.5, "it says for each sample which class is made")
def labels_each_sample(reading: Reading) -> float:
    label = reading.roles["label"]
    return label.changes and label.announced == "label"


@evidence("label", 3, "it holds the corrected labels, and not the cue")
def label_is_corrected(reading: Reading) -> float:
    return _is_corrected(reading.roles["label"])


@evidence("label", 2, "files whose numbers lie a whole round apart are alike", asks=True)
def number_runs_in_rounds(reading: Reading) -> float:
    return bool(reading.roles["label"].formula)


@evidence("label", 7, "the channels name muscles of the leg, and the names give no class")
def muscles_are_classes(reading: Reading) -> float:
    texts = (each for each in reading.fields.in_names if each.place == "name" and each.is_text)
    unknown = (each for each in texts if not (each.announced or each.first_names))
    return reading.files.are_walks and all(_circumstance(reading, each) for each in unknown)


@evidence("label", -6, "a class is named like a session, or like a file of no one class", asks=True)
def label_is_no_class(reading: Reading) -> float:
    label = reading.roles["label"]
    name, share = label.circumstance
    is_mixed = label.is_in_names and any(map(words.is_mixture, label.distinct))
    return is_mixed or (name == "session" and share >= 0.5)


@evidence(
    "label", -2, "each class has one file, and no word says that these are classes", asks=True
)
def classes_never_return(reading: Reading) -> float:
    label = reading.roles["label"]
    is_unnamed = support(reading, "label") < LETTER or (bool(label.parts) and not label.is_text)
    return label.is_in_names and label.is_serial and is_unnamed


@evidence(
    "label", 0, "no word marks the class, and the signal cannot tell classes from people", asks=True
)
def label_may_be_people(reading: Reading) -> float:
    label, subject = reading.roles["label"], reading.subject
    enough = WORD if label.place == "folder" and not subject else LETTER
    if not label.is_in_names or label_is_text(reading) or support(reading, "label") >= enough:
        return 0
    has_people = support(reading, "subject") or (subject and subject_has_codes(reading))
    if has_people or reading.files.template.place_of_one_subject is not None:
        return classes_are_alike(reading) < 1
    return bool(subject or label.distinct[0].strip("0")) or classes_are_alike(reading) < 1


@evidence("label", -2, "its values are long numbers, as the codes of people are")
def label_has_codes(reading: Reading) -> float:
    label = reading.roles["label"]
    is_unmarked = label.is_in_names and label.is_number and not support(reading, "label")
    return is_unmarked and all(_CODE.fullmatch(value.lstrip("0")) for value in label.distinct)


@evidence("label", 0, "the number that would count repetitions has an effect of its own", asks=True)
def count_may_be_class(reading: Reading) -> float:
    count = reading.repetition
    if count is None or not count.is_in_names or count.announced or support(reading, "label"):
        return 0
    return (reading.fields.effect(count, reading.subject) or 0) > signals.CLEAR_EFFECT


@evidence("label", 0, "the names {} may mean one class or person, or two", asks=True)
def ending_is_unexplained(reading: Reading) -> str:
    """A number after a separator plainly counts further takes, as in fist_2 beside fist."""
    template = reading.files.template
    for stem, ending in pairwise(template.fields):
        if not ending.is_optional or ending not in (*reading.left_over, reading.repetition):
            continue
        is_apart = any(template.texts(range(stem.span.stop, ending.start)))
        if not (ending.is_number and is_apart) and not any(
            map(role_in_name, words.words_in(ending.distinct[0]))
        ):
            at = next(at for at, text in enumerate(template.texts(ending.span)) if text)
            whole = template.texts(range(stem.start, ending.span.stop))
            return f"'{template.texts(stem.span)[at]}' and '{whole[at]}'"
    return ""


@evidence("label", -3, "the likeliest classes come from names of unlike forms", asks=True)
def label_is_irregular(reading: Reading) -> float:
    return reading.roles["label"].is_irregular and support(reading, "label") < LETTER


@evidence(
    "label",
    0,
    "nothing says that the values of the likeliest column or events are classes",
    asks=True,
)
def label_has_no_name(reading: Reading) -> float:
    label = reading.roles["label"]
    is_column_of_words = label.place == "column" and not label.is_number
    if is_column_of_words and not role_of_name(str(label.key)):
        return 0
    return label.place in ("column", "events") and support(reading, "label") < LETTER


@evidence("label", -2, "the likeliest column marks single samples, and not stretches", asks=True)
def label_marks_moments(reading: Reading) -> float:
    label = reading.roles["label"]
    steps = [
        (end - start, runs[start] in ("", "0"))
        for runs in label.runs.values()
        for start, end in pairwise(runs)
    ]
    marks = [length for length, is_pause in steps if not is_pause]
    pauses = [length for length, is_pause in steps if is_pause]
    return label.place == "column" and set(marks) == {1} and sum(pauses) > 10 * len(marks)


@evidence("label", -5, "it is a column, and another column is headed as the class")
def other_column_is_headed(reading: Reading) -> float:
    columns = (each for each in reading.fields.inside if each.place == "column")
    is_headed = any(each.announces("label") == WORD for each in columns)
    return is_headed and reading.roles["label"].place == "column" and label_key(reading) < WORD


@evidence("label", 0, "two names may mean one class, because {}", asks=True)
def classes_stand_in(reading: Reading) -> str:
    pairs = reading.fields.stand_ins(reading.label, reading.subject)[:1]
    return "".join(f"'{rare}' occurs only where '{usual}' is missing" for rare, usual in pairs)


@evidence("label", 0, "the class may also be given by {}", asks=True)
def other_field_gives_class(reading: Reading) -> str:
    """A column that changes within a file is never passed over in silence."""
    label, giving = reading.roles["label"], reading.giving("label")
    if label in reading.fields.stated.values():
        return ""
    for field in (*reading.left_over, *reading.fields.inside):
        if field in giving or field in reading.giving("repetition") or field is reading.subject:
            continue
        is_better = field.announces("label") > support(reading, "label")
        is_named = field.announced == "label" or field.movements >= 0.5
        is_likely = is_named or not (field.announced or support(reading, "label"))
        is_finer = field.changes and not label.changes and is_likely
        is_switch = len(label.distinct) == 2 and label.changes and field.place == "name"
        # Events mark pauses and artefacts as well as classes.
        is_rival = label.place == "events" and field.is_in_names and is_named
        if is_better or is_finer or is_rival or (is_switch and _is_unexplained(reading, field)):
            return field.shown_as
    return ""


# Which field is the person


@evidence("subject", 5, f"{_MARK} marks it as the person")
def subject_key(reading: Reading) -> float:
    return max(each.announces("subject") for each in reading.giving("subject"))


@evidence("subject", 4, "its values are first names")
def subject_has_names(reading: Reading) -> float:
    subject = reading.roles["subject"]
    return 0 if subject.parts else max(each.first_names for each in reading.giving("subject"))


@evidence("subject", 5, "it is a group and a number, as in female_2")
def subject_is_in_group(reading: Reading) -> float:
    group, *others = reading.roles["subject"].pieces
    return group.share_in("groups") == 1 and (bool(others) or not group.is_text)


@evidence("subject", 2, "its values look like codes for people, such as h23 or 10412")
def subject_has_codes(reading: Reading) -> float:
    subject = reading.roles["subject"]
    if subject_key(reading) or (subject.announced and subject.is_in_names):
        return 0
    key = str(subject.key) * (f"{subject.key}[" in subject.shown_as.casefold())
    return all(_CODE.fullmatch(key + value) for value in subject.distinct)


@evidence("subject", 2.5, "it comes first in the names")
def subject_comes_first(reading: Reading) -> float:
    """A place at the start of the file's own name counts for less than a folder."""
    start = min((each for each in reading.giving("subject") if each.span), key=_START, default=None)
    counts = (each for each in reading.giving("repetition") if not each.announced)
    before = [each for each in (*reading.giving("label"), *counts, *reading.left_over) if each.span]
    if start is None or any(
        each.start < start.start and (each not in reading.left_over or _is_open(reading, each))
        for each in before
    ):
        return 0
    first = start.pieces[0]
    return 1 if first.place == "folder" or first.announced == "subject" else 0.4


@evidence("subject", 2.5, "its values have capitals, as names have, and the classes have none")
def subject_has_capitals(reading: Reading) -> float:
    subject, label = reading.roles["subject"], reading.label
    are_small = label is not None and label.is_text and all(map(str.islower, label.distinct))
    return are_small and all(each[1:].islower() and each.istitle() for each in subject.distinct)


@evidence(
    "subject", 1.5, "its folders lie within others and have two or three letters, like initials"
)
def subject_has_initials(reading: Reading) -> float:
    subject = reading.roles["subject"]
    are_short = all(each.isalpha() and 1 < len(each) <= 3 for each in subject.distinct)
    return subject.place == "folder" and are_short and not subject_comes_first(reading)


@evidence("subject", 3, "its files differ more than the repetitions of one person do")
def subjects_differ(reading: Reading) -> float:
    """Only for a number that could as well count the repetitions. It is -1 if they are alike."""
    subject, label = reading.roles["subject"], reading.label
    classes = _whole(reading, "label") if label else []
    numbers = [each for each in reading.fields.in_names if each.is_number and each not in classes]
    is_only_number = numbers == [subject] and subject_comes_first(reading) < 1
    if (
        not is_only_number
        or not label
        or label.changes
        or not label.runs
        or subject_key(reading) == WORD
    ):
        return 0
    is_unlike = signals.unlike_repetitions(reading.files.profiles, subject.values, label.values)
    return 1 if is_unlike else -2 / 3


@evidence("subject", -3, "it is a word that follows a bare number, as in 101_healthy.csv")
def subject_follows_number(reading: Reading) -> float:
    subject, label = reading.roles["subject"], reading.label
    if label is None or not label.place == subject.place == "name":
        return 0
    are_marked = support(reading, "label") or support(reading, "subject")
    is_plain = subject.is_text and not subject.first_names and not are_marked
    return is_plain and label.is_number and label.start < subject.start


@evidence("subject", -2, "it counts from 0, or it stands late in the names with no key")
def subject_is_oddly_placed(reading: Reading) -> float:
    subject, count = reading.roles["subject"], reading.repetition
    if not subject.is_in_names or subject_key(reading) == WORD:
        return 0
    if not subject.is_number:
        return 0.5 * bool(count and count.span and count.start < subject.start)
    is_late = subject.place == "name" and not (subject_key(reading) or subject_comes_first(reading))
    return 0.75 * (is_late + (not subject.distinct[0].strip("0")))


@evidence(
    "subject", -4, "its values are dates, circumstances or words that sort files, or share a stem"
)
def subject_is_no_person(reading: Reading) -> float:
    subject = reading.roles["subject"]
    if subject_key(reading) == WORD or subject_has_names(reading):
        return 0
    values = [value.casefold() for value in subject.distinct]
    ends = {value[:3] for value in values}, {value[-4:] for value in values}
    share_stem = all(map(str.isalpha, values)) and min(map(len, ends)) == 1
    kinds = ("batches", "ordinals")
    is_sorting = subject.is_number and words.has("batches", str(subject.key))
    is_sorting |= subject.share_in("mixtures") > 0
    share = 1 if subject.are_dates else subject.circumstance[1] * subject.is_text
    return max(0.4 * share_stem, is_sorting, share * (share >= 0.5), *map(subject.share_in, kinds))


@evidence("subject", -7, "all the names hold one subject already, such as S1")
def subject_is_named_already(reading: Reading) -> float:
    """This counts for less if that name lies further in, where it may be a session."""
    subject = reading.roles["subject"]
    place = reading.files.template.place_of_one_subject
    if place is None or not subject.is_in_names or support(reading, "subject"):
        return 0
    return 1 if place < subject.start else 0.6


@evidence("subject", -3, "the likeliest people come from names of unlike forms", asks=True)
def subject_is_irregular(reading: Reading) -> float:
    return reading.roles["subject"].is_irregular and not support(reading, "subject")


@evidence("subject", -4, "the people do not share their classes")
def subjects_lack_classes(reading: Reading) -> float:
    subject, label = reading.roles["subject"], reading.label
    return (1 - subject.crossing(label)) ** 5 if label and label.runs else 0


@evidence("subject", 0, "no word says which of two numbers is the person", asks=True)
def subject_is_guessed(reading: Reading) -> float:
    """The other number is the class, or lies in the same folder name, as the day does in 05_14."""
    subject = reading.roles["subject"].pieces[0]
    if not subject.is_number or subject.announced or subject_has_codes(reading):
        return 0
    if subject.place == "folder":
        numbers = (each for each in reading.fields.in_names if each.is_number and not each.key)
        return any(
            each is not subject and not _are_apart(reading, each, subject) for each in numbers
        )
    return subject.place == "name" and bool(reading.label and label_may_be_people(reading))


@evidence("subject", 0, "single letters may be groups, whose people have numbers", asks=True)
def subject_may_be_group(reading: Reading) -> float:
    subject, count, label = reading.roles["subject"], reading.repetition, reading.label
    are_letters = subject.is_text and max(map(len, subject.distinct)) == 1
    if not are_letters or subject_key(reading) or not (count and label and count.span):
        return 0
    return not repetition_key(reading) and label.is_in_names and count.start < label.start


@evidence(
    "subject",
    0,
    "no word marks the person, and the files of the likeliest number are alike",
    asks=True,
)
def subjects_are_alike(reading: Reading) -> float:
    subject, label = reading.roles["subject"], reading.label
    if not subject.is_number or subject_key(reading) or not label or label.changes:
        return 0
    effects = reading.fields.effect(subject, label), reading.fields.effect(label, subject)
    own, of_class = (signals.CLEAR_EFFECT if each is None else each for each in effects)
    return own < signals.SLIGHT_EFFECT and of_class > signals.CLEAR_EFFECT


# Which field counts the repetitions, and which is the channel


@evidence("repetition", 5, f"{_MARK} marks it as the repetition")
def repetition_key(reading: Reading) -> float:
    return max(each.announces("repetition") for each in reading.giving("repetition"))


@evidence("repetition", 2, "it counts the takes of each class")
def repetition_comes_last(reading: Reading) -> float:
    """This is negative for a bare number above the class, which is more likely a session."""
    count, label = reading.roles["repetition"], reading.label
    if not count.is_in_names:
        return 1 if label and _is_corrected(label) == _is_corrected(count) else 0.75
    count = min((each for each in reading.giving("repetition") if each.span), key=_START)
    is_below_class = label is not None and label.is_in_names and label.start < count.start
    if count.place == "folder" and not is_below_class:
        return 0 if repetition_key(reading) else -1.25
    # In fist_1_2, the 2 may count the pieces of take 1, so the first number is the safer one.
    numbers = [each for each in (count, *reading.left_over) if each.is_number and not each.key]
    after_class = [each for each in numbers if label and label.span and each.start > label.start]
    best = min(after_class, key=_START) if after_class else max([count, *numbers], key=_START)
    return 1 if best is count or count.key else 0.75


@evidence("channel", 5.5, "some files may be the channels of one recording", asks=True)
def files_are_channels(reading: Reading) -> float:
    return "channel" not in reading.fields.stated


# The other fields, and fields that are joined


@evidence("others", 5, "a further field is announced as a session, a position or the like")
def others_have_keys(reading: Reading) -> float:
    """A second count is a session if it is a folder's, and then gets half the points."""

    def share(field: Field) -> float:
        if field.announced == "repetition":
            return 0.5 * (field.place == "folder")
        return field.announced not in ("label", "subject")

    return sum(each.certainty * share(each) for each in reading.left_over)


@evidence("others", 4, "a further field holds dates, or words such as `train`, `left` or `sitting`")
def others_have_words(reading: Reading) -> float:
    return sum(_circumstance(reading, each) for each in reading.left_over if not each.announced)


@evidence("others", -2, "a part of the names is left unexplained")
def others_are_unexplained(reading: Reading) -> float:
    left = (each for each in reading.left_over if _is_unexplained(reading, each))
    return sum(1 - _circumstance(reading, each) for each in left)


@evidence("others", -4.5, "a field has another role than the one that is announced for it")
def keys_are_overruled(reading: Reading) -> float:
    weights = {"label": 1, "subject": 1, "repetition": 0.5, "channel": 0}
    return sum(
        weights[role] * max(each.certainty for each in reading.giving(role))
        for role in reading.roles
        if not any(each.announces(role) for each in reading.giving(role))
    )


@evidence("others", -4, "a field that names movements is not part of the class")
def movements_are_not_classes(reading: Reading) -> float:
    left = [each for each in reading.left_over if not reading.follows_from_roles(each)]
    others = [each for each in left if _circumstance(reading, each) < 1]
    # People may be named like movements, so they count only if the class has no surer words.
    of_class = label_words(reading) if reading.label else 0
    people = [
        each
        for each in reading.giving("subject")
        if not support(reading, "subject")
        and (each.movements >= of_class or each.share_in("body") == 1)
    ]
    return max((each.movements for each in (*others, *people)), default=0)


@evidence("others", -2, "it joins fields that vary freely, or that lie in different folders")
def joins_separate_fields(reading: Reading) -> float:
    def cost(first: Field, second: Field) -> float:
        are_words = first.is_text and second.is_text and not second.is_optional
        unlike = 1.5 * abs(first.movements - second.movements) * are_words
        crossing = 1 if first.is_number and second.is_number else first.crossing(second)
        is_complete = first.announced in reading.roles and not second.is_optional
        return _are_apart(reading, first, second) + max(crossing, unlike) + 1.25 * is_complete

    return sum(cost(*pair) for each in reading.roles.values() for pair in pairwise(each.parts))


@evidence("subject", 0, "the person may also be given by {}", asks=True)
def other_field_gives_subject(reading: Reading) -> str:
    if "subject" in reading.fields.stated or reading.files.are_walks:
        return ""
    giving = reading.giving("subject")
    enough = max(support(reading, "subject"), LETTER if reading.subject else 0)
    for field in (*reading.fields.in_names, *reading.fields.inside):
        is_class = not field.is_in_names and field in reading.giving("label")
        if field not in giving and not is_class and field.announces("subject") > enough:
            return field.shown_as
    return ""


def support(reading: Reading, role: str, place: str = "") -> float:
    """How surely a key or the words of its values show that a field has this role."""
    fields = [each for each in reading.giving(role) if place in ("", each.place)]
    by_words = (each.movements if role == "label" else each.first_names for each in fields)
    by_keys = (each.announces(role) for each in fields)
    return max([*by_keys, *(WORD for share in by_words if share >= 0.5)], default=0)


def _with_its_mark(row: Row, reading: Reading) -> str:
    """The row's reason, which names the very word that marks the field, if there is one."""
    if _MARK not in row.reason:
        return row.reason
    field = max(reading.giving(row.about), key=lambda each: each.announces(row.about))
    if field.place == "column" and field.certainty < WORD and row.about != "subject":
        return row.reason.replace(_MARK, "the way in which it changes")
    return row.reason.replace(_MARK, f"'{field.key}'" if field.key else "the file")


def _whole(reading: Reading, role: str) -> list[Field]:
    """The field that has the role, and those that say the same as the whole of it."""
    field = reading.roles[role]
    return [field] if field.parts else reading.giving(role)


def _circumstance(reading: Reading, field: Field) -> float:
    """With no class beside them, words such as `left` and `right` may be the classes."""
    if field.are_dates:
        return 1
    name, share = field.circumstance
    before = [
        each for each in reading.giving("label") if each.span.stop and each.span.stop <= field.start
    ]
    is_direction = name == "arm" and any(each.share_in("directed") > 0.5 for each in before)
    is_circumstance = name == "session" or (reading.label is not None and not is_direction)
    return share * is_circumstance * (name == "session" or field.is_text)


def _is_unexplained(reading: Reading, field: Field) -> bool:
    is_idle = field.is_stamp or (field.is_serial and len(field.distinct) > 5 and not field.is_text)
    return not (is_idle or field.announced or reading.follows_from_roles(field))


def _is_open(reading: Reading, field: Field) -> bool:
    """Whether a field with no role could be the person."""
    is_unknown = _is_unexplained(reading, field) and _circumstance(reading, field) < 0.5
    return is_unknown or field.announced == "subject"


def _are_apart(reading: Reading, first: Field, second: Field) -> bool:
    """Whether the two fields lie in different folders of the names."""
    between = range(*sorted((first.start, second.start)))
    return any("/" in reading.files.template.pieces[at][0] for at in between)


def _is_corrected(field: Field) -> bool:
    return str(field.key).casefold() in ("restimulus", "relabel", "rerepetition")
