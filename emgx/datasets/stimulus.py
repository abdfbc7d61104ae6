"""The two label vectors of Ninapro's and RIC's MAT files."""

from pathlib import Path
from typing import Literal

from emgx.formats.reading import contents

Stimulus = Literal["restimulus", "stimulus"]


def choose_stimulus(path: Path, wanted: Stimulus | None) -> Stimulus:
    """The vector asked for; else the corrected onsets where the file has them; else the cue."""
    if wanted:
        return wanted
    corrected = contents(path).get("restimulus")
    return "restimulus" if corrected and corrected.count else "stimulus"
