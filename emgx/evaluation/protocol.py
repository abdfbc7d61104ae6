"""The `evaluation` section of a config, and the folds that it gives."""

import zlib
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from itertools import islice
from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import Field

from emgx.core.errors import EmgxError, SettingError, under
from emgx.core.options import check_options
from emgx.core.registry import Choice
from emgx.core.text import natural_sorted
from emgx.core.units import Texts
from emgx.core.values import Integers, Mask
from emgx.evaluation.calibration import parse_calibration
from emgx.evaluation.splits import SPLITS, Fold, apart_from
from emgx.evaluation.splits.by_field import INNER_FOLDS, grouped_folds

_FAIR_SHARE = 0.75


@dataclass(frozen=True, kw_only=True)
class Protocol:
    split: Any = "leave_one_repetition_out"
    allow_leakage: bool = False
    train_fraction: Annotated[float, Field(gt=0, le=1)] = 1.0
    max_train_windows: Annotated[int, Field(ge=10)] | None = None
    calibration: Any = None
    skip_subjects: Texts | None = None

    def trait(self, name: str) -> Any:
        return SPLITS[self.split.name].traits.get(name)

    @property
    def has_one_fold(self) -> bool:
        return bool(self.trait("single")) or self.split.options.get("repeats") == 1

    def as_config(self) -> dict[str, Any]:
        written = {**asdict(self), "split": self.split.as_config()}
        optional = ("calibration", "skip_subjects")
        return {key: value for key, value in written.items() if key not in optional or value}

    def folds(self, rows: pd.DataFrame, seed: int, part: range | None = None) -> Iterator[Fold]:
        """Every fold, or those whose numbers are in `part`."""
        folds = self._split(rows, seed)
        for fold in folds if part is None else islice(folds, part.start, part.stop):
            train = fold.train if self.trait("leaky") else apart_from(rows, fold.train, fold.test)
            yield fold._replace(train=self.training_part(rows, train))

    def fold_names(self, rows: pd.DataFrame, seed: int) -> list[str]:
        return [fold.name for fold in self._split(rows, seed)]

    def training_part(self, rows: pd.DataFrame, train: Mask) -> Mask:
        """What is left of the training side under `train_fraction` and `max_train_windows`."""
        if self.train_fraction < 1:
            train = _first_part(rows, train, self.train_fraction)
        if self.max_train_windows is not None and train.sum() > self.max_train_windows:
            train = _thinned(rows, train, self.max_train_windows)
        return train

    def inner_folds(self, rows: pd.DataFrame) -> list[tuple[Integers, Integers]]:
        """Folds of the training rows, for tuning and calibration."""
        own = self.trait("inner")
        folds = own and own(rows, **self.split.options)
        if not folds and rows["repetition"].nunique() < 2:
            raise EmgxError("tuning and calibration need at least two training repetitions")
        return [
            (np.flatnonzero(apart_from(rows, train, test)), np.flatnonzero(test))
            for _, train, test in folds or grouped_folds(rows, "repetition", INNER_FOLDS)
        ]

    def _split(self, rows: pd.DataFrame, seed: int) -> Iterator[Fold]:
        folds = SPLITS.call(self.split, rows, generator(seed, *rows["subject"].unique()))
        if self.calibration is None:
            return iter(folds)
        # A fold that would test the calibration alone is no fold.
        left = (self.calibration.set_aside(rows, fold) for fold in folds)
        if not (tested := [fold for fold in left if fold.test.any()]):
            raise EmgxError("evaluation.calibration takes every test window; name fewer")
        return iter(tested)


def parse_protocol(written: object) -> Protocol:
    options = check_options(Protocol, written)
    with under("split"):
        split: Choice = SPLITS.choose(options["split"])
        reason = SPLITS[split.name].traits.get("leaky")
        if reason and not options["allow_leakage"]:
            raise SettingError(
                f"{split.name} leaks ({reason}), so its score is too high. To run it anyway, "
                "set evaluation.allow_leakage: true; every result is then marked leaky."
            )
    with under("calibration"):
        calibration = parse_calibration(options["calibration"])
    return Protocol(**{**options, "split": split, "calibration": calibration})


def generator(seed: int, *names: str) -> np.random.Generator:
    """Random numbers fixed by the seed and the names, whichever worker asks and when."""
    return np.random.default_rng([seed, *(zlib.crc32(name.encode()) for name in names)])


def _first_part(rows: pd.DataFrame, train: Mask, fraction: float) -> Mask:
    """Each subject's earliest training rows.

    Where classes were recorded one after another, that would starve the later ones. Each class
    then gives its own earliest repetitions.
    """

    def head(part: pd.DataFrame) -> pd.DataFrame:
        return part.iloc[: max(round(fraction * len(part)), 1)]

    kept = np.zeros_like(train)
    rank = {name: n for n, name in enumerate(natural_sorted(rows["repetition"].unique()))}
    numbered = rows.assign(row=np.arange(len(rows)), rank=rows["repetition"].map(rank))
    for _, subject in numbered[train].groupby("subject"):
        parts = [head(subject)]
        shares = parts[0]["label"].value_counts() / subject["label"].value_counts()
        if not (shares >= _FAIR_SHARE * fraction).all():
            visits = subject.assign(visit=pd.factorize(subject["session"])[0])
            ordered = visits.sort_values(["visit", "rank", "row"])
            parts = [head(part) for _, part in ordered.groupby("label")]
        for part in parts:
            kept[part["row"]] = True
    return kept


def _thinned(rows: pd.DataFrame, train: Mask, most: int) -> Mask:
    """Evenly spaced training rows, in proportion to each class."""
    kept = np.zeros_like(train)
    codes = pd.factorize(rows["label"])[0]
    for code in np.unique(codes[train]):
        members = np.flatnonzero(train & (codes == code))
        kept[evenly_spaced(members, max(len(members) * most // int(train.sum()), 1))] = True
    return kept


def evenly_spaced(indices: Integers, most: int) -> Integers:
    return indices if len(indices) <= most else indices[np.arange(most) * len(indices) // most]
