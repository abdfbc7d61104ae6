"""How near predicted values come to the true ones, and how late."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from emgx.core.notices import Notice
from emgx.core.values import Floats, Integers, Predictions, targets_of
from emgx.evaluation.postprocessing import steps_between
from emgx.evaluation.tasks.task import R2, Sums

_LONGEST_LAG_SECONDS = 1.0
_MOST_LAGS = 20


@dataclass(frozen=True)
class Moments(Sums):
    """`sums` is lags × (n, Σy, Σp, Σy², Σp², Σyp) × targets, of true y and predicted p.

    `extremes` has the least and the greatest true values of each part that was added.
    """

    windows: int
    squared_errors: Floats
    sums: Floats
    extremes: tuple[Floats, ...]


@dataclass(frozen=True)
class TargetScorer:
    """`step` is the seconds from one window to the next, or NaN where they do not slide."""

    targets: list[str]
    step: float

    measure = R2

    @property
    def lags(self) -> list[int]:
        """In windows. The nearest to none come first, and so win a tie."""
        reach = 0 if np.isnan(self.step) else round(_LONGEST_LAG_SECONDS / self.step)
        near = np.arange(min(reach, _MOST_LAGS // 2) + 1)
        tried = np.union1d(near, np.linspace(0, reach, _MOST_LAGS + 1).round().astype(int))
        return [0, *(int(sign * lag) for lag in tried[1:] for sign in (1, -1))]

    def summing(self, predictions: Predictions) -> Callable[[Integers], Moments]:
        true = predictions.rows[list(targets_of(predictions.rows).values())].to_numpy(dtype=float)
        run = np.cumsum(steps_between(predictions.rows) != 1)

        def moments(rows: Integers) -> Moments:
            y, p = true[rows], predictions.scores[rows]
            sums = np.array([_paired_sums(y, p, run[rows], lag) for lag in self.lags])
            return Moments(len(y), np.square(p - y).sum(axis=0), sums, (y.min(0), y.max(0)))

        return moments

    def headline(self, sums: Moments) -> dict[str, float]:
        lag = self.lags[int(np.argmax(np.nan_to_num(_mean(_correlations(sums)), nan=-2)))]
        means = {name: float(_mean(each)) for name, each in _by_target(sums).items()}
        return means | {"lag_ms": 1000 * self.step * lag}

    def further(self, sums: Moments, unsmoothed: Moments) -> dict[str, float]:
        return {}

    def tables(self, by_subject: Mapping[str, Moments], leaky: bool) -> dict[str, pd.DataFrame]:
        each = pd.concat(
            pd.DataFrame(_by_target(sums) | {"variance_share": _variance_shares(sums)})
            for sums in by_subject.values()
        ).groupby(level=0)
        table = each.mean().assign(subjects=each["r2"].count(), leaky=leaky)
        table.insert(0, "target", self.targets)
        return {"errors_by_target": table}


def target_notices(by_target: pd.DataFrame, subjects: int) -> Iterator[Notice]:
    for row in by_target[by_target["subjects"] < subjects].itertuples():
        case = f"{row.target} for {subjects - row.subjects} of {subjects} subjects"
        yield Notice(
            "Targets that are constant in the test data have no R²", case, code="constant_target"
        )
    if (dominant := dominant_target(by_target)) is not None:
        yield Notice(
            "One target holds most of the variance, so the RMSE, or an R² weighted by variance, "
            "is about that one alone; r2 counts every target alike",
            f"{dominant['target']} has {dominant['variance_share']:.0f}%",
            code="dominant_target",
        )


def dominant_target(by_target: pd.DataFrame) -> pd.Series | None:
    """Over half of the variance among many targets; nearly all of it among two."""
    largest = by_target.loc[by_target["variance_share"].fillna(0).idxmax()]
    return largest if largest["variance_share"] > 50 + 70 / len(by_target) else None


def _paired_sums(y: Floats, p: Floats, run: Integers, lag: int) -> Floats:
    """Of each true value and the prediction `lag` windows after it, in one unbroken run."""
    count = max(len(y) - abs(lag), 0)
    true, predicted = (slice(start, start + count) for start in (max(-lag, 0), max(lag, 0)))
    paired = run[true] == run[predicted]
    y, p = y[true][paired], p[predicted][paired]
    products = (np.einsum("ij,ij->j", a, b) for a, b in ((y, y), (p, p), (y, p)))
    return np.array([np.full(y.shape[1], len(y)), y.sum(axis=0), p.sum(axis=0), *products])


def _by_target(moments: Moments) -> dict[str, Floats]:
    spread = np.ptp(moments.extremes, axis=0)
    rmse = np.sqrt(moments.squared_errors / moments.windows)
    return {
        "r2": 1 - np.square(rmse) / _variances(moments),
        "rmse": rmse,
        "nrmse": rmse / np.where(spread, spread, np.nan),
        "correlation": _correlations(moments)[0],
    }


def _variances(moments: Moments) -> Floats:
    """NaN for a constant target, where rounding would leave a trace."""
    n, y, _, yy, _, _ = moments.sums[0]
    return np.where(np.ptp(moments.extremes, axis=0) > 0, (yy - y * y / n) / n, np.nan)


def _variance_shares(moments: Moments) -> Floats:
    variances = np.nan_to_num(_variances(moments))
    return 100 * variances / (variances.sum() or np.nan)


def _correlations(moments: Moments) -> Floats:
    """Pearson's, lags × targets."""
    n, y, p, yy, pp, yp = moments.sums.swapaxes(0, 1)
    with np.errstate(invalid="ignore", divide="ignore"):
        found = (n * yp - y * p) / np.sqrt((n * yy - y * y) * (n * pp - p * p))
    # A few pairs at a long lag could correlate well by chance.
    enough = n >= moments.windows / 2
    return np.where(enough & np.isfinite(found * _variances(moments)), found, np.nan)


def _mean(values: Floats) -> Floats:
    """Over the targets that have a value."""
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        return np.nanmean(values, axis=-1)
