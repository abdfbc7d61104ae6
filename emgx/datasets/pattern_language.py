"""From a pattern, such as `S{subject}/{label}_*.csv`, to regular expressions and fields."""

import re
from collections.abc import Sequence

from emgx.core.errors import EmgxError
from emgx.core.text import composed, unknown
from emgx.datasets.fields import FIELDS, Fields, check_condition_name

ANY_FOLDERS = r"(?:[^/]+/)*"
LAST_STAR = "last__star"

_TOKEN = re.compile(r"(\{[^{}]*\}|\*\*/|\*+)")
_CODED = re.compile(r"(\w+)\*([1-9]\d*)\+([^\W\d]\w*)(?:\+(\d+))?")
_SHAPE = re.compile(r"([1-9]\d*)?([da]?)")
_CHARACTERS = {"d": r"\d", "a": r"[^\W\d_]", "": "[^/]"}
_NUMBER_STARTS = r"(?<!\d)"
# Where two joined fields may part, likeliest first: after a number, before one, anywhere.
_JOINTS = (r"(?<=\d)(?!\d)", r"(?<!\d)(?=\d)", "")
# Numbered repetitions come first, so that `fist_1 old.csv` is no repetition of its own.
_REPETITIONS = (rf"{_NUMBER_STARTS}\d+", r"[^/]+?")


def tidy(pattern: str) -> str:
    return composed(pattern).replace("\\", "/").removeprefix("./")


def field_names(pattern: str, allowed: Sequence[str] | None = None) -> list[str]:
    """The fields and conditions of a pattern, checked. `allowed` shuts out all others."""
    tokens = _TOKEN.split(composed(pattern))
    if any(brace in text for text in tokens[::2] for brace in "{}"):
        raise EmgxError(f"'{pattern}' has a brace without its partner")
    names: list[str] = []
    for token in tokens[1::2]:
        if token.startswith("{"):
            name = _name_and_shape(token)[0]
            names += list(coded.group(1, 3)) if (coded := _CODED.fullmatch(name)) else [name]
    for name in names:
        if allowed is not None and name not in allowed:
            raise EmgxError(unknown("field", name, allowed))
        if name not in FIELDS:
            check_condition_name(name)
    return list(dict.fromkeys(names))


def expressions(pattern: str) -> tuple[str, ...]:
    """The readings of a pattern, strictest first."""
    tokens = _TOKEN.split(tidy(pattern))
    readings = (_expression(tokens, each, joint) for each in _REPETITIONS for joint in _JOINTS)
    return tuple(dict.fromkeys(readings))


def fields_of(match: re.Match[str]) -> Fields:
    fields = {}
    for group, text in match.groupdict().items():
        match group.split("__"):
            case [name] if text:
                fields[name] = text
            case [slow, step, fast, first]:
                high, low = divmod(int(text) - int(first), int(step))
                fields |= {slow: str(high), fast: str(low)}
    return fields


def filled(pattern: str, fields: Fields, star: str) -> str:
    """A pattern with the values put in. A field that has none becomes `*`."""

    def value(token: re.Match[str]) -> str:
        return star if token[0][0] == "*" else fields.get(_name_and_shape(token[0])[0], "*")

    return _TOKEN.sub(value, tidy(pattern))


def _name_and_shape(token: str) -> tuple[str, str]:
    name, _, shape = token[1:-1].partition(":")
    return re.sub(r"\s*([*+])\s*", r"\1", name.strip().casefold()), shape.strip()


def _expression(tokens: list[str], repetition: str, joint: str) -> str:
    named = {at: _name_and_shape(token) for at, token in enumerate(tokens) if token[:1] == "{"}
    places = {name: [at for at in named if named[at][0] == name] for name, _ in named.values()}
    free = {at for at, (name, shape) in named.items() if not shape and name != "repetition"}
    last_star = max((at for at, token in enumerate(tokens) if token == "*"), default=None)
    parts = []
    for at, token in enumerate(tokens):
        if at % 2 == 0:
            parts.append(joint if not token and {at - 1, at + 1} <= free else re.escape(token))
        elif token == "**/":
            parts.append(ANY_FOLDERS)
        elif at not in named:
            parts.append(f"(?P<{LAST_STAR}>[^/]*?)" if at == last_star else "[^/]*?")
        else:
            name, shape = named[at]
            # A label takes the spare separators, as in `wrist_flexion`, unless a * follows it.
            greedy = name == "label" and "*" not in "".join(tokens[at:]).partition("/")[0]
            usual = repetition if name == "repetition" else "[^/]+" if greedy else "[^/]+?"
            parts.append(_group(name, shape, usual, places[name].index(at), len(places[name])))
    return "".join(parts)


def _group(name: str, shape: str, usual: str, occurrence: int, occurrences: int) -> str:
    body = _shaped(shape) if shape else usual
    if coded := _CODED.fullmatch(name):
        name = "__".join(coded.groups("0"))
        body = body if shape else _REPETITIONS[0]
    bare = f"{name.replace('__', '_')}__bare"
    if occurrence:
        return f"0*(?P={bare})"
    if occurrences == 1:
        return f"(?P<{name}>{body})"
    if shape not in ("", "d"):
        return f"(?P<{name}>(?P<{bare}>{body}))"
    # Leading zeros stay out of the comparison, so that `S01/S1_fist.csv` agrees with itself.
    return f"(?P<{name}>0*(?P<{bare}>{body.removeprefix(_NUMBER_STARTS)}))"


def _shaped(shape: str) -> str:
    if shape == "**":
        return r"[^/]+(?:/[^/]+)*?"
    if "|" in shape:
        return "|".join(re.escape(word.strip()) for word in shape.split("|"))
    if not (match := _SHAPE.fullmatch(shape)):
        raise EmgxError(
            f"unknown shape ':{shape}'. Allowed: d (digits), a (letters), a width as in 2d, 3a "
            "or 3, ** (folders), or words as in fist|open."
        )
    width, kind = match.groups()
    return _CHARACTERS[kind] + (f"{{{width}}}" if width else "+")
