"""Small tools for the vendors' headers."""

import math
import re

from emgx.formats.dialect import is_number
from emgx.formats.text.source import Source

TITLE_LINES = 12


def header_number(source: Source, line: int, written: str) -> float:
    plain = written.replace(",", ".").replace("−", "-")
    if not is_number(written) or not re.fullmatch(r"[^.'’ ]*\.?[^.'’ ]*", plain):
        plain = "nan"
    if not abs(value := float(plain)) < 1e15:
        raise source.error(line, f"found {written[:40]!r} in the header, in place of a number.")
    return value


def header_field(source: Source, name: str, before: int) -> str:
    """The value on a line such as `Frames: 400`."""
    line = source.find(rf"{name}\s*[:=]", before)
    return "" if line is None else re.split("[:=]", source.head[line])[1].strip('\t\r ",;')


def header_count(source: Source, name: str, before: int) -> int | None:
    written = header_field(source, name, before)
    return int(written) if re.fullmatch(r"\d{1,15}", written) else None


def rate_of_interval(source: Source, line: int, written: str, seconds: float = 1) -> float:
    """The rate that a rounded interval stands for: 0.000488 s is 2,048 Hz, not 2,049.18."""
    interval = header_number(source, line, written) * seconds
    if not 1e-9 < interval < 1e9:
        raise source.error(line, f"the interval between samples is {written}. Export it again.")
    rate = 1 / interval
    digits = len(re.sub(r"[eE].*|\D", "", written).strip("0"))
    if digits < 3 or math.isclose(rate, round(rate), rel_tol=1e-12):
        return float(f"{rate:.12g}")
    candidates = [2.0 ** round(math.log2(rate)), *(float(f"{rate:.{n}g}") for n in range(1, 13))]
    spelling = f"{{:.{digits - 1}e}}".format
    return next((each for each in candidates if spelling(1 / each) == spelling(interval)), rate)


def carried(cells: list[str], width: int) -> list[str]:
    """A device's name stands over the first of its columns only."""
    names = [""]
    for cell in (cells + [""] * width)[:width]:
        names.append(cell or names[-1])
    return names[1:]
