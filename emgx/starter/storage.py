"""The ways to read files that do not plainly say where their samples are."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from emgx.core.errors import EmgxError
from emgx.core.notices import as_message
from emgx.formats.binary.raw import guess_binary
from emgx.formats.containers.tree import Tree
from emgx.formats.errors import NeedsLayout, UnclearSignal
from emgx.formats.reading import Part, ReadOptions, contents
from emgx.formats.vocabulary import role_in_name
from emgx.starter.names import template_of
from emgx.starter.words import words_in

_FEWEST_SAMPLES = 50
_WIDE = "wide_table"


def other_ways_to_read(outcomes: Mapping[Path, list[Part] | EmgxError]) -> Iterator[ReadOptions]:
    """`outcomes` has what came of reading each file of one suffix with no options."""
    raw = [path for path, outcome in outcomes.items() if isinstance(outcome, NeedsLayout)]
    if raw and (layout := guess_binary(raw)):
        yield ReadOptions(binary=layout)
    if 2 * sum(map(_is_wide, outcomes.values())) > len(outcomes):
        yield ReadOptions(transposed=True)
    unclear = {path: each for path, each in outcomes.items() if isinstance(each, UnclearSignal)}
    for path, error in list(unclear.items())[:1]:
        with suppress(EmgxError):
            tree = contents(path)
            variables = [*_named_by_class(tree), *_axes_of_classes(tree), *error.suggestions]
            yield from (ReadOptions(variable=variable) for variable in variables)


def _is_wide(outcome: list[Part] | EmgxError) -> bool:
    if isinstance(outcome, EmgxError):
        return outcome.code == _WIDE
    return any(as_message(each).code == _WIDE for each in outcome[0].recording.warnings)


def _named_by_class(tree: Tree) -> Iterator[str]:
    """The pattern of variables such as S1.fist_1, if each part of their names shows its role."""
    names = [
        name
        for name, entry in tree.items()
        if entry.kind == "numbers" and entry.count >= _FEWEST_SAMPLES and not entry.in_table
    ]
    if len(names) < 2:
        return
    template = template_of([name.replace(".", "/") + ".x" for name in names])
    pieces, roles = [texts[0] for texts in template.pieces[:-1]], []
    for field in template.fields:
        roles.append(field.announced or ("repetition" if field.is_number else "label"))
        pieces[field.span.start] = f"{{{roles[-1]}}}"
    if "label" in roles and "channel" not in roles and len(set(roles)) == len(roles):
        yield "".join(pieces).replace("/", ".")


def _axes_of_classes(tree: Tree) -> Iterator[str]:
    """For an array of trials that has an axis as long as the list of class names beside it."""
    counts = {
        entry.count
        for name, entry in tree.items()
        if entry.kind == "text" and "label" in map(role_in_name, words_in(name))
    }
    for name, entry in tree.items():
        sides = entry.sides if entry.kind == "numbers" else ()
        if len(sides) == len(set(sides)) == 3 and len(counts.intersection(sides)) == 1:
            axes = (
                "{label}" if side in counts else "samples" if side == max(sides) else "{repetition}"
                for side in sides
            )
            yield f"{name}({', '.join(axes)})"
