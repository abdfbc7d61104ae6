"""Stance and swing, as `dataset.phases` would name them for the events in a folder's files."""

from collections import Counter
from collections.abc import Iterator
from itertools import product

from emgx.core.errors import EmgxError
from emgx.core.notices import as_message
from emgx.core.text import listing, natural_sorted
from emgx.core.values import Recording, spread
from emgx.datasets.events import Mark
from emgx.datasets.file_reading import EVENTS, FileReading
from emgx.datasets.phases import Phases, phase_trials
from emgx.formats.channels import describe_channels
from emgx.signal.strides import foot_event
from emgx.starter.folder import Folder

_FILES_TRIED = 24


def foot_phases(folder: Folder) -> Phases:
    """The stance and swing of one leg. It is an error if no file marks both.

    The leg is one that the channels name, then the one that more files mark, then the right one.
    """
    marked: Counter[tuple[str, str, str | None]] = Counter()
    names: set[str] = set()
    sides: set[str | None] = set()
    for recording, events in _files_with_events(folder):
        names.update(event.name for event in events)
        for strike, off, side in _strikes_and_offs(events):
            trials = phase_trials(recording, events, _stance_and_swing(strike, off))[1]
            if len({trial.label for trial in trials}) == 2:
                marked[strike, off, side] += 1
                sides.update(each.side for each in describe_channels(recording) if each.is_emg)
    if not marked:
        found = f"The events are: {listing(natural_sorted(names))}" if names else "None was found"
        raise EmgxError(
            "--phases needs the events of a whole stride: a foot strike, the toe-off and the next "
            f"strike of that foot. {found}. For other events, write dataset.phases in a config.",
            code="no_phases",
        )
    best = max(marked, key=lambda each: (each[2] in sides, marked[each], each[2] == "right"))
    return _stance_and_swing(*best[:2])


def _stance_and_swing(strike: str, off: str) -> Phases:
    return {"stance": [strike, off], "swing": [off, strike]}


def _files_with_events(folder: Folder) -> list[tuple[Recording, list[Mark]]]:
    """Some of the recordings that hold events or have a table of them, as a loader reads them."""
    stored, root = folder.given.read_options, folder.root
    reading = FileReading(
        labels=EVENTS,
        rate=folder.given.rate,
        variable=stored.variable,
        binary=stored.binary,
        transposed=stored.transposed,
    )
    having = [
        name
        for name in folder.sample
        if isinstance(parts := folder.read(name, stored), list)
        if _has_events(parts[0].recording) or reading.label_file(root, folder.paths[name], {})
    ]
    found, errors = [], []
    for name in spread(having, _FILES_TRIED):
        try:
            takes, events = reading.read(root, folder.paths[name], {}, None)
            found.append((takes[0].recording, events))
        except EmgxError as error:
            errors.append(error)
    if errors and not found:
        raise errors[0]
    return found


def _has_events(recording: Recording) -> bool:
    """A column of events is read only once the rate is given."""
    codes = (as_message(warning).code for warning in recording.warnings)
    return bool(recording.events) or "events_need_a_rate" in codes


def _strikes_and_offs(events: list[Mark]) -> Iterator[tuple[str, str, str | None]]:
    """The names of a foot strike and of a toe-off of the same foot, with its side."""
    feet = {each.name: foot for each in events if (foot := foot_event(each.label, each.context))}
    for strike, off in product(sorted(feet), repeat=2):
        if feet[strike].kind == "strike" and feet[off] == ("off", feet[strike].side):
            yield strike, off, feet[strike].side
