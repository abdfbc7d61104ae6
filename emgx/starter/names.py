"""Cuts file names into the text that they share and the fields that vary.

The names are cut as finely as they can be. Whether two neighbouring fields are one fact, as in
`index_flexion`, is left to the evidence, so every such run of fields is a field too.
"""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations
from pathlib import PurePosixPath
from typing import NamedTuple

from emgx.core.text import composed
from emgx.formats.vocabulary import role_in_name
from emgx.starter.fields import LETTER, WORD, Field, one_spelling, one_value_each
from emgx.starter.words import is_movement, words_in

Texts = tuple[str, ...]
# For each distinct text, the start and the stop of the separator at which it is cut.
Cut = dict[str, tuple[int, int]]

_MOST_PARTS = 4

_TIME = r"\d\d?[-_.:h]\d\d(?:[-_.:m]\d\d(?:\.\d+)?)?"
_MONTH = r"jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_WHOLE_MONTH = (
    r"january|february|march|april|june|july|august|september|october|november|december"
    r"|enero|febrero|marzo|abril|mayo|junio|agosto|septiembre|octubre|noviembre|diciembre"
)
_DATE = (
    rf"[0-3]?\d[-_ ]?(?i:(?:{_WHOLE_MONTH}|{_MONTH})[-_ ]?20\d\d|(?:{_WHOLE_MONTH})(?![a-z]))|"
    r"(?:19|20)\d\d[-_.][01]?\d[-_.][0-3]?\d|20[0-3]\d[01]\d[0-3]\d"
    r"|[0-3]?\d[-_.][0-3]?\d[-_.]20\d\d|[0-3]\d\.[01]\d\.\d\d"
)
_RANDOM_CODE = (
    r"(?<![^\W_])(?=[0-9a-f]*(?:\d[a-f]+\d|[a-f]\d+[a-f]))"
    r"[0-9a-f]{6,}(?:-[0-9a-f]{4,12}){0,4}(?![^\W_])"
)
# A stamp is a date, a time or a random code. It is never cut, and never names a class.
_STAMP = (
    rf"(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)[-_ ][A-Z][a-z]{{2}}[-_ ]+\d\d?[-_ ]{_TIME}[-_ ]20\d\d|"
    rf"(?:\d\d-\d\d_)?(?:{_DATE})(?:[T_ -]{{1,2}}(?:{_TIME}|\d{{6}}|\d{{4}}))?(?!\d)"
    rf"|(?:\d{{6}}[-_]\d{{6}}|\d\d(?:[-_.]\d\d){{4,5}})(?!\d)|\d{{9,}}(?:\.\d+)?|{_RANDOM_CODE}"
)
_TOKEN = re.compile(
    rf"(?P<stamp>{_STAMP})|(?P<number>\d+)|(?P<word>[A-Z]?[a-z]+(?=[A-Z])|[^\W\d_]+)"
)


class Token(NamedTuple):
    kind: str
    start: int
    stop: int


@dataclass(frozen=True, eq=False)
class Template:
    """Each piece has a text for every name. The pieces of a name, joined, give the name."""

    names: Texts
    pieces: tuple[Texts, ...]

    @cached_property
    def fields(self) -> list[Field]:
        """The pieces that vary, apart from separators and the suffix."""
        return [
            self._field(range(at, at + 1))
            for at, texts in enumerate(self.pieces[:-1])
            if len(set(map(str.casefold, texts))) > 1 and any(map(tokens, set(texts)))
        ]

    @cached_property
    def joined_fields(self) -> list[Field]:
        """Each run of a few neighbouring fields, as one field."""
        joined = []
        for first, last in combinations(range(len(self.fields)), 2):
            run, earlier = self.fields[first : last + 1], self.fields[:first]
            # A name that repeats its folder, as in S1/S1_fist, is not joined to that folder.
            repeats_folder = run[0].place != run[-1].place and any(
                run[-1].values == other.values for other in (*earlier, *run[:-1])
            )
            has_stamp = any(part.is_stamp for part in run)
            if len(run) <= _MOST_PARTS and not (run[0].is_optional or has_stamp or repeats_folder):
                joined.append(self._field(range(run[0].span.start, run[-1].span.stop), tuple(run)))
        return joined

    @cached_property
    def place_of_one_subject(self) -> int | None:
        """The piece in which the text that all the names share ends in something like S1."""
        shared = ""
        for at, texts in enumerate(self.pieces):
            shared += texts[0] if len(set(texts)) == 1 else "/"
            if "subject" in map(role_in_name, re.findall(r"([^\W\d_]+)[-_ ]?\d", shared)):
                return at
        return None

    def texts(self, span: range) -> Texts:
        pieces = self.pieces[span.start : span.stop]
        return tuple(map("".join, zip(*pieces, strict=True))) or ("",) * len(self.names)

    def _field(self, span: range, parts: tuple[Field, ...] = ()) -> Field:
        texts, before = self.texts(span), self.texts(range(span.start))
        after = self.texts(range(span.stop, len(self.pieces)))
        filled = [at for at, text in enumerate(texts) if text]
        kinds = {token.kind for text in set(texts) for token in tokens(text)}
        keys = [_key(before[at], texts[at], after[at]) for at in filled]
        # Keys within the values may have exceptions, as in S1, S2 and old.
        meanings = Counter(role_in_name(key) or key for key in keys)
        [(meaning, count)] = meanings.most_common(1)
        is_shared = count == len(keys) or (count > len(keys) / 2 and kinds != {"number"})
        usual = (key for key in keys if meaning in (key, role_in_name(key)))
        key = next(usual) if is_shared and not parts else ""
        role = role_in_name(key) or ""
        is_letter = role == "task" or (len(key) == 1 and key.isascii())
        if "number" not in kinds and (len(key) == 1 or role == "repetition"):
            role = ""
        first = filled[0]
        return Field(
            "folder" if "/" in after[first] else "name",
            one_value_each(dict(zip(self.names, texts, strict=True))),
            f"{before[first]}[{texts[first]}]{after[first]}",
            key,
            "label" if role == "task" else role,
            (LETTER if is_letter else WORD) if role else 0.0,
            span,
            parts,
            is_stamp=kinds == {"stamp"},
        )


@cache
def tokens(text: str) -> tuple[Token, ...]:
    """The words, numbers and stamps of a name."""
    return tuple(Token(str(found.lastgroup), *found.span()) for found in _TOKEN.finditer(text))


def template_of(names: Sequence[str]) -> Template:
    """The names are paths with `/` between their folders."""
    paths = [PurePosixPath(composed(name)) for name in names]
    pieces: list[Texts] = []
    for level in _levels([path.parts[:-1] for path in paths]):
        is_uneven = any("/" in text for text in level)
        pieces += [level] if is_uneven else _cut(level)
        pieces.append(tuple("/" * bool(text) for text in level))
    pieces += _cut_digits(tuple(path.stem for path in paths))
    suffixes = tuple(path.suffix for path in paths)
    return Template(tuple(names), (*filter(any, pieces), suffixes))


def _key(before: str, text: str, after: str) -> str:
    """The word that says what a value is: that before it, within it, or its unit as in 2kg."""
    inner = re.match(r"(?:.*/)?([^\W\d_]+)[-_ ]?\d+$", text)
    if inner:
        return inner[1].casefold()
    # In fist_5s_1, the s is the unit of the 5, and announces no subject.
    unitless = re.sub(r"(?<=\d)[^\W\d_]+[-_ ]$", "", before)
    key = "".join(words_in(re.split(r"[/\d]", unitless)[-1])[-1:])
    unit = re.match(r"[^\W\d_]{2,}(?=[-_ ./])", after)
    if unit and text.isdecimal() and not role_in_name(key) and role_in_name(unit[0]):
        return unit[0].casefold()
    return key


def _levels(folders: list[Texts]) -> list[Texts]:
    """The folders at each depth. Where some paths are deeper, one level takes several folders."""
    depth = max(1, min(map(len, folders)))

    def levels_with(deep: int) -> list[Texts]:
        rows = []
        for parts in folders:
            stop = deep + 1 + max(0, len(parts) - depth)
            rows.append((*parts[:deep], "/".join(parts[deep:stop]), *parts[stop:]))
        return list(zip(*rows, strict=True))

    ways = map(levels_with, reversed(range(depth)))
    return min(ways, key=lambda levels: math.prod(len(set(level)) for level in levels))


def _cut_digits(stems: Texts) -> list[Texts]:
    """A name of digits alone may be two numbers in one, as in 101, 102, 201 and 202."""
    distinct, width = set(stems), len(stems[0])
    if all(stem.isdecimal() and len(stem) == width > 2 for stem in distinct):
        for at in range(1, width):
            left, right = tuple(stem[:at] for stem in stems), tuple(stem[at:] for stem in stems)
            counts = len(set(left)), len(set(right))
            if min(counts) > 1 and len(distinct) == math.prod(counts) and counts[1] % 10:
                return [left, right]
    return _cut(stems)


def _cut(texts: Texts) -> list[Texts]:
    """Cuts where the two sides have the fewest combinations, and then cuts each side."""
    distinct = sorted(set(filter(None, texts)))
    if len({text.casefold() for text in distinct}) < 2 or not all(map(tokens, distinct)):
        return [texts]
    edges = {text: (tokens(text)[0].start, tokens(text)[-1].stop) for text in distinct}
    if any(edges[text] != (0, len(text)) for text in distinct):
        opening, inner, closing = _sides(texts, edges)
        return [opening, *_cut(inner), closing]
    cuts = [cut for cut in _possible_cuts(distinct) if _separates_facts(cut)]
    if not cuts:
        return [texts]
    left, between, right = _sides(texts, min(cuts, key=_combinations))
    return [*_cut(left), between, *_cut(right)]


def _sides(texts: Sequence[str], cut: Cut) -> tuple[Texts, Texts, Texts]:
    spans = [(text, *cut.get(text, (0, 0))) for text in texts]
    return (
        tuple(text[:start] for text, start, _ in spans),
        tuple(text[start:stop] for text, start, stop in spans),
        tuple(text[stop:] for text, _, stop in spans),
    )


def _combinations(cut: Cut) -> tuple[int, int]:
    left, between, right = (set(map(one_spelling, side)) for side in _sides(list(cut), cut))
    return len(left) * len(right), len(between)


def _separates_facts(cut: Cut) -> bool:
    """Words are apart only if they combine, so `hand_open` and `wrist_flexion` stay whole."""
    left, _, right = _sides(list(cut), cut)
    ends = (
        {tokens(text)[-1].kind for text in left},
        {tokens(text)[0].kind for text in right if text},
    )
    if not all("word" in kinds for kinds in ends):
        return True
    sides = [set(map(one_spelling, side)) for side in (left, right)]
    if len(fixed := min(sides, key=len)) == 1:
        word = words_in(left[0] if fixed is sides[0] else right[0])
        is_part_of_class = len(word) == 1 and is_movement(word[0]) and not role_in_name(word[0])
        return all(right) and not is_part_of_class
    return len(set(map(one_spelling, cut))) > max(map(len, sides))


def _possible_cuts(texts: list[str]) -> Iterator[Cut]:
    """A cut lies before one token of each text. That token is picked alike in all of them."""

    def before(places: dict[str, int]) -> Cut:
        return {
            text: (tokens(text)[at - 1].stop, tokens(text)[at].start)
            if at < len(tokens(text))
            else (len(text), len(text))
            for text, at in places.items()
        }

    landmarks: list[Callable[[str, int], object]] = [
        lambda text, at: tokens(text)[at].kind != "word",
        lambda text, at: tokens(text)[at - 1].kind != "word",
        lambda text, at: tokens(text)[at - 1].stop < tokens(text)[at].start,
        lambda text, at: True,
    ]
    for is_landmark in landmarks:
        places = {
            text: [at for at in range(1, len(tokens(text))) if is_landmark(text, at)]
            for text in texts
        }
        for count in range(min(map(len, places.values()))):
            yield before({text: found[-1 - count] for text, found in places.items()})
            yield before({text: found[count] for text, found in places.items()})
    for places_of_endings in (_before_last_number(texts), _after_shorter_text(texts)):
        if any(at < len(tokens(text)) for text, at in places_of_endings.items()):
            yield before(places_of_endings)
    yield from _glued_words(texts)


def _before_last_number(texts: list[str]) -> dict[str, int]:
    """For a number that only some texts end in, as with `fist_1` beside `rest`."""
    numbered = [text for text in texts if len(tokens(text)) > 1 and tokens(text)[-1].kind != "word"]
    is_usual = 3 * len(numbered) >= len(texts)
    return {text: len(tokens(text)) - (is_usual and text in numbered) for text in texts}


def _after_shorter_text(texts: list[str]) -> dict[str, int]:
    """For an ending that only some texts have, as with `fist_new` beside `fist`."""
    known = set(texts)
    return {
        text: next(at for at, token in enumerate(tokens(text), 1) if text[: token.stop] in known)
        for text in texts
    }


def _glued_words(texts: list[str]) -> Iterator[Cut]:
    """For words with nothing between them, if every start comes with every ending: JKfist."""
    for at in range(1, len(texts[0]) - 1) if all(map(str.isalpha, texts)) else ():
        start, ending = texts[0][:at], texts[0][at:]
        starts = {text.removesuffix(ending) for text in texts if text.endswith(ending)}
        endings = {text.removeprefix(start) for text in texts if text.startswith(start)}
        cut = {first + last: (len(first), len(first)) for first in starts for last in endings}
        if min(len(starts), len(endings), *map(len, endings)) > 1 and cut.keys() == set(texts):
            yield cut
