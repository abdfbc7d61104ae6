"""Errors that a user can put right."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

KeyPath = tuple[str | int, ...]


class EmgxError(ValueError):
    """A mistake in a config, a file or an argument. The message says what to do about it.

    `code` names the kind of mistake for a program, which must never go by the words of a message.
    """

    code = "mistake"

    def __init__(self, *args: object, code: str | None = None) -> None:
        super().__init__(*args)
        self.code = code or self.code


class SettingError(EmgxError):
    """A mistake in one setting. The key lets the config reader add the file and the line."""

    def __init__(self, problem: str, key: KeyPath = (), *, code: str | None = None) -> None:
        super().__init__(problem, key, code=code)
        self.problem = problem
        self.key = key

    def __str__(self) -> str:
        names = ".".join(part for part in self.key if isinstance(part, str))
        return f"{names}: {self.problem}" if names else self.problem


@contextmanager
def under(*key: str | int) -> Iterator[None]:
    """Attribute any mistake raised inside to the setting at `key`."""
    try:
        yield
    except SettingError as error:
        raise SettingError(error.problem, key + error.key, code=error.code) from None
    except EmgxError as error:
        raise SettingError(str(error), key, code=error.code) from None


@contextmanager
def naming(subject: str) -> Iterator[None]:
    """Say which file or person a mistake raised inside is about."""
    try:
        yield
    except EmgxError as error:
        if isinstance(error, SettingError) or not subject:
            raise
        raise EmgxError(f"{subject}: {error}", code=error.code) from error


@contextmanager
def writing_to(place: Path, remedy: str) -> Iterator[None]:
    """Turn a full disk or a read-only folder into a message."""
    try:
        yield
    except OSError as error:
        full = error.errno == errno.ENOSPC
        cause = "the disk is full" if full else (error.strerror or str(error)).lower()
        first = "free some space" if full else "check that it is a folder that you may write to"
        raise EmgxError(f"cannot write to {place}: {cause}; {first}, or {remedy}") from error
