"""Which channels are EMG, and of which muscle and side."""

from collections.abc import Sequence
from typing import NamedTuple

from emgx.core.values import Recording
from emgx.formats.column_names import role_of_name
from emgx.formats.columns import LOOKS_LIKE, Column, column_roles, emg_among, shared_roles
from emgx.formats.electrodes import NOT_NAMED, unlike_electrodes
from emgx.formats.headings import name_and_unit
from emgx.formats.muscles import Side, muscles_and_side
from emgx.formats.vocabulary import Role, words_of


class EmgChoice(NamedTuple):
    """The names of the EMG `channels`, and in `reasons`, why each other column is left out.

    `compared` has the columns that were taken or left out only by comparison with the others.
    """

    channels: list[str]
    reasons: dict[str, str]
    compared: list[str]


class ChannelInfo(NamedTuple):
    """None means that nothing tells."""

    is_emg: bool | None
    muscle: str | None
    side: Side | None


def describe_channel(name: str, unit: str = "") -> ChannelInfo:
    """What one label and its unit say."""
    return described(name, role_of_name(name, unit))


def describe_channels(recording: Recording) -> list[ChannelInfo]:
    """As `describe_channel`, with the file's word, the values and the other channels as well."""
    roles = (column.role for column in column_roles(recording))
    return list(map(described, recording.channels, roles))


def choose_emg(recordings: Sequence[Recording]) -> EmgChoice:
    """Which columns of the first recording are EMG, on the evidence of a few of one data set."""
    names, roles = recordings[0].channels, shared_roles(recordings)
    columns = {name: roles[name] for name in names}
    signals = {name: each.role for name, each in columns.items() if each.role in ("emg", None)}
    unlike = unlike_electrodes(recordings, signals)
    channels = [name for name in signals if name not in unlike]
    reasons = {
        name: unlike.get(name) or _reason(columns[name]) for name in names if name not in channels
    }
    by_roles = {names[index] for index in emg_among(columns.values())}
    compared = [
        name
        for name in signals
        if (unlike[name] != NOT_NAMED if name in unlike else name not in by_roles)
    ]
    return EmgChoice(channels, reasons, compared)


def emg_channels(recording: Recording) -> list[int]:
    """The indices of the EMG channels, going by this recording alone."""
    chosen = set(choose_emg([recording]).channels)
    return [index for index, name in enumerate(recording.channels) if name in chosen]


def described(name: str, role: Role | None) -> ChannelInfo:
    """For a channel whose role is known."""
    muscles, side = muscles_and_side(words_of(name_and_unit(name)[0]))
    muscle = next(iter(muscles)) if role == "emg" and len(muscles) == 1 else ""
    return ChannelInfo(None if role is None else role == "emg", muscle or None, side)


def _reason(column: Column) -> str:
    assert column.role is not None
    return f"{'looks like' if column.by_values else 'marked as'} {LOOKS_LIKE[column.role]}"
