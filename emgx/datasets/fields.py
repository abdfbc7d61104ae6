"""The facts that a name or a table gives about a recording: four fields, and any conditions."""

import difflib
import re
from collections.abc import Collection, Iterable, Mapping
from typing import Annotated

from pydantic import Field

from emgx.core.errors import EmgxError, SettingError
from emgx.core.text import natural_sorted, unknown
from emgx.core.units import Name, Texts

ONLY_SUBJECT = "1"
CHANNEL = "channel"
FIELDS = ("subject", "session", "label", "repetition")
# A condition is a column of the features and the results, beside these.
RESERVED = {
    "class": "label", "classes": "label", "trial": "repetition", "recording": "repetition",
    **dict.fromkeys(
        ("first_sample", "last_sample", "fold", "predicted", "confidence", "score", "scores",
         "samples", "seconds", "windows", "fingerprint", "features", "columns", "matrix",
         "raw_predicted", "rate", "targets"), ""),
}  # fmt: skip

Fields = dict[str, str]
Where = Annotated[dict[Name, Texts], Field(min_length=1)]


def check_condition_name(name: str) -> None:
    """Refuse a name that the results use, and a slip of the pen for one of the four fields."""
    if name in RESERVED:
        meant = f"'{RESERVED[name]}' if that is meant, or else " if RESERVED[name] else ""
        raise EmgxError(
            f"'{name}' is a column of the results, so it cannot be a condition; "
            f"write {meant}another name"
        )
    if near := difflib.get_close_matches(name, FIELDS, n=1, cutoff=0.8):
        raise EmgxError(
            f"unknown field '{name}'. Did you mean '{near[0]}'? A condition needs a name less "
            "like it."
        )
    if not re.fullmatch(r"[^\W\d_]\w*", name) or "__" in name or not name.isidentifier():
        raise EmgxError(f"'{name}' cannot name a condition; use letters, digits and single _")


def conditions_in(fields: Mapping[str, str]) -> Fields:
    return {name: value for name, value in sorted(fields.items()) if name not in FIELDS}


def plain(value: str) -> str:
    """A value without its letter case and leading zeros."""
    return re.sub(r"(?<![\d.])0+(?=\d)", "", value.casefold())


def is_chosen(fields: Mapping[str, str], where: Where | None) -> bool:
    """Whether `where` allows these fields. A condition that they do not give is left open."""
    return all(
        name.casefold() not in fields or plain(fields[name.casefold()]) in map(plain, values)
        for name, values in (where or {}).items()
    )


def check_where_names(where: Where | None, conditions: Collection[str]) -> None:
    for name in where or {}:
        if name.casefold() in FIELDS:
            key = "classes" if name.casefold() == "label" else f"{name.casefold()}s"
            raise SettingError(f"'{name}' is no condition; choose with dataset.{key}", ("where",))
        if name.casefold() not in conditions:
            raise SettingError(unknown("condition", name, conditions), ("where",))


def check_where_values(where: Where | None, found: Iterable[Mapping[str, str]]) -> None:
    """Refuse a value that nothing has: it is a slip, and would otherwise narrow the choice."""
    found = list(found)
    for name, values in (where or {}).items():
        known = natural_sorted(each[name.casefold()] for each in found if name.casefold() in each)
        for value in values if known else ():
            if plain(value) not in map(plain, known):
                raise SettingError(unknown(name, value, known), ("dataset", "where"))
    if not any(is_chosen(fields, where) for fields in found):
        raise SettingError("no recording meets all of these conditions", ("dataset", "where"))
