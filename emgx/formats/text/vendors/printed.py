"""What a home-made logger prints: Arduino's `name:value` pairs, and a Python list in one cell."""

import re
from dataclasses import replace

from emgx.core.notices import Message
from emgx.formats.dialect import Dialect
from emgx.formats.registry import text_vendor
from emgx.formats.text.layout import Layout, plain_layout
from emgx.formats.text.source import Source

_NAME = re.compile(r"([^\W\d][\w ]*?) *[:=] *(?=[-+.\d])")
_PAIRS = re.compile(rf"(?:{_NAME.pattern}[-+.\deE]+(?:[,;\t ]+|\r|$))+\r?")
_LIST = re.compile(r'"[\[(] *([-+.\deE]+(?:, *[-+.\deE]+)+) *[\])]"')


@text_vendor()
def serial_plotter(source: Source) -> Layout | None:
    if len(source.sample) < 4 or not all(map(_PAIRS.fullmatch, source.sample[1:])):
        return None
    names = _NAME.findall(source.sample[1])
    if any(_NAME.findall(line) != names for line in source.sample[1:]):
        return None
    lines = source.text.split("\n")
    first = next(at for at, line in enumerate(lines) if _NAME.findall(line) == names)
    for at, line in enumerate(lines[first:], first):
        if (found := _NAME.findall(line)) != names[: len(found)]:
            raise source.error(at, f"the values are not named {', '.join(names)}, as the rest are.")
    rows = (re.sub(r"[,;\t ]+", ";", _NAME.sub("", line.strip())) for line in lines[first:])
    layout = Layout.headed("text", first, names)
    if any(_NAME.search(line) for line in lines[:first]):
        layout.warnings.append(
            Message(
                "broken_row", "The first line names other values than the rest, and is left out."
            )
        )
    layout.source = source.with_text("\n" * first + "\n".join(rows))
    return layout


@text_vendor()
def list_in_a_cell(source: Source) -> Layout | None:
    """Under the heading `emg`, the list's values become emg_1, emg_2 and so on."""
    if not _LIST.search("".join(source.head[1:2])):
        return None
    separator = max(",;\t", key=_LIST.sub("", source.head[0]).count)
    text = _LIST.sub(lambda found: re.sub(", *", separator, found[1]), source.text)
    spread = source.with_text(text)
    headings, cells = map(Dialect(separator).split, source.head[:2])
    if len(headings) != len(cells) or _LIST.search(source.head[0]):
        return replace(plain_layout(spread), source=spread)
    names: list[str] = []
    for heading, cell in zip(headings, cells, strict=True):
        count = cell.count(",") + 1 if _LIST.fullmatch(f'"{cell}"') else 0
        names += [f"{heading}_{number + 1}" for number in range(count)] or [heading]
    return replace(Layout.headed("text", 1, names), source=spread)
