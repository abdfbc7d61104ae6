"""OpenSignals, for BITalino and biosignalsplux."""

import json
import re

from emgx.formats.errors import library_errors
from emgx.formats.registry import text_vendor
from emgx.formats.text.headers import TITLE_LINES
from emgx.formats.text.layout import Layout
from emgx.formats.text.source import Source


@text_vendor()
def opensignals(source: Source) -> Layout | None:
    line = source.find("# OpenSignals Text File Format", TITLE_LINES)
    if line is None:
        return None
    with library_errors(source.path, "OpenSignals text"):
        described = json.loads(source.head[line + 1].strip("#\t\r "))
        devices = sorted(described.values(), key=lambda device: device.get("position", 0))
        headings, names = [], []
        for device in devices:
            columns = [str(column) for column in device["column"]]
            analog = columns[len(columns) - len(device["sensor"]) :]
            sensors = dict(zip(analog, device["sensor"], strict=True))
            headings += columns
            names += [f"{c} {sensors.get(c, 'RAW')}".removesuffix(" RAW") for c in columns]
        [rate] = {float(device["sampling rate"]) for device in devices}
    layout = Layout("OpenSignals", line + 2, headings, names, [""] * len(names), rate)
    layout.mark("counter", [index for index, name in enumerate(names) if name == "nSeq"])
    digital = (index for index, name in enumerate(names) if re.fullmatch(r"D?[IO]\d?", name))
    layout.mark("other", digital)
    return layout
