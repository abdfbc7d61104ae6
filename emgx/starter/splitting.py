"""The splits that suit a design, with the most usual one first."""

from collections.abc import Iterator
from statistics import median
from typing import Any, NamedTuple

from emgx.starter.survey import Survey
from emgx.starter.words import words_in

_MOST_FOLDS = 20
_LONG_TAKE_SECONDS = 10
_MOST_BLOCKS = 5
_TRAIN, _TEST = {"train", "training"}, {"test", "testing"}
_USUAL_RATE = 1000


class Split(NamedTuple):
    """`value` is that of evaluation.split. The subjects in `skipped` cannot be split so."""

    value: str | dict[str, Any]
    remark: str = ""
    skipped: tuple[str, ...] = ()

    @property
    def is_in_blocks(self) -> bool:
        return isinstance(self.value, dict) and "blocks" in self.value


def splits_to_try(seen: Survey, are_signals: bool) -> Iterator[Split]:
    """`are_signals` is false for a table of features and for walks."""
    sides = {
        side: [name for name in seen.sessions if words.intersection(words_in(name)[:1])]
        for side, words in (("train", _TRAIN), ("test", _TEST))
    }
    if all(sides.values()) and sum(map(len, sides.values())) == len(seen.sessions):
        yield Split({"sessions": sides})
    counts = [
        len({repetition for _, repetition in takes})
        for classes in seen.takes.values()
        for takes in classes.values()
    ]
    if max(counts) > _MOST_FOLDS and 4 * median(counts) > max(counts):
        yield Split("kfold")
    yield Split("leave_one_repetition_out")
    yield Split("leave_one_session_out", "a class has one repetition in each session")
    across = Split("leave_one_subject_out", "a subject has too few repetitions or classes to split")
    blocks = Split(_blocks(seen, are_signals), "one take of a class: its blocks share any drift")
    seconds = median(map(max, seen.lengths)) / min(seen.rates, default=_USUAL_RATE)
    yield from (
        (blocks, across) if are_signals and seconds >= _LONG_TAKE_SECONDS else (across, blocks)
    )


def _blocks(seen: Survey, are_signals: bool) -> dict[str, Any]:
    """Each block has room for its gap and a few windows."""
    samples = seen.trial_samples
    gap: int | str
    if not are_signals:
        count, gap = _MOST_BLOCKS, 1
    elif not seen.rates or samples < 20:
        count, gap = samples // 1000, min(200, max(1, samples // 10))
    else:
        seconds = samples / seen.rates[0]
        count, gap = int(seconds / 1.5), f"{min(500, int(100 * seconds))}ms"
    return {"blocks": {"count": max(2, min(_MOST_BLOCKS, count)), "gap": gap}}
