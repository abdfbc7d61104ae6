"""What else the classes of a gait folder could be, as commands that were tried on the data."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from emgx.core.errors import EmgxError
from emgx.core.text import listing
from emgx.starter.choosing import Candidate, Question, choose, quoted, score_of
from emgx.starter.config_text import Plan
from emgx.starter.folder import Folder
from emgx.starter.foot_phases import foot_phases
from emgx.starter.given import Given
from emgx.starter.known_layouts import known_layout
from emgx.starter.proposal import with_phases
from emgx.starter.readings import Reading, readings_of
from emgx.starter.trial import tried


def other_classes(folder: Folder, chosen: Reading | None, out: Path) -> str:
    """The text that offers the phases and the kind of walk. It is empty if the files have neither.

    `chosen` is the reading that was taken, if any, and `out` is the config that it is written to.
    """
    offers = []
    for suffix, what, wanted in (*_phases(folder), *_kind_of_walk(chosen)):
        with suppress(EmgxError):
            plan, flags = _tried_command(Folder(folder.root, wanted))
            config = quoted(out.with_name(f"{out.stem}-{suffix}{out.suffix}"))
            command = ["emgx init", quoted(folder.root), *flags.as_flags(), "--out", config]
            holds = f"{listing(plan.seen.labels)} ({plan.seen.design})"
            offers.append(f"# {what}: {holds}\n{' '.join(command)}")
    heading = "These files also give other classes. For a config with those, paste a command:"
    return "\n\n".join([heading, *offers]) if offers else ""


def _phases(folder: Folder) -> Iterator[tuple[str, str, Given]]:
    if not folder.given.phases:
        with suppress(EmgxError):
            strike, off = foot_phases(folder)["stance"]
            what = f"the phase, by {strike} and {off}"
            yield "phases", what, replace(folder.given, phases=True)


def _kind_of_walk(chosen: Reading | None) -> Iterator[tuple[str, str, Given]]:
    """Where the muscle was taken for the class: the likeliest words in the names."""
    if chosen is None or not chosen.files.are_walks:
        return
    named = [
        each
        for each in readings_of(replace(chosen.files, are_walks=False), score_of)
        if each.label and each.label.is_in_names and each.label.is_text
        if _people(each) == _people(chosen)
    ]
    if named and (flags := Candidate(max(named, key=score_of), []).proposal.flags):
        yield "walks", "the kind of walk", flags


def _people(reading: Reading) -> object:
    return reading.subject and reading.subject.grouping


def _tried_command(folder: Folder) -> tuple[Plan, Given]:
    """What `init` would write, and its flags. These hold the likeliest answer to any question."""
    if known := known_layout(folder):
        return tried(folder.root, with_phases(known, folder), folder.given), folder.given
    questions = []

    def likeliest(question: Question) -> int:
        questions.append(question)
        return 0

    chosen = choose(folder, likeliest)
    assert isinstance(chosen.outcome, Plan)
    return chosen.outcome, (chosen.proposal.flags if questions else None) or folder.given
