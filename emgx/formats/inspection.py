"""What a file holds, as plain data."""

import math
from typing import Any

import numpy as np

from emgx.core.text import listing
from emgx.core.values import Floats, Recording
from emgx.formats.channels import choose_emg, described
from emgx.formats.columns import LOOKS_LIKE, Column, column_roles
from emgx.formats.vocabulary import Role


def inspect_recording(recording: Recording) -> dict[str, Any]:
    """The content of `emgx inspect --json`. Means and deviations leave gaps out."""
    columns = column_roles(recording)
    emg = choose_emg([recording])
    unused = [
        f"Column {name} is not used as EMG by default ({reason})."
        for name, reason in emg.reasons.items()
        if name in emg.compared
    ]
    infos = map(described, recording.channels, (column.role for column in columns))
    return {
        "format": recording.format,
        "rate": recording.rate,
        "samples": len(recording.signal),
        "events": [event._asdict() for event in recording.events],
        "warnings": [*recording.warnings, *_role_warnings(recording, columns), *unused],
        "channels": [
            {
                "name": recording.channels[index],
                "unit": recording.units[index],
                "is_emg": recording.channels[index] in emg.channels,
                "muscle": info.muscle,
                "side": info.side,
                **_moments(recording.signal[:, index]),
            }
            for index, info in enumerate(infos)
        ],
    }


def _role_warnings(recording: Recording, columns: list[Column]) -> list[str]:
    """A sentence for each role that only the values show, and that the names would hide."""
    found: dict[Role, list[str]] = {}
    for index, column in enumerate(columns):
        if column.role and column.by_values:
            found.setdefault(column.role, []).append(f"{index + 1} ({recording.channels[index]})")
    return [
        f"Column {each[0]} looks like {LOOKS_LIKE[role]}, so it is not used as EMG by default."
        if len(each) == 1
        else f"Columns {listing(each, 4)} look like {LOOKS_LIKE[role]}, so they are not used as "
        "EMG by default."
        for role, each in found.items()
    ]


@np.errstate(all="ignore")
def _moments(channel: Floats) -> dict[str, float | None]:
    present = channel[~np.isnan(channel)]
    values = (float(present.mean()), float(present.std())) if present.size else (math.nan,) * 2
    mean, std = (value if math.isfinite(value) else None for value in values)
    return {"mean": mean, "std": std}
