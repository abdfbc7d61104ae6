"""Biometrics DataLOG and DataLINK."""

import re

from emgx.formats.registry import text_vendor
from emgx.formats.text.headers import TITLE_LINES, header_number
from emgx.formats.text.layout import Layout
from emgx.formats.text.source import Source


@text_vendor()
def biometrics(source: Source) -> Layout | None:
    if source.find(r"Channel \w+: '", TITLE_LINES) is None:
        return None
    described = re.compile(r"Channel \w+: '(.*)', (\d{1,15}) values, engineering units: ([^,]*)")
    lines = [at for at, text in enumerate(source.head) if re.match(r'"?(Channel|Digital)', text)]
    found = [described.search(source.head[at]) for at in lines]
    if not any(found):
        return None
    layout = Layout.headed("Biometrics", lines[-1] + 1, [m[1] if m else "Events" for m in found])
    layout.take_units([match[3] if match else "" for match in found])
    # Slower channels were stretched to the fastest, and run on a little beyond its end.
    layout.declared_samples = max(int(match[2]) for match in found if match)
    layout.padded = True
    for at in lines:
        if match := re.search(r" to (\S+) samples per second", source.head[at]):
            layout.rate = header_number(source, at, match[1])
    return layout
