"""Hands results to the report layer as plain values, and has the workers draw them.

Importing this loads Matplotlib.
"""

import io
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd

from emgx.config.yaml_text import value_text
from emgx.core.errors import EmgxError
from emgx.core.notices import Notice, grouped
from emgx.core.text import counted, subject_called
from emgx.evaluation.postprocessing import smoothed
from emgx.execution.workers import Workers
from emgx.experiment.comparison import Sweep
from emgx.experiment.fit.group import Group
from emgx.experiment.fit.storage import load_tested
from emgx.experiment.output.shown_subject import ShownSubject
from emgx.experiment.stages import ScoredRun
from emgx.report.label_views import time_in_trial_blocks
from emgx.report.page import Block, page_files
from emgx.report.result import Result
from emgx.report.run_report import (
    DECISIONS,
    LABELS,
    SIGNAL,
    SPACE,
    TRACES,
    run_sections,
    run_subtitle,
    score_jobs,
)
from emgx.report.sections import Drawn, Job, provenance, rendered
from emgx.report.style import Drawing
from emgx.report.sweep_report import Comparison, curve_jobs, sweep_sections


def run_report_files(
    run: ScoredRun,
    notices: Sequence[Notice],
    audit_csv: str,
    record: Mapping[str, Any],
    config_text: str,
    stamp: str,
    workers: Workers,
) -> dict[str, bytes]:
    result = result_of(run)
    jobs, why = _figure_jobs(run, result)
    figures = _draw(jobs, workers)
    if sum(len(group.jobs) for group in run.groups) > 1:
        figures[jobs[0][0]].insert(0, why)
    audit = pd.read_csv(io.StringIO(audit_csv)) if audit_csv else None
    sections = run_sections(result, record, grouped(notices), audit, figures)
    sections.append(provenance(record, config_text, stamp))
    return page_files(run.config.name, sections, run_subtitle(result))


def run_figures(run: ScoredRun) -> Iterator[Drawing]:
    """Each figure of the report in turn, the quickest first."""
    for _, task in reversed(_figure_jobs(run, result_of(run))[0]):
        yield from (each for each in task() if isinstance(each, Drawing))


def _figure_jobs(run: ScoredRun, result: Result) -> tuple[list[Job], str]:
    """The slowest first, so that the workers finish together; and whom they show, in words."""
    shown, why = _shown_subject(run, result)
    jobs: list[Job] = [(SIGNAL, shown.signal)] if result.frontend.features else []
    is_part_rest = any(each.code == "rest_inside" for each in run.notices)
    if result.frontend.features and (result.dataset.relabel or is_part_rest):
        jobs.insert(0, (LABELS, shown.labels))
    if result.targets:
        return [(TRACES, shown.predictions), *jobs, *score_jobs(result)], why
    jobs += [(SPACE, shown.feature_space), *score_jobs(result)]
    if result.row_noun in ("window", "sample"):
        jobs.append((DECISIONS, shown.decisions))
        jobs.append((LABELS, partial(_time_in_trial, result, run.groups)))
    return jobs, why


def _time_in_trial(result: Result, groups: Sequence[Group]) -> list[Drawn]:
    tested = (each for group in groups for each in load_tested(group))
    final = (smoothed(each.predictions, result.postprocess) for each in tested)
    return time_in_trial_blocks(result, final)


def sweep_report_files(
    sweep: Sweep, record: Mapping[str, Any], config_text: str, stamp: str, workers: Workers
) -> dict[str, bytes]:
    firsts = sweep.summary.dropna(subset="data_set").drop_duplicates("data_set")["combination"]
    leaders = {
        number: result_of(outcome)
        for number in firsts
        if isinstance(outcome := sweep.outcomes[number - 1], ScoredRun)
    }
    comparison = Comparison(
        sweep.summary, _as_texts(sweep.grid), sweep.remarks, sweep.caveats, leaders
    )
    figures = _draw(curve_jobs(comparison), workers)
    sections = sweep_sections(comparison, record, grouped(sweep.notices), figures)
    sections.append(provenance(record, config_text, stamp))
    subtitle = f"A sweep of {counted(len(sweep.summary), 'combination')}"
    return page_files(sweep.name, sections, subtitle)


def result_of(run: ScoredRun) -> Result:
    config, features = run.config, run.features
    return Result(
        config.dataset,
        config.frontend,
        config.method,
        _as_texts(config.tune),
        config.postprocess,
        features.channel_set,
        features.rate,
        features.columns,
        features.classes,
        features.targets,
        features.trials,
        run.scores,
        run.caveats,
    )


def _as_texts(grid: Mapping[str, list[Any]]) -> dict[str, list[str]]:
    return {key: list(map(value_text, values)) for key, values in grid.items()}


def _shown_subject(run: ScoredRun, result: Result) -> tuple[ShownSubject, str]:
    """The subject, and a sentence on why. The median is the default, so that nothing flatters."""
    settings = run.config.report
    measure = run.scores.measure
    ranked = run.scores.errors.sort_values(measure.name, kind="stable")["subject"]
    name = settings.subject or ranked.iat[(len(ranked) - 1) // 2]
    group, job = next(
        (group, job) for group in run.groups for job in group.jobs if job.source.subject == name
    )
    why = (
        "as report.subject asks" if settings.subject else f"who is in the middle by {measure.title}"
    )
    sentence = f"Where a figure below shows one subject, it is {subject_called(name)}, {why}."
    return ShownSubject(result, group, job, settings.view), sentence


def _draw(jobs: Sequence[Job], workers: Workers) -> dict[str, list[Block]]:
    """The blocks of each section. A view that cannot be fitted does not cost the run its tables."""
    figures: dict[str, list[Block]] = {}
    outcomes = workers.map(rendered, [task for _, task in jobs], "Drawing")
    for (section, _), outcome in zip(jobs, outcomes, strict=True):
        if isinstance(outcome, EmgxError):
            outcome = [f"A figure could not be drawn: {str(outcome).rstrip('.')}."]
        figures.setdefault(section, []).extend(outcome)
    return figures
