"""A text file, its first lines and its dialect."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from emgx.core.errors import EmgxError
from emgx.formats.dialect import Dialect, is_comment, is_number, sniff
from emgx.formats.encoding import read_lines
from emgx.formats.errors import MAX_CHANNELS, NotARecording, damaged, no_samples
from emgx.formats.orientation import too_wide

HEAD_LINES = 1000
_HEAD_CHARACTERS = 2**22
_SAMPLE_LINES = 16
_TABLE_SUFFIXES = (".csv", ".tsv", ".emt", ".sto", ".mot")
_PROBE_BYTES = 2**20
_PAIR_OF_INTEGERS = re.compile(r"-?\d+,\d+\s*")
_PRINTED_LIST = re.compile(r"(?<![^\n,;\t ])[\[(] *([-+.\deE]+(?:[, ]+[-+.\deE]+)+) *[\])]")
_LIST_AFTER_A_CELL = re.compile(r"(?<=[;\t])[\[(] *[-+.\deE]+(?:, *[-+.\deE]+)+ *[\])]")
_MONITOR_TIME = re.compile(r"^\d\d:\d\d:\d\d\.\d{3} -> ", re.MULTILINE)
_PRINTED_BYTES = re.compile(r"""^"?b'([^'\\\n]*)(?:\\[rn])*'"?(?=\r?$)""", re.MULTILINE)
_TAIL_CHARACTERS = 4096


def _line(index: int) -> str:
    return f"line {index + 1}"


@dataclass(frozen=True)
class Source:
    """`head` holds the first lines, and `sample` a few from their end, which should be data.

    `place` says, for a message, where the user finds a line of the text.
    """

    path: Path
    text: str
    head: list[str]
    sample: list[str]
    dialect: Dialect
    place: Callable[[int], str] = _line

    @classmethod
    def of(cls, path: Path, text: str, place: Callable[[int], str] = _line) -> "Source":
        head = text[:_HEAD_CHARACTERS].split("\n", HEAD_LINES)
        if len(head) > HEAD_LINES or len(text) > _HEAD_CHARACTERS:
            head.pop()
        sample = []
        for line in reversed(head):
            if re.search(r"\d", line) and not is_comment(line):
                sample.append(line)
            if len(sample) == _SAMPLE_LINES:
                break
        # In a short file these lines reach up into the header.
        sample = sample[: max(len(sample) // 2, 1)]
        if sample and all(map(_PAIR_OF_INTEGERS.fullmatch, sample)):
            # Two channels, or one with a decimal comma? Only many rows can tell.
            sample = list(filter(_PAIR_OF_INTEGERS.fullmatch, reversed(head)))
        dialect = sniff(sample, head) if sample else Dialect(",")
        return cls(path, text, head, sample, dialect, place)

    def with_text(self, text: str) -> "Source":
        return Source.of(self.path, text, self.place)

    @cached_property
    def is_bare(self) -> bool:
        """Whether the file begins with a row of numbers, and so has no header."""
        cells = self.cells(0)
        return len(cells) > 1 and is_number(cells[0]) and is_number(cells[1])

    @cached_property
    def head_cells(self) -> list[list[str]]:
        return list(map(self.dialect.split, self.head))

    def after_blank_lines(self, count: int) -> "Source":
        return replace(self, text="\n" * count + self.text, head=[""] * count + self.head)

    def cells(self, index: int) -> list[str]:
        """The cells of a line of the head, counted from 0."""
        return self.dialect.split(self.head[index]) if index < len(self.head) else []

    def filled_lines(self, lines: range) -> list[int]:
        return [index for index in lines if any(self.cells(index))]

    def find(self, pattern: str, within: int = HEAD_LINES) -> int | None:
        """The first line of the head that begins with the pattern, quoted or not."""
        if self.is_bare:
            return None
        begins = re.compile(rf'[\s"]*(?:{pattern})', re.IGNORECASE).match
        return next((at for at, line in enumerate(self.head[:within]) if begins(line)), None)

    def error(self, index: int, problem: str) -> EmgxError:
        return EmgxError(f"{self.path}, {self.place(index)}: {problem}")

    def reads_as_prose(self) -> bool:
        """Notes hold a stray number between commas; a table has one in nearly every line."""
        if self.path.suffix.lower() in _TABLE_SUFFIXES:
            return False
        last = [line for line in self.head if line.strip()][-_SAMPLE_LINES:]
        with_numbers = sum(any(map(is_number, self.dialect.split(line))) for line in last)
        return with_numbers < max(2, len(last) / 2)

    def no_table(self) -> EmgxError:
        lines = [line for line in self.head if line.strip() and not line.startswith(("#", "%"))]
        is_table = self.path.suffix.lower() in _TABLE_SUFFIXES or self.text.startswith("%OpenBCI")
        if (is_table and len(lines) < 2) or not self.text.strip():
            return no_samples(self.path)
        return NotARecording(
            f"{self.path} is not a recording: no table of numbers begins in its first "
            f"{HEAD_LINES:,} lines."
        )


def load_text(path: Path) -> str:
    """The text of a file that could be a table of samples."""
    text = read_lines(path)
    if text.startswith("#!DST"):
        raise EmgxError(
            f"{path} is a CAMARC DST file, which emgx does not read: it has no specification "
            "of the EMG sections. Export the recording as C3D or CSV."
        )
    if "\0" in text[:1024]:
        if path.suffix.lower() in _TABLE_SUFFIXES:
            raise damaged(path, "it holds binary data in place of text")
        raise NotARecording(f"{path} is not a recording in any format that emgx reads.")
    return _as_cells(text)


def refuse_endless_rows(path: Path) -> None:
    """A transposed recording may be gigabytes long, so look before reading it all."""
    with path.open("rb") as file:
        probe = file.read(2 * MAX_CHANNELS)
        if b"\n" in probe[MAX_CHANNELS:]:
            return
        probe += file.read(_PROBE_BYTES)
    longest = max(probe.replace(b"\0", b"").splitlines(), key=len, default=b"")
    if len(re.findall(rb"\d[\d.]*(?:,[\d.]+)?(?:[eE][-+]?\d+)?[\t,;| ]", longest)) > MAX_CHANNELS:
        raise too_wide(path, f"over {MAX_CHANNELS:,}")


def _as_cells(text: str) -> str:
    """Rows as a console shows them: b'1,2', lists in brackets, or a monitor's time of arrival."""
    for printed, kept in (
        (_PRINTED_BYTES, r"\1"),
        (_LIST_AFTER_A_CELL, r'"\g<0>"'),  # its commas are not the table's separator
        (_PRINTED_LIST, r"\1"),
        (_MONITOR_TIME, ""),
    ):
        if len(printed.findall(text[-_TAIL_CHARACTERS:])) > 1:
            text = printed.sub(kept, text)
    return text
