"""What a column's name and unit say that it is."""

import re

from emgx.formats import vocabulary
from emgx.formats.headings import measures_something_else, name_and_unit, time_unit
from emgx.formats.muscles import muscles_and_side
from emgx.formats.vocabulary import Role, matches_any, role_among, words_of

_AXIS = re.compile(r"[agm][ _]?[xyz]|q[ _]?[wxyz]", re.IGNORECASE)
_FORCE_PLATE = re.compile(r"[fm]\d[xyz]\d*", re.IGNORECASE)
_UNNAMED = re.compile(r"ch\d+")


def role_of_name(name: str, unit: str = "") -> Role | None:
    """None if neither the name nor the unit tells."""
    if not unit and _UNNAMED.fullmatch(name):
        return None
    name, written_unit = name_and_unit(name)
    unit = unit or written_unit
    words = words_of(name)
    if time_unit(name, unit) is not None:
        return "clock"
    if role := role_among(vocabulary.NEVER_EMG, words):
        counts = role == "label" and matches_any(vocabulary.COUNTING, words)
        return "repetition" if counts else role
    says_emg = matches_any(vocabulary.EMG, words)
    if _FORCE_PLATE.fullmatch(name) or (measures_something_else(unit) and not says_emg):
        return "auxiliary"
    if says_emg or muscles_and_side(words)[0]:
        return "emg"
    return "auxiliary" if _AXIS.fullmatch(name) else role_among(vocabulary.SELDOM_EMG, words)


def is_spare_input(name: str) -> bool:
    """Whether it is a socket such as `AUX 1`, which holds the EMG only if nothing else does."""
    return matches_any(vocabulary.SPARE_INPUT, words_of(name))
