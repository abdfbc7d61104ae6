"""A source that sends rows of text."""

import time
from contextlib import suppress

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.notices import warn
from emgx.core.values import Floats, Recording
from emgx.formats.clock import read_clock
from emgx.formats.column_names import role_of_name
from emgx.formats.headings import distinct
from emgx.formats.text.layout import Layout
from emgx.live.sources.pacing import Pace, steady_step
from emgx.live.sources.ports import Port
from emgx.live.sources.rows import is_remark, is_row, learn_format
from emgx.live.sources.source import Ended, Source, check_given_rate, gap

# The format is learnt from at least this many rows, or from those that come in this time.
_OPENING_ROWS, _OPENING_SECONDS = 32, 0.5
_FEWEST_ROWS, _MOST_OPENING_LINES = 3, 1000
_PATIENCE_SECONDS = 3.0
# A few rounded time stamps give the rate no better than this, so the user's word stands.
_ROUGH_RATE = 0.05


class TextSource(Source):
    """`rate` is the user's word for it."""

    def __init__(self, port: Port, rate: float | None) -> None:
        self.name, self._port = port.name, port
        lines = _opening_lines(port)
        self._format, layout, start = learn_format(self.name, lines[:_MOST_OPENING_LINES])
        for message in layout.warnings:
            warn(message)
        self._waiting = lines[start:]
        self._has_stalled = False
        rows, _ = self._format.rows(self._waiting[:_MOST_OPENING_LINES])
        columns = self._format.columns
        clocks = [at for at, index in enumerate(columns) if layout.time_unit(index) is not None]
        self._kept = [at for at in range(len(columns)) if at not in clocks]
        if not self._kept:
            raise EmgxError(f"{self.name} sends a time, and no column that could be a channel")
        stated = layout.rate or (_rate_of(rows, layout, columns, clocks[0]) if clocks else None)
        check_given_rate(self.name, stated, rate, _ROUGH_RATE)
        self.rate_is_stated = stated is not None
        names = distinct([layout.names[columns[at]] for at in self._kept])
        units = [layout.units[columns[at]] for at in self._kept]
        self.opening = Recording(rows[:, self._kept], rate or stated, names, units)
        steps = _pacing_steps(rows, [layout.names[index] for index in columns], clocks)
        named = dict(zip(self._kept, names, strict=True))
        self.pacing = tuple(named[at] for at in steps if at in named)
        # A counter is exact, where a clock may jitter.
        best = min(steps, key=lambda at: steps[at] != 1, default=None)
        self._pace = None if best is None else Pace(named.get(best, "time"), best, steps[best])

    def read(self) -> Floats:
        lines, self._waiting = self._waiting or self._port.lines(), []
        rows, damaged = self._format.rows(lines)
        self.damaged_lines += damaged
        if self._pace:
            rows = self._pace.place(rows)
        elif self._has_stalled and len(rows):
            rows = np.vstack([gap(1, rows.shape[1]), rows])
            self._has_stalled = False
        return rows[:, self._kept]

    def stalled(self) -> None:
        self._has_stalled = self._port.is_real_time


def _opening_lines(port: Port) -> list[str]:
    lines: list[str] = []
    run = longest = 0  # of rows in succession: noise may make one by chance, but not several
    rows, start, deadline = 0, time.monotonic(), np.inf
    with suppress(Ended):
        while len(lines) < _MOST_OPENING_LINES and (now := time.monotonic()) < deadline:
            if now > start + _PATIENCE_SECONDS:
                warn(f"{port.name} has sent no samples yet; waiting.{port.advice}")
                start = np.inf
            new = port.lines()
            for line in new[: _MOST_OPENING_LINES - len(lines)]:
                if not is_remark(line):
                    run = run + 1 if is_row(line) else 0
                    rows, longest = rows + bool(run), max(longest, run)
            lines += new
            if longest >= _FEWEST_ROWS:
                deadline = min(deadline, now + _OPENING_SECONDS * (rows < _OPENING_ROWS))
    if not lines:
        raise EmgxError(f"{port.name} ended before it sent a sample")
    if longest < _FEWEST_ROWS and 2 * rows < len(lines):
        raise EmgxError(
            f"{port.name} sends no rows of numbers, but lines such as {lines[-1][:40]!r}. "
            f"Send a line of text for each sample, such as 512,498.{port.advice}"
        )
    return lines


def _rate_of(rows: Floats, layout: Layout, columns: list[int], clock: int) -> float | None:
    """By the rules for a file's time column. Damaged rows hold their place."""
    known = np.flatnonzero(np.isfinite(rows[:, clock]))
    with suppress(EmgxError):
        if len(known) > 2:
            unit = layout.time_unit(columns[clock]) or ""
            times = rows[known, clock]
            return read_clock(times, unit, None, lambda _, problem: EmgxError(problem)).rate
    return None


def _pacing_steps(rows: Floats, names: list[str], clocks: list[int]) -> dict[int, float]:
    """The step of each column that counts or times the rows evenly."""
    steps = {
        at: step
        for at, name in enumerate(names)
        if role_of_name(name) != "emg" and (step := steady_step(rows[:, at]))
    }
    is_test_signal = len(steps) == len(names)
    return {at: step for at, step in steps.items() if at in clocks or not is_test_signal}
