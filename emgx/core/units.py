"""Lengths, frequencies and voltages, as people write them."""

import math
import re
import unicodedata
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from emgx.core.errors import EmgxError
from emgx.core.text import composed, counted

WHOLE_TRIAL = "trial"

_QUANTITY = re.compile(r"\s*((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*([a-z]*)\s*", re.IGNORECASE)
_MILLISECONDS = {"ms": 1.0, "msec": 1.0, "s": 1000.0, "sec": 1000.0, "seconds": 1000.0}
_HERTZ = {"": 1.0, "hz": 1.0, "khz": 1000.0}
_VOLTAGE = re.compile(r"(?P<prefix>.*?)[ _-]?(?:v|volts?|voltios?|в)\.?")
# "âμ" and "î1⁄4" are what the two Unicode signs for micro become when UTF-8 is read as Latin-1.
_PREFIXES = {
    "": 1.0,
    **dict.fromkeys(("m", "milli", "mili", "м"), 1e-3),
    **dict.fromkeys(("u", "μ", "micro", "mikro", "mc", "mk", "мк", "âμ", "î1⁄4"), 1e-6),
    **dict.fromkeys(("n", "nano"), 1e-9),
}
_SYMBOLS = {1.0: "V", 1e-3: "mV", 1e-6: "µV", 1e-9: "nV"}


def _quantity(value: object) -> tuple[float, str] | None:
    match = _QUANTITY.fullmatch(str(value))
    if not match or not 0 < float(match[1]) < 1e15:
        return None
    return float(match[1]), match[2].lower()


def parse_length(value: object) -> int | str:
    """One spelling for each length: a count of samples, `250ms` or `trial`."""
    if str(value).strip().lower() == WHOLE_TRIAL:
        return WHOLE_TRIAL
    number, unit = _quantity(value) or (0.0, "?")
    if unit in _MILLISECONDS:
        return f"{number * _MILLISECONDS[unit]:.12g}ms"
    if unit in ("", "samples") and number.is_integer():
        return int(number)
    raise EmgxError(
        f"found {value!r}; write a positive time such as 250ms or 0.25s, "
        "a whole number of samples, or 'trial'"
    )


def parse_duration(value: object) -> int | str:
    """A length that cannot be `trial`."""
    length = parse_length(value)
    if length == WHOLE_TRIAL:
        raise EmgxError("found 'trial'; write a time such as 50ms or a whole number of samples")
    return length


def to_samples(duration: int | str, rate: float | None) -> int:
    """A parsed duration as the nearest whole number of samples."""
    if isinstance(duration, int):
        return duration
    if rate is None:
        raise EmgxError(f"{duration} needs a sampling rate; give one, or a number of samples")
    samples = math.floor(float(duration.removesuffix("ms")) * rate / 1000 + 0.5)
    if samples < 1:
        raise EmgxError(f"{duration} is less than one sample at {rate:g} Hz")
    return samples


def parse_offset(value: object) -> int | str:
    """A duration that may be zero."""
    found = _QUANTITY.fullmatch(str(value))
    if found and not float(found[1]) and found[2].lower() in ("", "samples", *_MILLISECONDS):
        return 0
    try:
        return parse_duration(value)
    except EmgxError:
        raise EmgxError(
            f"found {value!r}; write a time such as 300ms or 0.3s, or a whole number of samples"
        ) from None


def parse_signed_offset(value: object) -> int | str:
    """A duration that may be zero or negative."""
    text = str(value).strip().replace("−", "-")
    size = parse_offset(text[1:] if text[:1] in ("+", "-") else value)
    if not text.startswith("-"):
        return size
    return -size if isinstance(size, int) else f"-{size}"


def offset_in_samples(offset: int | str, rate: float | None) -> int:
    if isinstance(offset, str) and offset.startswith("-"):
        return -to_samples(offset[1:], rate)
    return to_samples(offset, rate)


def offset_text(offset: int | str) -> str:
    """Its size without its sign, as in `300 ms` or `60 samples`."""
    if isinstance(offset, int):
        return counted(abs(offset), "sample")
    return f"{offset.lstrip('-').removesuffix('ms')} ms"


def in_both_units(samples: int, rate: float | None) -> str:
    """`250 ms (1000 samples)`."""
    count = f"{samples} sample{'' if samples == 1 else 's'}"
    return count if rate is None else f"{1000 * samples / rate:g} ms ({count})"


def parse_hertz(value: object) -> float:
    """`1000`, `1000 Hz` or `1kHz` as a number."""
    number, unit = _quantity(value) or (0.0, "?")
    if unit not in _HERTZ:
        raise EmgxError(f"found {value!r}; write a positive frequency such as 450 or 450Hz")
    return number * _HERTZ[unit]


def volts_per(unit: str) -> float | None:
    """The size of a unit in volts, or None if it is no voltage."""
    match = _VOLTAGE.fullmatch(unicodedata.normalize("NFKC", unit).strip().casefold())
    return _PREFIXES.get(match["prefix"]) if match else None


def canonical_unit(unit: str) -> str:
    """One spelling for each unit, to compare them by: `uV`, `µV` and `microvolts` are all µV."""
    return _SYMBOLS.get(volts_per(unit) or 0) or " ".join(unit.casefold().split())


def _as_text(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    return str(value) if isinstance(value, int | float) else value


def as_list(value: object) -> list[object]:
    """One value stands for a list of one."""
    return list(value) if isinstance(value, list | tuple) else [value]


# Types for component options. Each validates to plain data, so that a config can be written back.
Length = Annotated[int | str, BeforeValidator(parse_length)]
Duration = Annotated[int | str, BeforeValidator(parse_duration)]
Offset = Annotated[int | str, BeforeValidator(parse_offset)]
SignedOffset = Annotated[int | str, BeforeValidator(parse_signed_offset)]
Hertz = Annotated[float, BeforeValidator(parse_hertz)]
Text = Annotated[str, BeforeValidator(_as_text)]
# A name that is compared with the names in the data, whose accents are composed.
Name = Annotated[Text, AfterValidator(composed)]
Texts = Annotated[list[Name], Field(min_length=1), BeforeValidator(as_list)]
Count = Annotated[int, Field(ge=1)]
Fraction = Annotated[float, Field(gt=0, lt=1)]
