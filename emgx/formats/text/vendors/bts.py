"""BTS `.emt` tracks."""

from emgx.formats.registry import text_vendor
from emgx.formats.text.headers import TITLE_LINES, header_count, header_field
from emgx.formats.text.layout import Layout, plain_layout
from emgx.formats.text.source import Source


@text_vendor()
def bts(source: Source) -> Layout | None:
    if source.find("BTS ASCII format", TITLE_LINES) is None:
        return None
    layout = plain_layout(source)
    layout.format = "BTS"
    layout.declared_samples = header_count(source, "Frames", layout.first_line)
    unit = header_field(source, "Measure unit", layout.first_line)
    layout.take_units([{"Time": "s", "Frame": ""}.get(name, unit) for name in layout.names])
    layout.mark("counter", [index for index, name in enumerate(layout.names) if name == "Frame"])
    return layout
