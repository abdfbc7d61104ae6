"""A search's result as a table, a summary and a page."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from emgx.core.errors import EmgxError, writing_to
from emgx.core.notices import Notice, grouped
from emgx.core.text import counted, listing
from emgx.core.values import Array
from emgx.report.table import Table
from emgx.search.query import Muscle, Signal
from emgx.search.search import Found, Hit
from emgx.search.summaries import TRACE_HEIGHT, TRACE_POINTS

_EXAMPLES = 3


def title_of(folder: Path, signal: Signal | None, muscle: Muscle | None) -> str:
    kind = " ".join(filter(None, [muscle.side, muscle.name])) if muscle else "signals"
    like = f" like '{signal.channel.name}' of {signal.path}" if signal else ""
    return f"{kind.capitalize()} in {folder}{like}"


def hit_table(title: str, found: Found) -> Table:
    header = ["#", "Path", "Channel", "Muscle", "From", "Copy of"]
    rows = [
        [str(rank), hit.path, hit.channel, hit.muscle or "", hit.muscle_from or "", _original(hit)]
        + ([] if hit.distance is None else [f"{hit.distance:.3f}"])
        for rank, hit in enumerate(found.hits, 1)
    ]
    compared = any(hit.distance is not None for hit in found.hits)
    cut = f"The first {len(rows):,} of {found.matches:,}; --top shows more."
    note = cut if len(rows) < found.matches else ""
    return Table(title, header + ["Distance"] * compared, rows, note, labels=len(header))


def summary_lines(found: Found) -> list[str]:
    return [
        f"Searched {counted(found.channels, 'channel')} in {counted(found.recordings, 'recording')}"
        f"; read {counted(found.files_read, 'new or changed file')}.",
        *(
            f"Passed over {len(names):,}: {reason}: {listing(names, _EXAMPLES)}"
            for reason, names in _by_topic(found.passed_over).items()
        ),
        *(
            f"Left out {counted(len(names), 'channel')}, {reason}: "
            f"in {listing(dict.fromkeys(names), _EXAMPLES)}"
            for reason, names in _by_topic(found.channels_left_out).items()
        ),
    ]


def check_page_path(path: Path) -> None:
    """Only a page may be replaced, whatever a name or a link suggests."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise EmgxError(f"--html {path}: the page's name must end in .html")
    if path.exists():
        with path.open("rb") as file:
            if not b"<!doctype html".startswith(file.read(14).lower()):
                raise EmgxError(f"--html {path}: it is there already, and is no page; name another")


def write_page(path: Path, title: str, found: Found, signal: Signal | None) -> None:
    from emgx.report.page import Block, Callout, Section, TracedTable, render_page

    blocks: list[Block] = []
    if found.warnings:
        blocks.append(Callout("Warnings", grouped(found.warnings)))
    if signal:
        row = [str(signal.path), signal.channel.name, signal.channel.muscle or ""]
        query = Table("The query", ["Path", "Channel", "Muscle"], [row], labels=3)
        blocks.append(TracedTable(query, [_outline(signal.row["trace"])]))
    table = hit_table("Nearest first" if signal else "By path", found)
    scale = "Each trace spans its whole recording, at its own scale."
    table = replace(table, note=f"{scale} {table.note}")
    outlines = list(map(_outline, found.traces))
    blocks.append(TracedTable(table, outlines) if found.hits else "Nothing was found.")
    sections = [Section("", blocks), Section("What was searched", summary_lines(found))]
    page = render_page("Search of EMG signals", sections, title)
    with writing_to(path, "name another file"):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(page, encoding="utf-8", errors="replace")


def _original(hit: Hit) -> str:
    return "the query" if hit.copy else f"#{hit.copy_of}" if hit.copy_of else ""


def _by_topic(notices: Iterable[Notice]) -> dict[str, list[str]]:
    cases = defaultdict(list)
    for topic, case, _ in sorted(notices):
        cases[topic].append(case)
    return cases


def _outline(trace: Array) -> list[tuple[float, float]]:
    """Along the maxima and back along the minima, in the page's box of 200 × 40."""
    across = np.linspace(0, 200, TRACE_POINTS)
    lows, highs = 20 - 19.0 * trace / TRACE_HEIGHT
    return [*zip(across, highs, strict=True), *zip(across[::-1], lows[::-1], strict=True)]
