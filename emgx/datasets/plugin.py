"""Lets a user's own class be a loader, without exposing the values inside emgx."""

import inspect
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.options import check_options, known_keys
from emgx.core.text import composed
from emgx.core.values import LabelledRecording, Recording, numbered_channels
from emgx.datasets.fields import check_condition_name
from emgx.datasets.labelling import Labeller, as_text
from emgx.datasets.loader import LOADERS, ONLY_SESSION, SubjectFiles
from emgx.datasets.targets import ONLY_LABEL, target_recording

_REQUIRED = ("signal", "rate", "label", "repetition")
_OPTIONAL = ("session", "channels", "conditions", "targets")


def register_loader(loader: type) -> type:
    """Make a class usable as `dataset.loader`, under its own name.

    Its keyword-only parameters are its keys in the config. `find(root)` returns each subject's
    files as `{subject: [path, ...]}`. `load(path)` returns a dict of `signal` (samples ×
    channels), `rate`, `label` and `repetition` (each one value, or one for every sample), and
    optionally `session`, `channels` and `conditions` (a dict, with the same keys for every file).
    With `targets` (samples × targets, or a dict of vectors by name), `label` is optional.

    Examples:
        >>> @emgx.register_loader
        ... class my_lab:
        ...     def find(self, root):
        ...         return {"anna": list(root.glob("*.npy"))}
        ...
        ...     def load(self, path):
        ...         return dict(signal=np.load(path), rate=1000, label=path.stem, repetition=1)
        >>> np.save("fist.npy", np.random.default_rng(0).normal(size=(500, 2)))
        >>> emgx.load_dataset({"loader": "my_lab", "path": "."})[0].trials
        (Trial(start=0, stop=500, label='fist', repetition='1'),)
    """

    def adapter(**options: Any) -> _Adapter:
        return _Adapter(loader(**options))

    adapter.__doc__ = loader.__doc__
    adapter.__signature__ = inspect.signature(loader)  # type: ignore[attr-defined]
    LOADERS.register(
        loader.__name__, check=lambda given: check_options(loader, given), plug_in=True
    )(adapter)
    return loader


class _Adapter:
    def __init__(self, loader: Any) -> None:
        self._loader = loader

    def find(self, root: Path) -> dict[str, list[Path]]:
        by_subject: dict[str, list[Path]] = {}
        for subject, paths in self._loader.find(root).items():
            by_subject.setdefault(composed(str(subject)), []).extend(map(Path, paths))
        return {subject: sorted(paths) for subject, paths in by_subject.items()}

    def load(self, source: SubjectFiles) -> Iterator[LabelledRecording]:
        labeller = Labeller(source)
        for path in source.files:
            try:
                yield labelled_from(self._loader.load(path), path, labeller)
            except EmgxError as error:
                raise EmgxError(f"{path}: in what the loader returned: {error}") from None


def labelled_from(returned: Mapping[str, Any], path: Path, labeller: Labeller) -> LabelledRecording:
    """A recording from a dict, as a plug-in loader returns it."""
    facts = known_keys(returned, _REQUIRED + _OPTIONAL)
    if facts.get("targets") is not None:
        facts.setdefault("label", ONLY_LABEL)
    if missing := [key for key in _REQUIRED if key not in facts]:
        raise EmgxError(f"'{missing[0]}' is missing")
    signal = np.asarray(facts["signal"], dtype=float).reshape(len(facts["signal"]), -1)
    count = signal.shape[1]
    channels = [str(channel) for channel in facts.get("channels", numbered_channels(count))]
    if len(set(channels)) != count or len(channels) != count:
        raise EmgxError(f"the signal has {count} columns, so it needs {count} distinct channels")
    recording = Recording(signal, float(facts["rate"]), channels, [""] * count)
    values = (np.ravel(facts[key]) for key in ("label", "repetition"))
    labels, repetitions = (as_text(each[0]) if each.size == 1 else each for each in values)
    session = as_text(facts.get("session", ONLY_SESSION))
    conditions = facts.get("conditions", {})
    given = {composed(str(name)): as_text(value) for name, value in conditions.items()}
    for name in given:
        check_condition_name(name)
    if (targets := facts.get("targets")) is not None:
        named = targets.items() if hasattr(targets, "items") else [("target", targets)]
        targets = target_recording(((str(name), each) for name, each in named), recording.rate)
    return labeller.label(
        path, recording, labels, repetitions, session=session, conditions=given, targets=targets
    )
