"""Step 5: ranks the readings, and takes the best, asks about the leaders, or prints them."""

import shlex
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from emgx.core.errors import EmgxError
from emgx.core.text import counted, listing
from emgx.starter.config_text import Plan
from emgx.starter.evidence import CLEAR_LEAD, Finding, findings
from emgx.starter.file_sets import file_sets
from emgx.starter.folder import Folder
from emgx.starter.proposal import Proposal, proposal_for
from emgx.starter.readings import Reading, readings_of
from emgx.starter.trial import tried

_MOST_OFFERED, _MOST_TRIED = 6, 12
# A reading that trails the best one by more points than this is not worth a trial.
_FURTHEST_BEHIND = 9
_QUESTIONS = {
    "files": "Which files are the recordings, and how are they read?",
    "label": "What gives the class?",
    "subject": "What gives the person?",
    "channel": "Is each channel in a file of its own?",
}
_ROLE_NAMES = {"label": "class", "subject": "person", "repetition": "repetition"}


class Question(NamedTuple):
    """`options` has the likeliest answer first."""

    text: str
    options: list[str]


Ask = Callable[[Question], int]


@dataclass(frozen=True, eq=False)
class Candidate:
    """A reading with its evidence. It is tried on the data only when its outcome is needed."""

    reading: Reading
    findings: list[Finding]

    @cached_property
    def score(self) -> float:
        return sum(each.points for each in self.findings)

    @property
    def has_no_class(self) -> bool:
        return self.reading.label is None and not self.reading.fields.given.targets

    @cached_property
    def proposal(self) -> Proposal:
        return proposal_for(self.reading)

    @cached_property
    def outcome(self) -> Plan | EmgxError:
        folder = self.reading.files.folder
        if self.has_no_class:
            names = listing(self.reading.files.names, 4)
            return EmgxError(
                f"cannot tell the labels: the names give none ({names}), and no column, event or "
                "file of labels was found. Give --pattern or --label-column"
            )
        try:
            return tried(folder.root, self.proposal, folder.given)
        except EmgxError as error:
            return error

    def answer(self, topic: str) -> Hashable:
        """This is equal for readings that agree on the topic."""
        reading = self.reading
        if topic == "files":
            return reading.files.names, reading.files.options
        if topic == "label" and reading.fields.given.targets:
            return None  # with targets, labels only count the repetitions
        if reading.files.are_walks:
            return "walks"  # their loader has a layout of its own
        field = reading.roles.get(topic)
        return field and field.grouping, reading.renamed * (topic == "label")

    def agrees(self, other: "Candidate", topic: str) -> bool:
        """Whether both would be one line among the answers to a question."""
        is_same = self.answer(topic) == other.answer(topic)
        return is_same or self.describe(topic) == other.describe(topic)

    def describe(self, topic: str) -> str:
        reading, files = self.reading, self.reading.files
        if topic != "files":
            same = (f"; '{old}' is '{new}'" for old, new in reading.renamed if topic == "label")
            return str(reading.roles.get(topic, "Nothing")) + "".join(same)
        stored = files.options
        ways = [stored.variable, stored.binary, "a row for each channel" * stored.transposed]
        left_out = [f"without {listing(files.left_out, 2)}"] * bool(files.left_out)
        used = f"{counted(len(files.names), 'file')} such as {files.names[0]}"
        return "; ".join(map(str, filter(None, [used, *ways, *left_out])))

    def doubts(self, topic: str) -> list[str]:
        is_needless = topic == "label" and self.reading.fields.given.targets
        found = (each for each in self.findings if each.row.asks and each.row.about == topic)
        return [] if is_needless else [each.reason for each in found]

    def reasons(self) -> Iterator[str]:
        """A line for each role, with the two strongest reasons for it."""
        for role, field in self.reading.roles.items():
            found = [each for each in self.findings if each.row.about == role and each.row.explains]
            best = sorted(
                (each for each in found if each.points > 0), key=lambda each: -each.points
            )
            why = ", and ".join(each.reason for each in best[:2]) or "nothing else explains it"
            if field.place not in ("pattern", "phases") and role in _ROLE_NAMES:
                yield f"The {_ROLE_NAMES[role]} is {field.shown_as}, because {why}."


def score_of(reading: Reading) -> float:
    return Candidate(reading, findings(reading)).score


def ranking(folder: Folder) -> list[Candidate]:
    """The best first. Where a class may be misspelt, the reading that mends it comes beside it."""
    readings = [each for files in file_sets(folder) for each in readings_of(files, score_of)]
    if not readings:
        raise EmgxError("each subject has one class of its own, so the two cannot be told apart")
    scored = sorted((Candidate(r, findings(r)) for r in readings), key=lambda each: -each.score)
    ranked = []
    for each in (each for each in scored if scored[0].score - each.score <= _FURTHEST_BEHIND):
        reading = each.reading
        if slips := reading.fields.stand_ins(reading.label, reading.subject):
            ranked.append(replace(each, reading=replace(reading, renamed=slips)))
        ranked.append(each)
    return ranked


def choose(folder: Folder, ask: Ask | None, more_flags: Sequence[str] = ()) -> Candidate:
    """A reading whose outcome is a plan. With nobody to `ask`, an open question is an error."""
    left, settled = ranking(folder), set[str]()
    while True:
        leader = next(_distinct_working(left), None)
        if leader is None or _is_outranked(leader, left[0], settled):
            raise EmgxError(
                _way_on(folder, f"{str(left[0].outcome).rstrip('.')}.", left, more_flags)
            )
        topics = (topic for topic in _QUESTIONS if topic not in settled)
        topic = next((topic for topic in topics if _is_open(topic, leader, left)), None)
        if topic is None:
            return leader
        firsts: list[Candidate] = []
        for each in _distinct_working(left):
            if len(firsts) < _MOST_OFFERED and not any(each.agrees(f, topic) for f in firsts):
                firsts.append(each)
        doubts = [f"{doubt[0].upper()}{doubt[1:]}." for doubt in leader.doubts(topic)[:2]]
        text = "\n".join([*doubts, _QUESTIONS[topic]])
        question = Question(text, [each.describe(topic) for each in firsts])
        if ask is None:
            lines = [f"{folder.root} can be read in more than one way.\n{text}", *question.options]
            raise EmgxError(_way_on(folder, "\n  ".join(lines), left, more_flags))
        picked = ask(question._replace(options=[*question.options, "None of these"]))
        if picked == len(firsts):
            raise EmgxError(_way_on(folder, "nothing was written.", [], more_flags))
        left = [each for each in left if each.agrees(firsts[picked], topic)]
        settled.add(topic)


def _answers(candidate: Candidate) -> tuple[Hashable, ...]:
    return tuple(map(candidate.answer, _QUESTIONS))


def _distinct_working(ranked: Sequence[Candidate]) -> Iterator[Candidate]:
    """The readings that run. Of those that answer every question alike, only the best is given."""
    seen: set[Hashable] = set()
    fresh = (each for each in ranked if _answers(each) not in seen and not each.has_no_class)
    for each in islice(fresh, _MOST_TRIED):
        if isinstance(each.outcome, Plan):
            seen.add(_answers(each))
            yield each


def _is_outranked(leader: Candidate, best: Candidate, settled: set[str]) -> bool:
    """A reading is not taken only because one with other classes, or a far likelier one, fails."""
    if settled or _answers(best) == _answers(leader):
        return False
    has_other_classes = not best.has_no_class and best.answer("label") != leader.answer("label")
    is_same_files = best.answer("files") == leader.answer("files")
    return (has_other_classes and is_same_files) or best.score - leader.score >= CLEAR_LEAD


def _is_open(topic: str, leader: Candidate, ranked: Sequence[Candidate]) -> bool:
    """Whether the leader has a doubt on this topic, or a close rival that answers it otherwise."""
    given = leader.reading.fields.given
    if given.patterns and leader.proposal.flags == given:
        return False  # the flags are those of the command that is printed for this reading
    return bool(leader.doubts(topic)) or any(
        each.answer(topic) != leader.answer(topic)
        and (each.has_no_class or isinstance(each.outcome, Plan))
        for each in ranked
        if leader.score - each.score < CLEAR_LEAD
    )


def _way_on(folder: Folder, problem: str, ranked: Sequence[Candidate], more: Sequence[str]) -> str:
    """The problem, the readings as commands, and what to do if none of them is right."""
    command = f"emgx init {quoted(folder.root)}"
    offers: dict[str, str] = {}
    for each in _distinct_working(ranked):
        if (flags := each.proposal.flags) and isinstance(each.outcome, Plan):
            offers.setdefault(
                " ".join([command, *flags.as_flags(), *more]), each.outcome.seen.design
            )
        if len(offers) == _MOST_OFFERED:
            break
    lines = [problem, ""]
    if offers:
        lines.append("Nothing was written. If one of these readings is right, paste its command:\n")
        lines += [f"# {design}\n{offer}\n" for offer, design in offers.items()]
    lines.append(f"If no pattern fits, fill in a table of the files: {command} --manifest")
    lines.append("If the rows are not samples, write a plug-in loader: see 'Your own recordings'.")
    return "\n".join(lines)


def quoted(path: Path) -> str:
    return shlex.quote(f"./{path}" if str(path).startswith("-") else str(path))
