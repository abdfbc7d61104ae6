"""BioPatRec's `recSession`: a take for each movement, which is made and relaxed several times."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from emgx.formats.containers.takes import tables_in
from emgx.formats.containers.tree import Tree
from emgx.formats.errors import damaged, library_errors
from emgx.formats.options import ReadOptions
from emgx.formats.orientation import CHANNELS, SAMPLES, TRIALS
from emgx.formats.raw_table import Beside, RawTable

# The names under which the prompts stand beside the signal, with a value for each sample.
MOVEMENT, REPETITION = "movement", "repetition"
REST = "rest"

_SIGNAL, _TIMING = "tdata", ("sF", "cT", "rT", "nR")


def session_in(tree: Tree, variable: str | None = None) -> str | None:
    """The start of the session's names, such as `recSession.`, or None if there is no session.

    There is none if `variable` asks for anything but its signal.
    """
    starts = [name.removesuffix(_SIGNAL) for name in tree if name.split(".")[-1] == _SIGNAL]
    whole = [each for each in starts if all(each + field in tree for field in (*_TIMING, "mov"))]
    is_session = len(whole) == 1 and variable in (None, _SIGNAL, whole[0] + _SIGNAL)
    return whole[0] if is_session else None


def parse_session(
    path: Path, format: str, tree: Tree, options: ReadOptions, start: str
) -> list[RawTable]:
    """Each round is `cT` seconds of the movement, and then `rT` seconds of rest.

    `start` is what `session_in` gave.
    """
    # MATLAB drops the last axis of a session with one movement.
    axes = (SAMPLES, CHANNELS, TRIALS)[: len(tree[start + _SIGNAL].shape)]
    variable = f"{start}{_SIGNAL}({', '.join(axes)})"
    tables = tables_in(path, format, tree, replace(options, variable=variable))
    with library_errors(path, "as a BioPatRec session"):
        rate, hold, pause, rounds = (float(tree[start + each].load().item()) for each in _TIMING)
        movements = [str(name).strip() for name in tree[start + "mov"].load().ravel()]
    if len(movements) != len(tables):
        raise damaged(path, f"it names {len(movements)} movements, but holds {len(tables)}")
    if not (rate > 0 and hold > 0 and pause >= 0 and rounds >= 1):
        raise damaged(path, "its sF, cT, rT and nR do not describe a session")
    rest = next((name for name in movements if name.casefold() == REST), REST)
    number, within = np.divmod(np.arange(len(tables[0].columns[0].values)), (hold + pause) * rate)

    def with_prompts(table: RawTable, movement: str) -> RawTable:
        def beside(wanted: str) -> Beside | None:
            if wanted == MOVEMENT:
                prompts = np.where(within < hold * rate, movement, rest)
                return Beside(wanted, np.where(number < rounds, prompts, ""))
            if wanted == REPETITION:
                return Beside(wanted, np.where(number < rounds, number + 1, np.nan))
            return table.beside(wanted)

        return replace(table, rate=rate, beside=beside, beside_names=(MOVEMENT, REPETITION))

    return list(map(with_prompts, tables, movements))
