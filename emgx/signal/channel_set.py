"""Makes recordings agree in their channels, units and rate."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from emgx.core.errors import EmgxError, SettingError
from emgx.core.notices import Notice
from emgx.core.text import listing, unknown
from emgx.core.units import canonical_unit, volts_per
from emgx.core.values import LabelledRecording, Recording, numbered_channels
from emgx.formats.channels import EmgChoice, choose_emg
from emgx.formats.orientation import TRANSPOSED
from emgx.signal.rates import DRIFT, common_rate, same_rate

_MOST_WITNESSES = 12
_LEFT_OUT = "Channels that do not look like EMG were left out (dataset.channels overrides this)"
_TAKEN = (
    "Channels that are not named as EMG were used, because their signals are like the EMG "
    "(dataset.channels overrides this)"
)


@dataclass(frozen=True)
class ChannelSet:
    """The channels that every recording must supply.

    They were chosen from the recording named `origin`, which had the channels `available` and
    was at `rate`. Where the config names no channels, `reasons` and `compared` are as in
    `EmgChoice`.
    """

    channels: list[str]
    units: list[str]
    origin: str
    available: list[str]
    rate: float | None
    reasons: dict[str, str] = field(default_factory=dict)
    compared: list[str] = field(default_factory=list)

    def agrees_with(self, other: "ChannelSet") -> bool:
        """Whether conforming to one gives the same as conforming to the other."""
        drifts = self.rate != other.rate and same_rate(self.rate, other.rate, DRIFT)
        same_units = [*map(canonical_unit, self.units)] == [*map(canonical_unit, other.units)]
        return self.channels == other.channels and same_units and not drifts


def shared_channels(
    recordings: Sequence[LabelledRecording], wanted: Sequence[int | str] | None
) -> ChannelSet:
    """The channels asked for, or else those that are EMG on the evidence of several recordings."""
    first = recordings[0]
    recording = first.recording
    if wanted is None:
        choice = _default_choice(recordings)
    else:
        indices = [_channel_index(recording, first.name, channel) for channel in wanted]
        if len(set(indices)) < len(indices):
            raise SettingError(f"{list(wanted)} names a channel twice", ("dataset", "channels"))
        choice = EmgChoice([recording.channels[index] for index in indices], {}, [])
    if not choice.channels:
        raise EmgxError(
            f"none of the channels looks like EMG ({listing(recording.channels)}); "
            "name the ones to use in dataset.channels"
        )
    unit_of = dict(zip(recording.channels, recording.units, strict=True))
    return ChannelSet(
        choice.channels,
        [unit_of[name] for name in choice.channels],
        first.name,
        recording.channels,
        common_rate([each.recording.rate for each in recordings]),
        choice.reasons,
        choice.compared,
    )


def channel_sets_to_follow(own: Sequence[ChannelSet | None]) -> list[ChannelSet | None]:
    """For each subject's own channel set, that of the data set if it differs, and else None."""
    chosen = [channel_set for channel_set in own if channel_set]
    if not chosen:
        return [None] * len(own)
    common = _common_set(chosen)
    return [common if each and not each.agrees_with(common) else None for each in own]


def left_out(recording: Recording, chosen: ChannelSet) -> Iterator[Notice]:
    """Name the channels that the default choice leaves out; refuse EMG that it never saw."""
    seen = {name.casefold() for name in chosen.available}
    reasons = dict(chosen.reasons)
    if unseen := [name for name in recording.channels if name.casefold() not in seen]:
        own = choose_emg([recording])
        if extra := [name for name in unseen if name in own.channels]:
            raise EmgxError(
                f"it has the channel {listing(extra)}, which {chosen.origin} lacks; name the "
                "channels that all files share in dataset.channels"
            )
        reasons |= {name: own.reasons[name] for name in unseen}
    for name, reason in reasons.items():
        yield Notice(_LEFT_OUT, f"{name} ({reason})", code="channels_left_out")
    for name in chosen.compared:
        if name in chosen.channels:
            yield Notice(_TAKEN, name, code="channels_like_emg")


def _default_choice(recordings: Sequence[LabelledRecording]) -> EmgChoice:
    return choose_emg([each.recording for each in _witnesses(recordings)])


def _common_set(chosen: Sequence[ChannelSet]) -> ChannelSet:
    """The first subject's set, with each column that only a comparison excluded and another uses.

    An electrode that failed for the first subject is therefore not lost for everyone.
    """
    first = chosen[0]
    unit_of = dict(zip(first.channels, first.units, strict=True))
    for other in chosen[1:]:
        for name, unit in zip(other.channels, other.units, strict=True):
            if name in first.compared:
                unit_of.setdefault(name, unit)
    if len(unit_of) == len(first.channels):
        return first
    channels = [name for name in first.available if name in unit_of]
    reasons = {name: reason for name, reason in first.reasons.items() if name not in unit_of}
    units = [unit_of[name] for name in channels]
    return replace(first, channels=channels, units=units, reasons=reasons)


def _witnesses(recordings: Sequence[LabelledRecording]) -> list[LabelledRecording]:
    """The first, and a few that differ in their labels, spread over the rest."""
    by_labels = {frozenset(trial.label for trial in each.trials): each for each in recordings}
    varied = list(by_labels.values())[:_MOST_WITNESSES]
    spread = recordings[:: max(1, len(recordings) // 4)]
    return list(dict.fromkeys([*spread, *varied]))


def conform(recording: Recording, expected: ChannelSet) -> Recording:
    """The recording with exactly the channel set's channels, in its order and its units.

    A rate that only drifts from the channel set's is replaced by it.
    """
    if recording.rate != expected.rate and same_rate(recording.rate, expected.rate, DRIFT):
        recording = replace(recording, rate=expected.rate)
    if (recording.channels, recording.units) == (expected.channels, expected.units):
        return recording
    indices = [_index_of(channel, recording) for channel in expected.channels]
    found = [index for index in indices if index is not None]
    if len(found) < len(indices):
        raise EmgxError(
            f"it has no channel '{expected.channels[indices.index(None)]}', which "
            f"{expected.origin} has. Its channels are: {listing(recording.channels, 32)}"
        )
    gains = [
        _gain(recording.units[index], unit, channel, expected.origin)
        for index, unit, channel in zip(found, expected.units, expected.channels, strict=True)
    ]
    signal = recording.signal[:, found]
    if any(gain != 1 for gain in gains):
        signal *= np.array(gains)
    return replace(recording, signal=signal, channels=expected.channels, units=expected.units)


def _index_of(name: str, recording: Recording) -> int | None:
    channels = recording.channels
    if name in channels:
        return channels.index(name)
    # A MAT file's matrix and a transposed table have ch1, ch2, … too, whatever else names them.
    numbered = numbered_channels(len(channels))
    if recording.format.startswith(("MAT", TRANSPOSED)) and name in numbered:
        moved = [each for each, own in zip(channels, numbered, strict=True) if each != own]
        if set(numbered).isdisjoint(map(str.casefold, moved)):
            return numbered.index(name)
    alike = [index for index, each in enumerate(channels) if each.casefold() == name.casefold()]
    return alike[0] if len(alike) == 1 else None


def _channel_index(recording: Recording, name: str, channel: int | str) -> int:
    count = len(recording.channels)
    if isinstance(channel, int):
        if 1 <= channel <= count:
            return channel - 1
        problem = f"there is no channel {channel}: {name} has channels 1 to {count}"
    else:
        index = _index_of(channel, recording)
        if index is not None:
            return index
        problem = f"in {name}, {unknown('channel', channel, recording.channels)}"
    raise SettingError(problem, ("dataset", "channels"))


def _gain(unit: str, wanted: str, channel: str, origin: str) -> float:
    # A file that states no unit may well be in the same one; the caller warns about it.
    if canonical_unit(unit) == canonical_unit(wanted) or not unit or not wanted:
        return 1.0
    size, wanted_size = volts_per(unit), volts_per(wanted)
    if size is None or wanted_size is None:
        raise EmgxError(
            f"channel '{channel}' is in {unit}, but in {origin} it is in {wanted}, "
            "and one cannot be converted to the other; export both in one unit"
        )
    return size / wanted_size
