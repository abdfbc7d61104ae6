"""Writes docs/components.md, and the table of evidence, from the code: `make docs`."""

from pathlib import Path

from emgx.config.catalogue import REGISTRIES, entries
from emgx.report.escaping import for_markdown
from emgx.starter.evidence import TABLE

PAGE = Path(__file__).with_name("components.md")
INIT_PAGE = Path(__file__).with_name("own-recordings.md")
MARK = "<!-- the table of evidence -->"
TOPICS = {
    "files": "for a set of files",
    "label": "for a field as the class",
    "subject": "for a field as the person",
    "repetition": "for a field as the repetition",
    "channel": "for a field as the channel",
    "others": "for the reading as a whole",
}
INTRODUCTION = """\
# Components

Everything that a config can name, as `emgx list KIND` prints it. The page is made from the
code. [Features](features.md) has the features' formulas and sets.
"""


def as_prose(text):
    """Escaped, apart from the code that a docstring puts in backticks."""
    pieces = text.split("`")
    return "`".join(
        piece.replace("|", r"\|") if index % 2 else for_markdown(piece)
        for index, piece in enumerate(pieces)
    )


def option_line(text):
    name, bracket, rest = text.partition(" (")
    return f"**`{name}`** ({as_prose(rest)}" if bracket and name.isidentifier() else as_prose(text)


def page():
    lines = [INTRODUCTION]
    for kind in REGISTRIES:
        lines += [f"## {kind.capitalize()}", "", "| name | what it is | options |", "|---|---|---|"]
        for entry in entries(kind):
            names = ", ".join(f"`{name}`" for name in (entry.name, *entry.aliases))
            options = "<br>".join(map(option_line, entry.options))
            lines.append(f"| {names} | {as_prose(entry.summary)} | {options} |")
        lines.append("")
    return "\n".join(lines)


def with_evidence(text):
    """The page on `emgx init`, with its table of evidence made afresh from the code."""
    lines = []
    for topic, title in TOPICS.items():
        lines += [f"| {title} | points |", "|---|--:|"]
        for row in (row for row in TABLE if row.about == topic):
            reason = as_prose(row.reason.replace("{}", "…"))
            points = [f"{row.points:+g}".replace("-", "−")] * bool(row.points) + ["asks"] * row.asks
            lines.append(f"| {reason} | {', '.join(points)} |")
        lines.append("")
    before, _, after = text.split(MARK)
    return "\n".join([before + MARK, "", *lines, MARK + after])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
    INIT_PAGE.write_text(with_evidence(INIT_PAGE.read_text("utf-8")), encoding="utf-8")
