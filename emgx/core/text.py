"""Sorting and listing names the way people expect."""

import difflib
import re
import unicodedata
from collections.abc import Iterable


def composed(name: str) -> str:
    """A name with each accented letter as one character. macOS stores é as e and an accent."""
    return unicodedata.normalize("NFC", name)


def natural_key(text: str) -> tuple[list[str | float], str]:
    """A sort key that puts S2 before S10, and -1 before 0."""
    if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", text):
        return ["", float(text), ""], text
    parts = re.split(r"([0-9]+)", text.casefold())
    return [float(part) if index % 2 else part for index, part in enumerate(parts)], text


def natural_sorted(names: Iterable[str]) -> list[str]:
    """The distinct names, in natural order."""
    return sorted(set(names), key=natural_key)


def listing(items: Iterable[object], limit: int = 12, separator: str = ", ") -> str:
    """The first few items as text, with a count of the rest."""
    names = [str(item) for item in items]
    shown = separator.join(names[:limit])
    return shown if len(names) <= limit else f"{shown} and {len(names) - limit} more"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """`1 trial`, `2,000 trials`."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def unknown(what: str, name: object, allowed: Iterable[str]) -> str:
    """The message for a name that is not allowed, with the nearest one that is."""
    by_folded = {option.casefold(): option for option in allowed}
    nearest = difflib.get_close_matches(str(name).casefold(), by_folded, n=1)
    hint = f" Did you mean '{by_folded[nearest[0]]}'?" if nearest else ""
    choices = f"Allowed: {listing(by_folded.values(), 100)}." if by_folded else "There are none."
    return f"unknown {what} '{name}'.{hint} {choices}"


def joined(items: Iterable[str]) -> str:
    """`a, b and c`."""
    *first, last = items
    return f"{', '.join(first)} and {last}" if first else last


def named(noun: str, names: list[str]) -> str:
    """`repetitions 5 and 6`."""
    return f"{noun}{'s' * (len(names) > 1)} {joined(names)}"


def subject_called(name: object) -> str:
    """`subject 4`, but not `subject Subject4`."""
    return str(name) if str(name).casefold().startswith("subj") else f"subject {name}"
