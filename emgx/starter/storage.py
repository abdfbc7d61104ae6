"""Where in a file the signal is: the layout of raw samples, or the variables of a container."""

from pathlib import Path
from typing import Any

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.values import Floats
from emgx.formats.binary.raw import guess_binary, parse_binary
from emgx.formats.electrodes import is_named_as_derived
from emgx.formats.errors import NeedsLayout, UnclearSignal
from emgx.formats.headings import time_unit
from emgx.formats.reading import contents, read_parts
from emgx.starter.cutting import template_of
from emgx.starter.fields import Field
from emgx.starter.hints import Strength, hint_of
from emgx.starter.proposal import Given
from emgx.starter.questions import Ask, choose
from emgx.starter.sorting import spread
from emgx.starter.vocabulary import is_movement, only, share

FEWEST_SAMPLES = 50
_MOST_ROWS_OF_CHANNELS = 32
_FILES_COMPARED = 12


def reading_options(paths: list[Path], given: Given, ask: Ask) -> dict[str, Any]:
    """The options `binary`, `variable` and `transposed`, where the files need them."""
    if given.binary:
        return {"binary": parse_binary(given.binary).model_dump(exclude_defaults=True)}
    if given.variable:
        return {"variable": given.variable}
    try:
        if variable := _variables_by_class(paths[0]):
            return {"variable": variable}
        if _is_wide(read_parts(paths[0])[0].recording.signal) and _rows_are_channels(paths):
            return {"transposed": True}
    except NeedsLayout:
        if (guess := guess_binary(paths)) is None:
            raise
        text = "The files hold raw samples, and do not say how they are stored. Is this right?"
        if not choose(
            ask, text, {f"{guess.channels} channels of {guess.dtype}": True, "No": False}
        ):
            raise
        return {"binary": guess.model_dump(exclude_defaults=True)}
    except UnclearSignal as error:
        if not error.suggestions:
            raise
        measured = [each for each in error.suggestions if not is_named_as_derived(each)]
        if len(measured) == 1 < len(error.suggestions) and only("wanted", measured[0]):
            return {"variable": measured[0]}
        options = {each: each for each in error.suggestions}
        return {"variable": choose(ask, f"Where in {paths[0].name} is the signal?", options)}
    except EmgxError:
        pass  # one bad file says nothing about the others
    return {}


def _is_wide(table: Floats) -> bool:
    rows, width = table.shape
    return rows <= _MOST_ROWS_OF_CHANNELS and width >= max(2 * FEWEST_SAMPLES, 5 * rows)


@np.errstate(all="ignore")
def _rows_are_channels(paths: list[Path]) -> bool:
    """Rows may be trials too, but only a channel is stronger than the next in file after file."""
    tables = [read_parts(path)[0].recording.signal for path in spread(paths, _FILES_COMPARED)]
    if len(tables) < 4 or len(set(map(len, tables))) > 1 or not all(map(_is_wide, tables)):
        return False
    if len(tables[0]) == 1:  # interleaved channels would resemble a later sample more than the next
        row = max(tables, key=np.std)[0]
        alike = [np.corrcoef(row[:-lag], row[lag:])[0, 1] for lag in range(1, 17)]
        return bool(alike[0] == max(alike) > 0.2)
    steps = [np.diff(table[:2]) for table in tables]
    if np.median([abs(np.corrcoef(each[0], each[1])[0, 1]) for each in steps]) > 0.3:
        return True  # the rows were recorded at the same time
    sizes = np.log([table.std(axis=1) + 0.01 * table.std() for table in tables])
    sizes -= sizes.mean(axis=1, keepdims=True)
    chance = np.sqrt(sizes.var(axis=0, ddof=1).mean() / len(sizes))
    return bool(sizes.mean(axis=0).std() > max(0.2, 2 * chance))


def _variables_by_class(path: Path) -> str | None:
    """The pattern of variables such as fist_1, fist_2, open_1, if their names leave no doubt."""
    tree = contents(path)
    names = [
        name
        for name, entry in tree.items()
        if entry.kind == "numbers" and entry.count >= FEWEST_SAMPLES and not entry.in_table
        if time_unit(name.rsplit(".", 1)[-1]) is None
    ]
    if len(names) < 2:
        return None
    template = template_of([name.replace(".", "/") + ".x" for name in names])
    roles = {field: _role(field) for field in template.fields}
    found = list(roles.values())
    if "label" not in found or "" in found or len(set(found)) < len(found):
        return None
    written = "".join(
        each if isinstance(each, str) else f"{{{roles[each]}}}" for each in template.pieces
    )
    # A matrix for one channel has a row or a column for each trial.
    rows, *columns = tree[names[0]].sides
    axes = ""
    if "channel" in found and columns:
        axes = "(trials, samples)" if rows < columns[0] else "(samples, trials)"
    return None if "*" in written else written.removesuffix(".x").replace("/", ".") + axes


def _role(field: Field) -> str:
    role, strength = hint_of(field)
    if role == "label":
        sure = (
            share(is_movement, field.distinct) > 0.5
            if field.kind == "text"
            else strength > Strength.LETTER
        )
        return role if sure else ""
    return role or ("repetition" if field.kind == "number" else "")
