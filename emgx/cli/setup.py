"""The commands that get a user started."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from emgx.cli import options, output
from emgx.cli.inspect import binary_option, show_survey, variable_option
from emgx.cli.options import PATH, command
from emgx.core.errors import EmgxError
from emgx.core.text import counted

if TYPE_CHECKING:
    from emgx.starter.choosing import Question


def _names(context: click.Context, parameter: click.Parameter, value: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, value.split(","))))


def _pairs(
    context: click.Context, parameter: click.Parameter, values: tuple[str, ...]
) -> tuple[tuple[str, str], ...]:
    pairs = tuple((old, new) for old, _, new in (value.partition("=") for value in values))
    if not all(map(all, pairs)):
        raise click.BadParameter("write the two names with = between them, as in fsit=fist")
    return pairs


@command("init")
@click.argument("folder", type=PATH, required=False)
@click.option("--out", type=PATH, metavar="FILE", help="Default: config.yaml.")
@options.rate
@click.option(
    "--pattern", "patterns", multiple=True, metavar="TEXT",
    help="The files' names, as in 'S{subject}/{label}_{repetition}.csv'.",
)  # fmt: skip
@click.option("--label-column", metavar="NAME", help="The column of labels: its name or number.")
@click.option("--phases", is_flag=True, help="The classes are stance and swing, by the events.")
@click.option("--rest", metavar="LABEL", help="The class that is rest.")
@click.option(
    "--targets", metavar="A,B", default="", callback=_names,
    help="Columns or variables to predict, in place of classes.",
)  # fmt: skip
@variable_option
@binary_option
@click.option("--transposed", is_flag=True, help="Each row of a file is a channel.")
@click.option(
    "--rename", "renamed", multiple=True, metavar="OLD=NEW", callback=_pairs,
    help="Give a class in the files' names another name.",
)  # fmt: skip
@click.option("--database", type=int, metavar="N", help="Which Ninapro database the files are of.")
@click.option(
    "--manifest", is_flag=True, help="Write manifest.csv, a table of the files to fill in."
)
def init(folder: Path | None, out: Path | None, manifest: bool, **flags: Any) -> None:
    """Write a config for the recordings in FOLDER, or for simulated data.

    Where the folder can be read in more than one way, it asks.
    """
    from emgx.starter import config_text, setting_up
    from emgx.starter.given import Given

    given, usual = Given(**flags), "manifest.csv" if manifest else "config.yaml"
    out = (out or Path()) / usual if out is None or out.is_dir() else out
    setting_up.refuse_existing(out)
    if given.phases and (given.label_column is not None or given.targets):
        raise EmgxError("--phases gives the classes; leave out --label-column and --targets")
    if folder is None:
        if manifest or given != Given(rate=given.rate):
            raise EmgxError("name the folder of recordings: emgx init FOLDER")
        setting_up.write_new(out, config_text.simulated_config(given.rate))
        output.say(f"Wrote {out}, for simulated data. Next: emgx run {out}")
    elif manifest:
        rows = counted(setting_up.write_manifest(folder, given, out), "row")
        output.say(f"Wrote {out}, with {rows}. Fill in subject and label. Next: emgx init {out}")
    else:
        at_terminal = sys.stdin.isatty() and sys.stdout.isatty()
        found = setting_up.set_up(folder, given, out, _ask if at_terminal else None)
        output.notices(found.notices)
        show_survey(
            found.plan.seen, [*found.reasons, *[""] * bool(found.reasons), *found.plan.choices]
        )
        if found.plan.finding:
            output.say(f"\n{found.plan.finding}\nTo see the trials: emgx inspect {out} --plot")
        if found.offers:
            output.say(f"\n{found.offers}")
        output.say(f"\nWrote {out}, for {folder}. Next: emgx run {out}")


def _ask(question: "Question") -> int:
    output.say(f"\n{question.text}")
    for number, option in enumerate(question.options, 1):
        output.say(f"  {number}) {option}")
    try:
        return int(click.prompt("Number", type=click.IntRange(1, len(question.options)))) - 1
    except click.Abort:
        raise EmgxError("no answer was given, so nothing was written") from None


@command("list")
@click.argument("kind", required=False)
@options.plugins
def list_components(kind: str | None, plugins: tuple[Path, ...]) -> None:
    """Show the components that a config can name; for one KIND, with their options."""
    from emgx.config.catalogue import entries, kinds
    from emgx.execution.plugins import load_plugins

    load_plugins(plugins)
    if kind is None:
        for each in kinds():
            output.say(f"{each}: {', '.join(entry.name for entry in entries(each))}\n")
        output.say("For what each does, and its options: emgx list KIND")
        return
    for entry in entries(kind):
        also = f" (also {', '.join(entry.aliases)})" if entry.aliases else ""
        output.say(f"{entry.name}{also}\n    {entry.summary}")
        for line in entry.options:
            output.say(f"    - {line}")


@command("fetch")
@click.argument("name")
@options.data
@click.option("--subjects", metavar="1,2", help="Only these subjects.")
def fetch(name: str, data: Path | None, subjects: str | None) -> None:
    """Download a public data set. `emgx list datasets` names them."""
    from emgx.datasets.download.fetch import fetch as download
    from emgx.datasets.download.public import PUBLIC_DATA
    from emgx.datasets.settings import data_folders

    with output.progress_bar() as progress:
        folder = download(
            name,
            data_folders(data)[0],
            subjects=subjects.replace(",", " ").split() if subjects else None,
            progress=lambda done, total: progress("Downloading", done, total),
        )
    output.say(f"{name} is in {folder}\nPlease cite: {PUBLIC_DATA[name.lower()].citation}")


COMMANDS = [init, list_components, fetch]
