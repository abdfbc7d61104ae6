"""The kinds of figure that a study can show. This module loads Matplotlib."""

import math
import re
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from sklearn.decomposition import PCA

from emgx.datasets.selection import chosen_trials
from emgx.evaluation.postprocessing import smoothed
from emgx.evaluation.statistics import around
from emgx.evaluation.tasks.classes import Classes
from emgx.models.pipeline import classify
from emgx.report.figures.confusion import confusion_figure
from emgx.report.figures.curves import curves_figure
from emgx.report.figures.decisions import decisions_figure
from emgx.report.figures.errors import errors_figure
from emgx.report.figures.feature_space import regions_figure, space_figure
from emgx.report.figures.traces import Span, traces_figure
from emgx.report.figures.variance import variance_figure
from emgx.report.page import Picture
from emgx.report.style import Drawing
from emgx.signal.channel_set import conform
from emgx.studies.definition import VIEWS, Exhibit, Point
from emgx.studies.runs import Runs

_MEASURES = {"accuracy": "Accuracy (%)", "error_rate": "Error (%)"}


def pictures(kind: str, study: str, exhibit: Exhibit, runs: Runs) -> Iterator[Picture]:
    """One figure of curves for the whole grid, or one of another kind for each of its points."""
    present = [each for each in exhibit.points() if runs.has_data(each[2])]

    def picture(figure: Figure, caveat: str, *detail: object) -> Picture:
        title = ": ".join(filter(None, [exhibit.title, ", ".join(filter(None, map(str, detail)))]))
        name = "-".join([study, *re.findall(r"[^\W_]+", title.lower())])
        return Drawing(name, f"{title}. {exhibit.note}".strip(), figure, caveat).render()

    if kind == "curves":
        points = [point for *_, point in present]
        yield picture(_curves(present, exhibit.row_name, runs), runs.caveats(points))
        return
    for row, column, point in present:
        caveat = " ".join(runs.data_caveats([point])) if kind in VIEWS else runs.caveats([point])
        yield picture(_FIGURES[kind](point, runs, exhibit), caveat, row, column)


def _curves(points: list[tuple[object, str, Point]], x_name: str, runs: Runs) -> Figure:
    """The bars are the SD over repeats, or else the 95% interval over subjects."""
    records = []
    for row, column, point in points:
        mean, sd, low, high = runs.value(point)
        if not math.isnan(sd):
            low, high = around(mean, sd)
        records.append({"x": row, "line": column, "y": mean, "low": low, "high": high})
    return curves_figure(pd.DataFrame(records), x_name, _MEASURES[point.measure])


def _confusion(point: Point, runs: Runs, exhibit: Exhibit) -> Figure:
    return confusion_figure(runs.result(point).scores.confusion)


def _errors(point: Point, runs: Runs, exhibit: Exhibit) -> Figure:
    scores = runs.result(point).scores
    errors = scores.errors.set_index("subject")["error_rate"].to_frame("Error")
    return errors_figure(errors, "Subject", {"Mean": scores.headline["error_rate"]})


def _decisions(point: Point, runs: Runs, exhibit: Exhibit) -> Figure:
    result = runs.result(point)
    final = smoothed(next(result.tested()).predictions, result.config.postprocess)
    true = pd.Index(final.classes).get_indexer(final.rows["label"])
    series = {f"{100 * np.mean(final.predicted == true):.2f}% right": final.predicted}
    unit = "Sample" if result.config.frontend.window.labels == "every_sample" else "Window"
    return decisions_figure(np.arange(len(true), dtype=float), true, series, final.classes, unit)


def _scatter(point: Point, runs: Runs, exhibit: Exhibit) -> Figure:
    """The features themselves, or the first three outputs of the config's reducer."""
    learner, fit = runs.fitted(point)
    points, names = learner.table.matrix, learner.table.columns
    if reducers := runs.config(point).steps.reducers:
        points = fit.pipeline[:-1].transform(points)[:, :3]
        names = [f"{reducers[-1].name.upper()} {number + 1}" for number in range(points.shape[1])]
    return space_figure(points, Classes(learner.table.rows).codes, learner.task.names, names)


def _regions(point: Point, runs: Runs, exhibit: Exhibit) -> Figure:
    learner, fit = runs.fitted(point)
    table = learner.table
    return regions_figure(
        table.matrix,
        Classes(learner.table.rows).codes,
        fit.classes,
        table.columns,
        lambda X: classify(fit.pipeline, X),
    )


def _variance(point: Point, runs: Runs, exhibit: Exhibit) -> Figure:
    learner, fit = runs.fitted(point)
    scaled = fit.pipeline[:-2].transform(learner.table.matrix)
    ratios = PCA().fit(scaled).explained_variance_ratio_
    return variance_figure(ratios, fit.pipeline[-2].n_components_)


def _signal(point: Point, runs: Runs, exhibit: Exhibit) -> Figure:
    """The start of the first subject's chosen recordings, end to end."""
    features = runs.features(point)
    job, channel_set, rate = features.jobs[0], features.channel_set, features.channel_set.rate
    assert rate is not None
    parts: list[np.ndarray] = []
    spans = []
    for labelled in job.recordings():
        if trials := chosen_trials(labelled, job.dataset.selection):
            before = sum(map(len, parts))
            parts.append(conform(labelled.recording, channel_set).signal)
            for trial in trials:
                start, stop = (before + trial.start) / rate, (before + trial.stop) / rate
                if start < exhibit.seconds:
                    code = features.classes.index(trial.label)
                    spans.append(Span(start, min(stop, exhibit.seconds), trial.label, code))
    signal = np.concatenate(parts)[: round(exhibit.seconds * rate)]
    times = np.arange(len(signal)) / rate
    return traces_figure(times, signal, channel_set.channels, channel_set.units, spans)


def _features(point: Point, runs: Runs, exhibit: Exhibit) -> Figure:
    """Each feature of the first recording, held for the length of its window."""
    features = runs.features(point)
    table = features.table(features.jobs[0])
    rows = table.rows[table.rows["recording"] == table.rows["recording"].iat[0]]
    rows = rows.drop_duplicates("position")
    times = rows[["first_sample", "last_sample"]].to_numpy().ravel() / features.rate
    return traces_figure(times, table.matrix[rows.index.repeat(2)], table.columns)


_FIGURES: dict[str, Callable[[Point, Runs, Exhibit], Figure]] = {
    "confusion": _confusion,
    "errors": _errors,
    "decisions": _decisions,
    "scatter": _scatter,
    "regions": _regions,
    "variance": _variance,
    "signal": _signal,
    "features": _features,
}
