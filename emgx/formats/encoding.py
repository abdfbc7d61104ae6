"""Bytes to text, whichever program saved them."""

import codecs
import re
from pathlib import Path

from emgx.core.errors import EmgxError
from emgx.core.text import composed

# UTF-32 comes first, because its mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gb18030", "cp949"]
_PROBE_BYTES = 4096
_QUOTED_CELL = re.compile(r'(?<![^\n,;\t| ])"[^"]*(?:""[^"]*)*"(?![^\r\n,;\t| ])')
_MOST_LINES_IN_A_CELL = 20

CONTINUED = "\x1e"  # in place of a line that was joined to the one before; it counts as a blank


def read_lines(path: Path) -> str:
    """The text of a table, with one row on each line, and one spelling for each letter."""
    text = decode(path.read_bytes(), path)
    if not text.isascii():  # labels that look the same should be the same
        text = composed(text).replace("\xa0", " ").replace("\u202f", " ")
    if re.search(r"\r[^\n]", text[:4096]):
        text = re.sub(r"\r\r?\n|\r", "\n", text)
    return _with_whole_records(text.removesuffix("\x1a"))


def decode(data: bytes, path: Path | str) -> str:
    """The text of a file: by its byte-order mark, else UTF-16, UTF-8 or a legacy code page."""
    declared = _declared(data)
    try:
        return data.decode(declared or "utf-8").lstrip("\ufeff")
    except UnicodeDecodeError as error:
        if declared is None and not _is_mostly_utf8(data):
            return data.decode(_code_page(data), errors="replace")
        line = data[: error.start].decode(declared or "utf-8", errors="replace").count("\n") + 1
        raise EmgxError(
            f"{path}, line {line}: the text is not valid {error.encoding.upper()}, as the rest "
            "is. The file is damaged or truncated; save it again as UTF-8."
        ) from None


def is_in_code_page(data: bytes) -> bool:
    """Whether `decode` has to guess the letters outside ASCII."""
    return _declared(data) is None and data.decode(errors="ignore").encode() != data


def _declared(data: bytes) -> str | None:
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    return marked or _unmarked_utf16(data[:_PROBE_BYTES])


def _unmarked_utf16(probe: bytes) -> str | None:
    even, odd = probe[0::2].count(0), probe[1::2].count(0)
    if max(even, odd) <= len(probe) / 4 or min(even, odd) > len(probe) / 20:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _is_mostly_utf8(data: bytes) -> bool:
    """Read in a code page, such a file would spell one label in two ways."""
    text = data.decode("utf-8", errors="replace")
    invalid = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", errors="ignore")) > 4 * invalid


def _code_page(data: bytes) -> str:
    """Western, unless whole words lie outside ASCII: a few accents are too little to go by."""
    lines = [line for line in data[: 16 * _PROBE_BYTES].splitlines() if not line.isascii()]
    evidence = b"\n".join(lines)
    if re.search(rb"[\x80-\xff]{3}", evidence):
        from charset_normalizer import from_bytes

        if best := from_bytes(evidence, cp_isolation=_CODE_PAGES).best():
            return best.encoding
    # Read as Western, the µ of DOS (E6) would become æ and lose the unit.
    return "cp850" if b"\xe6V" in evidence else "cp1252"


def _with_whole_records(text: str) -> str:
    """A line break in a quoted cell becomes a space. Later lines keep their numbers."""
    if '"' not in text:
        return text
    lines = text.split("\n")
    unclosed = [at for at, line in enumerate(lines) if '"' in line and line.count('"') % 2]
    while len(unclosed) > 1:
        stop = unclosed.pop() + 1
        start = unclosed[-1]
        record = "\n".join(lines[start:stop]) if stop - start <= _MOST_LINES_IN_A_CELL else "\n"
        if "\n" not in _QUOTED_CELL.sub("", record):
            unclosed.pop()
            joined = re.sub(r"\s*\n\s*", " ", record)
            lines[start:stop] = [joined, *[CONTINUED] * (stop - start - 1)]
    return "\n".join(lines)
