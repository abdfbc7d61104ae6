"""Whether the labels follow the muscles: trials over the signal, and accuracy along a trial."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from emgx.core.errors import naming
from emgx.core.notices import as_message
from emgx.core.registry import Choice
from emgx.core.text import counted, listing, natural_sorted, subject_called
from emgx.core.values import (
    REJECTED,
    Floats,
    LabelledRecording,
    Mask,
    Predictions,
    Recording,
    Trial,
)
from emgx.datasets.label_changes import as_stated
from emgx.datasets.relabelling import DOUBTFUL_TAKES
from emgx.datasets.selection import chosen_trials
from emgx.datasets.settings import Dataset
from emgx.report.figures.labels import Panel, labels_figure, time_in_trial_figure
from emgx.report.figures.traces import Span
from emgx.report.result import Result
from emgx.report.sections import Drawn, drawn
from emgx.report.style import Drawing
from emgx.signal.channel_set import conform, shared_channels
from emgx.signal.envelope import frame_size, is_envelope, measure_frames
from emgx.signal.filters import preprocess
from emgx.signal.gaps import GAP_POLICIES

_MOST_PANELS = 6
_MOST_FRAMES = 1300
_TIME_BINS = 25


def labels_drawing(
    recordings: Sequence[LabelledRecording], dataset: Dataset, filters: Sequence[Choice]
) -> Drawing | None:
    """A few of one subject's recordings. None if the config chooses nothing of this subject."""
    chosen = [each for each in recordings if chosen_trials(each, dataset.selection)]
    if not chosen:
        return None
    shown = _recordings_to_show(chosen, dataset.rest)
    channel_set = shared_channels(chosen, dataset.selection.channels)
    every = (t.label for each in chosen for t in (*each.trials, *as_stated(each).trials))
    classes = natural_sorted(label for label in every if label != dataset.rest)
    panels = []
    for labelled in shown:
        with naming(labelled.name):
            raw = conform(labelled.recording, channel_set)
            filtered = preprocess(GAP_POLICIES.call(dataset.gaps, raw), filters)
        strips = {"Trials": labelled.trials}
        if dataset.relabel:
            strips = {"Before": as_stated(labelled).trials, "After": labelled.trials}
        panels.append(_panel(labelled, filtered, strips, classes))
    when = ", before and after the relabelling" * bool(dataset.relabel)
    caption = (
        f"The trials of {subject_called(shown[0].subject)}{when}, in {len(shown)} of "
        f"{counted(len(chosen), 'recording')}. A panel has the filtered signal, in the channel "
        "that each movement raises most, and its envelope. A white stretch has no label."
    )
    time_name = "Time (s)" if channel_set.rate else "Sample"
    return Drawing("labels", caption, labels_figure(panels, dataset.rest, time_name))


def _recordings_to_show(
    recordings: Sequence[LabelledRecording], rest: str | None
) -> list[LabelledRecording]:
    """Those that a step warned of, and then the first of each movement."""
    doubtful = [
        each
        for each in recordings
        if any(as_message(warning).code in DOUBTFUL_TAKES for warning in each.recording.warnings)
    ]
    firsts: dict[frozenset[str], LabelledRecording] = {}
    for each in recordings:
        firsts.setdefault(frozenset(t.label for t in each.trials if t.label != rest), each)
    moving = [each for labels, each in firsts.items() if labels] or list(firsts.values())
    return list(dict.fromkeys([*doubtful[: _MOST_PANELS // 2], *moving]))[:_MOST_PANELS]


def _panel(
    labelled: LabelledRecording,
    filtered: Recording,
    strips: Mapping[str, Sequence[Trial]],
    classes: list[str],
) -> Panel:
    # Times are in seconds, or else in the file's own samples. A filter may change the rate.
    size, step = frame_size(filtered.rate), 1 / (labelled.recording.rate or 1)
    ratio = len(filtered.signal) / len(labelled.recording.signal)
    is_long = len(filtered.signal) > _MOST_FRAMES * size
    first = max(int(labelled.trials[0].start * ratio) - 20 * size, 0) if is_long else 0
    signal = filtered.signal[first : first + _MOST_FRAMES * size]
    times = (first + np.arange(len(signal), dtype=np.float64)) * (step / ratio)
    spans = {
        name: [
            Span(start * step, stop * step, label, classes.index(label) if label in classes else 0)
            for start, stop, label, _ in trials
            if start * step < times[-1] and stop * step > times[0]
        ]
        for name, trials in strips.items()
    }
    frames = measure_frames(signal, size)
    middles = times[size // 2 :: size][: len(frames.mean)]
    if is_envelope([frames]):
        envelopes = pd.DataFrame(frames.mean)
    else:  # raw EMG swings about its offset, and reaches about twice its RMS
        signal = signal - np.nan_to_num(pd.DataFrame(frames.mean).median().to_numpy())
        envelopes = pd.DataFrame(2 * frames.spread)
    envelopes = envelopes.rolling(3, center=True, min_periods=1).mean()
    movements = [span for span in [*spans.values()][-1] if span.label in classes]
    channels = _telling_channels(envelopes, middles, movements)
    take = f", take {labelled.take + 1}" if labelled.offset else ""
    names = listing((filtered.channels[channel] for channel in channels), 4)
    title = f"{labelled.name}{take}{' (its start)' * is_long}: {names}"
    envelope = envelopes[channels].max(axis=1).to_numpy()
    return Panel(title, times, signal[:, channels], middles, envelope, spans)


def _telling_channels(envelopes: pd.DataFrame, times: Floats, trials: Sequence[Span]) -> list[int]:
    """For each class of these trials, the channel that rises most above its quiet level."""
    rises = (envelopes - envelopes.quantile(0.1)).fillna(0)
    inside: dict[str, Mask] = {}
    for start, stop, label, _ in trials:
        inside[label] = inside.get(label, False) | ((start <= times) & (times < stop))
    return sorted({int(rises[own].sum().argmax()) for own in inside.values()}) or [0]


def time_in_trial_blocks(result: Result, parts: Iterable[Predictions]) -> list[Drawn]:
    """The accuracy of all the test windows, against the time from their trial's start."""
    curves = accuracy_by_time(result, parts)
    if not curves:
        return []
    unit = "s" if result.rate else "samples"
    caption = (
        f"Accuracy of all the test {result.row_noun}s against the time within their trial. If it "
        "is low at the start or at the end, the labels do not follow the muscles there: see "
        "dataset.relabel."
    )
    figure = curves, f"Time from the start of the trial to the decision ({unit})"
    return drawn("accuracy_by_time", caption, result.caveats, time_in_trial_figure, *figure)


def accuracy_by_time(result: Result, parts: Iterable[Predictions]) -> dict[str, pd.Series]:
    """A curve for the movements, and one for rest. Times that few trials reach are left out."""
    trials = result.trials.set_index(["subject", "trial"])
    own_rate = result.channel_set.rate or 1
    moving = trials.loc[(trials["label"] != result.dataset.rest) & (trials["windows"] > 0)]
    if moving.empty or moving["windows"].median() < 2:
        return {}
    width = moving["samples"].quantile(0.75) / own_rate / _TIME_BINS
    sums = []
    for each in parts:
        rows = each.rows
        starts = trials["start"].reindex(pd.MultiIndex.from_frame(rows[["subject", "trial"]]))
        times = (rows["last_sample"].to_numpy() + 1) / (result.rate or 1) - starts / own_rate
        decided = np.array(each.classes, dtype=object)[each.predicted]
        right = (decided == rows["label"].to_numpy()) & (each.predicted != REJECTED)
        table = pd.DataFrame({"time": times.to_numpy(), "right": right, "windows": 1})
        is_rest = rows["label"].to_numpy() == result.dataset.rest
        bins = np.ceil((table["time"] / width).round(6))
        sums.append(table.groupby([is_rest, bins]).sum().rename_axis(["is_rest", "bin"]))
    totals = pd.concat(sums).groupby(["is_rest", "bin"]).sum().query(f"bin <= {_TIME_BINS}")
    curves = {}
    for of_rest, own in totals.groupby("is_rest"):
        own = own[own["windows"] >= own["windows"].max() / 10]
        accuracy = (100 * own["right"] / own["windows"]).set_axis(own["time"] / own["windows"])
        curves["Rest" if of_rest else "Movements"] = accuracy
    return curves
