"""A config, checked in full before any work starts."""

import itertools
import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any

from pydantic import Field

from emgx.config.document import Document, open_document
from emgx.config.slices import Extraction
from emgx.config.yaml_text import value_text
from emgx.core.errors import SettingError, under
from emgx.core.options import check_value, known_keys
from emgx.core.registry import Choice, chain_as_config
from emgx.core.text import listing, unknown
from emgx.core.units import WHOLE_TRIAL, Text
from emgx.datasets.loader import SubjectFiles
from emgx.datasets.settings import Dataset, parse_dataset
from emgx.evaluation.method import Adapt, Candidate, Method
from emgx.evaluation.protocol import Protocol, parse_protocol
from emgx.models.steps import Steps, parse_steps
from emgx.report.settings import ReportSettings, parse_report
from emgx.runtime.frontend import Frontend, parse_frontend
from emgx.runtime.smoothing import SMOOTHERS, needs_probabilities

KEYS = (
    "name", "dataset", "preprocess", "window", "features", "scaler", "reducer", "classifier",
    "regressor", "tune", "adapt", "postprocess", "evaluation", "seed", "report", "sweep",
)  # fmt: skip
MAX_COMBINATIONS = 10_000

_CLASSIFIER_WITH_TARGETS = (
    "the data set has continuous targets, which a classifier cannot predict; write regressor in "
    "place of classifier, or remove dataset.targets"
)

_TUNABLE = ("scaler", "reducer", "classifier", "regressor")
_SWEEPABLE = tuple(key for key in KEYS if key not in ("name", "report", "sweep"))

Grid = dict[str, list[Any]]
ConfigSource = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class Config:
    """`arrays` are recordings that a program gave in place of files."""

    document: Document
    name: str
    dataset: Dataset
    frontend: Frontend
    steps: Steps
    tune: Grid
    method: Method
    postprocess: tuple[Choice, ...]
    report: ReportSettings
    arrays: Sequence[SubjectFiles] = ()

    @property
    def extraction(self) -> Extraction:
        return Extraction(self.dataset, self.frontend, self.document.folder, self.arrays)

    def check_task(self, targets: Sequence[str]) -> None:
        """Refuse a method that does not suit the targets that the loaded data has, or lacks."""
        if targets and not self.steps.regresses:
            raise SettingError(_CLASSIFIER_WITH_TARGETS, ("classifier",))
        if self.steps.regresses and not targets:
            raise SettingError("this needs dataset.targets: the values to predict", ("regressor",))

    def as_config(self) -> dict[str, Any]:
        """The config with emgx's defaults filled in. Read again, it gives the same experiment."""
        return {
            "name": self.name,
            "dataset": self.dataset.as_config(),
            **self.frontend.as_config(),
            **self.steps.as_config(),
            **({"tune": self.tune} if self.tune else {}),
            **({"adapt": self.method.adapt} if self.method.adapt != "none" else {}),
            "postprocess": chain_as_config(self.postprocess),
            "evaluation": self.method.protocol.as_config(),
            "seed": self.method.seed,
        }

    def changed(self, settings: Mapping[str, Any], origin: str) -> "Config":
        """This config with some dotted keys set, checked again."""
        rate = self.dataset.loader.options.get("rate")
        return replace(
            parse_config(self.document.changed(settings, origin), rate), arrays=self.arrays
        )


def load_config(
    source: ConfigSource, overrides: Mapping[str, Any] | None = None, rate: float | None = None
) -> Config:
    return parse_config(open_document(source).changed(overrides or {}, "--set"), rate)


def parse_config(document: Document, rate: float | None = None) -> Config:
    """`rate` is for files that state none."""
    with document.explaining():
        written = known_keys(document.data, KEYS)
        name = name_of(document)
        with under("seed"):
            seed = check_value(Annotated[int, Field(ge=0, lt=2**32)], written.get("seed", 0))
        _require(written, "dataset", "{loader: simulated}")
        with under("dataset"):
            dataset = parse_dataset(written["dataset"], seed=seed, rate=rate)
        ready = bool(dataset.trait("ready_features"))
        frontend = parse_frontend(written, dataset.gaps, ready_features=ready)
        _check_task(written, dataset)
        steps = _steps(document)
        if steps.regresses:
            frontend = _sliding(frontend, written.get("window"))
        with under("postprocess"):
            postprocess = _smoothing(written.get("postprocess"), steps.regresses)
        with under("evaluation"):
            protocol = parse_protocol(written.get("evaluation"))
        adapt = _adapt(written.get("adapt"), protocol, steps.regresses)
        with under("report"):
            report = parse_report(written.get("report"))
        sweep_grid(document)
        with under("tune"):
            tune = _grid(written.get("tune"), _TUNABLE)
        _check_not_tuned(document, tune)
    candidates = tuple(_candidate(document, tuned) for tuned in combinations(tune))
    method = Method(
        candidates, protocol, seed, needs_probabilities(postprocess), adapt, dataset.ring
    )
    return Config(document, name, dataset, frontend, steps, tune, method, postprocess, report)


def dataset_of(document: Document, rate: float | None) -> Dataset:
    """The `dataset` section alone, for a config whose other keys may not be written yet."""
    with under("dataset"):
        return parse_dataset(
            document.section("dataset"), seed=document.section("seed", 0), rate=rate
        )


def name_of(document: Document) -> str:
    written = known_keys(document.data, KEYS).get("name")
    with under("name"):
        return check_value(Text, written or (document.path.stem if document.path else "experiment"))


def sweep_grid(document: Document) -> Grid:
    written = known_keys(document.data, KEYS)
    with under("sweep"):
        return _grid(written.get("sweep"), _SWEEPABLE)


def combinations(grid: Grid) -> list[dict[str, Any]]:
    return [dict(zip(grid, values, strict=True)) for values in itertools.product(*grid.values())]


def _require(written: dict[str, Any], key: str, example: str) -> None:
    if written.get(key) is None:
        raise SettingError(f"the key '{key}' is required; for example, {key}: {example}")


def _check_task(written: dict[str, Any], dataset: Dataset) -> None:
    has_targets = bool(dataset.loader.options.get("targets"))
    if has_targets and written.get("classifier") is not None:
        raise SettingError(_CLASSIFIER_WITH_TARGETS, ("classifier",))
    if has_targets:
        _require(written, "regressor", "ridge")
    elif written.get("regressor") is None:
        _require(written, "classifier", "lda")


def _steps(document: Document) -> Steps:
    written = known_keys(document.data, KEYS)
    regresses = written.get("regressor") is not None
    if regresses and written.get("classifier") is not None:
        problem = "a config has a classifier, for classes, or a regressor, for targets; keep one"
        raise SettingError(problem, ("regressor",))
    estimator = written.get("regressor" if regresses else "classifier")
    return parse_steps(
        written.get("scaler", "standard"), written.get("reducer"), estimator, regresses
    )


def _adapt(written: object, protocol: Protocol, regresses: bool) -> Adapt:
    with under("adapt"):
        adapt: Adapt = check_value(Adapt, written or "none")
    if regresses and (adapt != "none" or protocol.calibration):
        key = ("adapt",) if adapt != "none" else ("evaluation", "calibration")
        raise SettingError("adaptation is for classes, not continuous targets; remove this", key)
    if adapt == "calibration_only" and not (protocol.calibration and protocol.calibration.labels):
        raise SettingError(
            "calibration_only fits on a labelled calibration; set evaluation.calibration, as in "
            "{repetitions: [1], labels: true}",
            ("adapt",),
        )
    return adapt


def _sliding(frontend: Frontend, written: object) -> Frontend:
    """For targets, windows slide over the whole recording unless the config says otherwise."""
    window = frontend.window
    if window.labels not in ("pure", "last"):
        problem = "a window takes the targets of its last sample, so this must be last or pure"
        raise SettingError(problem, ("window", "labels"))
    stated = isinstance(written, dict) and "labels" in map(str.casefold, written)
    if stated or window.length == WHOLE_TRIAL:
        return frontend
    return replace(frontend, window=replace(window, labels="last"))


def _smoothing(written: object, regresses: bool) -> tuple[Choice, ...]:
    steps = SMOOTHERS.choose_chain(written)
    fitting = [
        each.name for each in SMOOTHERS.components() if ("for_targets" in each.traits) == regresses
    ]
    for index, step in enumerate(steps):
        if step.name not in fitting:
            task = "continuous targets" if regresses else "classes"
            raise SettingError(f"{step.name} is not for {task}; use {listing(fitting)}", (index,))
    return steps


def _check_not_tuned(document: Document, tune: Grid) -> None:
    """`tune` has the last word, so such a setting would be ignored."""
    for changed, tuned in itertools.product(document.changes, tune):
        (section, *options), (tuned_section, *tuned_options) = (
            key.casefold().split(".") for key in (changed, tuned)
        )
        if section == tuned_section and tuned_options[-1:] in ([], options[-1:]):
            problem = f"tune chooses {tuned} in each fold, so this would have no effect; keep one"
            raise SettingError(problem, (changed,))


def _candidate(document: Document, tuned: dict[str, Any]) -> Candidate:
    changed = document.changed(tuned, f"{document.where(('tune',))}, tune")
    with changed.explaining():
        return Candidate(_steps(changed), tuned)


def _grid(written: object, sections: tuple[str, ...]) -> Grid:
    if written is None:
        return {}
    if not isinstance(written, dict):
        raise SettingError(
            f"found {written!r}; write KEY: [values], such as classifier: [lda, qda]"
        )
    for key, values in written.items():
        section = key.partition(".")[0]
        if section.casefold() not in sections:
            raise SettingError(unknown("key to vary", section, sections), (key,))
        if not isinstance(values, list) or not values:
            raise SettingError(f"found {values!r}; write a list of values, such as [a, b]", (key,))
        for index, value in enumerate(values):
            if value in values[:index]:
                raise SettingError(f"{value_text(value)} is listed twice; keep one", (key,))
    if (count := math.prod(map(len, written.values()))) > MAX_COMBINATIONS:
        raise SettingError(f"this gives {count:,} combinations; the limit is {MAX_COMBINATIONS:,}")
    return dict(written)
