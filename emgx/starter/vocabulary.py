"""What the words in a file's name tend to mean. The lists are in words.yaml."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path

import yaml

from emgx.formats.vocabulary import role_in_name

_CAPITAL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")


@cache
def _lists() -> dict[str, dict[str, frozenset[str]]]:
    written = yaml.safe_load(Path(__file__).with_name("words.yaml").read_text("utf-8"))
    return {
        section: {name: frozenset(plain(words).split()) for name, words in lists.items()}
        for section, lists in written.items()
    }


def plain(text: str) -> str:
    """In lower case, without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@cache
def words_in(text: str) -> tuple[str, ...]:
    """`wristFlexión_2` has the words wrist and flexion."""
    return tuple(re.findall(r"[^\W\d_]+", plain(_CAPITAL.sub(" ", text))))


def role_of_key(word: str) -> str | None:
    """The role that a word such as `subject` or `S` announces for what follows it."""
    return role_in_name(word)


def has(kind: str, text: str) -> bool:
    """Whether any word of `text` is in that list of values."""
    return not _lists()["values"][kind].isdisjoint(words_in(text))


def only(kind: str, text: str) -> bool:
    """Whether `text` has words, all of them in that list of values."""
    words = words_in(text)
    return bool(words) and _lists()["values"][kind].issuperset(words)


def is_movement(text: str) -> bool:
    joined = "".join(words_in(text))
    return (
        is_rest(text)
        or any(has(kind, text) for kind in ("movement", "body", "directed", "activity"))
        or any(stem in joined for stem in _lists()["values"]["movement_stems"])
    )


def is_known_movement(text: str) -> bool:
    """Whether every word of `text` is in the lists, letter for letter."""
    words = words_in(text)
    return bool(words) and _movement_words().issuperset(words)


def movement_at_an_end(text: str) -> int | None:
    """Where to cut a movement's word from the letters that are joined to it, as in JKfist."""
    cuts = [
        (len(word), at)
        for at in range(1, len(text))
        for word in (text[:at], text[at:])
        if len(word) > 2 and plain(word) in _movement_words()
    ]
    return max(cuts)[1] if cuts else None


@cache
def _movement_words() -> frozenset[str]:
    kinds = ("movement", "movement_words", "body", "directed", "activity", "rest")
    return frozenset().union(*(_lists()["values"][kind] for kind in kinds))


def is_rest(text: str) -> bool:
    words = [word for word in words_in(text) if word not in _lists()["values"]["beside_rest"]]
    rests = _lists()["values"]["rest"]
    return bool(words) and ("".join(words) in rests or rests.issuperset(words))


def share(test: Callable[[str], object], values: Iterable[str]) -> float:
    """How many of the distinct values pass, from 0 to 1."""
    distinct = set(values)
    return sum(bool(test(value)) for value in distinct) / max(len(distinct), 1)
