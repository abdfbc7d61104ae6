"""The steps of `science.py`, through the cache and the workers, for any number of configs at once.

Runs, sweeps, audits and studies all come this way, and work that configs share is done once.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from emgx.config.settings import Config
from emgx.core.notices import Notice
from emgx.evaluation.scores import Scores
from emgx.execution.batch import Batch
from emgx.execution.workspace import Workspace
from emgx.experiment.extract.stage import StoredFeatures, extract_all
from emgx.experiment.fit.group import Group, groups_of
from emgx.experiment.fit.scoring import score_run
from emgx.experiment.fit.stage import fit_all
from emgx.experiment.fit.storage import load_tested
from emgx.experiment.fit.tested import Tested
from emgx.report.tables import caveats


@dataclass(frozen=True)
class Run:
    """A config whose features are in the cache."""

    config: Config
    features: StoredFeatures

    def __post_init__(self) -> None:
        # Only the data can say whether a user's own loader gives targets.
        self.config.check_task(self.features.targets)

    @cached_property
    def groups(self) -> list[Group]:
        return groups_of(self.features, self.config.method, self.config.postprocess)

    def tested(self) -> Iterator[Tested]:
        """The predictions stay in the cache, and come a subject or a few pooled folds at a time."""
        for group in self.groups:
            yield from load_tested(group)


@dataclass(frozen=True)
class ScoredRun(Run):
    scores: Scores
    notices: list[Notice]

    @property
    def leaky(self) -> bool:
        return bool(self.scores.headline["leaky"])

    @property
    def caveats(self) -> str:
        return caveats(self.scores.summary, simulated=bool(self.config.dataset.trait("simulated")))


def batch_of(configs: Sequence[Config]) -> Batch[Config]:
    return Batch([config.document.explain for config in configs], configs)


def extract(configs: Batch[Config], workspace: Workspace, *, will_fit: bool = True) -> Batch[Run]:
    preload = "emgx.experiment.fit.training" if will_fit else ""
    features = extract_all(configs.then(lambda config: config.extraction), workspace, preload)
    return configs.beside(features).then(lambda pair: Run(*pair))


def fit(
    runs: Batch[Run], workspace: Workspace, *, folds: bool = True, models: bool = False
) -> Batch[Run]:
    groups = fit_all(runs.then(lambda run: run.groups), workspace, folds=folds, models=models)
    return runs.beside(groups).then(lambda pair: pair[0])


def score(run: Run) -> ScoredRun:
    scored = score_run(run.features, run.config.method, run.config.postprocess, run.tested())
    return ScoredRun(run.config, run.features, scored.scores, scored.notices)


def score_all(configs: Batch[Config], workspace: Workspace) -> Batch[ScoredRun]:
    """Extract, fit and score each config, saving no model."""
    return fit(extract(configs, workspace), workspace).then(score)


def score_one(config: Config, workspace: Workspace) -> ScoredRun:
    return score_all(batch_of([config]), workspace).all()[0]
