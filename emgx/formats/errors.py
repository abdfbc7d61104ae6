"""What goes wrong in reading a file, and the limits past which emgx does not try."""

import logging
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from emgx.core.errors import EmgxError
from emgx.core.notices import Message

MAX_FILE_BYTES = 32 * 2**30
MAX_VALUES = 2**32
MAX_CHANNELS = 16_384

NEVER_CLOSED = Message("never_closed", "The recording was never closed, so its end may be missing.")


class NotARecording(EmgxError):
    """The file is something else, such as prose or a picture, rather than a damaged recording."""

    code = "not_a_recording"


class NeedsLayout(NotARecording):
    """The file may be raw samples, which cannot be read without their type and channels."""

    code = "needs_layout"


class SeveralTakes(EmgxError):
    """One recording was asked of a file that holds several."""

    code = "several_takes"


class UnclearSignal(EmgxError):
    """A container does not show where its signal is. `suggestions` are values for `variable`."""

    code = "unclear_signal"

    def __init__(self, message: str, suggestions: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.suggestions = list(suggestions)


def at_line(path: Path, line: int, problem: str) -> EmgxError:
    return EmgxError(f"{path}, line {line}: {problem}")


def damaged(path: Path, cause: str) -> EmgxError:
    return EmgxError(f"{path} is damaged: {cause}. Copy or export it again.", code="damaged")


def truncated(path: Path, declared: int, found: int) -> EmgxError:
    return EmgxError(
        f"{path} is truncated: it should have at least {declared:,} bytes, and has {found:,}. "
        "Copy or export it again.",
        code="damaged",
    )


def no_samples(path: Path) -> EmgxError:
    return EmgxError(f"{path} holds no samples. Export it again, or remove it.", code="empty_file")


def size(shape: tuple[int, ...]) -> str:
    return " × ".join(map(str, shape)) or "1"


def check_declared(path: Path, shape: Sequence[int]) -> None:
    """Refuse an array before memory is set aside for it."""
    if math.prod(shape) > MAX_VALUES:
        raise EmgxError(
            f"{path} declares {' × '.join(f'{size:,}' for size in shape)} values, and the limit "
            f"is {MAX_VALUES:,}. If it is not damaged, split the recording."
        )


def check_file(path: Path) -> None:
    """Refuse what is missing, empty or too large, before opening it."""
    if not path.is_file():
        found = "is not a file" if path.exists() else "does not exist"
        raise EmgxError(f"{path} {found}; give the path of one file.")
    size = path.stat().st_size
    if size == 0:
        raise EmgxError(f"{path} is empty. Export it again, or remove it.", code="empty_file")
    if size > MAX_FILE_BYTES:
        raise EmgxError(
            f"{path} has {size:,} bytes, and the limit is {MAX_FILE_BYTES:,}. Split the recording."
        )


@contextmanager
def opening(path: Path) -> Iterator[None]:
    """Check the file, and name it if the system cannot deliver it."""
    try:
        check_file(path)
        yield
    except OSError as error:
        raise EmgxError(f"{path} cannot be read: {error.strerror or error}.") from error
    except MemoryError as error:
        raise EmgxError(f"{path} does not fit in memory. Split the recording.") from error


@contextmanager
def library_errors(path: Path, kind: str) -> Iterator[None]:
    """Other libraries meet a damaged file with exceptions of every type."""
    try:
        yield
    except (EmgxError, MemoryError, ImportError):
        raise
    except Exception as error:
        # Their messages may quote the header, and so the person: only --debug shows them.
        raise damaged(path, f"it is not valid {kind}, or is truncated") from error


@contextmanager
def logged(library: str) -> Iterator[list[str]]:
    """Keep a library's log off the terminal, and collect the errors that it only logs."""
    errors: list[str] = []

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            errors.append(record.getMessage())

    logger = logging.getLogger(library)
    before = logger.handlers, logger.propagate
    logger.handlers, logger.propagate = [Collector(logging.ERROR)], False
    try:
        yield errors
    finally:
        logger.handlers, logger.propagate = before
