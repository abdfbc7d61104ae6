"""Muscles by the many ways that people write them."""

import os
import re
from collections import defaultdict
from functools import lru_cache
from pathlib import Path
from typing import Literal

from emgx.formats.dialect import Dialect
from emgx.formats.encoding import read_lines
from emgx.formats.errors import at_line, opening
from emgx.formats.vocabulary import words_of

Side = Literal["left", "right"]

_SIDES: dict[Side, re.Pattern[str]] = {
    "left": re.compile(r"l|lt|left|gauche|links|li|izq|izquierd[oa]|sinistr[oa]|sx|esquerd[oa]"),
    "right": re.compile(r"r|rt|right|droite?|rechts|der|derech[oa]|destr[oa]|dx|direit[oa]"),
}
_JOINED_SIDES: dict[str, Side] = {
    "l": "left", "r": "right", "lt": "left", "rt": "right", "left": "left", "right": "right",
}  # fmt: skip
_BUILT_IN = Path(__file__).with_name("muscles.csv")
_MOST_WORDS = 5

# The spellings that begin with each pair of letters, and their muscles; "" is an ambiguous one.
Table = dict[str, dict[tuple[str, ...], str]]


def muscles_named(words: list[str]) -> set[str]:
    """The muscles that the words could mean. A match inside a longer match does not count."""
    users_file = os.environ.get("EMGX_MUSCLES", "")
    matches = {}
    for start in range(len(words)):
        for stop in range(start + 1, min(start + _MOST_WORDS, len(words)) + 1):
            text = "".join(words[start:stop])
            if found := _spelt(text, users_file):
                matches[start, stop] = found
    longest = [
        found
        for span, found in matches.items()
        if not any(other != span and other[0] <= span[0] < span[1] <= other[1] for other in matches)
    ]
    return set().union(*longest)


def muscles_and_side(words: list[str]) -> tuple[set[str], Side | None]:
    """As `muscles_named`, also where the side is joined to the name, as in `LTA`."""
    muscles = muscles_named(words)
    sides: set[Side] = set()
    for at, word in enumerate(words):
        side = next((side for side, pattern in _SIDES.items() if pattern.fullmatch(word)), None)
        # A side's word may belong to the muscle: `droit antérieur` is the rectus femoris.
        if side and muscles_named(words[:at] + words[at + 1 :]) >= muscles:
            sides.add(side)
    if not muscles:
        for at, word in enumerate(words):
            for prefix, joined in _JOINED_SIDES.items():
                if not word.startswith(prefix):
                    continue
                rest = [word.removeprefix(prefix), *words[at + 1 :]]
                if muscles_named(rest) > muscles_named(rest[1:]):
                    muscles |= muscles_named(rest)
                    sides.add(joined)
    return muscles, sides.pop() if len(sides) == 1 else None


def known_muscles() -> list[str]:
    table = _table(os.environ.get("EMGX_MUSCLES", ""))
    return sorted({muscle for group in table.values() for muscle in group.values()} - {""})


@lru_cache(maxsize=1024)
def _spelt(text: str, users_file: str) -> frozenset[str]:
    table = _table(users_file)
    spellings = table.get(text[:2], {}).items()
    exact = {muscle for spelling, muscle in spellings if "".join(spelling) == text}
    return frozenset(exact or {m for spelling, m in spellings if _shortens(text, spelling)})


def _shortens(text: str, spelling: tuple[str, ...], least: int = 0) -> bool:
    """Whether `text` is the start of each word in turn: three letters, or four of a lone word."""
    if not spelling:
        return not text
    word, least = spelling[0], least or (4 if len(spelling) == 1 else 3)
    return any(
        text.startswith(word[:length]) and _shortens(text[length:], spelling[1:], least)
        for length in range(min(least, len(word)), len(word) + 1)
    )


@lru_cache(maxsize=4)
def _table(users_file: str) -> Table:
    table: Table = defaultdict(dict)
    for path in [_BUILT_IN, Path(users_file)] if users_file else [_BUILT_IN]:
        for muscle, labels in _rows(path):
            for label in filter(None, map(words_of, [muscle, *labels])):
                for spelling in (label, label[::-1]) if len(label) == 2 else (label,):
                    table["".join(spelling)[:2]][tuple(spelling)] = muscle
    return dict(table)


def _rows(path: Path) -> list[tuple[str, list[str]]]:
    with opening(path):
        lines = read_lines(path).splitlines()
    # Spreadsheets may quote cells, or separate them with semicolons or tabs.
    rows = [re.split(r"[,;\t]", ",".join(row)) for row in map(Dialect(",").split, lines)]
    if not rows or [cell.strip().casefold() for cell in rows[0][:2]] != ["muscle", "labels"]:
        raise at_line(path, 1, "a table of muscles ($EMGX_MUSCLES) begins with 'muscle,labels'.")
    return [(" ".join(muscle.casefold().split()), labels) for muscle, *labels in rows[1:]]
