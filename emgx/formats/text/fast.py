"""Clean rows of numbers, parsed in NumPy with no Python step for each value.

A decimal of up to 15 digits is an exact float, as is 10ⁿ up to n = 22. One multiplication or
division of the two is therefore correctly rounded (Clinger 1990), and equals `float(text)`.
"""

import numpy as np

from emgx.core.values import Array, Floats
from emgx.formats.dialect import COMMA_AND_SPACE, Dialect

_MOST_DIGITS = 15
_POWERS = np.array([float(10**power) for power in range(23)])
_WIDEST = _MOST_DIGITS + len(".e+000")
_MINUS, _PLUS, _ZERO, _NEWLINE, _RETURN = b"-+0\n\r"


def parse_clean(block: str, dialect: Dialect, width: int) -> Floats | None:
    """Lines that end in a newline as rows × width, or None unless each is `width` plain numbers."""
    if not block.isascii():
        return None
    if dialect.separator == COMMA_AND_SPACE:
        block, dialect = block.replace(COMMA_AND_SPACE, "\t"), Dialect("\t", dialect.decimal)
    if block.rstrip("\r\n").endswith(dialect.separator):  # some devices end every row with one
        block = block.replace("\r\n", "\n").replace(dialect.separator + "\n", "\n")
    values = _parse_compact(block, dialect, width)
    return _parse_with_loadtxt(block, dialect, width) if values is None else values


def _parse_compact(block: str, dialect: Dialect, width: int) -> Floats | None:
    """For cells with no padding, and with an exponent of one length or none."""
    data = bytes(_WIDEST) + block.encode("ascii")
    text = np.frombuffer(data, np.uint8)
    newlines = text == _NEWLINE
    rows = np.count_nonzero(newlines)
    newlines |= text == ord(dialect.separator)
    ends = np.flatnonzero(newlines)
    line_ends = ends[width - 1 :: width]
    if len(ends) != rows * width or (text[line_ends] != _NEWLINE).any():
        return None
    starts = np.concatenate([[_WIDEST], ends[:-1] + 1])
    line_ends -= text[line_ends - 1] == _RETURN

    first = text[starts]
    negative = first == _MINUS
    lengths = ends - starts
    lengths -= negative | (first == _PLUS)
    widest = int(lengths.max())
    if not 0 < widest <= _WIDEST:
        return None
    # Each cell's last bytes, as one row for each place: every later step runs along a row.
    windows = np.ndarray(len(data) - widest + 1, f"V{widest}", data, strides=(1,))
    places = windows[ends - widest].view(np.uint8).reshape(-1, widest).T.copy()

    marker = data[starts[0] : ends[0]].lower().rfind(b"e")
    tail = 0 if marker < 0 else int(ends[0] - starts[0]) - marker
    if lengths.min() <= tail:
        return None
    padding = (widest - lengths).astype(np.uint8)
    mantissas = _mantissas(places[: widest - tail], padding, ord(dialect.decimal))
    exponents = _exponents(places[widest - tail :]) if tail else np.int16(0)
    if mantissas is None or exponents is None:
        return None
    values, decimals = mantissas
    powers = exponents - decimals
    if np.abs(powers).max() >= len(_POWERS):
        return None
    values /= _POWERS.take(-powers, mode="clip")
    if powers.max() > 0:
        values *= _POWERS.take(powers, mode="clip")
    values *= 1 - 2 * negative.view(np.int8)
    return values.reshape(rows, width)


def _mantissas(places: Array, padding: Array, mark: int) -> tuple[Floats, Array] | None:
    """Each cell's digits as one integer, and how many follow the decimal mark."""
    position = np.arange(len(places), dtype=np.uint8)[:, None]
    inside = position >= padding
    digits = places - np.uint8(_ZERO)
    is_digit = (digits < 10) & inside
    is_mark = (places == mark) & inside
    digit_counts = is_digit.sum(axis=0, dtype=np.uint8)
    if (
        ((is_digit | is_mark) != inside).any()
        or is_mark.sum(axis=0, dtype=np.uint8).max() > 1
        or not 1 <= digit_counts.min() <= digit_counts.max() <= _MOST_DIGITS
    ):
        return None
    digits *= is_digit
    factors = 10 - 9 * is_mark.view(np.uint8)
    whole: Array = np.zeros(places.shape[1], np.uint32 if digit_counts.max() <= 9 else np.uint64)
    for factor, digit in zip(factors, digits, strict=True):
        whole *= factor
        whole += digit
    return whole.astype(np.float64), (is_mark * position[::-1]).sum(axis=0, dtype=np.uint8)


def _exponents(places: Array) -> Array | None:
    """From rows that hold `e`, a sign and up to three digits."""
    if not 3 <= len(places) <= 5:
        return None
    digits = places[2:] - np.uint8(_ZERO)
    negative = places[1] == _MINUS
    marked = ((places[0] | 0x20) == ord("e")) & (negative | (places[1] == _PLUS))
    if not marked.all() or digits.max() > 9:
        return None
    exponents = np.zeros(places.shape[1], np.int16)
    for digit in digits:
        exponents = exponents * 10 + digit
    return exponents * (1 - 2 * negative.view(np.int8))


def _parse_with_loadtxt(block: str, dialect: Dialect, width: int) -> Floats | None:
    if dialect.decimal == ",":
        if "." in block or dialect.separator == ",":
            return None
        block = block.replace(",", ".")
    if not block.strip():
        return None
    lines = block.split("\n")[:-1]
    delimiter = None if dialect.separator == " " else dialect.separator
    try:
        values = np.loadtxt(lines, delimiter=delimiter, comments=None, ndmin=2)
    except ValueError:
        return None
    # loadtxt skips blank lines, which would put line numbers out and hide a gap.
    return values if values.shape == (len(lines), width) else None
