"""The tables of a run, a sweep and an audit, as people read them."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from emgx.evaluation.scores import Scores
from emgx.evaluation.tasks.task import ACCURACY, R2, measure_of
from emgx.report.adaptation import given_sentences
from emgx.report.notations import as_csv, paper_files
from emgx.report.table import Table

LEAKY = "LEAKY: test data was also in training, so these figures are too high."
SHARED_TAKE = "One take lies on both sides of the split, so a new take will score lower."
SIMULATED = "The data is simulated."

HEADINGS = {
    "error_rate": "Error",
    "balanced_accuracy": "Balanced",
    "macro_f1": "Macro F1",
    "f1": "F1",
    "trial_accuracy": "By trial",
    "relabelled_seconds": "Relabelled (s)",
    "left_out_seconds": "Left out (s)",
    "changed_by_relabelling": "Labels changed",
    "raw_accuracy": "Raw",
    "unadapted_accuracy": "No adaptation",
    "calibration_only_accuracy": "Calibration alone",
    "calibration_seconds": "Given (s)",
    "calibration_labels": "Labels",
    "no_restart_accuracy": "No restart",
    "rejection_rate": "Rejected",
    "accepted_accuracy": "Of accepted",
    "onset_delay_ms": "Onset delay (ms)",
    "missed_movements": "Missed (%)",
    "false_activations_per_minute": "False activations a minute",
    "changes_per_minute": "Changes a minute",
    "r2": "R²",
    "rmse": "RMSE",
    "nrmse": "NRMSE",
    "lag_ms": "Lag (ms)",
    "raw_r2": "Raw R²",
    "movement_only_r2": "Movement only",
    "variance_share": "Variance (%)",
    "span_ms": "Span (ms)",
    "look_ahead_ms": "Looks ahead (ms)",
    "difference": "Less best",
    "effect_size": "Effect",
    "p_holm": "p (corrected)",
    "interval": "95% CI",
    "accuracy_sd": "SD",
    "r2_sd": "SD",
}
_MAIN = ["accuracy", "error_rate", "balanced_accuracy", "macro_f1"]
_MAIN += ["r2", "rmse", "nrmse", "correlation", "lag_ms"]
_BESIDE = ["raw_accuracy", "no_restart_accuracy", "rejection_rate", "accepted_accuracy"]
_BESIDE += ["raw_r2", "movement_only_r2", "unadapted_accuracy", "calibration_only_accuracy"]
_FELT = ["onset_delay_ms", "missed_movements", "false_activations_per_minute", "changes_per_minute"]
_RELABELLING = ["relabelled_seconds", "left_out_seconds", "changed_by_relabelling"]
_FORMATS = {
    **dict.fromkeys(["r2", "raw_r2", "movement_only_r2", "r2_sd", "nrmse", "correlation"], ".3f"),
    **dict.fromkeys(["lag_ms", "onset_delay_ms", "span_ms", "look_ahead_ms"], ".0f"),
    "rmse": "#.4g",
    "turn": "+.2f",
    "p_holm": ".2g",
}


def table_of(title: str, frame: pd.DataFrame, note: str = "", labels: int = 1) -> Table:
    """A frame with readable headings, and each number to the digits that suit it."""
    header = [HEADINGS.get(name, name.replace("_", " ").capitalize()) for name in frame.columns]
    formats = [_FORMATS.get(re.sub(r"_\d+$", "", name), ".1f") for name in frame.columns]
    rows = [list(map(cell, row, formats)) for row in frame.itertuples(index=False)]
    return Table(title, header, rows, note, labels)


def cell(value: object, number_format: str = ".1f") -> str:
    if pd.isna(value):
        return ""
    return format(value, number_format) if isinstance(value, float) else str(value)


def caveats(summary: pd.DataFrame, *, simulated: bool) -> str:
    """What every table and figure must say, of one result or of every row of a sweep."""

    def marked(column: str) -> bool:
        return column in summary and summary[column].fillna(0).astype(bool).all()

    sentences = [LEAKY] * bool(marked("leaky")) + [SHARED_TAKE] * bool(marked("shared_take"))
    if marked("look_ahead_ms"):
        sentences.append(f"The filters look {summary['look_ahead_ms'].max():,.0f} ms ahead.")
    sentences += relabelling_sentences(summary)
    return " ".join(sentences + given_sentences(summary) + [SIMULATED] * simulated)


def relabelling_sentences(summary: pd.DataFrame) -> list[str]:
    """How much `dataset.relabel` changed. The rows of a sweep that differ in it have columns."""
    if _RELABELLING[-1] not in summary:
        return []
    first, *others = summary[_RELABELLING].drop_duplicates().itertuples(index=False)
    if others:
        return ["Rows that are relabelled in different ways have different test sets."]
    relabelled, left_out, share = first
    amount = f"{share:.0f}% of the labelled signal was relabelled or left out"
    if pd.notna(relabelled):
        amount = (
            f"{relabelled:,.1f} s were relabelled and {left_out:,.1f} s were left out "
            f"({share:.0f}% of the labelled signal)"
        )
    return [f"Relabelling changed the test set: {amount}."]


def spread(headline: Mapping[str, Any]) -> str:
    """How sure the headline score is, in words."""
    measure = measure_of(headline)
    if pd.notna(deviation := headline.get(f"{measure.name}_sd")):
        return f"SD {measure.number(deviation)} over repeats"  # type: ignore[arg-type]
    return f"95% CI {_interval(headline)}" if pd.notna(headline["ci_low"]) else "no interval"


def headline_sentence(headline: Mapping[str, Any]) -> str:
    measure = measure_of(headline)
    clauses = [f"{measure.heading} {measure.text(headline[measure.name])} ({spread(headline)})"]
    for name, clause in {
        "unadapted_accuracy": "with no adaptation {:.1f}%",
        "calibration_only_accuracy": "the calibration alone {:.1f}%",
        "chance": "chance {:.1f}%",
        "movement_only_r2": "knowing only the movement gives {:.3f}",
        "lag_ms": "lag {:.0f} ms",
        "span_ms": "a decision draws on {:,.0f} ms of signal",
    }.items():
        if pd.notna(headline.get(name)):
            clauses.append(clause.format(headline[name]))
    return "; ".join(clauses) + "."


def subject_table(scores: Scores, note: str) -> Table:
    title = "Error by subject (%)" if scores.measure is ACCURACY else "Fit by subject"
    note = f"{headline_sentence(scores.headline)} {note}".strip()
    return table_of(
        title, _with_mean(scores, [*_MAIN, "trial_accuracy", *_BESIDE, "windows"]), note
    )


def further_tables(scores: Scores, note: str) -> list[Table]:
    """By condition, and what a wearer feels, where the data allows them."""
    tables = []
    if not (by_condition := scores.errors_by_condition).empty:
        shown = _present(by_condition, ["condition", "value", *_MAIN, "subjects", "windows"])
        title = f"By condition, as the mean over subjects{scores.measure.bracketed_unit}"
        tables.append(table_of(title, shown, note, labels=2))
    if not scores.adaptation.empty:
        hidden = ["fold", "calibration_windows", "calibration_labels"]
        found = scores.adaptation.drop(columns=hidden).drop_duplicates()
        tables.append(table_of("Adaptation, by tested session", found, note, labels=2))
    if _FELT[0] in scores.errors:
        tables.append(table_of("What a wearer would feel", _with_mean(scores, _FELT), note))
    return tables


def outcome_tables(scores: Scores, note: str) -> list[Table]:
    """By target; or by class, and the confusion."""
    if scores.measure is R2:
        by_target = scores.errors_by_target.drop(columns="leaky")
        return [table_of("Fit by target, as the mean over subjects", by_target, note)]
    by_class = scores.errors_by_class.drop(columns=["accuracy", "leaky"])
    confusion = scores.confusion
    counts = [[label, *map(str, row)] for label, *row in confusion.itertuples()]
    return [
        table_of("Error by class, over all test windows (%)", by_class, note),
        Table("Confusion (windows): true down, predicted across", ["", *confusion], counts, note),
    ]


def sweep_table(summary: pd.DataFrame, varied: list[str], note: str) -> Table:
    """The ranked combinations. A column that would be empty is left out."""
    measure = measure_of(summary)
    shown = summary.assign(
        interval=[_interval(row) for row in summary.to_dict("records")],
        difference=summary["difference"].map(measure.number, na_action="ignore"),
        data_set=summary["data_set"] if summary["data_set"].max() > 1 else "",
        note=summary["note"].str.replace(r"(?s)^failed: .*", "failed", regex=True),
    )
    wanted = [measure.name, "interval", f"{measure.name}_sd", "balanced_accuracy", "lag_ms"]
    wanted += [*_BESIDE, "onset_delay_ms", "coverage", "span_ms", "look_ahead_ms", "shared_take"]
    wanted += ["calibration_seconds", "calibration_labels", *_RELABELLING]
    wanted += ["difference", "effect_size", "p_holm", "data_set", "note"]
    filled = [name for name in wanted if name in shown and any(map(cell, shown[name]))]
    title = f"Combinations, best first{measure.bracketed_unit}"
    table = table_of(title, shown[["rank", *varied, *filled]], note.strip(), 1 + len(varied))
    return replace(table, header=["Rank", *varied, *table.header[table.labels :]])


def audit_table(findings: pd.DataFrame) -> Table:
    measure = measure_of(findings)
    shown = _present(findings, ["control", measure.name, "chance"])
    flags = findings["alarm"].map({True: "ALARM", False: ""})
    return table_of(f"Audit{measure.bracketed_unit}", shown.assign(alarm=flags))


def score_files(scores: Scores, note: str) -> dict[str, str]:
    """The text of each table file of a run, by file name."""
    files = {f"{name}.csv": as_csv(each) for name, each in vars(scores).items() if not each.empty}
    tables = [subject_table(scores, note), *outcome_tables(scores, note)]
    return files | paper_files([*tables, *further_tables(scores, note)])


def _interval(row: Mapping[str, Any]) -> str:
    number = measure_of(row).number
    return "" if pd.isna(row["ci_low"]) else f"{number(row['ci_low'])} to {number(row['ci_high'])}"


def _present(table: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    return table[[name for name in columns if name in table]]


def _with_mean(scores: Scores, columns: list[str]) -> pd.DataFrame:
    over = "Mean of repeats" if f"{scores.measure.name}_sd" in scores.summary else "Mean"
    each = _present(scores.errors, ["subject", *columns])
    return pd.concat([each, scores.summary.assign(subject=over)[each.columns]])
