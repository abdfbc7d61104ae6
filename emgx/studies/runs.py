"""Sends a study's points through the ordinary pipeline, and reads numbers off the results."""

import json
import math
import shlex
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from emgx.config.settings import Config
from emgx.core.notices import Notice
from emgx.evaluation.loop import Fit, Learner
from emgx.evaluation.statistics import t_interval
from emgx.execution.batch import Batch
from emgx.execution.workspace import Workspace
from emgx.experiment import stages
from emgx.experiment.extract.stage import StoredFeatures
from emgx.experiment.fit.group import Group
from emgx.experiment.fit.training import learner_of
from emgx.experiment.stages import ScoredRun
from emgx.studies.definition import Point
from emgx.studies.sources import Absent, Found

TRAINING = "train_accuracy"
LEAKY = "LEAKY: tested on the training data, which flatters the method."
POOLED = "Subjects are pooled, so each person tested is also in the training data."


class Value(NamedTuple):
    """A mean, with its SD over repeats, or else its 95% interval over subjects; NaN for neither."""

    mean: float
    sd: float = math.nan
    low: float = math.nan
    high: float = math.nan


class Runs:
    """Points in `scored` are fitted and tested. Those in `viewed` only get their features."""

    def __init__(
        self,
        data: Mapping[str, Found | Absent],
        scored: Sequence[Point],
        viewed: Sequence[Point],
        workspace: Workspace,
    ) -> None:
        self.data = data
        points = {_key(point): point for point in [*scored, *viewed] if self.has_data(point)}
        configs = stages.batch_of(list(map(self._config, points.values())))
        self._runs = dict(zip(points, stages.extract(configs, workspace).all(), strict=True))
        self._scored = {_key(point): point for point in scored if self.has_data(point)}
        wanted = [self._runs[key] for key in self._scored]
        batch = Batch([each.config.document.explain for each in wanted], wanted)
        results = stages.fit(batch, workspace).then(stages.score).all()
        self._results = dict(zip(self._scored, results, strict=True))

    def has_data(self, point: Point) -> bool:
        return isinstance(self.data[point.experiment], Found)

    def found(self, point: Point) -> Found:
        found = self.data[point.experiment]
        assert isinstance(found, Found)
        return found

    def config(self, point: Point) -> Config:
        return self._runs[_key(point)].config

    def features(self, point: Point) -> StoredFeatures:
        return self._runs[_key(point)].features

    def result(self, point: Point) -> ScoredRun:
        return self._results[_key(point)]

    def first_group(self, point: Point) -> Group:
        """The first subject, or all of them pooled."""
        return self._runs[_key(point)].groups[0]

    def fitted(self, point: Point) -> tuple[Learner, Fit]:
        """The first group's data, and the model that a run would save."""
        learner = learner_of(self.first_group(point))
        return learner, learner.fit(learner.final_rows())

    def value(self, point: Point) -> Value:
        result = self.result(point)
        scores = result.scores
        if point.label is not None:
            by_class = scores.errors_by_class.set_index("class")[point.measure]
            return Value(by_class.get(point.label, math.nan))
        if point.measure == TRAINING:
            return Value(scores.folds[TRAINING].mean())
        mean = scores.headline[point.measure]
        if result.config.method.protocol.trait("repeated"):
            return Value(mean, scores.folds[point.measure].std())
        return Value(mean, math.nan, *t_interval(scores.errors[point.measure]))

    def leaks(self, point: Point) -> bool:
        return self.has_data(point) and (point.measure == TRAINING or self.result(point).leaky)

    def pools(self, point: Point) -> bool:
        protocol = self.config(point).method.protocol
        return bool(protocol.trait("pooled") and protocol.trait("repeated"))

    def data_caveats(self, points: Iterable[Point]) -> list[str]:
        caveats = (self.data[point.experiment].caveat for point in points)
        return list(filter(None, dict.fromkeys(caveats)))

    def caveats(self, points: Sequence[Point]) -> str:
        """What a table or figure of these points' scores must say."""
        present = list(filter(self.has_data, points))
        leaky, pooled = any(map(self.leaks, present)), any(map(self.pools, present))
        return " ".join([*[LEAKY] * leaky, *[POOLED] * pooled, *self.data_caveats(points)])

    def notices(self) -> list[Notice]:
        """All but the leaks that the study asks for, which each of its tables states."""
        found = [notice for each in self._runs.values() for notice in each.features.notices]
        found += [notice for each in self._results.values() for notice in each.notices]
        return [notice for notice in found if notice.code != "leaky_split"]

    def listed(self) -> list[dict[str, Any]]:
        """Each run, with the command that gives the same result."""
        return [
            {
                "command": self._command(point),
                "data": self.found(point).description,
                **self.result(point).scores.headline,
            }
            for point in self._scored.values()
        ]

    def _config(self, point: Point) -> Config:
        found = self.found(point)
        return found.config.changed(point.settings, f"{found.source.config} with")

    def _command(self, point: Point) -> str:
        source = self.found(point).source
        words = ["emgx", "run", f"configs/studies/{source.config}"]
        for key, value in [*source.set.items(), *point.settings.items()]:
            words += ["--set", f"{key}={value if isinstance(value, str) else json.dumps(value)}"]
        return shlex.join(words)


def _key(point: Point) -> str:
    return json.dumps([point.experiment, point.settings], sort_keys=True)
