"""The events of a walk, and the strides between its foot strikes."""

import re
from itertools import pairwise
from statistics import median_low
from typing import Literal, NamedTuple

from emgx.core.values import Recording

LONGEST_OVER_TYPICAL = 1.7  # a missed strike doubles a stride

_SIDES = {"l": "left", "r": "right"}
_FOOT_EVENT = re.compile(
    r"(?P<before>l|r|left|right)?"
    r"(?:(?P<strike>footstrike|heelstrike|initialcontact|hs|fs|ic)|footoff|toeoff|to|fo)"
    r"(?P<after>l|r|left|right)?"
)


class FootEvent(NamedTuple):
    """`side` is "left", "right", or None where the event does not say."""

    kind: Literal["strike", "off"]
    side: str | None


def foot_event(label: str, context: str = "") -> FootEvent | None:
    """What a label like `LHS`, or a `Foot Off` with its context, means. None for other events."""
    match = _FOOT_EVENT.fullmatch(re.sub(r"[^a-z]", "", label.lower()))
    if not match:
        return None
    side = match["before"] or match["after"] or context.strip().lower()
    return FootEvent("strike" if match["strike"] else "off", _SIDES.get(side[:1]))


def strides(recording: Recording, side: str | None) -> list[tuple[int, int]]:
    """The start and stop sample of each whole stride of the "left" or "right" leg.

    A stride runs from one foot strike to that foot's next. There are none where the side or the
    rate is unknown. A span that hides an unmarked strike is left out.
    """
    if not side or recording.rate is None:
        return []
    strikes = {
        round(event.time * recording.rate)
        for event in recording.events
        if foot_event(event.label, event.context) == ("strike", side)
    }
    spans = list(pairwise(sorted(at for at in strikes if 0 <= at <= len(recording.signal))))
    if not spans:
        return []
    typical = median_low(stop - start for start, stop in spans)
    return [span for span in spans if span[1] - span[0] < LONGEST_OVER_TYPICAL * typical]
