"""A search of a folder: the channels that answer it, and an account of all that was left out."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from emgx.core.notices import Notice
from emgx.core.text import listing
from emgx.core.values import Array
from emgx.search.copies import first_copies, same_waveform
from emgx.search.index import Indexed, Reader, all_rows, refreshed
from emgx.search.query import Muscle, Signal
from emgx.search.recognition import Opinion, recognised
from emgx.search.signature import distances, has_every_band
from emgx.search.summaries import FLAT, NO_RATE, Channel
from emgx.search.walk import walk

_RECOGNITION_CAVEAT = "A muscle from the model is a guess, and a poor one for a new person."


class Hit(NamedTuple):
    """`muscle_from` is "label" or "model". `copy` says that this is the query's own waveform.

    `copy_of` is the rank, from 1, of the first hit with the same waveform, if that is another.
    """

    path: str
    channel: str
    muscle: str | None
    distance: float | None
    side: str | None
    muscle_from: str | None
    copy: bool
    copy_of: int | None
    rate: float | None
    seconds: float | None


@dataclass(frozen=True)
class Found:
    """`traces` has one for each hit. `matches` counts the hits before they were cut to the top."""

    hits: list[Hit]
    traces: Array
    matches: int
    recordings: int
    channels: int
    files_read: int
    passed_over: list[Notice]
    channels_left_out: list[Notice]
    warnings: list[Notice]


class _Candidate(NamedTuple):
    file: str
    channel: Channel
    muscle: str | None
    row: int


def search(
    reader: Reader,
    signal: Signal | None,
    muscle: Muscle | None,
    *,
    top: int | None,
    model: Path | None = None,
    plugins: Sequence[Path] = (),
) -> Found:
    """Nearest first, and copies before all others; with no signal, in the order of the files."""
    stamps, passed_over = walk(reader.root)
    files, files_read = refreshed(reader, stamps)
    opinions: dict[str, Opinion] = {}
    warnings = []
    if model:
        classes, opinions = recognised(reader, files, model, plugins)
        warnings = [
            Notice(text, name, code="recognition")
            for name in sorted(opinions)
            for text in opinions[name].warnings
        ]
        warnings.append(Notice(_RECOGNITION_CAVEAT, code="recognition_caveat"))
        if muscle and not any(map(muscle.covers, classes)):
            warnings.append(
                Notice(
                    f"The model does not know the {muscle.name}",
                    listing(classes),
                    code="unknown_muscle",
                )
            )
    for name, (_, summary) in files.items():
        if summary.problem or (signal and summary.rate is None):
            passed_over.append(Notice(summary.problem or NO_RATE, name, code="passed_over"))

    usable, left_out = _usable_channels(reader.root, files, opinions, signal)
    matching = [
        each for each in usable if not muscle or muscle.covers(each.muscle, each.channel.side)
    ]
    if muscle:
        reason = (
            "of unknown muscle" if model else "with no muscle in the label (--model names them)"
        )
        left_out += [
            Notice(reason, each.file, code="unnamed_muscle") for each in usable if not each.muscle
        ]
    rows = all_rows([summary for _, summary in files.values()])[[each.row for each in matching]]
    hits, order = _ranked(reader.root, files, matching, rows, signal, top)
    if signal and not has_every_band(min([signal.rate, *(hit.rate or 0 for hit in hits)])):
        warnings.append(
            Notice(
                "A signal sampled below about 950 Hz is compared on its lower frequencies only.",
                code="low_rate",
            )
        )
    return Found(
        hits=hits,
        traces=rows["trace"][order],
        matches=len(matching),
        recordings=len({each.file for each in usable}),
        channels=len(usable),
        files_read=files_read,
        passed_over=passed_over,
        channels_left_out=left_out,
        warnings=warnings,
    )


def _usable_channels(
    root: Path, files: dict[str, Indexed], opinions: dict[str, Opinion], signal: Signal | None
) -> tuple[list[_Candidate], list[Notice]]:
    """A listing by muscle compares nothing, so it leaves out only the flat channels."""
    own_files = _names_of(signal.path, root, files) if signal else set()
    usable, left_out, first_row = [], [], 0
    for name, (_, summary) in files.items():
        guessed = opinions[name].muscles if name in opinions else {}
        for row, channel in enumerate(summary.channels, first_row):
            if signal and name in own_files and channel.name == signal.channel.name:
                continue
            if not channel.problem or not (signal or channel.problem == FLAT):
                muscle = channel.muscle or guessed.get(channel.name)
                usable.append(_Candidate(name, channel, muscle, row))
            elif channel.problem != NO_RATE:  # which is counted by the file
                left_out.append(Notice(channel.problem, name, code="channel_left_out"))
        first_row += len(summary.channels)
    return usable, left_out


def _names_of(path: Path, root: Path, files: dict[str, Indexed]) -> set[str]:
    """The file's own names in the folder, by whatever link or spelling it was given."""
    status, names = path.stat(), set()
    for name, (stamp, _) in files.items():
        with suppress(OSError):
            if (not stamp or stamp[:2] == [status.st_size, status.st_mtime_ns]) and (
                os.path.samestat(status, (root / name).stat())
            ):
                names.add(name)
    return names


def _ranked(
    root: Path,
    files: dict[str, Indexed],
    candidates: list[_Candidate],
    rows: Array,
    signal: Signal | None,
    top: int | None,
) -> tuple[list[Hit], Array]:
    """The hits, and where each is among the candidates."""
    apart, same = np.zeros(len(rows)), np.zeros(len(rows), dtype=bool)
    if signal:
        apart = distances(signal.row["signature"], rows["signature"])
        same = same_waveform(np.array([signal.row]), rows)[0]
    order = np.lexsort((apart, ~same))[:top]
    apart[same] = 0  # what is left between copies is the doing of a resampler
    hits = []
    for rank, (at, first) in enumerate(zip(order, first_copies(rows[order]), strict=True)):
        name, channel, muscle, _ = candidates[at]
        hits.append(
            Hit(
                path=str(root / name),
                channel=channel.name,
                muscle=muscle,
                distance=round(float(apart[at]), 4) if signal else None,
                side=channel.side,
                muscle_from=muscle and ("label" if channel.muscle else "model"),
                copy=bool(same[at]),
                copy_of=first + 1 if first < rank else None,
                rate=files[name].summary.rate,
                seconds=round(float(rows["seconds"][at]), 3) or None,
            )
        )
    return hits, order
