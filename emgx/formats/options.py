"""How to read a file: the keys of a config's dataset section, as one value."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, cast

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from emgx.core.errors import EmgxError
from emgx.core.units import as_list, parse_hertz
from emgx.formats.errors import MAX_CHANNELS

# Time stamps from a computer's clock stray by a percent or so. 1,000 and 1,024 Hz stay apart.
DRIFT = 0.02

_COLUMN_FIELDS = ("label", "repetition", "subject", "session")
_TYPE = re.compile(r"(u?int(?:8|16|24|32|64)|float(?:32|64))_?(be|le)?")
_WRITTEN = re.compile(r"\s*(\S+?)\s*[x×,:]\s*(\d+)\s*")


def _checked_type(name: str) -> str:
    if not _TYPE.fullmatch(name := name.strip().lower()):
        raise EmgxError(
            f"found {name!r}; write int8, int16, int24, int32 or int64, the same with uint, "
            "float32 or float64, and add 'be' for big-endian, as in int16be"
        )
    return name


class Binary(BaseModel):
    """A value for each channel in turn, sample after sample, behind `header_bytes` to skip."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    dtype: Annotated[str, AfterValidator(_checked_type)]
    channels: Annotated[int, Field(ge=1, le=MAX_CHANNELS)]
    header_bytes: Annotated[int, Field(ge=0)] = 0

    def __str__(self) -> str:
        return f"{self.dtype}x{self.channels}"


def parse_binary(written: Binary | Mapping[str, object] | str) -> Binary:
    """From `int16x8`, or from the keys of a config."""
    if isinstance(written, str):
        if not (match := _WRITTEN.fullmatch(written)):
            raise EmgxError(f"found {written!r}; write the type and the channels, as in int16x8")
        written = {"dtype": match[1], "channels": match[2]}
    try:
        return Binary.model_validate(written)
    except ValidationError as error:
        first = error.errors()[0]
        key = ".".join(map(str, ("binary", *first["loc"])))
        raise EmgxError(f"{key}: {first['msg'].removeprefix('Value error, ')}") from None


@dataclass(frozen=True, init=False)
class ReadOptions:
    """What the user states about a file.

    `rate` is for a file that states none. It may differ from a stated rate by `rate_tolerance`.
    `variable` says where in a container the signal is, and `binary` how raw samples are stored.
    `transposed` says that each stored row is a channel.
    `columns` and `targets` are taken out of the signal. Each goes by name, or by number from 1.
    """

    rate: float | None
    variable: str | None
    binary: Binary | None
    transposed: bool
    columns: tuple[str | int, ...]
    targets: tuple[str | int, ...]
    rate_tolerance: float

    def __init__(
        self,
        rate: float | str | None = None,
        variable: str | None = None,
        binary: Binary | Mapping[str, object] | str | None = None,
        transposed: bool = False,
        columns: Sequence[str | int] = (),
        targets: Sequence[str | int] = (),
        rate_tolerance: float = DRIFT,
    ) -> None:
        """Each option may be spelt as in a config. Equal options give equal, hashable values."""
        vars(self).update(
            rate=None if rate is None else parse_hertz(rate),
            variable=variable,
            binary=None if binary is None else parse_binary(binary),
            transposed=transposed,
            columns=tuple(columns),
            targets=tuple(targets),
            rate_tolerance=rate_tolerance,
        )

    @classmethod
    def of_loader(cls, keys: Mapping[str, Any]) -> "ReadOptions":
        """From a loader's options, as a config or a stored model holds them."""
        return cls(
            keys.get("rate"),
            keys.get("variable"),
            keys.get("binary"),
            bool(keys.get("transposed")),
            list(field_columns(keys).values()),
            cast(list[str | int], as_list(keys.get("targets") or [])),
        )


def field_columns(keys: Mapping[str, Any]) -> dict[str, str | int]:
    """The column that a loader's options name for each field, such as the label.

    With `labels`, the label column is in a table beside the recording, so it is left out.
    """
    fields = _COLUMN_FIELDS[1:] if keys.get("labels") else _COLUMN_FIELDS
    columns = {field: keys.get(f"{field}_column") for field in fields}
    return {field: column for field, column in columns.items() if column is not None}
