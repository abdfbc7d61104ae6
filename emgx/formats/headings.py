"""What a column's heading says: its name, its unit, and whether it is the time."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache

from emgx.core.units import volts_per
from emgx.formats.vocabulary import SECONDS_PER, TIME

_NOT_EMG_UNIT = re.compile(
    r"(k?n|nt|newtons?)([ .*·-]?m{1,2})?|m?g|kg|lbs?|[cm]?m(/s(ec)?(\^?2|²)?)?|k?pa|hz|bpm|[μu]t"
    r"|(deg(rees?)?|°|rad)(/s(ec)?)?|°c|dps|w"
)
_NEUTRAL_UNIT = re.compile(r"%( ?mvc)?|a\.?u\.?|counts?|adc|bits?|raw|samples?|min|-")
_BRACKETED = re.compile(r"(.*?)(?:[(（\[]([^()\[\]]*)[)）\]]|,([^,(（\[]*))")
_TIME_WORD = re.compile(TIME)


def measures_something_else(unit: str) -> bool:
    """Whether the unit is one of force, motion, time or the like."""
    folded = unit.strip().casefold()
    return folded in SECONDS_PER or bool(_NOT_EMG_UNIT.fullmatch(folded))


def is_unit(text: str) -> bool:
    neutral = _NEUTRAL_UNIT.fullmatch(text.casefold())
    return bool(volts_per(text) or neutral or measures_something_else(text))


def name_and_unit(heading: str) -> tuple[str, str]:
    """`Biceps (mV)` has a unit, and `Biceps (left)` has none."""
    heading = " ".join(heading.split())
    if match := _BRACKETED.fullmatch(heading):
        unit = (match[2] or match[3] or "").strip()
        if is_unit(unit):
            return match[1].strip(), unit
    suffix = re.split(r"[ _/]", heading)[-1]
    return heading, suffix if suffix != heading and (volts_per(suffix) or 1) < 1 else ""


@lru_cache(maxsize=4096)
def time_unit(name: str, unit: str = "") -> str | None:
    """The unit of a time column ("" if it states none), or None for any other column."""
    folded = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()
    if volts_per(unit):
        return None
    if _TIME_WORD.fullmatch(folded) or (folded in ("x", "") and unit.casefold() in SECONDS_PER):
        return unit
    stem, _, suffix = re.sub(r"[ _/]+(in )?", " ", folded).rpartition(" ")
    if suffix in SECONDS_PER and (_TIME_WORD.fullmatch(stem) or (not stem and len(suffix) > 2)):
        return suffix
    return None


def distinct(names: Sequence[str]) -> list[str]:
    """A blank name becomes ch3, by its place; a repeat becomes `name (2)`."""
    written = set(names)
    result: dict[str, None] = {}
    copies: Counter[str] = Counter()
    for number, name in enumerate(names, start=1):
        chosen = stem = name or f"ch{number}"
        while chosen in result or (chosen != name and chosen in written):
            copies[stem] += 1
            chosen = f"{stem} ({copies[stem] + 1})"
        result[chosen] = None
    return list(result)


def without_person(text: str, details: Iterable[str]) -> str:
    """A label with the person's names and codes taken out."""
    for detail in sorted({each.strip(" :_") for each in details}, key=len, reverse=True):
        # One or two characters could be a side or a muscle, unless they are written as a prefix.
        pattern = r"(?<![^\W_]){}(?![^\W_])[\s:_.-]*" if len(detail) > 2 else r"^{}:"
        if detail:
            text = re.sub(pattern.format(re.escape(detail)), "", text, flags=re.IGNORECASE)
    return text.strip()
