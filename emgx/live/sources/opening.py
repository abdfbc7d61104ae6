"""From what follows --source to a source."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from emgx.core.errors import EmgxError
from emgx.core.values import Recording
from emgx.formats.reading import ReadOptions, read_parts
from emgx.live.sources.lsl import LslSource
from emgx.live.sources.ports import SerialPort, StandardInput
from emgx.live.sources.replay import Replay
from emgx.live.sources.source import Source
from emgx.live.sources.text import TextSource

FileReader = Callable[[Path, float | None], list[Recording]]

_KINDS = "A source is -, lsl:NAME, serial:PORT or a file"


@dataclass(frozen=True)
class SourceSettings:
    """`stall` is the seconds of silence after which a source counts as stalled."""

    source: str
    rate: float | None = None
    baud: int = 115_200
    speed: float = 1.0
    stall: float = 1.0


def _read_plainly(path: Path, rate: float | None) -> list[Recording]:
    return [part.recording for part in read_parts(path, ReadOptions(rate))]


@contextmanager
def open_source(
    settings: SourceSettings,
    read_file: FileReader = _read_plainly,
    assumed_rate: float | None = None,
) -> Iterator[Source]:
    """A file that states no rate is replayed at `assumed_rate`."""
    written, rate = settings.source, settings.rate
    kind, _, rest = written.partition(":")
    kind = kind.casefold() if rest else ""
    if settings.speed != 1 and (written == "-" or kind in ("lsl", "serial")):
        raise EmgxError(f"--speed is for a replayed file, and {written} keeps its own pace")
    if written == "-":
        yield TextSource(StandardInput(), rate)
    elif kind == "serial":
        with closing(SerialPort(rest, settings.baud)) as port:
            yield TextSource(port, rate)
    elif kind == "lsl":
        with closing(LslSource(rest, rate)) as source:
            yield source
    else:
        yield Replay(written, read_file(_file(written), rate), assumed_rate, settings.speed)


def _file(written: str) -> Path:
    path = Path(written)
    if path.is_char_device() or (written[:3].upper() == "COM" and written[3:].isdecimal()):
        raise EmgxError(f"{written} is a device; write --source serial:{written}")
    if path.is_fifo():
        raise EmgxError(f"{written} is a pipe; write --source - < {written}")
    if not path.exists():
        raise EmgxError(f"there is no file {written}. {_KINDS}.")
    return path
