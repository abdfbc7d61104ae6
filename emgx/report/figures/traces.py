"""Channels or features over time, one above another, with their labels."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from emgx.core.values import Floats, Mask
from emgx.report.style import INK, PAGE_WIDTH, colour, name_ticks, new_figure, short

_COLUMNS = 900
_CHARACTER_INCHES = 0.06
_AXES_INCHES = 5.0


class Span(NamedTuple):
    """A labelled stretch of the time axis. `code` picks its colour. An event has no length."""

    start: float
    stop: float
    label: str
    code: int


def traces_figure(
    times: Floats,
    values: Floats,
    names: Sequence[str],
    units: Sequence[str] = (),
    spans: Sequence[Span] = (),
    time_name: str = "Time (s)",
) -> Figure:
    """`values` is samples × traces, with NaN in a gap. Each has its own scale, at the right."""
    inches = float(np.clip(0.5 * len(names), 1.2, max(4.0, 0.135 * len(names))))
    headroom = max((0.2 + 0.045 * len(short(span.label)) for span in spans), default=0)
    with new_figure(PAGE_WIDTH, inches + 0.6 + headroom) as figure:
        axes = figure.subplots()
        beside = axes.get_yaxis_transform()
        for row, (trace, unit) in enumerate(zip(values.T, units or [""] * len(names), strict=True)):
            x, y = outline(times, trace)
            finite = y[np.isfinite(y)]
            scale = "no data"
            if len(finite):
                low, high = finite.min(), finite.max()
                height = (y - (low + high) / 2) / (high - low or 1)
                width = 0.8 if len(trace) <= 2 * _COLUMNS else 0.4
                axes.plot(x, row - 0.88 * height, color=INK, linewidth=width)
                if (alone := _alone(y)).any():
                    axes.plot(x[alone], row - 0.88 * height[alone], ".", color=INK, markersize=3)
                scale = f"{_range_text(low, high)} {short(unit, 12)}"
            axes.text(1.01, row, scale, transform=beside, size=6.5, va="center", color="#555555")
        name_ticks(axes, "y", names, inches)
        axes.tick_params(axis="y", length=0)
        axes.margins(x=0)
        axes.set(xlabel=time_name, ylim=(len(names) - 0.5, -0.5))
        _mark_spans(axes, spans)
    return figure


def outline(times: Floats, trace: Floats) -> tuple[Floats, Floats]:
    """The least and greatest value under each column of dots, so that thinning hides no peak."""
    if len(trace) <= 2 * _COLUMNS:
        return times, trace
    starts = np.arange(_COLUMNS) * len(trace) // _COLUMNS
    extremes = [np.fmin.reduceat(trace, starts), np.fmax.reduceat(trace, starts)]
    return np.repeat(times[starts], 2), np.column_stack(extremes).ravel()


def _alone(trace: Floats) -> Mask:
    """Values with a gap on both sides, which no line would show."""
    present = np.pad(np.isfinite(trace), 1)
    return present[1:-1] & ~present[:-2] & ~present[2:]


def _range_text(low: float, high: float) -> str:
    if low == high:
        return f"flat at {low:.4g}"
    # A small ripple on a large offset needs more digits.
    digits = 3 + max(int(np.log10(max(abs(low), abs(high)) / (high - low))), 0)
    ends = (f"{end:.{digits}g}" if abs(end) < 999 else f"{end:.0f}" for end in (low, high))
    return " to ".join(ends).replace("-", "−")


def _mark_spans(axes: Axes, spans: Sequence[Span]) -> None:
    if not spans:
        return
    above = axes.get_xaxis_transform()
    for span in spans:
        if span.start == span.stop:
            axes.axvline(span.start, color=colour(span.code), linewidth=0.7, zorder=1)
        else:
            axes.axvspan(span.start, span.stop, color=colour(span.code), alpha=0.16, linewidth=0)
    left, right = axes.get_xlim()
    inch = (right - left) / _AXES_INCHES
    level = all(
        len(short(span.label)) * _CHARACTER_INCHES * inch <= span.stop - span.start
        for span in spans
    )
    free_from = -np.inf
    for span in sorted(spans):
        middle = (span.start + span.stop) / 2
        if level or middle >= free_from:
            look = {"size": 7, "ha": "center", "va": "bottom", "rotation": 0 if level else 90}
            axes.text(middle, 1.01, short(span.label, 24), look, transform=above)
            free_from = middle + 0.1 * inch
