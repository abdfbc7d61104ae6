"""The columns and arrays beside the signal that could hold a fact about each sample."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.values import Array
from emgx.formats.column_names import role_of_name
from emgx.formats.column_values import longest_hold, role_of_values
from emgx.formats.columns import column_roles
from emgx.formats.interpret import Interpretation, values_of
from emgx.formats.rates import stretched
from emgx.formats.vocabulary import KEYS, LABEL_ARRAY, Role, role_of_key

_MOST_CODES = 300
_SHORTEST_HOLD, _SHORTEST_CLASS = 20, 100  # samples
_FACTS = ("label", "repetition", "trigger", "counter")


class SideColumn(NamedTuple):
    """`key` is what `label_column` takes. `values` has a float or a text for each sample."""

    key: str | int
    role: Role | None
    values: Array


def side_columns_of(takes: Sequence[Interpretation]) -> list[SideColumn]:
    """The side columns that all the takes of a file have, with the takes end to end."""
    found = []
    for key, role in (*_in_table(takes[0]), *_beside_table(takes[0])):
        with suppress(EmgxError):  # it is not of a length that fits the samples
            values = np.concatenate([_for_each_sample(take, key, role) for take in takes])
            if _could_be_a_fact(key, role, values, takes[0]):
                found.append(SideColumn(key, _role_by_values(key, role, values), values))
    return found


def _in_table(take: Interpretation) -> Iterator[tuple[str | int, Role | None]]:
    channels = dict(zip(take.channels, column_roles(take.part.recording), strict=True))
    names = [column.name for column in take.table.columns]
    for index, column in enumerate(take.table.columns):
        key = column.name if column.name and names.count(column.name) == 1 else index + 1
        role = "counter" if column.role == "counter" else role_of_name(column.name, column.unit)
        if index in channels:
            role = channels[index].role
            is_free = role is None and channels[index].constant is None
            is_signal = is_free and role_of_key(column.name) not in KEYS
            if is_signal or (role in (None, "auxiliary") and _is_signal(key, column.values)):
                continue
        elif column.words and role == "emg":
            role = None
        if role not in ("emg", "clock") and not (column.is_empty and index not in channels):
            yield key, role


def _beside_table(take: Interpretation) -> Iterator[tuple[str | int, Role | None]]:
    in_table = {column.name for column in take.table.columns}
    for name in take.table.beside_names:
        role = "label" if re.fullmatch(LABEL_ARRAY, name.casefold()) else role_of_name(name)
        if name not in in_table and role not in ("emg", "clock") and role_of_key(name) != "rate":
            yield name, role


def _is_named_as_a_fact(key: str | int, role: Role | None) -> bool:
    return role in _FACTS or role_of_key(str(key)) in KEYS


def _for_each_sample(take: Interpretation, key: str | int, role: Role | None) -> Array:
    """The loaders accept labels that are a little too short or too long."""
    values, samples = values_of(take, key), len(take.timeline.signal)
    # A short list may hold settings, such as a band, or the name of each class once.
    is_legend = values.dtype.kind == "U" and 1 < values.size == len(np.unique(values))
    if _is_named_as_a_fact(key, role) and not is_legend:
        values = stretched(str(key), values, samples, [])
    if values.ndim > 1 or abs(len(values) - samples) > samples / 20:
        raise EmgxError(f"'{key}' does not have a value for each sample")
    blank = np.full(max(samples - len(values), 0), "" if values.dtype.kind == "U" else np.nan)
    return np.concatenate([values[:samples], blank])


def _could_be_a_fact(
    key: str | int, role: Role | None, values: Array, first: Interpretation
) -> bool:
    """A constant beside the table is one of the file's settings, unless its name says otherwise."""
    if _is_named_as_a_fact(key, role):
        return True
    is_in_table = isinstance(key, int) or any(key == each.name for each in first.table.columns)
    if values.dtype.kind == "U":
        return is_in_table or bool((values != values[0]).any())
    levels = np.unique(values[~np.isnan(values)])
    return len(levels) > (0 if is_in_table else 1) and not _is_signal(key, values)


def _is_signal(key: str | int, values: Array) -> bool:
    """Codes are few, and each is held for a while."""
    if role_of_key(str(key)) in KEYS:
        return False
    present = values[~np.isnan(values)]
    changes = int(np.count_nonzero(present[1:] != present[:-1]))
    return changes > len(present) / _SHORTEST_HOLD or len(np.unique(present)) > _MOST_CODES


def _role_by_values(key: str | int, role: Role | None, values: Array) -> Role | None:
    if values.dtype.kind == "U":
        has_few_words = len(np.unique(values)) <= max(1, len(values) // 20)
        return role or ("label" if has_few_words else "auxiliary")
    if role == "counter" and isinstance(key, int) and longest_hold(values) >= _SHORTEST_CLASS:
        return "label"  # classes that come in turn, each for as long
    return role or ("label" if role_of_values(values) == "label" else None)
