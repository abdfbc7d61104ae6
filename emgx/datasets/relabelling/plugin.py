"""A user's own function as a step of `dataset.relabel`."""

import inspect
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import wraps
from itertools import pairwise
from numbers import Integral
from typing import Any

from emgx.core.errors import EmgxError, naming
from emgx.core.registry import Target
from emgx.core.values import LabelledRecording, Trial
from emgx.datasets.labelling import as_repetition, as_text
from emgx.datasets.relabelling import RELABELLING, Subject

_SHAPE = "(start, stop, label, repetition)"


def register_relabelling(function: Target) -> Target:
    """Make a function a step of `dataset.relabel`, under its own name.

    The function takes one recording, as `load_dataset` gives them but with all its channels. Its
    keyword-only parameters are its options. It returns the new trials, each as (start, stop, label,
    repetition), in samples. They may not overlap. A sample that is in no trial has no label.

    Examples:
        >>> @emgx.register_relabelling
        ... def first_part(labelled, *, samples: int = 500):
        ...     return [trial._replace(stop=trial.start + samples) for trial in labelled.trials]
        >>> first, *others = emgx.load_dataset({"loader": "simulated", "relabel": "first_part"})
        >>> first.trials[0].stop
        500
    """
    parameters = inspect.signature(function).parameters.values()
    if sum(each.kind is not each.KEYWORD_ONLY for each in parameters) != 1:
        raise EmgxError(
            f"the relabelling step '{function.__name__}' takes {inspect.signature(function)}; "
            "write (labelled, *, option=default)"
        )
    RELABELLING.register(function.__name__, plug_in=True)(_adapted(function))
    return function


def _adapted(function: Callable[..., Any]) -> Callable[..., Iterator[LabelledRecording]]:
    @wraps(function)
    def step(subject: Subject, **options: Any) -> Iterator[LabelledRecording]:
        for labelled in subject.recordings:
            # Several configs may share one signal, so a step must not be able to change it.
            signal = labelled.recording.signal.view()
            signal.flags.writeable = False
            shown = replace(labelled, recording=replace(labelled.recording, signal=signal))
            with naming(labelled.name):
                trials = _checked(function(shown, **options), len(signal))
            yield replace(labelled, trials=trials)

    return step


def _checked(returned: object, samples: int) -> tuple[Trial, ...]:
    if not isinstance(returned, Iterable):
        raise EmgxError(
            f"the step gave {type(returned).__name__}; it should give a list of {_SHAPE}"
        )
    trials = []
    for each in returned:
        is_whole = isinstance(each, tuple | list) and len(each) == len(Trial._fields)
        if not is_whole or not all(isinstance(edge, Integral) for edge in each[:2]):
            raise EmgxError(f"the step gave {each!r}; give {_SHAPE}, with whole numbers of samples")
        trial = Trial(int(each[0]), int(each[1]), as_text(each[2]), as_repetition(each[3]))
        if not 0 <= trial.start < trial.stop <= samples or not (trial.label and trial.repetition):
            raise EmgxError(
                f"the step gave {tuple(trial)}; a trial needs a label and a repetition, and "
                f"0 <= start < stop <= {samples}"
            )
        trials.append(trial)
    for first, second in pairwise(trials := sorted(trials)):
        if first.stop > second.start:
            raise EmgxError(f"the step gave {tuple(first)} and {tuple(second)}, which overlap")
    return tuple(trials)
