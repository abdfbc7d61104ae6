"""A table of text and numbers with a header, such as a file of ready features."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from emgx.core.errors import EmgxError
from emgx.formats.errors import opening
from emgx.formats.headings import distinct
from emgx.formats.text.body import Body, as_written, read_body, shows_codes
from emgx.formats.text.layout import plain_layout
from emgx.formats.text.source import Source, load_text, refuse_endless_rows

if TYPE_CHECKING:
    import pandas as pd

_FEWEST_MEASUREMENTS = 10


def read_frame(path: Path | str, marks: Collection[int | str] = ()) -> pd.DataFrame:
    """A column of plain numbers is numeric, with NaN in a gap. Any other stays as written.

    `marks` are the columns of labels, by name or by number from 1.
    """
    import pandas as pd

    path = Path(path)
    with opening(path):
        refuse_endless_rows(path)
        source = Source.of(path, load_text(path))
        layout = plain_layout(source)
        if not any(layout.headings):
            raise EmgxError(f"{path} has no header. Add a first row that names each column.")
        body = read_body(source, layout)
    filled = body.filled_rows()
    folded = {str(mark).casefold() for mark in marks}
    columns = {}
    for index, name in enumerate(distinct(layout.headings)):
        _check_not_damaged(source, body, index, name)
        is_mark = name.casefold() in folded or index + 1 in marks
        whole = body.numbers[:, index]
        if is_mark or index in body.words or shows_codes(source, body, index):
            whole = as_written(source, body, index)
        values = whole[filled]
        if values.dtype.kind == "f" and (abs(values) < 2**53).all() and (values % 1 == 0).all():
            values = values.astype("int64")
        if (
            layout.headings[index]
            or index in body.words
            or not np.isnan(body.numbers[:, index]).all()
        ):
            columns[name] = values
    return pd.DataFrame(columns)


def _check_not_damaged(source: Source, body: Body, index: int, name: str) -> None:
    """Many different fractions are measurements, so a word among them is no label."""
    if index not in body.words:
        return
    numbers = body.numbers[:, index]
    numbers = numbers[np.isfinite(numbers)]
    if len(np.unique(numbers[(numbers % 1 > 0) | (numbers < 0)])) >= _FEWEST_MEASUREMENTS:
        row, cell = next(iter(body.words[index].items()))
        raise source.error(
            int(body.lines[row]),
            f"found {cell[:40]!r} among the numbers of '{name}'. Correct it, or empty it.",
        )
