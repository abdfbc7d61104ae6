"""Step 1, for the files: the sets of files that could be the recordings of the experiment."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from pathlib import PurePosixPath
from statistics import median

from emgx.core.errors import EmgxError
from emgx.core.text import counted, listing
from emgx.core.values import Floats, Recording, spread
from emgx.formats.channels import choose_emg, describe_channel, describe_channels
from emgx.formats.column_values import is_signal_like
from emgx.formats.reading import Part, ReadOptions
from emgx.starter import signals, words
from emgx.starter.fields import Field
from emgx.starter.folder import (
    Folder,
    form_of,
    grouped,
    shared_words,
    suffix_of,
    without_suffix,
)
from emgx.starter.names import Template, template_of, tokens

_FILES_COMPARED = 12
_MOST_KINDS, _MOST_VERSIONS, _MOST_CODES = 3, 4, 12
_LEG = re.compile(r"tibialis|soleus|gastroc|peroneus|femoris|vastus|semi|hamstr|gluteus|quadriceps")
_FEATURE = re.compile(
    r"mav|rms|wl|zc|zcr|ssc|ssi|var|variance|std|sd|mean|avg|median|iemg|iav|wamp|aac|dasdv|mnf|mdf"
    r"|mad|skew(ness)?|kurt(osis)?|entropy|energy|power|max|min|ar|mfcc|fft|waveform|crossings?"
    r"|feat(ures?)?"
)
EMPTY, MIXTURE = "empty", "named as a mixture of classes"


@dataclass(frozen=True, eq=False)
class FileSet:
    """Some files of a folder, and how to read them. In `walks`, the muscle is the class.

    With `may_differ`, the files need not have the same channels.
    """

    folder: Folder
    options: ReadOptions
    names: tuple[str, ...]
    are_walks: bool = False
    other_versions: frozenset[str] = frozenset()
    may_differ: bool = False

    @cached_property
    def template(self) -> Template:
        return template_of(self.names)

    @cached_property
    def takes(self) -> dict[str, list[Part]]:
        """The takes of each file that was read."""
        sample = set(self.folder.sample)
        outcomes = {n: self.folder.read(n, self.options) for n in self.names if n in sample}
        return {name: parts for name, parts in outcomes.items() if isinstance(parts, list)}

    @property
    def first(self) -> Recording:
        return next(iter(self.takes.values()))[0].recording

    @cached_property
    def channels(self) -> list[str]:
        some = spread(list(self.takes.values()), _FILES_COMPARED)
        return choose_emg([parts[0].recording for parts in some]).channels

    @cached_property
    def unshared_channels(self) -> list[str]:
        """The EMG channels that only some of the files have."""
        recordings = [parts[0].recording for parts in self.takes.values()] * self.may_differ
        kinds = {tuple(each.channels): each for each in recordings}
        emg = dict.fromkeys(name for each in kinds.values() for name in choose_emg([each]).channels)
        folded = [set(map(str.casefold, names)) for names in kinds]
        return [name for name in emg if not all(name.casefold() in names for names in folded)]

    def could_hold(self, recording: Recording) -> bool:
        """Whether a recording has the EMG channels of these files, and no others."""
        own, usual = ({*map(str.casefold, each.channels)} for each in (recording, self.first))
        if own == usual or not own.issuperset(map(str.casefold, self.channels or usual)):
            return own == usual
        return usual.issuperset(map(str.casefold, choose_emg([recording]).channels))

    def signal(self, name: str) -> Floats:
        recording, wanted = self.takes[name][0].recording, set(map(str.casefold, self.channels))
        return recording.signal[:, [each.casefold() in wanted for each in recording.channels]]

    @cached_property
    def profiles(self) -> dict[str, Floats]:
        found = {name: self.signal(name) for name in self.takes}
        return {
            name: signals.profile(signal)
            for name, signal in found.items()
            if len(signal) > 2 and signal.shape[1] == len(self.channels) > 0
        }

    @cached_property
    def are_features(self) -> bool:
        """Whether the headings name features, such as mav_1 and wl_1."""
        headings = [each for each in self.first.channels if not each.startswith("ch")]
        found = [set(filter(_FEATURE.fullmatch, words.words_in(each))) for each in headings]
        kinds = set().union(*found)
        are_several = len(kinds) > 1 or any(kind.startswith("feat") for kind in kinds)
        return are_several and sum(map(bool, found)) > 0.6 * len(self.first.channels)

    @cached_property
    def holds_signal(self) -> bool:
        """Whether some channel goes up and down, and is no column of labels."""
        return any(
            is_signal_like(column) and len(set(column[:5000])) > _MOST_CODES
            for name in spread(list(self.takes), _FILES_COMPARED)
            for column in self.signal(name).T
        )

    @cached_property
    def has_simultaneous_channels(self) -> bool:
        some = spread(list(self.takes), _FILES_COMPARED)
        return signals.are_channels([self.takes[name][0].recording.signal for name in some])

    @cached_property
    def why_not_samples(self) -> str:
        """The cause, if a row does not seem to be one moment; else ""."""
        name = max(self.takes, key=lambda name: self.takes[name][0].recording.signal.size)
        is_emg = any(describe_channel(channel).is_emg for channel in self.channels)
        signal = self.signal(name)
        cause = "" if self.are_features else signals.why_not_samples(signal, is_emg)
        rows, width = signal.shape
        return cause and f"{name} has {counted(rows, 'row')} of {width:,} values, {cause}"

    def repeats_samples(self, other: "FileSet") -> bool:
        """Whether the first of the other files has a stretch that one of these files has too."""
        name = other.names[0]
        stretch = signals.telling_stretch(other.signal(name))
        others = (each for own, each in self._first_channels.items() if own != name)
        return bool(stretch) and any(stretch in each for each in others)

    @cached_property
    def _first_channels(self) -> dict[str, bytes]:
        return {name: self.signal(name)[:, :1].tobytes() for name in self.takes}

    @cached_property
    def merged_files(self) -> list[str]:
        """The long files that hold other files, joined end to end."""
        longest = sorted(self.takes, key=lambda name: -len(self._first_channels[name]))
        alone = (replace(self, names=(name,)) for name in longest[:_FILES_COMPARED])
        return [
            each.names[0] for each in alone if self._is_long(each) and self.repeats_samples(each)
        ]

    def _is_long(self, other: "FileSet") -> bool:
        lengths = (len(parts[0].recording.signal) for parts in self.takes.values())
        return len(other.first.signal) > 1.5 * median(lengths)

    @cached_property
    def left_out(self) -> dict[str, str]:
        """Each candidate that is not used, with the reason; the reason is "" if there is none."""
        used = set(self.names)
        return {name: self._excuse(name) for name in self.folder.candidates if name not in used}

    @cached_property
    def label_files(self) -> list[str]:
        """The unused files that are named as labels, or like a recording but with no signal."""

        def is_beside(name: str) -> bool:
            alone = replace(self, names=(name,))
            return without_suffix(name) in self._stems and not (alone.takes and alone.holds_signal)

        return [n for n in self.left_out if self.is_marked(n, "label_files") or is_beside(n)]

    @cached_property
    def unexcused(self) -> list[str]:
        return [name for name, excuse in self.left_out.items() if not excuse]

    @cached_property
    def words_of_unexcused(self) -> set[str]:
        return {word for name in self.unexcused for word in words.words_in(name)}

    @cached_property
    def share_left_out(self) -> float:
        """The share of the bytes that are left out for no known reason."""
        left, used = (sum(map(self.folder.size, names)) for names in (self.unexcused, self.names))
        return left / (left + used)

    @cached_property
    def has_names_aside(self) -> bool:
        return any(map(self.is_aside, self.names))

    @cached_property
    def named_as_extra(self) -> list[str]:
        return [name for name in self.names if self.is_marked(name, "batches")]

    @cached_property
    def rough_rate(self) -> float | None:
        """What the time stamps suggest, to two digits, if they jitter in every file."""
        rates = [parts[0].rate_from_stamps or 0 for parts in self.takes.values()]
        return float(f"{median(rates):.2g}") if all(rates) else None

    @cached_property
    def quietest(self) -> str:
        return min(self.profiles, key=lambda name: self.profiles[name].mean())

    def is_marked(self, name: str, word_list: str) -> bool:
        """Whether a name has a word of that list that not all of these files have."""
        own = set(words.words_in(without_suffix(name))) - self._shared_words
        return words.has(word_list, " ".join(own))

    def is_aside(self, name: str) -> bool:
        """Whether the name is that of another stream, or of notes."""
        return name in self.folder.other_streams or self.is_marked(name, "notes")

    @cached_property
    def _shared_words(self) -> set[str]:
        return shared_words(self.names)

    @cached_property
    def _stems(self) -> set[str]:
        return set(map(without_suffix, self.names))

    def _excuse(self, name: str) -> str:
        folder = self.folder
        if name in self.other_versions or (
            without_suffix(name) in self._stems and self.holds_signal
        ):
            return "another version of a recording, or notes on it"
        if not folder.size(name):
            return EMPTY
        if name in folder.other_streams:
            return "named as another sensor, or as computed from the EMG"
        if self.is_marked(name, "notes") or name in folder.notes.lists:
            return "notes or results"
        if name in folder.mixtures:
            return MIXTURE
        if name not in folder.sample:
            return "labels" if self.is_marked(name, "label_files") else ""
        outcomes = [folder.read(name, options) for options in folder.ways_to_read]
        if all(isinstance(outcome, EmgxError) for outcome in outcomes):
            return str(outcomes[0]).removeprefix(str(folder.paths[name])).strip(" ,:.")
        alone = FileSet(folder, self.options, (name,))
        if alone.takes and alone.are_features and not self.are_features:
            return "a table of features"
        is_unlike = alone.takes and (
            alone.first.channels != self.first.channels or self._is_long(alone)
        )
        if is_unlike and self.repeats_samples(alone):
            return "it repeats samples of the other files"
        is_other_table = alone.takes and not self.could_hold(alone.first)
        if is_other_table and self.is_marked(name, "other_streams"):
            return "a table with other columns"
        if (is_other_table or self.is_marked(name, "label_files")) and not alone.holds_signal:
            return "a table that holds no signal"
        return ""

    def keeping(self, test: Callable[[str], object]) -> "FileSet":
        return replace(self, names=tuple(filter(test, self.names)))

    @cached_property
    def version_field(self) -> Field | None:
        """The part of the names that differs between two versions of the same recordings."""
        fields = self.template.fields
        for field in (each for each in fields if each.is_text and not each.announced):
            others = [each for each in fields if not each.determines(field)]
            rest = {name: tuple(each.values[name] for each in others) for name in self.profiles}
            groups = grouped(list(rest), rest.__getitem__).values()
            pairs = spread([each[:2] for each in groups if len(each) > 1], 4)
            are_few = len(pairs) > 1 and len(field.distinct) <= _MOST_VERSIONS
            if are_few and all(signals.are_one_recording(*map(self.signal, two)) for two in pairs):
                return field
        return None


def file_sets(folder: Folder) -> list[FileSet]:
    """Each set of files that could be the recordings of the experiment."""
    found: dict[Hashable, FileSet] = {}
    for options in folder.ways_to_read:
        for files in _kinds(folder, options):
            for each in [files] if folder.given.patterns else _with_subsets(files):
                found.setdefault((options, each.names, each.are_walks), each)
    if not found:
        outcomes = (folder.read(name, folder.ways_to_read[0]) for name in folder.sample)
        errors = [each for each in outcomes if isinstance(each, EmgxError)]
        raise (
            errors[0]
            if errors
            else EmgxError(
                f"{folder.root} holds no file in a format that emgx reads. "
                f"Files there: {listing(folder.paths, 6) or 'none'}."
            )
        )
    return list(found.values())


def _kinds(folder: Folder, options: ReadOptions) -> Iterator[FileSet]:
    """The files that can be read, in sets that have the same channels."""
    readable = {
        name: parts[0].recording
        for name in folder.sample
        if isinstance(parts := folder.read(name, options), list)
        if name not in folder.notes.lists
    }
    kinds = grouped(
        list(readable), lambda name: "\n".join(readable[name].channels).casefold()
    ).values()
    by_size = sorted(kinds, key=lambda kind: -sum(readable[name].signal.size for name in kind))
    used_stems: set[str] = set()
    for kind in dict.fromkeys(map(tuple, [*by_size[:_MOST_KINDS], *sorted(kinds, key=len)[-1:]])):
        files, stems = FileSet(folder, options, kind), set(map(without_suffix, kind))
        if stems <= used_stems:
            continue  # the same recordings in another format
        used_stems |= stems if files.holds_signal else set()
        alike = [name for name, recording in readable.items() if files.could_hold(recording)]
        for names in (alike, list(kind)):
            yield FileSet(folder, options, _with_unread(folder, names))
    walks = [name for name, recording in readable.items() if _is_walk(recording)]
    if walks:
        by_muscle = not folder.given.says_what_to_predict
        yield FileSet(folder, options, _with_unread(folder, walks), by_muscle, may_differ=True)


def _with_unread(folder: Folder, read: list[str]) -> tuple[str, ...]:
    """Adds the unread files of the same forms. A recording in two formats is used once."""
    forms, chosen, sample = set(map(form_of, read)), set(read), set(folder.sample)
    names = [
        name
        for name in folder.candidates
        if name in chosen or (name not in sample and form_of(name) in forms)
    ]
    counts = Counter(map(suffix_of, names))
    by_stem = grouped(names, without_suffix).values()
    return tuple(max(same, key=lambda name: counts[suffix_of(name)]) for same in by_stem)


def _with_subsets(files: FileSet) -> Iterator[FileSet]:
    """The files, and what is left of them without those that are odd in one way or another."""
    plain = files.keeping(lambda name: not files.is_aside(name))
    unlabelled = plain.keeping(lambda name: not files.is_marked(name, "label_files"))
    unmixed = unlabelled.keeping(lambda name: name not in files.folder.mixtures)
    unmerged = unlabelled.keeping(lambda name: name not in files.merged_files)
    noted = {name for values in files.folder.notes.facts.values() for name in values}
    listed = unlabelled.keeping(noted.__contains__)
    starts = [each for each in (files, plain, unlabelled, unmixed, unmerged, listed) if each.names]
    for start in {each.names: each for each in starts}.values():
        subsets = [start, *_by_usual_shape(start)]
        field = start.version_field
        for version in grouped(start.names, field.values.__getitem__).values() if field else ():
            others = frozenset(start.names) - set(version)
            subsets.append(replace(start, names=tuple(version), other_versions=others))
        yield from (each for each in subsets if each.takes)


def _by_usual_shape(files: FileSet) -> Iterator[FileSet]:
    """The files whose names have the usual shape, in one respect or in two."""
    shapes: list[Callable[[str], Hashable]] = [
        lambda name: name.count("/"),
        lambda name: words.words_in(name.split("/")[0]) if "/" in name else (),
        lambda name: words.words_in(PurePosixPath(name).parent.name),
        lambda name: sum(token.kind != "word" for token in tokens(PurePosixPath(name).stem)),
        lambda name: words.words_in(PurePosixPath(name).stem),
    ]
    for chosen in [*combinations(shapes, 1), *combinations(shapes, 2)]:
        shape_of = {name: tuple(shape(name) for shape in chosen) for name in files.names}
        usual = max(grouped(files.names, shape_of.__getitem__).values(), key=len)
        if len(files.names) > len(usual) > len(files.names) / 2:
            yield replace(files, names=tuple(usual))


def _is_walk(recording: Recording) -> bool:
    """Whether the channels name several muscles, and one is of the leg."""
    muscles = {each.muscle for each in describe_channels(recording) if each.is_emg and each.muscle}
    return len(muscles) > 1 and any(map(_LEG.search, muscles))
