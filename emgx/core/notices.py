"""Warnings as data, so that they can be cached, grouped and reported."""

import warnings
from collections.abc import Iterable
from typing import NamedTuple, Self

from emgx.core.text import listing


class Message(str):
    """A warning about one recording: a sentence for people, with a `code` for programs.

    `topic` is the part that all files with this warning share, and `details` is this file's own.
    The sentence is made of the two, unless `text` gives it.
    """

    code: str
    topic: str
    details: str

    def __new__(cls, code: str, topic: str, details: str = "", text: str = "") -> Self:
        message = super().__new__(cls, text or (f"{topic}: {details}." if details else topic))
        message.code, message.topic, message.details = code, topic, details
        return message

    def __reduce__(self) -> tuple[type[Self], tuple[str, ...]]:
        return type(self), (self.code, self.topic, self.details, str(self))


def as_message(warning: str) -> Message:
    """A plug-in may give a recording's warnings as plain text."""
    return warning if isinstance(warning, Message) else Message("plugin", warning)


class Notice(NamedTuple):
    """`topic` says what happened, in words that all its cases share; `case` says where.

    `code` names the kind of notice for a program, which must never go by the words.
    """

    topic: str
    case: str = ""
    code: str = ""


def grouped(notices: Iterable[Notice], limit: int = 4) -> list[str]:
    """One message for each topic, with its first few cases."""
    cases: dict[str, dict[str, None]] = {}
    for topic, case, _ in notices:
        cases.setdefault(topic, {}).update({case: None} if case else {})
    return [
        f"{topic.rstrip('.')}: {listing(found, limit, '; ')}" if found else topic
        for topic, found in cases.items()
    ]


class EmgxWarning(UserWarning):
    """Something that may make a result misleading."""


def warn(message: str) -> None:
    """Tell the user now. The command line prints it; Python shows it as any other warning."""
    warnings.warn(message, EmgxWarning, stacklevel=2)
