"""The report of one run: its sections, and the figures that come from its scores."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd

from emgx.core.text import counted
from emgx.evaluation.tasks.task import measure_of
from emgx.report.figures.adaptation import calibration_figure, turn_figure
from emgx.report.figures.confusion import confusion_figure
from emgx.report.figures.errors import errors_figure
from emgx.report.methods import methods_paragraph
from emgx.report.page import Block, Callout, Headline, Section
from emgx.report.result import Result
from emgx.report.sections import Job, cautions, citation, drawn
from emgx.report.table import Table
from emgx.report.tables import further_tables, outcome_tables, spread, subject_table, table_of

SUBJECTS, CLASSES, TARGETS = "By subject", "By class", "By target"
SIGNAL, SPACE, DECISIONS = "Signal and features", "Feature space", "Decisions over time"
TRACES, ADAPTATION, LABELS = "Predictions over time", "Adaptation", "Labels"

# A section, a name, a caption, and a drawing function with its arguments.
Figure = tuple[str, str, str, tuple[Any, ...]]

# For each column of the summary that gets a large figure: its name, its format and a remark.
_MAIN = {
    "unadapted_accuracy": ("No adaptation", "{:.1f}%", "the model as trained"),
    "calibration_only_accuracy": ("Calibration alone", "{:.1f}%", "no other training"),
    "balanced_accuracy": ("Balanced accuracy", "{:.1f}%", "every class counts alike"),
    "chance": ("Chance", "{:.1f}%", "always the commonest class"),
    "movement_only_r2": ("Movement only", "{:.3f}", "R² with no EMG"),
    "lag_ms": ("Lag", "{:.0f} ms", "behind the true values"),
    "span_ms": ("Decision span", "{:,.0f} ms", "signal in one decision"),
}
_FURTHER = {
    "trial_accuracy": ("By trial", "{:.1f}%", "the windows of a trial vote"),
    "raw_accuracy": ("Raw", "{:.1f}%", "before postprocessing"),
    "raw_r2": ("Raw R²", "{:.3f}", "before postprocessing"),
    "no_restart_accuracy": ("Without restarts", "{:.1f}%", "test trials joined up"),
    "rejection_rate": ("Rejected", "{:.1f}%", "counted as errors"),
    "accepted_accuracy": ("Of accepted", "{:.1f}%", "where not rejected"),
    "active_error": ("Active error", "{:.1f}%", "of decisions to move"),
    "onset_delay_ms": ("Onset delay", "{:.0f} ms", "to a steady right decision"),
    "calibration_error": ("Calibration error", "{:.1f}%", "confidence against accuracy"),
}


def score_jobs(result: Result) -> list[Job]:
    figures = _target_figures(result) if result.targets else _class_figures(result)
    return [
        (section, partial(drawn, name, caption, result.caveats, *figure))
        for section, name, caption, figure in figures
    ]


def _target_figures(result: Result) -> list[Figure]:
    scores = result.scores
    mean = {f"Mean: {scores.headline['r2']:.3f}": scores.headline["r2"]}
    by_target = scores.errors_by_target.set_index("target")[["r2"]].set_axis(["R²"], axis=1)
    caption = "R² of each target, as the mean over subjects. A constant target has none."
    figure = errors_figure, by_target, "Target", mean, "R²"
    figures: list[Figure] = [(TARGETS, "r2_by_target", caption, figure)]
    if len(scores.errors) > 1:
        names = {"r2": "R²", "raw_r2": "Raw", "movement_only_r2": "Movement only"}
        by_subject = scores.errors.set_index("subject").filter(list(names)).rename(columns=names)
        caption = "R² of each subject, as the mean over targets."
        figure = errors_figure, by_subject, "Subject", mean, "R²"
        figures.append((SUBJECTS, "r2_by_subject", caption, figure))
    return figures


def _class_figures(result: Result) -> list[Figure]:
    scores, noun = result.scores, f"{result.row_noun}s"
    pooled = f"all the test {noun} together" + (", in every draw" if result.repeated else "")
    by_class = scores.errors_by_class.set_index("class")
    untested = "" if by_class["windows"].all() else " A grey row was never tested."
    jobs: list[Figure] = [
        (
            CLASSES,
            "confusion",
            f"Confusion matrix of {pooled}. Each row sums to 100%.{untested}",
            (confusion_figure, scores.confusion, noun),
        ),
        (
            CLASSES,
            "error_by_class",
            f"Error of each true class, over {pooled}.",
            (errors_figure, _error_columns(by_class), "Class", {}),
        ),
    ]
    if len(scores.errors) > 1:
        mean = scores.headline["error_rate"]
        level = {f"Mean{' of draws' if result.repeated else ''}: {mean:.1f}%": mean}
        by_subject = _error_columns(scores.errors.set_index("subject"))
        caption = f"Error of each subject, over all of that subject's test {noun}."
        figure = (errors_figure, by_subject, "Subject", level)
        jobs.append((SUBJECTS, "error_by_subject", caption, figure))
    return jobs + _adaptation_figures(result)


def _adaptation_figures(result: Result) -> list[Figure]:
    scores = result.scores
    figures: list[Figure] = []
    if any(name.startswith("turn") for name in scores.adaptation):
        caption = "The turn that was found in each tested session; on a stream, at its end."
        figures.append((ADAPTATION, "turn", caption, (turn_figure, scores.adaptation)))
    if "seconds" in (curve := scores.calibration_curve) and curve["seconds"].notna().all():
        caption = "Unsmoothed accuracy, given the first part of each calibration trial."
        across = "Calibration, all classes together (s)"
        if result.method.protocol.calibration is None:
            caption = "Unsmoothed accuracy on the windows since the point before."
            across = "Signal gone by in the session (s)"
        figure = calibration_figure, curve, scores.headline["unadapted_accuracy"], across
        figures.append((ADAPTATION, "calibration_curve", caption, figure))
    return figures


def run_sections(
    result: Result,
    record: Mapping[str, Any],
    warnings: list[str],
    audit: pd.DataFrame | None,
    figures: Mapping[str, Sequence[Block]],
) -> list[Section]:
    """`record` is the content of `run.json`, and `figures` has the blocks of each section."""
    scores, outcomes = result.scores, TARGETS if result.targets else CLASSES
    by_subject = [subject_table(scores, result.caveats), *further_tables(scores, result.caveats)]
    opening = [
        *_headlines(result),
        *cautions(result.caveats, warnings, leaky=result.scores.headline["leaky"]),
    ]
    if audit is not None and audit["alarm"].any():
        alarms = list(audit.loc[audit["alarm"], "verdict"])
        opening.append(Callout(f"The audit raised {counted(len(alarms), 'alarm')}", alarms, True))
    return [
        Section("Result", opening),
        Section("Audit", [] if audit is None else [_audit_table(audit, result.caveats)]),
        Section(ADAPTATION, figures.get(ADAPTATION, ())),
        Section(SUBJECTS, [*figures.get(SUBJECTS, ()), *by_subject]),
        Section(outcomes, [*figures[outcomes], outcome_tables(scores, result.caveats)[0]]),
        *(
            Section(title, figures.get(title, ()))
            for title in (TRACES, LABELS, SIGNAL, SPACE, DECISIONS)
        ),
        Section("Methods", [methods_paragraph(result, record["versions"])]),
        Section("Whom to cite", citation(record)),
    ]


def run_subtitle(result: Result) -> str:
    headline = result.scores.headline
    return " · ".join(
        [
            result.dataset.loader.name,
            counted(headline["subjects"], "subject"),
            result.outcomes,
            counted(headline["windows"], f"test {result.row_noun}"),
            result.method.protocol.split.name.replace("_", " "),
        ]
    )


def _headlines(result: Result) -> list[Headline]:
    headline, measure = result.scores.headline, result.scores.measure
    main, further = (
        [
            (name, number.format(headline[key]), remark)
            for key, (name, number, remark) in columns.items()
            if pd.notna(headline.get(key))
        ]
        for columns in (_MAIN, _FURTHER)
    )
    main.insert(0, (measure.heading, measure.text(headline[measure.name]), spread(headline)))
    if len(further) < 2:
        return [Headline(main + further)]
    return [Headline(row) for row in (main, further[:4], further[4:]) if row]


def _error_columns(rates: pd.DataFrame) -> pd.DataFrame:
    columns = {"Error": rates["error_rate"]}
    for key in ("raw_accuracy", "no_restart_accuracy"):
        if key in rates:
            columns[_FURTHER[key][0]] = 100 - rates[key]
    if "rejection_rate" in rates:
        columns["Rejected"] = rates["rejection_rate"]
    return pd.DataFrame(columns)


def _audit_table(audit: pd.DataFrame, caveats: str) -> Table:
    measure = measure_of(audit)
    verdicts = audit["alarm"].map({True: "ALARM: ", False: ""}) + audit["verdict"]
    numbers = audit.filter([measure.name, "chance"]).astype(float)
    note = f"The controls are scored without postprocessing. {caveats}".strip()
    shown = audit[["control"]].assign(verdict=verdicts).join(numbers)
    return table_of(f"Control experiments{measure.bracketed_unit}", shown, note, labels=2)
