"""What the values in a file's name tend to mean. The lists are in words.yaml."""

from collections.abc import Callable, Collection, Iterable
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from emgx.formats.vocabulary import words_of

# How much an everyday word counts, beside one that can only name a movement.
_EVERYDAY = 0.65
# A field names movements in full if this share of its values do.
_MOST = 0.6
# One value alone may be a person's name, such as Finger, so it counts for little.
_LONE_VALUE = 0.25


@cache
def _written() -> dict[str, Any]:
    return yaml.safe_load(Path(__file__).with_name("words.yaml").read_text("utf-8"))


@cache
def _listed(name: str) -> frozenset[str]:
    """The list of that name, which is dotted if the list lies in a section."""
    section, _, inner = name.partition(".")
    text = _written()[section][inner] if inner else _written()[section]
    return frozenset(word for written in text.split() for word in words_of(written))


@cache
def words_in(text: str) -> tuple[str, ...]:
    """`wristFlexión_2` has the words wrist and flexion."""
    return tuple(word for word in words_of(text) if not word.isdecimal())


def has(name: str, text: str) -> bool:
    """Whether any word of the text is in the list of that name."""
    return not _listed(name).isdisjoint(words_in(text))


def only(name: str, text: str) -> bool:
    """Whether the text has words, and all of them are in the list of that name."""
    return bool(words_in(text)) and _listed(name).issuperset(words_in(text))


def share(test: Callable[[str], object], values: Iterable[str]) -> float:
    """The share of the distinct values that pass the test, from 0 to 1."""
    distinct = set(values)
    return sum(bool(test(value)) for value in distinct) / max(len(distinct), 1)


def is_rest(text: str) -> bool:
    words = [word for word in words_in(text) if word not in _listed("beside_rest")]
    return bool(words) and ("".join(words) in _listed("rest") or _listed("rest").issuperset(words))


def is_movement(text: str) -> bool:
    """Whether the text could name a class, in any language."""
    return _is_plain_movement(text) or any(has(name, text) for name in _languages())


def is_mixture(text: str) -> bool:
    """Such as all_data or calibration. A bare `all` may be all the fingers."""
    return only("mixtures", text) and words_in(text) != ("all",)


def names_movements(values: Collection[str]) -> float:
    """How surely these values are the names of movements, from 0 to 1."""
    plain = set(filter(_is_plain_movement, values))
    everyday = max(
        ({value for value in values if has(name, value)} - plain for name in _languages()), key=len
    )
    if len(plain) + len(everyday) < 2:
        return _LONE_VALUE * len(plain)
    found = min(1, (len(plain) + len(everyday)) / (_MOST * len(values)))
    return found if plain else found * _EVERYDAY


def circumstance(values: Collection[str]) -> tuple[str, float]:
    """The condition that these values name best, such as `arm`, and the share that name it."""

    def fit(name: str) -> float:
        test = has if name == "session" else only
        return share(lambda value: test(f"circumstances.{name}", value), values)

    best = max(_written()["circumstances"], key=fit)
    return best, fit(best)


def _languages() -> list[str]:
    return [f"everyday.{language}" for language in _written()["everyday"]]


@cache
def _is_plain_movement(text: str) -> bool:
    joined, stems = "".join(words_in(text)), tuple(_listed("movement_stems"))
    # Scripts such as Chinese put no spaces between words.
    has_stem = any(stem in joined for stem in stems if not stem.isascii()) or any(
        word.startswith(stems) or word.endswith(stems) for word in (joined, *words_in(text))
    )
    is_action = has("circumstances.activity", text) or has("directed", text)
    return is_rest(text) or is_action or has_stem
