"""What a container says about a signal: its rate, its clock, its channels' names, its labels."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from functools import cache
from itertools import chain, pairwise
from pathlib import Path

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.text import listing
from emgx.core.units import parse_hertz
from emgx.formats.column_names import role_of_name
from emgx.formats.containers.tree import Tree
from emgx.formats.headings import time_unit
from emgx.formats.vocabulary import IN_HERTZ, INTERVAL, LABEL_ARRAY, OWN_RATE, SECONDS_PER

_RATE = f"(?:{OWN_RATE}){IN_HERTZ}"
_INTERVAL = re.compile(INTERVAL)
_LONGEST_INTERVAL = 0.04
_NOTES = re.compile(
    r"meta(data)?|\w*info|header|hdr|param(eter)?s?|settings|config|cfg|attrs|acquisition|device",
    re.I,
)
NAMES = re.compile(r"(ch|chan|channel|muscle|col|column)s?_?(names?|labels?)?|names|labels?|titles")
UNITS = re.compile(r"((ch|chan|channel|emg)_?)?units?")
LABELS = re.compile(LABEL_ARRAY)


class Surroundings:
    """Looks from an array outwards: at its attributes, its neighbours, then its parents'."""

    def __init__(self, path: Path, tree: Tree, signals: Collection[str]) -> None:
        self.path = path
        self.tree = tree
        self._members: dict[str, dict[str, str]] = defaultdict(dict)
        self._lists: dict[str, dict[str, None]] = defaultdict(dict)
        for name in (name for name in tree if name not in signals):
            *parents, last = steps = name.split(".")
            for at, (word, following) in enumerate(pairwise(steps)):
                if following.isdecimal() and not word.isdecimal():
                    self._lists[".".join(steps[:at])][word] = None
            if last.isdecimal():
                continue
            self._members[".".join(parents)][last] = name
            while parents and _NOTES.fullmatch(parents.pop()):
                self._members[".".join(parents)].setdefault(last, name)

        steps_of_vectors = (
            [step for step in name.split(".") if not step.isdecimal()]
            for name, entry in tree.items()
            if name not in signals and len(entry.sides) < 2 and entry.kind != "other"
        )
        self.vectors = list(dict.fromkeys(steps[-1] for steps in steps_of_vectors if steps))

    def rings(self, name: str) -> Iterator[dict[str, str]]:
        """The arrays at each distance from one, by their own name; the nearest first."""
        steps = name.split(".")
        for depth in range(len(steps), -1, -1):
            parent = ".".join(steps[:depth])
            ring = dict(self._members.get(parent, {}))
            # In parallel lists, `time.3` goes with `trial.3`.
            if place := ".".join(step for step in steps[depth + 1 :] if step.isdecimal()):
                ring |= self._parallel(parent, place)
            yield {word: found for word, found in ring.items() if found != name}

    def _parallel(self, parent: str, place: str) -> dict[str, str]:
        names = {word: f"{parent}.{word}.{place}".lstrip(".") for word in self._lists[parent]}
        return {word: name for word, name in names.items() if name in self.tree}

    def find(self, name: str, fits: Callable[[str], object]) -> Iterator[str]:
        """The arrays around one whose own name, in lower case and with underscores, fits."""
        for ring in self.rings(name):
            yield from (found for word, found in ring.items() if fits(_folded(word)))

    def named(self, name: str, wanted: str) -> str | None:
        """An array by its whole path, by its own name, or by the struct that it is the data of."""
        if wanted in self.tree:
            return wanted
        folded = _folded(wanted)
        inside = (f"{wanted}.{key}" for key in ("data", "values", "signal"))
        found = chain(self.find(name, lambda word: word == folded), filter(self.tree.get, inside))
        return next(found, None)

    def title(self, name: str) -> str:
        """The name that an array's own struct gives it."""
        own = self._members[name.rpartition(".")[0]]
        entries = (self.tree[own[key]] for key in ("name", "title", "label") if key in own)
        words = (e.load().item().strip() for e in entries if e.kind == "text" and e.count == 1)
        return next(words, "")

    def texts(
        self, name: str, pattern: re.Pattern[str], count: int, but: re.Pattern[str] | None = None
    ) -> list[str]:
        for found in self.find(name, lambda w: pattern.fullmatch(w) and not (but and but.match(w))):
            if self.tree[found].kind == "text" and self.tree[found].count == count:
                return [text.strip() for text in self.tree[found].load().ravel().tolist()]
        return []

    def clocks(self, name: str, samples: int) -> Iterator[str]:
        """The arrays of times that are as long as an array."""
        for ring in self.rings(name):
            for found in (found for word, found in ring.items() if _is_time(word)):
                entry = self.tree[found]
                if entry.kind == "numbers" and samples in entry.sides and len(entry.sides) < 3:
                    yield found

    def counters(self, name: str, samples: int) -> Iterator[str]:
        """The vectors that are named as counters, and are as long as an array."""
        for found in self.find(name, _is_counter):
            if self.tree[found].kind == "numbers" and self.tree[found].sides == (samples,):
                yield found

    def rate(self, name: str, *owners: str) -> float | None:
        """A rate that names its owner, such as `fs_emg`, outranks a plain `fs` beside it."""
        for ring in self.rings(name):
            others = {at: _beside_rate(word) for word, at in ring.items()}
            for wanted in (set(map(_folded, owners)), {""}):
                named = [at for at, other in others.items() if other in wanted]
                stated = {at: rate for at in named if (rate := self._number(at)) is not None}
                if len(set(stated.values())) > 1:
                    raise EmgxError(
                        f"{self.path}: {listing(stated)} state different rates. "
                        "Keep that of the EMG."
                    )
                if stated:
                    return stated.popitem()[1]
        for found in self.find(name, _INTERVAL.fullmatch):
            unit = "".join(self.texts(found, re.compile(f"{found.split('.')[-1]}_?units?"), 1))
            step = (self._number(found) or 0) * SECONDS_PER.get(unit.casefold(), 1)
            if 0 < step <= _LONGEST_INTERVAL:
                return float(f"{1 / step:.9g}")
        return None

    def rates_of_channels(self, name: str, count: int) -> list[float]:
        """Delsys pads its channels to one length, and lists the rate of each."""
        for found in self.find(name, re.compile(_RATE).fullmatch):
            entry = self.tree[found]
            if entry.kind == "numbers" and entry.sides == (count,) and (entry.load() > 0).all():
                return list(map(float, entry.load().flat))
        return []

    def _number(self, name: str) -> float | None:
        """One number, as such, as text, or repeated for each channel or trial."""
        entry = self.tree[name]
        if entry.kind == "other" or len(entry.sides) > 1:
            return None
        values = np.unique(entry.load())
        if len(values) == 1:
            with suppress(EmgxError):
                return parse_hertz(values[0]) if entry.kind == "text" else float(values[0])
        return None


@cache
def _folded(word: str) -> str:
    return re.sub(r"[^\w]+", "_", word.casefold()).strip("_")


@cache
def _is_time(word: str) -> bool:
    return time_unit(word) is not None


@cache
def _is_counter(word: str) -> bool:
    return role_of_name(word) == "counter"


@cache
def _beside_rate(word: str) -> str | None:
    """Whose rate a name says it is: "" for `fs`, `emg` for `fs_emg`, and None for no rate."""
    for pattern in (f"{_RATE}_?(?P<owner>)", f"(?P<owner>.+?)_?{_RATE}", f"{_RATE}_?(?P<owner>.+)"):
        if match := re.fullmatch(pattern, _folded(word)):
            return match["owner"]
    return None
