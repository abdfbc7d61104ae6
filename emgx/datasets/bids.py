"""EMG-BIDS: what a file's name says, and the tables and sidecars that go with it."""

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from emgx.core.errors import EmgxError
from emgx.core.text import composed, listing
from emgx.core.units import parse_hertz
from emgx.core.values import Recording, numbered_channels
from emgx.datasets.fields import Fields
from emgx.datasets.folders import name_below, visible_files
from emgx.datasets.labelling import with_warning
from emgx.datasets.sheets import read_sheet
from emgx.formats.encoding import decode
from emgx.formats.errors import opening
from emgx.formats.reading import SUFFIXES
from emgx.signal.rates import DRIFT, same_rate

CONDITIONS = {"task": "none", "acq": "none", "run": "1"}

_NAME = re.compile(r"sub-[^_]+(?:_[a-z]+-[^_]+)*_emg")
_NOT_RAW = ("derivatives/", "sourcedata/", "code/")
_FOLDERS_ABOVE = 3  # emg, ses-1 and sub-01 lie between a recording and the top


def is_bids(root: Path) -> bool:
    return bool(bids_recordings(root, visible_files(root)))


def bids_recordings(root: Path, files: Sequence[Path]) -> dict[Path, Fields]:
    """The raw recordings. A session is `ses`; `task`, `acq` and `run` are conditions."""
    found: dict[Path, Fields] = {}
    first: dict[tuple[str, ...], Path] = {}
    for path in filter(has_bids_name, files):
        if path.suffix.lower() not in SUFFIXES or name_below(root, path).startswith(_NOT_RAW):
            continue
        entities = {key: composed(value) for key, value in _entities(path).items()}
        fields = {"subject": entities["sub"], "session": entities.get("ses", "1")}
        found[path] = fields | {name: entities.get(name, CONDITIONS[name]) for name in CONDITIONS}
        if (other := first.setdefault(tuple(found[path].values()), path)) != path:
            raise EmgxError(
                f"{name_below(root, other)} and {name_below(root, path)} record the same run; "
                "choose one kind with dataset.pattern, and set labels: events"
            )
    return found


def has_bids_name(path: Path) -> bool:
    return bool(_NAME.fullmatch(path.stem))


def is_accessory(root: Path, path: Path) -> bool:
    """Whether it is one of the tables or derived files that a BIDS folder has beside its data."""
    is_table = path.name.endswith((".json", ".tsv", ".tsv.gz"))
    return is_table or name_below(root, path).startswith(_NOT_RAW)


def sidecars(path: Path, ending: str) -> list[Path]:
    """The files with this ending that apply to a recording, the most general first.

    One applies if it lies in the recording's folder or above, and has no entity that differs.
    """
    if not has_bids_name(path):
        return []
    own, found = _entities(path).items(), []
    for folder in path.absolute().parents[: _FOLDERS_ABOVE + 1]:
        named = [each for each in folder.glob(f"*{ending}") if each.name[0] != "."]
        applying = [
            each
            for each in named
            if f"_{each.name}".endswith(f"_{ending}") and _entities(each).items() <= own
        ]
        found += sorted(applying, key=lambda each: -len(each.name))
        if not re.fullmatch("emg|(ses|sub)-.+", folder.name):
            break
    return found[::-1]


def described(path: Path, recording: Recording) -> Recording:
    """The recording with the rate, and the channels' types and units, that its sidecars state."""
    for sidecar in reversed(sidecars(path, "emg.json")):
        if (rate := _stated_rate(sidecar)) is None:
            continue
        if recording.rate and not same_rate(rate, recording.rate, DRIFT):
            raise EmgxError(
                f"it is at {recording.rate:g} Hz, but {sidecar.name} states {rate:g} Hz; "
                "correct one"
            )
        recording = replace(recording, rate=recording.rate or rate)
        break
    tables = sidecars(path, "channels.tsv")
    return _with_channels(recording, tables[-1]) if tables else recording


def _with_channels(recording: Recording, table: Path) -> Recording:
    sheet = read_sheet(table, ("name", "type", "units").__contains__)
    name, kind, unit, status = (sheet.column(each) for each in ("name", "type", "units", "status"))
    if name is None or kind is None:
        raise EmgxError(f"{table} needs the columns name and type")
    rows = {row.cell(name): row for row in sheet.rows}
    channels = recording.channels
    if channels == numbered_channels(len(rows)) and rows.keys().isdisjoint(channels):
        channels = list(rows)
    if rows.keys().isdisjoint(channels):
        raise EmgxError(f"{table.name} lists {listing(rows, 4)}, but it has {listing(channels, 4)}")
    listed = {each: rows[each] for each in channels if each in rows}
    stated = {each: row.cell(kind).upper() == "EMG" for each, row in listed.items()}
    units = [
        own or (listed[each].cell(unit) if each in listed else "")
        for each, own in zip(channels, recording.units, strict=True)
    ]
    recording = replace(recording, channels=channels, units=units, stated_emg=stated)
    if bad := [each for each in listed if stated[each] and listed[each].cell(status) == "bad"]:
        note = "Channels marked bad are used, unless dataset.channels omits them"
        return with_warning(recording, "bad_channels", note, listing(bad))
    return recording


def _stated_rate(sidecar: Path) -> float | None:
    with opening(sidecar):
        text = decode(sidecar.read_bytes(), sidecar)
    try:
        rate = json.loads(text).get("SamplingFrequency", "n/a")
        return None if rate == "n/a" else parse_hertz(rate)
    except (ValueError, AttributeError) as error:
        raise EmgxError(f"{sidecar} gives no valid SamplingFrequency: {error}") from None


def _entities(path: Path) -> dict[str, str]:
    return dict(each.split("-", 1) for each in path.stem.split("_") if "-" in each)
