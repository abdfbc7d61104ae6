"""The results of a sweep, ranked and set side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from emgx.config.settings import Grid
from emgx.config.yaml_text import value_text
from emgx.core.errors import EmgxError
from emgx.core.notices import Notice
from emgx.datasets.settings import Dataset
from emgx.evaluation import ranking
from emgx.evaluation.checks import lost_classes
from emgx.evaluation.tasks.task import measure_of
from emgx.execution.cache import key_of
from emgx.experiment.stages import ScoredRun
from emgx.report.escaping import for_file_name
from emgx.report.table import Table
from emgx.report.tables import caveats, sweep_table

LEAST_COVERAGE = 90.0

_LONGEST_FOLDER_NAME = 60


@dataclass(frozen=True)
class Sweep:
    """`summary` has a row for each combination, best first, and `errors` one for each subject too.

    The column `combination` counts from 1 through `outcomes`.
    """

    name: str
    grid: Grid
    outcomes: Sequence[ScoredRun | EmgxError]
    summary: pd.DataFrame
    errors: pd.DataFrame
    remarks: list[str]

    @property
    def finished(self) -> list[ScoredRun]:
        return [each for each in self.outcomes if isinstance(each, ScoredRun)]

    @property
    def notices(self) -> list[Notice]:
        failures = [
            Notice(
                "Combinations could not run",
                f"no. {number}, {str(each).rstrip('.')}",
                code="failed_combination",
            )
            for number, each in enumerate(self.outcomes, 1)
            if isinstance(each, EmgxError)
        ]
        return [*failures, *(notice for each in self.finished for notice in each.notices)]

    @property
    def caveats(self) -> str:
        simulated = any(each.config.dataset.trait("simulated") for each in self.finished)
        return caveats(self.summary.dropna(subset="data_set"), simulated=simulated)

    @property
    def table(self) -> Table:
        return sweep_table(self.summary, list(self.grid), " ".join([*self.remarks, self.caveats]))


def compare(
    settings: Sequence[dict[str, Any]], outcomes: Sequence[ScoredRun | EmgxError]
) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    texts = [{key: value_text(value) for key, value in each.items()} for each in settings]
    varied = pd.DataFrame(texts, index=pd.RangeIndex(1, len(texts) + 1, name="combination"))
    done = {n: each for n, each in enumerate(outcomes, 1) if isinstance(each, ScoredRun)}
    scores = pd.concat({n: each.scores.summary for n, each in done.items()}).droplevel(1)
    errors = pd.concat({n: each.scores.errors for n, each in done.items()}).droplevel(1)
    if len({each.scores.measure for each in done.values()}) > 1:
        raise EmgxError("a sweep cannot rank classifiers against regressors; sweep each apart")
    measure = measure_of(scores)
    some_sound = not scores["leaky"].all()
    notes = pd.Series([_why_unranked(each, some_sound) for each in outcomes], index=varied.index)
    data_set = pd.Series(pd.factorize(pd.Series(map(_problem, done.values())))[0] + 1, list(done))
    by_subject = errors.pivot(columns="subject", values=measure.name)
    tables, remarks = [pd.DataFrame(columns=["rank"], dtype=float)], []
    for number, members in data_set[notes[data_set.index] == ""].groupby(data_set):
        ranked = ranking.rank(
            scores.loc[members.index, measure.name],
            by_subject.loc[members.index].dropna(axis=1),
            measure,
        )
        tables.append(ranked.table)
        prefix = f"Data set {number}: " if data_set.max() > 1 else ""
        remarks += [prefix + remark for remark in ranked.remarks]
    if data_set.max() > 1:
        remarks.insert(0, "Ranks and tests compare rows of one data set only.")
    if len({_labelling(each.features.dataset) for each in done.values()}) > 1:
        remarks.insert(1, "Other labels make another data set, even from the same recordings.")
    comparison = pd.concat(tables).reindex(columns=ranking.COLUMNS)
    summary = varied.join([scores, comparison]).assign(
        data_set=data_set, note=notes, folder={n: _folder_name(n, texts) for n in done}
    )
    whole_numbers = dict.fromkeys(["rank", "data_set", "subjects", "windows"], "Int64")
    summary = summary.astype(whole_numbers).rename_axis("combination").reset_index()
    summary = summary.sort_values(["data_set", "rank", "combination"], ignore_index=True)
    summary.insert(0, "rank", summary.pop("rank"))
    tidy = varied.join(errors, how="inner").rename_axis("combination").reset_index()
    return summary, tidy, remarks


def _problem(run: ScoredRun) -> str:
    """Equal for results that can be paired: the same recordings, subjects, classes and labels."""
    features, dataset = run.features, run.features.dataset
    subjects = [job.source.subject for job in features.inputs.jobs]
    recordings = dataset.loader, features.inputs.checksums, subjects
    return key_of(recordings, features.targets or features.classes, _labelling(dataset))


def _labelling(dataset: Dataset) -> str:
    """Steps that read the signal find other contractions in other channels."""
    loading = dataset.for_loading()
    rest = loading.rest if loading.relabel else None
    return key_of(loading.rename, loading.relabel, loading.selection.channels, rest)


def _why_unranked(outcome: ScoredRun | EmgxError, some_sound: bool) -> str:
    if isinstance(outcome, EmgxError):
        return f"failed: {outcome}"
    if outcome.leaky and some_sound:
        return "unranked: leaky"
    if not outcome.features.targets and lost_classes(outcome.features.trials):
        return "unranked: whole classes gave no window"
    if outcome.features.coverage < LEAST_COVERAGE:
        return f"unranked: only {outcome.features.coverage:.0f}% of trials gave a window"
    return ""


def _folder_name(number: int, texts: Sequence[dict[str, str]]) -> str:
    words = "".join(
        c if c.isalnum() or c in "._" else " " for c in " ".join(texts[number - 1].values())
    )
    name = "-".join([f"{number:0{len(str(len(texts)))}}", *words.split()])
    return for_file_name(name[:_LONGEST_FOLDER_NAME])
