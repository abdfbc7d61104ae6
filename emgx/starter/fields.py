"""A field: anything that differs between recordings, and so could be their class or person."""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Literal

from emgx.core.text import listing, natural_sorted
from emgx.datasets.fields import plain
from emgx.starter import words

Place = Literal[
    "folder", "name", "pattern", "variable", "column", "notes", "events", "label files", "muscles",
    "phases",
]  # fmt: skip
# The value of a field in one file, by the sample from which it holds.
Runs = Mapping[int, str]

# How surely a key announces a role: `subject_3` by a word, and `S3` by a letter.
WORD, LETTER = 1.0, 0.6

_MONTH_DAY = r"(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])"
_SHORT_DATE = re.compile(rf"([12]\d)?{_MONTH_DAY}|[0-3]\d[0-3]\d(20)?[12]\d")


@dataclass(frozen=True, eq=False)
class Field:
    """A part of the names, a column, a key of the notes, or another source of facts.

    `runs` has the field's values in each file that it is known for. `key` is the word before the
    field, or its heading; it announces the role `announced` with the strength `certainty`.
    `span` gives the pieces of the names that the field covers, and `parts` the smaller fields that
    it joins. `formula` is for a number that holds both the class and the repetition.
    """

    place: Place
    runs: Mapping[str, Runs]
    shown_as: str
    key: str | int = ""
    announced: str = ""
    certainty: float = 0.0
    span: range = range(0)
    parts: tuple["Field", ...] = ()
    formula: str = ""
    is_stamp: bool = False
    _pairs: dict["Field", set[tuple[str, str]]] = field(default_factory=dict, repr=False)

    @cached_property
    def values(self) -> dict[str, str]:
        """The first value in each file, in one spelling."""
        return {name: one_spelling(runs[0]) for name, runs in self.runs.items()}

    @cached_property
    def distinct(self) -> list[str]:
        """The values as they are written, with one spelling for each."""
        texts = natural_sorted(text for runs in self.runs.values() for text in runs.values())
        return list({one_spelling(text): text for text in texts if text}.values())

    @cached_property
    def changes(self) -> bool:
        """Whether the value changes within a file."""
        return any(len(set(runs.values()) - {""}) > 1 for runs in self.runs.values())

    @cached_property
    def is_optional(self) -> bool:
        return not self.changes and "" in self.values.values()

    @cached_property
    def is_number(self) -> bool:
        return bool(self.distinct) and all(each.lstrip("-").isdecimal() for each in self.distinct)

    @cached_property
    def is_text(self) -> bool:
        """Whether most values are words, with no number in them."""
        if self.parts:
            return all(part.is_text or part.is_optional for part in self.parts)
        return words.share(lambda value: not re.search(r"\d", value), self.distinct) >= 0.5

    @cached_property
    def is_serial(self) -> bool:
        """Whether nearly every file has a value of its own."""
        return not self.changes and len(self.distinct) > 0.8 * len(self.runs)

    @cached_property
    def is_irregular(self) -> bool:
        """Whether it seems to come from names of unlike forms.

        It then mixes bare numbers with words, or has a value in one file beside one in many.
        """
        counts = Counter(self.values.values()).values()
        is_mixed = 0 < words.share(str.isdecimal, self.distinct) < 1
        return self.is_in_names and (is_mixed or (min(counts) == 1 and max(counts) > 2))

    @cached_property
    def are_dates(self) -> bool:
        """Such as 240305, or a folder 0305. Numbers that lie close together count people."""
        if not self.is_number or not all(map(_SHORT_DATE.fullmatch, self.distinct)):
            return False
        numbers, is_long = list(map(int, self.distinct)), len(self.distinct[0]) > 4
        are_apart = is_long or numbers[-1] - numbers[0] > 2 * len(numbers)
        return are_apart and (self.place == "folder" or (is_long and not self.is_serial))

    @cached_property
    def counts_up(self) -> bool:
        """Whether it goes 1, 2, 3 within every file, with or without pauses of 0."""
        counts = [[each for each in runs.values() if each != "0"] for runs in self.runs.values()]
        return self.changes and all(
            each == [str(number + 1) for number in range(len(each))] for each in counts
        )

    @property
    def never_returns(self) -> bool:
        """Whether each value has a single run within a file."""
        return all(len(set(runs.values())) == len(runs) for runs in self.runs.values())

    @cached_property
    def movements(self) -> float:
        return max(words.names_movements(each.distinct) for each in self.pieces)

    @cached_property
    def first_names(self) -> float:
        """How surely the values are people's names, from 0 to 1."""
        return min(1, 2 * words.share(lambda value: words.has("first_names", value), self.distinct))

    @cached_property
    def circumstance(self) -> tuple[str, float]:
        return words.circumstance(self.distinct)

    @property
    def is_in_names(self) -> bool:
        return self.place in ("folder", "name")

    @property
    def start(self) -> int:
        return self.span.start

    @property
    def pieces(self) -> tuple["Field", ...]:
        return self.parts or (self,)

    def announces(self, role: str) -> float:
        return self.certainty if self.announced == role else 0.0

    def share_in(self, word_list: str) -> float:
        """The share of the values that have only words of that list."""
        return words.share(lambda value: words.only(word_list, value), self.distinct)

    def pairs(self, other: "Field") -> set[tuple[str, str]]:
        """The values of the two fields that occur together."""
        if other not in self._pairs:
            names = self.runs.keys() & other.runs.keys()
            if self.changes or other.changes:
                found = (_together(self.runs[name], other.runs[name]) for name in names)
                self._pairs[other] = set().union(*found)
            else:
                self._pairs[other] = {(self.values[name], other.values[name]) for name in names}
        return self._pairs[other]

    def determines(self, other: "Field") -> bool:
        """Whether each value of this field comes with only one value of the other."""
        pairs = self.pairs(other)
        return 0 < len(pairs) <= len(self.distinct) + 1 and len(dict(pairs)) == len(pairs)

    def crossing(self, other: "Field") -> float:
        """0 if one field determines the other, and 1 if every pair of their values occurs."""
        pairs = self.pairs(other)
        counts = [len(set(side)) for side in zip(*pairs, strict=True)] or [1, 1]
        spare = counts[0] * counts[1] - max(counts)
        return (len(pairs) - max(counts)) / spare if spare else 0.0

    def repeats(self, other: "Field") -> bool:
        """Whether the two fields say the same.

        A column that alternates between rest and the movement repeats the movement in the name.
        """
        if self.changes == other.changes:
            return len(self.pairs(other)) > 1 and one_to_one(self.pairs(other))
        column, steady = (self, other) if self.changes else (other, self)
        names = column.runs.keys() & steady.runs.keys()
        pairs = {(frozenset(column.runs[name].values()), steady.values[name]) for name in names}
        has_one_movement = all(len(codes - {""}) <= 2 for codes, _ in pairs)
        return has_one_movement and len(pairs) > 1 and one_to_one(pairs)

    @cached_property
    def grouping(self) -> object:
        """Equal for fields that divide the samples in the same way, whatever their values."""
        numbers: dict[str, int] = {}
        return (
            tuple(
                (name, start, numbers.setdefault(one_spelling(text), len(numbers)))
                for name, runs in self.runs.items()
                for start, text in runs.items()
            )
            or self.place
        )

    def __str__(self) -> str:
        values = f"  ({len(self.distinct)} values: {listing(self.distinct, 6)})"
        return self.shown_as + values * bool(self.distinct)


def one_value_each(texts: Mapping[str, str]) -> dict[str, Runs]:
    """The runs of a field that has one value for each file."""
    return {name: {0: text} for name, text in texts.items()}


@cache
def one_spelling(text: str) -> str:
    """The same text for hand_open, HandOpen and `hand open`, and for 01 and 1."""
    return re.sub(r"(?<=[^\W\d_])[-_ ]+(?=[^\W_])", "", plain(text).rstrip("-_ ") or text)


def one_to_one(pairs: Collection[tuple[object, object]]) -> bool:
    """Whether each value on either side of these distinct pairs has a single partner."""
    return all(len(set(side)) == len(pairs) for side in zip(*pairs, strict=True))


def _together(first: Runs, second: Runs) -> set[tuple[str, str]]:
    def values_at(starts: list[int], runs: Runs) -> list[str]:
        own = list(runs)
        spelt = {text: one_spelling(text) for text in set(runs.values())}
        return [spelt[runs[own[bisect(own, start) - 1]]] for start in starts]

    starts = sorted({*first, *second})
    return set(zip(values_at(starts, first), values_at(starts, second), strict=True))
