"""Steps on a recording's list of trials."""

from bisect import bisect_right
from itertools import islice

from emgx.core.values import Trial

# A label that has this share of the runs lies between all the others.
PAUSE_SHARE = 0.4


def total_length(trials: list[Trial]) -> int:
    return sum(trial.stop - trial.start for trial in trials)


def without_holes(trials: list[Trial], samples: int, label: str) -> list[Trial]:
    """Samples in no trial take the repetition of the trial after them; the last, of that before."""
    whole: list[Trial] = []
    for trial in [*trials, trials[-1]._replace(start=samples, stop=samples)]:
        hole = Trial(whole[-1].stop if whole else 0, trial.start, label, trial.repetition)
        whole += [each for each in (hole, trial) if each.start < each.stop]
    return merged(whole)


def laid_over(trials: list[Trial], beneath: list[Trial]) -> list[Trial]:
    """The trials, and the parts of those beneath that they leave uncovered. Both are in order."""
    shown, stops = list(trials), [trial.stop for trial in trials]
    for lower in beneath:
        start = lower.start
        for upper in islice(trials, bisect_right(stops, start), None):
            if upper.start >= lower.stop:
                break
            shown.append(lower._replace(start=start, stop=upper.start))
            start = upper.stop
        shown.append(lower._replace(start=start))
    return sorted(trial for trial in shown if trial.start < trial.stop)


def label_between_all_others(trials: list[Trial]) -> str | None:
    """The label of every second run, if there is one, between at least two other classes."""
    even, odd = ({trial.label for trial in trials[first::2]} for first in (0, 1))
    pauses, others = sorted((even, odd), key=len)
    return pauses.pop() if len(trials) > 4 and len(pauses) == 1 and len(others) > 1 else None


def rests_with_their_movements(trials: list[Trial], rest: str | None) -> list[Trial]:
    """A rest takes the repetition of the movement after it; the last rest, of the one before."""
    movements = [trial for trial in trials if trial.label != rest and trial.repetition]
    following = movements[-1].repetition if movements else ""
    backwards = []
    for trial in reversed(trials):
        if trial.label != rest:
            following = trial.repetition or following
        backwards.append(trial._replace(repetition=following) if trial.label == rest else trial)
    return backwards[::-1]


def merged(trials: list[Trial]) -> list[Trial]:
    """Neighbours with one label and one repetition are one trial."""
    joined: list[Trial] = []
    for trial in trials:
        last = joined[-1] if joined else None
        if last and last.stop == trial.start and last[2:] == trial[2:]:
            joined[-1] = last._replace(stop=trial.stop)
        else:
            joined.append(trial)
    return joined
