"""The rows of a manifest, checked: a file or a stretch of one, and the facts about it."""

import os
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from emgx.core.errors import EmgxError
from emgx.core.text import composed, listing
from emgx.core.units import parse_hertz
from emgx.datasets.fields import FIELDS, Fields, check_condition_name
from emgx.datasets.sheets import Row, Sheet, read_sheet
from emgx.formats.vocabulary import KEYS, MANIFEST_RATE_KEYS, MANIFEST_TIMES, SECONDS_PER

NO_VALUE = "none"
_HEADINGS = {
    "path": KEYS["file"],
    **{field: KEYS[field] for field in FIELDS},
    "rate": MANIFEST_RATE_KEYS,
}


@dataclass(frozen=True)
class Entry:
    """`start` and `stop` are in seconds; a `stop` of None is the end of the file."""

    row: int
    path: Path
    fields: Fields
    start: float
    stop: float | None
    rate: float | None

    @property
    def is_whole(self) -> bool:
        return not self.start and self.stop is None


def read_manifest(
    path: Path, given_elsewhere: Collection[str], *, needs_labels: bool = True
) -> list[Entry]:
    """`given_elsewhere` are the fields that the files themselves supply."""
    sheet = read_sheet(path, lambda heading: any(heading in keys for keys in _HEADINGS.values()))
    required = {"path", "subject", *["label"] * needs_labels}.difference(given_elsewhere)
    columns = _columns(sheet, required, given_elsewhere)
    if not sheet.rows:
        raise EmgxError(f"{path} lists no files; add a row for each")
    entries = [_entry(sheet, row, columns) for row in sheet.rows]
    _refuse_overlaps(path, entries)
    return entries


def _columns(sheet: Sheet, required: set[str], given_elsewhere: Collection[str]) -> dict[str, int]:
    """The column of each fact. One that is blank throughout counts as absent."""
    filled = [at for at in range(len(sheet.headings)) if any(row.cell(at) for row in sheet.rows)]
    headings = [sheet.headings[at] for at in filled]
    if twice := {name for name in headings if name and headings.count(name) > 1}:
        raise EmgxError(f"{sheet.path} has two columns named '{min(twice)}'; keep one")
    found = {name: sheet.column(*keys) for name, keys in _HEADINGS.items()}
    for name in ("path", "subject", "label"):
        if found[name] is None and name in required:
            has = listing(filter(None, sheet.headings)) or "no header"
            raise EmgxError(f"{sheet.path} needs a column '{name}'; it has {has}")
    found |= {edge: sheet.time_column(pattern)[0] for edge, pattern in MANIFEST_TIMES.items()}
    if found["start"] is None:  # alone, it only describes the file
        found["duration"] = None
    columns = {
        name: at
        for name, at in found.items()
        if at is not None and (at in filled or name in required)
    }
    for name in columns.keys() & given_elsewhere:
        raise EmgxError(f"{sheet.path} gives the {name}s, and so does an option; keep one")
    for at in filled:
        name = sheet.headings[at]
        if at in columns.values() or (not name and at == 0):  # pandas writes its index there
            continue
        try:
            _check_heading(name, at)
        except EmgxError as error:
            raise EmgxError(f"{sheet.path}: {error}") from None
        if name not in MANIFEST_TIMES:
            columns[name] = at
    return columns


def _check_heading(name: str, at: int) -> None:
    if not name:
        raise EmgxError(f"column {at + 1} has no heading")
    for meant in ("start", "stop", "rate"):
        if sorted(name) == sorted(meant) or name == f"{meant}s":
            raise EmgxError(f"unknown column '{name}'. Did you mean '{meant}'?")
    check_condition_name(name)


def _entry(sheet: Sheet, row: Row, columns: dict[str, int]) -> Entry:
    cells = {name: row.cell(at) for name, at in columns.items() if name not in MANIFEST_TIMES}
    for name in ("path", *FIELDS):
        if cells.get(name) == "":
            raise sheet.error(row, f"it has no {name}; fill that in, or remove the row")
    path, rate = _located(sheet, row, cells.pop("path")), cells.pop("rate", "")
    start, stop, duration = _seconds(sheet, row, columns)
    if stop is None and duration is not None:
        stop = (start or 0) + duration
    if (start or 0) < 0 or (stop is not None and stop <= (start or 0)):
        raise sheet.error(row, "start must be 0 or more, and stop must come after it")
    if re.fullmatch(r"\d{1,3}[.,]\d00", rate):
        raise sheet.error(row, f"the rate {rate} is ambiguous; write it with no thousands mark")
    try:
        hertz = parse_hertz(rate.replace(",", ".")) if rate else None
    except EmgxError as error:
        raise sheet.error(row, f"under rate, {error}") from None
    # A column of whole numbers that has been through pandas ends in .0.
    fields = {name: re.sub(r"^(\d+)\.0$", r"\1", text) or NO_VALUE for name, text in cells.items()}
    return Entry(row.number, path, fields, start or 0, stop, hertz)


def _seconds(sheet: Sheet, row: Row, columns: dict[str, int]) -> Iterator[float | None]:
    for edge in MANIFEST_TIMES:
        time = sheet.time(row, columns.get(edge))
        unit = "s" if time is None else sheet.time_column(MANIFEST_TIMES[edge])[1] or "s"
        if unit not in SECONDS_PER:
            raise sheet.error(row, f"give {edge} in seconds, under the heading '{edge}'")
        yield None if time is None else time * SECONDS_PER[unit]


def _located(sheet: Sheet, row: Row, written: str) -> Path:
    path = Path(os.path.normpath(sheet.path.parent / written.replace("\\", "/")))
    try:
        found = path if path.exists() else _in_any_case(path)
    except OSError as error:
        raise sheet.error(row, f"cannot reach {path}: {error.strerror}") from None
    if found and found.is_file():
        return found
    if path.is_symlink():
        raise sheet.error(row, f"'{written}' is a link that leads nowhere")
    problem = "is not a file" if found else "was not found"
    raise sheet.error(row, f"'{written}' {problem}; paths count from {sheet.path.parent}")


def _in_any_case(path: Path) -> Path | None:
    """A manifest made on Windows or macOS may differ from its files in letter case."""
    parent = (
        path.parent if path.parent.exists() or path.parent == path else _in_any_case(path.parent)
    )
    if parent is None or not parent.is_dir():
        return None
    alike = [each for each in parent.iterdir() if _plain_name(each) == _plain_name(path)]
    return alike[0] if len(alike) == 1 else None


def _plain_name(path: Path) -> str:
    return composed(path.name).casefold()


def _refuse_overlaps(manifest: Path, entries: list[Entry]) -> None:
    """The same samples under two rows could land on both sides of a split."""
    by_file: dict[Path, list[Entry]] = {}
    for entry in entries:
        by_file.setdefault(entry.path.resolve(), []).append(entry)
    for alike in by_file.values():
        for first, second in pairwise(sorted(alike, key=lambda entry: entry.start)):
            rows = f"{manifest}, rows {min(first.row, second.row)} and {max(first.row, second.row)}"
            if first.is_whole and second.is_whole:
                raise EmgxError(
                    f"{rows}: {first.path.name} is listed twice; remove one, or give each row its "
                    "own start and stop"
                )
            if first.stop is None or first.stop > second.start + 1e-9:
                raise EmgxError(
                    f"{rows}: the stretches of {first.path.name} overlap from {second.start:g} s, "
                    "so one sample could be both trained and tested on"
                )
        if len({entry.rate for entry in alike} - {None}) > 1:
            rows = listing(entry.row for entry in alike if entry.rate)
            raise EmgxError(f"{manifest}, rows {rows}: {alike[0].path.name} has different rates")
