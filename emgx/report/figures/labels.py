"""Recordings with their envelopes and their trials, and the accuracy along a trial."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from emgx.core.values import Floats
from emgx.report.figures.traces import Span, outline
from emgx.report.style import BLUE, GREY, INK, PAGE_WIDTH, add_legend, colour, new_figure, short

_REST = "#D9D9D9"
_STRIP = 0.24  # of the signal's height


class Panel(NamedTuple):
    """One recording. `signal` is samples × channels, and `strips` has named rows of trials."""

    title: str
    times: Floats
    signal: Floats
    envelope_times: Floats
    envelope: Floats
    strips: Mapping[str, Sequence[Span]]


def labels_figure(panels: Sequence[Panel], rest: str | None, time_name: str) -> Figure:
    colours = {
        span.label: _REST if span.label == rest else colour(span.code)
        for panel in panels
        for spans in panel.strips.values()
        for span in spans
    }
    with new_figure(PAGE_WIDTH, 1.0 + 1.35 * len(panels)) as figure:
        for axes, panel in zip(
            figure.subplots(len(panels), squeeze=False)[:, 0], panels, strict=True
        ):
            _draw_panel(axes, panel, colours)
        axes.set_xlabel(time_name)
        entries: dict[str, Line2D | Patch] = {
            "Filtered signal": Line2D([], [], color=GREY),
            "Envelope": Line2D([], [], color=INK),
            **{
                label if any(map(str.isalpha, label)) else f"Class {label}": Patch(color=each)
                for label, each in colours.items()
            },
        }
        add_legend(figure, list(entries.values()), list(entries))
    return figure


def _draw_panel(axes: Axes, panel: Panel, colours: Mapping[str, str]) -> None:
    finite = panel.signal[np.isfinite(panel.signal)]
    # One spike must not flatten the rest of the signal.
    low, high = np.quantile(finite, [0.0005, 0.9995]) if len(finite) else (0, 1)
    scale = high - low or 1
    for channel in panel.signal.T:
        times, values = outline(panel.times, channel)
        axes.plot(times, np.clip((values - low) / scale, 0, 1), color=GREY, linewidth=0.4)
    envelope = np.clip((panel.envelope - low) / scale, 0, 1)
    axes.plot(panel.envelope_times, envelope, color=INK, linewidth=0.8)
    tops = -0.06 - _STRIP * np.arange(len(panel.strips))
    for top, spans in zip(tops, panel.strips.values(), strict=True):
        axes.broken_barh(
            [(span.start, span.stop - span.start) for span in spans],
            (top, -0.8 * _STRIP),
            facecolors=[colours[span.label] for span in spans],
            edgecolor="white",
            linewidth=0.3,
        )
    axes.set_yticks(tops - 0.4 * _STRIP, list(panel.strips), size=7)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.set(xlim=(panel.times[0], panel.times[-1]), ylim=(tops[-1] - _STRIP, 1.02))
    axes.set_title(short(panel.title, 90), loc="left", size=7.5)


def time_in_trial_figure(curves: Mapping[str, pd.Series], time_name: str) -> Figure:
    """Each curve is the accuracy, indexed by the time since the trial's start."""
    with new_figure(5.6, 2.7) as figure:
        axes = figure.subplots()
        lines = [
            axes.plot(curve.index, curve, color=ink, marker="o", markersize=3)[0]
            for curve, ink in zip(curves.values(), (BLUE, "#888888"), strict=False)
        ]
        axes.set(xlabel=time_name, ylabel="Accuracy (%)", ylim=(0, 103))
        axes.set_xlim(left=0)
        axes.grid(axis="y")
        if len(curves) > 1:
            add_legend(figure, lines, list(curves))
    return figure
