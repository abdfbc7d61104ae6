"""Picks the trials that a config chooses, and says what is left out."""

from collections.abc import Iterator, Sequence

from emgx.core.errors import SettingError
from emgx.core.notices import Notice, as_message
from emgx.core.text import natural_sorted, unknown
from emgx.core.values import LabelledRecording, Trial
from emgx.datasets.settings import Dataset, Selection

_WHY_NO_TRIAL = ("no_events", "no_phases", "no_stride", "trials_lost")


def chosen_trials(labelled: LabelledRecording, selection: Selection) -> tuple[Trial, ...]:
    def allows(names: list[str] | None, name: str) -> bool:
        return names is None or name in names

    return tuple(
        trial
        for trial in labelled.trials
        if allows(selection.sessions, labelled.session)
        and allows(selection.repetitions, trial.repetition)
        and allows(selection.classes, trial.label)
        and trial.label not in (selection.exclude_classes or ())
    )


def own_notices(labelled: LabelledRecording) -> Iterator[Notice]:
    """The recording's warnings, each with its place. Gaps are counted later, by their windows."""
    for warning in map(as_message, labelled.recording.warnings):
        case = f"{labelled.name} ({warning.details})" if warning.details else labelled.name
        if warning.code == "channels_left_out":  # it names the file, and not the channel kept
            case = warning.details
        if warning.code != "gaps":
            yield Notice(warning.topic, case, code=warning.code)


def unlabelled_notices(
    recordings: Sequence[LabelledRecording], selection: Selection
) -> Iterator[Notice]:
    """Names the recordings that have no trial at all, by their own warnings if these say why."""
    for labelled in recordings:
        if not labelled.trials and labelled.session in (selection.sessions or [labelled.session]):
            yield from (own := list(own_notices(labelled)))
            if not any(each.code in _WHY_NO_TRIAL for each in own):
                topic = "Recordings with no labelled sample are left out"
                yield Notice(topic, labelled.name, code="no_trials")


def names_present(recordings: Sequence[LabelledRecording]) -> dict[str, list[str]]:
    """The sessions, repetitions and classes that a config could name."""
    trials = [trial for labelled in recordings for trial in labelled.trials]
    return {
        "session": natural_sorted(labelled.session for labelled in recordings),
        "repetition": natural_sorted(trial.repetition for trial in trials),
        "class": natural_sorted(trial.label for trial in trials),
        "former class": natural_sorted(
            label for each in recordings if each.origin for label in each.origin.labels
        ),
    }


def check_names(dataset: Dataset, present: Sequence[dict[str, list[str]]]) -> None:
    """Refuse a name that no subject has: it is a slip, and would otherwise change nothing."""
    selection, usual = dataset.selection, dataset.trait("rest")
    # A loader's own rest may be absent, and a step that finds rest may find none.
    may_be_absent = dataset.finds_rest or dataset.rest in (None, dataset.rename.get(usual, usual))
    for key, kind, wanted in [
        ("rename", "former class", list(dataset.rename)),
        ("sessions", "session", selection.sessions),
        ("repetitions", "repetition", selection.repetitions),
        ("classes", "class", selection.classes),
        ("exclude_classes", "class", selection.exclude_classes),
        ("rest", "class", None if may_be_absent else [str(dataset.rest)]),
    ]:
        known = natural_sorted(name for subject in present for name in subject[kind])
        for name in wanted or ():
            if name not in known:
                raise SettingError(unknown(kind.split()[-1], name, known), ("dataset", key))
