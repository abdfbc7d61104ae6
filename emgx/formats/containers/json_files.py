"""JSON and JSON Lines: arrays in nested objects, or a list with a record for each sample."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.values import Array
from emgx.formats.containers.takes import has_signal, tables_in
from emgx.formats.containers.tree import MOST_USUAL_CHANNELS, Entry, Node, flatten, listed_once
from emgx.formats.encoding import decode
from emgx.formats.errors import at_line, library_errors
from emgx.formats.options import ReadOptions
from emgx.formats.raw_table import RawTable
from emgx.formats.registry import reader

_PROBE_BYTES = 2**16
_MOST_LABELS = 20


@listed_once
def json_contents(path: Path) -> dict[str, Entry]:
    text = decode(path.read_bytes(), path)
    with library_errors(path, "JSON"):
        tree = flatten(_node(_parse(path, text)))
        return {name: _unquoted(path, name, entry) for name, entry in tree.items()}


def _holds_signal(path: Path) -> bool:
    try:
        return has_signal(json_contents(path))
    except EmgxError:  # a damaged recording is still mostly numbers, and damaged notes are not
        head = path.read_bytes()[:_PROBE_BYTES]
        digits, letters = (
            sum(map(test, head.decode("latin-1"))) for test in (str.isdigit, str.isalpha)
        )
        return digits > max(letters / 2, 100)


@reader(".json", ".jsonl", ".ndjson", holds_signal=_holds_signal, contents=json_contents)
def parse_json(path: Path, options: ReadOptions) -> list[RawTable]:
    return tables_in(path, "JSON", json_contents(path), options)


def _parse(path: Path, text: str) -> Any:
    """Several values in a row, as in JSON Lines, are a list."""
    decoder, values, at = json.JSONDecoder(), [], 0
    text = text.rstrip()
    try:
        while at < len(text):
            while text[at].isspace():
                at += 1
            value, at = decoder.raw_decode(text, at)
            values.append(value)
    except json.JSONDecodeError as error:
        cause = "the file ends too soon" if error.pos >= len(text) else error.msg.lower()
        raise at_line(path, error.lineno, f"not valid JSON: {cause}. Export it again.") from None
    return values[0] if len(values) == 1 else values


def _node(value: Any) -> Node:
    if isinstance(value, dict):
        if (records := _pandas_records(value)) is not None:
            return _node(records)
        return {key: _node(item) for key, item in value.items()}
    if value is None:
        return Entry.of(np.empty(0))
    if not isinstance(value, list):
        return Entry.of(np.array(float(value) if isinstance(value, int) else value))
    if len(value) > 1 and all(map(_is_sample, value)):
        # The table that `flatten` would gather, but without an array for every number.
        keys = dict.fromkeys(key for item in value for key in item)
        columns = flatten({key: _node([item.get(key) for item in value]) for key in keys})
        return {key: entry._replace(in_table=True) for key, entry in columns.items()}
    with suppress(ValueError, TypeError):
        values = np.array(value)
        if values.dtype.kind == "O":  # null is a gap
            values = np.array(value, dtype=np.float64)
        return Entry.of(values)
    return [_node(item) for item in value]


def _pandas_records(value: dict[str, Any]) -> list[dict[str, Any]] | None:
    """A DataFrame as pandas writes it: `split`, an object for each row, or one for each column."""
    if value.keys() == {"columns", "index", "data"}:
        return [dict(zip(map(str, value["columns"]), row, strict=True)) for row in value["data"]]
    if len(value) > 1 and all(key.isdecimal() and _is_sample(row) for key, row in value.items()):
        return list(value.values())
    rows = next(iter(value.values()), None)
    if not isinstance(rows, dict) or len(rows) < 2 or not all(map(str.isdecimal, rows)):
        return None
    if not all(isinstance(each, dict) and each.keys() == rows.keys() for each in value.values()):
        return None
    records = [{name: column[row] for name, column in value.items()} for row in rows]
    return None if any(isinstance(each, list | dict) for each in rows.values()) else records


def _is_sample(item: Any) -> bool:
    """Whether it is a record of single values and short rows."""
    return isinstance(item, dict) and all(
        len(each) <= MOST_USUAL_CHANNELS and not any(isinstance(i, list | dict) for i in each)
        if isinstance(each, list)
        else not isinstance(each, dict) or _is_sample(each)
        for each in item.values()
    )


def _unquoted(path: Path, name: str, entry: Entry) -> Entry:
    """Numbers in quotes are numbers, unless that would merge labels such as 1.1 and 1.10."""
    if entry.kind != "text" or entry.count < 2:
        return entry
    texts, places = np.unique(entry.load(), return_inverse=True)
    numbers = {text: _number(text) for text in texts.tolist()}
    words = [text for text, number in numbers.items() if number is None]
    is_signal = len(texts) > _MOST_LABELS and len(words) < len(texts) / 10

    def load() -> Array:
        if words:
            raise EmgxError(
                f"{path}: found {words[0][:40]!r} among the numbers of '{name}'. "
                "Correct it, or write null to mark a gap."
            )
        return np.array(list(numbers.values()))[places].reshape(entry.shape)

    stay_apart = not words and len(set(numbers.values())) == len(texts)
    return entry._replace(kind="numbers", load=load) if is_signal or stay_apart else entry


def _number(text: str) -> float | None:
    try:
        return float(text or "nan")
    except ValueError:
        return None
