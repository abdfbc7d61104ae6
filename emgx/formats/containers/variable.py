"""The `variable` option: a dotted name or a pattern of names, and optionally the array's axes."""

import re
from typing import NamedTuple

from emgx.core.errors import EmgxError
from emgx.formats.containers.tree import Tree, shared_start
from emgx.formats.orientation import CHANNELS, SAMPLES, TRIALS

CHANNEL = "channel"

_FIELD = re.compile(r"\{(\w+)\}")
_VERSION = re.compile(r"train|test|valid|raw|filt|envelope|norm", re.IGNORECASE)
_COUNTED = r"(?:ch|chan|channel|sensor|electrode|trial|rep|take|[rt])[_ -]?\d"
# A number, a word that says what a number counts, any other words, or a separator.
_TOKEN = re.compile(
    rf"\d+|(?={_COUNTED})[a-z]+|[^\W\d_](?:(?![_ -]+(?:\d|{_COUNTED}))[^\d.])*|.", re.I
)
_AFTER_CHANNEL = re.compile(
    r"(?<![a-z])((?:ch|chan|channel|sensor|electrode)[_ .-]?)\{repetition\}", re.I
)
_AXIS = rf"\s*(?:{SAMPLES}|{CHANNELS}|{TRIALS}|\{{\w+\}})\s*"
_WITH_AXES = re.compile(rf"(.*?)\s*\(({_AXIS}(?:,{_AXIS})+)\)\s*")


class Variable(NamedTuple):
    """`axes` has `samples`, `channels`, `trials` or a `{field}` for each axis, or is empty."""

    name: str
    axes: tuple[str, ...] = ()

    @classmethod
    def parse(cls, written: str) -> "Variable":
        match = _WITH_AXES.fullmatch(written)
        axes = tuple(axis.strip() for axis in match[2].split(",")) if match else ()
        if axes and (axes.count(SAMPLES) != 1 or axes.count(CHANNELS) > 1):
            raise EmgxError(
                f"'{written}' must have one axis of samples, and one of channels at most"
            )
        return cls(match[1] if match else written, axes)

    def fields_in(self, name: str) -> dict[str, str] | None:
        """The values of the fields in a name, or None if it does not match."""
        if name == self.name:
            return {}
        expression, seen = "", set()
        for at, piece in enumerate(_FIELD.split(self.name.strip("/").replace("/", "."))):
            if at % 2 == 0:
                expression += "[^.]*".join(map(re.escape, piece.split("*")))
            elif piece in seen:
                expression += f"(?P={piece})"
            else:
                # So that {label}_{repetition} splits hand_open_2 at the number.
                value = r"[^\W\d_]*?\d+" if piece == "repetition" else "[^.]+?"
                expression += f"(?P<{piece}>{value})"
                seen.add(piece)
        try:
            match = re.fullmatch(expression, name)
        except re.error:
            raise EmgxError(f"in '{self.name}', a field's name must begin with a letter") from None
        return match.groupdict() if match else None


def variable_fields(variable: str | None) -> list[str]:
    """The fields that a pattern of variables gives to each take."""
    return [name for name in dict.fromkeys(_FIELD.findall(variable or "")) if name != CHANNEL]


def suggested(tree: Tree, names: list[str]) -> list[str]:
    """Values of `variable` for arrays that could each be the signal, the likeliest first."""
    alike = len(names) > 1 and len({min(tree[name].shape) for name in names}) == 1
    # Splits or stages of one set of data are no classes.
    is_one_set = len({"".join(_VERSION.findall(name)) for name in names}) > 1
    pattern = pattern_of(names) if alike and not is_one_set else None
    if pattern is None:
        return names[:4]
    first = tree[names[0]].sides
    if f"{{{CHANNEL}}}" in pattern and len(first) == 2:
        pattern += f"({TRIALS}, {SAMPLES})" if first[0] < first[1] else f"({SAMPLES}, {TRIALS})"
    patterns = [pattern]
    if pattern.count("{") == len(first) == len({tree[name].sides for name in names}) == 1:
        patterns.append(_FIELD.sub(f"{{{CHANNEL}}}", pattern))
    return list(dict.fromkeys([*patterns, *names[:2]]))


def pattern_of(names: list[str]) -> str | None:
    """Words that vary are the label, and numbers the repetition; of two numbers, the second."""
    shared = shared_start(names, "._ -")
    split = [_TOKEN.findall(name.removeprefix(shared)) for name in names]
    if len(set(map(len, split))) > 1:
        return None
    columns = list(zip(*split, strict=True))
    varying = [at for at, values in enumerate(columns) if len(set(values)) > 1]
    numbers = [at for at in varying if all(map(str.isdecimal, columns[at]))][-1:]
    if len(varying) - len(numbers) > 1:
        return None
    fields = {at: "{repetition}" if at in numbers else "{label}" for at in varying}
    pattern = shared + "".join(fields.get(at, values[0]) for at, values in enumerate(columns))
    return _AFTER_CHANNEL.sub(rf"\1{{{CHANNEL}}}", pattern)
