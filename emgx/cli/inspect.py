"""The command that shows what a file or a data set holds."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from emgx.cli import options, output
from emgx.cli.options import PATH, command
from emgx.core.errors import EmgxError
from emgx.core.text import counted, listing

if TYPE_CHECKING:
    from emgx.starter.survey import Survey

MOST_CHANNELS_SHOWN = 128
_USUAL_PLOT = "emgx-plot.png"

variable_option = click.option(
    "--variable", metavar="NAME", help="Where the signal is in a MAT, HDF5, NumPy or JSON file."
)
binary_option = click.option(
    "--binary", metavar="TYPExN", help="The type and channels of raw samples, as in int16x8."
)


@command("inspect")
@click.argument("file", type=PATH)
@options.rate
@options.as_json
@variable_option
@binary_option
@click.option(
    "--plot", type=PATH, metavar="[OUT]", is_flag=False, flag_value=_USUAL_PLOT,
    help="Draw a file's channels, or a config's trials, to a PNG, PDF or SVG.",
)  # fmt: skip
@options.data
@options.plugins
def inspect(
    file: Path,
    as_json: bool,
    plot: Path | None,
    data: Path | None,
    plugins: tuple[Path, ...],
    **reading: Any,
) -> None:
    """Show what a file holds; for a folder or a config, its subjects, classes and repetitions."""
    if not file.is_dir() and file.suffix.lower() not in (".yaml", ".yml"):
        _inspect_file(file, as_json, plot, reading)
        return
    if plot and file.is_dir():
        raise EmgxError("--plot draws one recording or one config; name a file")
    from emgx.execution.plugins import load_plugins
    from emgx.starter.given import Given
    from emgx.starter.setting_up import survey_of_config, survey_of_folder

    load_plugins(plugins)
    if file.is_dir():
        seen = survey_of_folder(file, Given(**reading))
    elif reading["variable"] or reading["binary"]:
        raise EmgxError("for a config, set dataset.variable or dataset.binary in it")
    else:
        seen = survey_of_config(file, data, reading["rate"])
    if plot:
        from emgx.starter.labels_plot import plot_labels

        caption = plot_labels(file, data, reading["rate"], plot)
        output.tell(f"Drew {plot}. {caption}")
    if as_json:
        output.notices(seen.notices)
        click.echo(json.dumps(seen.as_data(), indent=2))
    else:
        output.notices(seen.notices)
        show_survey(seen)


def show_survey(seen: "Survey", first_lines: Sequence[str] = ()) -> None:
    output.say("\n".join([*first_lines, *seen.summary(), ""]))
    output.table(seen.table())


def _inspect_file(file: Path, as_json: bool, plot: Path | None, reading: dict[str, Any]) -> None:
    from emgx.formats.inspection import inspect_recording
    from emgx.formats.reading import ReadOptions, read_parts

    parts = read_parts(file, ReadOptions(**reading))
    recording = parts[0].recording
    found = inspect_recording(recording)
    if len(parts) > 1:
        found["takes"] = [
            {"name": each.name, "samples": len(each.recording.signal)} for each in parts
        ]
        takes = listing(f"{each['name']} ({each['samples']:,})" for each in found["takes"])
        output.tell(
            f"{len(parts)} takes, of which this shows the first. With their samples: {takes}"
        )
    for message in found["warnings"]:
        output.warning(message)
    if plot:
        from emgx.report.recording_plot import plot_recording

        plot_recording(recording, file, plot)
        output.tell(f"Drew {plot}")
    if as_json:
        click.echo(json.dumps(found, indent=2))
        return

    from emgx.report.table import Table

    timing = "no rate stated (give --rate)"
    if recording.rate:
        timing = f"{recording.rate:g} Hz, {found['samples'] / recording.rate:.4g} s"
    rows = [
        [
            str(number),
            *(channel[key] or "" for key in ("name", "unit")),
            "yes" if channel["is_emg"] else "",
            *(channel[key] or "" for key in ("muscle", "side")),
            *("" if channel[key] is None else f"{channel[key]:.4g}" for key in ("mean", "std")),
        ]
        for number, channel in enumerate(found["channels"][:MOST_CHANNELS_SHOWN], 1)
    ]
    events = [
        f"{each.context} {each.label} at {each.time:.3f} s".strip() for each in recording.events
    ]
    hidden = len(found["channels"]) - len(rows)
    notes = [f"and {counted(hidden, 'more channel')}"] * bool(hidden)
    notes += [f"Events: {listing(events, 8)}"] * bool(events)
    output.table(
        Table(
            f"{file}: {found['format']}, {counted(found['samples'], 'sample')}, {timing}",
            ["#", "Channel", "Unit", "EMG", "Muscle", "Side", "Mean", "SD"],
            rows,
            "\n".join(notes),
            labels=6,
        )
    )


COMMANDS = [inspect]
